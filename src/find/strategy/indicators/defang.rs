//! Defanged spellings, which keep a reader from following a name or a URL by accident.

/// What may stand between brackets of any shape, and what it stands for.
const BRACKETED: [(&str, &str); 8] =
    [(".", "."), ("dot", "."), (":", ":"), ("://", "://"), ("//", "//"), ("/", "/"), ("@", "@"), ("at", "@")];

const SCHEMES: [(&str, &str); 5] =
    [("hxxp", "http"), ("hxtp", "http"), ("htxp", "http"), ("h**p", "http"), ("fxp", "ftp")];

/// `text` in its plain spelling, if it has a defanged one.
pub(crate) fn refang(text: &[u8]) -> Option<Vec<u8>> {
    let (mut plain, mut rest) = (Vec::with_capacity(text.len()), text);
    while let [byte, after @ ..] = rest {
        if let Some((meaning, after)) = bracketed(rest) {
            plain.truncate(plain.trim_ascii_end().len());
            plain.extend_from_slice(meaning.as_bytes());
            rest = after.trim_ascii_start();
        } else {
            plain.extend((!rest.starts_with(br"\.")).then_some(*byte));
            rest = after;
        }
    }
    for (defanged, scheme) in SCHEMES {
        if let Some((start, [b':', ..] | [b's' | b'S', b':', ..])) = plain.split_at_mut_checked(scheme.len())
            && start.eq_ignore_ascii_case(defanged.as_bytes())
        {
            start.copy_from_slice(scheme.as_bytes());
        }
    }
    (plain != text).then_some(plain)
}

/// What the brackets at the start of `text` stand for, and the text after them.
fn bracketed(text: &[u8]) -> Option<(&'static str, &[u8])> {
    let closing = match text.first()? {
        b'[' => b']',
        b'(' => b')',
        b'{' => b'}',
        _ => return None,
    };
    let end = text.iter().take(b"[ dot ]".len()).position(|&byte| byte == closing)?;
    let inner = text[1..end].trim_ascii();
    let (_, meaning) = BRACKETED.iter().find(|(word, _)| inner.eq_ignore_ascii_case(word.as_bytes()))?;
    Some((meaning, &text[end + 1..]))
}
