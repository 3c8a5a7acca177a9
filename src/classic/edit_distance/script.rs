//! The edits themselves, by Hirschberg's method: find where a cheapest path crosses the table's
//! middle row, then solve both halves. Only single rows are ever kept.

use std::ops::Range;

use super::band::Band;
use super::{by_width, common_ends, distance};

/// One edit. Its `position` is in the original string, before any edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edit<T> {
    /// Put `new` before the symbol at `position`, or at the end.
    Insert {
        /// Where.
        position: usize,
        /// The symbol that is added.
        new: T,
    },
    /// Take out the symbol at `position`.
    Delete {
        /// Where.
        position: usize,
        /// The symbol that is taken out.
        old: T,
    },
    /// Change the symbol at `position`.
    Replace {
        /// Where.
        position: usize,
        /// The symbol that is taken out.
        old: T,
        /// The symbol that takes its place.
        new: T,
    },
}

/// A shortest list of edits that turns `from` into `to`, from left to right. It takes O(n) memory
/// and O(n log n + nd/64) time.
///
/// ```
/// use strawl::classic::edit_distance::{Edit, script};
///
/// let edits = [Edit::Replace { position: 0, old: b'c', new: b'h' }, Edit::Insert { position: 3, new: b's' }];
/// assert_eq!(script(b"cat", b"hats"), edits);
/// ```
pub fn script<T: Copy + Eq + Into<u64>>(from: &[T], to: &[T]) -> Vec<Edit<T>> {
    by_width!(divide(from, to))
}

/// A rectangle of the table, and the cost of crossing it.
struct Piece {
    rows: Range<usize>,
    columns: Range<usize>,
    cost: usize,
}

fn divide<T: Copy + Eq + Into<u64>, const BYTES: usize>(from: &[T], to: &[T]) -> Vec<Edit<T>> {
    let reversed = |string: &[T]| string.iter().rev().copied().collect::<Vec<T>>();
    let (from_reversed, to_reversed) = (reversed(from), reversed(to));
    let mut band = Band::<BYTES, 4>::new();
    let (mut edits, mut upper_costs) = (Vec::new(), Vec::new());
    let mut pieces = vec![Piece { rows: 0..from.len(), columns: 0..to.len(), cost: distance(from, to) }];
    while let Some(Piece { rows, columns, cost }) = pieces.pop() {
        let (prefix, suffix) = common_ends(&from[rows.clone()], &to[columns.clone()]);
        let [rows, columns] = [rows, columns].map(|range| range.start + prefix..range.end - suffix);
        if rows.len() <= 1 || columns.is_empty() {
            edit_directly(from, rows, &to[columns], &mut edits);
            continue;
        }
        let half = rows.len() / 2;
        band.descend(&from[rows.clone()], half, &to[columns.clone()], cost);
        upper_costs.clear();
        upper_costs.extend(band.cells().map(|(_, value)| value));
        let first_live = band.start;

        let lower_rows = &from_reversed[from.len() - rows.end..][..rows.len()];
        let lower_columns = &to_reversed[to.len() - columns.end..][..columns.len()];
        band.descend(lower_rows, rows.len() - half, lower_columns, cost);
        let (width, lower_cost) = band
            .cells()
            .find(|&(width, lower)| {
                let upper =
                    (columns.len() - width).checked_sub(first_live).and_then(|cell| upper_costs.get(cell));
                upper.is_some_and(|upper| upper + lower == cost)
            })
            .expect("a cheapest path crosses the middle row in a live cell");

        let (row, column) = (rows.start + half, columns.end - width);
        pieces.push(Piece { rows: row..rows.end, columns: column..columns.end, cost: lower_cost });
        pieces.push(Piece { rows: rows.start..row, columns: columns.start..column, cost: cost - lower_cost });
    }
    edits
}

/// The edits for at most one symbol of `from`, or for an empty `to`.
fn edit_directly<T: Copy + Eq>(from: &[T], rows: Range<usize>, to: &[T], edits: &mut Vec<Edit<T>>) {
    let insert = |position| move |&new| Edit::Insert { position, new };
    if to.is_empty() {
        edits.extend(rows.map(|position| Edit::Delete { position, old: from[position] }));
    } else if rows.is_empty() {
        edits.extend(to.iter().map(insert(rows.start)));
    } else {
        let (position, old) = (rows.start, from[rows.start]);
        let kept = to.iter().position(|&new| new == old).unwrap_or(0);
        edits.extend(to[..kept].iter().map(insert(position)));
        edits.extend((to[kept] != old).then_some(Edit::Replace { position, old, new: to[kept] }));
        edits.extend(to[kept + 1..].iter().map(insert(position + 1)));
    }
}
