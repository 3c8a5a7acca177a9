//! One line of a list, or one cell of a table, in any syntax.

use std::net::IpAddr;

use super::names::is_indicator_name;
use super::sink::Sink;
use super::zone::Zone;
use super::{ad_blocking, resolvers};
use crate::Result;
use crate::find::{IndicatorKind, refang};
use crate::input::list_format::{ListFormat, is_ad_blocking_header, is_comment, is_local_name, words};
use crate::ip::parse;

/// What the earlier lines of a list have shown about it.
#[derive(Default)]
pub(super) struct LineReader {
    /// It has ad-blocking rules, so a line may be a pattern for a part of a URL.
    has_rules: bool,
    /// It says that it is an ad-blocking list, so no line is literal text.
    has_header: bool,
    zone: Zone,
}

impl LineReader {
    #[inline]
    pub(super) fn read(&mut self, written: &[u8], sink: &mut Sink) -> Result<()> {
        let line = written.trim_ascii();
        let is_under_address = sink.entry.kind == IndicatorKind::Network && !sink.is_at_top();
        // Nearly every line of a big list has one of these two shapes.
        if let Some(name) = line.strip_prefix(b"0.0.0.0 ").or_else(|| line.strip_prefix(b"127.0.0.1 "))
            && !is_local_name(name)
            && sink.entry.read_host(name)
        {
            return sink.take(false);
        }
        if line.first().is_some_and(u8::is_ascii_alphanumeric)
            && !(self.has_rules || self.zone.is_in_record() || sink.is_at_top())
            && sink.entry.read(line)
        {
            return sink.take(false);
        }
        self.read_any(written, is_under_address, sink)
    }

    fn read_any(&mut self, written: &[u8], is_under_address: bool, sink: &mut Sink) -> Result<()> {
        let line = written.trim_ascii();
        if is_ad_blocking_header(line) || line.starts_with(b"! Title:") {
            (self.has_rules, self.has_header) = (true, true);
            return Ok(());
        }
        if line.is_empty() || is_comment(line) && !(self.has_rules && ad_blocking::is_cosmetic(line)) {
            return Ok(());
        }
        if line == b"server:"
            || sink.is_at_top() && is_indicator_name(line)
            || self.zone.read(written, sink)?
        {
            return Ok(());
        }
        if line.starts_with(b"|") || line.starts_with(b"@@") || ad_blocking::is_cosmetic(line) {
            self.has_rules = true;
            return ad_blocking::read(line, sink);
        }
        match ListFormat::of(line) {
            // Under a list's addresses, a name after one is a remark.
            Some(ListFormat::Hosts) if is_under_address && is_public(line) => self.read_entries(line, sink),
            Some(ListFormat::Hosts) => resolvers::read_hosts(line, sink),
            Some(ListFormat::Dnsmasq) => resolvers::read_dnsmasq(line, sink),
            Some(ListFormat::Unbound) => resolvers::read_unbound(line, sink),
            _ if line.starts_with(b"zone \"") => resolvers::read_bind(line, sink),
            _ if self.has_rules && ad_blocking::is_pattern(line) => ad_blocking::read(line, sink),
            _ => self.read_entries(line, sink),
        }
    }

    /// A cell may have several lines, or a word that says that it has nothing.
    pub(super) fn read_cell(&mut self, cell: &[u8], sink: &mut Sink) -> Result<()> {
        for line in cell
            .split(|byte| b"\r\n".contains(byte))
            .map(<[u8]>::trim_ascii)
            .filter(|line| !is_placeholder(line))
        {
            let has_scheme = |word: &[u8]| word.windows(3).any(|three| three == b"://");
            let mut parts = line.split(|&byte| byte == b' ');
            if line.contains(&b' ') && parts.next().is_some_and(has_scheme) && !parts.any(has_scheme) {
                self.read(&line.split(|&byte| byte == b' ').collect::<Vec<_>>().join(&b"%20"[..]), sink)?;
            } else {
                self.read(line, sink)?;
            }
        }
        Ok(())
    }

    /// A line of one entry or of several, perhaps with a comment or a remark after them.
    fn read_entries(&self, line: &[u8], sink: &mut Sink) -> Result<()> {
        let text = before_comment(line);
        let text = text.strip_prefix(b"- ").or_else(|| text.strip_prefix(b"* ")).unwrap_or(text);
        let unquoted = trim(text, b"\"',;");
        if sink.entry.read(text) || sink.entry.read(unquoted) {
            return sink.take(false);
        }
        if let Some(network) = network_of_two_words(text)
            && sink.entry.read(&network)
        {
            return sink.take(false);
        }
        let is_between = |byte: &u8| byte.is_ascii_whitespace() || b",;|".contains(byte);
        let parts = || text.split(is_between).map(|part| trim(part, b"\"'")).filter(|part| !part.is_empty());
        let kinds: Vec<_> = parts().map(|part| sink.entry.read(part).then_some(sink.entry.kind)).collect();
        let first = kinds.first().copied().flatten();
        // After a bare space, a name with a dot may be that of a file, as `sha256sum` writes it.
        let has_bare_space = text.windows(2).any(|pair| pair[1] == b' ' && !is_between(&pair[0]));
        let is_pair = kinds.len() == 2 && text.contains(&b'|') && !has_bare_space;
        let taken = match first {
            Some(_) if kinds.iter().all(|kind| *kind == first || kind.is_some() && !has_bare_space) => {
                kinds.len()
            }
            // MISP writes `name|port` and `file|hash`.
            _ if is_pair => 2,
            // `cmd.exe /c whoami` is text.
            Some(IndicatorKind::Domain) if parts().next().and_then(refang).is_none() => 0,
            Some(_) => 1,
            None => 0,
        };
        let mut used = 0;
        for part in parts().take(taken) {
            if sink.entry.read(part) {
                sink.take(false)?;
                used += 1;
            }
        }
        match used {
            0 if self.has_header => return sink.skip(line),
            0 => {
                sink.entry.read(text);
                return sink.take(false);
            }
            _ if used < kinds.len() => sink.ignore_remark(line),
            _ => {}
        }
        Ok(())
    }
}

/// Whether a cell says that it is empty.
pub(super) fn is_placeholder(cell: &[u8]) -> bool {
    ["", "-", "--", "?", "n/a", "na", "nan", "none", "null", "unknown"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether a hosts line's address could be a server's.
pub(super) fn is_public(line: &[u8]) -> bool {
    let is_public = |address: IpAddr| !(address.is_unspecified() || address.is_loopback());
    words(line).next().and_then(parse::try_address).is_some_and(is_public)
        && !words(line).nth(1).is_some_and(is_local_name)
}

/// `line` up to a `#`, `;` or `//` that follows a space.
pub(super) fn before_comment(line: &[u8]) -> &[u8] {
    let begins_comment = |&at: &usize| {
        line[at - 1].is_ascii_whitespace() && matches!(line[at..], [b'#' | b';', ..] | [b'/', b'/', ..])
    };
    line[..(1..line.len()).find(begins_comment).unwrap_or(line.len())].trim_ascii_end()
}

fn trim<'a>(mut text: &'a [u8], marks: &[u8]) -> &'a [u8] {
    while let [first, rest @ ..] = text
        && marks.contains(first)
    {
        text = rest;
    }
    &text[..text.iter().rposition(|byte| !marks.contains(byte)).map_or(0, |last| last + 1)]
}

/// An address and its mask, or the two ends of a block, as one word.
fn network_of_two_words(text: &[u8]) -> Option<Vec<u8>> {
    let mut words = words(text);
    joined_network(words.next()?, words.next()?)
}

pub(super) fn joined_network(first: &[u8], second: &[u8]) -> Option<Vec<u8>> {
    let mask = parse::try_address(first).and(parse::try_address(second))?;
    // A router's wildcard mask is the inverse of a netmask.
    let inverse = if let IpAddr::V4(mask) = mask { parse::netmask_length((!mask).into()) } else { None };
    match parse::netmask_length(mask).max(inverse.filter(|&length| length < 32)) {
        Some(length @ 8..) => Some([first, format!("/{length}").as_bytes()].concat()),
        _ => (first.ends_with(b".0") && second.ends_with(b".255")).then(|| [first, b"-", second].concat()),
    }
}
