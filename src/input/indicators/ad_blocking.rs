//! The rules of Adblock Plus, uBlock Origin and AdGuard, as far as they name a host.
//!
//! A rule is `[@@]PATTERN[$OPTIONS]`, where `@@` makes it an exception.

use super::bad_filters::RuleId;
use super::loader::Loader;
use super::shapes::before_note;
use crate::Result;
use crate::find::IndicatorKind;

/// The options that leave a rule about every request to its host. All others limit it to some clients,
/// pages or kinds of request, or make it do something else than block.
const WHOLE_HOST: [&[u8]; 4] = [b"important", b"all", b"document", b"doc"];

/// What stands between the domains of a rule for a page's elements and its selector or script.
const COSMETIC: [&[u8]; 9] = [b"##", b"#@#", b"#?#", b"#@?#", b"#$#", b"#@$#", b"#%#", b"#@%#", b"$$"];

/// Whether `line` hides or changes a part of a page, and blocks nothing.
pub(super) fn is_cosmetic(line: &[u8]) -> bool {
    let is_in_domains =
        |byte: &&u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || b".,-~*_>".contains(byte);
    let rest = &line[line.iter().take_while(is_in_domains).count()..];
    let selector = COSMETIC.iter().find_map(|mark| rest.strip_prefix(*mark));
    // A comment may begin with several `#`.
    selector.is_some_and(|selector| {
        !matches!(selector, [] | [b' ' | b'\t', ..] | [b'#'] | [b'#', b'#' | b' ', ..])
    })
}

/// Whether a line among rules is one too, and no plain entry. Such a rule matches any part of a URL.
pub(super) fn is_pattern(line: &[u8]) -> bool {
    let body = line.strip_prefix(b"*.").unwrap_or(line);
    matches!(
        body,
        [b'/' | b'-' | b'_' | b'.' | b'&' | b'?' | b'=' | b',' | b'+' | b'%', ..]
            | [b':', b'/', ..]
            | [.., b'.']
    ) || body.iter().any(|byte| b"^$*|".contains(byte))
}

pub(super) fn read(line: &[u8], loader: &mut Loader) -> Result<()> {
    let (is_exception, rule) = line.strip_prefix(b"@@").map_or((false, line), |rule| (true, rule));
    let mut parts = before_note(rule).splitn(2, |&byte| byte == b'$');
    let pattern = parts.next().unwrap_or_default();
    let options = parts.next().into_iter().flat_map(|options| options.split(|&byte| byte == b','));
    let is_bad_filter = |option: &&[u8]| *option == b"badfilter";
    let id = RuleId::new(is_exception, pattern, options.clone().filter(|option| !is_bad_filter(option)));
    if options.clone().any(|option| is_bad_filter(&option)) {
        loader.cancel_rule(id);
        return Ok(());
    }
    if !options.clone().all(|option| WHOLE_HOST.contains(&option)) {
        return loader.skip(line);
    }
    let anchored = pattern.strip_suffix(b"^|").or_else(|| pattern.strip_suffix(b"^"));
    let entry = &mut loader.entry;
    let is_read = match (anchored.unwrap_or(pattern), anchored.is_some()) {
        // Without `^`, a name that ends with a dot is only the start of one. A port limits the rule.
        ([.., b'.'], _) => false,
        (pattern, _) if pattern.iter().skip(1).any(|&byte| byte == b':') => false,
        ([b'|', b'|', name @ ..], true) => !name.starts_with(b".") && entry.read_host(name),
        ([b'|', b'|', name @ ..], false) => name.contains(&b'.') && entry.read_host(name),
        // This host without its subdomains, which is what a URL without a path matches.
        ([b'|', name @ ..] | [b':', b'/', b'/', name @ ..], true) => {
            entry.read_host(name) && entry.read(&[name, b"/"].concat()) && entry.kind == IndicatorKind::Url
        }
        ([b'*', b'.', name @ ..] | [b'.', name @ ..], true) => {
            name.contains(&b'.') && entry.read_host(&[b"*.", name].concat())
        }
        (name, false) => {
            is_exception
                && name.first().is_some_and(u8::is_ascii_alphanumeric)
                && name.contains(&b'.')
                && entry.read_host(name)
        }
        _ => false,
    };
    if is_read { loader.take_rule(id, is_exception) } else { loader.skip(line) }
}
