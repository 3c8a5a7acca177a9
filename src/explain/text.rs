//! How users' text and numbers appear in cells and sentences.

use unicode_width::UnicodeWidthChar;

/// Stands on both sides of users' text in a sentence. No [`glyph`] holds it.
pub(super) const QUOTE: char = '\u{1}';

/// A character as it is shown. One that is invisible, or could give a terminal orders, is named.
pub(super) fn glyph(symbol: char) -> String {
    match symbol {
        ' ' => "␣".into(),
        '\t' | '\n' | '\r' => symbol.escape_default().collect(),
        _ if symbol.is_whitespace() || symbol.width().unwrap_or(0) == 0 => {
            format!("U+{:04X}", u32::from(symbol))
        }
        _ => symbol.into(),
    }
}

/// Users' text, for use in a sentence.
pub(super) fn quote(string: &[char]) -> String {
    format!("{QUOTE}{}{QUOTE}", string.iter().map(|&symbol| glyph(symbol)).collect::<String>())
}

/// The result of a search that found a pattern at `starts`.
pub(super) fn found_at(starts: &[usize]) -> String {
    if starts.is_empty() {
        return "Found: nothing".into();
    }
    format!("Found at: {}", Vec::from_iter(starts.iter().map(usize::to_string)).join(", "))
}

/// `1 state` or `2 states`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
