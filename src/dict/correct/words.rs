//! The words of a query. All that lies between them stays as it was typed.

use std::ops::Range;

use super::lexicon::Lexicon;
use crate::dict::options::{characters, is_apostrophe};
use crate::unicode::{self, first_char};

pub(super) struct Word {
    pub span: Range<usize>,
    pub folded: Vec<u8>,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// It is a key, which has this cost.
    Known(f32),
    Unknown,
    /// It has a digit or `_`, or is a part of an address, so it is never changed.
    Fixed,
}

pub(super) fn of(lexicon: &Lexicon, query: &[u8]) -> Vec<Word> {
    let word = |span: Range<usize>| {
        let typed = &query[span.clone()];
        let folded = lexicon.tables.options.fold(typed).into_owned();
        let known = lexicon.exact(&folded).or_else(|| lexicon.exact(&with_straight_apostrophes(&folded)?));
        let is_code = characters(typed).any(|(_, c)| c.is_some_and(|c| c.is_numeric() || c == '_'));
        let kind = match known {
            _ if is_code || folded.is_empty() || is_in_address(query, &span) => Kind::Fixed,
            Some(reading) => Kind::Known(reading.cost),
            None => Kind::Unknown,
        };
        Word { span, folded, kind }
    };
    // Few word lists have every possessive.
    let without_possessive = |whole: Word| {
        let typed = &query[whole.span.clone()];
        let stem = ["'s", "'S", "’s", "’S"].iter().find_map(|ending| typed.strip_suffix(ending.as_bytes()));
        match stem {
            Some(stem) if whole.kind == Kind::Unknown => {
                word(whole.span.start..whole.span.start + stem.len())
            }
            _ => whole,
        }
    };
    spans(query).into_iter().map(word).map(without_possessive).collect()
}

/// The runs of letters and digits, with the apostrophes inside them. Scripts without spaces have no words here.
fn spans(query: &[u8]) -> Vec<Range<usize>> {
    let is_in_word = |c: char| unicode::is_word(c) && !unicode::is_unspaced(c);
    let mut spans: Vec<Range<usize>> = Vec::new();
    for (offset, character) in characters(query) {
        let Some(character) = character else { continue };
        let end = offset + character.len_utf8();
        let joins = is_apostrophe(character) && first_char(&query[end..]).is_some_and(is_in_word);
        match spans.last_mut() {
            Some(span) if span.end == offset && (joins || is_in_word(character)) => span.end = end,
            // A mark on its own belongs to a symbol, such as an emoji.
            _ if is_in_word(character) && !unicode::is_mark(character) => spans.push(offset..end),
            _ => {}
        }
    }
    spans
}

/// Whether the text between the spaces around `span` is a URL or a mail address, or is not valid UTF-8.
fn is_in_address(query: &[u8], span: &Range<usize>) -> bool {
    let start = query[..span.start].iter().rposition(u8::is_ascii_whitespace).map_or(0, |space| space + 1);
    let text = query[start..].split(u8::is_ascii_whitespace).next().unwrap_or_default();
    str::from_utf8(text)
        .map_or(true, |text| text.contains('@') || text.contains("://") || text.starts_with("www."))
}

/// `None` if the word has no curly apostrophe.
fn with_straight_apostrophes(word: &[u8]) -> Option<Vec<u8>> {
    let word = str::from_utf8(word).ok().filter(|word| word.contains('’'))?;
    Some(word.replace('’', "'").into())
}
