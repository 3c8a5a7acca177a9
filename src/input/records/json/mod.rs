//! JSON: as JSON Lines, with one value on each line, or in any layout as a [`Stream`].

mod parser;
mod shape;
mod stream;
mod values;

use std::borrow::Cow;
use std::ops::Range;

pub(in crate::input) use self::parser::number_len;
use self::parser::{Flaw, Parsed, Parser};
use self::shape::Shape;
pub(super) use self::stream::{Query, Stream};
use self::values::Visitor;
use super::block::{Block, MAX_VALUES, Nesting, Value, widened};
use super::spelling::Spelling;
use super::text::{line_at, mark_len};
use crate::Result;
use crate::simd::find_any;

/// The number of values by which the layout of a text is judged.
const JUDGED_VALUES: usize = 4;

/// Whether `text` is one whole value.
pub(super) fn is_value(text: &[u8]) -> bool {
    let mut parser = Parser::across_lines(text);
    parser.skip().is_ok() && parser.peek().is_none()
}

/// Whether the first objects or arrays of `head` have one line each. `None` if they are not valid as far as
/// `head` goes.
pub(super) fn first_values_take_one_line_each(head: &[u8]) -> Option<bool> {
    let has_line_end = |text: &[u8]| find_any(*b"\n\r", text).is_some();
    let mut parser = Parser::across_lines(head);
    let mut take_one_line_each = true;
    for count in 0..JUDGED_VALUES {
        let last_end = parser.at;
        match parser.peek() {
            Some(b'{' | b'[') => {}
            Some(_) => return None,
            None => break,
        }
        let start = parser.at;
        let is_whole = parser.skip().is_ok();
        let rest = &head[parser.at..];
        let is_cut_word =
            rest.len() < 10 && rest.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte));
        let is_cut_string = head[..parser.at].ends_with(b"\"") && !has_line_end(rest);
        if !(is_whole || is_cut_word || is_cut_string) {
            return None;
        }
        let begins_line = count == 0 || has_line_end(&head[last_end..start]);
        let value = if is_whole { &head[start..parser.at] } else { head[start..].trim_ascii_end() };
        // A line that was cut off after a name seems to go on in the record below it.
        let first_line = &value[..find_any(*b"\n\r", value).unwrap_or(value.len())];
        if !is_whole && first_line.len() < value.len() && first_line.trim_ascii_end().ends_with(b":") {
            return None;
        }
        take_one_line_each &= begins_line && !has_line_end(value);
        if !is_whole {
            break;
        }
    }
    Some(take_one_line_each)
}

/// Appends `record` on one line: if it has several, without the white space between its tokens. The places of
/// its `values` are changed to match.
pub(super) fn write_on_one_line(record: &[u8], values: &mut [Value], out: &mut Vec<u8>) {
    if find_any(*b"\n\r", record).is_none() {
        return out.extend_from_slice(record);
    }
    let start = out.len();
    let mut in_string = false;
    let mut copy_tokens = |text: &[u8], out: &mut Vec<u8>| {
        let mut is_escaped = false;
        for &byte in text {
            in_string ^= byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            if in_string || !byte.is_ascii_whitespace() {
                out.push(byte);
            }
        }
    };
    let mut copied = 0;
    for value in values {
        let place = widened(&value.raw);
        copy_tokens(&record[copied..place.start], out);
        copied = place.end;
        value.raw.start = (out.len() - start) as u32;
        out.extend_from_slice(&record[place]);
        value.raw.end = (out.len() - start) as u32;
    }
    copy_tokens(&record[copied..], out);
}

impl Visitor<'_> for Block {
    #[inline]
    fn has_field(&mut self, index: usize) {
        self.present[index] = true;
    }

    #[inline(always)]
    fn text(&mut self, source: &[u8], place: Range<usize>, piece: &[u8]) {
        self.append(source, place, piece);
    }

    #[inline(always)]
    fn end_value(&mut self, raw: Range<usize>, spelling: Spelling, field: u32, nesting: Nesting) -> Parsed {
        self.end_nested_value(raw, spelling, field as usize, nesting);
        if self.open_values() > MAX_VALUES { Err(Flaw::TooManyValues) } else { Ok(()) }
    }
}

/// Adds the records of `text`, which is JSON Lines, to `block`. A blank line is no record.
pub(super) fn parse(text: &[u8], terminator: u8, fields: &[String], block: &mut Block) {
    let (mut start, mut shape) = (0, Shape::default());
    while start < text.len() {
        let rest = &text[start..];
        let mut parser = Parser::within_line(rest, terminator);
        parser.at = mark_len(rest);
        let at_end = |parser: &mut Parser| parser.peek().is_none_or(|byte| byte == terminator);
        if at_end(&mut parser) {
            block.lines += 1;
        } else {
            match shape.visit(&mut parser, fields, block) {
                Ok(()) if at_end(&mut parser) => block.end_record(start..start + parser.at, 1),
                result => {
                    let (line, flaw) = (line_at(rest, 0, terminator), result.err().unwrap_or(Flaw::Syntax));
                    let place = start..text.len().min(start + line.len() + 1);
                    block.end_broken(place, 1, || flaw.error(&line[mark_len(line)..]));
                    parser.at = line.len();
                }
            }
        }
        start += parser.at + 1;
    }
}

/// The paths of the values that [`parse`] gave for one record.
#[derive(Default)]
pub(super) struct Paths<'a> {
    /// Each member's name, and the member that encloses it.
    members: Vec<(Cow<'a, [u8]>, Option<usize>)>,
    current: Option<usize>,
    /// The innermost member around each value.
    of_values: Vec<Option<usize>>,
}

impl<'a> Paths<'a> {
    pub(super) fn of(record: &'a [u8], fields: &[String]) -> Self {
        let (mut paths, mut parser) = (Self::default(), Parser::across_lines(&record[mark_len(record)..]));
        let parsed = values::visit(&mut parser, fields, &mut paths);
        debug_assert!(parsed.is_ok(), "the record was parsed before");
        paths
    }

    pub(super) fn get(&self, value: usize) -> Vec<u8> {
        let outwards = std::iter::successors(self.of_values[value], |&member| self.members[member].1);
        let mut names: Vec<&[u8]> = outwards.map(|member| &*self.members[member].0).collect();
        names.reverse();
        names.join(&b'.')
    }
}

impl<'a> Visitor<'a> for Paths<'a> {
    fn enter(&mut self, name: Cow<'a, [u8]>) {
        self.members.push((name, self.current));
        self.current = Some(self.members.len() - 1);
    }

    fn leave(&mut self) {
        let Some(member) = self.current else { return };
        self.current = self.members[member].1;
        // A member without values is not kept, so the limit on values also bounds the members.
        if self.of_values.last().is_none_or(|&last| last < Some(member)) {
            self.members.truncate(member);
        }
    }

    fn end_value(&mut self, _: Range<usize>, _: Spelling, _: u32, _: Nesting) -> Parsed {
        self.of_values.push(self.current);
        Ok(())
    }
}

/// The names of an object's members, each with its value as it is written.
pub(in crate::input) type Members<'a> = Vec<(Cow<'a, [u8]>, &'a [u8])>;

/// The members of the object that is all of `line`.
pub(in crate::input) fn members(line: &[u8]) -> Result<Members<'_>> {
    let (mut parser, mut members) = (Parser::across_lines(line), Vec::new());
    let parsed = parser.object(|parser, name| {
        parser.peek();
        let start = parser.at;
        parser.skip().map(|()| members.push((name, &line[start..parser.at])))
    });
    match parsed {
        Ok(()) if parser.peek().is_none() => Ok(members),
        result => Err(result.err().unwrap_or(Flaw::Syntax).error(line)),
    }
}

/// The last member called `path`, or else what its dots lead to. `[]` or `null` on the way is given itself.
pub(in crate::input) fn member_at<'a>(object: &Members<'a>, path: &str) -> Option<&'a [u8]> {
    let named =
        |wanted: &str| object.iter().rfind(|(name, _)| **name == *wanted.as_bytes()).map(|member| member.1);
    named(path).or_else(|| {
        let (outer, inner) = path.split_once('.')?;
        match named(outer)? {
            value @ (b"[]" | b"null") => Some(value),
            value => member_at(&members(value).ok()?, inner),
        }
    })
}

/// The names in the first record of `head`, as far as `head` goes. With `each`, the records are at that path.
pub(in crate::input) fn first_names<'a>(head: &'a [u8], each: Option<&str>) -> Vec<Cow<'a, [u8]>> {
    let innermost = each.and_then(|path| path.rsplit('.').next()).map(|name| format!("\"{name}\""));
    let from = innermost.map_or(Some(0), |name| memchr::memmem::find(head, name.as_bytes()));
    let record = from.and_then(|from| Some(&head[from + memchr::memchr(b'{', &head[from..])?..]));
    let mut names = Vec::new();
    _ = Parser::across_lines(record.unwrap_or_default()).object(|parser, name| {
        names.push(name);
        parser.skip()
    });
    names
}

/// The text of a value that is a string.
pub(in crate::input) fn text_of(value: &[u8]) -> Option<Cow<'_, [u8]>> {
    Parser::across_lines(value).decoded().ok()
}
