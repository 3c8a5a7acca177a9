//! URLs whose host and path are two fields of one record, as in the HTTP logs of Zeek and Suricata.
//!
//! This is the one match that spans two values. The two are joined and searched again, and a URL that reaches
//! into the path is reported at the host.

use std::collections::HashMap;

use super::scanner::Span;
use crate::find::{IndicatorKind, Semantics, Set};
use crate::input::records::block::{Block, Record, widened};
use crate::input::records::layout::Layout;

/// How the names of the two fields end, in any case: `http_host`, `url.domain`, `ClientRequestURI`, `cs-uri-stem`.
const HOST_ENDINGS: [&str; 4] = ["host", "hostname", "domain", "authority"];
const PATH_ENDINGS: [&str; 5] = ["uri", "url", "path", "stem", "target"];

fn has_ending(name: &[u8], endings: &[&str]) -> bool {
    let end_of_name = |len: usize| &name[name.len().saturating_sub(len)..];
    endings.iter().any(|ending| end_of_name(ending.len()).eq_ignore_ascii_case(ending.as_bytes()))
}

/// Whether the first bytes of a Zeek log or of JSON show a field for hosts and one for paths.
pub(in crate::search) fn may_be_in(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n');
    if let Some(fields) = lines.find_map(|line| line.strip_prefix(b"#fields\t")) {
        let has_field = |endings| fields.split(u8::is_ascii_whitespace).any(|name| has_ending(name, endings));
        return has_field(&HOST_ENDINGS[..]) && has_field(&PATH_ENDINGS[..]);
    }
    // Between the quotes, a member whose value is a string is three parts: its name, a colon and the value.
    let parts = Vec::from_iter(head.split(|&byte| byte == b'"'));
    let members = || parts.windows(3).filter(|member| member[1].trim_ascii() == b":");
    let is_path = |value: &[u8]| value.starts_with(b"/") || value.starts_with(br"\/");
    members().any(|member| has_ending(member[0], &HOST_ENDINGS))
        && members().any(|member| has_ending(member[0], &PATH_ENDINGS) && is_path(member[2]))
}

/// The numbers in their block of two values of one record.
pub(super) struct SplitUrl {
    host: usize,
    path: usize,
}

/// The split URLs in a block whose hosts some entry of `set` has. `text` is what the block was parsed from.
pub(super) fn in_block(set: &Set, block: &Block, layout: &Layout, text: &[u8]) -> Vec<SplitUrl> {
    let mut urls = Vec::new();
    let mut key = Vec::new();
    for record in &block.records {
        let values = || block.values_of(record).iter().map(|value| block.text_of(value));
        // Finding the names of JSON's fields is slow, and hardly any record gets that far.
        if values().any(|value| value.starts_with(b"/"))
            && values().any(|value| set.has_url_on(value, &mut key))
        {
            add_pairs(block, record, layout, &text[widened(&record.raw)], &mut urls);
        }
    }
    urls
}

/// A host and a path belong together if they are members of one object. In an array of such objects, the fields
/// of each name are counted to tell which that is.
fn add_pairs(block: &Block, record: &Record, layout: &Layout, raw: &[u8], urls: &mut Vec<SplitUrl>) {
    let mut field_of = layout.field_names(block, record, raw);
    let mut occurrences = HashMap::<Vec<u8>, usize>::new();
    let mut hosts = Vec::new();
    let mut paths = HashMap::<_, Vec<usize>>::new();
    for (index, number) in widened(&record.values).enumerate() {
        let Some(name) = field_of(index).map(|name| name.to_ascii_lowercase()) else { return };
        let parent = name[..name.iter().rposition(|&byte| byte == b'.').unwrap_or(0)].to_vec();
        let is_named = |endings: &[&str]| {
            let is_referrer = name[parent.len()..].windows(5).any(|part| part == b"refer");
            !is_referrer && has_ending(&name, endings)
        };
        let is_host = is_named(&HOST_ENDINGS);
        let is_path = is_named(&PATH_ENDINGS) && block.text_of(&block.values[number]).starts_with(b"/");
        let occurrence = occurrences.entry(name).and_modify(|count| *count += 1).or_default();
        if is_host {
            hosts.push(((parent, *occurrence), number));
        } else if is_path {
            let siblings = paths.entry((parent, *occurrence)).or_default();
            // A record of thousands of such fields must not take quadratic time.
            siblings.extend((siblings.len() < 2 * PATH_ENDINGS.len()).then_some(number));
        }
    }
    for (object, host) in hosts {
        urls.extend(paths.get(&object).into_iter().flatten().map(|&path| SplitUrl { host, path }));
    }
}

/// The matches of `urls` in order, each with the number of its host's value.
pub(super) fn matches(set: &Set, block: &Block, urls: &[SplitUrl]) -> Vec<(usize, Span)> {
    let mut matches = Vec::<(usize, Span)>::new();
    for url in urls {
        let [host, path] = [url.host, url.path].map(|number| block.text_of(&block.values[number]));
        let digits = host.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let without_port = host[..host.len() - digits].strip_suffix(b":").unwrap_or(host);
        let end = without_port.strip_suffix(b"]").unwrap_or(without_port).len();
        for found in set.find_iter(&[host, path].concat()) {
            let id = found.pattern() as u32;
            let is_url = set.kind(found.pattern()) == Some(IndicatorKind::Url);
            let mut earlier = matches.iter().rev().take_while(|(number, _)| *number == url.host);
            let is_new = !earlier.any(|(_, span)| span.id == id || set.semantics() != Semantics::Overlapping);
            if is_url && is_new && found.range().start < end.min(2) && found.range().end > host.len() {
                matches.push((url.host, Span { start: found.range().start, end, id, detail: found.detail }));
            }
        }
    }
    matches
}
