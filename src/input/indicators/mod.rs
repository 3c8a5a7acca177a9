//! Lists of indicators, read as they are published.
//!
//! A file is STIX or MISP in JSON, a Zeek intelligence file, a table, or a list of lines that may mix any of the
//! other syntaxes. Everything that is no comment gives entries, or is counted in one of the list's warnings.

mod ad_blocking;
mod bad_filters;
mod columns;
mod feeds;
mod json;
mod line;
mod loader;
mod names;
mod plain;
mod report;
mod resolvers;
mod shapes;
mod table;
#[cfg(test)]
mod tests;
mod zeek;
mod zone;

pub(super) use feeds::Feeds;
