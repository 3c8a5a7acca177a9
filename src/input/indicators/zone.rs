//! Response policy zones (RPZ), which are zone files as in RFC 1035.
//!
//! A record is `OWNER [TTL] [CLASS] TYPE DATA`. Its owner, without the zone's own name, is the trigger.

use super::loader::Loader;
use crate::Result;
use crate::input::list_format::{is_local_name, strip_start, words};
use crate::ip::parse::try_address;

/// The types of record that a policy may answer with, and the two that describe the zone.
const TYPES: [&str; 12] =
    ["cname", "a", "aaaa", "txt", "mx", "ptr", "srv", "dname", "https", "svcb", "soa", "ns"];

/// One line of a zone.
enum Line<'a> {
    Lifetime,
    Origin(&'a [u8]),
    /// Without an owner, a record has that of the one before.
    Record {
        owner: Option<&'a [u8]>,
        kind: &'static str,
        data: &'a [u8],
    },
}

impl<'a> Line<'a> {
    /// Parses a line without its comment.
    fn of(text: &'a [u8]) -> Option<Self> {
        let mut fields = words(text).peekable();
        if let Some(directive) = fields.peek()?.strip_prefix(b"$") {
            return match &directive.to_ascii_lowercase()[..] {
                b"ttl" => Some(Self::Lifetime),
                b"origin" => Some(Self::Origin(fields.nth(1).unwrap_or_default())),
                _ => None,
            };
        }
        let is_lifetime_or_class = |word: &&[u8]| {
            word[0].is_ascii_digit() && !word.contains(&b'.') || word.eq_ignore_ascii_case(b"in")
        };
        let type_of = |word: &[u8]| TYPES.into_iter().find(|name| word.eq_ignore_ascii_case(name.as_bytes()));
        let is_indented = text[0].is_ascii_whitespace();
        let owner =
            fields.next_if(|word| !(is_indented && (is_lifetime_or_class(word) || type_of(word).is_some())));
        let mut rest = fields.skip_while(is_lifetime_or_class);
        Some(Self::Record { owner, kind: type_of(rest.next()?)?, data: rest.next()? })
    }

    /// Whether the line could hardly be anything else.
    fn is_unmistakable(&self) -> bool {
        match self {
            Self::Record { kind, data, .. } => {
                matches!(*kind, "soa" | "cname") || try_address(data).is_some()
            }
            Self::Lifetime | Self::Origin(_) => true,
        }
    }
}

/// Whether a list that begins with `line` is a zone, although its tabs may make it look like a table.
pub(super) fn begins(line: &[u8]) -> bool {
    Line::of(before_semicolon(line)).is_some_and(|line| line.is_unmistakable())
}

fn before_semicolon(line: &[u8]) -> &[u8] {
    line.split(|&byte| byte == b';').next().unwrap_or_default()
}

/// What the earlier lines of a zone have said.
#[derive(Default)]
pub(super) struct Zone {
    /// Something has shown that the list is a zone.
    is_certain: bool,
    has_records: bool,
    /// What relative names end in, and the zone's own name. Each is empty, or begins and ends with a dot.
    origin: Vec<u8>,
    apex: Vec<u8>,
    in_parentheses: bool,
}

impl Zone {
    /// Whether the last record goes on in the next line.
    #[inline]
    pub(super) fn is_in_record(&self) -> bool {
        self.in_parentheses
    }

    /// Reads `line` if it belongs to a zone, and says whether it does.
    pub(super) fn read(&mut self, line: &[u8], loader: &mut Loader) -> Result<bool> {
        let text = before_semicolon(line);
        if self.in_parentheses {
            // The numbers of an SOA record. If its end is missing, the rest of the list must not be lost.
            let is_field = |word: &[u8]| {
                word[0].is_ascii_digit() && !word.contains(&b'.') || word.ends_with(b".") || word == b")"
            };
            self.in_parentheses = words(text).all(is_field);
            if self.in_parentheses {
                self.in_parentheses = !text.contains(&b')');
                return Ok(true);
            }
        }
        let Some(parsed) = Line::of(text).filter(|parsed| self.is_certain || parsed.is_unmistakable()) else {
            return Ok(false);
        };
        self.is_certain = true;
        self.has_records |= matches!(parsed, Line::Record { .. });
        match parsed {
            Line::Lifetime => {}
            Line::Origin(name) => self.set_origin(name),
            Line::Record { owner, kind: "soa", .. } => {
                self.apex = self.absolute(owner.unwrap_or(b"@"));
                self.in_parentheses = text.contains(&b'(') && !text.contains(&b')');
            }
            Line::Record { owner: None, .. } => {}
            Line::Record { owner: Some(owner), kind, data } => {
                self.trigger(owner, kind, data, line.trim_ascii(), loader)?
            }
        }
        Ok(true)
    }

    fn set_origin(&mut self, name: &[u8]) {
        self.origin = if name == b"." { Vec::new() } else { self.absolute(name) };
        // A relative origin lies below the zone's own name, even if that is unknown.
        if self.apex.is_empty() && (name.ends_with(b".") || !self.has_records) {
            self.apex.clone_from(&self.origin);
        }
    }

    /// `name` with the origin, in lower case and between dots.
    fn absolute(&self, name: &[u8]) -> Vec<u8> {
        let end: &[u8] = if self.origin.is_empty() { b"." } else { &self.origin };
        match name {
            b"@" => self.origin.clone(),
            _ => [&b"."[..], name, if name.ends_with(b".") { &[][..] } else { end }]
                .concat()
                .to_ascii_lowercase(),
        }
    }

    fn trigger(&self, owner: &[u8], kind: &str, data: &[u8], line: &[u8], loader: &mut Loader) -> Result<()> {
        let absolute = self.absolute(owner);
        let name = absolute.strip_suffix(&self.apex[..]).unwrap_or(&absolute).get(1..).unwrap_or_default();
        let name = name.strip_suffix(b".").unwrap_or(name);
        // Old zones let a name through with a CNAME to itself.
        let is_exception = strip_start(data, "rpz-passthru").is_some()
            || strip_start(data, &String::from_utf8_lossy(name)) == Some(b".");
        match name.strip_suffix(b".rpz-ip") {
            // These describe the zone itself. But a policy there would be for a name that is unknown.
            _ if name.is_empty() && kind != "cname" || is_local_name(name) => Ok(()),
            _ if name.is_empty() || kind == "ns" => loader.skip(line),
            Some(reversed) => loader.take_host(&prefix_of(reversed), is_exception, line),
            // These are about who asks, or about a name's servers.
            None if name
                .rsplit(|&byte| byte == b'.')
                .next()
                .is_some_and(|last| last.starts_with(b"rpz-")) =>
            {
                loader.skip(line)
            }
            None => loader.take_host(name, is_exception, line),
        }
    }
}

/// `24.0.2.0.192` as `192.0.2.0/24`, and `32.zz.db8.2001` as `2001:db8::/32`.
fn prefix_of(reversed: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(reversed);
    let (length, address) = text.split_once('.').unwrap_or_default();
    let parts: Vec<_> = address.rsplit('.').collect();
    let address = if parts.len() == 4 && !parts.contains(&"zz") {
        parts.join(".")
    } else {
        parts.join(":").replace(":zz:", "::").replace("zz:", "::").replace(":zz", "::")
    };
    format!("{address}/{length}").into()
}
