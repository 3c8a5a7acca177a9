//! The formats whose weight is set off by spaces.

use super::columns::names_weights;
use super::number::{self, looks_numeric, shown};
use super::sink::Sink;
use crate::input::records::table::is_remark;
use crate::input::{Entries, Options};
use crate::{Cause, Error, Message, Result, Setting};

/// A line as what comes before its last word, and that word.
#[inline]
pub(super) fn split_last_word(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let line = line.trim_ascii();
    let space = line.iter().rposition(|&byte| byte == b' ' || byte == b'\t')?;
    Some((line[..space].trim_ascii_end(), &line[space + 1..]))
}

/// A line of `uniq -c` as its count, with the spaces that align it, and its key.
#[inline]
pub(super) fn split_count(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let spaces = line.iter().take_while(|&&byte| byte == b' ').count();
    let digits = line[spaces..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    match line.split_at(spaces + digits) {
        (count, [b' ', key @ ..] | key @ []) if digits > 0 => Some((count, key)),
        _ => None,
    }
}

/// Whether a line of a list with weights is a comment. In `# 12`, the mark is a key.
#[inline]
pub(super) fn is_comment(line: &[u8]) -> bool {
    is_remark(line)
        && !split_last_word(line).is_some_and(|(key, last)| !key.contains(&b' ') && looks_numeric(last))
}

/// Adds to an error that the guessed format may be the wrong one.
pub(super) fn suggest_list(error: Error) -> Error {
    error.map_message(|message| {
        message.remedy("if each whole line is a key, use {=list}", [Setting::WeightsFormat])
    })
}

/// If the format was `guessed`, a line without a weight casts doubt on the guess, and is an error.
pub(super) fn word_count(lines: Entries, guessed: bool, sink: &mut Sink) -> Result<()> {
    let mut first = true;
    lines.allow_padding().for_each(|number, line| {
        if is_comment(line) {
            return Ok(());
        }
        let may_be_header = std::mem::take(&mut first);
        let entry = match split_last_word(line) {
            Some((_, name)) if may_be_header && names_weights(name) => return Ok(()),
            Some((key, weight)) => number::parse(weight, false).map(|weight| (key, weight)),
            None if guessed => {
                Err(Error::invalid(format!("{} has no weight, unlike most lines", shown(line))))
            }
            None => Ok((line.trim_ascii(), 1)),
        };
        let (key, weight) = entry.map_err(|error| if guessed { suggest_list(error) } else { error })?;
        sink.insert(number, key, weight)
    })
}

pub(super) fn uniq_c(lines: Entries, options: &Options, sink: &mut Sink) -> Result<()> {
    let mut first = true;
    lines.allow_padding().for_each(|number, line| {
        let may_be_header = std::mem::take(&mut first);
        match split_count(line) {
            // The count of the blank lines, which no list holds.
            Some((_, key)) if !options.raw && key.trim_ascii().is_empty() => Ok(()),
            Some((count, key)) => sink.insert(number, key, number::parse(count.trim_ascii(), false)?),
            None if is_remark(line) => Ok(()),
            None if may_be_header && begins_with_weights_name(line) => Ok(()),
            None => {
                let text =
                    format!("{} does not begin with a weight and a space, as uniq -c writes", shown(line));
                Err(Error::invalid(
                    Message::new(Cause::Syntax, text).remedy("another {} may fit", [Setting::WeightsFormat]),
                ))
            }
        }
    })
}

pub(super) fn begins_with_weights_name(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    line.iter().position(|&byte| byte == b' ').is_some_and(|space| names_weights(&line[..space]))
}
