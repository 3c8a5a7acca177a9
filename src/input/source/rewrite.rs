//! Rewriting a file in place.
//!
//! The untouched bytes, the container and the attributes survive, or the file is refused and left
//! alone. [`Form::writer`](super::form::Form::writer) answers for the bytes and
//! [`AtomicFile::rewrite`] for the attributes.

use std::fs::{self, File, Metadata};
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::compression::{Compression, Header};
use super::decompress::extra_field_ids;
use super::form::{Form, FormWriter};
use super::text::Source;
use crate::error::InFile;
use crate::input::options::Options;
use crate::store::AtomicFile;
use crate::{Error, Message, Result, Setting};

/// Replaces the text of the file at `path` with what `rewrite` writes, whole or not at all and in the
/// form that the file had. Returns whether it did.
///
/// `needs_change` reads the text first. If it says no, the file is not written, and its folder need
/// not be writable.
pub(crate) fn rewrite_in_place(
    path: &Path,
    options: &Options,
    needs_change: impl FnOnce(Source) -> Result<bool>,
    rewrite: impl FnOnce(Source, &mut FormWriter<AtomicFile>) -> Result<()>,
) -> Result<bool> {
    let attempt = || {
        let before = (path.as_os_str() != "-").then(|| fs::metadata(path)).transpose()?;
        let Some(before) = before.filter(Metadata::is_file) else {
            return Err(Error::invalid(Message::conflict("{} needs a regular file", [Setting::InPlace])));
        };
        let source = Source::open(path, options)?;
        if source.container().is_some() {
            // Its matches cannot be seen, and it must not pass for a file that has none.
            source.form().check_writable()?;
        }
        if !needs_change(source)? {
            return Ok(false);
        }
        let mut source = Source::open(path, options)?;
        let form = source.form();
        form.check_writable()?;
        if !options.raw && source.head()?.starts_with(b"WARC/1.") {
            return Err(Error::invalid(
                "this is a WARC archive, which rewriting would damage; unpack it first",
            ));
        }
        check_has_no_index(path, &form)?;
        let mut writer = form.writer(AtomicFile::rewrite(path)?)?;
        rewrite(source, &mut writer)?;
        writer.finish()?.commit_if(|| check_unchanged(path, &before))?;
        warn_of_stale_indexes(path, options);
        Ok(true)
    };
    attempt().in_file(path)
}

/// What another program has added meanwhile, as to a log, would be lost.
fn check_unchanged(path: &Path, before: &Metadata) -> Result<()> {
    let state = |about: &Metadata| (about.len(), about.modified().ok());
    if state(&fs::metadata(path)?) == state(before) {
        return Ok(());
    }
    Err(Error::invalid("the file changed while it was being rewritten, so it is left as it is"))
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
fn warn_of_stale_indexes(path: &Path, options: &Options) {
    for suffix in [".fai", ".gzi", ".tbi", ".csi"] {
        let mut index = path.as_os_str().to_owned();
        index.push(suffix);
        if Path::new(&index).exists() {
            options.warn(format_args!("{}: this index is now out of date; build it again", index.display()));
        }
    }
}
