//! JSON Lines: one value, usually an object, on each line.

mod parser;
mod shape;
pub(in crate::input) mod string;
mod values;

use std::borrow::Cow;
use std::ops::Range;

pub(in crate::input) use self::parser::number_len;
use self::parser::{Flaw, Parsed, Parser};
use self::shape::Shape;
use self::values::Visitor;
use super::block::{Block, MAX_VALUES};
use super::spelling::Spelling;
use super::text::{line_at, mark_len};
use crate::Result;

/// Whether the first lines of a text are JSON Lines. The very first may have lost its beginning.
pub(crate) fn looks_like(head: &[u8], terminator: u8) -> bool {
    let lines = head.split(|&byte| byte == terminator).map(<[u8]>::trim_ascii);
    let mut lines = lines.filter(|line| !line.is_empty()).take(3).peekable();
    let begins =
        |line: &&[u8]| matches!(line, [b'{', b'"' | b' ' | b'}', ..] | [b'[', b'{', ..] | [b'{' | b'[']);
    lines.peek().is_some_and(begins) || lines.any(|line| begins(&line) && members(line).is_ok())
}

/// Whether a text begins with an object or an array that is spread over indented lines.
pub(super) fn is_pretty_printed(head: &[u8], terminator: u8) -> bool {
    let mut lines = head.trim_ascii_start().split(|&byte| byte == terminator);
    lines.next().is_some_and(|first| matches!(first.trim_ascii_end(), b"{" | b"[" | b"[{"))
        && lines.next().is_some_and(|second| matches!(second, [b' ' | b'\t', _, ..]))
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
    fn end_value(&mut self, raw: Range<usize>, spelling: Spelling) -> Parsed {
        Block::end_value(self, raw, spelling, 0);
        if self.open_values() > MAX_VALUES { Err(Flaw::TooManyValues) } else { Ok(()) }
    }
}

/// Adds the records of `text` to `block`. A blank line is no record.
pub(super) fn parse(text: &[u8], terminator: u8, fields: &[String], block: &mut Block) {
    let (mut start, mut shape) = (0, Shape::default());
    while start < text.len() {
        let rest = &text[start..];
        let mut parser = Parser::new(rest, terminator);
        parser.at = mark_len(rest);
        let at_end = |parser: &mut Parser| parser.peek().is_none_or(|byte| byte == terminator);
        if at_end(&mut parser) {
            block.lines += 1;
        } else {
            match shape.visit(&mut parser, fields, block) {
                Ok(()) if at_end(&mut parser) => block.end_record(start..start + parser.at, 1),
                result => {
                    let (line, flaw) = (line_at(rest, 0, terminator), result.err().unwrap_or(Flaw::Syntax));
                    block.end_broken(1, || flaw.error(&line[mark_len(line)..]));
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
    pub(super) fn of(record: &'a [u8], terminator: u8, fields: &[String]) -> Self {
        let (mut paths, mut parser) = (Self::default(), Parser::new(&record[mark_len(record)..], terminator));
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

    fn end_value(&mut self, _: Range<usize>, _: Spelling) -> Parsed {
        self.of_values.push(self.current);
        Ok(())
    }
}

/// The names of an object's members, each with its value as it is written.
pub(in crate::input) type Members<'a> = Vec<(Cow<'a, [u8]>, &'a [u8])>;

/// The members of the object that is all of `line`.
pub(in crate::input) fn members(line: &[u8]) -> Result<Members<'_>> {
    let (mut parser, mut members) = (Parser::new(line, b'\n'), Vec::new());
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

/// The text of a value that is a string.
pub(in crate::input) fn text_of(value: &[u8]) -> Option<Cow<'_, [u8]>> {
    Parser::new(value, b'\n').decoded().ok()
}
