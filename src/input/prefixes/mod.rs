//! Prefix tables as they are published: lists, CSV, JSON, registries' and block lists, MaxMind DBs.

mod cells;
mod json;
mod json_record;
mod layout;
mod loader;
mod mmdb;
mod network;
mod published;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};

use self::loader::{Destination, Loader};
use self::network::{Network, parse_cell};
use super::records::detect::{self, Evidence};
use super::source::Expect;
use super::{Entries, Options, Source};
use crate::Result;
use crate::error::InFile;
use crate::ip::{Builder, IpSet, IpTable, SetBuilder};
use crate::store::Saved;

/// Files of prefixes, and how to read them: as `strawl ip build` does. `-` is standard input.
///
/// Each file's format is recognised from its content. Host bits are cleared, and of two labels for
/// one prefix the later wins; each gets one warning.
///
/// ```
/// use strawl::input::prefixes::Prefixes;
/// use strawl::ip::IpTable;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("sites.csv");
/// std::fs::write(&path, "first,last,site\n192.0.2.0,192.0.2.127,Oslo\n")?;
/// let table = Prefixes::new([path]).build(IpTable::builder())?;
/// assert_eq!(table.lookup([192, 0, 2, 9]).unwrap().label(), b"Oslo");
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Prefixes {
    networks: Vec<String>,
    /// Each with the label that replaces its own.
    files: Vec<(PathBuf, Option<Vec<u8>>)>,
    options: Options,
    labels_ranges: bool,
}

impl Prefixes {
    /// The prefixes in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        paths.into_iter().fold(Self::default(), Self::file)
    }

    /// Adds a file after the others.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.push((path.into(), None));
        self
    }

    /// Adds a file after the others, and gives all its entries `label` in place of their own.
    pub fn labelled_file(mut self, label: impl Into<Vec<u8>>, path: impl Into<PathBuf>) -> Self {
        self.files.push((path.into(), Some(label.into())));
        self
    }

    /// Adds an address, a prefix or a range `FIRST-LAST` without a label, before those of the files.
    pub fn network(mut self, network: impl Into<String>) -> Self {
        self.networks.push(network.into());
        self
    }

    /// Labels a range that has no label with itself, as `FIRST-LAST`. A table keeps only its prefixes, so this is
    /// how a [tally](crate::search::LabelTally) can name it.
    pub fn label_ranges(self, labels_ranges: bool) -> Self {
        Self { labels_ranges, ..self }
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Adds the prefixes to `builder`, and builds the table. A saved table is opened as it is, if it is
    /// all that there is.
    ///
    /// # Errors
    ///
    /// A row that cannot be read is an error with its line.
    pub fn build(&self, mut builder: Builder) -> Result<IpTable> {
        let is_one_file = matches!(self.files[..], [(_, None)]) && self.networks.is_empty();
        let may_keep_saved = is_one_file && builder.inserted == 0;
        let mut loader = Loader::new(Destination::Table(&mut builder), &self.options);
        loader.labels_ranges = self.labels_ranges;
        match self.load(&mut loader, may_keep_saved)? {
            Some(saved) => Ok(saved),
            None => loader.into_origins().build(builder, &self.options),
        }
    }

    /// All addresses that any entry holds, as `strawl ip merge` reads them.
    ///
    /// # Errors
    ///
    /// As for [`build`](Self::build).
    pub fn to_set(&self) -> Result<IpSet> {
        let mut builder = SetBuilder::default();
        self.load(&mut Loader::new(Destination::Set(&mut builder), &self.options), false)?;
        Ok(builder.build())
    }

    /// Gives `loader` all entries. With `may_keep_saved`, a saved table is returned instead.
    fn load<'a>(&'a self, loader: &mut Loader<'a>, may_keep_saved: bool) -> Result<Option<IpTable>> {
        for network in &self.networks {
            loader.add(parse_cell(network.trim().as_bytes())?, b"")?;
        }
        for (path, label) in &self.files {
            let mut source = Source::open_as(path, &self.options, Expect { saved: true, ..Expect::TEXT })?;
            let name = source.name().to_owned();
            loader.begin_file(&name, source.size_hint().unwrap_or(0), label.as_deref());
            let extension = source.extension();
            let head = source.head()?;
            if Saved::has_magic(head) {
                let saved = open_saved(source, path)?;
                if may_keep_saved {
                    return Ok(Some(saved));
                }
                saved.verify().in_file(name)?;
                for entry in saved.entries() {
                    loader.add(Network::Prefix((entry.prefix(), false)), entry.label())?;
                }
            } else if mmdb::begins(head, &extension) {
                mmdb::read(source, loader).in_file(name)?;
            } else {
                let read = if detect::is_json(head, Evidence::Weak) { json::read } else { text::read };
                read(Entries::new(source, &self.options).allow_padding(), loader)?;
            }
        }
        Ok(None)
    }
}

/// Maps a saved table if it is a plain file, and otherwise reads it into memory.
fn open_saved(mut source: Source, path: &Path) -> Result<IpTable> {
    if source.plain().is_some() && path == source.name() {
        return IpTable::open(path);
    }
    Saved::read(&mut source).and_then(IpTable::from_saved).in_file(source.name())
}
