//! What a line or a cell looks like, as far as several syntaxes need to know.

use std::net::IpAddr;

use crate::find::Entry;
use crate::input::list_format::{is_local_name, words};
use crate::ip::parse;

/// `line` up to a `!` that follows a space, for the syntaxes in which that cannot be text.
pub(super) fn before_note(line: &[u8]) -> &[u8] {
    let note = line.windows(2).position(|pair| pair[0].is_ascii_whitespace() && pair[1] == b'!');
    before_comment(&line[..note.unwrap_or(line.len())])
}

/// Whether a cell says that it is empty.
pub(super) fn is_placeholder(cell: &[u8]) -> bool {
    ["", "-", "--", "?", "n/a", "na", "nan", "none", "null", "unknown"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether a hosts line's address could be a server's.
pub(super) fn is_public(line: &[u8]) -> bool {
    let is_public = |address: IpAddr| !(address.is_unspecified() || address.is_loopback());
    words(line).next().and_then(parse::try_address).is_some_and(is_public)
        && !words(line).nth(1).is_some_and(is_local_name)
}

/// `line` up to a `#`, `;` or `//` that follows a space.
pub(super) fn before_comment(line: &[u8]) -> &[u8] {
    let begins_comment = |&at: &usize| {
        line[at - 1].is_ascii_whitespace() && matches!(line[at..], [b'#' | b';', ..] | [b'/', b'/', ..])
    };
    line[..(1..line.len()).find(begins_comment).unwrap_or(line.len())].trim_ascii_end()
}

/// Whether a cell begins with an indicator, or with an address that is written wrongly. A word is none,
/// although `email` and `online` are top-level domains.
pub(super) fn holds_indicator(cell: &[u8]) -> bool {
    let first = cell.trim_ascii().split(|byte| b" ,;|\r\n".contains(byte)).next().unwrap_or_default();
    // A row with a stray quote keeps all its quotes.
    let first = first.strip_prefix(b"\"").and_then(|inside| inside.strip_suffix(b"\"")).unwrap_or(first);
    let is_word = first.len() < 32 && first.iter().all(u8::is_ascii_alphabetic);
    let octets = || first.split(|&byte| byte == b'.');
    let is_padded = octets().count() == 4
        && octets().all(|octet| octet.len() == 3 && octet.iter().all(u8::is_ascii_digit));
    !is_word && (is_padded || Entry::default().read(first))
}

/// An address and its mask, or the two ends of a block, as one word.
pub(super) fn joined_network(first: &[u8], second: &[u8]) -> Option<Vec<u8>> {
    let mask = parse::try_address(first).and(parse::try_address(second))?;
    // A router's wildcard mask is the inverse of a netmask.
    let inverse = if let IpAddr::V4(mask) = mask { parse::netmask_length((!mask).into()) } else { None };
    match parse::netmask_length(mask).max(inverse.filter(|&length| length < 32)) {
        Some(length @ 8..) => Some([first, format!("/{length}").as_bytes()].concat()),
        _ => (first.ends_with(b".0") && second.ends_with(b".255")).then(|| [first, b"-", second].concat()),
    }
}
