//! Lists of IPv4 and IPv6 networks.
//!
//! An [`IpTable`] labels an address by the narrowest entry that holds it. An [`IpSet`] has no labels, and
//! merges, subtracts and intersects lists.
//!
//! ```
//! use std::net::Ipv4Addr;
//! use strawl::ip::IpTable;
//!
//! let mut builder = IpTable::builder();
//! builder.insert("10.0.0.0/8".parse()?, "campus")?;
//! builder.insert("10.1.0.0/16".parse()?, "lab")?;
//! let table = builder.build()?;
//!
//! let found = table.lookup(Ipv4Addr::new(10, 1, 2, 3)).unwrap();
//! assert_eq!(found.prefix().to_string(), "10.1.0.0/16");
//! assert_eq!(found.label(), b"lab");
//! # Ok::<(), strawl::Error>(())
//! ```

mod batch;
mod builder;
mod compile;
mod labels;
mod overlaps;
pub(crate) mod parse;
mod prefix;
mod range;
mod recognise;
mod scan;
mod set;
mod table;
#[cfg(test)]
mod tests;
mod trie;

pub use builder::Builder;
#[cfg(feature = "input")]
pub(crate) use builder::Conflict;
pub use prefix::Prefix;
pub use range::AddressRange;
pub(crate) use recognise::escape_end;
pub(crate) use scan::CONTEXT;
pub use scan::addresses;
pub use set::IpSet;
#[cfg(feature = "input")]
pub(crate) use set::SetBuilder;
pub use table::{IpTable, Match};
