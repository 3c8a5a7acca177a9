//! Anchors in DNA, where short pieces occur at many places and nearly all of those are no match.
//!
//! Each q-mer of the text is looked up in a bitmap of all possible ones. The bases around it are then compared
//! with the key's on all diagonals at once, as in SneakySnake (Alser and others, 2020), which gives a lower bound
//! of the distance. Few anchors are left. With substitutions alone there is one diagonal, so for a short key
//! such as a CRISPR guide the comparison gives the distance itself.

mod scan;
mod table;

pub(super) use scan::SeedWorkspace;
pub(super) use table::Seeds;
