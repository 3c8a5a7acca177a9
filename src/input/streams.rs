//! What one file holds: a stream of text, or as an archive any number of them.
//!
//! Archives may be nested in each other and in any compression. A member is read as a file would be, with its
//! own compression and encoding.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::options::Options;
use super::source::archive::{Entries, Entry, tar};
use super::source::{Expect, Layer, Source};
use crate::error::InFile;
use crate::{Cause, Error, Message, Result};

/// The most archives and extra layers of compression around a stream. An archive can hold itself.
const MAX_DEPTH: usize = 16;

/// The members of a file may have this many bytes in all, and [`MAX_RATIO`] more for each byte of the file.
/// Deflate never packs more than 1,032 times, so only nesting or repeating gets past that.
const FREE_BYTES: u64 = 8 << 30;
const MAX_RATIO: u64 = 2000;
/// Opening a member takes about as long as unpacking this many bytes, so it counts as such.
const BYTES_FOR_MEMBER: u64 = 16 << 10;

#[allow(clippy::large_enum_variant, reason = "it is taken apart at once")]
pub(crate) enum Opened {
    Stream(Source),
    Archive(Archive),
}

pub(crate) struct Archive {
    entries: Entries,
    place: Place,
    /// What it is, if its members hide a part of its text, as the XML of an office document does.
    pub hides_text: Option<&'static str>,
    /// It is an office document, or a workbook whose members are its sheets.
    pub is_document: bool,
}

/// A member that has not been opened yet.
pub(crate) struct Member {
    entry: Entry,
    /// That of its archive.
    place: Place,
}

/// Where in a file on disk an archive or a stream lies.
#[derive(Clone)]
struct Place {
    /// The file's name, and after a `!` each member's.
    shown: PathBuf,
    /// The members' names alone, as they are. `None` for the file itself.
    member: Option<Vec<u8>>,
    depth: usize,
    expansion: Arc<Expansion>,
}

impl Opened {
    /// `source` is a whole file, of which nothing has been read.
    pub(crate) fn of(mut source: Source, options: &Options) -> Result<Self> {
        // With zeros as line ends, any short line could begin a tar archive, and must not be kept waiting.
        let is_settled = options.raw || options.zero_terminated && source.container_of_any_kind().is_none();
        if is_settled || source.layer()?.is_none() {
            return Ok(Self::Stream(source));
        }
        let expansion = Arc::new(Expansion::default());
        match source.size_on_disk() {
            Some(size) => expansion.file_bytes.store(size, Relaxed),
            None => {
                source =
                    source.wrapped(|bytes| Metered { bytes, expansion: expansion.clone(), is_file: true })
            }
        }
        let place = Place { shown: source.name().to_owned(), member: None, depth: 0, expansion };
        place.open(source, options, Expect::ANYTHING)
    }
}

impl Place {
    fn open(self, mut source: Source, options: &Options, expect: Expect) -> Result<Opened> {
        let Some(layer) = source.layer()? else { return Ok(Opened::Stream(source)) };
        let inner = Self { depth: self.depth + 1, ..self };
        let name = &inner.shown;
        if inner.depth > MAX_DEPTH {
            return Err(Error::limit(format!("archives are nested deeper than the limit of {MAX_DEPTH}"))
                .in_file(name));
        }
        let mut hides_text = None;
        let mut is_document = false;
        let entries = match (layer, source.plain()) {
            (Layer::Compression, _) => {
                let source = inner.source_of(Box::new(source), options, expect)?;
                return inner.open(source, options, expect);
            }
            (Layer::Tar, Some((file, range))) => tar::of_file(file.try_clone().in_file(name)?, range),
            (Layer::Tar, None) => tar::of_stream(Box::new(source)),
            (Layer::Zip, _) => {
                let zip = source.into_zip().in_file(name)?;
                is_document = zip.office.is_some();
                hides_text = zip.office.filter(|format| !format.is_workbook()).map(|_| "an office document");
                zip.entries(&|warning| options.warn(warning.in_file(name))).in_file(name)?
            }
        };
        Ok(Opened::Archive(Archive { entries, place: inner, hides_text, is_document }))
    }

    fn source_of(&self, bytes: Box<dyn Read + Send>, options: &Options, expect: Expect) -> Result<Source> {
        let source =
            Source::from_stream(bytes, &self.shown, options, expect, None)?.of_member(self.member.clone());
        Ok(source.wrapped(|bytes| Metered { bytes, expansion: self.expansion.clone(), is_file: false }))
    }
}

impl Archive {
    pub(crate) fn name(&self) -> &Path {
        &self.place.shown
    }
}

/// After an error there may be more members.
impl Iterator for Archive {
    type Item = Result<Member>;

    fn next(&mut self) -> Option<Result<Member>> {
        let Place { shown, expansion, .. } = &self.place;
        if let Err(error) = expansion.spend(BYTES_FOR_MEMBER) {
            return (!expansion.has_ended.swap(true, Relaxed)).then(|| Err(error.in_file(shown)));
        }
        Some(self.entries.next()?.in_file(shown).map(|entry| Member { entry, place: self.place.clone() }))
    }
}

impl Member {
    /// Its name in its own archive.
    pub(crate) fn name(&self) -> &[u8] {
        &self.entry.name
    }

    /// Whether a file manager has added it of its own accord.
    pub(crate) fn is_clutter(&self) -> bool {
        self.entry.is_clutter()
    }

    /// Whether it has to be read, or dropped, before its archive is asked for the next member.
    pub(crate) fn holds_up_archive(&self) -> bool {
        self.entry.holds_up_archive
    }

    pub(crate) fn open(self, options: &Options, expect: Expect) -> Result<Opened> {
        let Self { entry, mut place } = self;
        place.shown.as_mut_os_string().push(format!("!{}", printable(&entry.name)));
        place.member = Some(match place.member {
            Some(outer) => [&outer[..], &entry.name].join(&b'!'),
            None => entry.name,
        });
        if let Some(doubt) = entry.doubt {
            options.warn(Message::new(Cause::Other, doubt).in_file(&place.shown));
        }
        let bytes = (entry.open)().in_file(&place.shown)?;
        if let Some(is_csv) = entry.sheet_is_csv {
            return Ok(Opened::Stream(Source::of_sheet(bytes, &place.shown, is_csv).of_member(place.member)));
        }
        let source = place.source_of(bytes, options, expect)?;
        place.open(source, options, expect)
    }
}

/// A member's name is only text. With its control characters, it could pose as a result or steer a terminal.
fn printable(name: &[u8]) -> String {
    let mut shown = String::new();
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() {
                shown.extend(character.escape_default())
            } else {
                shown.push(character)
            }
        }
        shown.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    shown
}

/// How far one file on disk has expanded.
#[derive(Default)]
struct Expansion {
    /// The file's size, or for a pipe the bytes of its outermost archive so far.
    file_bytes: AtomicU64,
    member_bytes: AtomicU64,
    /// An archive has said that the limit is passed, and the others end without a word.
    has_ended: AtomicBool,
}

impl Expansion {
    fn spend(&self, bytes: u64) -> Result<()> {
        let allowed = FREE_BYTES.saturating_add(self.file_bytes.load(Relaxed).saturating_mul(MAX_RATIO));
        if self.member_bytes.fetch_add(bytes, Relaxed) <= allowed {
            return Ok(());
        }
        let free = FREE_BYTES >> 30;
        Err(Error::limit(format!(
            "the archive expands to more than the limit of {free} GiB and {MAX_RATIO} times its size"
        )))
    }
}

/// Counts the bytes of the file itself, or those of a member.
struct Metered {
    bytes: Box<dyn Read + Send>,
    expansion: Arc<Expansion>,
    is_file: bool,
}

impl Read for Metered {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(out)?;
        if self.is_file {
            self.expansion.file_bytes.fetch_add(count as u64, Relaxed);
        } else {
            self.expansion.spend(count as u64)?;
        }
        Ok(count)
    }
}
