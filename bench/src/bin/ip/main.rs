//! Longest-prefix match beside the poptrie and prefix-trie crates, `ip grep` beside grepcidr, and
//! `ip merge` and `ip subtract` beside iprange.

mod commands;
mod lookups;
mod sets;

fn main() {
    commands::run();
    sets::run();
    lookups::run();
}
