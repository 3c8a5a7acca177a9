//! Noticing bytes that a decoded text does not determine, which a rewrite would change.
//!
//! They are bytes that cannot be decoded, and the rarer spelling of a character that has two, such as
//! the NEC and IBM rows of Shift_JIS or the escape sequences of ISO-2022-JP.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::charset::Charset;
use super::encode::Encoder;
use crate::simd::count_byte;
use crate::{Cause, Error, Message, Result, Setting};

/// Encoding is far slower than decoding, so a file that is only searched is checked no further than
/// this. It is more than a look at the first lines decodes, after which a writer may still be wanted.
const CHECKED_UNASKED: usize = 256 << 10;

/// What a decoder tells the writer of the same file. Each line is that of the first such bytes.
#[derive(Debug, Default)]
pub(crate) struct Loss {
    watched: AtomicBool,
    invalid: OnceLock<u64>,
    respelled: OnceLock<u64>,
    /// From here on the spellings are not known, since nobody had asked.
    unchecked: OnceLock<u64>,
}

impl Loss {
    /// Has the spellings checked to the end of the file.
    pub(super) fn watch(&self) {
        self.watched.store(true, Ordering::Relaxed);
    }

    /// Returns whether these are the first undecodable bytes.
    pub(super) fn note_invalid(&self, line: u64) -> bool {
        self.invalid.set(line).is_ok()
    }

    /// Fails unless the text that was decoded so far encodes to the bytes that it came from.
    pub(super) fn check(&self, charset: Charset) -> Result<()> {
        let name = charset.name();
        let refusal = if let Some(&line) = self.invalid.get() {
            Message::new(Cause::Encoding, format!("bytes that are not valid {name} cannot be written back"))
                .remedy("use {} or {}", [Setting::Encoding, Setting::Raw])
                .at_line(line)
        } else if let Some(&line) = self.respelled.get().or(self.unchecked.get()) {
            let text = format!(
                "some bytes cannot be written back as they are, since {name} has another spelling for them"
            );
            Message::new(Cause::Encoding, text)
                .remedy("convert the file to UTF-8 first", [])
                .remedy("use {}", [Setting::Raw])
                .at_line(line)
        } else {
            return Ok(());
        };
        Err(Error::invalid(refusal))
    }
}

/// Encodes the decoded text again, and compares.
pub(super) struct RoundTrip {
    encoder: Encoder,
    /// The bytes that were decoded and not yet matched: a part of a character, or an escape sequence.
    unmatched: Vec<u8>,
    encoded: Vec<u8>,
    checked: usize,
}

impl RoundTrip {
    /// None for Unicode and the single-byte encodings, which have one spelling for each character.
    pub(super) fn of(charset: Charset) -> Option<Self> {
        matches!(charset, Charset::Legacy(encoding) if !encoding.is_single_byte()).then(|| Self {
            encoder: Encoder::new(charset),
            unmatched: Vec::new(),
            encoded: Vec::new(),
            checked: 0,
        })
    }

    /// Takes the next bytes with their text, which begins in `line`. Returns whether to go on.
    pub(super) fn follow(
        &mut self,
        (bytes, text): (&[u8], &str),
        last: bool,
        line: u64,
        loss: &Loss,
    ) -> bool {
        if self.checked > CHECKED_UNASKED && !loss.watched.load(Ordering::Relaxed) {
            loss.unchecked.get_or_init(|| line);
            return false;
        }
        self.checked += bytes.len();
        self.unmatched.extend_from_slice(bytes);
        self.encoded.clear();
        let is_whole = self.encoder.encode(text, last, &mut self.encoded).is_ok();
        if is_whole && self.unmatched.starts_with(&self.encoded) && !(last && self.unmatched != self.encoded)
        {
            self.unmatched.drain(..self.encoded.len());
            return true;
        }
        let same = self.unmatched.iter().zip(&self.encoded).take_while(|(old, new)| old == new).count();
        loss.respelled.get_or_init(|| line + count_byte(b'\n', &self.encoded[..same]) as u64);
        false
    }
}
