//! Reading the patterns of a list, and choosing the literals that the engines look for.

use std::ops::Range;

use super::filter::{Filter, Guards, LONGEST_LITERAL, Posting};
use super::parse::Dialect;
use super::required::{Analysis, Proof, chance};
use super::strategy::Expressions;
use super::wildcard::Signs;
use crate::find::engine::{Algorithm, Engine, ExactTable};
use crate::find::entries::EntriesBuilder;
use crate::find::hash;
use crate::find::keys::KeyIndex;
use crate::find::matching::{Matching, Syntax};
use crate::find::patterns::{Collector, Patterns};
use crate::find::rule::{self, KeyInfo, KeyOptions, Reach, Rules, check_normalizable};
use crate::find::strategy::interface::{BuildOptions, Built, StrategyBuilder};
use crate::find::strategy::warnings::Affected;
use crate::store::{Buffer, Growing, Room};
use crate::{Cause, Error, Message, Result, Setting};

const LONGEST_PATTERN: usize = 1 << 20;
/// The most memory, by estimate, for the automata that the expressions without a literal share.
const LARGEST_SHARED: u64 = 256 << 20;
/// A literal that is expected at a greater share of the text's positions would cost more than those automata.
const GREATEST_CHANCE: f32 = 1.0 / 32.0;
/// The most clauses that are checked before an expression is run, and the most literals in one of them.
const MOST_GUARDS: usize = 3;
const LARGEST_GUARD: usize = 8;

/// What is noted of one pattern.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Noted {
    /// Where its clauses end among those of all patterns.
    clauses_end: u32,
    /// [`Analysis::size`].
    size: u32,
    /// A [`Proof`].
    proof: u32,
}

/// The literals that each pattern needs, in three flat lists.
struct Needs {
    literals: Collector,
    /// Where each clause ends among the literals.
    clause_ends: Growing<u32>,
    patterns: Growing<Noted>,
}

impl Needs {
    fn new() -> Self {
        Self {
            literals: Collector::default(),
            clause_ends: Growing::with_capacity(64),
            patterns: Growing::with_capacity(64),
        }
    }

    /// Adds a clause of the next pattern. Returns false if it is no longer fit for a [`Proof`].
    fn push_clause<'a>(&mut self, literals: impl IntoIterator<Item = &'a [u8]>) -> Result<bool> {
        let mut can_prove = true;
        for literal in literals {
            // A hit with a line's end in it may lie in two lines.
            can_prove &=
                literal.len() <= LONGEST_LITERAL && !literal.iter().any(|byte| b"\n\r\0".contains(byte));
            // Paths and URLs tend to share their beginnings, so the end is kept.
            let start = literal.len().saturating_sub(LONGEST_LITERAL);
            self.literals.push(&literal[crate::unicode::ceil_char_boundary(literal, start)..])?;
        }
        self.clause_ends.try_make_room(1)?;
        self.clause_ends.extend(&[self.literals.len() as u32]);
        Ok(can_prove)
    }

    fn end_pattern(&mut self, size: u64, proof: Proof) -> Result<()> {
        self.patterns.try_make_room(1)?;
        self.patterns.extend(&[Noted {
            clauses_end: self.clause_ends.len() as u32,
            size: size as u32,
            proof: proof as u32,
        }]);
        Ok(())
    }

    fn push_expression(&mut self, analysis: &Analysis) -> Result<()> {
        let mut can_prove = true;
        for clause in &analysis.clauses {
            can_prove &= self.push_clause(clause.iter().map(Vec::as_slice))?;
        }
        self.end_pattern(analysis.size, if can_prove { analysis.proof } else { Proof::None })
    }

    fn push_wildcard(&mut self, key: &[u8], signs: Signs, can_prove: bool) -> Result<()> {
        let mut can_prove = can_prove && !key.contains(&signs.any) && str::from_utf8(key).is_ok();
        let mut count = 0;
        for literal in signs.literals(key) {
            can_prove &= self.push_clause([literal])?;
            count += 1;
        }
        self.end_pattern(0, if can_prove && count == 1 { Proof::AnyLiteral } else { Proof::None })
    }
}

/// Gathers wildcards or regular expressions.
pub(crate) struct ExpressionList {
    entries: EntriesBuilder,
    matching: Matching,
    /// Filled as the patterns come if they are expressions, and from the folded keys if they are wildcards.
    needs: Needs,
    /// How the literals are folded. An expression's own flags can widen it for all.
    filter_options: KeyOptions,
    /// The patterns that cannot be used. They keep their numbers and rows, and never match.
    skipped: Vec<u32>,
    bad: Affected,
    like_perl: Affected,
}

impl ExpressionList {
    pub(crate) fn new(matching: &Matching) -> Self {
        Self {
            entries: EntriesBuilder::default(),
            matching: *matching,
            needs: Needs::new(),
            filter_options: matching.key_options(),
            skipped: Vec::new(),
            bad: Affected::default(),
            like_perl: Affected::default(),
        }
    }

    /// Fails if the pattern cannot be used. A wildcard has no analysis yet.
    fn check(&self, pattern: &[u8]) -> Result<Option<Analysis>> {
        let Matching { syntax, ignore_case, ascii, .. } = self.matching;
        let fault = |cause: &str| {
            format!("the pattern '{:.80}' cannot be used: {cause}", String::from_utf8_lossy(pattern))
        };
        if pattern.len() > LONGEST_PATTERN {
            return Err(Error::limit(fault("it is longer than the limit of 1 MiB")));
        }
        if syntax != Syntax::Wildcards {
            return Dialect { syntax, ignore_case, ascii }.analyze(pattern).map(Some).map_err(|cause| {
                if cause.contains("the limit") {
                    Error::limit(fault(&cause))
                } else {
                    Error::bad_entry(fault(&cause))
                }
            });
        }
        if let Some(folding) = self.filter_options.folding() {
            check_normalizable(pattern, folding)?;
        }
        let Signs { star, any } = Signs::NORMALIZED;
        if self.matching.normalizes() && pattern.iter().any(|&byte| byte == star || byte == any) {
            return Err(Error::bad_entry(fault("it is not UTF-8, and so has no normal form")));
        }
        Ok(None)
    }

    /// Makes the keys of wildcards, which are folded as literals are, and notes the literals in them.
    fn wildcard_keys(&mut self, patterns: &Patterns) -> Result<(Patterns, KeyInfo)> {
        let signs = Signs::of(self.matching.normalizes());
        let mut marked = patterns.clone();
        if self.matching.normalizes() {
            let mut bytes = Buffer::copy_of(&patterns.bytes);
            for byte in &mut *bytes {
                *byte = match *byte {
                    b'*' => signs.star,
                    b'?' => signs.any,
                    other => other,
                };
            }
            marked.bytes = bytes.into();
        }
        let (keys, info) = rule::fold_keys(&marked, self.filter_options)?;
        // Under these rules, an occurrence of a key may still be no match.
        let can_prove = self.filter_options.folding().is_none();
        self.needs.literals.expect(keys.bytes.len() as u64);
        keys.iter().try_for_each(|key| self.needs.push_wildcard(key, signs, can_prove))?;
        Ok((keys, info))
    }
}

impl StrategyBuilder for ExpressionList {
    fn entries(&mut self) -> &mut EntriesBuilder {
        &mut self.entries
    }

    fn add(&mut self, pattern: &[u8], line: u64) -> Result<()> {
        let analysis = match self.check(pattern) {
            Ok(analysis) => analysis,
            Err(error) if self.matching.skip_bad_patterns => {
                self.bad.note(&self.entries, line, || error.to_string());
                self.skipped.make_room(1);
                self.skipped.push(self.entries.patterns.len() as u32);
                (self.matching.syntax != Syntax::Wildcards).then(Analysis::default)
            }
            Err(error) => {
                let remedy = |message: Message| {
                    message.remedy("leave out such patterns with {}", [Setting::SkipBadPatterns])
                };
                return Err(if line == 0 { error } else { error.map_message(remedy) });
            }
        };
        if let Some(analysis) = analysis {
            if analysis.looks_like_perl {
                self.like_perl
                    .note(&self.entries, line, || format!("'{:.80}'", String::from_utf8_lossy(pattern)));
            }
            self.filter_options.ignore_case |= analysis.sets_case;
            self.filter_options.ascii &= !analysis.sets_unicode;
            self.needs.push_expression(&analysis)?;
        }
        self.entries.push(pattern, line)
    }

    fn finish(mut self: Box<Self>, options: &BuildOptions) -> Result<Built> {
        let entries = std::mem::take(&mut self.entries).finish();
        let syntax = self.matching.syntax;
        // Smart case is decided only now.
        let key_options = options.matching.key_options();
        self.filter_options.ignore_case |= key_options.ignore_case;
        let (keys, key_info) = match syntax {
            Syntax::Wildcards => self.wildcard_keys(&entries.patterns)?,
            // Folding would make `\W` and `\w` one key.
            _ => (entries.patterns.clone(), KeyInfo::of(&entries.patterns, key_options)),
        };
        let (exact, distinct) = ExactTable::build(&keys);
        let Needs { literals, clause_ends, patterns } = self.needs;
        let (literals, literal_info) = match syntax {
            Syntax::Wildcards => (literals.finish(), key_info),
            _ => rule::fold_keys(&literals.finish(), self.filter_options)?,
        };
        let chooser = Chooser {
            costs: costs(&literals),
            literals,
            clause_ends: &clause_ends,
            patterns: &patterns,
            has_guards: syntax != Syntax::Wildcards,
            // A literal that is found with more folding than its pattern has proves nothing.
            can_prove: self.filter_options == key_options,
        };
        let mut wanted = distinct.iter().copied().filter(|id| self.skipped.binary_search(id).is_err());
        let filter = chooser.choose(&mut wanted, literal_info, options.algorithm)?;

        let mut common = Built::new(entries, KeyIndex::new(keys, exact, Algorithm::Auto), key_info);
        common.warnings.extend(self.bad.warning(Cause::Skipped, |count, first| match count {
            1 => format!("1 pattern is left out: {first}"),
            _ => format!("{count} patterns are left out, and this is the first: {first}"),
        }));
        let like_perl = self.like_perl.warning(Cause::Ambiguous, |count, first| {
            let which = if count == 1 { format!("the pattern {first} has") } else { format!("{count} patterns, such as {first}, have") };
            format!(r"{which} syntax that only Perl knows: here \d is the letter d, and (?: is a group that begins with a colon")
        });
        common.warnings.extend(like_perl.map(|message| message.remedy("use {}", [Setting::PerlRegex])));
        Ok(Expressions::complete(syntax, filter, self.skipped.into(), common))
    }
}

/// For each literal, its chance in the text and the number of patterns that need it.
///
/// The text is unknown, so the list stands in for it: what many patterns hold, such as `https://`, is common
/// there too. The numbers are counted by hash. A collision only makes a literal look more common than it is.
fn costs(literals: &Patterns) -> Buffer<f32> {
    let mut counts = Buffer::<u16>::zeroed(4 * literals.len() + 64);
    let slots = counts.len();
    let slot = |id: usize| {
        let (bytes, len) = literals.padded(id as u32);
        hash::seeded(bytes, len, 0).slot(slots)
    };
    (0..literals.len()).map(slot).for_each(|slot| counts[slot] = counts[slot].saturating_add(1));
    let mut costs = Buffer::zeroed(literals.len());
    for (id, cost) in costs.iter_mut().enumerate() {
        // Each hit has all of those patterns verified, so their number counts twice.
        *cost = chance(literals.get(id as u32)) * f32::from(counts[slot(id)]).powi(2);
    }
    costs
}

struct Chooser<'a> {
    literals: Patterns,
    costs: Buffer<f32>,
    clause_ends: &'a [u32],
    patterns: &'a [Noted],
    has_guards: bool,
    can_prove: bool,
}

impl Chooser<'_> {
    /// The clauses of one pattern, as ranges of literals, each with its cost.
    fn clauses(&self, pattern: usize) -> impl Iterator<Item = (Range<u32>, f32)> {
        let first = pattern.checked_sub(1).map_or(0, |before| self.patterns[before].clauses_end as usize);
        (first..self.patterns[pattern].clauses_end as usize).map(|clause| {
            let literals =
                clause.checked_sub(1).map_or(0, |before| self.clause_ends[before])..self.clause_ends[clause];
            (literals.clone(), literals.map(|id| self.costs[id as usize]).sum())
        })
    }

    fn proof(&self, pattern: usize, proof: Proof) -> bool {
        self.can_prove && self.patterns[pattern].proof == proof as u32
    }

    /// The filter of the patterns `wanted`, which come in order.
    fn choose(
        self,
        wanted: &mut dyn Iterator<Item = u32>,
        info: KeyInfo,
        algorithm: Algorithm,
    ) -> Result<Filter> {
        let mut chosen = Collector::default();
        let mut postings = Growing::with_capacity(self.patterns.len());
        let mut guards = Collector::default();
        let mut unfiltered = Vec::new();
        let mut clauses = Vec::new();
        let mut record = Vec::new();
        for id in wanted {
            let pattern = id as usize;
            clauses.clear();
            clauses.extend(self.clauses(pattern));
            clauses.sort_by(|left, right| left.1.total_cmp(&right.1));
            let proves = self.proof(pattern, Proof::AnyLiteral);
            let is_rare = |clause: &Range<u32>| {
                clause.clone().map(|id| chance(self.literals.get(id))).sum::<f32>() <= GREATEST_CHANCE
            };
            let best = clauses
                .first()
                .map(|best| best.0.clone())
                .filter(|best| !self.has_guards || proves || is_rare(best));
            if self.has_guards {
                self.write_guards(pattern, &clauses[usize::from(best.is_some())..], &mut record);
                (guards.len()..pattern).try_for_each(|_| guards.push(&[]))?;
                guards.push(&record)?;
            }
            let Some(best) = best else {
                unfiltered.make_room(1);
                unfiltered.push(id);
                continue;
            };
            for literal in best {
                chosen.push(self.literals.get(literal))?;
                postings
                    .extend(&[Posting { pattern: id | if proves { Posting::PROVES } else { 0 }, next: 0 }]);
            }
        }
        if unfiltered.iter().map(|&id| u64::from(self.patterns[id as usize].size)).sum::<u64>()
            > LARGEST_SHARED
        {
            return Err(Error::limit(format!(
                "the {} patterns that have no literal text are together past the limit of {} MiB; split the list",
                unfiltered.len(),
                LARGEST_SHARED >> 20
            )));
        }
        drop(self);

        let chosen = chosen.finish();
        let mut firsts = Buffer::<u32>::zeroed(chosen.len());
        let (exact, mut distinct) =
            ExactTable::build_noting(&chosen, |id, first| firsts[id as usize] = first);
        for (id, &first) in firsts.iter().enumerate().rev().filter(|&(id, &first)| first as usize != id) {
            postings[id].next = std::mem::replace(&mut postings[first as usize].next, id as u32);
        }
        let rules = Rules::new(info.with_lengths_of(&chosen), Reach::Key);
        let mut literals = KeyIndex::new(chosen, exact, algorithm);
        literals.engine = Engine::build(&literals.keys, &mut distinct, algorithm, literals.level).into();
        Ok(Filter {
            literals,
            rules,
            postings: postings.finish(),
            guards: guards.finish(),
            unfiltered: unfiltered.into(),
        })
    }

    /// Makes a record of [`Filter::guards`]. `others` are the clauses that no engine looks for, the rarest first.
    fn write_guards(&self, pattern: usize, others: &[(Range<u32>, f32)], record: &mut Vec<u8>) {
        let is_in_order = self.proof(pattern, Proof::InOrder);
        record.clear();
        record.push(if is_in_order { Proof::InOrder } else { Proof::None } as u8);
        let write = |(clause, _): (Range<u32>, f32)| {
            // Folding may have made a literal longer, but by less than its length byte can hold.
            Guards::write_clause(clause.map(|id| self.literals.get(id)), record);
        };
        if is_in_order {
            self.clauses(pattern).for_each(write);
        } else {
            others
                .iter()
                .filter(|other| other.0.len() <= LARGEST_GUARD)
                .take(MOST_GUARDS)
                .cloned()
                .for_each(write);
        }
    }
}
