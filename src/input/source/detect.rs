//! Recognising the compression, the container and the encoding of a stream from its first bytes.

use std::fs::File;
use std::io::{BufRead, Read};
use std::ops::Range;
use std::path::Path;

use super::blocks::{Unpacker, gains_by_unpacker};
use super::buffered::{Buffered, HEAD_SIZE};
use super::charset::Charset;
use super::compression::Compression;
use super::container::Container;
use super::decode::Decoded;
use super::decompress;
use super::form::Form;
use super::read_ahead::ReadAhead;
use crate::Result;
use crate::input::options::Options;

/// A compressed file smaller than this is unpacked sooner than a thread is started.
const WORTH_A_THREAD: u64 = 64 << 10;

/// What a file must hold, and how long its first bytes are waited for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Expect {
    /// A zip of one file or a spreadsheet is unpacked, other containers are refused, and UTF-16
    /// without a mark needs less evidence.
    pub text: bool,
    /// A saved file is not refused.
    pub saved: bool,
    /// Parquet is not refused.
    pub records: bool,
    /// Each line is answered as it arrives, so a pipe is judged by what has come. Otherwise it is
    /// judged by as much as a file is, and timing cannot change the result.
    pub live: bool,
}

impl Expect {
    pub(crate) const ANYTHING: Self = Self { text: false, saved: false, records: false, live: false };
    pub(crate) const TEXT: Self = Self { text: true, ..Self::ANYTHING };
    pub(crate) const RECORDS: Self = Self { records: true, ..Self::TEXT };
    pub(crate) const STREAM: Self = Self { live: true, ..Self::ANYTHING };
}

pub(crate) type Stream = Box<dyn Read + Send>;

pub(super) enum Reader {
    Plain(Buffered<File>),
    Converted(Buffered<Stream>),
}

/// Recognises the compression and the encoding of `file`. If it has neither, `unconverted` takes it.
/// `on_disk` gives a second handle and the range of its bytes, if it is a regular file.
pub(super) fn recognise<R: Read + Send + 'static>(
    mut file: Buffered<R>,
    unconverted: fn(Buffered<R>) -> Reader,
    size: Option<u64>,
    on_disk: impl FnOnce(&R) -> Option<(File, Range<u64>)>,
    name: &Path,
    options: &Options,
    expect: Expect,
) -> Result<(Reader, Form)> {
    let mut form = Form::default();
    if options.raw {
        return Ok((unconverted(file), form));
    }
    let wanted = if expect.live && size.is_none() { 0 } else { HEAD_SIZE };
    let head = file.head(Compression::is_settled)?;
    let text: Stream = if let Some(compression) = Compression::of(head) {
        let head = head.to_vec();
        let on_disk = on_disk(file.inner());
        let opened = decompress::open(compression, &head, file)?;
        form.compression = Some(opened.compression);
        form.header = opened.header;
        let mut bytes: Buffered<Stream> = Buffered::new(match on_disk {
            Some((file, range)) if gains_by_unpacker(opened.compression) => {
                Box::new(Unpacker::new(opened.compression, opened.reader, file, range))
            }
            _ => Box::new(opened.reader),
        });
        recognise_charset(&mut bytes, wanted, &mut form, options, expect)?;
        if options.one_thread || size.is_some_and(|size| size < WORTH_A_THREAD) {
            decoded(bytes, &mut form, name, options)
        } else {
            decoded(ReadAhead::spawn(bytes, None)?, &mut form, name, options)
        }
    } else {
        recognise_charset(&mut file, wanted, &mut form, options, expect)?;
        if form.charset == Charset::Utf8 {
            return Ok((unconverted(file), form));
        }
        decoded(file, &mut form, name, options)
    };
    Ok((Reader::Converted(Buffered::new(text)), form))
}

/// Settles the container or the charset from at least `wanted` bytes, and consumes the byte-order mark.
fn recognise_charset(
    bytes: &mut Buffered<impl Read>,
    wanted: usize,
    form: &mut Form,
    options: &Options,
    expect: Expect,
) -> Result<()> {
    let is_settled = |seen: &[u8]| !Charset::may_become_mark(seen) && !b"PK\x03".starts_with(seen);
    let head = bytes.head(|seen| seen.len() >= wanted && is_settled(seen))?;
    form.container = Container::of(head);
    if form.container.is_some() {
        return Ok(());
    }
    let is_believed = |&(mark, charset): &(&[u8], Charset)| {
        expect.text || options.encoding == Some(charset) || charset.could_be(&head[mark.len()..])
    };
    // Records of one character that end in a zero byte look just like UTF-16.
    let unmarked =
        || Charset::unmarked(head, expect.text).filter(|_| expect.text || !options.zero_terminated);
    let (mark, charset) = Charset::marked(head)
        .filter(is_believed)
        .unwrap_or_else(|| (&[], options.encoding.or_else(unmarked).unwrap_or_default()));
    (form.mark, form.charset) = (mark.to_vec(), charset);
    bytes.consume(form.mark.len());
    Ok(())
}

fn decoded(bytes: impl BufRead + Send + 'static, form: &mut Form, name: &Path, options: &Options) -> Stream {
    if form.charset == Charset::Utf8 {
        return Box::new(bytes);
    }
    Box::new(Decoded::new(bytes, form.charset, name, options, form.loss.get_or_insert_default().clone()))
}

impl Reader {
    pub(super) fn get(&mut self) -> &mut dyn BufRead {
        match self {
            Self::Plain(file) => file,
            Self::Converted(text) => text,
        }
    }
}
