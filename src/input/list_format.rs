//! The formats of block lists, known by the shape of one line.
//!
//! Their lines are rules about a host, not text that a log would hold, so as plain patterns they
//! match nothing. A list is checked for them, and gets one warning that names its format.

use std::path::Path;

use super::options::Options;
use crate::ip::parse;

/// Every line up to this one is checked, which gets past the longest licence at a list's top.
const FIRST_LINES: u64 = 1024;
/// After those, one line in so many is, so that the check costs nothing on a long list.
const STRIDE: u64 = 512;

/// Spellings that keep a name or a URL from being followed by accident.
const DEFANGED: [&str; 12] =
    ["[.]", "(.)", "{.}", "[dot]", "(dot)", "[:]", "[://]", "[@]", "[at]", "hxxp:", "hxxps:", "fxp:/"];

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
        let line = String::from_utf8_lossy(line[..line.len().min(1024)].trim_ascii()).to_ascii_lowercase();
        let begins = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
        let words = || line.split('#').next().unwrap_or_default().split_ascii_whitespace();
        let rule = line.strip_prefix("@@").unwrap_or(&line).strip_prefix("||");
        if begins(&["#", "!", ";", "//"]) {
            None
        } else if begins(&["[adblock", "[ublock", "[adguard"])
            || rule.is_some_and(|rule| rule.split(['^', '/', '$', '|']).next().is_some_and(is_host))
        {
            Some(Self::AdBlocking)
        } else if begins(&["address=/", "server=/", "local=/", "ipset=/", "nftset=/"]) {
            Some(Self::Dnsmasq)
        } else if begins(&["local-zone:", "local-data:"]) {
            Some(Self::Unbound)
        } else if is_hosts_line(words()) {
            Some(Self::Hosts)
        } else if is_policy_record(words()) {
            Some(Self::Rpz)
        } else {
            DEFANGED.iter().any(|spelling| line.contains(spelling)).then_some(Self::Defanged)
        }
    }

    /// The format's name with its article, and what turns it into a plain list.
    fn describe(self) -> (&'static str, &'static str) {
        let names_only = "keep only the host names";
        match self {
            Self::Hosts => ("a hosts file", names_only),
            Self::AdBlocking => ("an ad-blocking list", names_only),
            Self::Dnsmasq => ("a dnsmasq list", names_only),
            Self::Unbound => ("an Unbound list", names_only),
            Self::Rpz => ("a response policy zone (RPZ)", names_only),
            Self::Defanged => ("a defanged list", "restore the plain spellings"),
        }
    }
}

fn is_host(word: &str) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || matches!(c, '.' | '-' | '_' | '*');
    word.contains('.') && word.chars().all(is_allowed) && word.chars().any(char::is_alphabetic)
}

/// An address, and then names, of which the first has a dot or is `localhost`.
fn is_hosts_line<'a>(mut words: impl Iterator<Item = &'a str>) -> bool {
    words.next().is_some_and(|first| parse::try_address(first.as_bytes()).is_some())
        && words.next().is_some_and(|name| name == "localhost" || is_host(name))
}

/// A name, perhaps a lifetime and a class, and a `CNAME` to one of the targets that are actions.
fn is_policy_record<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    let mut from_type = words.skip(1).take(4).skip_while(|&word| word != "cname").skip(1);
    from_type.next().is_some_and(|target| matches!(target, "." | "*.") || target.starts_with("rpz-"))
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
        self.found = ListFormat::of(entry).map(|format| (line, format));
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
        let name = name.display();
        if let Some((line, format)) = self.found {
            let (format, remedy) = format.describe();
            options.warn(format_args!(
                "{name}: line {line}: this looks like {format}, but each entry is searched for as it is \
                 written; {remedy}, or confirm it with --raw"
            ));
        } else if let Some(line) = self.comment {
            options.warn(format_args!(
                "{name}: line {line}: this looks like a comment, but is searched for like any other entry; \
                 remove such lines, or confirm them with --raw"
            ));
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
