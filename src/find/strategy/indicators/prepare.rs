//! From entries to keys and tables.

use super::entry::Entry;
use super::kind::IndicatorKind;

use super::tables::{EXCEPTED, Indicators, Summary};
use crate::find::engine::ExactTable;
use crate::find::entries::EntriesBuilder;
use crate::find::keys::KeyIndex;
use crate::find::patterns::Collector;
use crate::find::rule::fold_keys;
use crate::find::strategy::interface::{BuildOptions, Built, StrategyBuilder};
use crate::ip::{IpTable, Prefix};
use crate::store::{Growing, Room};
use crate::{Error, Result};

/// The entries that must not match, in their plain forms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exceptions {
    bytes: Vec<u8>,
    /// Where each ends, and whether it is a domain, which a single label does not show.
    ends: Vec<(usize, bool)>,
}

impl Exceptions {
    pub(crate) fn push(&mut self, entry: &Entry) {
        self.bytes.extend_from_slice(&entry.plain);
        self.ends.push((self.bytes.len(), entry.kind == IndicatorKind::Domain));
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
    /// Each prefix, whether it is a part of a range, and its key.
    prefixes: Vec<(Prefix, bool, u32)>,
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
                self.prefixes.extend(prefixes.iter().map(|&prefix| (prefix, prefixes.len() > 1, id)));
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
        for &(end, is_domain) in &exceptions.ends {
            let plain = &exceptions.bytes[std::mem::replace(&mut start, end)..end];
            let _ = if is_domain { entry.read_host(plain) } else { entry.read(plain) };
            self.own_keys()?.push(&entry.key)?;
            self.describe_key(&entry)?;
        }
        let Self { entries, keys, mut codes, mut prefixes, url_hosts, summary, .. } = *self;
        let entries = entries.finish();
        let listed = entries.patterns.len();
        let keys = keys.map_or_else(|| entries.patterns.clone(), Collector::finish);
        let (keys, key_info) = fold_keys(&keys, options.matching.key_options())?;
        let (exact, _) = ExactTable::build(&keys);
        // A lookup gives the first of equal keys, so that is the one to mark.
        for id in listed as u32..keys.len() as u32 {
            codes[exact.first_equal(&keys, id).unwrap_or(id) as usize] |= EXCEPTED;
        }
        prefixes.retain(|&(_, _, id)| exact.is_first(&keys, id));
        let url_hosts = url_hosts.finish();
        let url_table = ExactTable::build(&url_hosts).0;
        let indicators = Indicators {
            summary,
            listed,
            codes: codes.finish(),
            networks: network_table(prefixes)?,
            url_hosts: (url_hosts, url_table),
        };
        let built =
            indicators.complete(Built::new(entries, KeyIndex::new(keys, exact, options.algorithm), key_info));
        built.keys.engine();
        Ok(built)
    }
}

/// A prefix may belong to several entries, if some are ranges. Those are wider, so they come last.
fn network_table(mut prefixes: Vec<(Prefix, bool, u32)>) -> Result<IpTable> {
    prefixes.sort_unstable();
    let (mut builder, mut label) = (IpTable::builder(), Vec::new());
    for same in prefixes.chunk_by(|left, right| left.0 == right.0) {
        label.clear();
        label.extend(same.iter().flat_map(|&(_, _, id)| id.to_le_bytes()));
        builder.insert(same[0].0, &label)?;
    }
    builder.build()
}
