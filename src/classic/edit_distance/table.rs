//! The whole table, as Wagner and Fischer fill it: the definition that the faster methods are tested against.

use crate::classic::observer::{Event, Observer};

/// The distance between each prefix of `from` and each prefix of `to`, by their lengths. It takes time and
/// memory in proportion to the product of the lengths.
///
/// With `transpositions`, swapping two neighbours is one edit, after which neither is edited again.
///
/// ```
/// use strawl::classic::edit_distance::table;
///
/// assert_eq!(table(b"ab", b"ba", false), [[0, 1, 2], [1, 1, 1], [2, 1, 2]]);
/// assert_eq!(table(b"ab", b"ba", true)[2][2], 1);
/// ```
pub fn table<T: Eq>(from: &[T], to: &[T], transpositions: bool) -> Vec<Vec<usize>> {
    fill((from.len(), to.len()), |row, column| from[row] == to[column], transpositions, &mut ())
}

/// The table for strings of these lengths, whose symbols at two positions `equal` compares.
pub(crate) fn fill(
    (rows, columns): (usize, usize),
    equal: impl Fn(usize, usize) -> bool,
    transpositions: bool,
    observer: &mut impl Observer,
) -> Vec<Vec<usize>> {
    // Against the empty string, every symbol takes an edit.
    let mut table: Vec<Vec<_>> = (0..=rows).map(|row| (row..=row + columns).collect()).collect();
    for row in 1..=rows {
        for column in 1..=columns {
            let is_swap = transpositions
                && row.min(column) > 1
                && equal(row - 1, column - 2)
                && equal(row - 2, column - 1);
            // Each way here: the cell that it comes from, and its cost.
            let ways = [
                Some(((row - 1, column - 1), usize::from(!equal(row - 1, column - 1)))),
                is_swap.then(|| ((row - 2, column - 2), 1)),
                Some(((row - 1, column), 1)),
                Some(((row, column - 1), 1)),
            ];
            let totals =
                ways.into_iter().flatten().map(|(source, cost)| (table[source.0][source.1] + cost, source));
            let (value, source) =
                totals.min_by_key(|&(total, _)| total).expect("there are three ways or four");
            table[row][column] = value;
            observer.see(Event::Cell { row, column, value, source });
        }
    }
    table
}
