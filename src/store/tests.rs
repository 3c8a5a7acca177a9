use std::fs;

use super::layout::Header;
use super::*;
use crate::{Error, Result};

fn fill(writer: &mut Writer) -> Result<()> {
    writer.section(&[7u64])?;
    writer.section::<u8>(&[])?;
    writer.section(&[1u32, 2])?;
    writer.append(&[3u32])
}

fn refusal(bytes: &[u8]) -> String {
    Saved::from_bytes(bytes).and_then(|saved| saved.verify()).expect_err("a refusal").to_string()
}

#[test]
fn sections_come_back_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved");
    save(&path, Kind::Set, fill).unwrap();
    let saved = Saved::open(&path).unwrap().expect(Kind::Set).unwrap();
    saved.verify().unwrap();
    assert_eq!(saved.value::<u64>(0).unwrap(), 7);
    assert!(saved.section::<u64>(1).unwrap().is_empty());
    assert_eq!(*saved.section::<u32>(2).unwrap(), [1, 2, 3]);
    assert!(saved.section::<u64>(2).is_err() && saved.section::<u8>(3).is_err());
    assert_eq!(saved.bytes(), to_bytes(Kind::Set, fill).unwrap());
    let other = saved.expect(Kind::Index).err().unwrap().to_string();
    assert!(other.ends_with("saved: this is a pattern set, not a corpus index"), "{other}");
}

#[test]
fn every_cut_and_every_changed_byte_is_caught() {
    let bytes = to_bytes(Kind::Set, fill).unwrap();
    for len in 1..bytes.len() {
        assert!(refusal(&bytes[..len]).contains("truncated"), "{len}");
    }
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 4;
        assert!(refusal(&changed).contains(if at < 8 { "not a saved" } else { "damaged" }), "{at}");
    }
    assert!(refusal(&[&bytes[..], b"x"].concat()).contains("follow its end"));
}

#[test]
fn a_newer_file_says_so() {
    for change in [
        |header: &mut Header| header.version = Kind::Set.version() + 1,
        |header: &mut Header| header.kind = 99,
    ] {
        let mut bytes = to_bytes(Kind::Set, fill).unwrap();
        let mut header: Header = bytemuck::pod_read_unaligned(&bytes[..64]);
        change(&mut header);
        header.checksum = header.expected_checksum();
        bytes[..64].copy_from_slice(bytemuck::bytes_of(&header));
        assert!(refusal(&bytes).contains("newer strawl"));
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved");
    fs::write(&path, "old").unwrap();
    let failed = save(&path, Kind::Set, |writer| {
        writer.section(&[0u8; 1 << 18])?;
        Err(Error::invalid("stop"))
    });
    assert!(failed.is_err());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert!(save(folder.path(), Kind::Set, fill).unwrap_err().to_string().contains("not a regular file"));
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_written_through() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link");
    std::os::unix::fs::symlink("target", &link).unwrap();
    save(&link, Kind::Set, fill).unwrap();
    assert!(link.is_symlink() && folder.path().join("target").is_file());
}

#[test]
fn buffers_are_zeroed_and_aligned() {
    for len in [0, 5, 1 << 20] {
        let mut buffer = Buffer::<u32>::zeroed(len);
        assert!(buffer.len() == len && buffer.iter().all(|&item| item == 0));
        assert_eq!(buffer.as_ptr().addr() % 64, 0);
        buffer.fill(9);
        buffer.truncate(3);
        assert_eq!(*Array::from(buffer), [9; 3][..len.min(3)]);
    }
}
