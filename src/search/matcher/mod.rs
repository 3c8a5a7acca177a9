//! What is searched for: a set of patterns, or the networks of a prefix table.

mod min_hits;
mod networks;
mod scanner;
mod set;

pub(super) use min_hits::Starts;
pub(super) use scanner::{Scanner, Span};

use self::networks::Networks;
use self::set::Patterns;
use super::sink::Hints;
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
    Set(Box<Patterns>),
    /// With the terminator.
    Networks(&'a IpTable, u8),
}

impl<'a> Matcher<'a> {
    /// The hints may overrule the set's own semantics.
    pub(super) fn new(target: Target<'a>, ends: LineEnds, hints: &Hints, min_hits: u64) -> Self {
        let set = match target {
            Target::Set(set) if hints.in_sequences => &set.with_every_occurrence(),
            Target::Set(set) if hints.overlapping => &set.with_semantics(Semantics::Overlapping),
            Target::Set(set) => set,
            Target::Networks(table) => return Self::Networks(table, ends.terminator),
        };
        Self::Set(Patterns::new(set, ends, min_hits).into())
    }

    /// The bytes that a start needs before it and from it on, if a value can be searched in parts.
    pub(super) fn context(&self) -> Option<(usize, usize)> {
        if let Self::Set(patterns) = self { patterns.context() } else { None }
    }

    pub(super) fn scanner(&self) -> Box<dyn Scanner + '_> {
        match self {
            Self::Set(patterns) => Box::new(patterns.scanner()),
            &Self::Networks(table, terminator) => Box::new(Networks { table, terminator }),
        }
    }

    /// The engines that ran, in words.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Set(patterns) => patterns.describe(),
            Self::Networks(..) => "prefix table".into(),
        }
    }
}
