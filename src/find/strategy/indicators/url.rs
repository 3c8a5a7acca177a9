//! The paths of URLs, in entries and in text. Both are compared with their escapes decoded, so a URL is
//! found inside another's query and in JSON that was not parsed.

use crate::Result;
use crate::unicode::{first_char, is_word};

/// The most bytes of text for one byte of a key: `\u0026`.
pub(super) const LONGEST_ESCAPE: usize = 6;

/// A URL is taken to be nested in another if a `?` or an escape lies within this many bytes before its host.
const NESTING_CONTEXT: usize = 200;

/// The length from which a key has marks. Few URLs are longer, and reading this far costs little.
pub(super) const FIRST_MARK: usize = 64;

/// Calls `each` with the marks of a URL's key: its starts of [`FIRST_MARK`] bytes, twice as many and so on, and
/// its [length](length_mark).
///
/// Compact JSON has no white space to end a URL. Without marks, each host in it would be followed for the length
/// of the longest key, with a lookup at every slash and quote. With them, a path is read about twice as far as it
/// agrees with some key, and is looked up only at the lengths that keys have.
pub(super) fn for_each_mark(key: &[u8], mut each: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let lengths = std::iter::successors(Some(FIRST_MARK), |len| Some(2 * len));
    lengths.map_while(|len| key.get(..len)).try_for_each(&mut each)?;
    if key.len() >= FIRST_MARK { each(&length_mark(key.len())) } else { Ok(()) }
}

/// The mark that says that some key has this length. No host begins with a slash.
pub(super) fn length_mark(len: usize) -> [u8; 5] {
    let [a, b, c, d] = (len as u32).to_le_bytes();
    [b'/', a, b, c, d]
}

/// One byte of a path, and how it was written.
struct Unit {
    byte: u8,
    len: usize,
    is_percent_encoded: bool,
}

impl Unit {
    /// The unit at the start of `text`. White space and control characters end a URL.
    fn first(text: &[u8]) -> Option<Self> {
        let hex = |high: u8, low: u8| {
            Some((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as u8)
        };
        let is_visible = |byte: &u8| *byte > b' ' && *byte != 0x7F;
        let decoded = match *text {
            [b'%', high, low, ..] => hex(high, low).filter(is_visible).map(|byte| (byte, 3)),
            [b'&', b'a', b'm', b'p', b';', ..] => Some((b'&', 5)),
            [b'\\', b'/', ..] => Some((b'/', 2)),
            [b'\\', b'u', b'0', b'0', high, low, ..] => {
                hex(high, low).filter(u8::is_ascii).map(|byte| (byte, 6))
            }
            _ => None,
        };
        let (byte, len) = decoded.unwrap_or((*text.first()?, 1));
        is_visible(&byte).then_some(Self { byte, len, is_percent_encoded: len == 3 })
    }

    /// Whether a listed URL may end before this unit, which is at the start of `text`. In a URL that is
    /// nested in another, the spaces and signs around it are encoded too.
    fn may_follow_url(&self, text: &[u8], is_nested: bool) -> bool {
        let closes = |byte: &u8| b"\"'`<>()[]{}|\\^,;".contains(byte);
        match self.byte {
            b'/' | b'?' | b'#' | b'&' => true,
            b'+' => is_nested && !self.is_percent_encoded,
            b'%' => is_nested && matches!(text, [_, b'2', b'0', ..] | [_, b'0', ..]),
            byte if self.is_percent_encoded => is_nested && closes(&byte),
            // A sentence may end with the URL.
            b'.' | b':' | b'!' => {
                text.get(self.len).is_none_or(|next| *next <= b' ' || *next == b'.' || closes(next))
            }
            0x80.. => first_char(text).is_some_and(|c| !is_word(c)),
            byte => closes(&byte),
        }
    }
}

/// Appends the part of a key after its host: `/`, and then `path` without a `/` or `?` at its ends.
pub(super) fn push_path(path: &[u8], key: &mut Vec<u8>) {
    // A browser does not send the fragment, so logs lack it. But it may be all that sets a URL apart.
    let fragment = path.iter().position(|&byte| byte == b'#').filter(|&at| at > 1);
    let path = &path[..fragment.unwrap_or(path.len())];
    let (mut rest, root) = (path.strip_prefix(b"/").unwrap_or(path), key.len() + 1);
    key.push(b'/');
    while let Some(unit) = Unit::first(rest) {
        key.push(unit.byte);
        rest = &rest[unit.len..];
    }
    key.extend_from_slice(rest);
    while key.len() > root && matches!(key.last(), Some(b'/' | b'?')) {
        key.pop();
    }
}

/// Calls `each` with every key of up to `longest` bytes that a host between `before` and `after`
/// could match, and with the bytes of `after` that this takes. `key` starts as the host. `each` says
/// whether a longer key is worth trying.
pub(super) fn for_each_key(
    (before, after): (&[u8], &[u8]),
    longest: usize,
    key: &mut Vec<u8>,
    mut each: impl FnMut(&mut Vec<u8>, usize) -> bool,
) {
    key.push(b'/');
    each(key, 0);
    let mut at = usize::from(after.starts_with(b"]") || after.starts_with(b"."));
    if let Some(colon) = Unit::first(&after[at..]).filter(|unit| unit.byte == b':') {
        at += colon.len;
        at += after[at..].iter().take(5).take_while(|byte| byte.is_ascii_digit()).count();
    }
    match Unit::first(&after[at..]) {
        Some(Unit { byte: b'/', len, .. }) => at += len,
        Some(Unit { byte: b'?' | b'#', .. }) => {}
        _ => return,
    }
    let word = before.iter().rev().take(NESTING_CONTEXT).take_while(|&&byte| byte > b' ');
    let is_nested = word.take_while(|&&byte| byte != b'"').any(|byte| matches!(byte, b'?' | b'%'));
    while key.len() <= longest {
        let unit = Unit::first(&after[at..]);
        if !key.ends_with(b"/")
            && unit.as_ref().is_none_or(|unit| unit.may_follow_url(&after[at..], is_nested))
            && !each(key, at)
        {
            return;
        }
        let Some(unit) = unit else { return };
        key.push(unit.byte);
        at += unit.len;
    }
}
