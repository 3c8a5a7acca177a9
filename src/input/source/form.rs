//! The form that a file was saved in, and writing text back in it.

use std::io::{self, Write};
use std::mem;
use std::path::Path;
use std::sync::Arc;

use super::blocks::Packer;
use super::charset::Charset;
use super::compression::{Compression, Header};
use super::container::Container;
use super::encode::Encoder;
use super::loss::Loss;
use crate::{Cause, Error, Message, Result};

/// A file's compression, encoding and byte-order mark. The default is plain UTF-8.
#[derive(Clone, Debug, Default)]
pub(crate) struct Form {
    pub compression: Option<Compression>,
    pub charset: Charset,
    /// Empty if the file has none.
    pub mark: Vec<u8>,
    pub(in crate::input) header: Header,
    /// How hard it is to be compressed, if the user has said so.
    pub(in crate::input) level: Option<u32>,
    /// How many threads compress it outside a search, where 0 is 1.
    pub(in crate::input) threads: usize,
    /// What the bytes are, if they are not text.
    pub(in crate::input) container: Option<Container>,
    /// The text came out of a zip archive or a spreadsheet.
    pub(in crate::input) zipped: bool,
    /// Where the decoder notes the bytes that the text does not determine.
    pub(in crate::input) loss: Option<Arc<Loss>>,
}

impl Form {
    /// What the bytes are, if they are not text.
    pub(crate) fn container(&self) -> Option<Container> {
        self.container
    }

    pub(crate) fn at_level(self, level: Option<u32>) -> Self {
        Self { level, ..self }
    }

    /// The same, for a writer that takes even a container as plain bytes.
    pub(crate) fn as_bytes(&self) -> Self {
        Self { container: None, ..self.clone() }
    }

    /// Whether the file's bytes are its text, apart from a byte-order mark.
    pub(crate) fn is_plain(&self) -> bool {
        self.compression.is_none() && self.charset == Charset::Utf8
    }

    /// The same encoding and mark, for an output that is not to be compressed.
    pub(crate) fn uncompressed(self) -> Self {
        Self { compression: None, header: Header::Default, zipped: false, ..self }
    }

    /// The same encoding and mark, with the compression that the name of `output` asks for. BGZF
    /// stays BGZF under a name that ends in `.gz`.
    pub(crate) fn compressed_as_named(self, output: &Path) -> Self {
        let compression = match (Compression::named_by(output), self.compression) {
            (Some(Compression::Gzip), Some(Compression::Bgzf)) => self.compression,
            (named, _) => named,
        };
        Self { compression, ..self.uncompressed() }
    }

    /// A writer that takes UTF-8 and gives `sink` this form. An archive is refused.
    pub(crate) fn writer<W: Write>(&self, sink: W) -> io::Result<FormWriter<W>> {
        self.check_writable()?;
        let packer =
            self.compression.map(|it| Packer::new(it, &self.header, self.level, self.threads.max(1)));
        let mut output = Output { sink, packer: packer.transpose()? };
        output.write_all(&self.mark)?;
        Ok(FormWriter {
            output,
            form: self.clone(),
            encoder: Encoder::new(self.charset),
            unfinished: Vec::new(),
            encoded: Vec::new(),
        })
    }

    /// Fails if changed text cannot be put back where this text was.
    pub(crate) fn check_writable(&self) -> Result<()> {
        match self.container {
            Some(Container { name, advice, .. }) => {
                let refusal = format!("this is {name}, which rewriting would damage; {advice}");
                Err(Error::invalid(Message::new(Cause::Container, refusal)))
            }
            None if self.zipped => {
                Err(Error::invalid("a zip archive cannot be written; unpack the input first"))
            }
            None => Ok(()),
        }
    }

    /// Fails if some of the bytes that were read so far would not be written back as they were.
    pub(crate) fn check_lossless(&self) -> Result<()> {
        self.loss.as_ref().map_or(Ok(()), |loss| loss.check(self.charset))
    }
}

/// See [`Form::writer`]. Unless it compresses, it does not buffer. Its output is whole only after `finish`. It fails
/// before it writes text whose original bytes it cannot reproduce.
pub(crate) struct FormWriter<W: Write> {
    output: Output<W>,
    form: Form,
    encoder: Encoder,
    /// The first bytes of a character that the last write cut.
    unfinished: Vec<u8>,
    encoded: Vec<u8>,
}

/// Takes encoded text.
struct Output<W> {
    sink: W,
    packer: Option<Packer>,
}

impl<W: Write> Output<W> {
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.packer {
            Some(packer) => packer.write(bytes, &mut self.sink),
            None => self.sink.write_all(bytes),
        }
    }
}

impl<W: Write> FormWriter<W> {
    /// Ends the output.
    pub(crate) fn finish(mut self) -> io::Result<W> {
        self.encode("", true)?;
        if !self.unfinished.is_empty() {
            return Err(self.encoder.cannot_hold("invalid UTF-8").into());
        }
        self.output.packer.map(|packer| packer.finish(&mut self.output.sink)).transpose()?;
        Ok(self.output.sink)
    }

    fn encode(&mut self, text: &str, last: bool) -> io::Result<()> {
        self.form.check_lossless()?;
        self.encoded.clear();
        self.encoder.encode(text, last, &mut self.encoded)?;
        self.output.write_all(&self.encoded)
    }
}

impl<W: Write> Write for FormWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.form.charset == Charset::Utf8 {
            return self.output.write_all(bytes).map(|()| bytes.len());
        }
        let mut joined = mem::take(&mut self.unfinished);
        joined.extend_from_slice(bytes);
        if str::from_utf8(&joined).is_err_and(|error| error.error_len().is_some()) {
            return Err(self.encoder.cannot_hold("invalid UTF-8").into());
        }
        let whole = joined.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        self.encode(whole, false)?;
        joined.drain(..whole.len());
        self.unfinished = joined;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.sink.flush()
    }
}
