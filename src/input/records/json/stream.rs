//! JSON in any layout, as a stream of records.
//!
//! The records are the values that follow one another, the elements of an array at the top, or the elements
//! of the array at a path. What lies around them is followed token by token and never held, so only a record
//! has a size limit.
//!
//! Only parsing a record shows where it ends. So unlike the other formats, this one is parsed by the thread
//! that reads it, which is faster than going over the text twice.

use super::parser::{Flaw, Parser};
use super::shape::Shape;
use crate::input::limits::MAX_DEPTH;
use crate::input::records::block::{BLOCK, Block};
use crate::input::records::text::{is_comment, mark_len};
use crate::simd::count_byte;
use crate::{Cause, Error, Message};

/// Begins each value of a JSON text sequence (RFC 7464), as `jq --seq` writes it.
const RECORD_SEPARATOR: u8 = 0x1E;

/// How far the names that enclose a value agree with the path of the records.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// They are the path's first so many bytes, with a dot after them.
    Along(usize),
    Reached,
    Off,
}

/// An array or an object that has been opened, and is no record.
struct Enclosing {
    closing: u8,
    progress: Progress,
    /// In an object, between a member's name and its value: the progress of that value.
    member: Option<Progress>,
}

/// Where the reading of one text stands between two blocks.
#[derive(Default)]
pub(in crate::input::records) struct Stream {
    enclosing: Vec<Enclosing>,
    has_values: bool,
    has_reached_path: bool,
    /// The white space between the last line end and the next token, unless a token stands there too.
    indent: Option<usize>,
}

/// What is asked of the text.
#[derive(Clone, Copy)]
pub(in crate::input::records) struct Query<'a> {
    /// The path of the array that holds the records.
    pub each: Option<&'a str>,
    pub fields: &'a [String],
    pub terminator: u8,
}

impl Stream {
    pub(in crate::input::records) fn new() -> Self {
        Self { indent: Some(0), ..Self::default() }
    }

    /// Adds the first records of `text` to `block`, and returns the length that it has dealt with. That is 0
    /// if more text must come first. With `at_end` none will, and all of `text` is dealt with.
    pub(in crate::input::records) fn read(
        &mut self,
        text: &[u8],
        at_end: bool,
        query: Query,
        block: &mut Block,
    ) -> usize {
        let mut shape = Shape::default();
        let mut at = 0;
        while at < text.len() && (at < BLOCK || at_end) {
            let rest = &text[at..];
            at += match rest[0] {
                b'\n' | b'\r' => {
                    block.lines += u32::from(rest[0] == query.terminator);
                    self.indent = Some(0);
                    1
                }
                b' ' | b'\t' => {
                    self.indent = self.indent.map(|indent| indent + 1);
                    1
                }
                // A comma too many or too few between records hides none of them.
                b',' | RECORD_SEPARATOR => 1,
                b':' if self.enclosing.last().is_some_and(|open| open.member.is_some()) => 1,
                b'/' | b'`' if rest.len() < 3 && !at_end => return at,
                b'#' | b'/' | b'`' if self.indent.is_some() && is_comment(&rest[..rest.len().min(3)]) => {
                    match memchr::memchr2(b'\n', b'\r', rest) {
                        None if !at_end => return at,
                        end => end.unwrap_or(rest.len()),
                    }
                }
                0xEF if mark_len(rest) > 0 => mark_len(rest),
                0xEF if rest.len() < 3 && !at_end => return at,
                _ => {
                    let len = match self.token((at, rest), at_end, query, &mut shape, block) {
                        Ok(Some(len)) => len,
                        Ok(None) => return at,
                        Err((flaw, failed_at)) => {
                            block.drop_open_values();
                            let indent = self.indent.filter(|_| self.expects_record(query));
                            let Some(len) = broken_len(rest, at_end, failed_at, indent) else { return at };
                            let (good, bad) = rest[..len].split_at(failed_at.min(len));
                            block.lines += count_byte(query.terminator, good) as u32;
                            let lines = count_byte(query.terminator, bad);
                            block.end_broken(at..at + len, lines, || flaw.error(&rest[..len]));
                            self.end_value();
                            len
                        }
                    };
                    self.indent = None;
                    len
                }
            };
        }
        if at_end {
            self.finish(at, query, block);
        }
        at
    }

    /// The progress of the value that comes next.
    fn progress(&self, query: Query) -> Progress {
        match self.enclosing.last() {
            Some(open) if open.closing == b']' => open.progress,
            Some(open) => open.member.unwrap_or(Progress::Off),
            None if query.each.is_some() => Progress::Along(0),
            None => Progress::Reached,
        }
    }

    fn expects_record(&self, query: Query) -> bool {
        self.progress(query) == Progress::Reached
    }

    fn end_value(&mut self) {
        if let Some(open) = self.enclosing.last_mut() {
            open.member = None;
        }
    }

    /// Takes the record, bracket, name or other value that `text` begins with, at `offset` in the block, and
    /// returns its length. `None` if more text must come first. A flaw comes with its place in `text`.
    fn token<'a>(
        &mut self,
        (offset, text): (usize, &'a [u8]),
        at_end: bool,
        query: Query<'a>,
        shape: &mut Shape<'a>,
        block: &mut Block,
    ) -> Result<Option<usize>, (Flaw, usize)> {
        let progress = self.progress(query);
        let closing = self.enclosing.last().map(|open| open.closing);
        let expects_name =
            self.enclosing.last().is_some_and(|open| open.closing == b'}' && open.member.is_none());
        let mut parser = Parser::across_lines(text);
        self.has_values = true;
        self.has_reached_path |= progress == Progress::Reached;
        // The array at the path stands for its elements, but an array among those is one record.
        let is_record = progress == Progress::Reached
            && (closing == Some(b']') || text[0] != b'[' && (text[0] != b'n' || closing.is_none()));
        let parsed = match text[0] {
            byte if Some(byte) == closing => {
                self.enclosing.pop();
                self.end_value();
                return Ok(Some(1));
            }
            _ if expects_name => {
                let name = parser.decoded().map_err(|flaw| (flaw, 0))?;
                let open = self.enclosing.last_mut().expect("a name is in an object");
                open.member = Some(open.progress.of_member(&name, query.each.unwrap_or_default()));
                return Ok(Some(parser.at));
            }
            _ if is_record => shape.visit(&mut parser, query.fields, block),
            b'[' | b'{' if self.enclosing.len() == MAX_DEPTH => Err(Flaw::TooDeep),
            opening @ (b'[' | b'{') => {
                let closing = if opening == b'[' { b']' } else { b'}' };
                self.enclosing.push(Enclosing { closing, progress, member: None });
                return Ok(Some(1));
            }
            _ => parser.skip(),
        };
        parsed.map_err(|flaw| (flaw, parser.at))?;
        // A number may go on in the text that has not been read.
        if !matches!(text[0], b'{' | b'[' | b'"') {
            match text.get(parser.at) {
                None if !at_end => {
                    block.drop_open_values();
                    return Ok(None);
                }
                Some(&byte) if !ends_word(byte) => return Err((Flaw::Syntax, 0)),
                _ => {}
            }
        }
        if is_record {
            block.end_record(offset..offset + parser.at, count_byte(query.terminator, &text[..parser.at]));
        }
        self.end_value();
        Ok(Some(parser.at))
    }

    /// Reports what is wrong with the text as a whole, which ends at `end`.
    fn finish(&mut self, end: usize, query: Query, block: &mut Block) {
        let Self { enclosing, has_values, has_reached_path, .. } = std::mem::take(self);
        if let Some(open) = enclosing.last() {
            let text = format!("not valid JSON: the text ends where '{}' is due", char::from(open.closing));
            block.end_broken(end..end, 0, || Error::syntax(text));
        } else if let Some(path) = query.each.filter(|_| has_values && !has_reached_path) {
            let message = Message::new(Cause::MissingField, format!("the JSON has no array at '{path}'"));
            block.end_broken(end..end, 0, || Error::invalid(message));
        }
    }
}

impl Progress {
    fn of_member(self, name: &[u8], path: &str) -> Self {
        let Self::Along(done) = self else { return Self::Off };
        match path.as_bytes()[done..].strip_prefix(name) {
            Some([]) => Self::Reached,
            Some([b'.', ..]) => Self::Along(done + name.len() + 1),
            _ => Self::Off,
        }
    }
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b",[]{}\"".contains(&byte) || byte == RECORD_SEPARATOR
}

/// The length of the value that `text` begins with, whose parsing failed at `failed_at`. `None` if it may go
/// on after `text`. That is so for every valid value that was only cut off by the end of a block.
///
/// It ends where its brackets pair up. Since some may be missing, a record that begins a line, after `indent`
/// spaces, also ends before the next line that begins an object with no more than those.
#[cold]
fn broken_len(text: &[u8], at_end: bool, failed_at: usize, indent: Option<usize>) -> Option<usize> {
    let is_bracketed = matches!(text[0], b'{' | b'[');
    let mut depth = 0_usize;
    let mut in_string = false;
    let mut first_end = None;
    let mut bytes = text.iter().copied().enumerate().peekable();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\n' | b'\r' => {
                in_string = false;
                let spaces = text[at + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                let next = at + 1 + spaces;
                let begins_record = text.get(next) == Some(&b'{') && indent.is_some_and(|own| spaces <= own);
                if !is_bracketed {
                    return Some(at);
                }
                // Only after the flaw is it certain that there is one, but the next record may precede it.
                if begins_record {
                    let end = *first_end.get_or_insert(at);
                    if next >= failed_at {
                        return Some(end);
                    }
                }
            }
            b'\\' if in_string => _ = bytes.next_if(|&(_, escaped)| escaped >= b' '),
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b',' | b'{' | b'[' | b'}' | b']' if !is_bracketed => return Some(at.max(1)),
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => return Some(at + 1),
            b'}' | b']' => depth -= 1,
            _ => {}
        }
    }
    at_end.then(|| first_end.unwrap_or(text.len()))
}
