//! The compression formats, and how a file's first bytes or its name show which one it has.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    /// gzip in members of at most 64 KiB that state their size, as `bgzip` writes it.
    Bgzf,
    Zstd,
    Xz,
    Bzip2,
}

/// Each format's magic number, as the lowest and the highest value of each byte.
const MAGICS: [(Compression, &[u8], &[u8]); 6] = [
    (Compression::Gzip, b"\x1F\x8B\x08", b"\x1F\x8B\x08"),
    (Compression::Zstd, b"\x28\xB5\x2F\xFD", b"\x28\xB5\x2F\xFD"),
    // A skippable frame.
    (Compression::Zstd, b"\x50\x2A\x4D\x18", b"\x5F\x2A\x4D\x18"),
    (Compression::Xz, b"\xFD7zXZ\0", b"\xFD7zXZ\0"),
    // A text may begin with "BZh", so the magic of the first block or of the stream's end must follow.
    (Compression::Bzip2, b"BZh11AY&SY", b"BZh91AY&SY"),
    (Compression::Bzip2, b"BZh1\x17\x72\x45\x38\x50\x90", b"BZh9\x17\x72\x45\x38\x50\x90"),
];

impl Compression {
    /// The format that `head` begins with. BGZF counts as gzip until its header has been read.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        agreeing(head).find(|&(_, len)| len <= head.len()).map(|(compression, _)| compression)
    }

    /// Whether more bytes could not change what [`of`](Self::of) says of `head`.
    pub(super) fn is_settled(head: &[u8]) -> bool {
        agreeing(head).all(|(_, len)| len <= head.len())
    }

    /// The format that the last extension of `path` stands for.
    pub(crate) fn named_by(path: &Path) -> Option<Self> {
        Self::for_extension(&path.extension()?.to_str()?.to_ascii_lowercase())
    }

    fn for_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "gz" => Self::Gzip,
            "bgz" | "bgzf" => Self::Bgzf,
            "zst" | "zstd" => Self::Zstd,
            "xz" => Self::Xz,
            "bz2" => Self::Bzip2,
            _ => return None,
        })
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip | Self::Bgzf => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }
}

/// The formats whose magic number agrees with `head` as far as both go, each with its length.
fn agreeing(head: &[u8]) -> impl Iterator<Item = (Compression, usize)> {
    let agrees = |lowest: &[u8], highest: &[u8]| {
        head.iter().zip(lowest.iter().zip(highest)).all(|(byte, (low, high))| (low..=high).contains(&byte))
    };
    MAGICS.into_iter().filter(move |magic| agrees(magic.1, magic.2)).map(|magic| (magic.0, magic.1.len()))
}

/// What a compressed file says of itself in its first header, which a rewrite keeps.
#[derive(Clone, Debug, Default)]
pub(crate) enum Header {
    #[default]
    Default,
    Gzip {
        fields: Box<flate2::GzHeader>,
        level: flate2::Compression,
    },
    Xz(lzma_rust2::CheckType),
    Bzip2(bzip2::Compression),
}

/// The extension in lower case, under any `.zip` and any suffix of a compression format.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let is_wrapping = |suffix: &&str| *suffix == "zip" || Compression::for_extension(suffix).is_some();
    let suffixes = name.split_once('.').map_or("", |(_, suffixes)| suffixes);
    suffixes.rsplit('.').find(|suffix| !is_wrapping(suffix)).unwrap_or("").to_owned()
}
