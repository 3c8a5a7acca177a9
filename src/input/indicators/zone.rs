//! Response policy zones (RPZ), which are zone files as in RFC 1035.
//!
//! A record is `OWNER [TTL] [CLASS] TYPE DATA`. Its owner, without the zone's own name, is the trigger.

use super::sink::Sink;
use crate::Result;
use crate::input::list_format::{is_local_name, strip_start, words};

/// The types whose data follows from a trigger. `SOA` and `NS` only describe the zone.
const TYPES: [&str; 6] = ["cname", "a", "aaaa", "txt", "soa", "ns"];

/// What the earlier lines of a zone have said.
#[derive(Default)]
pub(super) struct Zone {
    /// Something has shown that the list is a zone.
    is_certain: bool,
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
    pub(super) fn read(&mut self, line: &[u8], sink: &mut Sink) -> Result<bool> {
        let text = line.split(|&byte| byte == b';').next().unwrap_or_default();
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
        let mut fields = words(text).peekable();
        if let Some(directive) = fields.peek().and_then(|word| word.strip_prefix(b"$")) {
            match &directive.to_ascii_lowercase()[..] {
                b"ttl" => {}
                b"origin" => self.set_origin(fields.nth(1).unwrap_or_default()),
                _ => return Ok(false),
            }
            self.is_certain = true;
            return Ok(true);
        }
        // A line that begins with a space has the owner of the one before.
        let is_filler = |word: &&[u8]| {
            word[0].is_ascii_digit() && !word.contains(&b'.') || word.eq_ignore_ascii_case(b"in")
        };
        let type_of = |word: &[u8]| TYPES.into_iter().find(|name| word.eq_ignore_ascii_case(name.as_bytes()));
        let is_indented = line.first().is_some_and(u8::is_ascii_whitespace);
        let owner = fields.next_if(|word| !(is_indented && (is_filler(word) || type_of(word).is_some())));
        let mut rest = fields.skip_while(is_filler);
        let (Some(kind), Some(data)) = (rest.next().and_then(type_of), rest.next()) else { return Ok(false) };
        let is_address = || crate::ip::parse::try_address(data).is_some();
        if !(self.is_certain || matches!(kind, "soa" | "cname") || is_address()) {
            return Ok(false);
        }
        self.is_certain = true;
        match (kind, owner) {
            ("soa", _) => {
                self.apex = self.absolute(owner.unwrap_or(b"@"));
                self.in_parentheses = text.contains(&b'(') && !text.contains(&b')');
            }
            ("ns", _) | (_, None | Some(b"@")) => {}
            (_, Some(owner)) => self.trigger(owner, data, line.trim_ascii(), sink)?,
        }
        Ok(true)
    }

    fn set_origin(&mut self, name: &[u8]) {
        self.origin = if name == b"." { Vec::new() } else { self.absolute(name) };
        if self.apex.is_empty() {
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

    fn trigger(&self, owner: &[u8], data: &[u8], line: &[u8], sink: &mut Sink) -> Result<()> {
        let absolute = self.absolute(owner);
        let name = absolute.strip_suffix(&self.apex[..]).unwrap_or(&absolute).get(1..).unwrap_or_default();
        let name = name.strip_suffix(b".").unwrap_or(name);
        // Old zones let a name through with a CNAME to itself.
        let is_exception = strip_start(data, "rpz-passthru").is_some()
            || strip_start(data, &String::from_utf8_lossy(name)) == Some(b".");
        match name.strip_suffix(b".rpz-ip") {
            _ if name.is_empty() || is_local_name(name) => Ok(()),
            Some(reversed) => sink.take_host(&prefix_of(reversed), is_exception, line),
            // These are about who asks, or about a name's servers.
            None if name
                .rsplit(|&byte| byte == b'.')
                .next()
                .is_some_and(|last| last.starts_with(b"rpz-")) =>
            {
                sink.skip(line)
            }
            None => sink.take_host(name, is_exception, line),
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
