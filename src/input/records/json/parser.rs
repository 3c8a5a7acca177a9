//! A recursive-descent parser for JSON (RFC 8259), with the `NaN` and `Infinity` that Python writes.
//!
//! serde_json does not say where a decoded string was spelt, which replacing and highlighting need,
//! and refuses a whole record for one invalid byte or half a surrogate pair. It still words the errors.
//!
//! A debug build inlines nothing here: its frames would be too large for [`MAX_DEPTH`] on a thread's stack.

use std::borrow::Cow;
use std::ops::Range;

use crate::Error;
use crate::input::limits::{MAX_CELLS, MAX_DEPTH, too_deep};
use crate::input::records::block::MAX_VALUES;
use crate::input::records::json_string;

/// Why a text is no record.
#[derive(Clone, Copy, Debug)]
pub(super) enum Flaw {
    Syntax,
    TooDeep,
    TooManyFields,
    TooManyValues,
}

impl Flaw {
    pub(super) fn error(self, line: &[u8]) -> Error {
        match self {
            Self::TooDeep => too_deep(),
            Self::TooManyFields => {
                Error::limit(format!("the record has more than the limit of {MAX_CELLS} fields"))
            }
            Self::TooManyValues => {
                Error::limit(format!("the record has more than the limit of {MAX_VALUES} values"))
            }
            Self::Syntax => match serde_json::from_slice::<serde::de::IgnoredAny>(line) {
                Ok(_) => Error::syntax("not valid JSON"),
                Err(error) => {
                    let text = error.to_string();
                    let cause = text.split(" at line ").next().unwrap_or(&text);
                    Error::syntax(format!("not valid JSON: {cause} at column {}", error.column()))
                }
            },
        }
    }
}

pub(super) type Parsed<T = ()> = Result<T, Flaw>;

const BLANKS: u64 = 1 << b' ' | 1 << b'\t' | 1 << b'\n' | 1 << b'\r';

/// The text may go on after the value, which lets the vector loops read past its end.
pub(super) struct Parser<'a> {
    pub text: &'a [u8],
    pub at: usize,
    /// A bit for each byte that is white space. In JSON Lines, the line's terminator is not.
    blanks: u64,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// For a value that must end before the next `terminator`.
    #[inline]
    pub(super) fn within_line(text: &'a [u8], terminator: u8) -> Self {
        Self { blanks: BLANKS & !(1 << terminator), ..Self::across_lines(text) }
    }

    #[inline]
    pub(super) fn across_lines(text: &'a [u8]) -> Self {
        Self { text, at: 0, blanks: BLANKS, depth: 0 }
    }

    /// The next byte that is not white space, unconsumed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            let byte = *self.text.get(self.at)?;
            if byte > b' ' || self.blanks >> byte & 1 == 0 {
                return Some(byte);
            }
            self.at += 1;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        if found {
            self.at += 1;
        }
        found
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, byte: u8) -> Parsed {
        if self.eat(byte) { Ok(()) } else { Err(Flaw::Syntax) }
    }

    /// Reads a string, and returns the place of its contents.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn string(&mut self, piece: impl FnMut(Range<usize>, &[u8])) -> Parsed<Range<usize>> {
        self.expect(b'"')?;
        let start = self.at;
        let end = json_string::read(self.text, start, piece).ok_or(Flaw::Syntax)?;
        self.at = end + 1;
        Ok(start..end)
    }

    /// Reads a string, and returns its text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn decoded(&mut self) -> Parsed<Cow<'a, [u8]>> {
        let mut len = 0;
        let place = self.string(|_, text| len += text.len())?;
        let raw = &self.text[place];
        if len == raw.len() {
            return Ok(raw.into());
        }
        let mut text = Vec::with_capacity(len);
        json_string::read(raw, 0, |_, piece| text.extend_from_slice(piece));
        Ok(text.into())
    }

    /// Reads a number, `true`, `false` or `null`, and returns its place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn scalar(&mut self) -> Parsed<Range<usize>> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        self.at += match rest {
            [b't', b'r', b'u', b'e', ..] | [b'n', b'u', b'l', b'l', ..] => 4,
            [b'f', b'a', b'l', b's', b'e', ..] => 5,
            _ => number_len(rest).or_else(|| non_finite_len(rest)).ok_or(Flaw::Syntax)?,
        };
        Ok(start..self.at)
    }

    /// Reads an object. `member` is given each name, and reads the value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn object(&mut self, mut member: impl FnMut(&mut Self, Cow<'a, [u8]>) -> Parsed) -> Parsed {
        let mut count = 0;
        while let Some(name) = self.next_member(count)? {
            member(self, name)?;
            count += 1;
        }
        Ok(())
    }

    /// Reads up to the value of an object's next member and gives its name, or else reads the object's end.
    /// `count` members have been read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_member(&mut self, count: usize) -> Parsed<Option<Cow<'a, [u8]>>> {
        if !self.has_next(*b"{}", count == 0)? {
            return Ok(None);
        }
        if count == MAX_CELLS {
            return Err(Flaw::TooManyFields);
        }
        let name = self.decoded()?;
        self.expect(b':').map(|()| Some(name))
    }

    /// Passes over `lead` if it comes next. It is what [`next_member`](Self::next_member) has read for the
    /// same `count` in another object at this depth.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn repeats_member(&mut self, count: usize, lead: &[u8]) -> bool {
        let repeats = self.text[self.at..].starts_with(lead);
        if repeats {
            self.at += lead.len();
            self.depth += usize::from(count == 0);
        }
        repeats
    }

    /// Reads an array. `item` reads each of its values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn array(&mut self, mut item: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        let mut is_first = true;
        while self.has_next(*b"[]", std::mem::take(&mut is_first))? {
            item(self)?;
        }
        Ok(())
    }

    /// Reads the opening bracket or the comma before an item, or else the closing bracket.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_next(&mut self, [opening, closing]: [u8; 2], is_first: bool) -> Parsed<bool> {
        if is_first {
            self.expect(opening)?;
            self.depth += 1;
            if self.depth > MAX_DEPTH {
                return Err(Flaw::TooDeep);
            }
        }
        let has_next = if is_first { self.peek() != Some(closing) } else { self.eat(b',') };
        if !has_next {
            self.depth -= 1;
            self.expect(closing)?;
        }
        Ok(has_next)
    }

    /// Checks and passes over any value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skip(&mut self) -> Parsed {
        match self.peek() {
            Some(b'"') => self.string(|_, _| ()).map(drop),
            Some(b'{' | b'[') => self.skip_nested(),
            _ => self.scalar().map(drop),
        }
    }

    fn skip_nested(&mut self) -> Parsed {
        match self.peek() {
            Some(b'{') => self.object(|parser, _| parser.skip()),
            _ => self.array(Self::skip),
        }
    }
}

/// RFC 8259 has no such numbers, but Python, Java and .NET write them by default or on request.
#[cold]
fn non_finite_len(text: &[u8]) -> Option<usize> {
    ["NaN", "Infinity", "-Infinity"]
        .iter()
        .find(|word| text.starts_with(word.as_bytes()))
        .map(|word| word.len())
}

/// The length of the number that `text` begins with.
#[inline]
pub(in crate::input) fn number_len(text: &[u8]) -> Option<usize> {
    let after_digits = |at: usize| {
        let digits = text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        (digits > 0).then_some(at + digits)
    };
    let sign = usize::from(text.first() == Some(&b'-'));
    let mut at = if text.get(sign) == Some(&b'0') { sign + 1 } else { after_digits(sign)? };
    if text.get(at) == Some(&b'.') {
        at = after_digits(at + 1)?;
    }
    if matches!(text.get(at), Some(b'e' | b'E')) {
        at = after_digits(at + 1 + usize::from(matches!(text.get(at + 1), Some(b'+' | b'-'))))?;
    }
    Some(at)
}
