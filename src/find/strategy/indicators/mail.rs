//! The part of a mail address before its `@`.

use std::ops::Range;

use crate::ip::escape_end;
use crate::unicode::{is_unspaced, is_word, last_char};

/// RFC 5321 allows 64 bytes, and the bounce addresses of mailing lists go beyond that.
const LONGEST_LOCAL_PART: usize = 128;

/// Whether `c` continues the local part that it stands before.
fn is_common(c: char) -> bool {
    is_word(c) || matches!(c, '.' | '+' | '-')
}

/// Whether `c` may be in a local part, though it more often stands before one: `to=ann@…`, `'ann@…'`.
fn is_rare(c: char) -> bool {
    "!#$%&'*=?^~".contains(c)
}

pub(super) fn is_local_part(part: &[u8]) -> bool {
    let is_allowed = |part: &str| part.chars().all(|c| is_common(c) || is_rare(c));
    (1..=LONGEST_LOCAL_PART).contains(&part.len()) && str::from_utf8(part).is_ok_and(is_allowed)
}

/// If an `@` ends `before`, calls `each` with every place where the local part may lie.
pub(super) fn for_each_local_part(before: &[u8], mut each: impl FnMut(Range<usize>)) {
    let Some(before) = before.strip_suffix(b"@").or_else(|| before.strip_suffix(b"%40")) else { return };
    let (end, mut start, mut first) = (before.len(), before.len(), '@');
    while end - start <= LONGEST_LOCAL_PART {
        let previous = last_char(&before[..start]);
        let is_in_prose = first.is_ascii_alphanumeric() && previous.is_some_and(is_unspaced);
        let is_bounded = !previous.is_some_and(is_common) || is_in_prose || before[..start].ends_with(b"..");
        if start < end && (is_bounded || escape_end(before, start) == Some(start)) {
            each(start..end);
        }
        let Some(previous) = previous.filter(|&c| is_common(c) || is_rare(c)) else { return };
        (start, first) = (start - previous.len_utf8(), previous);
    }
}
