//! Reading a set's sections.

use super::*;
use crate::find::algorithm::Algorithm;
use crate::find::engine::{Automaton, Bloom, Engine, ExactTable, Filter, Grams, Single, Tier};
use crate::find::kmers::{KmerTable, Shape};
use crate::find::names::Names;
use crate::find::patterns::{LONGEST_PATTERN, Patterns};
use crate::find::rule::edits::{self, EditIndex};
use crate::find::rule::indicators::{Indicators, Sources, Summary};
use crate::find::rule::{KeyOptions, Rules};
use crate::find::semantics::Semantics;
use crate::find::tables::Tables;
use crate::ip::IpTable;
use crate::store::Array;
use crate::store::rows::{Records, Rows};

impl Set {
    pub(crate) fn from_saved(saved: Saved) -> Result<Self> {
        let mut file = Sections { saved: saved.expect(Kind::Set)?, next: 0 };
        let (mut tables, keys) = file.tables()?;
        let rows = (file.saved.version() >= VERSION_WITH_ROWS).then(|| file.rows()).transpose()?;
        tables.rows = rows.filter(|rows| !rows.runs.is_empty());
        let extras = match file.saved.version() {
            VERSION_WITH_EXTRAS.. => file.value()?,
            VERSION_WITH_RULES if file.next < file.saved.sections() => HAS_INDICATORS,
            _ => 0,
        };
        file.require((extras & (HAS_EDITS | HAS_KMERS | HAS_INDICATORS)).count_ones() <= 1)?;
        if extras & HAS_SKIPS != 0 {
            file.skips(&mut tables)?;
        }
        if extras & HAS_NAMES != 0 {
            tables.names = Some(Names { bytes: file.array()?, runs: file.array()? });
        }
        if extras & HAS_EDITS != 0 {
            let edits = file.edits(&tables.keys)?;
            tables = tables.with_edits(edits);
        }
        if extras & HAS_KMERS != 0 {
            tables.kmers = Some(file.kmers(keys)?.into());
        }
        if extras & HAS_INDICATORS != 0 {
            file.require(keys.options().folding().is_none())?;
            tables.indicators = Some(file.indicators(keys.longest)?.into());
        } else {
            file.require(tables.keys.len() == tables.patterns.len())?;
        }
        let margin = tables.indicators.as_ref().map_or(0, |all| all.summary.margin());
        Ok(Self::from_tables(
            Tables { saved: Some(file.saved), ..tables },
            Rules::for_keys(keys).with_margin(margin),
        ))
    }
}

/// Reads sections in order, and checks what the engines take for granted.
struct Sections {
    saved: Saved,
    next: usize,
}

impl Sections {
    fn array<T: Pod>(&mut self) -> Result<Array<T>> {
        self.next += 1;
        self.saved.section(self.next - 1)
    }

    fn array_or<T: Pod>(&mut self, shared: &Array<T>) -> Result<Array<T>> {
        self.array().map(|array| if array.is_empty() { shared.clone() } else { array })
    }

    fn value<T: Pod>(&mut self) -> Result<T> {
        self.next += 1;
        self.saved.value(self.next - 1)
    }

    fn require(&self, holds: bool) -> Result<()> {
        if holds {
            Ok(())
        } else {
            Err(self.saved.damaged(format!("the sections up to {} disagree", self.next)))
        }
    }

    fn patterns(&mut self) -> Result<Patterns> {
        Ok(Patterns { bytes: self.array()?, offsets: self.array()? })
    }

    /// The sections of version 1.
    fn tables(&mut self) -> Result<(Tables, KeyInfo)> {
        let (head, patterns): (Head, _) = (self.value()?, self.patterns()?);
        let keys =
            Patterns { bytes: self.array_or(&patterns.bytes)?, offsets: self.array_or(&patterns.offsets)? };
        let (exact, count) = (ExactTable { slots: self.array()?, seed: head.seed }, keys.len());
        self.require(
            (patterns.len()..u32::MAX as usize).contains(&count)
                && head.keys.longest as usize <= LONGEST_PATTERN,
        )?;
        self.require(head.pattern == NONE || (head.pattern as usize) < count)?;

        let tiers = (0..head.tiers).map(|_| self.tier()).collect::<Result<Vec<_>>>()?;
        let mut automata = (0..head.automata).map(|_| self.automaton(count)).collect::<Result<Vec<_>>>()?;
        let engine = match head.engine {
            0 => {
                Some(Engine::Parts { tiers, automata, empty: (head.pattern != NONE).then_some(head.pattern) })
            }
            1 => Some(Engine::Single(Single::new(head.pattern))),
            2 => automata.pop().map(Engine::Automaton),
            _ => None,
        };
        let engine = engine.ok_or_else(|| self.saved.damaged("its engine is unknown"))?.into();
        Ok((Tables { engine, ..Tables::new(patterns, keys, None, exact, Algorithm::Auto) }, head.keys))
    }

    fn skips(&mut self, tables: &mut Tables) -> Result<()> {
        let Some(Engine::Parts { tiers, .. }) = tables.engine.get_mut() else { return Ok(()) };
        tiers.iter_mut().try_for_each(|tier| self.array().map(|skips| tier.skips = skips))
    }

    fn edits(&mut self, keys: &Patterns) -> Result<EditIndex> {
        let summary: edits::Summary = self.value()?;
        let reversed = Patterns { bytes: self.array()?, offsets: keys.offsets.clone() };
        let (cuts, starts, postings, scanned, uncut) =
            (self.array()?, self.array()?, self.array()?, self.array()?, self.array()?);
        let (mut tables, pieces) = self.tables()?;
        self.skips(&mut tables)?;
        let KeyOptions { ignore_case, normalize, ignore_accents, ignore_spacing, .. } = pieces.options();
        self.require(
            summary.is_valid()
                && keys.len() < 1 << 31
                && !(ignore_case | normalize | ignore_accents | ignore_spacing),
        )?;
        let tables = Tables { searched: summary.searched as usize, ..tables };
        let pieces = Set::from_tables(tables, Rules::for_keys(pieces)).with_semantics(Semantics::Overlapping);
        Ok(EditIndex {
            summary,
            reversed,
            cuts,
            pieces,
            starts,
            postings,
            scanned,
            uncut,
            derived: Default::default(),
        })
    }

    fn kmers(&mut self, keys: KeyInfo) -> Result<KmerTable> {
        let shape: Shape = self.value()?;
        let kmers =
            KmerTable { shape, filter: self.bloom()?, buckets: self.array()?, entries: self.array()? };
        let agrees = bytemuck::bytes_of(&keys) == bytemuck::bytes_of(&KeyInfo::of_kmers(shape.len));
        self.require(agrees && shape.is_valid(kmers.buckets.len())).map(|()| kmers)
    }

    fn indicators(&mut self, longest: u32) -> Result<Indicators> {
        let summary: Summary = self.value()?;
        self.require(summary.is_within(longest))?;
        let (codes, hosts, names) = (self.array()?, self.patterns()?, self.patterns()?);
        let url_hosts = (hosts, ExactTable { slots: self.array()?, seed: self.value()? });
        let sources = Sources { names, firsts: self.array()?, lines: self.array()? };
        Ok(Indicators {
            summary,
            codes,
            networks: IpTable::from_sections(&self.saved, self.next)?,
            url_hosts,
            sources,
        })
    }

    fn rows(&mut self) -> Result<Rows> {
        Ok(Rows { runs: self.array()?, names: self.records()?, cells: self.records()? })
    }

    fn records(&mut self) -> Result<Records> {
        Ok(Records { bytes: self.array()?, ends: self.array()? })
    }

    fn bloom(&mut self) -> Result<Bloom> {
        let words: Array<u32> = self.array()?;
        self.require(words.len().is_power_of_two() && (2..=1 << 31).contains(&words.len()))?;
        Ok(Bloom { words })
    }

    fn tier(&mut self) -> Result<Tier> {
        let head: TierHead = self.value()?;
        let [window, furthest, len, stride] =
            [head.window, head.furthest, head.gram, head.stride].map(|field| field as usize);
        self.require((1..=Tier::LONGEST_WINDOW).contains(&window) && furthest <= LONGEST_PATTERN)?;
        self.require(len <= Grams::LONGEST && (1..=Grams::WIDEST_STRIDE).contains(&stride))?;
        let filter = match len {
            0 => Filter::Shuffle(self.value()?),
            _ => Filter::Grams(Grams { bloom: self.bloom()?, len, stride }),
        };
        let tier = Tier {
            filter,
            local: Default::default(),
            window,
            furthest,
            bloom: self.bloom()?,
            buckets: self.array()?,
            entries: self.array()?,
            skips: Vec::new().into(),
        };
        self.require(tier.buckets.len() >= 2).map(|()| tier)
    }

    fn automaton(&mut self, patterns: usize) -> Result<Automaton> {
        let known = self.value()?;
        let (deepest_chain, states, outputs): (_, Array<_>, Array<_>) =
            (self.value()?, self.array()?, self.array()?);
        self.require(!states.is_empty() && !outputs.is_empty() && patterns > 0)?;
        Ok(Automaton { states, outputs, deepest_chain, known, last_id: patterns as u32 - 1 })
    }
}
