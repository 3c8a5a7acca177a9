//! Deciding what one entry is, and making its key.

use std::io::Write;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use icu_properties::props::GeneralCategory;

use super::defang::refang;
use super::kind::{IndicatorKind, is_hash_length};
use super::{host, mail, url};
use crate::ip::{Prefix, parse};
use crate::unicode::{category, fold_into};

/// A longer URL is taken as text. This bounds the context that a search needs.
const LONGEST_URL: usize = 64 << 10;

/// The first 32 digits of the MD5, SHA-1, SHA-256 and SHA-512 of no bytes.
const EMPTY_HASHES: [&[u8]; 4] = [
    b"d41d8cd98f00b204e9800998ecf8427e",
    b"da39a3ee5e6b4b0d3255bfef95601890",
    b"e3b0c44298fc1c149afbf4c8996fb924",
    b"cf83e1357eefb8bdf1542850d66d8007",
];

/// The entry that was read last. One value serves a whole list, so that reading allocates nothing.
pub(crate) struct Entry {
    pub kind: IndicatorKind,
    /// As it is reported: not defanged, and a name or a hash in lower case.
    pub plain: Vec<u8>,
    pub(super) key: Vec<u8>,
    /// The prefixes of a network.
    pub(super) prefixes: Vec<Prefix>,
}

impl Default for Entry {
    fn default() -> Self {
        Self { kind: IndicatorKind::Text, plain: Vec::new(), key: Vec::new(), prefixes: Vec::new() }
    }
}

impl Entry {
    /// Reads an entry of any kind. Returns false if it is only text.
    #[inline]
    pub(crate) fn read(&mut self, written: &[u8]) -> bool {
        let text = written.trim_ascii();
        self.hash(text) || self.domain(text, false) || self.other(text) || self.literal(written)
    }

    /// Reads what a list's syntax says is text, such as a file's name. Returns true if it is a hash or a
    /// network all the same.
    pub(crate) fn read_text(&mut self, written: &[u8]) -> bool {
        self.hash(written) || self.network(written) || self.literal(written)
    }

    /// Makes a domain match its own host only, as a URL without a path does. Returns true.
    #[cfg_attr(not(feature = "input"), expect(dead_code))]
    pub(crate) fn narrow_to_host(&mut self) -> bool {
        let is_one_name = self.kind == IndicatorKind::Domain && !self.plain.starts_with(b"*");
        !is_one_name || self.read(&[b"http://", &self.plain[..]].concat())
    }

    /// Takes `written` as it is, and returns false.
    fn literal(&mut self, written: &[u8]) -> bool {
        self.key.clear();
        self.key.extend_from_slice(written);
        !self.accept(IndicatorKind::Text, None)
    }

    /// Reads what a list's syntax says is a host: a name, even of one label, or an address. Returns
    /// false if it is neither.
    #[inline]
    pub(crate) fn read_host(&mut self, written: &[u8]) -> bool {
        self.domain(written, true)
            || self.read(written) && matches!(self.kind, IndicatorKind::Domain | IndicatorKind::Network)
    }

    /// Whether the entry would match in nearly every log.
    #[cfg_attr(not(feature = "input"), expect(dead_code))]
    #[inline]
    pub(crate) fn is_too_broad(&self) -> bool {
        match self.kind {
            // Suffixes such as `com.au` are short, and most names are too long to be worth looking up.
            IndicatorKind::Domain => match self.key.strip_prefix(b".") {
                Some(name) => host::is_public_suffix(name),
                None => self.key.len() <= b"com.au".len() && host::is_public_suffix(&self.key),
            },
            IndicatorKind::Network => self.prefixes.iter().any(|prefix| {
                let (address, is_single) = (prefix.address(), *prefix == prefix.address().into());
                let is_local = address == Ipv4Addr::LOCALHOST || address == Ipv6Addr::LOCALHOST;
                prefix.length() <= 3 || is_single && (address.is_unspecified() || is_local)
            }),
            IndicatorKind::Hash => EMPTY_HASHES.iter().any(|start| self.key.starts_with(start)),
            IndicatorKind::Text => self.key.len() <= 3,
            IndicatorKind::Url | IndicatorKind::Email => false,
        }
    }

    /// Ends a reading that succeeded, and returns true. Without `plain`, the key is the plain form.
    #[inline]
    fn accept(&mut self, kind: IndicatorKind, plain: Option<&[u8]>) -> bool {
        self.kind = kind;
        self.plain.clear();
        self.plain.extend_from_slice(plain.unwrap_or(&self.key));
        true
    }

    fn other(&mut self, text: &[u8]) -> bool {
        // What is copied from a page often has a space of no width or a mark of direction beside it.
        let is_invisible = |c: char| c.is_whitespace() || category(c) == GeneralCategory::Format;
        let text = str::from_utf8(text).map_or(text, |text| text.trim_matches(is_invisible).as_bytes());
        let refanged = refang(text);
        let text = refanged.as_deref().unwrap_or(text);
        self.hash(text)
            || self.network(text)
            || self.domain(without_port(text), false)
            || self.email(text)
            || self.url(text)
    }

    #[inline]
    fn hash(&mut self, text: &[u8]) -> bool {
        is_hash_length(text.len()) && text.iter().fold(true, |all, byte| all & byte.is_ascii_hexdigit()) && {
            self.key.clear();
            self.key.extend(text.iter().map(u8::to_ascii_lowercase));
            self.accept(IndicatorKind::Hash, None)
        }
    }

    /// Appends the ASCII form of `name` to the key. Returns whether it has a dot, if it is valid.
    #[inline]
    fn push_name(&mut self, name: &[u8]) -> Option<bool> {
        host::push_valid(name.strip_suffix(b".").unwrap_or(name), &mut self.key)
    }

    /// A single label is taken for a word, unless `is_host` or it is a top-level domain.
    #[inline]
    fn domain(&mut self, text: &[u8], is_host: bool) -> bool {
        // A leading dot is how Squid and cookies write a domain with its subdomains.
        let (is_wildcard, name) = match text {
            [b'*', b'.', name @ ..] => (true, name),
            [b'.', name @ ..] | name => (false, name),
        };
        self.key.clear();
        let Some(is_dotted) = self.push_name(name) else { return false };
        // A top-level domain is no host, and alone in a text it is just a word.
        let is_suffix = !is_dotted && (name.len() < text.len() || host::is_public_suffix(&self.key));
        if !(is_dotted || is_suffix || is_host) {
            return false;
        }
        self.accept(IndicatorKind::Domain, None);
        if !name.is_ascii() {
            self.plain = String::from_utf8_lossy(name).trim_end_matches('.').to_lowercase().into();
        }
        if is_wildcard {
            self.plain.splice(..0, *b"*.");
        }
        if is_wildcard || is_suffix {
            self.key.insert(0, b'.');
        }
        true
    }

    fn network(&mut self, text: &[u8]) -> bool {
        if !text.iter().all(|byte| byte.is_ascii_hexdigit() || b".:/-[] \t".contains(byte)) {
            return false;
        }
        self.key.clear();
        self.prefixes.clear();
        if let Some(dash) = text.iter().position(|&byte| byte == b'-') {
            let ends = parse::try_address(text[..dash].trim_ascii())
                .zip(parse::try_address(text[dash + 1..].trim_ascii()));
            let Some((first, last)) = ends else { return false };
            let Ok(prefixes) = Prefix::covering(first, last) else { return false };
            self.prefixes.extend(prefixes.map(Prefix::canonical));
            let _ = write!(self.key, "{first}-{last}");
            return self.accept(IndicatorKind::Network, None);
        }
        let (prefix, plain) = match parse::prefix(text) {
            Ok((prefix, _)) => (prefix, text),
            Err(_) => match address_of(without_port(text)) {
                Some(address) => (address.into(), unbracketed(without_port(text))),
                None => return false,
            },
        };
        let prefix = prefix.canonical();
        self.prefixes.push(prefix);
        // The usual spelling, so that a list's keys can share the memory of its plain forms.
        let is_address = prefix == prefix.address().into();
        let _ =
            if is_address { write!(self.key, "{}", prefix.address()) } else { write!(self.key, "{prefix}") };
        self.accept(IndicatorKind::Network, Some(plain))
    }

    fn email(&mut self, text: &[u8]) -> bool {
        let text = text.strip_prefix(b"mailto:").unwrap_or(text);
        let Some(at) = text.iter().position(|&byte| byte == b'@') else { return false };
        self.key.clear();
        fold_into(&text[..=at], &mut self.key);
        mail::is_local_part(&text[..at]) && self.push_name(&text[at + 1..]) == Some(true) && {
            self.accept(IndicatorKind::Email, Some(String::from_utf8_lossy(text).to_lowercase().as_bytes()))
        }
    }

    fn url(&mut self, text: &[u8]) -> bool {
        let scheme = text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'+').count();
        let after_scheme = text[scheme..].strip_prefix(b"://").filter(|_| scheme > 0);
        let rest = after_scheme.unwrap_or(text);
        let (authority, path) =
            rest.split_at(rest.iter().position(|byte| b"/?#".contains(byte)).unwrap_or(rest.len()));
        if text.len() > LONGEST_URL || text.iter().any(|&byte| byte <= b' ') {
            return false;
        }
        let after_user = authority.rsplit(|&byte| byte == b'@').next().filter(|_| after_scheme.is_some());
        let host = without_port(after_user.unwrap_or(authority));
        self.key.clear();
        let is_plainly_url = match address_of(host) {
            Some(address) => {
                let _ = write!(self.key, "{}", address.to_canonical());
                // `192.0.2.0/33` is a faulty prefix.
                !path.iter().all(|byte| byte.is_ascii_digit() || matches!(byte, b'/' | b'.')) || path == b"/"
            }
            None => match self.push_name(host) {
                Some(is_dotted) => is_dotted,
                None => return false,
            },
        };
        url::push_path(path, &mut self.key);
        (after_scheme.is_some() || is_plainly_url && path.starts_with(b"/"))
            && self.accept(IndicatorKind::Url, Some(text))
    }
}

/// Appends the host of `authority` as a URL's key has it. Returns false if it is no host.
#[cfg(feature = "input")]
pub(super) fn push_host(authority: &[u8], key: &mut Vec<u8>) -> bool {
    let host = without_port(authority);
    if host.len() > host::LONGEST_HOST || matches!(host, [] | [b'/', ..]) {
        return false;
    }
    match address_of(host) {
        Some(address) => write!(key, "{}", address.to_canonical()).is_ok(),
        None => host::push_valid(host.strip_suffix(b".").unwrap_or(host), key).is_some(),
    }
}

/// `host` in `host:port`, or else `text`.
fn without_port(text: &[u8]) -> &[u8] {
    let digits = text.iter().rev().take(5).take_while(|byte| byte.is_ascii_digit()).count();
    let host = text[..text.len() - digits].strip_suffix(b":").filter(|_| digits > 0);
    host.filter(|host| host.ends_with(b"]") || !host.contains(&b':')).unwrap_or(text)
}

fn unbracketed(host: &[u8]) -> &[u8] {
    host.strip_prefix(b"[").and_then(|host| host.strip_suffix(b"]")).unwrap_or(host)
}

fn address_of(host: &[u8]) -> Option<IpAddr> {
    parse::try_address(unbracketed(host))
}
