//! `strawl.IpTable` and `strawl.IpSet`, and the networks that both take.

mod set;
mod table;

use std::str::FromStr;

use pyo3::prelude::*;
pub use set::IpSet;
pub use table::IpTable;

use crate::errors::{OrRaise, expected};
use crate::text::Text;

/// Parses a `Prefix` or an `AddressRange`.
fn parse<N: FromStr<Err = strawl::Error>>(text: &[u8]) -> strawl::Result<N> {
    String::from_utf8_lossy(text.trim_ascii()).parse()
}

/// The same of text, or of an object of the `ipaddress` module.
fn network<N: FromStr<Err = strawl::Error>>(object: &Bound<'_, PyAny>) -> PyResult<N> {
    if let Ok(text) = object.extract::<Text>() {
        return parse(text.bytes()).or_raise();
    }
    // Every class of `ipaddress` has this attribute.
    let text = object.getattr_opt("compressed")?;
    let text = text.ok_or_else(|| expected("an address or a prefix, as text or from ipaddress", object))?;
    parse(text.extract::<Text>()?.bytes()).or_raise()
}
