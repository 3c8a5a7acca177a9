//! Searching tar and zip archives, and what a preprocessor prints. Python and GNU tar write the archives.

use crate::common::Sandbox;

/// Makes a random tree of text files twice: unpacked under `plain`, and with its folders packed in random ways as `packed`.
const PACK: &str = r#"
import bz2, gzip, io, lzma, os, random, sys, tarfile, zipfile
rng = random.Random(int(sys.argv[1]))
class Unseekable(io.BytesIO):
    def seek(self, *_): raise OSError
def compressed(data):
    return rng.choice([bytes, bytes, gzip.compress, bz2.compress, lambda it: lzma.compress(it, preset=0)])(data)
def folder(path, depth):
    os.makedirs(path)
    members = []
    for number in range(rng.randint(1, 4)):
        name = f"{number}{rng.choice(['', 'é', 'x' * 120])}"
        if depth < 3 and rng.random() < 0.4:
            members.append((name, folder(f"{path}/{name}", depth + 1)))
            continue
        lines = [rng.choice(["an owl", "cat", "fox", ""]) + "\n" for _ in range(rng.randint(0, 9))]
        text = ("a long line of filler text\n" * 90_000 if rng.random() < 0.06 else "") + "".join(lines)
        open(f"{path}/{name}", "w").write(text)
        members.append((name, compressed(text.encode(rng.choice(["utf-8", "utf-8", "utf-16"])))))
    out = rng.choice([io.BytesIO, Unseekable])()
    if rng.random() < 0.5:
        with tarfile.open(fileobj=out, mode="w|", format=rng.choice([tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])) as archive:
            for name, data in members:
                info = tarfile.TarInfo(name)
                info.size = len(data)
                archive.addfile(info, io.BytesIO(data))
    else:
        with zipfile.ZipFile(out, "w", rng.choice([0, 8, 8, 12, 14])) as archive:
            for name, data in members:
                with archive.open(name, "w", force_zip64=rng.random() < 0.3) as member:
                    member.write(data)
    return compressed(out.getvalue())
open("packed", "wb").write(folder("plain", 0))
"#;

fn python(sandbox: &Sandbox, program: &str) {
    sandbox
        .write("make.py", format!("import gzip, io, tarfile, zipfile\n{program}"))
        .sh("python3 make.py")
        .prints("");
}

#[test]
fn a_packed_tree_gives_the_matches_of_the_unpacked_one() {
    for seed in 0..12 {
        let sandbox = Sandbox::new();
        sandbox.write("pack.py", PACK).sh(&format!("python3 pack.py {seed}")).prints("");
        let expected = sandbox.sh("strawl find -rnb owl plain | sed 's|^plain|packed|; s|/|!|g'").text();
        let status = i32::from(expected.is_empty());
        for threads in [1, 4] {
            sandbox.sh(&format!("strawl find -nb -j{threads} owl packed")).ends(status, &expected, &[]);
            sandbox.sh(&format!("cat packed | strawl find -nb -j{threads} --label packed owl")).ends(
                status,
                &expected,
                &[],
            );
        }
        sandbox.sh("strawl find -c owl packed").ends(status, &format!("{}\n", expected.lines().count()), &[]);
    }
}

fn logs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("app/a.log", "owl 1\ncat\nowl 2\n")
        .write("app/b.txt", "owl 3\n")
        .write("app/c.bin", "owl\0\n");
    sandbox.sh("tar czf x.tgz app/a.log app/b.txt").prints("");
    sandbox
}

#[test]
fn counts_names_and_limits_speak_of_the_file_on_disk() {
    let sandbox = logs();
    sandbox
        .sh("strawl find -l owl x.tgz; strawl find -L fox x.tgz; strawl find -cH owl x.tgz")
        .prints("x.tgz\nx.tgz\nx.tgz:3\n");
    sandbox
        .sh("strawl find -hm2 owl x.tgz; strawl find -a owl x.tgz")
        .prints("owl 1\nowl 2\nowl 1\nowl 2\nowl 3\n");
    sandbox.sh("strawl find --member b.txt --member '*.csv' owl x.tgz").prints("x.tgz!app/b.txt:owl 3\n");
    sandbox
        .sh("strawl find --print path,member,line 3 x.tgz")
        .prints("path\tmember\tline\nx.tgz\tapp/b.txt\t1\n");
    sandbox.sh("strawl find -hA1 -e 2 -e 3 x.tgz").prints("owl 2\n--\nowl 3\n");
    sandbox.sh("strawl find -I owl x.tgz; strawl find --raw 'owl 3' x.tgz").ends(1, "", &[]);
    let binary = sandbox.sh("tar cf y.tar app/c.bin app/b.txt; strawl find owl y.tar");
    binary.ends(0, "y.tar!app/b.txt:owl 3\n", &["y.tar!app/c.bin: binary file matches"]);
}

#[test]
fn joined_and_sparse_archives_are_read_whole() {
    let sandbox = logs();
    sandbox.sh("cat x.tgz x.tgz | strawl find -c owl; gzip < x.tgz | strawl find -c owl").prints("6\n3\n");
    sandbox
        .sh("echo owl > s; truncate -s 3000000 s; printf '\\nan owl\\n' >> s; truncate -s 5000000 s")
        .prints("");
    for format in ["gnu", "pax --sparse-version=0.0", "pax --sparse-version=0.1", "pax --sparse-version=1.0"]
    {
        sandbox
            .sh(&format!("tar -cS --format={format} s | strawl find -abo owl"))
            .prints("0:owl\n3000004:owl\n");
    }
    let huge = sandbox.sh("truncate -s 3G s; echo owl >> s; tar -cS s | strawl find -ac owl");
    huge.ends(0, "3\n", &["!s: this sparse file", "shortened"]);
}

#[test]
fn damage_is_an_error_and_the_rest_is_searched() {
    let sandbox = logs();
    sandbox.sh("tar cf x.tar app/a.log app/b.txt; tar cf three.tar app/a.log app/c.bin app/b.txt").prints("");
    for reading in ["strawl find -h owl cut.tar", "cat cut.tar | strawl find -h owl"] {
        for (len, found) in [(520, "owl 1\n"), (1024, "owl 1\nowl 2\n"), (1100, "owl 1\nowl 2\n")] {
            sandbox.sh(&format!("head -c {len} x.tar > cut.tar; {reading}")).ends(2, found, &["truncated"]);
        }
    }
    let broken_header =
        "printf XX | dd of=three.tar bs=1 seek=1030 conv=notrunc status=none; strawl find -h owl three.tar";
    sandbox.sh(broken_header).ends(
        2,
        "owl 1\nowl 2\nowl 3\n",
        &["three.tar: the tar archive is damaged at byte 1024"],
    );
    sandbox.sh("head -c -4 x.tgz | strawl find -c owl").ends(2, "3\n", &["gzip data is truncated"]);

    python(
        &sandbox,
        "with zipfile.ZipFile('x.zip', 'w') as z: [z.writestr(name, f'owl {name}\\n') for name in 'abc']
data = bytearray(open('x.zip', 'rb').read().replace(b'owl a', b'cat a'))
data[data.index(b'PK\\1\\2', data.index(b'PK\\1\\2') + 1) + 8] |= 1
open('x.zip', 'wb').write(data)",
    );
    sandbox.sh("strawl find owl x.zip").ends(
        2,
        "x.zip!c:owl c\n",
        &["x.zip!a: the zip data is damaged", "x.zip!b: the zip archive is encrypted"],
    );
    sandbox.sh("head -c -30 x.zip | strawl find owl").fails(&["truncated or damaged"]);
}

#[test]
fn a_name_is_only_text() {
    let sandbox = Sandbox::new();
    python(&sandbox, "with zipfile.ZipFile('x.zip', 'w') as z: z.writestr('../\\x1b[2J\\nz', 'owl'); z.writestr('cafX', 'owl')
data = open('x.zip', 'rb').read().replace(b'cafX', b'caf\\x82')
open('x.zip', 'wb').write(data)");
    sandbox
        .sh("strawl find owl x.zip; ls")
        .prints("x.zip!../\\u{1b}[2J\\nz:owl\nx.zip!café:owl\nmake.py\nx.zip\n");
}

#[test]
fn nesting_has_a_limit() {
    let sandbox = Sandbox::new();
    let nest = |times: usize| {
        format!("echo owl > x; for n in $(seq {times}); do tar czf y x; mv y x; done; strawl find -h owl x")
    };
    sandbox.sh(&nest(16)).prints("owl\n");
    sandbox.sh(&nest(17)).fails(&["x!x!x", "nested deeper than the limit of 16"]);
}

#[test]
fn the_sheets_of_a_workbook_are_its_members() {
    let sandbox = Sandbox::new();
    python(
        &sandbox,
        r#"row = lambda *cells: '<table:table-row>' + ''.join(f'<table:table-cell><text:p>{it}</text:p></table:table-cell>' for it in cells) + '</table:table-row>'
sheet = lambda name, *rows: f'<table:table table:name="{name}">' + ''.join(rows) + '</table:table>'
with zipfile.ZipFile('b.ods', 'w') as z:
    z.writestr('mimetype', 'application/vnd.oasis.opendocument.spreadsheet')
    z.writestr('content.xml', sheet('Day', row('id', 'bird'), row('owl', 'lark')) + sheet('Night', row('id', 'bird'), row('x', 'owl')))"#,
    );
    sandbox.sh("strawl find -n owl b.ods").prints("b.ods!Day:2:owl,lark\nb.ods!Night:2:x,owl\n");
    sandbox
        .sh("strawl find --field bird --print member,field owl b.ods")
        .prints("member\tfield\nNight\tbird\n");
}

#[test]
fn what_cannot_be_opened_is_counted_in_one_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a.pdf", b"%PDF-1.7\n\0").write("d/b.7z", b"7z\xBC\xAF\x27\x1C");
    let run = sandbox.sh("tar cf d/c.tar d/a.pdf; strawl find -r owl d");
    run.ends(1, "", &["d/a.pdf: the first of 3", "a PDF document: 2; a 7z archive: 1", "--pre"]);
    assert_eq!(run.stderr.lines().count(), 1);
}

#[test]
fn a_preprocessor_runs_without_a_shell_and_its_failure_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox
        .write("-a $(b).rev", "lwo\n")
        .write("c.txt", "owl\n")
        .write("fail", "#!/bin/sh\necho owl; echo no luck >&2; exit 3\n");
    sandbox
        .sh("strawl find --pre rev --pre-glob '*.{rev,x}' owl -- -a* c.txt")
        .prints("-a $(b).rev:owl\nc.txt:owl\n");
    sandbox.sh("chmod +x fail; strawl find --pre ./fail owl c.txt").ends(
        2,
        "owl\n",
        &["c.txt: the preprocessor ./fail failed", "no luck"],
    );
    sandbox
        .sh("strawl find --pre ./absent owl c.txt")
        .fails(&["c.txt: the preprocessor ./absent cannot be started"]);
    sandbox.sh("timeout 20 strawl find -q --pre yes c.txt c.txt").prints("");
}

#[test]
fn a_zip_archive_behind_a_script_is_opened() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app/__main__.py", "print('owl owl owl owl owl owl')\n")
        .sh("python3 -m zipapp -c -p python3 app; strawl find -c owl app.pyz; strawl find -c owl < app.pyz")
        .prints("1\n1\n");
}

#[test]
fn formats_that_hide_their_text_are_named() {
    for (head, name) in [("ARROW1\0\0", "Arrow"), ("ORC\n\0", "ORC"), ("ElfFile\0", "event log")] {
        Sandbox::new().write("t", head).sh("strawl find owl t").ends(1, "", &[name, "may be missed"]);
    }
}

#[test]
fn a_match_in_a_row_that_was_guessed_to_be_a_header_is_said() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "owl\ncat\n");
    sandbox.sh("strawl find --docs auto owl t.csv").ends(1, "", &["t.csv", "header", "--docs line"]);
    sandbox.sh("strawl replace --docs auto -e owl --with X t.csv").ends(0, "owl\ncat\n", &["header"]);
    sandbox.sh("strawl find --docs auto cat t.csv").prints("owl\ncat\n");
}

#[test]
fn a_glob_that_leaves_no_member_is_said() {
    let sandbox = Sandbox::new();
    sandbox.write("a.log", "owl\n").sh("tar cf t a.log; strawl find --member '*.csv' owl t").ends(
        1,
        "",
        &["no member"],
    );
}
