//! Deduplicating files: read them once into spools, find the copies, and write them again.

use std::collections::HashSet;
use std::io::Write;
use std::path::Path;

use super::rewriter::Rewriter;
use super::spooled::Spooled;
use crate::index::work::check_min_len;
use crate::index::{Dedup, Summary};
use crate::input::documents::{Documents, File, Format};
use crate::input::records::format::Format as Records;
use crate::input::source::extension;
use crate::input::{Form, hadoop};
use crate::store::{AtomicFile, AtomicFolder};
use crate::{Error, Result};

impl Dedup {
    /// Says how hard [`Dedup::save`] packs compressed files, in each format's own numbers.
    pub fn level(self, level: u32) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Writes the files of `documents` to `out` one after another, not compressed, without their
    /// repeated text. Every record and every other field is kept.
    pub fn write(&self, documents: &Documents, out: impl Write) -> Result<Summary> {
        self.rewrite(documents, |rewriter, files| {
            rewriter.write_files(files, common_form(files)?.uncompressed(), out)
        })
    }

    /// As [`Dedup::write`], to a path, where the result appears whole or not at all. A name that
    /// ends in `.gz`, `.zst`, `.xz` or `.bz2` is compressed. An input is never overwritten.
    ///
    /// The result is a folder with one file for each input, in that input's form, if `path` is a
    /// folder or ends in a slash, or if one file cannot hold the documents: they are several whole
    /// files, or of several formats. The folder must be new or empty.
    pub fn save(&self, documents: &Documents, path: impl AsRef<Path>) -> Result<Summary> {
        let path = path.as_ref();
        documents.protect_from(path)?;
        let slash = path.to_string_lossy().ends_with(std::path::is_separator);
        if slash || path.is_dir() || documents.for_rewriting().need_a_folder()? {
            return self.save_folder(documents, path);
        }
        let mut out = AtomicFile::create(path)?;
        let summary = self.rewrite(documents, |rewriter, files| {
            check_name(path, files)?;
            let form = common_form(files)?.compressed_as_named(path).at_level(self.level);
            rewriter.write_files(files, form, &mut out)
        })?;
        out.commit().map(|()| summary)
    }

    fn save_folder(&self, documents: &Documents, path: &Path) -> Result<Summary> {
        let mut folder = AtomicFolder::create(path)?;
        self.rewrite(documents, |rewriter, files| {
            let mut names = HashSet::new();
            if let Some(twin) = files.iter().find(|file| !names.insert(&file.relative)) {
                let cause = "two inputs have this name; give the folder that holds them instead";
                return Err(Error::invalid(cause).in_file(path.join(&twin.relative)));
            }
            for file in files {
                if file.format == Format::File && (rewriter.drops_next() || hadoop::is_checksum(&file.path)) {
                    rewriter.write_files(std::slice::from_ref(file), Form::default(), std::io::sink())?;
                    continue;
                }
                folder.add(&file.relative, |out| {
                    rewriter.write_files(
                        std::slice::from_ref(file),
                        file.form.clone().at_level(self.level),
                        out,
                    )
                })?;
            }
            folder.commit()
        })
    }

    fn rewrite(
        &self,
        documents: &Documents,
        write: impl FnOnce(&mut Rewriter, &[File]) -> Result<()>,
    ) -> Result<Summary> {
        check_min_len(self.min_len)?;
        let documents = documents.for_rewriting();
        let spooled = Spooled::read(&documents, &self.work)?;
        let cuts = spooled.cuts(self)?;
        let mut rewriter = Rewriter::new(&documents, &spooled, &cuts, &self.work);
        write(&mut rewriter, &spooled.files)?;
        Ok(rewriter.summary)
    }
}

/// Records keep their format, so a name that promises Parquet for text, or text for Parquet, is refused.
fn check_name(output: &Path, files: &[File]) -> Result<()> {
    let (Some(named), Some(first)) = (Records::named_by(&extension(output)), files.first()) else {
        return Ok(());
    };
    if (named == Records::Parquet) == (first.format == Format::Parquet) {
        return Ok(());
    }
    let cause =
        format!("this name is for {named}, but the records keep the format of {}", first.path.display());
    Err(Error::invalid(cause).in_file(output))
}

/// The encoding that the files share, or else UTF-8.
fn common_form(files: &[File]) -> Result<Form> {
    let Some(first) = files.first() else { return Ok(Form::default()) };
    if let Some(other) = files.iter().find(|file| file.format != first.format) {
        let cause = format!("its format is not that of {}; write to a folder", first.path.display());
        return Err(Error::invalid(cause).in_file(&other.path));
    }
    for file in files {
        // The writer knows only the first file's form.
        let form = file.form.clone().uncompressed();
        form.check_writable()
            .and_then(|()| form.check_lossless())
            .map_err(|error| error.in_file(&file.path))?;
    }
    let shared = files.iter().all(|file| file.form.charset == first.form.charset);
    Ok(if shared { first.form.clone() } else { Form::default() })
}
