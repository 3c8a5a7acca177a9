//! The two kinds of thing that are searched for, and preparing either for a search.

use super::networks::Networks;
use super::scanner::Scanner;
use super::set::Patterns;
use crate::find::{LineEnds, Set};
use crate::ip::IpTable;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target<'a> {
    Set(&'a Set),
    Networks(&'a IpTable),
}

impl<'a> Target<'a> {
    pub(crate) fn set(self) -> Option<&'a Set> {
        if let Self::Set(set) = self { Some(set) } else { None }
    }

    /// What a match with this id is annotated with: its pattern, or its network's label.
    pub(crate) fn label(self, id: usize) -> &'a [u8] {
        match self {
            Self::Set(set) => set.pattern(id).unwrap_or_default(),
            Self::Networks(table) => table.label(id as u32),
        }
    }
}

/// A target, prepared for one search.
pub(crate) enum Matcher<'a> {
    Set(Box<Patterns>),
    /// With the terminator.
    Networks(&'a IpTable, u8),
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(target: Target<'a>, ends: LineEnds) -> Self {
        match target {
            Target::Set(set) => Self::of_set(set, ends),
            Target::Networks(table) => Self::Networks(table, ends.terminator),
        }
    }

    pub(crate) fn of_set(set: &Set, ends: LineEnds) -> Self {
        Self::Set(Patterns::new(set, ends).into())
    }

    /// The same target, with matches that may overlap.
    pub(crate) fn overlapping(&self) -> Self {
        match *self {
            Self::Set(ref patterns) => Self::Set(patterns.overlapping().into()),
            Self::Networks(table, terminator) => Self::Networks(table, terminator),
        }
    }

    /// The bytes that a start needs before it and from it on, if a value can be searched in parts.
    pub(crate) fn context(&self) -> Option<(usize, usize)> {
        if let Self::Set(patterns) = self { patterns.context() } else { None }
    }

    pub(crate) fn scanner(&self) -> Box<dyn Scanner + '_> {
        match self {
            Self::Set(patterns) => Box::new(patterns.scanner()),
            &Self::Networks(table, terminator) => Box::new(Networks { table, terminator }),
        }
    }

    /// The engines that ran, in words.
    pub(crate) fn describe(&self) -> String {
        match self {
            Self::Set(patterns) => patterns.describe(),
            Self::Networks(..) => "prefix table".into(),
        }
    }
}
