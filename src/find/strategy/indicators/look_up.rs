//! Looking up the tokens of a block, and applying the exceptions.

use std::io::Write;
use std::net::IpAddr;
use std::ops::Range;

use super::host::{self, Host};
use super::kind::IndicatorKind::{self, Domain, Email, Hash, Network, Url};
use super::tables::{Indicators, Summary};
use super::tokens::Tokens;
use super::{dns_log, mail, url};
use crate::find::engine::ExactTable;
use crate::find::engine::{Block, Hit};
use crate::find::hash::SLACK;
use crate::find::keys::KeyIndex;
use crate::find::patterns::Patterns;
use crate::find::rule::Rules;
use crate::ip;
use crate::simd::find_any;
use crate::unicode::fold_into;

/// Once the addresses of a block have this many matches, the others are left for the next block. Only many
/// overlapping ranges come near it.
const MOST_NETWORK_HITS: usize = 1 << 16;

/// The memory that a search for indicators reuses.
#[derive(Default)]
pub(crate) struct IndicatorWorkspace {
    tokens: Tokens,
    addresses: (Vec<Range<usize>>, Vec<IpAddr>),
    /// The keys that hold one address.
    networks: Vec<u32>,
    found: Occurrences,
    /// The places to look up together, and those of them that are keys.
    probes: Vec<Hit>,
    keys_found: Vec<Hit>,
    /// A host in its ASCII form, and a key that is put together.
    name: Vec<u8>,
    key: Vec<u8>,
}

/// The occurrences in a block.
#[derive(Default)]
struct Occurrences {
    /// Each with its subject, which is its host if it has one, and else all of it. Where two have one
    /// place, the more specific comes first.
    listed: Vec<(Hit, Range<usize>)>,
    excepted: Vec<Range<usize>>,
}

/// The tables that a block is looked up in.
#[derive(Clone, Copy)]
pub(crate) struct LookUp<'a> {
    pub indicators: &'a Indicators,
    pub index: &'a KeyIndex,
    pub rules: &'a Rules,
}

impl LookUp<'_> {
    /// Takes some of the engine's hits in the block, which are those of literal text.
    pub(crate) fn take_literals(&self, hits: &[Hit], workspace: &mut IndicatorWorkspace) {
        for hit in hits {
            self.note(hit.id, hit.range(), hit.range(), &mut workspace.found);
        }
    }

    /// Fills `hits` with those literals and the other indicators that end before the block's starts do,
    /// ordered by start and length. Those near the block's ends lack context, and may be wrong.
    ///
    /// `wants_all` says whether all networks around an address are wanted, and not just the narrowest. If those
    /// become too many, the first such address whose matches are not listed is returned.
    pub(crate) fn finish(
        &self,
        block: &Block,
        wants_all: impl Fn(&Hit) -> bool,
        workspace: &mut IndicatorWorkspace,
        hits: &mut Vec<Hit>,
    ) -> Option<Hit> {
        let text = &block.text()[..block.len.min(block.starts.end)];
        let summary = &self.indicators.summary;
        let has_addresses = summary.has(Network) || summary.has(Url);
        let unlisted = has_addresses.then(|| self.addresses(text, wants_all, workspace)).flatten();
        let has_hosts = [Domain, Url, Email].into_iter().any(|kind| summary.has(kind));
        if has_hosts || summary.has(Hash) {
            workspace.tokens.classify(block.padded, text.len(), self.index.level);
        }
        if has_hosts {
            workspace.tokens.cut_hosts(text, summary.has_flag(Summary::SINGLE_LABELS));
            self.hosts_singly(text, workspace);
            self.dns_log_names(text, workspace);
            self.domains(workspace);
        }
        if summary.has(Hash) {
            workspace.tokens.cut_hashes(text);
            self.hashes(workspace);
        }
        workspace.found.drain_into(hits);
        unlisted
    }

    /// Whether the exceptions hide everything that an entry matches.
    #[cfg_attr(not(feature = "input"), expect(dead_code))]
    pub(crate) fn is_wholly_excepted(&self, entry: u32) -> bool {
        let Self { indicators, index, .. } = self;
        if indicators.is_excepted(entry) || indicators.codes.len() == indicators.listed {
            return indicators.is_excepted(entry);
        }
        let key = index.keys.get(entry);
        let (host, path) = match indicators.kind(entry) {
            Some(Network) => return indicators.is_excepted_network(key, &index.keys),
            Some(Domain) => (key, None),
            Some(Url) => {
                let (host, path) = key.split_at(find_any([b'/'], key).unwrap_or(0));
                (host, Some(path))
            }
            Some(Email) => (key.rsplit(|&byte| byte == b'@').next().unwrap_or_default(), Some(&b""[..])),
            _ => return false,
        };
        // A wildcard's key begins with a dot, before which any label may stand.
        let mut name = [if host.starts_with(b".") { &b"?"[..] } else { b"" }, host].concat();
        let mut found = Occurrences::default();
        self.domains_of(&mut name, usize::MAX, 0..0, &mut found);
        if let Some(path) = path {
            self.urls(path, 0..0, &mut name, &mut found);
        }
        !found.excepted.is_empty() || path.is_some() && indicators.is_excepted_network(host, &index.keys)
    }

    #[inline]
    fn note(&self, id: u32, place: Range<usize>, subject: Range<usize>, found: &mut Occurrences) {
        if self.indicators.is_excepted(id) {
            found.excepted.push(place);
        } else if (id as usize) < self.indicators.listed {
            found.listed.push((Hit { start: place.start as u32, len: place.len() as u32, id }, subject));
        }
    }

    /// The entry of this kind whose key is `key[from..]`.
    fn get(&self, kind: IndicatorKind, key: &mut Vec<u8>, from: usize) -> Option<u32> {
        get(&self.index.keys, &self.index.exact, key, from)
            .filter(|&id| self.indicators.kind(id) == Some(kind))
    }

    fn addresses(
        &self,
        text: &[u8],
        wants_all: impl Fn(&Hit) -> bool,
        IndicatorWorkspace { found, key, addresses, networks, .. }: &mut IndicatorWorkspace,
    ) -> Option<Hit> {
        let mut network_hits = 0;
        let (places, values) = addresses;
        places.clear();
        values.clear();
        for (place, address) in ip::addresses(text) {
            places.push(place);
            values.push(address);
        }
        for ((place, address), longest) in
            places.iter().zip(&*values).zip(self.indicators.networks.lookup_many(values))
        {
            if self.indicators.summary.has(Url) {
                key.clear();
                let _ = write!(key, "{}", address.to_canonical());
                self.urls(text, place.clone(), key, found);
            }
            let Some(longest) = longest else { continue };
            let hit = Hit { start: place.start as u32, len: place.len() as u32, id: 0 };
            let wants_all = wants_all(&hit);
            if wants_all && network_hits >= MOST_NETWORK_HITS {
                return Some(hit);
            }
            self.indicators.networks_around(longest, &self.index.keys, wants_all, networks);
            network_hits += if wants_all { networks.len() } else { 0 };
            networks.iter().for_each(|&id| self.note(id, place.clone(), place.clone(), found));
        }
        None
    }

    /// The lookups that need a host to be copied: its URLs, its mail addresses, and its other spellings.
    fn hosts_singly(
        &self,
        text: &[u8],
        IndicatorWorkspace { tokens, found, name, key, .. }: &mut IndicatorWorkspace,
    ) {
        let summary = &self.indicators.summary;
        let has_more = summary.has(Url) || summary.has(Email);
        let ascii = tokens.hosts.iter().filter(|host| has_more || host.other_start.is_some());
        for (host, is_ascii) in ascii
            .zip(std::iter::repeat(true))
            .chain(tokens.international.iter().zip(std::iter::repeat(false)))
        {
            for start in [Some(host.place.start), host.other_start].into_iter().flatten() {
                let (place, is_usual) = (start..host.place.end, start == host.place.start);
                name.clear();
                host::push_ascii(&text[place.clone()], name);
                if summary.has(Url) {
                    key.clone_from(name);
                    self.urls(text, place.clone(), key, found);
                }
                if summary.has(Email) {
                    self.mail(text, place.clone(), name, key, found);
                }
                if !(is_ascii && is_usual) {
                    self.domains_of(name, if is_usual { host.labels } else { 1 }, place, found);
                }
            }
        }
    }

    fn dns_log_names(
        &self,
        text: &[u8],
        IndicatorWorkspace { tokens, found, name, .. }: &mut IndicatorWorkspace,
    ) {
        for &end in &tokens.dns_log_ends {
            name.clear();
            if let Some(start) = dns_log::name_at_end(&text[..end], name) {
                self.domains_of(name, usize::MAX, start..end, found);
                self.urls(&text[..end], start..end, name, found);
            }
        }
    }

    /// Looks up the domains that begin within the first `labels` labels of `name`, which is the host at `place`.
    fn domains_of(&self, name: &mut Vec<u8>, labels: usize, place: Range<usize>, found: &mut Occurrences) {
        let mut starts = Vec::new();
        for_each_domain(name, labels, &self.indicators.summary, |from| starts.push(from));
        for id in starts.into_iter().filter_map(|from| self.get(Domain, name, from)) {
            self.note(id, place.clone(), place.clone(), found);
        }
    }

    /// Whether the table of the URLs' hosts has this host or mark.
    pub(super) fn is_in_url_hosts(&self, key: &mut Vec<u8>) -> bool {
        let (hosts, table) = &self.indicators.url_hosts;
        get(hosts, table, key, 0).is_some()
    }

    /// `key` is the host at `host`, in the form that keys have.
    fn urls(&self, text: &[u8], host: Range<usize>, key: &mut Vec<u8>, found: &mut Occurrences) {
        if !self.is_in_url_hosts(key) {
            return;
        }
        let summary = &self.indicators.summary;
        let first_mark = if summary.has_flag(Summary::URL_MARKS) { url::FIRST_MARK } else { usize::MAX };
        let mut next_mark = first_mark;
        let mut mark = Vec::new();
        let around = (&text[..host.start], &text[host.end..]);
        url::for_each_key(around, summary.longest(Url), key, |key, len| {
            // The text was folded before its escapes were decoded, so a character may be left to fold.
            let mut folded = self.rules.folded_key(key);
            let key = folded.as_mut().unwrap_or(key);
            let mut has_mark = |bytes: &[u8]| {
                bytes.clone_into(&mut mark);
                self.is_in_url_hosts(&mut mark)
            };
            while let Some(start) = key.get(..next_mark) {
                if !has_mark(start) {
                    return false;
                }
                next_mark *= 2;
            }
            if (key.len() < first_mark || has_mark(&url::length_mark(key.len())))
                && let Some(id) = self.get(Url, key, 0)
            {
                self.note(id, host.start..host.end + len, host.clone(), found);
            }
            true
        });
    }

    fn mail(&self, text: &[u8], host: Range<usize>, name: &[u8], key: &mut Vec<u8>, found: &mut Occurrences) {
        mail::for_each_local_part(&text[..host.start], |local| {
            key.clear();
            fold_into(&text[local.clone()], key);
            key.push(b'@');
            key.extend_from_slice(name);
            if let Some(id) = self.get(Email, key, 0) {
                self.note(id, local.start..host.end, host.clone(), found);
            }
        });
    }

    /// Looks up the ASCII hosts and their parent domains all together, so that the cache misses overlap.
    fn domains(&self, IndicatorWorkspace { tokens, found, probes, keys_found, .. }: &mut IndicatorWorkspace) {
        if !self.indicators.summary.has(Domain) {
            return;
        }
        probes.clear();
        for Host { place, .. } in &tokens.hosts {
            for_each_domain(&tokens.lower[place.clone()], usize::MAX, &self.indicators.summary, |from| {
                probes.push(Hit {
                    start: (place.start + from) as u32,
                    len: (place.len() - from) as u32,
                    id: 0,
                });
            });
        }
        self.index.exact.get_many(&self.index.keys, &tokens.lower, probes, keys_found);
        let mut hosts = tokens.hosts.iter().peekable();
        for hit in keys_found.drain(..).filter(|hit| self.indicators.kind(hit.id) == Some(Domain)) {
            while hosts.next_if(|host| host.place.end < hit.range().end).is_some() {}
            if let Some(Host { place, .. }) = hosts.peek() {
                self.note(hit.id, place.clone(), place.clone(), found);
            }
        }
    }

    fn hashes(&self, IndicatorWorkspace { tokens, found, keys_found, .. }: &mut IndicatorWorkspace) {
        self.index.exact.get_many(&self.index.keys, &tokens.lower, &tokens.hashes, keys_found);
        for hit in keys_found.drain(..).filter(|hit| self.indicators.kind(hit.id) == Some(Hash)) {
            self.note(hit.id, hit.range(), hit.range(), found);
        }
    }
}

/// Looks up `key[from..]`, and leaves `key` as it was.
fn get(keys: &Patterns, table: &ExactTable, key: &mut Vec<u8>, from: usize) -> Option<u32> {
    let len = key.len();
    key.extend_from_slice(&[0; SLACK]);
    let id = table.get(keys, &key[from..], len - from);
    key.truncate(len);
    id
}

/// Calls `each` with the start of every suffix of `name` that may be a domain's key, the longest first.
/// They begin within its first `labels` labels.
#[inline]
fn for_each_domain(name: &[u8], labels: usize, summary: &Summary, mut each: impl FnMut(usize)) {
    let (mut start, first) = (0, name.len().saturating_sub(summary.longest(Domain)));
    for label in 1..=labels {
        let dot = find_any([b'.'], &name[start..]).map(|at| start + at);
        if start >= first && (dot.is_some() || summary.has_flag(Summary::SINGLE_LABELS)) {
            each(start);
        }
        let Some(dot) = dot else { return };
        if dot >= first && label < labels && summary.has_flag(Summary::WILDCARDS) {
            each(dot);
        }
        start = dot + 1;
    }
}

impl Occurrences {
    /// Moves the occurrences to `hits`, without those whose subject lies within an exception.
    fn drain_into(&mut self, hits: &mut Vec<Hit>) {
        self.excepted.sort_unstable_by_key(|place| place.start);
        // An exception then reaches as far as any that starts no later.
        let mut furthest = 0;
        for place in &mut self.excepted {
            furthest = place.end.max(furthest);
            place.end = furthest;
        }
        let is_excepted = |subject: &Range<usize>| {
            let earlier =
                &self.excepted[..self.excepted.partition_point(|place| place.start <= subject.start)];
            earlier.last().is_some_and(|place| place.end >= subject.end)
        };
        hits.extend(self.listed.drain(..).filter(|(_, subject)| !is_excepted(subject)).map(|(hit, _)| hit));
        hits.sort_by_key(Hit::order);
        self.excepted.clear();
    }
}
