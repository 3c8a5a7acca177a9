//! Readers for each compression format, which treat joined streams, padding and damage alike.

use std::io::{self, BufRead, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use lzma_rust2::{Action, CheckType, Status, XzStream};
use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode;
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use super::compression::{Compression, Header};
use super::inflate::GzipMember;
use crate::error::IntoMessage;
use crate::{Error, Message};

/// The largest window that `zstd --long` writes.
const WINDOW_LOG_MAX: u32 = if usize::BITS == 64 { 31 } else { 30 };

/// The largest xz dictionary, in MiB: eight times that of `xz -9`. The format allows 4 GiB, which a
/// file of under a megabyte can fill.
const MAX_XZ_DICTIONARY: u32 = 512;

/// A compressed stream whose first header has been read.
pub(super) struct Opened {
    pub compression: Compression,
    pub header: Header,
    pub reader: Decompressor,
}

/// Starts to decompress `packed`, whose first bytes are `head`.
pub(super) fn open(
    mut compression: Compression,
    head: &[u8],
    packed: impl BufRead + Send + 'static,
) -> io::Result<Opened> {
    let (header, decoder): (_, Box<dyn Read + Send>) = match compression {
        Compression::Gzip | Compression::Bgzf => {
            let decoder = GzipMember::new(packed);
            if decoder.header.as_ref().is_some_and(is_bgzf) {
                compression = Compression::Bgzf;
            }
            // The byte XFL of RFC 1952 marks the two extreme levels.
            let level = match head.get(8) {
                Some(2) => flate2::Compression::best(),
                Some(4) => flate2::Compression::fast(),
                _ => flate2::Compression::default(),
            };
            let header = decoder.header.as_ref().map(|it| Header::Gzip { fields: it.clone().into(), level });
            (header.unwrap_or_default(), Box::new(Members::new(decoder)))
        }
        Compression::Zstd => (Header::Default, Box::new(ZstdDecoder::new(packed)?)),
        Compression::Xz => {
            // The second byte of the stream flags.
            let header = match head.get(7) {
                Some(0x00) => Header::Xz(CheckType::None),
                Some(0x01) => Header::Xz(CheckType::Crc32),
                Some(0x0A) => Header::Xz(CheckType::Sha256),
                _ => Header::Default,
            };
            (header, Box::new(Members::new(XzDecoder::new(packed))))
        }
        Compression::Bzip2 => {
            let level = head.get(3).and_then(|&digit| char::from(digit).to_digit(10));
            let header = level.and_then(bzip2::Compression::try_new).map(Header::Bzip2);
            (header.unwrap_or_default(), Box::new(Members::new(BzDecoder::new(packed))))
        }
    };
    Ok(Opened { compression, header, reader: Decompressor::new(decoder, compression.name()) })
}

fn is_bgzf(header: &flate2::GzHeader) -> bool {
    extra_field_ids(header).any(|id| id == *b"BC")
}

/// The two-letter identifiers of the subfields in a gzip header's extra field.
pub(super) fn extra_field_ids(header: &flate2::GzHeader) -> impl Iterator<Item = [u8; 2]> {
    let mut rest = header.extra().unwrap_or_default();
    std::iter::from_fn(move || {
        let (&[first, second, low, high], after) = rest.split_first_chunk()?;
        rest = after.get(usize::from(u16::from_le_bytes([low, high]))..).unwrap_or_default();
        Some([first, second])
    })
}

/// Describes a decoder's errors, and returns the first one again at every later read, so that a damaged
/// file never seems to have ended.
pub(super) struct Decompressor {
    decoder: Box<dyn Read + Send>,
    format: &'static str,
    fault: Option<(crate::ErrorKind, Message)>,
}

impl Decompressor {
    pub(super) fn new(decoder: Box<dyn Read + Send>, format: &'static str) -> Self {
        Self { decoder, format, fault: None }
    }

    /// A reader that gives nothing but an error.
    pub(super) fn failing(cause: &str) -> Self {
        Self {
            fault: Some((crate::ErrorKind::Io, cause.into_message())),
            ..Self::new(Box::new(io::empty()), "")
        }
    }

    fn describe(&self, error: io::Error) -> (crate::ErrorKind, Message) {
        let error = match error.downcast::<Error>() {
            Ok(worded) => return (worded.kind(), worded.into_message()),
            Err(error) => error,
        };
        let fault = match error.kind() {
            ErrorKind::UnexpectedEof => "is truncated".to_owned(),
            ErrorKind::Unsupported => format!("is damaged, or uses a feature that is not read: {error}"),
            ErrorKind::OutOfMemory => format!("cannot be unpacked in the memory that there is: {error}"),
            _ => format!("is damaged: {error}"),
        };
        (crate::ErrorKind::Io, format!("the {} data {fault}", self.format).into_message())
    }
}

impl Read for Decompressor {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let fault = match self.fault.take() {
            Some(fault) => fault,
            None if out.is_empty() => return Ok(0),
            None => match self.decoder.read(out) {
                Err(error) if error.raw_os_error().is_none() => self.describe(error),
                result => return result,
            },
        };
        Err(match self.fault.insert(fault).clone() {
            (crate::ErrorKind::Io, cause) => io::Error::new(ErrorKind::InvalidData, cause.to_string()),
            (kind, cause) => Error::new(kind, cause).into(),
        })
    }
}

/// The decoder of one stream, which takes no byte past that stream's end.
trait Member: Read {
    /// The first byte of a stream.
    const FIRST: u8;
    fn packed(&mut self) -> &mut dyn BufRead;
    /// The decoder of the stream that follows.
    fn next(self) -> Self;
    /// Whether this stream belongs to a file that must end with an empty one.
    fn needs_end_marker(&self) -> bool {
        false
    }
}

/// Every stream of a file. Zeros after a stream are padding, as they are to gzip itself.
struct Members<M> {
    current: Option<M>,
    /// Whether the current stream has given any text.
    has_text: bool,
}

impl<M> Members<M> {
    fn new(first: M) -> Self {
        Self { current: Some(first), has_text: false }
    }
}

impl<M: Member> Read for Members<M> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let count = member.read(out)?;
            if count > 0 {
                self.has_text = true;
                return Ok(count);
            }
            let must_go_on = self.has_text && member.needs_end_marker();
            let rest = member.packed().fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                _ if rest.is_empty() && must_go_on => {
                    let cause = "the BGZF data is truncated: it lacks the empty block that marks its end";
                    return Err(Error::new(crate::ErrorKind::Io, cause).into());
                }
                _ if rest.is_empty() => self.current = None,
                0 if rest[0] != M::FIRST => return Err(io::Error::other("other bytes follow its end")),
                0 => *self = Self { current: self.current.take().map(M::next), has_text: false },
                padding => member.packed().consume(padding),
            }
        }
        Ok(0)
    }
}

impl<R: BufRead> Member for GzipMember<R> {
    const FIRST: u8 = 0x1F;

    fn packed(&mut self) -> &mut dyn BufRead {
        self.get_mut()
    }

    fn next(self) -> Self {
        Self::new(self.into_inner())
    }

    /// A BGZF file that is cut between two blocks is valid gzip, so only its end marker shows that it is whole.
    fn needs_end_marker(&self) -> bool {
        self.header.as_ref().is_some_and(is_bgzf)
    }
}

impl<R: BufRead> Member for BzDecoder<R> {
    const FIRST: u8 = b'B';

    fn packed(&mut self) -> &mut dyn BufRead {
        self.get_mut()
    }

    fn next(self) -> Self {
        Self::new(self.into_inner())
    }
}

fn dictionary_too_large() -> Error {
    Error::limit(format!("the xz dictionary is larger than the limit of {MAX_XZ_DICTIONARY} MiB"))
}

/// Refuses a dictionary of LZMA that would take more than the limit, given its bytes.
pub(super) fn check_xz_dictionary(bytes: u64) -> Result<(), Error> {
    if bytes >> 20 > MAX_XZ_DICTIONARY.into() { Err(dictionary_too_large()) } else { Ok(()) }
}

/// One xz stream. Unlike the crate's own reader, it gives the text that has arrived without waiting
/// for more, and the text before any damage.
struct XzDecoder<R> {
    packed: R,
    stream: Box<XzStream>,
    /// Due after the text that came before it.
    error: Option<io::Error>,
}

impl<R> XzDecoder<R> {
    fn new(packed: R) -> Self {
        // The limit is in KiB, and one more MiB covers the decoder's own tables.
        let stream = XzStream::new_mem_limit(false, (MAX_XZ_DICTIONARY + 1) << 10).into();
        Self { packed, stream, error: None }
    }
}

impl<R: BufRead> Read for XzDecoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // The first round has no input, and gives what the decoder still holds.
        let mut needs_input = false;
        loop {
            self.error.take().map_or(Ok(()), Err)?;
            let input = if needs_input { self.packed.fill_buf()? } else { &[] };
            let (at_end, before) = (needs_input && input.is_empty(), self.stream.total_out());
            let step = self.stream.process(input, out, if at_end { Action::Finish } else { Action::Run });
            let produced = match step {
                Ok(step) => {
                    self.packed.consume(step.bytes_consumed);
                    if step.status == Status::StreamEnd {
                        return Ok(step.bytes_produced);
                    }
                    self.error =
                        (at_end && step.bytes_produced == 0).then(|| ErrorKind::UnexpectedEof.into());
                    step.bytes_produced
                }
                Err(_) if self.stream.memory_usage() > Some(self.stream.mem_limit()) => {
                    return Err(dictionary_too_large().into());
                }
                Err(error) => {
                    self.error = Some(if at_end { ErrorKind::UnexpectedEof.into() } else { error });
                    (self.stream.total_out() - before) as usize
                }
            };
            if produced > 0 {
                return Ok(produced);
            }
            needs_input = true;
        }
    }
}

impl<R: BufRead> Member for XzDecoder<R> {
    const FIRST: u8 = 0xFD;

    fn packed(&mut self) -> &mut dyn BufRead {
        &mut self.packed
    }

    fn next(self) -> Self {
        Self::new(self.packed)
    }
}

/// Every zstd frame of a file. Unlike the crate's own reader, it keeps the codes of the library's errors.
struct ZstdDecoder<R> {
    packed: R,
    context: DCtx<'static>,
    is_between_frames: bool,
}

impl<R> ZstdDecoder<R> {
    fn new(packed: R) -> io::Result<Self> {
        let mut context = DCtx::try_create().ok_or(ErrorKind::OutOfMemory)?;
        context.set_parameter(DParameter::WindowLogMax(WINDOW_LOG_MAX)).map_err(zstd_error)?;
        Ok(Self { packed, context, is_between_frames: true })
    }
}

impl<R: BufRead> Read for ZstdDecoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // Inside a frame, the first round has no input, and gives what the decoder still holds.
        let mut needs_input = self.is_between_frames;
        loop {
            let packed = if needs_input { self.packed.fill_buf()? } else { &[] };
            if needs_input && packed.is_empty() {
                return if self.is_between_frames { Ok(0) } else { Err(ErrorKind::UnexpectedEof.into()) };
            }
            // Given a whole frame at once, the library takes a shortcut that checks less. Whether a damaged
            // frame is refused would then depend on how its bytes arrive, so the first byte goes alone.
            let mut input = InBuffer::around(if self.is_between_frames { &packed[..1] } else { packed });
            let mut output = OutBuffer::around(&mut *out);
            let wanted = self.context.decompress_stream(&mut output, &mut input).map_err(zstd_error)?;
            let used = input.pos();
            self.packed.consume(used);
            self.is_between_frames = wanted == 0;
            if output.pos() > 0 {
                return Ok(output.pos());
            }
            needs_input = true;
        }
    }
}

fn zstd_error(code: zstd_safe::ErrorCode) -> io::Error {
    let is = |kind| zstd_safe::is_error_kind(code, kind);
    if is(ZSTD_ErrorCode::ZSTD_error_frameParameter_windowTooLarge) {
        let limit = 1 << (WINDOW_LOG_MAX - 30);
        return Error::limit(format!("the zstd window is larger than the limit of {limit} GiB")).into();
    }
    let is_memory = is(ZSTD_ErrorCode::ZSTD_error_memory_allocation);
    let kind = if is_memory { ErrorKind::OutOfMemory } else { ErrorKind::InvalidData };
    io::Error::new(kind, zstd_safe::get_error_name(code))
}
