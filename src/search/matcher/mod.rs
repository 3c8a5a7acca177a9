//! What is searched for: a set of patterns, or the networks of a prefix table.

mod networks;
mod scanner;
mod set;

pub(super) use scanner::{Scanner, Span};

use self::set::Patterns;
use crate::find::{LineEnds, Semantics, Set};
use crate::ip::IpTable;

#[derive(Clone, Copy, Debug)]
pub(super) enum Target<'a> {
    Set(&'a Set),
    Networks(&'a IpTable),
}

impl<'a> Target<'a> {
    /// What a match with this id is annotated with: its pattern, or its network's label.
    pub(super) fn label(self, id: usize) -> &'a [u8] {
        match self {
            Self::Set(set) => set.pattern(id).unwrap_or_default(),
            Self::Networks(table) => table.label(id as u32),
        }
    }
}

/// A target, prepared for one search.
pub(super) enum Matcher<'a> {
    Set(Patterns),
    Networks(&'a IpTable),
}

impl<'a> Matcher<'a> {
    /// With `overlapping`, every occurrence is a match, whatever the set's own semantics.
    pub(super) fn new(target: Target<'a>, ends: LineEnds, overlapping: bool) -> Self {
        match target {
            Target::Set(set) if overlapping => {
                Self::Set(Patterns::new(&set.with_semantics(Semantics::Overlapping), ends))
            }
            Target::Set(set) => Self::Set(Patterns::new(set, ends)),
            Target::Networks(table) => Self::Networks(table),
        }
    }

    pub(super) fn scanner(&self) -> Box<dyn Scanner + '_> {
        match self {
            Self::Set(patterns) => Box::new(patterns.scanner()),
            Self::Networks(table) => Box::new(*table),
        }
    }

    /// The engines that ran, in words.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Set(patterns) => patterns.describe(),
            Self::Networks(_) => "prefix table".into(),
        }
    }
}
