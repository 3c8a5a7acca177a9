//! Names as the debug log of Windows' DNS server writes them: `(3)www(7)example(0)`.
//!
//! Each label follows its length, as in a DNS message. Where the message was compressed, a pointer such as
//! `[C00C]` stands between two labels.

use super::host::LONGEST_HOST;

/// The empty label that ends a name.
pub(super) const END: &[u8] = b"(0)";

/// If `text` ends with such a name, appends its labels to `name` with dots between them, and returns its start.
pub(super) fn name_at_end(text: &[u8], name: &mut Vec<u8>) -> Option<usize> {
    let earliest = text.len().saturating_sub(LONGEST_HOST);
    let mut before = text[earliest..].strip_suffix(END)?;
    let mut labels = Vec::new();
    while let Some((rest, label)) = last_label(without_pointer(before)) {
        labels.push(label);
        before = rest;
    }
    labels.reverse();
    super::host::push_ascii(&labels.join(&b'.'), name);
    (!labels.is_empty()).then_some(earliest + before.len())
}

fn without_pointer(text: &[u8]) -> &[u8] {
    match text {
        [rest @ .., b'[', b'C'..=b'F', _, _, _, b']'] => rest,
        _ => text,
    }
}

/// Splits `text` before the `(LENGTH)LABEL` that it ends with, and returns the label too.
fn last_label(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (rest, label) = text.split_at(text.iter().rposition(|&byte| byte == b')')? + 1);
    let (rest, length) = match *rest {
        [ref rest @ .., b'(', ones @ b'1'..=b'9', _] => (rest, ones - b'0'),
        [ref rest @ .., b'(', tens @ b'1'..=b'6', ones @ b'0'..=b'9', _] => {
            (rest, (tens - b'0') * 10 + (ones - b'0'))
        }
        _ => return None,
    };
    (label.len() == usize::from(length) && label.iter().all(|&byte| byte > b' ')).then_some((rest, label))
}
