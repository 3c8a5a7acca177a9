//! A reader that turns another encoding into UTF-8.

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::DecoderResult;

use super::buffered::read_buffered;
use super::charset::Charset;
use super::loss::{Loss, RoundTrip};
use crate::input::options::Options;
use crate::simd::count_byte;
use crate::{Cause, Message, Setting};

/// How many bytes are decoded at a time.
const STEP: usize = 64 << 10;

pub(super) struct Decoded<R> {
    encoded: R,
    charset: Charset,
    /// Absent for UTF-32.
    decoder: Option<encoding_rs::Decoder>,
    /// The bytes of an unfinished UTF-32 unit.
    unit: Vec<u8>,
    text: String,
    start: usize,
    ended: bool,
    lines: u64,
    /// Where undecodable bytes are reported.
    name: PathBuf,
    options: Options,
    loss: Arc<Loss>,
    round_trip: Option<RoundTrip>,
}

impl<R: BufRead> Decoded<R> {
    pub(super) fn new(encoded: R, charset: Charset, name: &Path, options: &Options, loss: Arc<Loss>) -> Self {
        Self {
            encoded,
            charset,
            decoder: charset.encoding().map(|encoding| encoding.new_decoder_without_bom_handling()),
            unit: Vec::new(),
            text: String::new(),
            start: 0,
            ended: false,
            lines: 0,
            name: name.to_owned(),
            options: options.clone(),
            loss,
            round_trip: RoundTrip::of(charset),
        }
    }

    fn decode_step(&mut self) -> io::Result<()> {
        self.text.clear();
        self.start = 0;
        let bytes = self.encoded.fill_buf()?;
        let (bytes, last) = (&bytes[..bytes.len().min(STEP)], bytes.is_empty());
        let (used, malformed) = match &mut self.decoder {
            Some(decoder) => {
                // No byte becomes more than three; the rest is room for what the decoder holds.
                self.text.reserve(bytes.len() * 3 + 32);
                let (result, used) =
                    decoder.decode_to_string_without_replacement(bytes, &mut self.text, last);
                self.ended = last && result == DecoderResult::InputEmpty;
                (used, matches!(result, DecoderResult::Malformed(..)))
            }
            None => {
                self.ended = last;
                let big_endian = self.charset == Charset::Utf32 { big_endian: true };
                let (used, malformed) = decode_utf32(bytes, big_endian, &mut self.unit, &mut self.text);
                (used, malformed || last && !self.unit.is_empty())
            }
        };
        if !malformed {
            let step = (&bytes[..used], self.text.as_str());
            self.round_trip.take_if(|check| !check.follow(step, self.ended, self.lines + 1, &self.loss));
        }
        self.encoded.consume(used);
        self.lines += count_byte(b'\n', self.text.as_bytes()) as u64;
        if malformed {
            self.text.push(char::REPLACEMENT_CHARACTER);
            self.round_trip = None;
            if self.loss.note_invalid(self.lines + 1) {
                let doubt = format!("bytes that are not valid {} are read as U+FFFD", self.charset.name());
                let doubt = Message::new(Cause::Encoding, doubt)
                    .remedy("name the right encoding with {}", [Setting::Encoding])
                    .remedy("take the bytes as they are with {}", [Setting::Raw]);
                self.options.warn(doubt.in_file(&self.name).at_line(self.lines + 1));
            }
        }
        Ok(())
    }
}

/// Decodes up to the first invalid unit. Returns the bytes used, and whether it met one.
fn decode_utf32(bytes: &[u8], big_endian: bool, unit: &mut Vec<u8>, text: &mut String) -> (usize, bool) {
    let value = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    for (at, &byte) in bytes.iter().enumerate() {
        unit.push(byte);
        if let Ok(whole) = <[u8; 4]>::try_from(&unit[..]) {
            unit.clear();
            let Some(character) = char::from_u32(value(whole)) else { return (at + 1, true) };
            text.push(character);
        }
    }
    (bytes.len(), false)
}

impl<R: BufRead> Read for Decoded<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, out)
    }
}

impl<R: BufRead> BufRead for Decoded<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.start == self.text.len() && !self.ended {
            self.decode_step()?;
        }
        Ok(&self.text.as_bytes()[self.start..])
    }

    fn consume(&mut self, count: usize) {
        self.start = (self.start + count).min(self.text.len());
    }
}
