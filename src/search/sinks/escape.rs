//! Writing users' bytes so that they stay text: in a row of tab-separated values, and in JSON.

use std::io::{self, Write};

use base64::Engine;
use serde::ser::{Serialize, SerializeMap, Serializer};

/// Users' bytes. In JSON they are a string or, if they are not valid UTF-8, `{"base64": "…"}`.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a>(pub &'a [u8]);

impl Serialize for Text<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Ok(text) = str::from_utf8(self.0) {
            return serializer.serialize_str(text);
        }
        let mut object = serializer.serialize_map(Some(1))?;
        object.serialize_entry("base64", &base64::engine::general_purpose::STANDARD.encode(self.0))?;
        object.end()
    }
}

/// Writes one line of JSON. Users' bytes go in as [`Text`].
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command needs it"))]
pub(crate) fn json_line(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, NoControls))?;
    out.write_all(b"\n")
}

/// Appends users' bytes as [`Text`] is written.
#[inline]
pub(super) fn json_text(text: &[u8], out: &mut Vec<u8>) {
    let is_plain = |byte: u8| (0x20..0x7F).contains(&byte) & (byte != b'"') & (byte != b'\\');
    if text.iter().fold(true, |all, &byte| all & is_plain(byte)) {
        out.push(b'"');
        out.extend_from_slice(text);
        return out.push(b'"');
    }
    let mut serializer = serde_json::Serializer::with_formatter(out, NoControls);
    Text(text).serialize(&mut serializer).expect("writing to memory does not fail");
}

/// Also escapes DEL and the C1 controls, which JSON allows but a terminal takes as commands.
struct NoControls;

impl serde_json::ser::Formatter for NoControls {
    #[inline(always)]
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7F) {
            out.write_all(text.as_bytes())
        } else {
            without_controls(text, out)
        }
    }
}

#[inline(never)]
fn without_controls<W: Write + ?Sized>(mut text: &str, out: &mut W) -> io::Result<()> {
    if text.bytes().fold(false, |any, byte| any | (byte == 0x7F) | (byte == 0xC2)) {
        while let Some((at, control)) = text.char_indices().find(|(_, c)| c.is_control()) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(control))?;
            text = &text[at + control.len_utf8()..];
        }
    }
    out.write_all(text.as_bytes())
}

/// Writes `value` with each tab, line end and backslash escaped. For a terminal, so is every
/// other control character, which it could otherwise take as a command.
pub(crate) fn escape(value: &[u8], terminal: bool, out: &mut impl Write) -> io::Result<()> {
    let is_c1 = |pair: Option<&[u8]>| matches!(pair, Some([0xC2, 0x80..0xA0]));
    let mut written = 0;
    for (at, &byte) in value.iter().enumerate() {
        let special = matches!(byte, b'\t' | b'\n' | b'\r' | b'\\')
            || terminal
                && (byte.is_ascii_control()
                    || is_c1(value.get(at..at + 2))
                    || is_c1(value.get(at.saturating_sub(1)..=at)));
        if special {
            out.write_all(&value[written..at])?;
            write!(out, "{}", byte.escape_ascii())?;
            written = at + 1;
        }
    }
    out.write_all(&value[written..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_escaped_for_terminals_only() {
        let escaped = |terminal| {
            let mut out = Vec::new();
            escape("a\t\\\r\n\x1b\u{9b}é".as_bytes(), terminal, &mut out).unwrap();
            String::from_utf8(out).unwrap()
        };
        assert_eq!(escaped(false), "a\\t\\\\\\r\\n\x1b\u{9b}é");
        assert_eq!(escaped(true), "a\\t\\\\\\r\\n\\x1b\\xc2\\x9bé");
    }

    #[test]
    fn json_text_loses_nothing() {
        let json = serde_json::to_string(&[Text("é\"".as_bytes()), Text(b"\xFF")]).unwrap();
        assert_eq!(json, r#"["é\"",{"base64":"/w=="}]"#);
    }

    #[test]
    fn json_holds_no_control_character() {
        let mut out = Vec::new();
        json_line(&Text("\x1b§\u{9b}2J\x7f".as_bytes()), &mut out).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), "\"\\u001b§\\u009b2J\\u007f\"\n");
    }
}
