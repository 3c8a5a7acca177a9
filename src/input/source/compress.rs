//! Writers for each compression format.

use std::io::{self, Write};

use bzip2::write::BzEncoder;
use flate2::GzBuilder;
use flate2::write::GzEncoder;
use lzma_rust2::{XzOptions, XzWriter};

use super::compression::{Compression, Header};

/// The default of `xz`.
const XZ_PRESET: u32 = 6;

/// The output is whole only after [`finish`](Self::finish).
pub(super) enum Compressor<W: Write> {
    Plain(W),
    Gzip(EvenWrites<GzEncoder<W>>),
    Bgzf(BgzfEncoder<W>),
    Zstd(zstd::Encoder<'static, W>),
    Xz(Box<XzWriter<W>>),
    Bzip2(BzEncoder<W>),
}

impl<W: Write> Compressor<W> {
    pub(super) fn new(sink: W, compression: Option<Compression>, header: &Header) -> io::Result<Self> {
        let Some(compression) = compression else { return Ok(Self::Plain(sink)) };
        Ok(match (compression, header) {
            (Compression::Gzip, Header::Gzip { fields, level }) => {
                Self::Gzip(EvenWrites::new(gzip_with(fields).write(sink, *level)))
            }
            (Compression::Gzip, _) => Self::Gzip(EvenWrites::new(GzEncoder::new(sink, Default::default()))),
            (Compression::Bgzf, _) => Self::Bgzf(BgzfEncoder { sink, text: Vec::new() }),
            (Compression::Zstd, _) => {
                let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
            (Compression::Xz, _) => {
                let mut options = XzOptions::with_preset(XZ_PRESET);
                if let Header::Xz(check) = header {
                    options.set_check_sum_type(*check);
                }
                Self::Xz(XzWriter::new(sink, options)?.into())
            }
            (Compression::Bzip2, Header::Bzip2(level)) => Self::Bzip2(BzEncoder::new(sink, *level)),
            // The default of `bzip2`.
            (Compression::Bzip2, _) => Self::Bzip2(BzEncoder::new(sink, bzip2::Compression::best())),
        })
    }

    pub(super) fn sink(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(sink) => sink,
            Self::Bgzf(sink) => sink,
            Self::Zstd(sink) => sink,
            Self::Xz(sink) => sink,
            Self::Bzip2(sink) => sink,
        }
    }

    pub(super) fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(sink) => Ok(sink),
            Self::Gzip(encoder) => encoder.into_inner()?.finish(),
            Self::Bgzf(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
        }
    }
}

/// Passes bytes on in pieces of one size. What deflate writes depends on how its input is cut, and
/// that would otherwise depend on the timing of threads.
pub(super) struct EvenWrites<W> {
    inner: W,
    piece: Vec<u8>,
}

impl<W: Write> EvenWrites<W> {
    const PIECE: usize = 128 << 10;

    fn new(inner: W) -> Self {
        Self { inner, piece: Vec::new() }
    }

    fn into_inner(mut self) -> io::Result<W> {
        self.inner.write_all(&self.piece).map(|()| self.inner)
    }
}

impl<W: Write> Write for EvenWrites<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.piece.len() == Self::PIECE {
            self.inner.write_all(&self.piece)?;
            self.piece.clear();
        }
        self.piece.write(&bytes[..bytes.len().min(Self::PIECE - self.piece.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn gzip_with(fields: &flate2::GzHeader) -> GzBuilder {
    let mut builder = GzBuilder::new().mtime(fields.mtime()).operating_system(fields.operating_system());
    if let Some(name) = fields.filename() {
        builder = builder.filename(name);
    }
    if let Some(comment) = fields.comment() {
        builder = builder.comment(comment);
    }
    if let Some(extra) = fields.extra() {
        builder = builder.extra(extra);
    }
    builder
}

/// BGZF, as section 4.1 of the SAM specification defines it.
pub(super) struct BgzfEncoder<W> {
    sink: W,
    /// The text of the next block.
    text: Vec<u8>,
}

/// The text in a block, as in htslib. It fits in 64 KiB even if it does not compress.
const BGZF_TEXT: usize = 0xFF00;

/// The empty block that ends a file. Readers compare it byte for byte.
const BGZF_END: &[u8; 28] = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0";

impl<W: Write> BgzfEncoder<W> {
    fn write_block(&mut self) -> io::Result<()> {
        if self.text.is_empty() {
            return Ok(());
        }
        let mut block =
            GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), flate2::Compression::default());
        block.write_all(&self.text)?;
        let mut block = block.finish()?;
        // The subfield's value is the block's size less one.
        let size = u16::try_from(block.len() - 1).map_err(io::Error::other)?;
        block[16..18].copy_from_slice(&size.to_le_bytes());
        self.text.clear();
        self.sink.write_all(&block)
    }

    fn finish(mut self) -> io::Result<W> {
        self.write_block()?;
        self.sink.write_all(BGZF_END)?;
        Ok(self.sink)
    }
}

impl<W: Write> Write for BgzfEncoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.text.len() == BGZF_TEXT {
            self.write_block()?;
        }
        self.text.write(&bytes[..bytes.len().min(BGZF_TEXT - self.text.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_block()?;
        self.sink.flush()
    }
}
