//! Writing a set's sections.

use bytemuck::{bytes_of, cast_slice};

use super::*;
use crate::find::algorithm::Algorithm;
use crate::find::engine::{Automaton, Engine, Filter, Tier};
use crate::find::rule::indicators::Indicators;
use crate::find::tables::Tables;
use crate::store::Writer;
use crate::store::rows::Rows;

/// Takes a section.
type Put<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

impl Set {
    /// The bytes in the patterns and the tables that have been built.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        let mut put = |section: &[u8]| {
            size += section.len();
            Ok(())
        };
        let _ =
            self.sections(self.tables.engine.get(), &mut put).and_then(|()| self.extra_sections(&mut put));
        size
    }

    pub(super) fn write(&self, writer: &mut Writer) -> Result<()> {
        // Damage must not be given fresh checksums.
        self.verify()?;
        let tables = &*self.tables;
        let planned = (tables.algorithm != Algorithm::Auto)
            .then(|| Engine::build(&tables.keys, &mut tables.distinct(), Algorithm::Auto, tables.level));
        let engine = planned.as_ref().unwrap_or_else(|| tables.engine());
        self.sections(Some(engine), &mut |section| writer.section(section))?;
        let has_rules = tables.indicators.is_some() || self.rules.keys.options().folding().is_some();
        let extras = [
            (tiers_of(Some(engine)).iter().any(|tier| !tier.skips.is_empty()), HAS_SKIPS),
            (tables.names.is_some(), HAS_NAMES),
            (tables.edits.is_some(), HAS_EDITS),
            (tables.kmers.is_some(), HAS_KMERS),
        ];
        let extras: u32 = extras.into_iter().filter_map(|(is_there, flag)| is_there.then_some(flag)).sum();
        writer.set_version(match tables.rows {
            _ if extras != 0 => VERSION_WITH_EXTRAS,
            _ if has_rules => VERSION_WITH_RULES,
            Some(_) => VERSION_WITH_ROWS,
            None => return Ok(()),
        });
        write_rows(tables.rows.as_ref(), writer)?;
        if extras != 0 {
            writer.section(&[extras | if tables.indicators.is_some() { HAS_INDICATORS } else { 0 }])?;
        }
        if extras & HAS_SKIPS != 0 {
            tiers_of(Some(engine)).iter().try_for_each(|tier| writer.section(&tier.skips))?;
        }
        if let Some(edits) = &tables.edits {
            edits.pieces.tables.engine();
        }
        self.extra_sections(&mut |section| writer.section(section))?;
        tables.indicators.as_ref().map_or(Ok(()), |indicators| write_indicators(indicators, writer))
    }

    /// The sections of names, edits and K-mers, where the set has them.
    fn extra_sections(&self, put: Put) -> Result<()> {
        let Tables { names, edits, kmers, .. } = &*self.tables;
        if let Some(names) = names {
            put(&names.bytes)?;
            put(cast_slice(&names.runs))?;
        }
        if let Some(edits) = edits {
            put(bytes_of(&edits.summary))?;
            put(&edits.reversed.bytes)?;
            put(cast_slice(&edits.cuts))?;
            put(cast_slice(&edits.starts))?;
            [&edits.postings, &edits.scanned, &edits.uncut]
                .into_iter()
                .try_for_each(|list| put(cast_slice(list)))?;
            let engine = edits.pieces.tables.engine.get();
            edits.pieces.sections(engine, put)?;
            tiers_of(engine).iter().try_for_each(|tier| put(cast_slice(&tier.skips)))?;
        }
        if let Some(kmers) = kmers {
            put(bytes_of(&kmers.shape))?;
            put(cast_slice(&kmers.filter.words))?;
            put(cast_slice(&kmers.buckets))?;
            put(cast_slice(&kmers.entries))?;
        }
        Ok(())
    }

    /// The sections of version 1.
    fn sections(&self, engine: Option<&Engine>, put: Put) -> Result<()> {
        let Tables { patterns, keys, exact, .. } = &*self.tables;
        let (engine, pattern, tiers, automata): (_, _, &[Tier], &[Automaton]) = match engine {
            Some(Engine::Parts { tiers, automata, empty }) => (0, empty.unwrap_or(NONE), tiers, automata),
            Some(Engine::Single(single)) => (1, single.id, &[], &[]),
            Some(Engine::Automaton(automaton)) => (2, NONE, &[], std::slice::from_ref(automaton)),
            Some(Engine::Classic(..)) | None => (0, NONE, &[], &[]),
        };
        let counts = (tiers.len() as u32, automata.len() as u32);
        let head = Head {
            seed: exact.seed,
            keys: self.rules.keys,
            engine,
            pattern,
            tiers: counts.0,
            automata: counts.1,
            reserved: 0,
        };
        put(bytes_of(&head))?;
        put(&patterns.bytes)?;
        put(cast_slice(&patterns.offsets))?;
        put(unless_shared(&keys.bytes, &patterns.bytes))?;
        put(cast_slice(unless_shared(&keys.offsets, &patterns.offsets)))?;
        put(cast_slice(&exact.slots))?;
        for tier in tiers {
            let (gram, stride, filter) = match &tier.filter {
                Filter::Shuffle(shuffle) => (0, 1, bytes_of(shuffle)),
                Filter::Grams(grams) => {
                    (grams.len as u32, grams.stride as u32, cast_slice(&grams.bloom.words))
                }
            };
            let head = TierHead { window: tier.window as u32, furthest: tier.furthest as u32, gram, stride };
            [
                bytes_of(&head),
                filter,
                cast_slice(&tier.bloom.words),
                cast_slice(&tier.buckets),
                cast_slice(&tier.entries),
            ]
            .into_iter()
            .try_for_each(&mut *put)?;
        }
        for automaton in automata {
            put(bytes_of(&automaton.known))?;
            [
                bytes_of(&automaton.deepest_chain),
                cast_slice(&automaton.states),
                cast_slice(&automaton.outputs),
            ]
            .into_iter()
            .try_for_each(&mut *put)?;
        }
        Ok(())
    }
}

fn tiers_of(engine: Option<&Engine>) -> &[Tier] {
    if let Some(Engine::Parts { tiers, .. }) = engine { tiers } else { &[] }
}

fn write_rows(rows: Option<&Rows>, writer: &mut Writer) -> Result<()> {
    let Some(Rows { runs, names, cells }) = rows else {
        return (0..5).try_for_each(|_| writer.section::<u8>(&[]));
    };
    writer.section(runs)?;
    for records in [names, cells] {
        writer.section(&records.bytes)?;
        writer.section(&records.ends)?;
    }
    Ok(())
}

fn write_indicators(indicators: &Indicators, writer: &mut Writer) -> Result<()> {
    let Indicators { summary, codes, networks, url_hosts: (hosts, host_table), sources } = indicators;
    writer.section(&[*summary])?;
    writer.section(codes)?;
    for patterns in [hosts, &sources.names] {
        writer.section(&patterns.bytes)?;
        writer.section(&patterns.offsets)?;
    }
    writer.section(&host_table.slots)?;
    writer.section(&[host_table.seed])?;
    writer.section(&sources.firsts)?;
    writer.section(&sources.lines)?;
    networks.write(writer)
}

/// Nothing, if `keys` is the very array `patterns`.
fn unless_shared<'a, T>(keys: &'a [T], patterns: &[T]) -> &'a [T] {
    if std::ptr::eq(keys, patterns) { &[] } else { keys }
}
