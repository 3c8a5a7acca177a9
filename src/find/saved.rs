//! A set in a file. `docs/format.md` lists the sections.

use std::path::Path;

use bytemuck::{Pod, Zeroable};

use super::algorithm::Algorithm;
use super::engine::{Automaton, Bloom, Engine, ExactTable, Filter, Grams, Single, Tier};
use super::patterns::{LONGEST_PATTERN, Patterns};
use super::rows::{Records, Rows};
use super::rule::indicators::{Indicators, Sources, Summary};
use super::rule::{KeyInfo, Rules};
use super::set::Set;
use super::tables::Tables;
use crate::Result;
use crate::ip::IpTable;
use crate::store::{self, Array, Kind, Saved, Writer};

/// The format version that added rows. A set without them is written as version 1, so that the
/// first release can still open it.
const VERSION_WITH_ROWS: u32 = 2;
/// The version that added indicators and normalising. It has the sections of rows, which may be empty.
const VERSION_WITH_RULES: u32 = 3;
/// The version that added a section of flags after the rows, which says what else follows, in this order.
const VERSION_WITH_EXTRAS: u32 = 4;
/// A section of skips for each tier.
const HAS_SKIPS: u32 = 1;
const HAS_INDICATORS: u32 = 1 << 31;
/// Stands for no pattern.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Head {
    seed: u64,
    keys: KeyInfo,
    /// 0: tiers and automata; 1: one pattern; 2: one automaton.
    engine: u32,
    /// The one pattern, or the empty pattern beside the tiers.
    pattern: u32,
    tiers: u32,
    automata: u32,
    reserved: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TierHead {
    window: u32,
    furthest: u32,
    /// 0 for the shuffle filter.
    gram: u32,
    stride: u32,
}

impl Set {
    /// Writes the set to `path`, whole or not at all.
    ///
    /// The file holds the patterns, their [rows](Self::row), what is ignored, any indicators'
    /// kinds and exceptions, and the tables.
    /// The semantics and the boundary are chosen for each search, and are not saved.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("owls.strawl");
    /// use strawl::find::Set;
    ///
    /// Set::new(["owl"])?.save(&path)?;
    /// assert!(Set::open(&path)?.is_match("an owl"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be written. The file that was there then stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        store::save(path.as_ref(), Kind::Set, |writer| self.write(writer))
    }

    /// Maps a saved set, in the same time at any size. The file must not be changed in place
    /// while the set lives; replacing it with [`save`](Self::save) is fine.
    ///
    /// # Errors
    /// If the file is unreadable, truncated, foreign or from a newer release. Damage inside its
    /// tables is found by [`verify`](Self::verify) only: it can give wrong matches, never a crash.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_saved(Saved::open(path.as_ref())?)
    }

    /// The bytes that [`save`](Self::save) writes.
    ///
    /// # Errors
    /// If the set was opened from a damaged file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        store::to_bytes(Kind::Set, |writer| self.write(writer))
    }

    /// The set in a copy of `bytes`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_saved(Saved::from_bytes(bytes)?)
    }

    /// Checks every byte of the file that the set was opened from, if any.
    ///
    /// # Errors
    /// If the file is damaged.
    pub fn verify(&self) -> Result<()> {
        self.tables.saved.as_ref().map_or(Ok(()), Saved::verify)
    }

    /// The bytes in the patterns and the tables that have been built.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        let _ = self.sections(self.tables.engine.get(), &mut |section| {
            size += section.len();
            Ok(())
        });
        size
    }

    fn write(&self, writer: &mut Writer) -> Result<()> {
        // Damage must not be given fresh checksums.
        self.verify()?;
        let tables = &*self.tables;
        let planned = (tables.algorithm != Algorithm::Auto)
            .then(|| Engine::build(&tables.keys, &mut tables.distinct(), Algorithm::Auto, tables.level));
        let engine = planned.as_ref().unwrap_or_else(|| tables.engine());
        self.sections(Some(engine), &mut |section| writer.section(section))?;
        let has_rules = tables.indicators.is_some() || self.rules.keys.options().folding().is_some();
        let tiers = if let Engine::Parts { tiers, .. } = engine { &tiers[..] } else { &[] };
        let extras = if tiers.iter().any(|tier| !tier.skips.is_empty()) { HAS_SKIPS } else { 0 };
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
            tiers.iter().try_for_each(|tier| writer.section(&tier.skips))?;
        }
        tables.indicators.as_ref().map_or(Ok(()), |indicators| write_indicators(indicators, writer))
    }

    fn sections(&self, engine: Option<&Engine>, put: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        use bytemuck::{bytes_of, cast_slice};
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

    pub(crate) fn from_saved(saved: Saved) -> Result<Self> {
        let mut file = Sections { saved: saved.expect(Kind::Set)?, next: 0 };
        let head: Head = file.value()?;
        let patterns = file.patterns()?;
        let keys =
            Patterns { bytes: file.array_or(&patterns.bytes)?, offsets: file.array_or(&patterns.offsets)? };
        let exact = ExactTable { slots: file.array()?, seed: head.seed };
        let (count, has_rules) = (keys.len(), file.saved.version() >= VERSION_WITH_RULES);
        file.require(count == patterns.len() || has_rules && count > patterns.len())?;
        file.require(count < u32::MAX as usize && head.keys.longest as usize <= LONGEST_PATTERN)?;
        file.require(head.pattern == NONE || (head.pattern as usize) < count)?;

        let mut tiers = (0..head.tiers).map(|_| file.tier()).collect::<Result<Vec<_>>>()?;
        let mut automata = (0..head.automata).map(|_| file.automaton(count)).collect::<Result<Vec<_>>>()?;
        let rows = (file.saved.version() >= VERSION_WITH_ROWS).then(|| file.rows()).transpose()?;
        let rows = rows.filter(|rows| !rows.runs.is_empty());
        let extras = match file.saved.version() {
            VERSION_WITH_EXTRAS.. => file.value()?,
            VERSION_WITH_RULES if file.next < file.saved.sections() => HAS_INDICATORS,
            _ => 0,
        };
        for tier in tiers.iter_mut().filter(|_| extras & HAS_SKIPS != 0) {
            tier.skips = file.array()?;
        }
        let engine = match head.engine {
            0 => {
                Some(Engine::Parts { tiers, automata, empty: (head.pattern != NONE).then_some(head.pattern) })
            }
            1 => Some(Engine::Single(Single::new(head.pattern))),
            2 => automata.pop().map(Engine::Automaton),
            _ => None,
        };
        let engine = engine.ok_or_else(|| file.saved.damaged("its engine is unknown"))?.into();
        let has_indicators = extras & HAS_INDICATORS != 0;
        file.require(if has_indicators {
            head.keys.options().folding().is_none()
        } else {
            count == patterns.len()
        })?;
        let indicators = has_indicators.then(|| file.indicators(head.keys.longest)).transpose()?;
        let rules =
            Rules::for_keys(head.keys).with_margin(indicators.as_ref().map_or(0, |all| all.summary.margin()));
        let tables = Tables::new(patterns, keys, rows, exact, Algorithm::Auto);
        let (indicators, saved) = (indicators.map(Into::into), Some(file.saved));
        Ok(Self::from_tables(Tables { engine, indicators, saved, ..tables }, rules))
    }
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
