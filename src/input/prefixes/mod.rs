//! Prefix tables as they are published: lists, CSV of ranges, JSON Lines, and the clouds' JSON.

mod cells;
mod header;
mod json;
mod networks;
mod sink;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use self::sink::Sink;
use super::source::Expect;
use super::{Lines, Options, Source};
use crate::error::InFile;
use crate::ip::{Builder, IpTable};
use crate::store::Saved;
use crate::{Error, Result};

/// Opens a table that was saved, or reads one from text as [`build`] does. `-` is standard input.
///
/// ```no_run
/// use strawl::input::{Options, prefixes};
///
/// let table = prefixes::open("ip-ranges.json", &Options::new())?;
/// println!("{:?}", table.lookup([198, 51, 100, 7]));
/// # Ok::<(), strawl::Error>(())
/// ```
pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<IpTable> {
    build(IpTable::builder(), &[path], options)
}

/// Adds the prefixes in these files to `builder`, and builds the table. Each file's format is
/// recognised from its content. A saved table is opened, if it is all that there is.
///
/// Host bits are cleared, and of two labels for one prefix the later wins; each gets one warning.
/// A row that cannot be read is an error with its line.
///
/// ```
/// use strawl::input::{Options, prefixes};
/// use strawl::ip::IpTable;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("sites.csv");
/// std::fs::write(&path, "first,last,site\n192.0.2.0,192.0.2.127,Oslo\n")?;
/// let table = prefixes::build(IpTable::builder(), &[path], &Options::new())?;
/// assert_eq!(table.lookup([192, 0, 2, 9]).unwrap().label(), b"Oslo");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn build(builder: Builder, paths: &[impl AsRef<Path>], options: &Options) -> Result<IpTable> {
    let alone = paths.len() == 1 && builder.is_empty();
    let mut sink = Sink::new(builder, options);
    for path in paths {
        let mut source = Source::open_as(path.as_ref(), options, Expect { saved: true, ..Expect::TEXT })?;
        let head = source.head()?;
        let (is_saved, is_json) = (Saved::has_magic(head), json::begins(head));
        if is_saved {
            let cause = "a saved table cannot be merged with others; build from the text tables";
            return if alone {
                saved(source, path.as_ref())
            } else {
                Err(Error::invalid(cause).in_file(source.name()))
            };
        }
        sink.begin(&source);
        let lines = Lines::new(source, options).allow_padding();
        if is_json { json::read(lines, &mut sink) } else { text::read(lines, &mut sink) }?;
    }
    sink.finish()
}

fn saved(mut source: Source, path: &Path) -> Result<IpTable> {
    if source.plain().is_some() && path == source.name() {
        return IpTable::open(path);
    }
    Saved::read(&mut source).and_then(IpTable::from_saved).in_file(source.name())
}
