//! The formats of block lists, known by the shape of one line.
//!
//! Their lines are rules about a host, not text that a log would hold, so as plain patterns they
//! match nothing. A plain list is checked for them, and gets one warning that names its format.
//! `indicators` reads them.

use std::path::Path;

use super::options::Options;
use crate::find::{Entry, refang};
use crate::ip::parse;
use crate::{Cause, Message, Setting};

/// Every line up to this one is checked, which gets past the longest licence at a list's top.
const FIRST_LINES: u64 = 1024;
/// After those, one line in so many is, so that the check costs nothing on a long list.
const STRIDE: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListFormat {
    /// `0.0.0.0 ads.example`
    Hosts,
    /// `||ads.example^`
    AdBlocking,
    /// `address=/ads.example/#`
    Dnsmasq,
    /// `local-zone: "ads.example" always_nxdomain`
    Unbound,
    /// `ads.example CNAME .`
    Rpz,
    /// `ads[.]example`
    Defanged,
}

impl ListFormat {
    /// The format that `line` is written in. A plain name, an address or a comment has none.
    pub(crate) fn of(line: &[u8]) -> Option<Self> {
        let line = line.trim_ascii();
        let begins = |starts: &[&str]| starts.iter().any(|start| strip_start(line, start).is_some());
        let rule = line.strip_prefix(b"@@").unwrap_or(line).strip_prefix(b"||");
        if is_comment(line) {
            None
        } else if is_ad_blocking_header(line)
            || rule.is_some_and(|rule| rule.split(|byte| b"^/$|".contains(byte)).next().is_some_and(is_host))
        {
            Some(Self::AdBlocking)
        } else if begins(&["address=/", "server=/", "local=/", "ipset=/", "nftset=/"]) {
            Some(Self::Dnsmasq)
        } else if begins(&["local-zone:", "local-data:"]) {
            Some(Self::Unbound)
        } else if is_hosts_line(words(line)) {
            Some(Self::Hosts)
        } else if is_policy_record(words(line)) {
            Some(Self::Rpz)
        } else {
            words(line)
                .filter_map(refang)
                .any(|plain| Entry::default().read(&plain))
                .then_some(Self::Defanged)
        }
    }

    /// The format's name with its article.
    fn name(self) -> &'static str {
        match self {
            Self::Hosts => "a hosts file",
            Self::AdBlocking => "an ad-blocking list",
            Self::Dnsmasq => "a dnsmasq list",
            Self::Unbound => "an Unbound list",
            Self::Rpz => "a response policy zone (RPZ)",
            Self::Defanged => "a defanged list",
        }
    }
}

/// Whether a line, without the spaces at its start, is a comment in any of these formats.
#[inline]
pub(super) fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'#' | b'!' | b';', ..] | [b'/', b'/', ..])
}

pub(super) fn is_ad_blocking_header(line: &[u8]) -> bool {
    ["[adblock", "[ublock", "[adguard", "[autoproxy"].iter().any(|start| strip_start(line, start).is_some())
}

/// `text` after `start`, which it may have in any case.
pub(super) fn strip_start<'a>(text: &'a [u8], start: &str) -> Option<&'a [u8]> {
    text.split_at_checked(start.len())
        .filter(|(head, _)| head.eq_ignore_ascii_case(start.as_bytes()))
        .map(|parts| parts.1)
}

/// The words of a line, up to a `#`.
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let before_comment = line.split(|&byte| byte == b'#').next().unwrap_or_default();
    before_comment.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn is_host(word: &[u8]) -> bool {
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    let is_allowed = |byte: &u8| is_letter(byte) || matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'_' | b'*');
    word.contains(&b'.') && word.iter().all(is_allowed) && word.iter().any(is_letter)
}

/// Whether a hosts file has this name for the machine's own use.
#[inline]
pub(super) fn is_local_name(name: &[u8]) -> bool {
    matches!(name, b"local" | b"broadcasthost" | b"0.0.0.0")
        || name.starts_with(b"ip6-") && !name.contains(&b'.')
        || name.strip_prefix(b"localhost").is_some_and(|rest| {
            matches!(rest, b"" | b"." | b"4" | b"6" | b".localdomain" | b"4.localdomain4" | b"6.localdomain6")
        })
}

/// An address, and then names. The first has a dot or is a local one, unless the address leads nowhere.
fn is_hosts_line<'a>(mut words: impl Iterator<Item = &'a [u8]>) -> bool {
    let (Some(first), Some(name)) = (words.next(), words.next()) else { return false };
    let without_zone = first.split(|&byte| byte == b'%').next().unwrap_or_default();
    match parse::try_address(without_zone) {
        Some(address) => {
            let is_sink = address.is_unspecified() || address.is_loopback();
            is_host(name)
                || is_local_name(name)
                || is_sink && name.iter().any(u8::is_ascii_alphabetic) && words.next().is_none()
        }
        // The shortest way to write 0.0.0.0.
        None => first == b"0" && is_host(name),
    }
}

/// A name, perhaps a lifetime and a class, and a `CNAME` to one of the targets that are actions.
fn is_policy_record<'a>(words: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut from_type = words.skip(1).take(4).skip_while(|word| !word.eq_ignore_ascii_case(b"cname")).skip(1);
    from_type
        .next()
        .is_some_and(|target| matches!(target, b"." | b"*.") || strip_start(target, "rpz-").is_some())
}

/// Looks at the entries of one list as they are read, and warns once.
pub(super) struct FormatCheck {
    /// The next line to look at.
    next: u64,
    found: Option<(u64, ListFormat)>,
    /// The first line that reads like a comment.
    comment: Option<u64>,
    check_comments: bool,
}

impl FormatCheck {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            next: if options.raw { u64::MAX } else { 0 },
            found: None,
            comment: None,
            check_comments: true,
        }
    }

    /// For a reader that has dealt with the comments.
    pub(super) fn without_comments(self) -> Self {
        Self { check_comments: false, ..self }
    }

    #[inline]
    pub(super) fn see(&mut self, line: u64, entry: &[u8]) {
        if line >= self.next {
            self.look_at(line, entry);
        }
    }

    #[cold]
    fn look_at(&mut self, line: u64, entry: &[u8]) {
        // Further down, such a line is as likely to be meant.
        if self.check_comments
            && self.next == 0
            && matches!(entry, [b'#', b' ', _, ..] | [b'#', b'#', b'#' | b' ', ..])
        {
            self.comment = Some(line);
        }
        self.found = ListFormat::of(&entry[..entry.len().min(1024)]).map(|format| (line, format));
        self.next = match self.found {
            Some(_) => u64::MAX,
            None if line < FIRST_LINES => line + 1,
            None => line + STRIDE,
        };
    }

    pub(super) fn saw_nothing(&self) -> bool {
        self.next == 0
    }

    pub(super) fn warn(&self, name: &Path, options: &Options) {
        if let Some((line, format)) = self.found {
            let doubt =
                format!("this looks like {}, but each entry is searched for as it is written", format.name());
            let doubt = Message::new(Cause::OtherFormat, doubt)
                .remedy("read it with {}", [Setting::Indicators])
                .remedy("confirm it with {}", [Setting::Raw]);
            options.warn(doubt.in_file(name).at_line(line));
        } else if let Some(line) = self.comment {
            let doubt = "this looks like a comment, but is searched for like any other entry";
            let doubt = Message::new(Cause::Ambiguous, doubt)
                .remedy("remove such lines", [])
                .remedy("confirm them with {}", [Setting::Raw]);
            options.warn(doubt.in_file(name).at_line(line));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ListFormat::{self, *};

    #[test]
    fn lines_show_their_format() {
        let cases: [(Option<ListFormat>, &[&str]); 7] = [
            (Some(Hosts), &["0.0.0.0 a.example", "127.0.0.1\ta.example b.example # ads", "::1 localhost"]),
            (Some(AdBlocking), &["||a.example^", "@@||a.example^$important", "[Adblock Plus 2.0]"]),
            (Some(Dnsmasq), &["address=/a.example/#", "local=/a.example/", "server=/a.example/"]),
            (Some(Unbound), &["local-zone: \"a.example.\" static", " local-data: \"a.example A 0.0.0.0\""]),
            (Some(Rpz), &["a.example CNAME .", "*.a.example 300 IN CNAME rpz-drop. ; why"]),
            (Some(Defanged), &["a[.]example", "hXXps://a.example/", "192.0.2[.]1", "me[at]a.example"]),
            (
                None,
                &["a.example", "192.0.2.1", "192.0.2.1 GET", "a || b", "||", "# 0.0.0.0 a.example", "a[0]"],
            ),
        ];
        for (format, lines) in cases {
            lines.iter().for_each(|line| assert_eq!(ListFormat::of(line.as_bytes()), format, "{line}"));
        }
    }
}
