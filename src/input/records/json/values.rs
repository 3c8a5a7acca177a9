//! Which values of a JSON record are chosen by some field names.
//!
//! A value's path is the names of the members that enclose it, joined by dots. Arrays add nothing
//! to it. So `a.b` is the member `b` of `a`, of each item of `a`, or a member that is called `a.b`.

use std::borrow::Cow;
use std::ops::Range;

use super::parser::{Parsed, Parser};
use crate::input::records::block::Nesting;
use crate::input::records::spelling::Spelling;

/// Takes the chosen values of a record, in order.
pub(super) trait Visitor<'a> {
    /// Field number `index` is in the record, whatever its value.
    fn has_field(&mut self, _index: usize) {}
    /// A member begins or ends that may hold chosen values.
    fn enter(&mut self, _name: Cow<'a, [u8]>) {}
    fn leave(&mut self) {}
    /// More of the next value's text, and where it is spelt.
    fn text(&mut self, _source: &[u8], _place: Range<usize>, _piece: &[u8]) {}
    fn end_value(&mut self, raw: Range<usize>, spelling: Spelling, field: u32, nesting: Nesting) -> Parsed;
}

/// How the path of a value stands to the fields.
#[derive(Clone, Copy)]
pub(super) struct Scope<'f> {
    /// The path and a dot, if some field begins with that.
    prefix: Option<&'f [u8]>,
    /// The value lies in a field.
    chosen: bool,
    /// The number of that field.
    field: u32,
    nesting: Nesting,
}

impl<'f> Scope<'f> {
    #[inline(always)]
    pub(super) fn of_record(fields: &[String]) -> Self {
        Self { prefix: Some(b""), chosen: fields.is_empty(), field: 0, nesting: Nesting::None }
    }

    /// That of the value's member called `name`, or `None` if nothing in that member is chosen.
    #[inline(always)]
    pub(super) fn of_member<'a>(
        self,
        name: &[u8],
        fields: &'f [String],
        visitor: &mut impl Visitor<'a>,
    ) -> Option<Self> {
        let nesting = if self.chosen { Nesting::InObject } else { self.nesting };
        let mut inner = Self { prefix: None, nesting, ..self };
        for (index, field) in fields.iter().map(String::as_bytes).enumerate() {
            let Some(prefix) = self.prefix else { break };
            let end = prefix.len() + name.len();
            let ends_here = field.len() == end;
            if (ends_here || field.get(end) == Some(&b'.'))
                && field[prefix.len()..end] == *name
                && (prefix.is_empty() || field.starts_with(prefix))
            {
                if ends_here {
                    (inner.chosen, inner.field, inner.nesting) = (true, index as u32, self.nesting);
                    visitor.has_field(index);
                } else {
                    inner.prefix = Some(&field[..=end]);
                }
            }
        }
        (inner.chosen || inner.prefix.is_some()).then_some(inner)
    }
}

/// Reads one value, and visits what lies in `fields`: strings, numbers and truth values. Without
/// fields, it visits every string.
#[inline]
pub(super) fn visit<'a>(
    parser: &mut Parser<'a>,
    fields: &[String],
    visitor: &mut impl Visitor<'a>,
) -> Parsed {
    value(parser, fields, Scope::of_record(fields), visitor)
}

/// The same for a value within a record.
#[inline(always)]
pub(super) fn value<'a>(
    parser: &mut Parser<'a>,
    fields: &[String],
    scope: Scope,
    visitor: &mut impl Visitor<'a>,
) -> Parsed {
    match parser.peek() {
        Some(b'{' | b'[') => nested(parser, fields, scope, visitor),
        Some(b'"') if scope.chosen => {
            let text = parser.text;
            let raw = parser.string(
                #[inline(always)]
                |place, piece| visitor.text(text, place, piece),
            )?;
            visitor.end_value(raw, Spelling::Json, scope.field, scope.nesting)
        }
        Some(first) if scope.chosen && first != b'n' && !fields.is_empty() => {
            let raw = parser.scalar()?;
            visitor.text(parser.text, raw.clone(), &parser.text[raw.clone()]);
            visitor.end_value(raw, Spelling::Bare, scope.field, scope.nesting)
        }
        _ => parser.skip(),
    }
}

fn nested<'a>(
    parser: &mut Parser<'a>,
    fields: &[String],
    scope: Scope,
    visitor: &mut impl Visitor<'a>,
) -> Parsed {
    if parser.peek() == Some(b'[') {
        let scope = Scope { nesting: scope.nesting.max(Nesting::InArray), ..scope };
        return parser.array(|parser| value(parser, fields, scope, visitor));
    }
    parser.object(
        #[inline(always)]
        |parser, name| {
            let Some(inner) = scope.of_member(&name, fields, visitor) else { return parser.skip() };
            visitor.enter(name);
            value(parser, fields, inner, visitor)?;
            visitor.leave();
            Ok(())
        },
    )
}
