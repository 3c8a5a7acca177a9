//! Host names: which are valid, their ASCII form, and where they lie among letters beyond ASCII.

use std::ops::Range;

use icu_properties::props::GeneralCategory;
use idna::AsciiDenyList;

use crate::unicode::{category, first_char, is_unspaced, is_word};

/// The most bytes in a name in its ASCII form, by RFC 1035.
const LONGEST_NAME: usize = 253;
/// The most characters in a label, by the same.
const LONGEST_LABEL: usize = 63;
/// Of a longer run of labels in a text, only this many bytes at the end are taken as the host. That
/// bounds the context of a match, and leaves room for a name's Unicode spelling.
pub(super) const LONGEST_HOST: usize = 512;

/// A host name in a text.
#[derive(Clone)]
pub(super) struct Host {
    pub place: Range<usize>,
    /// Where else it may start, if its first letter may belong to an escape or the like.
    pub other_start: Option<usize>,
    /// Only domains that begin within this many labels from its start are to be looked up.
    pub labels: usize,
}

/// Each byte that a name in ASCII may have, in lower case, and 0 for the others. Names in the DNS have `_`.
const NAME_BYTES: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0u8);
    while byte < 128 {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.') {
            table[byte as usize] = byte.to_ascii_lowercase();
        }
        byte += 1;
    }
    table
};

/// Appends the ASCII form of an entry's `name`. If that is labels with single dots between them, returns
/// whether there are several. As in every top-level domain, the last may not begin with a digit or end with
/// a hyphen.
#[inline]
pub(super) fn push_valid(name: &[u8], out: &mut Vec<u8>) -> Option<bool> {
    let start = out.len();
    if name.is_ascii() {
        out.extend_from_slice(name)
    } else if has_punctuation_around(name) {
        return None;
    } else {
        push_ascii(name, out)
    }
    let (name, mut invalid, mut previous) = (&mut out[start..], false, b'.');
    for byte in name.iter_mut() {
        *byte = NAME_BYTES[usize::from(*byte)];
        invalid |= (*byte == 0) | (*byte == b'.') & (previous == b'.');
        previous = *byte;
    }
    let last_label = name.iter().rposition(|&byte| byte == b'.').map_or(0, |dot| dot + 1);
    invalid |=
        name.len() > LONGEST_NAME || previous == b'-' || name.get(last_label).is_none_or(u8::is_ascii_digit);
    (!invalid).then_some(last_label > 0)
}

/// Whether punctuation beyond ASCII begins `name` or is in its last label, as in `“a.example”` and
/// `a.example…`. UTS 46 would take it into the name, which would then match nothing.
fn has_punctuation_around(name: &[u8]) -> bool {
    use GeneralCategory::*;
    let name = String::from_utf8_lossy(name);
    let last_label = name.rsplit(['.', '。', '．', '｡']).next().unwrap_or_default();
    let mut suspects =
        name.chars().take(1).chain(last_label.chars()).filter(|&c| !c.is_ascii() && !is_sign(c));
    suspects.any(|c| {
        matches!(
            category(c),
            InitialPunctuation
                | FinalPunctuation
                | OpenPunctuation
                | ClosePunctuation
                | DashPunctuation
                | OtherPunctuation
                | MathSymbol
        )
    })
}

/// Appends `name` as the DNS has it: in lower case, and in Punycode after the mapping of UTS 46.
/// A label that has no such form becomes `?`, which is in no key.
#[inline]
pub(super) fn push_ascii(name: &[u8], out: &mut Vec<u8>) {
    if name.is_ascii() {
        return out.extend(name.iter().map(u8::to_ascii_lowercase));
    }
    for (index, label) in name.split(|&byte| byte == b'.').enumerate() {
        out.extend((index > 0).then_some(b'.'));
        if label.is_ascii() {
            out.extend(label.iter().map(u8::to_ascii_lowercase));
            continue;
        }
        // Punycode takes quadratic time, so what is sure to be too long is not converted.
        let fits = label.len() <= 4 * LONGEST_LABEL;
        let converted = fits.then(|| idna::domain_to_ascii_cow(label, AsciiDenyList::URL).ok()).flatten();
        out.extend_from_slice(converted.as_deref().unwrap_or("?").as_bytes());
    }
}

/// Whether anybody can register a name directly under `name`, as under `com` and `co.uk`.
pub(super) fn is_public_suffix(name: &[u8]) -> bool {
    let is_listed = |name: &[u8]| {
        psl::suffix(name)
            .is_some_and(|suffix| suffix.typ() == Some(psl::Type::Icann) && suffix.as_bytes() == name)
    };
    // The list has no rule for a country such as `za` or `ck`, where names are registered only further down.
    is_listed(name) || matches!(*name, [first, second] if is_listed(&[b'c', b'o', b'.', first, second]))
}

/// Whether `c` is no letter and may yet be in a label: an emoji, or one of the signs that RFC 5892 allows.
fn is_sign(c: char) -> bool {
    let is_contextual =
        matches!(c, '\u{B7}' | '\u{375}' | '\u{5F3}' | '\u{5F4}' | '\u{200C}' | '\u{200D}' | '\u{30FB}');
    is_contextual
        || !c.is_ascii()
            && matches!(category(c), GeneralCategory::OtherSymbol | GeneralCategory::ModifierSymbol)
}

/// Whether the middle dot at `at` is that of the Catalan `l·l`, which is inside a word.
fn is_catalan_dot(text: &[u8], at: usize) -> bool {
    matches!((&text[..at], &text[at..]), ([.., b'l' | b'L'], [0xC2, 0xB7, b'l' | b'L', ..]))
}

/// Calls `each` with the names in `run` that have a [sign](is_sign) before their last dot. Such a sign more
/// often stands beside a name than in it, so [`split_run`] gives the parts around it too.
fn names_with_signs(text: &[u8], run: Range<usize>, each: &mut impl FnMut(Range<usize>, usize)) {
    let mut at = run.start;
    while at < run.end {
        let start = at;
        // The end of the last letter, and the number of labels up to there.
        let mut end = (start, 0);
        let mut labels = 1;
        let mut labels_to_sign = 0;
        while let Some(c) = first_char(&text[at..run.end]) {
            if is_word(c) {
                end = (at + c.len_utf8(), labels);
            } else if c == '.' && at > start {
                labels += 1;
            } else if is_sign(c) && !is_catalan_dot(text, at) {
                labels_to_sign = labels;
            } else if c != '-' && c != '\u{B7}' {
                break;
            }
            at += c.len_utf8();
        }
        if (1..end.1).contains(&labels_to_sign) && end.0 - start <= LONGEST_HOST {
            each(start..end.0, labels_to_sign);
        }
        at += first_char(&text[at..run.end]).map_or(1, char::len_utf8);
    }
}

/// Calls `each` with the names in `run`, which holds only the bytes of labels, dots and bytes beyond
/// ASCII, and with the number of [labels](Host::labels) to look up.
///
/// Chinese or Thai text has no space around a name, so a name ends where such a script meets ASCII. But
/// a label may mix the two, so a name with such labels is given whole as well.
pub(super) fn split_run(text: &[u8], run: Range<usize>, mut each: impl FnMut(Range<usize>, usize)) {
    let mut at = run.start;
    let mut has_sign = false;
    while at < run.end {
        let (start, mut part) = (at, at);
        let (mut labels, mut mixed_labels, mut previous) = (1, 0, '.');
        while let Some(c) = first_char(&text[at..run.end]) {
            if !(is_word(c) || c == '-' || c == '.' && previous != '.' || is_catalan_dot(text, at)) {
                has_sign |= is_sign(c);
                break;
            }
            let meets = |one: char, other: char| one.is_ascii_alphanumeric() && is_unspaced(other);
            if meets(previous, c) || meets(c, previous) {
                each(std::mem::replace(&mut part, at)..at, usize::MAX);
                mixed_labels = labels;
            }
            (labels, previous, at) = (labels + usize::from(c == '.'), c, at + c.len_utf8());
        }
        let end = if previous == '.' { at.saturating_sub(1) } else { at };
        if part < end {
            each(part..end, usize::MAX);
        }
        if mixed_labels > 0 && end - start <= LONGEST_HOST {
            each(start..end, mixed_labels);
        }
        at += first_char(&text[at..run.end]).map_or(1, char::len_utf8);
    }
    if has_sign {
        names_with_signs(text, run, &mut each);
    }
}
