//! The names that feeds give to a column of indicators.

use crate::input::records::table::plain_name;

/// The words of such a name. At least one of the first sort is needed, as in `dst_ip` or `SHA256 hash`.
const KINDS: [&str; 26] = [
    "c2",
    "indicator",
    "ioc",
    "observable",
    "value",
    "domain",
    "host",
    "hostname",
    "fqdn",
    "url",
    "uri",
    "ip",
    "ipv4",
    "ipv6",
    "address",
    "cidr",
    "network",
    "prefix",
    "hash",
    "md5",
    "sha1",
    "sha256",
    "sha512",
    "email",
    "mail",
    "sender",
];
const QUALIFIERS: [&str; 7] = ["name", "file", "e", "dst", "bad", "malicious", "blocked"];

/// Whether `cell` is a header's name for indicators.
pub(super) fn is_indicator_name(cell: &[u8]) -> bool {
    if cell.len() > 40 {
        return false;
    }
    let name = plain_name(cell).replace("sha-", "sha");
    let words = || name.split([' ', '_', '-']);
    let is_kind = |word: &str| {
        [Some(word), word.strip_suffix('s'), word.strip_suffix("es")]
            .into_iter()
            .flatten()
            .any(|word| KINDS.contains(&word))
    };
    words().any(is_kind) && words().all(|word| is_kind(word) || QUALIFIERS.contains(&word))
}
