//! The definition of a search for indicators, for plain entries and words: every token is cut out and compared.

use std::net::IpAddr;
use std::ops::Range;

use super::oracle::Triple;
use crate::find::Semantics;

pub const MD5: &str = "0123456789abcdef0123456789abcdef";

/// The longest runs of bytes that pass `test`.
fn runs(text: &str, test: impl Fn(u8) -> bool) -> Vec<Range<usize>> {
    let mut at = 0;
    let runs = text.as_bytes().chunk_by(|&left, &right| test(left) == test(right)).map(|run| {
        at += run.len();
        (at - run.len()..at, test(run[0]))
    });
    runs.filter(|run| run.1).map(|run| run.0).collect()
}

/// Where an entry occurs, each time with its host, or else the same place again.
fn occurrences(entry: &str, text: &str, hosts: &[Range<usize>]) -> Vec<[Range<usize>; 2]> {
    let name = |host: &Range<usize>| text[host.clone()].to_ascii_lowercase();
    let twice = |place: Range<usize>| [place.clone(), place];
    let hosts = hosts.iter().cloned();
    if let Ok(prefix) = entry.parse::<crate::ip::Prefix>() {
        let holds =
            |address: IpAddr| crate::ip::Prefix::new(address, prefix.length()).is_ok_and(|it| it == prefix);
        crate::ip::addresses(text).filter(|found| holds(found.1)).map(|found| twice(found.0)).collect()
    } else if entry.len() == 32 {
        runs(text, |byte| byte.is_ascii_hexdigit())
            .into_iter()
            .filter(|run| name(run) == entry)
            .map(twice)
            .collect()
    } else if let Some((user, domain)) = entry.split_once('@') {
        let start = |host: &Range<usize>| {
            let before = text[..host.start].strip_suffix('@')?.strip_suffix(user)?;
            (!before.ends_with(|c: char| c.is_alphanumeric() || c == '.' || c == '-')).then_some(before.len())
        };
        hosts
            .filter(|host| name(host) == domain)
            .filter_map(|host| Some([start(&host)?..host.end, host]))
            .collect()
    } else if let Some((domain, path)) = entry.find('/').map(|slash| entry.split_at(slash)) {
        let ends = |rest: &str| rest.is_empty() || rest.starts_with(['/', '?', ' ', '\n', '"']);
        let hosts = hosts
            .filter(|host| name(host) == domain && text[host.end..].strip_prefix(path).is_some_and(ends));
        hosts.map(|host| [host.start..host.end + path.len(), host]).collect()
    } else if entry.contains('.') {
        let suffix = format!(".{}", entry.trim_start_matches("*."));
        hosts.filter(|host| name(host) == entry || name(host).ends_with(&suffix)).map(twice).collect()
    } else {
        (0..text.len())
            .filter(|&at| text[at..].starts_with(entry))
            .map(|at| twice(at..at + entry.len()))
            .collect()
    }
}

pub fn matches(entries: &[String], exceptions: &[String], text: &str, semantics: Semantics) -> Vec<Triple> {
    let mut hosts = runs(text, |byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte));
    hosts.iter_mut().for_each(|host| host.end -= usize::from(text[host.clone()].ends_with('.')));
    let excepted: Vec<_> = exceptions.iter().flat_map(|entry| occurrences(entry, text, &hosts)).collect();
    let mut all = Vec::new();
    for (id, entry) in entries.iter().enumerate().filter(|(id, entry)| !entries[..*id].contains(entry)) {
        let specificity = entry
            .parse()
            .map_or(entry.trim_start_matches('*').len(), |it: crate::ip::Prefix| it.length().into());
        for [place, host] in occurrences(entry, text, &hosts) {
            if !excepted.iter().any(|[wider, _]| wider.start <= host.start && host.end <= wider.end) {
                all.push((place.start, place.end, std::cmp::Reverse(specificity), id));
            }
        }
    }
    all.sort_unstable();
    if semantics == Semantics::LeftmostLongest {
        all.sort_by_key(|&(start, end, ..)| (start, std::cmp::Reverse(end)));
        all.dedup_by(|later, kept| later.0 < kept.1);
    }
    all.into_iter().map(|(start, end, _, id)| (id, start, end)).collect()
}

/// An entry, or with `in_text` a word of a log, from so few parts that they often agree or nearly do.
pub fn random_word(random: &mut fastrand::Rng, in_text: bool) -> String {
    let mut pick = |parts: &[&'static str]| parts[random.usize(..parts.len())];
    let near = |parts: &'static [&'static str]| if in_text { parts } else { &parts[..1] };
    let host =
        [pick(&["", "", "x.", "y.x."]), pick(near(&["", "", "", "y-", "Y."])), pick(&["x.", "y."]), "test"]
            .concat();
    match pick(&["host", "host", "wildcard", "url", "mail", "hash", "address", "text"]) {
        "wildcard" if !in_text => format!("*.{host}"),
        "url" => [&host, pick(&["/p", "/p/q", "/pq"])].concat(),
        "mail" => [pick(&["u@", "vu@", "v.u@"]), &host].concat(),
        "hash" => [&MD5[1..], pick(&["a", "b", "c"]), pick(near(&["", "", "0", "z"]))].concat(),
        "address" if in_text => {
            [pick(&["10.0.0.", "10.0.1.", "2001:db8::"]), pick(&["1", "2", "12"])].concat()
        }
        "address" => pick(&["10.0.0.1", "10.0.0.0/30", "10.0.0.0/23", "2001:db8::/126"]).into(),
        "text" => pick(&["ww", "www", "w w", "w\nw"]).into(),
        _ => [&host, pick(near(&["", "", "", ".", "s", ".org"]))].concat(),
    }
}
