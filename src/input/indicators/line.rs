//! One line of a list, or one cell of a table, in any syntax.

use super::names::is_indicator_name;
use super::sink::Sink;
use super::zone::Zone;
use super::{ad_blocking, resolvers};
use crate::Result;
use crate::find::IndicatorKind;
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
        self.read_any(written, sink)
    }

    fn read_any(&mut self, written: &[u8], sink: &mut Sink) -> Result<()> {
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
            Some(ListFormat::Hosts) => resolvers::read_hosts(line, sink),
            Some(ListFormat::Dnsmasq) => resolvers::read_dnsmasq(line, sink),
            Some(ListFormat::Unbound) => resolvers::read_unbound(line, sink),
            _ if line.starts_with(b"zone \"") => resolvers::read_bind(line, sink),
            _ if self.has_rules && ad_blocking::is_pattern(line) => ad_blocking::read(line, sink),
            _ => self.read_entries(line, sink),
        }
    }

    /// A line of one entry or of several, perhaps with a comment or a remark after them.
    pub(super) fn read_entries(&self, line: &[u8], sink: &mut Sink) -> Result<()> {
        let text = before_comment(line);
        let unquoted = trim(text, b"\"',;");
        if sink.entry.read(text) || sink.entry.read(unquoted) {
            return sink.take(false);
        }
        if let Some(network) = network_of_two_words(text)
            && sink.entry.read(&network)
        {
            return sink.take(false);
        }
        let is_between = |byte: &u8| byte.is_ascii_whitespace() || b",|".contains(byte);
        let parts = || text.split(is_between).map(|part| trim(part, b"\"';")).filter(|part| !part.is_empty());
        let kinds: Vec<_> = parts().map(|part| sink.entry.read(part).then_some(sink.entry.kind)).collect();
        let first = kinds.first().copied().flatten();
        // After a space, a name with a dot may be that of a file, as `sha256sum` writes it.
        let is_list = |kind: &Option<_>| *kind == first || kind.is_some() && !text.contains(&b' ');
        let used = match first {
            Some(_) if kinds.iter().all(is_list) => kinds.len(),
            // `cmd.exe /c whoami` is text.
            Some(IndicatorKind::Domain) | None => 0,
            Some(_) => 1,
        };
        for part in parts().take(used) {
            sink.entry.read(part);
            sink.take(false)?;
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

/// An address and its netmask, or the two ends of a block, as one word.
fn network_of_two_words(text: &[u8]) -> Option<Vec<u8>> {
    let mut words = words(text);
    let (first, second) = (words.next()?, words.next()?);
    let mask = parse::try_address(first).and(parse::try_address(second))?;
    let between = if parse::netmask_length(mask) >= Some(8) {
        b"/"
    } else if first.ends_with(b".0") && second.ends_with(b".255") {
        b"-"
    } else {
        return None;
    };
    Some([first, between, second].concat())
}
