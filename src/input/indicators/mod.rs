//! Lists of indicators, read as they are published.
//!
//! A file is a table or a list of lines, and its lines may mix any of the syntaxes. Every line that is
//! no comment gives entries, or is counted in one of the list's warnings.

mod ad_blocking;
mod columns;
mod feeds;
mod line;
mod names;
mod resolvers;
mod sink;
mod table;
#[cfg(test)]
mod tests;
mod zone;

pub(super) use feeds::Feeds;
