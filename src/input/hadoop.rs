//! The checksums that Spark and Hadoop write beside each file, as `.NAME.crc`.
//!
//! They refuse a file that does not fit its checksum, and accept one that has none. So a checksum must not be copied
//! to a folder of changed files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAGIC: [u8; 4] = *b"crc\0";

pub(crate) fn is_checksum(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let mut start = [0; MAGIC.len()];
    name.starts_with(b".")
        && name.ends_with(b".crc")
        && path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MAGIC
}

/// The checksum of the file at `path`, if it has one.
pub(crate) fn checksum_beside(path: &Path) -> Option<PathBuf> {
    let mut name = std::ffi::OsString::from(".");
    name.extend([path.file_name()?, ".crc".as_ref()]);
    Some(path.with_file_name(name)).filter(|checksum| is_checksum(checksum))
}
