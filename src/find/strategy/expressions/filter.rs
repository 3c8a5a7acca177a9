//! The tables that say which patterns can match a value: those whose literals occur in it.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::required::Proof;
use super::substring;
use crate::find::keys::KeyIndex;
use crate::find::patterns::Patterns;
use crate::find::rule::Rules;
use crate::find::strategy::scan::Buffers;
use crate::store::Array;

/// The most bytes of a literal that are used. It also bounds the literals that can begin at one place.
pub(super) const LONGEST_LITERAL: usize = 64;

/// Leads from a literal to the pattern that needs it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Posting {
    /// The pattern's number, and [`Self::PROVES`].
    pub pattern: u32,
    /// The number of the next literal that equals this one, or 0. The engines report only the first.
    pub next: u32,
}

impl Posting {
    /// The pattern matches wherever the literal occurs, unless a boundary is asked for.
    pub(super) const PROVES: u32 = 1 << 31;
}

pub(super) struct Filter {
    /// The rarest literal of each pattern, or each of several of which a match must hold one.
    pub literals: KeyIndex,
    /// How the text is folded for them.
    pub rules: Rules,
    /// One for each literal.
    pub postings: Array<Posting>,
    /// For each regular expression, the further literals that are looked for before it is run: a byte for
    /// its [`Proof`], then each clause as the number of its literals and each of those after its length.
    pub guards: Patterns,
    /// The patterns that have no literal to go by.
    pub unfiltered: Array<u32>,
}

/// A literal's number, and a place in the text where it occurs.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub at: usize,
    pub literal: u32,
}

impl Filter {
    /// Lists the occurrences that start in `starts`, in order. If those are all of one value, which may be
    /// of any length, a literal may be listed only once and the order is lost.
    pub(super) fn scan(
        &self,
        rules: &Rules,
        text: &[u8],
        mut starts: Range<usize>,
        is_one_value: bool,
        buffers: &mut Buffers,
        found: &mut Vec<Occurrence>,
    ) {
        const BLOCK: usize = 1 << 15;
        let Buffers { copy, engine, hits, .. } = buffers;
        let rules = self.rules.within_the_lines_of(rules);
        let mut distinct = 0;
        while !starts.is_empty() && !self.postings.is_empty() {
            let frame;
            let block = starts.start..starts.end.min(starts.start + BLOCK);
            (frame, starts.start) = rules.fold(text, block, self.literals.level, copy);
            self.literals.for_each_batch(&frame.block(text, copy), engine, hits, &mut |hits| {
                found.extend(
                    hits.iter().map(|hit| Occurrence { at: frame.locate(copy, hit).start, literal: hit.id }),
                );
                if is_one_value && found.len() > 2 * distinct + BLOCK {
                    found.sort_unstable_by_key(|occurrence| occurrence.literal);
                    found.dedup_by_key(|occurrence| occurrence.literal);
                    distinct = found.len();
                }
                Some(())
            });
        }
        hits.clear();
    }

    /// Whether some pattern matches wherever `literal` occurs. It may say no although one does.
    #[inline]
    pub(super) fn proves(&self, literal: u32) -> bool {
        self.postings.get(literal as usize).is_some_and(|posting| posting.pattern & Posting::PROVES != 0)
    }

    /// Appends the patterns that need `literal`.
    #[inline]
    pub(super) fn add_patterns(&self, mut literal: u32, patterns: &mut Vec<u32>) {
        while let Some(posting) = self.postings.get(literal as usize) {
            patterns.push(posting.pattern & !Posting::PROVES);
            if posting.next <= literal {
                break;
            }
            literal = posting.next;
        }
    }
}

/// The further literals of one regular expression, in the form of [`Filter::guards`].
#[derive(Clone, Copy)]
pub(super) struct Guards<'a>(pub &'a [u8]);

impl Guards<'_> {
    /// Appends one clause to a record. Its literals are at most [`LONGEST_LITERAL`] long.
    pub(super) fn write_clause<'l>(literals: impl ExactSizeIterator<Item = &'l [u8]>, record: &mut Vec<u8>) {
        record.push(literals.len() as u8);
        for literal in literals {
            record.push(literal.len() as u8);
            record.extend_from_slice(literal);
        }
    }

    pub(super) fn is_empty(self) -> bool {
        self.0.len() <= 1
    }

    /// Whether they are [`Proof::InOrder`].
    pub(super) fn are_in_order(self) -> bool {
        self.0.first() == Some(&(Proof::InOrder as u8))
    }

    /// Whether the folded `value` has a literal of each clause.
    pub(super) fn pass(self, mut value: &[u8]) -> bool {
        let mut rest = self.0.get(1..).unwrap_or_default();
        while let Some(&count) = rest.split_off_first() {
            let mut end = None;
            for _ in 0..count {
                let len = rest.split_off_first().map_or(0, |&len| usize::from(len));
                let literal = rest.split_off(..len).unwrap_or_default();
                end = end.or_else(|| Some(substring::find(literal, value)? + literal.len()));
            }
            match end {
                Some(end) if self.are_in_order() => value = &value[end..],
                Some(_) => {}
                None => return false,
            }
        }
        true
    }
}
