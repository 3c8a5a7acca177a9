//! Whether a dot or a colon in running text belongs to an address, and where that begins and ends.

use std::net::{IpAddr, Ipv6Addr};
use std::ops::Range;

use super::parse;
use crate::unicode::is_word;

/// A user agent gives these a version of four numbers, such as `Chrome/120.0.0.0`.
const BROWSERS: [&[u8]; 9] =
    [b"Chrome", b"Chromium", b"CriOS", b"Edg", b"EdgA", b"EdgiOS", b"Firefox", b"OPR", b"YaBrowser"];

/// What is done with an address that was found. `None` goes on to the next.
pub(super) trait Then<T> {
    fn take(&self, place: Range<usize>, address: IpAddr) -> Option<T>;
}

/// Takes the dots and colons of a text in order, and looks at no byte more than a few times.
#[derive(Default)]
pub(super) struct Recogniser {
    /// The end of the last address, or of the last run of colons and digits that was not one.
    settled: usize,
}

impl Recogniser {
    /// Each family is handed to `then` by itself. Merging the two first would pass an IPv4 address through
    /// memory in pieces of different sizes, which stalls the processor.
    #[inline(always)]
    pub(super) fn address_at<T>(&mut self, text: &[u8], at: usize, then: &impl Then<T>) -> Option<T> {
        if at < self.settled {
            return None;
        }
        if text[at] == b'.' {
            let (place, address) = v4_at(text, at)?;
            self.settled = self.settled.max(place.end);
            then.take(place, address)
        } else {
            let (place, address) = self.v6_at(text, at)?;
            self.settled = self.settled.max(place.end);
            then.take(place, address)
        }
    }

    fn v6_at(&mut self, text: &[u8], colon: usize) -> Option<(Range<usize>, IpAddr)> {
        let mut start = colon - run_length(text[..colon].iter().rev());
        let run_end = colon + run_length(text[colon..].iter());
        self.settled = run_end;
        let last_colon = start + text[start..run_end].iter().rposition(|&byte| byte == b':')?;

        // In `src:2001:db8::1`, the run begins with the end of a word and that word's colon.
        if let Some(end) = escape_end(text, start) {
            start = end;
        } else if !may_begin(&text[..start]) {
            start += text[start..].iter().position(|&byte| byte == b':')? + 1;
        }
        if matches!(text[start..], [b':', next, ..] if next != b':') {
            start += 1;
        }
        let dotted_end =
            parse::leading_v4(&text[last_colon + 1..]).map(|(_, length)| last_colon + 1 + length);
        let end = dotted_end.unwrap_or(run_end);
        let whole = text.get(start..end).filter(|_| ends_here(text, start..end)).and_then(plausible_v6);
        let (end, address) = match whole {
            Some(address) => (end, address),
            // The last colon may be punctuation, before a space, a word or a port.
            None => {
                let tail = &text[last_colon + 1..run_end];
                let is_port =
                    tail.len() <= 5 && tail.iter().all(u8::is_ascii_digit) && may_end(&text[run_end..]);
                let is_word = !tail.first().is_some_and(u8::is_ascii_digit)
                    && text.get(run_end).is_some_and(u8::is_ascii_alphanumeric);
                let before = text.get(start..last_colon).filter(|_| is_port || is_word)?;
                (last_colon, plausible_v6(before)?)
            }
        };
        // A bare `::` is far more often punctuation than the unspecified address.
        (end - start > 2 || text[..start].ends_with(b"[") && text[end..].starts_with(b"]"))
            .then_some((start..end, address.into()))
    }
}

/// How many of `bytes` are colons and hexadecimal digits. More digits in a row than a port has are
/// a word, such as a hash, and the run stops before them.
fn run_length<'a>(bytes: impl Iterator<Item = &'a u8>) -> usize {
    let (mut length, mut digits) = (0, 0);
    for byte in bytes {
        match byte {
            b':' => digits = 0,
            _ if !byte.is_ascii_hexdigit() => break,
            _ if digits == 5 => return length - digits,
            _ => digits += 1,
        }
        length += 1;
    }
    length
}

/// The address whose first dot is at `dot`.
#[inline(always)]
fn v4_at(text: &[u8], dot: usize) -> Option<(Range<usize>, IpAddr)> {
    // An escape may end in up to four digits, and an octet has up to three.
    let start = dot - text[..dot].iter().rev().take(8).take_while(|byte| byte.is_ascii_digit()).count();
    let before = &text[..start];
    let start = match before.last() {
        None | Some(b' ' | b'\n') => start,
        Some(b'/') if ends_with_browser(&before[..start - 1]) => return None,
        _ => escape_end(text, start).filter(|&end| end < dot).or(may_begin(before).then_some(start))?,
    };
    let (address, length) = parse::leading_v4(&text[start..])?;
    ends_here(text, start..start + length).then_some((start..start + length, address.into()))
}

/// In any case, since the text may have been folded.
fn ends_with_browser(text: &[u8]) -> bool {
    BROWSERS.iter().any(|name| text[text.len().saturating_sub(name.len())..].eq_ignore_ascii_case(name))
}

/// An IPv6 address, unless it is eight pairs of digits: that is a 64-bit MAC address.
fn plausible_v6(text: &[u8]) -> Option<Ipv6Addr> {
    let is_mac = text.len() == 23 && text.split(|&byte| byte == b':').all(|group| group.len() == 2);
    parse::v6(text).filter(|_| !is_mac)
}

/// Whether an address that follows `before` would not continue a name or a number.
#[inline]
fn may_begin(before: &[u8]) -> bool {
    !before.strip_suffix(b".").unwrap_or(before).last().is_some_and(u8::is_ascii_alphanumeric)
}

#[inline]
fn may_end(after: &[u8]) -> bool {
    !after.strip_prefix(b".").unwrap_or(after).first().is_some_and(u8::is_ascii_alphanumeric)
}

#[inline]
fn ends_here(text: &[u8], place: Range<usize>) -> bool {
    may_end(&text[place.end..]) || has_dotted_port(&text[..place.start], &text[place.end..])
}

/// Whether an address between these has its port after a dot, as tcpdump and BSD's netstat write it.
/// Alone, that could be a version or an object identifier, so it must be one end of a connection:
/// `192.0.2.9.51000 > 198.51.100.1.https:` or `192.0.2.9.22   198.51.100.1.51000`.
#[cold]
fn has_dotted_port(before: &[u8], after: &[u8]) -> bool {
    // These bounds keep the answer within the scanner's `CONTEXT`.
    let (before, after) = (&before[before.len().saturating_sub(60)..], &after[..after.len().min(80)]);
    let Some(after) = after.strip_prefix(b".") else { return false };
    // The other end lies in the same line or value.
    let before = before.rsplit(|byte| matches!(byte, b'\n' | 0)).next().unwrap_or_default();
    let after = after.split(|&byte| byte == 0).next().unwrap_or_default();
    let is_in_port = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'-';
    let (port, after) = after.split_at(after.iter().take_while(is_in_port).count());
    let number = |port: &[u8]| str::from_utf8(port).ok()?.parse::<u16>().ok();
    if number(port).is_none() && !port.iter().any(u8::is_ascii_lowercase) {
        return false;
    }
    let is_last = matches!(after, [] | [b':' | b' ' | b'\t' | b'\r' | b'\n', ..]);
    if after.starts_with(b" > ") || is_last && before.ends_with(b" > ") && !after.starts_with(b" ") {
        return true;
    }
    // Of two ends, one is a client's, whose port is larger than an octet.
    let is_other_end = |word: Option<&[u8]>| {
        let Some((word, dot)) =
            word.and_then(|word| Some((word, word.iter().rposition(|&byte| byte == b'.')?)))
        else {
            return false;
        };
        let has_client = [port, &word[dot + 1..]].into_iter().any(|port| number(port) > Some(255));
        word == b"*.*" || has_client && parse::try_address(&word[..dot]).is_some()
    };
    let is_word = |word: &&[u8]| !word.is_empty();
    let next = after.split(|byte| matches!(byte, b'\r' | b'\n')).next().unwrap_or_default();
    is_last
        && (is_other_end(next.split(|&byte| byte == b' ').find(is_word))
            || before.ends_with(b" ") && is_other_end(before.rsplit(|&byte| byte == b' ').find(is_word)))
}

/// The end of an escape that reaches up to `at` or past it. Its letters and digits stand for a
/// space or for punctuation: `\n` and `\u003c` in JSON, `%2F` in a URL, `#012` in syslog, a terminal's colour.
pub(crate) fn escape_end(text: &[u8], at: usize) -> Option<usize> {
    let is_sign = |digits: &[u8]| {
        let code =
            digits.iter().try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?));
        // Other control characters are left out, since `%10` is as likely a zone or a number.
        code.and_then(char::from_u32).is_some_and(|c| match c {
            '\0' | '\t' | '\n' | '\r' | ' ' => true,
            '-' | '.' | '_' => false,
            _ => c.is_ascii_punctuation() || digits.len() == 4 && !c.is_ascii() && !is_word(c),
        })
    };
    let before = &text[..at];
    let (start, _) = before
        .iter()
        .enumerate()
        .rev()
        .take(24)
        .find(|(_, byte)| matches!(byte, b'\\' | b'%' | b'#' | 0x1B))?;
    let length = match text[start..] {
        [b'\\', b'n' | b'r' | b't', ..] => 2,
        [b'\\', b'u', _, _, _, _, ..] if is_sign(&text[start + 2..start + 6]) => 6,
        [b'#', b'0', b'1', b'1' | b'2' | b'5', ..] => 4,
        [b'\\', b'x', high, low, ..] if is_sign(&[high, low]) => 4,
        [b'%', b'2', b'5', high @ b'2'..=b'4', low @ (b'0' | b'A'..=b'F' | b'a'..=b'f'), next, ..]
            if is_sign(&[high, low]) && next != b'.' =>
        {
            5
        }
        [b'%', high, low, ..] if is_sign(&[high, low]) => 3,
        [0x1B, b'[', ..] => {
            let parameters =
                text[start + 2..].iter().take(20).take_while(|byte| matches!(byte, b'0'..=b'9' | b';'));
            Some(3 + parameters.count())
                .filter(|length| matches!(text.get(start + length - 1), Some(b'm' | b'K' | b'k')))?
        }
        _ => return None,
    };
    Some(start + length).filter(|end| (at..=text.len()).contains(end))
}
