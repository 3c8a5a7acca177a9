//! Where a record's quotes open and close.
//!
//! The csv crate accepts any input, so by itself it would read an unclosed quote as one cell that
//! swallows the rest of the file.

/// Follows the quotes of one record, a line at a time.
#[derive(Clone, Copy)]
pub(super) struct Quotes {
    delimiter: Option<u8>,
    state: State,
    /// The delimiters seen outside quotes.
    pub delimiters: usize,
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
    pub(super) fn new(delimiter: Option<u8>) -> Self {
        Self { delimiter, state: State::CellStart, delimiters: 0 }
    }

    /// Follows `line`, and gives `keep` its bytes without the spaces around quoted cells.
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
                (State::CellStart, b'"') => {
                    omit(cell_start, at);
                    State::Quoted
                }
                (State::CellStart, b' ') if self.delimiter != Some(b'\t') => State::CellStart,
                (State::CellStart | State::Bare, _) => State::Bare,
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
