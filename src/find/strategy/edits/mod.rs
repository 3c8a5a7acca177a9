//! Edits: a match is a substring within a few edits of a key.
//!
//! A key that is allowed K edits is cut into K + 1 *pieces*, one of which any match holds unchanged. The
//! exact engine finds the pieces. Each place is an *anchor*, from which the rest of the key is verified in
//! both directions. DNA takes the same way, with a key for each strand, and with one piece if K is 0.
//!
//! For example, `kitten` with one edit has the pieces `kit` and `ten`. In `a mitten`, only `ten` occurs.
//! To its left, `mit` and `it` are each one edit from `kit`, and of those two matches the leftmost is chosen.
//!
//! | files | job |
//! |---|---|
//! | `strategy` | what the rest of `find` calls |
//! | `cuts`, `build`, `index` | the pieces, and the way from a piece to its keys |
//! | `search` | one block: anchors from the engine, or from the next three |
//! | `join` | anchors in whole values, by looking up the few substrings where a piece can lie |
//! | `lanes` | anchors by a bit-parallel scan, for keys whose pieces would occur all the time |
//! | `seeds` | anchors in DNA, filtered by the bases around them |
//! | `verify`, `diagonals` | from an anchor to candidates |
//! | `select` | from candidates, which overlap, to matches |

mod build;
mod cuts;
mod diagonals;
mod index;
mod join;
mod lanes;
mod search;
mod seeds;
mod select;
mod strategy;
mod verify;

#[cfg(test)]
pub(crate) use build::FORCED_SCAN;
pub(super) use strategy::{EditList, FORMAT, read};
