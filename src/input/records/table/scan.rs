//! The rows of a searched table, a block at a time.

use super::select::WIDE_ROW;
use super::split::{Cell, Dialect, Quoting};
use crate::input::records::block::{Block, FaultKind};
use crate::simd::{Isa, Kernel, Level, WIDTH, find_byte};

/// What is odd about a row, but does not break it. Each is noted once in a block.
const DOUBTS: [&str; 3] = [
    WIDE_ROW,
    "the row ends before a column that is searched; a cell that holds a line end needs quotes",
    "a quote opens a cell and is not closed on its line; it is taken as text",
];

/// The columns of a searched table.
#[derive(Debug)]
pub(crate) struct Columns {
    pub dialect: Dialect,
    /// Each column's name, made unique.
    pub names: Vec<String>,
    /// The columns to search, in ascending order. None stands for all.
    pub chosen: Option<Vec<usize>>,
}

impl Columns {
    /// Adds the rows in the first `len` bytes of `text` to `block`. The rest is what follows them.
    /// An empty line is no row.
    pub(in crate::input::records) fn parse(&self, text: &[u8], len: usize, block: &mut Block) {
        let (mut start, mut cells, mut noted) = (0, Vec::new(), [false; 3]);
        let last_chosen = self.chosen.as_ref().and_then(|chosen| chosen.last().copied()).unwrap_or(0);
        let width = self.dialect.width.unwrap_or(usize::MAX);
        while start < len
            && let Some(mut split) = self.dialect.split(&text[start..], true, &mut cells)
        {
            if start + split.len > len {
                // After a row of too many cells, the quotes may pair up differently than they did for
                // `whole_len`.
                split = self.dialect.split(&text[start..len], true, &mut cells).unwrap_or(split);
            }
            let row = &text[start..start + split.len];
            if let Some(flaw) = split.flaw {
                block.end_broken(start..start + split.len, split.lines, || flaw.error());
            } else if matches!(row[0], b'\n' | b'\r') || self.dialect.habits.is_zeek && row[0] == b'#' {
                block.lines += split.lines as u32;
            } else {
                let doubts = [
                    cells.len() > width && cells[width..].iter().any(|cell| !cell.raw.is_empty()),
                    cells.len() <= last_chosen && !row.trim_ascii().is_empty(),
                    split.is_doubtful,
                ];
                for kind in 0..DOUBTS.len() {
                    if doubts[kind] && !std::mem::replace(&mut noted[kind], true) {
                        block.note(FaultKind::Doubt(DOUBTS[kind]));
                    }
                }
                let push = |column: usize| {
                    let Some(Cell { raw, spelling, has_escapes }) = cells.get(column).cloned() else {
                        return;
                    };
                    if has_escapes {
                        return block.push_value(&text[start..], raw, spelling, column);
                    }
                    block.append(&text[start..], raw.clone(), &row[raw.clone()]);
                    block.end_value(raw, spelling, column);
                };
                match &self.chosen {
                    Some(chosen) => chosen.iter().copied().for_each(push),
                    None => (0..cells.len()).for_each(push),
                }
                let has_end = matches!(row.last(), Some(b'\n' | b'\r'));
                block.end_record(start..start + row.len() - usize::from(has_end), split.lines);
            }
            start += split.len;
        }
    }
}

/// The length of the whole rows in `text`. One thread finds it for all, so it must be fast.
pub(in crate::input::records) fn whole_len(dialect: &Dialect, text: &[u8]) -> usize {
    whole_len_at(dialect, text, Level::best())
}

pub(in crate::input::records) fn whole_len_at(dialect: &Dialect, text: &[u8], level: Level) -> usize {
    // An LF may yet follow a last CR.
    let settled = text.strip_suffix(b"\r").unwrap_or(text);
    let after_last_line =
        |part: &[u8]| part.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).map_or(0, |at| at + 1);
    let has_paired_quotes = dialect.quoting == Quoting::Strict && !dialect.habits.escapes_quotes;
    let mut len = if has_paired_quotes { level.run(ByParity { dialect, text: settled }) } else { 0 };
    // Only the rows with quotes have to be split.
    let mut cells = Vec::new();
    while let Some(quote) = settled.get(len..).and_then(|rest| find_byte(b'"', rest)) {
        len += after_last_line(&settled[len..len + quote]);
        match dialect.split(&text[len..], false, &mut cells) {
            Some(split) => len += split.len,
            None => return len,
        }
    }
    len + settled.get(len..).map_or(0, after_last_line)
}

/// Finds the last LF that an even number of quotes precedes, by the prefix sums of a bit mask
/// (Langdale and Lemire, "Parsing Gigabytes of JSON per Second", 2019). That ends a row if every
/// quote so far stands where RFC 4180 puts one, so it stops at the first that does not.
struct ByParity<'a> {
    dialect: &'a Dialect,
    text: &'a [u8],
}

impl Kernel for ByParity<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> usize {
        let Self { dialect, text } = self;
        let delimiter = dialect.delimiter.unwrap_or(b'\n');
        // What the last chunk leaves: all ones inside quotes, and a bit for its last byte.
        let (mut inside, mut after_edge, mut after_closing) = (0, 1, 0);
        let mut len = 0;
        for (index, chunk) in text.as_chunks().0.iter().enumerate() {
            let (quotes, feeds) = (isa.equal_mask(chunk, b'"'), isa.equal_mask(chunk, b'\n'));
            let edges = quotes | feeds | isa.equal_mask(chunk, delimiter) | isa.equal_mask(chunk, b'\r');
            let mut quoted = quotes;
            for shift in [1, 2, 4, 8, 16, 32] {
                quoted ^= quoted << shift;
            }
            quoted ^= inside;
            let (opening, closing) = (quotes & quoted, quotes & !quoted);
            if opening & !(edges << 1 | after_edge) | (closing << 1 | after_closing) & !edges != 0 {
                break;
            }
            if feeds & !quoted != 0 {
                len = (index + 1) * WIDTH - (feeds & !quoted).leading_zeros() as usize;
            }
            (inside, after_edge, after_closing) =
                (((quoted as i64) >> 63) as u64, edges >> 63, closing >> 63);
        }
        len
    }
}
