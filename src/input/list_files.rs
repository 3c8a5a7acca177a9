//! The files that the name of a list stands for: itself, those of a folder, or the members of an archive.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::options::Options;
use super::records::table::Column;
use super::source::{Expect, Source};
use super::streams::Opened;
use super::walk::{Links, Visit, walk};
use crate::error::InFile;
use crate::{Cause, Error, Message, Result};

/// A list as the user named it.
pub(crate) struct ListName<'a> {
    pub path: &'a Path,
    /// What follows the `#` of `FILE#COLUMN`.
    column: Option<&'a str>,
}

impl<'a> ListName<'a> {
    /// Reads `FILE#COLUMN`, unless a file has that whole name. Both parts may hold another `#`.
    pub(crate) fn new(name: &'a Path) -> Self {
        let exists = |path: &Path| path.as_os_str() == "-" || path.symlink_metadata().is_ok();
        let whole = Self { path: name, column: None };
        let Some(text) = name.to_str().filter(|text| text.contains('#') && !exists(name)) else {
            return whole;
        };
        let mut splits = text.rmatch_indices('#').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
        splits
            .find(|(path, _)| exists(path))
            .map_or(whole, |(path, column)| Self { path, column: Some(column) })
    }

    /// The list's own column.
    pub(crate) fn column(&self) -> Result<Option<Column>> {
        self.column.map(str::parse).transpose().in_file(self.path)
    }

    /// The files on disk. Those of a folder come in the order of their names, without the hidden ones.
    pub(crate) fn files(&self, options: &Options) -> Result<Vec<PathBuf>> {
        if !self.path.is_dir() {
            return Ok(vec![self.path.to_owned()]);
        }
        let mut files = Vec::new();
        let is_visible = |path: &Path, _| {
            !path.file_name().map(OsStr::as_encoded_bytes).is_some_and(|name| name.starts_with(b"."))
        };
        for (path, visit) in walk(self.path, Links::ToFiles, is_visible) {
            match visit {
                Visit::File => files.push(path),
                Visit::Failed(error) => return Err(error.in_file(path)),
                Visit::Other | Visit::Loop => {
                    options.warn(
                        Message::new(Cause::Skipped, "left out, since it is not a regular file")
                            .in_file(path),
                    );
                }
            }
        }
        Ok(files)
    }

    /// Opens each list in turn, and calls `each` with it.
    pub(crate) fn for_each(
        &self,
        options: &Options,
        expect: Expect,
        mut each: impl FnMut(ListFile) -> Result<()>,
    ) -> Result<()> {
        let mut count = 0;
        let mut counted = |list| {
            count += 1;
            each(list)
        };
        let is_folder = self.path.is_dir();
        for path in self.files(options)? {
            // A workbook is its first sheet here, and a zip of one file keeps the zip's name.
            match Source::open_as(&path, options, expect) {
                Ok(source) => {
                    let size = path.metadata().map_or(0, |about| about.len());
                    counted(ListFile { source, path, size, is_one_of_several: is_folder })?;
                }
                Err(refusal) => match open_archive(&path, options) {
                    Some(archive) => for_each_member(archive, options, expect, &mut counted)?,
                    None => return Err(refusal),
                },
            }
        }
        if count == 0 {
            return Err(
                Error::invalid(Message::new(Cause::Empty, "there is no list in it")).in_file(self.path)
            );
        }
        Ok(())
    }
}

/// One open list.
pub(crate) struct ListFile {
    pub source: Source,
    /// As it was named, or for a member as messages name it.
    pub path: PathBuf,
    /// About the number of its bytes, or 0.
    pub size: u64,
    /// It lies in a folder or an archive.
    pub is_one_of_several: bool,
}

/// `None` unless `path` is an archive of files. A pipe cannot be opened a second time.
fn open_archive(path: &Path, options: &Options) -> Option<Opened> {
    let source = path.is_file().then(|| Source::open_as(path, options, Expect::ANYTHING).ok())??;
    Opened::of(source, options)
        .ok()
        .filter(|opened| matches!(opened, Opened::Archive(archive) if !archive.is_document))
}

fn for_each_member(
    opened: Opened,
    options: &Options,
    expect: Expect,
    each: &mut dyn FnMut(ListFile) -> Result<()>,
) -> Result<()> {
    let archive = match opened {
        Opened::Stream(source) => {
            return each(ListFile {
                path: source.name().to_owned(),
                source,
                size: 0,
                is_one_of_several: true,
            });
        }
        Opened::Archive(archive) => archive,
    };
    if let Some(what) = archive.hides_text {
        let refusal = Message::new(Cause::Container, format!("not text, but {what}"));
        return Err(Error::invalid(refusal).in_file(archive.name()));
    }
    let most = if archive.is_document { 1 } else { usize::MAX };
    for member in archive.take(most) {
        let member = member?;
        if !member.is_clutter() {
            for_each_member(member.open(options, expect)?, options, expect, each)?;
        }
    }
    Ok(())
}
