//! Noticing a list of wildcards or regular expressions that is being read as literal text.

use crate::find::{Set, Syntax};
use crate::{Cause, Message, Setting};

/// The most entries that are looked at. They are spread over the whole list.
const SAMPLE: usize = 256;

/// Pieces of regular expressions that literal text, paths of Windows included, seldom has.
const REGEX_SIGNS: [&str; 12] =
    [r"\d+", r"\d{", r"\w+", r"\s+", r"\s*", r"\.", "[[:", "[0-9", "[a-z", "[A-Z", "(?", ".+"];

fn likely_syntax(entry: &[u8]) -> Syntax {
    let entry = String::from_utf8_lossy(&entry[..entry.len().min(256)]);
    let has_any_run = entry.contains(".*") && !entry.ends_with(".*");
    if !entry.contains(char::is_alphanumeric) {
        Syntax::Literal
    } else if entry.starts_with('*') {
        Syntax::Wildcards
    } else if entry.starts_with('^') || has_any_run || REGEX_SIGNS.iter().any(|sign| entry.contains(sign)) {
        Syntax::Perl
    } else if entry.contains('*') {
        Syntax::Wildcards
    } else {
        Syntax::Literal
    }
}

/// The warning for a set of literals of which at least a quarter look like something else.
pub(super) fn doubt(set: &Set) -> Option<Message> {
    let step = set.len().div_ceil(SAMPLE).max(1);
    let sample = Vec::from_iter((0..set.len()).step_by(step).filter_map(|index| set.pattern(index)));
    let like = |syntax| Vec::from_iter(sample.iter().filter(|entry| likely_syntax(entry) == syntax));
    let [wildcards, expressions] = [Syntax::Wildcards, Syntax::Perl].map(like);
    if 4 * (wildcards.len() + expressions.len()) < sample.len() {
        return None;
    }
    let message = |kind: &str, example: &[u8]| {
        let example = String::from_utf8_lossy(example);
        let text =
            format!("entries such as '{example:.60}' look like {kind}, but are searched for as they are");
        Message::new(Cause::OtherFormat, text)
    };
    let message = match wildcards.len() > expressions.len() {
        true => message("wildcards", wildcards[0]).remedy("use {}", [Setting::Wildcards]),
        false => message("regular expressions", expressions.first()?)
            .remedy("use {} or {}", [Setting::ExtendedRegex, Setting::PerlRegex]),
    };
    Some(message.remedy("confirm with {}", [Setting::Literal]))
}
