//! The bytes of a container: a header, aligned sections, and a table of those sections.

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::xxh3_64;

/// The high bit and the line end catch a transfer that treated the file as text.
pub(super) const MAGIC: [u8; 8] = *b"\x89strawl\n";

/// Every section, and the table, starts at a multiple of this.
pub(super) const ALIGN: u64 = 64;

/// What a container holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Set = 1,
    Index = 2,
    Dictionary = 3,
    IpTable = 4,
}

impl Kind {
    pub(super) fn from_code(code: u32) -> Option<Self> {
        [Self::Set, Self::Index, Self::Dictionary, Self::IpTable]
            .into_iter()
            .find(|&kind| kind as u32 == code)
    }

    /// The newest format version that this release reads.
    pub(super) fn version(self) -> u32 {
        match self {
            Self::Set => 5,
            Self::Dictionary => 3,
            Self::Index | Self::IpTable => 1,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Set => "pattern set",
            Self::Index => "corpus index",
            Self::Dictionary => "dictionary",
            Self::IpTable => "prefix table",
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub magic: [u8; 8],
    pub kind: u32,
    pub version: u32,
    pub file_len: u64,
    pub table_offset: u64,
    pub sections: u64,
    pub table_checksum: u64,
    pub reserved: u64,
    pub checksum: u64,
}

impl Header {
    /// The checksum of every field but the last.
    pub(super) fn expected_checksum(&self) -> u64 {
        xxh3_64(&bytemuck::bytes_of(self)[..size_of::<Self>() - 8])
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Section {
    pub offset: u64,
    pub len: u64,
    pub checksum: u64,
}
