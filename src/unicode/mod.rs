//! What a character, its case and a word character are, for every part alike. The data is ICU4X's.

pub(crate) mod folding;
mod normal;

use icu_casemap::CaseMapper;
use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup, Script};
pub(crate) use normal::is_accent;

/// The Unicode simple case folding of `c`.
pub(crate) fn fold(c: char) -> char {
    CaseMapper::new().simple_fold(c)
}

#[inline]
pub(crate) fn category(c: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(c)
}

#[inline]
pub(crate) fn is_mark(c: char) -> bool {
    GeneralCategoryGroup::Mark.contains(category(c))
}

/// Whether `c` only chooses the glyph of the character before it.
#[inline]
pub(crate) fn is_variation_selector(c: char) -> bool {
    matches!(c, '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
}

/// Appends `text` with its case folded. Invalid bytes stay as they are.
pub(crate) fn fold_into(text: &[u8], out: &mut Vec<u8>) {
    if text.is_ascii() {
        return out.extend(text.iter().map(u8::to_ascii_lowercase));
    }
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            out.extend_from_slice(fold(c).encode_utf8(&mut [0; 4]).as_bytes());
        }
        out.extend_from_slice(chunk.invalid());
    }
}

/// Whether `byte` is an ASCII letter, digit or `_`.
#[inline]
pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Whether `c` is a letter, a mark, a decimal digit, a letter number such as 〇 or Ⅻ, or `_`. The marks that
/// belong to emoji are not, so that a word can begin right after one.
pub(crate) fn is_word(c: char) -> bool {
    const WORD: GeneralCategoryGroup = GeneralCategoryGroup::Letter
        .union(GeneralCategoryGroup::Mark)
        .union(GeneralCategoryGroup::DecimalNumber)
        .union(GeneralCategoryGroup::LetterNumber);
    c == '_' || WORD.contains(category(c)) && !matches!(c, '\u{FE0E}' | '\u{FE0F}' | '\u{20E3}')
}

/// Whether `c` takes no room: the soft hyphen, spaces and joiners of no width, and controls of direction.
#[inline]
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
        || matches!(c, '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

/// Whether `c` is of a script that is written without spaces: Thai, Lao, Myanmar, Khmer, kana or Han.
#[inline]
pub(crate) fn is_unspaced(c: char) -> bool {
    const SCRIPTS: [Script; 7] = [
        Script::Han,
        Script::Hiragana,
        Script::Katakana,
        Script::Thai,
        Script::Lao,
        Script::Khmer,
        Script::Myanmar,
    ];
    // The marks of length, voicing and repetition belong to no one script.
    let is_shared = matches!(c, '〆' | '〱'..='〵' | '\u{3099}' | '\u{309A}' | 'ー' | 'ｰ' | 'ﾞ' | 'ﾟ');
    c >= '\u{E00}' && (is_shared || SCRIPTS.contains(&CodePointMapData::<Script>::new().get(c)))
}

/// Whether `byte` can only continue a UTF-8 sequence.
#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The character that `text` begins with, if it begins with valid UTF-8.
#[inline]
pub(crate) fn first_char(text: &[u8]) -> Option<char> {
    let tail = |byte: u8| u32::from(byte & 0x3F);
    let (code, least) = match *text {
        [byte @ ..0x80, ..] => return Some(char::from(byte)),
        [lead @ 0xC2..0xE0, second @ 0x80..0xC0, ..] => (u32::from(lead & 0x1F) << 6 | tail(second), 0x80),
        [lead @ 0xE0..0xF0, second @ 0x80..0xC0, third @ 0x80..0xC0, ..] => {
            (u32::from(lead & 0x0F) << 12 | tail(second) << 6 | tail(third), 0x800)
        }
        _ => return str::from_utf8(text.get(..4).filter(|four| four[0] >= 0xF0)?).ok()?.chars().next(),
    };
    char::from_u32(code).filter(|_| code >= least)
}

/// A byte that is not part of valid UTF-8 is a character of its own. This is its number, past Unicode's.
#[inline]
pub(crate) fn stray_symbol(byte: u8) -> u32 {
    char::MAX as u32 + 1 + u32::from(byte)
}

/// The number and the length of the character or the stray byte that `text` begins with.
#[inline]
pub(crate) fn first_symbol(text: &[u8]) -> Option<(u32, usize)> {
    Some(first_char(text).map_or((stray_symbol(*text.first()?), 1), |c| (c.into(), c.len_utf8())))
}

/// The character that `text` ends with, if it ends with valid UTF-8.
#[inline]
pub(crate) fn last_char(text: &[u8]) -> Option<char> {
    let width = 1 + text.iter().rev().take(4).position(|&byte| !is_continuation(byte))?;
    first_char(&text[text.len() - width..]).filter(|c| c.len_utf8() == width)
}

/// `at`, or the start of the valid character that `at` lies inside.
pub(crate) fn floor_char_boundary(text: &[u8], at: usize) -> usize {
    if !text.get(at).is_some_and(|&byte| is_continuation(byte)) {
        return at;
    }
    (at.saturating_sub(3)..at)
        .find(|&start| first_char(&text[start..]).is_some_and(|c| start + c.len_utf8() > at))
        .unwrap_or(at)
}

/// `at`, or the end of the valid character that `at` lies inside.
pub(crate) fn ceil_char_boundary(text: &[u8], at: usize) -> usize {
    match floor_char_boundary(text, at) {
        start if start == at => at,
        start => start + first_symbol(&text[start..]).map_or(0, |(_, len)| len),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Searches check word boundaries on folded text, and size their look-ahead by these facts.
    #[test]
    fn folding_is_stable_keeps_words_and_shrinks_at_most_threefold() {
        for c in '\0'..=char::MAX {
            let folded = fold(c);
            assert_eq!(fold(folded), folded, "{c:?}");
            assert_eq!(is_word(folded), is_word(c), "{c:?}");
            assert!(c.len_utf8() <= 3 * folded.len_utf8(), "{c:?}");
            assert!(2 * folded.len_utf8() <= 3 * c.len_utf8(), "{c:?}");
        }
    }

    /// The first release's saved sets and dictionaries hold keys that were folded by Unicode 16.
    #[test]
    fn the_characters_of_unicode_16_fold_as_they_did() {
        use unicode_general_category::{GeneralCategory::Unassigned, get_general_category};
        for c in ('\0'..=char::MAX).filter(|&c| get_general_category(c) != Unassigned) {
            let old = unicode_case_mapping::case_folded(c).map_or(c.into(), u32::from);
            assert_eq!(u32::from(fold(c)), old, "{c:?}");
        }
    }

    #[test]
    fn letter_numbers_are_word_characters_and_other_numbers_are_not() {
        assert!("〇Ⅻⅻ〡".chars().all(is_word) && !"²½①".chars().any(is_word));
    }

    #[test]
    fn folding_is_simple_not_full() {
        let mut out = Vec::new();
        fold_into("ЁẞßΣς\u{212A}İ".as_bytes(), &mut out);
        fold_into(b"A\xC3B", &mut out);
        assert_eq!(out, ["ёßßσσkİ".as_bytes(), b"a\xC3b"].concat());
    }

    #[test]
    fn edges_of_valid_and_invalid_text() {
        assert_eq!(last_char("aé".as_bytes()), Some('é'));
        assert_eq!(last_char(b"\xC3\xA9\xA9"), None);
        for bytes in (0..1u32 << 24).step_by(7).map(|code| (code << 8 | 0x80).to_be_bytes()) {
            assert_eq!(first_char(&bytes), bytes.utf8_chunks().next().unwrap().valid().chars().next());
        }
        assert_eq!(first_char(b"\xC3"), None);
        let text = b"a\xE2\x84\xAA\xAA";
        let floors: Vec<_> = (0..=5).map(|at| floor_char_boundary(text, at)).collect();
        assert_eq!(floors, [0, 1, 1, 1, 4, 5]);
    }
}
