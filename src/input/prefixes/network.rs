//! The ways of writing a network in one cell or two.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use crate::Result;
use crate::ip::Prefix;
use crate::ip::parse::{self, refuse};
use crate::simd::find_byte;

/// The addresses that a row names.
pub(super) enum Network {
    /// A prefix, and whether it was written with host bits set.
    Prefix((Prefix, bool)),
    Range(IpAddr, IpAddr),
}

/// A prefix, a bare address or `FIRST-LAST`.
#[inline]
pub(super) fn parse_cell(cell: &[u8]) -> Result<Network> {
    let as_prefix = parse::prefix(cell);
    match as_prefix.is_err().then(|| find_byte(b'-', cell)).flatten() {
        Some(dash) if looks_like_address(cell) => {
            let (first, last) = (cell[..dash].trim_ascii(), cell[dash + 1..].trim_ascii());
            Ok(Network::Range(parse::address(first)?, parse::address(last)?))
        }
        _ => as_prefix.map(Network::Prefix),
    }
}

/// The range between two cells, which are addresses or integers. Integers that both fit in 32
/// bits are IPv4.
pub(super) fn range(first: &[u8], last: &[u8]) -> Result<Network> {
    if !is_integer(first) || !is_integer(last) {
        return Ok(Network::Range(parse::address(first)?, parse::address(last)?));
    }
    let integer = |cell: &[u8]| {
        let value = str::from_utf8(cell).ok().and_then(|digits| digits.parse::<u128>().ok());
        value.ok_or_else(|| refuse(cell, "is too large for an address"))
    };
    let (first, last) = (integer(first)?, integer(last)?);
    Ok(match (u32::try_from(first), u32::try_from(last)) {
        (Ok(first), Ok(last)) => Network::Range(Ipv4Addr::from(first).into(), Ipv4Addr::from(last).into()),
        _ => Network::Range(Ipv6Addr::from(first).into(), Ipv6Addr::from(last).into()),
    })
}

pub(super) fn is_integer(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}

/// Whether a cell was meant as an address, a prefix or a range, even if it is a faulty one.
pub(super) fn looks_like_address(cell: &[u8]) -> bool {
    let run = cell.iter().take_while(|byte| byte.is_ascii_hexdigit() || matches!(byte, b'.' | b':'));
    let count = |mark: u8| run.clone().filter(|&&byte| byte == mark).count();
    let before_slash = cell.get(run.clone().count()) == Some(&b'/');
    cell.first().is_some_and(u8::is_ascii_digit) && (count(b'.') >= 2 || before_slash) || count(b':') >= 2
}

/// Whether the address in the cell after `first` is its netmask, and not the end of a range.
pub(super) fn is_netmask(first: IpAddr, second: IpAddr, after_spaces: bool) -> bool {
    let (IpAddr::V4(first), IpAddr::V4(mask)) = (first, second) else { return false };
    parse::netmask_length(second).is_some()
        && match mask.octets() {
            // The last range of a table runs from the multicast or reserved space to the end.
            [255, ..] if first.octets()[0] >= 224 || first.is_unspecified() => {
                !mask.is_broadcast() && (after_spaces || first.octets()[0] < 255)
            }
            [255, ..] => true,
            // A range ends at an odd address, unless it is just one.
            _ => first & mask == first && (after_spaces || first != mask),
        }
}

/// The first word, and the rest without spaces at its ends.
pub(super) fn word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()));
    (word, rest.trim_ascii())
}
