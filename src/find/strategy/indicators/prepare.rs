//! From entries to keys and tables.

use super::entry::Entry;
use super::kind::IndicatorKind;
use super::tables::{EXCEPTED, Indicators, Summary};
use super::{networks, url};
use crate::find::engine::ExactTable;
use crate::find::entries::EntriesBuilder;
use crate::find::keys::KeyIndex;
use crate::find::patterns::{Collector, Patterns};
use crate::find::rule::fold_keys;
use crate::find::strategy::interface::{BuildOptions, Built, StrategyBuilder};
use crate::ip::Prefix;
use crate::store::{Growing, Room};
use crate::{Error, Result};

/// The entries that must not match, in their plain forms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exceptions {
    bytes: Vec<u8>,
    /// Where each ends, and its kind, which its plain form may not show. One that is cancelled has none.
    ends: Vec<(usize, Option<IndicatorKind>)>,
}

impl Exceptions {
    pub(crate) fn push(&mut self, entry: &Entry) {
        self.bytes.extend_from_slice(&entry.plain);
        self.ends.push((self.bytes.len(), Some(entry.kind)));
    }

    #[cfg(feature = "input")]
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[cfg(feature = "input")]
    pub(crate) fn cancel(&mut self, index: usize) {
        self.ends[index].1 = None;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }
}

/// Gathers the entries of a set of indicators.
pub(crate) struct IndicatorList {
    /// The plain forms, with their rows, lists and lines.
    pub entries: EntriesBuilder,
    pub exceptions: Exceptions,
    /// Where [`StrategyBuilder::add`] reads its items.
    entry: Entry,
    /// Absent for as long as each key equals its plain form.
    keys: Option<Collector>,
    codes: Growing<u8>,
    /// Each prefix of a network, and its key.
    prefixes: Vec<(Prefix, u32)>,
    /// The entries that must match nothing, in ascending order.
    cancelled: Vec<u32>,
    url_hosts: Collector,
    summary: Summary,
}

impl IndicatorList {
    pub(crate) fn except(exceptions: &Exceptions) -> Self {
        Self { exceptions: exceptions.clone(), ..Self::new() }
    }

    pub(crate) fn new() -> Self {
        let mut entries = EntriesBuilder::default();
        entries.keep_sources();
        Self {
            entries,
            exceptions: Exceptions::default(),
            entry: Entry::default(),
            keys: None,
            codes: Growing::with_capacity(0),
            prefixes: Vec::new(),
            cancelled: Vec::new(),
            url_hosts: Collector::default(),
            summary: Summary::default(),
        }
    }

    /// The entries that follow come from the list with this name, which has about `bytes`.
    #[cfg_attr(not(feature = "input"), expect(dead_code))]
    pub(crate) fn begin_list(&mut self, name: &str, bytes: u64) -> Result<()> {
        self.keys.iter_mut().for_each(|keys| keys.expect(bytes));
        self.entries.begin_list(name, bytes)
    }

    #[inline]
    pub(crate) fn push(&mut self, entry: &Entry, line: u64) -> Result<()> {
        if self.keys.is_some() || entry.key != entry.plain {
            self.own_keys()?.push(&entry.key)?;
        }
        self.describe_key(entry)?;
        self.entries.push(&entry.plain, line)
    }

    /// Makes an entry match nothing. Unlike an exception, that leaves the other entries for its host as they are.
    #[cfg(feature = "input")]
    pub(crate) fn cancel(&mut self, entry: u32) {
        self.cancelled.push(entry);
    }

    #[inline]
    fn own_keys(&mut self) -> Result<&mut Collector> {
        match &mut self.keys {
            Some(keys) => Ok(keys),
            keys => Ok(keys.insert(self.entries.patterns.copy()?)),
        }
    }

    /// Notes all about the next key but its bytes.
    #[inline]
    fn describe_key(&mut self, Entry { kind, key, prefixes, .. }: &Entry) -> Result<()> {
        let (id, flags) = (self.codes.len() as u32, &mut self.summary.flags);
        let has_dot = |name: &[u8]| name.iter().rev().any(|&byte| byte == b'.');
        match kind {
            IndicatorKind::Text if key.is_empty() => return Err(Error::bad_entry("an indicator is empty")),
            IndicatorKind::Domain if key.starts_with(b".") => *flags |= Summary::WILDCARDS,
            IndicatorKind::Domain if !has_dot(key) => *flags |= Summary::SINGLE_LABELS,
            IndicatorKind::Network => {
                self.prefixes.try_make_room(prefixes.len())?;
                self.prefixes.extend(prefixes.iter().map(|&prefix| (prefix, id)));
                if prefixes.len() > 1 {
                    *flags |= Summary::RANGES;
                }
            }
            IndicatorKind::Url => {
                let host = key.split(|&byte| byte == b'/').next().unwrap_or_default();
                if !has_dot(host) && !host.contains(&b':') {
                    *flags |= Summary::SINGLE_LABELS;
                }
                self.url_hosts.push(host)?;
            }
            _ => {}
        }
        let longest = &mut self.summary.longest[*kind as usize];
        *longest = (*longest).max(key.len() as u32);
        self.codes.try_make_room(1)?;
        self.codes.extend(&[*kind as u8]);
        Ok(())
    }
}

impl StrategyBuilder for IndicatorList {
    fn entries(&mut self) -> &mut EntriesBuilder {
        &mut self.entries
    }

    fn add(&mut self, written: &[u8], line: u64) -> Result<()> {
        let mut entry = std::mem::take(&mut self.entry);
        entry.read(written);
        let pushed = self.push(&entry, line);
        self.entry = entry;
        pushed
    }

    fn finish(mut self: Box<Self>, options: &BuildOptions) -> Result<Built> {
        let exceptions = std::mem::take(&mut self.exceptions);
        let mut entry = Entry::default();
        let mut start = 0;
        for &(end, kind) in &exceptions.ends {
            let plain = &exceptions.bytes[std::mem::replace(&mut start, end)..end];
            match kind {
                None => continue,
                Some(IndicatorKind::Domain) => entry.read_host(plain),
                Some(IndicatorKind::Text) => entry.read_text(plain),
                Some(_) => entry.read(plain),
            };
            self.own_keys()?.push(&entry.key)?;
            self.describe_key(&entry)?;
        }
        let Self { entries, keys, mut codes, mut prefixes, cancelled, mut url_hosts, mut summary, .. } =
            *self;
        let entries = entries.finish();
        let listed = entries.patterns.len();
        let keys = keys.map_or_else(|| entries.patterns.clone(), Collector::finish);
        let keys = if cancelled.is_empty() { keys } else { with_cancelled(&keys, &cancelled)? };
        let (keys, key_info) = fold_keys(&keys, options.matching.key_options())?;
        // A lookup gives the first of equal keys. So a file's name that is listed as a host too must become one.
        let (exact, _) = ExactTable::build_noting(&keys, |id, first| {
            if id != first && codes[first as usize] == IndicatorKind::Text as u8 {
                codes[first as usize] = codes[id as usize];
            }
        });
        for id in (listed as u32..keys.len() as u32).chain(cancelled.iter().copied()) {
            codes[exact.first_equal(&keys, id).unwrap_or(id) as usize] |= EXCEPTED;
        }
        prefixes.retain(|&(_, id)| exact.is_first(&keys, id) && cancelled.binary_search(&id).is_err());
        let networks = networks::build(prefixes, &keys, |id| codes[id as usize] & EXCEPTED != 0)?;
        if summary.has(IndicatorKind::Url) {
            summary.flags |= Summary::URL_MARKS;
            for id in (0..keys.len() as u32)
                .filter(|&id| Indicators::kind_in(&codes, id) == Some(IndicatorKind::Url))
            {
                url::for_each_mark(keys.get(id), |mark| url_hosts.push(mark))?;
            }
        }
        let url_hosts = url_hosts.finish();
        let url_table = ExactTable::build(&url_hosts).0;
        let indicators = Indicators {
            summary,
            listed,
            codes: codes.finish(),
            networks,
            places_by_width: Default::default(),
            url_hosts: (url_hosts, url_table),
        };
        let built =
            indicators.complete(Built::new(entries, KeyIndex::new(keys, exact, options.algorithm), key_info));
        built.keys.engine();
        Ok(built)
    }
}

/// The same keys, but with a space and a word after the `cancelled` ones. No host in a text has that, and an
/// equal entry further down is then no longer a repeat of them.
fn with_cancelled(keys: &Patterns, cancelled: &[u32]) -> Result<Patterns> {
    let mut changed = Collector::default();
    for (id, key) in (0..).zip(keys.iter()) {
        match cancelled.binary_search(&id) {
            Ok(_) => changed.push(&[key, b" $badfilter"].concat())?,
            Err(_) => changed.push(key)?,
        }
    }
    Ok(changed.finish())
}
