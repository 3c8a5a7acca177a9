//! Addresses and prefixes from bytes, without a pass to check that they are UTF-8.

use std::fmt::Display;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::str::FromStr;

use super::prefix::{Prefix, left_aligned};
use super::range::AddressRange;
use crate::{Error, Result};

impl FromStr for Prefix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        prefix(text.as_bytes()).map(|(prefix, _)| prefix)
    }
}

impl FromStr for AddressRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('-') {
            Some((first, last)) => {
                Self::new(address(first.trim().as_bytes())?, address(last.trim().as_bytes())?)
            }
            None => text.parse::<Prefix>().map(Self::from),
        }
    }
}

/// The value of each hexadecimal digit, and 16 for any other byte.
const HEX: [u8; 256] = {
    let mut values = [16; 256];
    let mut byte = 0;
    while byte < 128 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            values[byte] = value as u8;
        }
        byte += 1;
    }
    values
};

/// The dotted quad that `text` begins with, and its length. A digit never follows it.
#[inline]
pub(super) fn leading_v4(text: &[u8]) -> Option<(Ipv4Addr, usize)> {
    let digit = |at: usize| u32::from(text.get(at).map_or(10, |byte| byte.wrapping_sub(b'0')));
    let (mut bits, mut at) = (0, 0);
    for index in 0..4 {
        // Without branches on the octet's width, which is as good as random.
        let [first, second, third] = [digit(at), digit(at + 1), digit(at + 2)];
        let (two, three) = (second < 10, (second < 10) & (third < 10));
        let value = std::hint::select_unpredictable(two, first * 10 + second, first);
        let value = std::hint::select_unpredictable(three, value * 10 + third, value);
        at += 1 + usize::from(two) + usize::from(three);
        let ended = if index < 3 { text.get(at) == Some(&b'.') } else { digit(at) > 9 };
        if (first > 9) | (two & (first == 0)) | (value > 255) | !ended {
            return None;
        }
        (bits, at) = (bits << 8 | value, at + 1);
    }
    Some((bits.into(), at - 1))
}

/// `text` as an IPv6 address in any of the forms of RFC 4291.
pub(super) fn v6(text: &[u8]) -> Option<Ipv6Addr> {
    let (mut groups, mut count) = ([0u16; 8], 0);
    let (mut gap, mut at) = if text.starts_with(b"::") { (Some(0), 2) } else { (None, 0) };
    while at < text.len() {
        let (start, mut value) = (at, 0u16);
        while let Some(digit @ 0..16) = text.get(at).map(|&byte| HEX[usize::from(byte)]) {
            (value, at) = (value << 4 | u16::from(digit), at + 1);
        }
        if !(1..=4).contains(&(at - start)) {
            return None;
        }
        *groups.get_mut(count)? = value;
        count += 1;
        match text[at..] {
            [] => {}
            [b':', b':', ..] if gap.is_none() => (gap, at) = (Some(count), at + 2),
            [b':', _, ..] => at += 1,
            [b'.', ..] => {
                let (tail, _) =
                    leading_v4(&text[start..]).filter(|&(_, length)| start + length == text.len())?;
                groups[count - 1] = (tail.to_bits() >> 16) as u16;
                *groups.get_mut(count)? = tail.to_bits() as u16;
                (count, at) = (count + 1, text.len());
            }
            _ => return None,
        }
    }
    match gap {
        None if count == 8 => {}
        Some(gap) if count < 8 => {
            if gap < count {
                groups[gap..].rotate_right(8 - count);
            }
        }
        _ => return None,
    }
    Some(groups.into())
}

/// `text` as an address, if it is one.
#[inline]
pub(crate) fn try_address(text: &[u8]) -> Option<IpAddr> {
    match leading_v4(text) {
        Some((address, length)) => (length == text.len()).then_some(address.into()),
        None => v6(text).map(IpAddr::V6),
    }
}

/// `text` as an address, or why it is not one.
#[inline]
pub(crate) fn address(text: &[u8]) -> Result<IpAddr> {
    try_address(text).ok_or_else(|| why_not_an_address(text))
}

#[cold]
fn why_not_an_address(text: &[u8]) -> Error {
    let dotted = text.rsplit(|&byte| byte == b':').next().unwrap_or_default();
    let octets: Vec<_> = dotted.splitn(5, |&byte| byte == b'.').collect();
    let is_number = |octet: &&[u8]| !octet.is_empty() && octet.iter().all(u8::is_ascii_digit);
    if octets.len() != 4 || !octets.iter().all(is_number) {
        return refuse(text, "is not an IP address");
    }
    if octets.iter().any(|octet| matches!(octet, [b'0', _, ..])) {
        let why = "has a zero-padded octet, which some programs read as octal and others as decimal";
        return refuse(text, format_args!("{why}; remove the leading zeros"));
    }
    refuse(text, if dotted == text { "has an octet above 255" } else { "is not an IP address" })
}

/// An address, `ADDRESS/LENGTH` or `ADDRESS/NETMASK`, and whether it had host bits set.
#[inline]
pub(crate) fn prefix(text: &[u8]) -> Result<(Prefix, bool)> {
    match text.iter().rposition(|&byte| byte == b'/') {
        Some(slash) => masked(address(&text[..slash])?, &text[slash + 1..]),
        None => Ok((address(text)?.into(), false)),
    }
}

/// `address` under a length or a netmask, and whether it had host bits set.
#[inline]
pub(crate) fn masked(address: IpAddr, mask: &[u8]) -> Result<(Prefix, bool)> {
    let length = if (1..=3).contains(&mask.len()) && mask.iter().all(u8::is_ascii_digit) {
        mask.iter().fold(0, |length, digit| length * 10 + u32::from(digit - b'0'))
    } else {
        let netmask = try_address(mask).filter(|mask| mask.is_ipv4() == address.is_ipv4());
        let netmask = netmask.ok_or_else(|| refuse(mask, "is not a prefix length or a netmask"))?;
        netmask_length(netmask).ok_or_else(|| refuse(mask, "is not a netmask, whose ones all come first"))?
    };
    let prefix = Prefix::checked(address, length)?;
    Ok((prefix, prefix.address() != address))
}

/// The number of ones in `mask`, if they all come first.
pub(crate) fn netmask_length(mask: IpAddr) -> Option<u32> {
    let bits = left_aligned(mask);
    (bits.leading_ones() == bits.count_ones()).then_some(bits.leading_ones())
}

/// An error that quotes the beginning of `text`.
#[cold]
pub(crate) fn refuse(text: &[u8], why: impl Display) -> Error {
    const SHOWN: usize = 80;
    let shown = String::from_utf8_lossy(&text[..text.len().min(SHOWN)]);
    Error::invalid(format!("'{shown}{}' {why}", if text.len() > SHOWN { "..." } else { "" }))
}
