//! Where a record's quotes open and close.
//!
//! The csv crate accepts any input, so by itself it would read an unclosed quote as one cell that
//! swallows the rest of the file.

/// Follows the quotes of one record, a line at a time.
#[derive(Clone, Copy)]
pub(super) struct Quotes {
    delimiter: Option<u8>,
    /// Spaces after a delimiter belong to it.
    spaced: bool,
    state: State,
    /// The delimiters seen outside quotes.
    pub delimiters: usize,
    /// Of the cells after those, the ones that are not blank, and the ones of them that follow a space.
    pub later_cells: usize,
    pub spaced_cells: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    CellStart,
    Bare,
    Quoted,
    /// Just after a quote inside quotes: the cell's end, or half of a doubled quote.
    Quote,
    /// In spaces after the closing quote.
    Closed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Whole,
    /// The line ends inside a quoted cell.
    Open,
    /// Text follows a closing quote.
    Stray,
}

impl Quotes {
    pub(super) fn new(delimiter: Option<u8>, spaced: bool) -> Self {
        Self { delimiter, spaced, state: State::CellStart, delimiters: 0, later_cells: 0, spaced_cells: 0 }
    }

    /// Follows `line`, and gives `keep` its bytes without the spaces around quoted cells, or those that
    /// belong to a delimiter.
    pub(super) fn follow(&mut self, line: &[u8], mut keep: impl FnMut(&[u8])) -> Ending {
        let (mut kept, mut cell_start) = (0, 0);
        let mut omit = |from: usize, to: usize| {
            keep(&line[kept..from]);
            kept = to;
        };
        for (at, &byte) in line.iter().enumerate() {
            self.state = match (self.state, byte) {
                (State::Quoted, b'"') => State::Quote,
                (State::Quoted, _) | (State::Quote, b'"') => State::Quoted,
                _ if Some(byte) == self.delimiter => {
                    self.delimiters += 1;
                    cell_start = at + 1;
                    State::CellStart
                }
                (State::CellStart, b' ') if self.delimiter != Some(b'\t') => State::CellStart,
                (State::CellStart, _) => {
                    let is_later = self.delimiters > 0;
                    self.later_cells += usize::from(is_later);
                    self.spaced_cells += usize::from(is_later && cell_start < at);
                    if byte == b'"' || self.spaced && is_later {
                        omit(cell_start, at);
                    }
                    if byte == b'"' { State::Quoted } else { State::Bare }
                }
                (State::Bare, _) => State::Bare,
                (State::Quote | State::Closed, b' ') => {
                    omit(at, at + 1);
                    State::Closed
                }
                (State::Quote | State::Closed, _) => return Ending::Stray,
            };
        }
        omit(line.len(), line.len());
        if self.state == State::Quoted { Ending::Open } else { Ending::Whole }
    }
}
