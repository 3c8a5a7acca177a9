//! The form that a file was saved in, and writing text back in it.

use std::io::{self, Write};
use std::mem;
use std::sync::{Arc, OnceLock};

use encoding_rs::EncoderResult;
use flate2::write::GzEncoder;

use super::charset::Charset;
use super::compression::Compression;
use crate::Error;

/// A file's compression, encoding and byte-order mark. The default is plain UTF-8.
#[derive(Clone, Debug, Default)]
pub(crate) struct Form {
    pub compression: Option<Compression>,
    pub charset: Charset,
    /// Empty if the file has none.
    pub mark: &'static [u8],
    /// Set by the decoder to the first line with bytes that it could not decode.
    pub(in crate::input) loss: Option<Arc<OnceLock<u64>>>,
}

impl Form {
    /// The same encoding and mark, for an output that is not to be compressed.
    pub(crate) fn uncompressed(self) -> Self {
        Self { compression: None, ..self }
    }

    /// A writer that takes UTF-8 and gives `sink` this form.
    pub(crate) fn writer<W: Write>(&self, sink: W) -> io::Result<FormWriter<W>> {
        let mut packer = match self.compression {
            None => Packer::Plain(sink),
            Some(Compression::Gzip) => Packer::Gzip(GzEncoder::new(sink, flate2::Compression::default())),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Packer::Zstd(encoder)
            }
        };
        packer.sink().write_all(self.mark)?;
        let encoder = match self.charset {
            Charset::Legacy(encoding) => Some(encoding.new_encoder()),
            _ => None,
        };
        Ok(FormWriter { packer, form: self.clone(), encoder, unfinished: Vec::new(), encoded: Vec::new() })
    }
}

enum Packer<W: Write> {
    Plain(W),
    Gzip(GzEncoder<W>),
    Zstd(zstd::Encoder<'static, W>),
}

impl<W: Write> Packer<W> {
    fn sink(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(sink) => sink,
            Self::Zstd(sink) => sink,
        }
    }
}

/// See [`Form::writer`]. It does not buffer, and its output is whole only after `finish`.
pub(crate) struct FormWriter<W: Write> {
    packer: Packer<W>,
    form: Form,
    encoder: Option<encoding_rs::Encoder>,
    /// The first bytes of a character that the last write cut.
    unfinished: Vec<u8>,
    encoded: Vec<u8>,
}

impl<W: Write> FormWriter<W> {
    /// Ends the output. It fails if the source held undecodable bytes, which would now be lost.
    pub(crate) fn finish(mut self) -> io::Result<W> {
        if let Some(&line) = self.form.loss.as_ref().and_then(|loss| loss.get()) {
            let name = self.form.charset.name();
            let cause =
                format!("bytes that are not valid {name} cannot be written back; use --encoding or --raw");
            return Err(Error::invalid(cause).at_line(line).into());
        }
        if !self.unfinished.is_empty() {
            return Err(self.cannot_hold("invalid UTF-8"));
        }
        self.encode("", true)?;
        match self.packer {
            Packer::Plain(sink) => Ok(sink),
            Packer::Gzip(encoder) => encoder.finish(),
            Packer::Zstd(encoder) => encoder.finish(),
        }
    }

    fn cannot_hold(&self, what: &str) -> io::Error {
        Error::invalid(format!("{what} cannot be written in {}", self.form.charset.name())).into()
    }

    fn encode(&mut self, mut text: &str, last: bool) -> io::Result<()> {
        self.encoded.clear();
        match (self.form.charset, &mut self.encoder) {
            (Charset::Utf16 { big_endian }, _) => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                self.encoded.extend(text.encode_utf16().flat_map(bytes));
            }
            (Charset::Utf32 { big_endian }, _) => {
                let bytes = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                self.encoded.extend(text.chars().map(u32::from).flat_map(bytes));
            }
            (_, None) => self.encoded.extend_from_slice(text.as_bytes()),
            (_, Some(encoder)) => loop {
                self.encoded.reserve(text.len() + 16);
                match encoder.encode_from_utf8_to_vec_without_replacement(text, &mut self.encoded, last) {
                    (EncoderResult::InputEmpty, _) => break,
                    (EncoderResult::OutputFull, used) => text = &text[used..],
                    (EncoderResult::Unmappable(character), _) => {
                        return Err(
                            self.cannot_hold(&format!("'{character}' (U+{:04X})", u32::from(character)))
                        );
                    }
                }
            },
        }
        self.packer.sink().write_all(&self.encoded)
    }
}

impl<W: Write> Write for FormWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.form.charset == Charset::Utf8 {
            return self.packer.sink().write(bytes);
        }
        let mut joined = mem::take(&mut self.unfinished);
        joined.extend_from_slice(bytes);
        if str::from_utf8(&joined).is_err_and(|error| error.error_len().is_some()) {
            return Err(self.cannot_hold("invalid UTF-8"));
        }
        let whole = joined.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        self.encode(whole, false)?;
        joined.drain(..whole.len());
        self.unfinished = joined;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.packer.sink().flush()
    }
}
