//! A copy of the input in memory or in temporary files. The input may be a pipe, which can be read
//! only once, and deduplication goes over it more than once.

use bytemuck::bytes_of;

use crate::Result;
use crate::index::Dedup;
use crate::index::bits::Bits;
use crate::index::copies::{Copies, Mark};
use crate::index::cut::{Cut, Shrinker};
use crate::index::spool::{Reader, Spool};
use crate::index::work::Work;
use crate::input::documents::{Documents, Event, File, Style};

/// What a piece of a file is. Each has some bytes of its own, and those from `Plain` on also have text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    EndOfFile,
    /// These four are copied, and are what the events of the same names say.
    Frame,
    Separator,
    Before,
    After,
    /// Text that is written as it is.
    Plain,
    /// The bytes are its line end.
    Line,
    /// The bytes are its original spelling, if writing it afresh might give another.
    Json,
    /// The bytes are its line end.
    Wrapped,
    /// The bytes are its lines from the sequence to the qualities, which begin at the piece's `width`.
    Read,
}

const ROLES: [Role; 10] = {
    use Role::*;
    [EndOfFile, Frame, Separator, Before, After, Plain, Line, Json, Wrapped, Read]
};

/// Set beside a piece's role if its document goes on.
const JOINED: u64 = 0x80;

pub(super) struct Piece {
    pub role: Role,
    /// The number of its own bytes, which follow it.
    pub bytes: u64,
    /// The length of its text.
    pub len: usize,
    pub width: u64,
    /// A line end joins its text to that of the next piece with text.
    pub is_joined: bool,
}

/// Each piece's text has a position, and one more position follows it. That stands for the line end if the
/// piece is joined to the next, and otherwise keeps two documents apart.
pub(super) struct Spooled {
    pub files: Vec<File>,
    /// The texts of the pieces, back to back.
    pub text: Spool,
    pub pieces: Spool,
    pub positions: u64,
    pub documents: u64,
    pub skipped: u64,
}

/// What a deduplication removes.
pub(super) struct Cuts {
    /// The positions of the bytes that go.
    pub covered: Bits,
    /// The numbers of the documents whose records go, if that was asked for.
    pub dropped: Option<Bits>,
}

impl Spooled {
    pub(super) fn read(documents: &Documents, work: &Work) -> Result<Self> {
        let text = Spool::new(work.budget() / 16);
        let pieces = Spool::new(work.budget() / 32);
        let mut spooled = Self { files: Vec::new(), text, pieces, positions: 0, documents: 0, skipped: 0 };
        let mut start = 0;
        spooled.skipped = documents.stream(&mut |event| match event {
            Event::File(file) => {
                spooled.end_file()?;
                spooled.files.push(file.clone());
                Ok(())
            }
            Event::Frame([]) | Event::Separator([]) | Event::Before([]) | Event::After([]) => Ok(()),
            Event::Begin { .. } => Ok(()),
            Event::Frame(bytes) => spooled.push(Role::Frame as u64, bytes, &[]),
            Event::Separator(bytes) => spooled.push(Role::Separator as u64, bytes, &[]),
            Event::Before(bytes) => spooled.push(Role::Before as u64, bytes, &[]),
            Event::After(bytes) => spooled.push(Role::After as u64, bytes, &[]),
            Event::Text(text) => {
                let before = spooled.text.len();
                spooled.text.write(text)?;
                work.report_step("reading", before, spooled.text.len(), 0)
            }
            Event::Join(style) | Event::End(style) => {
                let len = spooled.text.len() - std::mem::replace(&mut start, spooled.text.len());
                spooled.end_text(style, len, matches!(event, Event::Join(_)))
            }
        })?;
        spooled.end_file()?;
        Ok(spooled)
    }

    fn end_file(&mut self) -> Result<()> {
        if self.files.is_empty() { Ok(()) } else { self.push(Role::EndOfFile as u64, b"", &[]) }
    }

    fn end_text(&mut self, style: Style, len: u64, is_joined: bool) -> Result<()> {
        self.positions += len + 1;
        self.documents += u64::from(!is_joined);
        let (role, bytes, width) = match style {
            Style::Plain => (Role::Plain, &b""[..], None),
            Style::Line(ending) => (Role::Line, ending, None),
            Style::Json(literal) => {
                let is_optional = |escaped: &[u8]| matches!(escaped.first(), Some(b'u' | b'/'));
                let is_unusual = literal.len() as u64 != len
                    && literal.split(|&byte| byte == b'\\').skip(1).any(is_optional);
                (Role::Json, if is_unusual { literal } else { b"" }, None)
            }
            Style::Wrapped(width, ending) => (Role::Wrapped, ending, Some(width)),
            Style::Read(lines, qualities) => (Role::Read, lines, Some(qualities as u64)),
        };
        let numbers = [len, width.unwrap_or(0)];
        let tag = role as u64 | if is_joined { JOINED } else { 0 };
        self.push(tag, bytes, &numbers[..1 + usize::from(width.is_some())])
    }

    fn push(&mut self, tag: u64, bytes: &[u8], numbers: &[u64]) -> Result<()> {
        self.pieces.write(bytes_of(&((bytes.len() as u64) << 8 | tag)))?;
        self.pieces.write(bytemuck::cast_slice(numbers))?;
        self.pieces.write(bytes)
    }

    /// Calls `each` with every piece that has text, its position, and a reader of that text.
    fn for_each_text(&self, mut each: impl FnMut(&Piece, usize, &mut Reader) -> Result<()>) -> Result<()> {
        let mut pieces = self.pieces.reader();
        let mut text = self.text.reader();
        let mut position = 0;
        while !pieces.is_at_end() {
            let piece = Piece::read(&mut pieces)?;
            pieces.take(piece.bytes, |_| Ok(()))?;
            if piece.has_text() {
                each(&piece, position, &mut text)?;
                position += piece.len + 1;
            }
        }
        Ok(())
    }

    pub(super) fn cuts(&self, dedup: &Dedup) -> Result<Cuts> {
        let mut covered = self.later_copies(dedup.min_len, &dedup.work)?;
        if dedup.cut != Cut::Byte {
            self.shrink(&mut covered, dedup.cut)?;
        }
        let dropped = dedup.drop_empty.then(|| self.emptied(&covered)).transpose()?;
        Ok(Cuts { covered, dropped })
    }

    /// The positions of the bytes that lie in a later copy.
    fn later_copies(&self, min_len: usize, work: &Work) -> Result<Bits> {
        let mut copies = Copies::new(min_len, self.positions as usize, work)?;
        let mut upper_case = Vec::new();
        self.for_each_text(|piece, mut position, text| {
            text.take(piece.len as u64, |bytes| {
                let start = position;
                position += bytes.len();
                if !matches!(piece.role, Role::Wrapped | Role::Read) {
                    return copies.push(start, bytes);
                }
                bytes.clone_into(&mut upper_case);
                upper_case.make_ascii_uppercase();
                copies.push(start, &upper_case)
            })?;
            if piece.is_joined { copies.push(position, b"\n") } else { Ok(()) }
        })?;
        copies.finish(Mark::Later)
    }

    fn shrink(&self, covered: &mut Bits, cut: Cut) -> Result<()> {
        let mut shrinker = Shrinker::new(cut);
        self.for_each_text(|piece, _, text| {
            text.take(piece.len as u64, |bytes| {
                shrinker.push(covered, bytes);
                Ok(())
            })?;
            if piece.is_joined {
                shrinker.push(covered, b"\n");
            } else {
                shrinker.end_document(covered);
            }
            Ok(())
        })
    }

    /// The numbers of the documents that had text, and lose all of it.
    fn emptied(&self, covered: &Bits) -> Result<Bits> {
        let mut emptied = Bits::new(self.documents as usize + 1);
        let mut document = 0;
        let mut had_text = false;
        let mut keeps_text = false;
        self.for_each_text(|piece, position, _| {
            had_text |= piece.len > 0;
            keeps_text |= covered.next(false, position..position + piece.len).is_some();
            if !piece.is_joined {
                if had_text && !keeps_text {
                    emptied.insert(document);
                }
                (document, had_text, keeps_text) = (document + 1, false, false);
            }
            Ok(())
        })?;
        Ok(emptied)
    }
}

impl Piece {
    pub(super) fn read(pieces: &mut Reader) -> Result<Self> {
        let head: u64 = pieces.value()?;
        let role = ROLES[(head % JOINED) as usize];
        let mut piece = Self { role, bytes: head >> 8, len: 0, width: 0, is_joined: head & JOINED != 0 };
        if piece.has_text() {
            piece.len = pieces.value::<u64>()? as usize;
        }
        if matches!(role, Role::Wrapped | Role::Read) {
            piece.width = pieces.value()?;
        }
        Ok(piece)
    }

    pub(super) fn has_text(&self) -> bool {
        self.role >= Role::Plain
    }
}
