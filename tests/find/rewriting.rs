//! `replace` keeps the untouched bytes, the container and the attributes, or leaves the file alone.

use crate::common::Sandbox;

const REPLACE: &str = "strawl replace -e ann --with REDACTED";

#[test]
fn an_archive_is_refused_inside_or_outside_compression() {
    let sandbox = Sandbox::new();
    let script = "echo ann > a; tar cf t.tar a; tar cf v7 --format=v7 a; gzip < t.tar > t.tgz; \
        gzip < a | gzip > twice; printf 'PK\\3\\4 packed' > z; printf 'BAM\\1 ann' | gzip > bam; \
        printf 'WARC/1.0\\r\\nContent-Length: 3\\r\\n\\r\\nann' > warc";
    sandbox.sh(script).prints("");
    for (name, kind) in [
        ("t.tar", "tar"),
        ("v7", "tar"),
        ("t.tgz", "tar"),
        ("twice", "twice"),
        ("z", "zip"),
        ("bam", "BAM"),
        ("warc", "WARC"),
    ] {
        let before = sandbox.read(name);
        sandbox.sh(&format!("{REPLACE} --in-place {name}")).fails(&[name, kind]);
        assert_eq!(sandbox.read(name), before, "{name}");
    }
    sandbox.sh(&format!("{REPLACE} t.tgz")).fails(&["t.tgz", "tar"]);
    sandbox.sh("strawl dedup --min-len 2 -o out.tgz t.tgz").fails(&["tar"]);
    sandbox.sh("strawl replace --raw -e ann --with bob --in-place t.tar && tar xOf t.tar").prints("bob\n");
}

#[test]
fn each_compression_is_written_back_with_its_header() {
    let sandbox = Sandbox::new();
    let script = "echo ann > text; touch -d 2020-01-01 text; gzip -9 < text > bare.gz; gzip -k text; \
        for suffix in xz bz2 bgz zst; do strawl dedup -q --min-len 9 -o text.$suffix text; done";
    sandbox.sh(script).prints("");
    for (name, header) in [
        ("text.gz", 15),
        ("bare.gz", 10),
        ("text.xz", 12),
        ("text.bz2", 10),
        ("text.bgz", 16),
        ("text.zst", 4),
    ] {
        let before = sandbox.read(name);
        sandbox.sh(&format!("{REPLACE} --in-place {name} && strawl find '' {name}")).prints("REDACTED\n");
        assert_eq!(sandbox.read(name)[..header], before[..header], "{name}");
    }
    let again = "touch text.bgz.tbi; strawl replace -e RED --with x --in-place text.bgz";
    sandbox.sh(again).ends(0, "", &["text.bgz.tbi", "out of date"]);
    // dictzip's table of offsets, and the footer of seekable zstd.
    let bare = sandbox.read("bare.gz");
    sandbox.write("text.dz", [b"\x1F\x8B\x08\x04", &bare[4..10], b"\x04\0RA\0\0", &bare[10..]].concat());
    sandbox.write(
        "seek.zst",
        [&sandbox.read("text.zst")[..], b"\x5E\x2A\x4D\x18\x04\0\0\0\xB1\xEA\x92\x8F"].concat(),
    );
    sandbox.sh("strawl replace -e RED --with x --in-place text.dz seek.zst").fails(&["dictzip", "seekable"]);
}

#[test]
fn an_encoding_changes_no_byte_that_is_not_replaced() {
    let sandbox = Sandbox::new();
    for (encoding, bytes) in [
        ("iso-2022-jp", &b"\x1B(I12\x1B(B"[..]),
        ("iso-2022-jp", b"\x1B$@0!\x1B(B"),
        ("shift_jis", b"\xEE\xE0"),
        ("euc-jp", b"\x8F\xB0\xA1"),
        ("gbk", b"\xA2\xE3"),
        ("big5", b"\xA2\xCC"),
    ] {
        let before = [b"\nann ", bytes, b"\n"].concat();
        for flag in ["--in-place", ""] {
            let run = sandbox.write("f", &before).sh(&format!("{REPLACE} --encoding {encoding} {flag} f"));
            run.fails(&["f: line 2", "cannot be written back"]);
            assert_eq!(sandbox.read("f"), before);
        }
        let second = format!("echo ann > g; strawl dedup --min-len 9 --docs line --encoding {encoding} g f");
        sandbox.sh(&second).fails(&["f: line 2", "cannot be written back"]);
    }
    sandbox
        .write("f", b"ann \x1B$B0!\x1B(B\n")
        .sh(&format!("{REPLACE} --encoding iso-2022-jp --in-place f"))
        .prints("");
    assert_eq!(sandbox.read("f"), b"REDACTED \x1B$B0!\x1B(B\n");
    // It would be written as the byte that is read as a backslash.
    sandbox
        .write("f", "ann\n")
        .sh("strawl replace -e ann --with ¥ --encoding shift_jis --in-place f")
        .fails(&["U+00A5"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_attributes_survive_and_none_is_gained() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    // Version 2, and then the owner, user 1001, the group, the mask and the others.
    let entries = [(1u16, 6u16, -1i32), (2, 6, 1001), (4, 0, -1), (16, 6, -1), (32, 0, -1)];
    let entries = entries
        .map(|(tag, rights, id)| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    let acl = [vec![2, 0, 0, 0], entries.concat()].concat();
    let sandbox = Sandbox::new();
    sandbox.write("d/rich", "ann\n").write("d/bare", "ann\n");
    let (rich, bare) = (sandbox.path("d/rich"), sandbox.path("d/bare"));
    // Only root can give a file away, and not every file system has attributes.
    let _ = chown(&rich, Some(1002), Some(1003));
    for (path, name) in [
        (&rich, "user.origin"),
        (&rich, "system.posix_acl_access"),
        (&sandbox.path("d"), "system.posix_acl_default"),
    ] {
        if let Err(error) = xattr::set(path, name, &acl) {
            eprintln!("not tested: {name}: {error}");
        }
    }
    std::fs::set_permissions(&rich, PermissionsExt::from_mode(0o6770)).unwrap();
    let attributes = || {
        [&rich, &bare].map(|path| {
            let (about, names) = (path.metadata().unwrap(), xattr::list(path).into_iter().flatten());
            let mut values: Vec<_> = names.map(|name| (xattr::get(path, &name).unwrap(), name)).collect();
            values.sort();
            (about.mode(), about.uid(), about.gid(), values)
        })
    };
    let before = attributes();
    sandbox.sh(&format!("{REPLACE} --in-place d/* && cat d/*")).prints("REDACTED\nREDACTED\n");
    assert_eq!(attributes(), before);
    sandbox.sh("strawl compile -e a -o d/rich && strawl compile -e a -o d/bare").prints("");
    assert_eq!(attributes(), before);
}
