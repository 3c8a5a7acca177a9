//! The limits of a dictionary and its searches.

use std::borrow::Cow;

use super::options::characters;
use crate::{Error, Result, unicode};

/// The greatest edit distance that a search takes. The automaton has a byte of its 32 bits for
/// each number of edits, from 0 on.
pub(crate) const MAX_DISTANCE: usize = 3;

/// The most keys in a dictionary. Ranks have 32 bits.
pub(super) const MAX_KEYS: usize = u32::MAX as usize;

/// The longest key, in bytes.
pub(super) const MAX_KEY_LEN: usize = 16 << 20;

/// The longest text that `suggest` and `correct` take, in characters, as it is typed and as it is folded.
pub(super) const MAX_QUERY_CHARS: usize = 256;

/// How many bytes of an alias or a later word can decide whether a query matches: a character has up
/// to four, and each edit may add a character.
pub(super) const MAX_TERM_LEN: usize = 4 * (MAX_QUERY_CHARS + MAX_DISTANCE);

/// The longest separator of aliases, in bytes.
pub(super) const MAX_SEPARATOR_LEN: usize = 20;

pub(super) fn check_distance(distance: usize) -> Result<()> {
    if distance > MAX_DISTANCE {
        return Err(Error::limit(format!("a distance of {distance}; the limit is {MAX_DISTANCE}")));
    }
    Ok(())
}

pub(super) fn check_key_len(key: &[u8]) -> Result<()> {
    if key.len() > MAX_KEY_LEN {
        return Err(Error::limit(format!("a key of {} bytes; the limit is {MAX_KEY_LEN}", key.len())));
    }
    Ok(())
}

/// Checks that one more can be added to `count` keys, rows or words.
pub(super) fn check_room(count: usize, what: &str) -> Result<()> {
    if count >= MAX_KEYS {
        return Err(Error::limit(format!("more than {MAX_KEYS} {what}, which is the limit")));
    }
    Ok(())
}

/// The number of an alias or a later word of `name`, if a posting can hold it.
pub(super) fn name_or_word_number(number: usize, what: &str, name: &[u8]) -> Result<u16> {
    let too_many = |_| format!("'{}' has more than {} {what}, which is the limit", shown(name), u16::MAX);
    u16::try_from(number).map_err(too_many).map_err(Error::limit)
}

/// The beginning of a key, for a message.
pub(super) fn shown(key: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(&key[..unicode::floor_char_boundary(key, key.len().min(80))])
}

/// The number of characters in a query, unless there are too many. A long query is not read to its end.
pub(super) fn query_chars(query: &[u8]) -> Result<usize> {
    let count = characters(query).take(MAX_QUERY_CHARS + 1).count();
    if count > MAX_QUERY_CHARS {
        return Err(Error::limit(format!(
            "the query is longer than the limit of {MAX_QUERY_CHARS} characters"
        )));
    }
    Ok(count)
}
