//! A text of lines, read piece by piece.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::Result;
use crate::error::InFile;
use crate::input::Source;
use crate::input::source::buffered::{self, read_some};

/// A piece stays in the second-level cache between being read and being scanned. The size is also
/// that of GNU grep's reads, so both take a file to be binary from the same place on.
pub(crate) const PIECE: usize = 96 << 10;

/// Where that place makes no difference to the results, a large file is read in pieces of this size. That takes
/// about 4% less time. Still larger pieces would push a set's tables out of the cache.
pub(crate) const LONG_PIECE: usize = 3 * PIECE;

/// Follows a piece, so that a scanner can read past the end without copying.
pub(crate) const SLACK: usize = 4 << 10;

/// The rest of a text. In a text from classic Mac OS, each CR that ends a line is turned into LF.
pub(crate) enum Pieces {
    /// A large regular file, whose pieces threads read at the same time.
    SideBySide {
        file: Arc<(File, PathBuf)>,
        rest: Range<u64>,
    },
    InTurns(Box<InTurns>),
}

pub(crate) struct InTurns {
    source: Source,
    /// A piece is whatever has arrived. Otherwise pieces are filled, so that their edges do not depend on timing.
    is_live: bool,
    /// What is left of a regular file, by its size when it was opened.
    left: Option<u64>,
    cr_ends_lines: bool,
    /// A CR at the end of a piece waits for the byte after it.
    holds_cr: bool,
}

/// How many bytes a piece has, and if it is the last, whether the text was read to its end.
type Read = (usize, Option<Result<()>>);

impl Pieces {
    pub(crate) fn new(source: Source, is_live: bool, cr_ends_lines: bool) -> Result<Self> {
        let left = source.size_hint();
        Ok(match source.plain() {
            Some((file, rest)) if left > Some(PIECE as u64) && !cr_ends_lines => {
                let name = source.name().to_owned();
                Self::SideBySide { file: (file.try_clone().in_file(&name)?, name).into(), rest }
            }
            _ => Self::InTurns(InTurns { source, is_live, left, cr_ends_lines, holds_cr: false }.into()),
        })
    }

    /// The most bytes in a piece.
    pub(crate) fn piece_len(&self, may_be_long: bool) -> usize {
        if may_be_long && matches!(self, Self::SideBySide { .. }) { LONG_PIECE } else { PIECE }
    }

    /// Reads the next piece into `buffer`, whose length is that of a piece. As early as it can, it gives `hand_on` the
    /// rest of the text, if there is any.
    pub(crate) fn read(self, buffer: &mut [u8], hand_on: impl FnOnce(Option<Self>)) -> Read {
        match self {
            Self::SideBySide { file: named, rest } => {
                let next = rest.end.min(rest.start + buffer.len() as u64);
                hand_on(
                    (next < rest.end).then(|| Self::SideBySide { file: named.clone(), rest: next..rest.end }),
                );
                let (file, name) = &*named;
                let (len, end) = fill(&mut buffer[..(next - rest.start) as usize], |room, done| {
                    Ok(read_at(file, room, rest.start + done as u64).in_file(name)?)
                });
                (len, end.or((next == rest.end).then_some(Ok(()))))
            }
            Self::InTurns(mut text) => {
                let (len, end) =
                    if text.cr_ends_lines { text.read_turning_crs(buffer) } else { text.read(buffer) };
                hand_on(end.is_none().then_some(Self::InTurns(text)));
                (len, end)
            }
        }
    }
}

impl InTurns {
    fn read(&mut self, buffer: &mut [u8]) -> Read {
        if self.is_live {
            return arrived(read_some(&mut self.source, buffer));
        }
        // Knowing the size spares a small file the read that would find its end.
        let left = self.left.unwrap_or(u64::MAX);
        let (len, end) =
            fill(
                buffer,
                |room, done| if (done as u64) < left { read_some(&mut self.source, room) } else { Ok(0) },
            );
        self.left = self.left.map(|left| left.saturating_sub(len as u64));
        (len, end.or((self.left == Some(0)).then_some(Ok(()))))
    }

    fn read_turning_crs(&mut self, buffer: &mut [u8]) -> Read {
        buffer[0] = b'\r';
        let held = usize::from(self.holds_cr);
        let (len, end) = self.read(&mut buffer[held..]);
        let text = &mut buffer[..held + len];
        for at in 0..text.len() {
            if text[at] == b'\r' && text.get(at + 1).map_or(end.is_some(), |&next| next != b'\n') {
                text[at] = b'\n';
            }
        }
        self.holds_cr = text.ends_with(b"\r");
        (text.len() - usize::from(self.holds_cr), end)
    }
}

fn arrived(read: io::Result<usize>) -> Read {
    match read {
        Ok(len) => (len, (len == 0).then_some(Ok(()))),
        Err(error) => (0, Some(Err(error.into()))),
    }
}

/// [`buffered::fill`], with the library's own kind of error.
fn fill(buffer: &mut [u8], read: impl FnMut(&mut [u8], usize) -> io::Result<usize>) -> Read {
    let (len, end) = buffered::fill(buffer, read);
    (len, end.map(|end| end.map_err(Into::into)))
}

fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
}
