//! Indicators: each entry of a threat feed matches as what it is.
//!
//! A host name, an address or a hash has ends that can be seen in the text. So the text is cut into
//! such tokens, and those are looked up in the table of keys, which costs the same for any number of
//! entries. Only the entries that are literal text go to an engine.
//!
//! | entry | key | looked up with |
//! |---|---|---|
//! | `Evil.example` | `evil.example` | each host, and each of its parent domains |
//! | `*.evil.example` | `.evil.example` | the same, from the dot on |
//! | `bücher.example` | `xn--bcher-kva.example` | the same, after converting the host |
//! | `https://evil.example:8443/a/` | `evil.example/a` | a host and each start of its path |
//! | `user@evil.example` | the same | a host and each start of the word before its `@` |
//! | a hash | the same, in lower case | each run of hexadecimal digits |
//! | a network | its canonical form | nothing: addresses go to a prefix table |
//!
//! Exceptions are keys too, so they cost no second pass.

mod defang;
mod dns_log;
mod entry;
mod host;
mod kind;
mod look_up;
mod mail;
mod networks;
mod prepare;
mod strategy;
mod tables;
mod tokens;
mod url;

#[cfg(feature = "input")]
pub(crate) use defang::refang;
pub(crate) use entry::Entry;
pub use kind::IndicatorKind;

pub(crate) use prepare::{Exceptions, IndicatorList};
pub(super) use strategy::{FORMAT, read};
pub(crate) use tables::Indicators;
