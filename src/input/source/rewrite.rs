//! Whether a file can be rewritten in place without damage, beyond what its [`Form`] can tell.

use std::fs::File;
use std::io::{BufRead, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use encoding_rs::{DecoderResult, UTF_8};

use super::compression::{Compression, Header};
use super::decompress::extra_field_ids;
use super::form::Form;
use super::text::Source;
use crate::input::options::Options;
use crate::{Error, Result};

/// Fails if the file holds lengths or offsets that changed text would make wrong. Ask before reading.
pub(crate) fn check_rewritable(source: &mut Source, options: &Options) -> Result<()> {
    let form = source.form();
    form.check_writable()?;
    if !options.raw && source.head()?.starts_with(b"WARC/1.") {
        return Err(Error::invalid("this is a WARC archive, which rewriting would damage; unpack it first"));
    }
    check_has_no_index(source.name(), &form)
}

/// Whether the text has a NUL and is not valid UTF-8. Text with either alone is common in logs.
pub(crate) fn is_binary(mut source: Source) -> Result<bool> {
    let mut decoder = UTF_8.new_decoder_without_bom_handling();
    let mut decoded = Vec::new();
    let mut has_nul = false;
    let mut is_invalid = false;
    loop {
        let bytes = source.fill_buf()?;
        let len = bytes.len();
        has_nul |= bytes.contains(&0);
        // The decoder may hold the start of a character from the bytes before.
        decoded.resize(len + 4, 0);
        is_invalid = is_invalid || {
            let (result, ..) = decoder.decode_to_utf8_without_replacement(bytes, &mut decoded, len == 0);
            matches!(result, DecoderResult::Malformed(..))
        };
        if len == 0 || has_nul && is_invalid {
            return Ok(has_nul && is_invalid);
        }
        source.consume(len);
    }
}

/// Some variants of gzip and zstd hold offsets or data that a new stream would lack or belie.
fn check_has_no_index(path: &Path, form: &Form) -> Result<()> {
    let variant = match (form.compression, &form.header) {
        // The subfields of dictzip, mgzip, MiGz and QATzip.
        (Some(Compression::Gzip), Header::Gzip { fields, .. }) => extra_field_ids(fields)
            .any(|id| matches!(&id, b"RA" | b"IG" | b"MZ" | b"QZ"))
            .then_some("gzip with an index of its blocks (dictzip or the like)"),
        (Some(Compression::Zstd), _) => zstd_variant(path)?,
        _ => None,
    };
    variant.map_or(Ok(()), |variant| {
        Err(Error::invalid(format!("this is {variant}, which cannot be written back; unpack it first")))
    })
}

fn zstd_variant(path: &Path) -> Result<Option<&'static str>> {
    let (mut file, mut first, mut last) = (File::open(path)?, [0; 8], [0; 4]);
    file.read_exact(&mut first)?;
    file.seek(SeekFrom::End(-4))?;
    file.read_exact(&mut last)?;
    Ok(match (first, last) {
        (_, [0xB1, 0xEA, 0x92, 0x8F]) => Some("seekable zstd"),
        // pzstd notes the size of each frame, which only lets it unpack several at once.
        ([0x50, 0x2A, 0x4D, 0x18, 4, 0, 0, 0], _) => None,
        ([0x50..=0x5F, ..], _) => Some("zstd with other data in a skippable frame"),
        _ => None,
    })
}

/// samtools, tabix and bgzip keep a file's offsets in a file beside it.
pub(crate) fn indexes_beside(path: &Path) -> impl Iterator<Item = PathBuf> {
    let with_suffix = |suffix| {
        let mut index = path.as_os_str().to_owned();
        index.push(suffix);
        PathBuf::from(index)
    };
    [".fai", ".gzi", ".tbi", ".csi"].into_iter().map(with_suffix).filter(|index| index.exists())
}
