//! Myers's step: from one column of the table to the next, 64 rows at a time.
//!
//! A strip of rows is `WORDS` words tall. If it has fewer rows than bits, they take the last bits.
//! The bits before them match nothing and start level, so they only repeat the table's first row.

use std::num::Wrapping;
use std::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl};

/// How the cells of a new column differ from their neighbours.
pub(crate) struct Changes<W> {
    /// Those that equal their upper-left neighbour.
    pub level: W,
    /// Those that are more, or less, than their left neighbour.
    pub grew: W,
    pub shrank: W,
}

/// Myers's step for one word. `more` and `less` are the rows whose cell is one more, or one less, than the
/// cell above it, and `matches` those whose symbol is the new column's. In the rows `swapped`, a
/// transposition makes the cell level. The last pair says, in its lowest bits, how the row above changes.
#[inline(always)]
pub(crate) fn step<W>(
    (more, less): (&mut W, &mut W),
    matches: W,
    swapped: W,
    (grew_above, shrank_above): (W, W),
) -> Changes<W>
where
    W: Copy + Add<Output = W> + Not<Output = W> + Shl<usize, Output = W>,
    W: BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W>,
{
    // A match spreads down a run of rising rows, which is what an addition's carry does.
    let seeds = matches | shrank_above;
    let level = (((seeds & *more) + *more) ^ *more) | seeds | *less | swapped;
    let (grew, shrank) = (*less | !(level | *more), level & *more);
    let (grew_before, shrank_before) = (grew << 1 | grew_above, shrank << 1 | shrank_above);
    (*more, *less) = (shrank_before | !(level | grew_before), level & grew_before);
    Changes { level, grew, shrank }
}

/// For each symbol, the rows of a strip that hold it.
///
/// Two symbols are equal if all their bytes are, so one small table for each of the `BYTES` bytes
/// serves any alphabet without hashing.
pub(super) struct Masks<const BYTES: usize, const WORDS: usize>([[[u64; WORDS]; 256]; BYTES]);

impl<const BYTES: usize, const WORDS: usize> Masks<BYTES, WORDS> {
    #[inline]
    pub(super) fn new() -> Self {
        Self([[[0; WORDS]; 256]; BYTES])
    }

    #[inline]
    pub(super) fn mark<T: Copy + Into<u64>>(&mut self, rows: &[T]) {
        for (&symbol, row) in rows.iter().zip(64 * WORDS - rows.len()..) {
            for (table, byte) in self.0.iter_mut().zip(symbol.into().to_le_bytes()) {
                table[usize::from(byte)][row / 64 % WORDS] |= 1 << (row % 64);
            }
        }
    }

    /// Undoes [`mark`](Self::mark).
    pub(super) fn unmark<T: Copy + Into<u64>>(&mut self, rows: &[T]) {
        for &symbol in rows {
            for (table, byte) in self.0.iter_mut().zip(symbol.into().to_le_bytes()) {
                table[usize::from(byte)] = [0; WORDS];
            }
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, symbol: impl Into<u64>) -> [u64; WORDS] {
        let mut rows = [u64::MAX; WORDS];
        for (table, byte) in self.0.iter().zip(symbol.into().to_le_bytes()) {
            rows = std::array::from_fn(|word| rows[word] & table[usize::from(byte)][word]);
        }
        rows
    }
}

/// One column of a strip: the rows whose cell is one more, or one less, than the cell above it.
pub(super) struct Column<const WORDS: usize> {
    more: [Wrapping<u64>; WORDS],
    less: [Wrapping<u64>; WORDS],
}

impl<const WORDS: usize> Column<WORDS> {
    /// A column in which each of `rows` rows costs one more deletion.
    #[inline]
    pub(super) fn rising(rows: usize) -> Self {
        let unused = |word: usize| (64 * WORDS - rows).saturating_sub(64 * word) as u32;
        Self {
            more: std::array::from_fn(|word| Wrapping(u64::MAX.unbounded_shl(unused(word)))),
            less: [Wrapping(0); WORDS],
        }
    }

    /// The last cell minus the cell above the strip.
    #[inline]
    pub(super) fn rise(&self) -> isize {
        let ones = |words: &[Wrapping<u64>; WORDS]| {
            words.iter().map(|word| word.0.count_ones() as isize).sum::<isize>()
        };
        ones(&self.more) - ones(&self.less)
    }

    /// Moves one column right. `matches` holds the rows whose symbol is the new column's, and
    /// `above` is the change from column to column just above the strip. Gives that change in the
    /// strip's last row.
    #[inline(always)]
    pub(super) fn advance(&mut self, matches: [u64; WORDS], above: i8) -> i8 {
        let mut above = (Wrapping(u64::from(above > 0)), Wrapping(u64::from(above < 0)));
        for (rows, matches) in self.more.iter_mut().zip(&mut self.less).zip(matches) {
            let changes = step(rows, Wrapping(matches), Wrapping(0), above);
            above = (changes.grew >> 63, changes.shrank >> 63);
        }
        above.0.0 as i8 - above.1.0 as i8
    }
}
