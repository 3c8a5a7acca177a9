//! Turning UTF-8 into another encoding, so that it reads back as the same text.

use encoding_rs::EncoderResult;

use super::charset::Charset;
use crate::{Cause, Error, Message, Result};

/// The characters that the WHATWG encoders write as a look-alike, which reads back as another
/// character. Only the three Japanese encoders have any.
fn is_substituted(character: char, encoding: &encoding_rs::Encoding) -> bool {
    let is_stateful = encoding == encoding_rs::ISO_2022_JP;
    match character {
        '¥' | '‾' => !is_stateful,
        '\u{FF61}'..='\u{FF9F}' => is_stateful,
        _ => character == '\u{2212}',
    }
}

pub(super) struct Encoder {
    charset: Charset,
    legacy: Option<encoding_rs::Encoder>,
}

impl Encoder {
    pub(super) fn new(charset: Charset) -> Self {
        let legacy = match charset {
            Charset::Legacy(encoding) => Some(encoding.new_encoder()),
            _ => None,
        };
        Self { charset, legacy }
    }

    /// Appends `text` to `out`. After the `last` text, an encoding with states returns to its first.
    pub(super) fn encode(&mut self, text: &str, last: bool, out: &mut Vec<u8>) -> Result<()> {
        match (self.charset, &mut self.legacy) {
            (Charset::Utf16 { big_endian }, _) => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                out.extend(text.encode_utf16().flat_map(bytes));
            }
            (Charset::Utf32 { big_endian }, _) => {
                let bytes = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                out.extend(text.chars().map(u32::from).flat_map(bytes));
            }
            (_, None) => out.extend_from_slice(text.as_bytes()),
            (_, Some(encoder)) => {
                if let Some(character) = encode_legacy(encoder, text, last, out) {
                    return Err(self.cannot_hold(&format!("'{character}' (U+{:04X})", u32::from(character))));
                }
            }
        }
        Ok(())
    }

    pub(super) fn cannot_hold(&self, what: &str) -> Error {
        Error::invalid(Message::new(
            Cause::Encoding,
            format!("{what} cannot be written in {}", self.charset.name()),
        ))
    }
}

/// Encodes up to the first character that the encoding lacks, and returns that.
fn encode_legacy(
    encoder: &mut encoding_rs::Encoder,
    text: &str,
    last: bool,
    out: &mut Vec<u8>,
) -> Option<char> {
    use encoding_rs::{EUC_JP, ISO_2022_JP, SHIFT_JIS};
    let encoding = encoder.encoding();
    let substituted = [SHIFT_JIS, EUC_JP, ISO_2022_JP]
        .contains(&encoding)
        .then(|| text.char_indices().find(|&(_, character)| is_substituted(character, encoding)))
        .flatten();
    let mut rest = &text[..substituted.map_or(text.len(), |(at, _)| at)];
    loop {
        // Enough for the longest character with its escape sequence, so that each round advances.
        out.reserve(rest.len() + 16);
        match encoder.encode_from_utf8_to_vec_without_replacement(rest, out, last) {
            (EncoderResult::InputEmpty, _) => return substituted.map(|(_, character)| character),
            (EncoderResult::OutputFull, used) => rest = &rest[used..],
            (EncoderResult::Unmappable(character), _) => return Some(character),
        }
    }
}
