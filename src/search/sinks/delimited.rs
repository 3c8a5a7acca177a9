//! Writing the cells of a table so that users' text stays text.

use super::escape::escape;

/// How a table is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Delimited {
    /// Tabs between the cells. A tab, a line end and `\` are escaped with `\`.
    #[default]
    Tsv,
    /// The same, with all other control characters escaped too.
    TsvForTerminal,
    /// As RFC 4180 has it, but with LF for a line end. A cell that a spreadsheet would take for a formula gets
    /// a `'` before it.
    Csv,
    /// Parquet, with columns of strings and of whole numbers. An empty cell is null.
    Parquet,
}

impl Delimited {
    /// Writes a row with a cell for each of `cells`, which `write` writes.
    pub(super) fn row<T>(
        self,
        cells: impl IntoIterator<Item = T>,
        out: &mut Vec<u8>,
        mut write: impl FnMut(T, &mut Vec<u8>),
    ) {
        let start = out.len();
        for (index, cell) in cells.into_iter().enumerate() {
            out.extend((index > 0).then_some(if self == Self::Csv { b',' } else { b'\t' }));
            write(cell, out);
        }
        // Readers of CSV skip an empty line.
        if self == Self::Csv && out.len() == start {
            out.extend_from_slice(b"\"\"");
        }
        out.push(b'\n');
    }

    pub(super) fn text(self, text: &[u8], out: &mut Vec<u8>) {
        if self != Self::Csv {
            return escape(text, self == Self::TsvForTerminal, out).expect("writing to memory does not fail");
        }
        let quote = text.iter().any(|byte| b",\"\n\r".contains(byte)).then_some(b'"');
        out.extend(quote);
        out.extend(is_formula(text).then_some(b'\''));
        for part in text.split_inclusive(|&byte| byte == b'"') {
            out.extend_from_slice(part);
            out.extend(part.last().filter(|&&byte| byte == b'"'));
        }
        out.extend(quote);
    }
}

/// Spreadsheets skip white space before a formula. A number with a sign is no formula.
fn is_formula(text: &[u8]) -> bool {
    let is_number = |digits: &[u8]| {
        digits.first().is_some_and(u8::is_ascii_digit)
            && str::from_utf8(digits).is_ok_and(|it| it.parse::<f64>().is_ok())
    };
    match text.trim_ascii_start() {
        [b'+' | b'-', rest @ ..] => !is_number(rest),
        trimmed => matches!(trimmed, [b'=' | b'@', ..]) || matches!(text, [b'\t' | b'\r', ..]),
    }
}
