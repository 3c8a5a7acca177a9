//! Prefix tables as they are published: lists, CSV, JSON, registries' and block lists, MaxMind DBs.

mod cells;
mod json;
mod json_record;
mod layout;
mod mmdb;
mod networks;
mod published;
mod sink;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};

use self::sink::Sink;
use super::source::Expect;
use super::{Entries, Options, Source};
use crate::error::InFile;
use crate::ip::{Builder, IpTable};
use crate::store::Saved;
use crate::{Error, Result};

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
#[derive(Clone, Debug)]
#[must_use]
pub struct Prefixes {
    paths: Vec<PathBuf>,
    options: Options,
}

impl Prefixes {
    /// The prefixes in `paths`.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), options: Options::new() }
    }

    /// Sets how files are decompressed and decoded, and where warnings go.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Adds the prefixes to `builder`, and builds the table. A saved table is opened, if it is all
    /// that there is.
    ///
    /// # Errors
    ///
    /// A row that cannot be read is an error with its line.
    pub fn build(&self, builder: Builder) -> Result<IpTable> {
        let Self { paths, options } = self;
        let alone = paths.len() == 1 && builder.is_empty();
        let mut sink = Sink::new(builder, options);
        for path in paths {
            let mut source = Source::open_as(path, options, Expect { saved: true, ..Expect::TEXT })?;
            let (extension, head) = (source.extension(), source.head()?);
            let is_mmdb = mmdb::begins(head, &extension);
            let (is_saved, is_json) = (Saved::has_magic(head), json::begins(head));
            if is_saved {
                let cause = "a saved table cannot be merged with others; build from the text tables";
                return if alone {
                    saved(source, path)
                } else {
                    Err(Error::invalid(cause).in_file(source.name()))
                };
            }
            sink.begin(&source);
            if is_mmdb {
                let name = source.name().to_owned();
                mmdb::read(source, &mut sink).in_file(name)?;
                continue;
            }
            let lines = Entries::new(source, options).allow_padding();
            if is_json { json::read(lines, &mut sink) } else { text::read(lines, &mut sink) }?;
        }
        sink.finish()
    }
}

fn saved(mut source: Source, path: &Path) -> Result<IpTable> {
    if source.plain().is_some() && path == source.name() {
        return IpTable::open(path);
    }
    Saved::read(&mut source).and_then(IpTable::from_saved).in_file(source.name())
}
