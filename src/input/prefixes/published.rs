//! Published formats whose lines do not begin with a network, or mean something else if they do.
//!
//! One is recognised when most of the first lines have its shape. A line of another shape is then
//! read as in any list, and so is used or reported.

use std::net::{IpAddr, Ipv4Addr};

use super::loader::{Doubt, Loader};
use super::network::{Network, is_integer, word};
use crate::Result;
use crate::ip::parse::{self, refuse};

/// eMule and its heirs block the ranges whose level is up to this, and allow the others.
const MAX_BLOCKED_LEVEL: u8 = 127;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Published {
    /// The RIR statistics exchange format: `afrinic|ZA|ipv4|192.0.2.0|256|20071126|allocated`.
    Delegated,
    /// CAIDA's prefix-to-AS tables: `192.0.2.0⇥24⇥64500`.
    PrefixToAs,
    /// RIPE's dumps of routes, with the origin first: `64500⇥192.0.2.0/24⇥311`.
    OriginFirst,
    /// PeerGuardian's P2P, `Acme:192.0.2.0-192.0.2.255`, and eMule's DAT,
    /// `192.000.002.000 - 192.000.002.255 , 000 , Acme`. Clients accept both in one file.
    BlockList,
}

impl Published {
    /// The format of a file that begins with `lines`, and whether the first that is no comment has it.
    pub(super) fn of<'a>(lines: impl Iterator<Item = &'a [u8]>, extension: &str) -> Option<(Self, bool)> {
        let lines: Vec<_> = lines.map(<[u8]>::trim_ascii).filter(|line| !is_comment(line)).collect();
        let has_shape = |format: Self, line: &[u8]| match format {
            Self::Delegated => delegation(line).is_some(),
            Self::PrefixToAs => route(line).is_some_and(|(address, length, origin)| {
                is_origin(origin)
                    && parse::masked(address, length).is_ok_and(|(_, has_host_bits)| !has_host_bits)
            }),
            Self::OriginFirst => origin_first(line).is_some(),
            // Without its padding or its name, a DAT line could be a CSV row with a small number.
            Self::BlockList => {
                let is_full_width = |first: &[u8]| {
                    first.iter().step_by(4).any(|&digit| digit == b'0')
                        && padded_address(first).is_some()
                        && !first.contains(&b' ')
                };
                let is_padded = line.get(..15).is_some_and(is_full_width)
                    || line.windows(3).any(|three| three == b" , ")
                    || line.windows(5).any(|five| five == b",000,");
                p2p(line).is_some() || dat(line).is_some() && (is_padded || extension == "dat")
            }
        };
        // A title has no address, and so says nothing about the format.
        let is_row = |line: &&&[u8]| {
            line.contains(&b'|') || line.iter().filter(|byte| b".:".contains(byte)).count() > 1
        };
        let rows = lines.iter().filter(is_row).count().max(1);
        let formats = [Self::Delegated, Self::PrefixToAs, Self::OriginFirst, Self::BlockList];
        let format = formats.into_iter().find(|&format| {
            let fitting = lines.iter().filter(|line| has_shape(format, line)).count();
            // A table of addresses and counts has the shape of CAIDA's now and then, by chance.
            if format == Self::PrefixToAs { 4 * fitting >= 3 * rows } else { 2 * fitting >= rows }
        })?;
        Some((format, has_shape(format, lines[0])))
    }

    /// Reads a line without its padding, or returns false if it does not have the format's shape.
    pub(super) fn read(self, line: &[u8], loader: &mut Loader) -> Result<bool> {
        // A name in a P2P list may begin with anything but `#`.
        if is_comment(line)
            && !(matches!(line, [b';' | b'%', ..]) && self == Self::BlockList && p2p(line).is_some())
        {
            return Ok(true);
        }
        let read = match self {
            Self::Delegated => delegation(line).map(|fields| add_delegation(&fields, loader)),
            Self::PrefixToAs => route(line).map(|(address, length, origin)| {
                loader.add(Network::Prefix(parse::masked(address, length)?), origin)
            }),
            Self::OriginFirst => origin_first(line)
                .map(|(origin, prefix)| loader.add(Network::Prefix(parse::prefix(prefix)?), origin)),
            Self::BlockList => dat(line).or_else(|| p2p(line)).map(|(range, level, label)| {
                if level <= MAX_BLOCKED_LEVEL {
                    return loader.add(range, label);
                }
                loader.doubt(
                    Doubt::Skipped,
                    "ranges with a level above 127 are allowed, not blocked, and are skipped",
                );
                Ok(())
            }),
        };
        read.transpose().map(|read| read.is_some())
    }
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'#' | b';' | b'%', ..] | [b'/', b'/', ..])
}

/// The fields of a record, a summary or the version line.
fn delegation(line: &[u8]) -> Option<Vec<&[u8]>> {
    let fields: Vec<_> = line.splitn(9, |&byte| byte == b'|').map(<[u8]>::trim_ascii).collect();
    let is_delegation = match fields[..] {
        [_, _, b"asn" | b"ipv4" | b"ipv6", _, _, _, ..] => true,
        [[b'0'..=b'9'] | [b'0'..=b'9', b'.', _], [b'a'..=b'z', ..], _, records, _, _, _] => {
            is_integer(records)
        }
        _ => false,
    };
    is_delegation.then_some(fields)
}

/// The label is the country, or the status of a block that is in none.
fn add_delegation(fields: &[&[u8]], loader: &mut Loader) -> Result<()> {
    let [_, country, family @ (b"ipv4" | b"ipv6"), start, size, _, ref rest @ ..] = *fields else {
        return Ok(());
    };
    if start == b"*" {
        return Ok(());
    }
    let networks = match (parse::address(start)?, family) {
        // An IPv4 block is given by its number of addresses, which need not be a power of two.
        (IpAddr::V4(first), b"ipv4") => {
            let count = str::from_utf8(size).ok().and_then(|digits| digits.parse::<u64>().ok());
            let last = count
                .and_then(|count| u32::try_from(count.checked_sub(1)?).ok()?.checked_add(first.to_bits()));
            let last =
                last.ok_or_else(|| refuse(size, format_args!("is not a number of addresses from {first}")))?;
            Network::Range(first.into(), Ipv4Addr::from(last).into())
        }
        (first @ IpAddr::V6(_), b"ipv6") => Network::Prefix(parse::masked(first, size)?),
        _ => return Err(refuse(start, "is not of the family that the record names")),
    };
    loader.add(networks, rest.first().filter(|_| matches!(country, b"" | b"ZZ")).unwrap_or(&country))
}

/// One AS, several origins joined by `_`, or a set joined by commas.
fn is_origin(text: &[u8]) -> bool {
    let text = text.strip_prefix(b"AS").unwrap_or(text);
    matches!(text, [b'0'..=b'9' | b'{', ..])
        && text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'_' | b',' | b'.' | b'{' | b'}'))
        && text.iter().filter(|&&byte| byte == b'.').count() < 3
}

/// The address, the length and the origin. A spreadsheet may have changed the tabs between them.
fn route(line: &[u8]) -> Option<(IpAddr, &[u8], &[u8])> {
    let is_gap = |byte: &u8| matches!(byte, b'\t' | b' ' | b',' | b';' | b'"');
    let next = |text: &'_ [u8]| {
        let start = text.iter().position(|byte| !is_gap(byte))?;
        Some(start..start + text[start..].iter().position(is_gap)?)
    };
    let address = next(line)?;
    let rest = &line[address.end..];
    let length = next(rest)?;
    let origin = &rest[length.end..];
    let origin = &origin
        [origin.iter().position(|byte| !is_gap(byte))?..=origin.iter().rposition(|byte| !is_gap(byte))?];
    // A data frame writes a column of numbers with `.0` if one is missing.
    let length = &rest[length];
    let length = Some(length.strip_suffix(b".0").unwrap_or(length)).filter(|length| is_integer(length))?;
    Some((parse::try_address(&line[address])?, length, origin))
}

/// The origin and the prefix. The number of peers that follows them is not kept.
fn origin_first(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (origin, rest) = word(line);
    let (prefix, peers) = word(rest);
    let has_prefix = prefix.contains(&b'/') && super::network::looks_like_address(prefix);
    (is_origin(origin) && has_prefix && (peers.is_empty() || is_integer(peers))).then_some((origin, prefix))
}

/// A block list's range, its level and its label.
type Blocked<'a> = (Network, u8, &'a [u8]);

pub(super) fn p2p(line: &[u8]) -> Option<Blocked<'_>> {
    let colon = line.iter().rposition(|&byte| byte == b':')?;
    let mut ends = line[colon + 1..].splitn(2, |&byte| byte == b'-').map(padded_address);
    Some((Network::Range(ends.next()??, ends.next()??), 0, line[..colon].trim_ascii()))
}

fn dat(line: &[u8]) -> Option<Blocked<'_>> {
    let gap = line.iter().position(|byte| matches!(byte, b'-' | b','))?;
    let mut fields = line[gap + 1..].splitn(3, |&byte| byte == b',').map(<[u8]>::trim_ascii);
    let range = Network::Range(padded_address(&line[..gap])?, padded_address(fields.next()?)?);
    // Some lists leave out the level, and then block every range.
    let level = match fields.next() {
        None => 0,
        Some(level) => str::from_utf8(level).ok().filter(|level| level.len() <= 3)?.parse().ok()?,
    };
    Some((range, level, fields.next().unwrap_or_default()))
}

/// In these formats a zero-padded octet is decimal.
fn padded_address(text: &[u8]) -> Option<IpAddr> {
    let text = text.trim_ascii();
    parse::try_address(text).or_else(|| {
        let octet = |digits: &[u8]| {
            str::from_utf8(digits)
                .ok()
                .filter(|_| is_integer(digits) && digits.len() <= 3)?
                .parse::<u8>()
                .ok()
        };
        let octets: Vec<u8> = text.splitn(4, |&byte| byte == b'.').map(octet).collect::<Option<_>>()?;
        <[u8; 4]>::try_from(octets).ok().map(IpAddr::from)
    })
}
