//! The lines that make a resolver block a name: those of hosts files, dnsmasq, Unbound and BIND.

use super::loader::Loader;
use super::shapes::{before_note, is_public};
use crate::Result;
use crate::input::list_format::{is_local_name, strip_start, words};

/// `ADDRESS NAME…`. The address is where the names are sent, and no entry.
pub(super) fn read_hosts(line: &[u8], loader: &mut Loader) -> Result<()> {
    let mut names = words(before_note(line)).skip(1).filter(|name| !is_local_name(name));
    let Some(first) = names.next() else { return Ok(()) };
    if is_public(line) {
        loader.ignore_address(line);
    }
    loader.take_host(first, false, line)?;
    for name in names {
        // Beside a full name, a single label is its short form or a remark, and would match a word.
        if name.contains(&b'.') { loader.take_host(name, false, line)? } else { loader.ignore_remark(line) }
    }
    Ok(())
}

/// `OPTION=/NAME/…/TARGET`. For `server`, the target `#` means the usual servers, so it is an exception.
pub(super) fn read_dnsmasq(line: &[u8], loader: &mut Loader) -> Result<()> {
    let parts: Vec<_> = before_note(line).split(|&byte| byte == b'/').collect();
    let [option, names @ .., target] = &parts[..] else { return loader.skip(line) };
    let is_exception = *target == b"#" && option.eq_ignore_ascii_case(b"server=");
    if names.is_empty() {
        return loader.skip(line);
    }
    names.iter().try_for_each(|name| loader.take_host(name, is_exception, line))
}

/// The types of Unbound's local zones that let a query through unless other lines answer it.
const PASSING_ZONES: [&[u8]; 6] =
    [b"transparent", b"typetransparent", b"inform", b"ipset", b"nodefault", b"noview"];

/// `local-zone: "NAME" TYPE` or `local-data: "NAME TYPE DATA"`.
pub(super) fn read_unbound(line: &[u8], loader: &mut Loader) -> Result<()> {
    let zone = strip_start(line, "local-zone:");
    let rest = zone.or_else(|| strip_start(line, "local-data:")).unwrap_or_default();
    let mut parts =
        words(rest).flat_map(|word| word.split(|byte| b"\"'".contains(byte))).filter(|part| !part.is_empty());
    let (name, zone_type) = (parts.next().unwrap_or_default(), parts.next().filter(|_| zone.is_some()));
    match zone_type {
        _ if is_local_name(name) => Ok(()),
        Some(zone_type) if PASSING_ZONES.contains(&zone_type) => loader.skip(line),
        _ => loader.take_host(name, zone_type == Some(b"always_transparent"), line),
    }
}

/// `zone "NAME" { … };` on one line.
pub(super) fn read_bind(line: &[u8], loader: &mut Loader) -> Result<()> {
    loader.take_host(line.split(|&byte| byte == b'"').nth(1).unwrap_or_default(), false, line)
}
