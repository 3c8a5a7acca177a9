//! Reading records that have the same members as the one before, as those of a log or an export do.
//!
//! What stands between two values is then the same bytes again. Comparing those is much less work than
//! parsing a name and matching it with the fields.

use super::parser::{Parsed, Parser};
use super::values::{self, Scope};
use crate::input::records::block::Block;

/// The outermost members of the last record, in order. It holds for one block, which has been told of
/// their fields.
#[derive(Default)]
pub(super) struct Shape<'a>(Vec<Member<'a>>);

struct Member<'a> {
    /// The bytes from the end of the value before it, or from the record's start, to its own value.
    lead: &'a [u8],
    /// `None` if nothing in its value is chosen.
    scope: Option<Scope<'a>>,
}

impl<'a> Shape<'a> {
    /// As [`values::visit`].
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        parser: &mut Parser<'a>,
        fields: &'a [String],
        block: &mut Block,
    ) -> Parsed {
        let Self(members) = self;
        if parser.peek() != Some(b'{') {
            return values::visit(parser, fields, block);
        }
        let mut count = 0;
        loop {
            let scope = match members.get(count) {
                Some(member) if parser.repeats_member(count, member.lead) => member.scope,
                _ => {
                    let start = parser.at;
                    let Some(name) = parser.next_member(count)? else { return Ok(()) };
                    let scope = Scope::of_record(fields).of_member(&name, fields, block);
                    parser.peek();
                    members.truncate(count);
                    members.push(Member { lead: &parser.text[start..parser.at], scope });
                    scope
                }
            };
            match scope {
                Some(scope) => values::value(parser, fields, scope, block)?,
                None => parser.skip()?,
            }
            count += 1;
        }
    }
}
