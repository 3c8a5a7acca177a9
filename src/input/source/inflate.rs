//! Readers of deflate and of one member of gzip, on sirocco's inflater.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use flate2::bufread::GzDecoder;
use flate2::{CrcReader, GzHeader};
use sirocco::Format;
use sirocco::inflate::Decoder;

/// The buffer starts small for the sake of small files, and doubles up to the size that sirocco recommends.
const FIRST_BUFFER: usize = 16 << 10;
const FULL_BUFFER: usize = 256 << 10;

/// One deflate stream. Unlike the crate's own reader, it gives all the text before any damage.
pub(super) struct Inflater<R> {
    packed: R,
    decoder: Box<Decoder>,
    /// The text so far, of which later text may repeat the last 32 KiB, and its part that has not been given.
    buffer: Vec<u8>,
    unread: Range<usize>,
    is_full: bool,
    is_done: bool,
    /// A call that fails gives no text. So after a failure, the same input is taken again byte by byte.
    is_near_damage: bool,
}

impl<R: BufRead> Inflater<R> {
    pub(super) fn new(packed: R) -> Self {
        Self {
            packed,
            decoder: Box::new(Decoder::new(Format::Deflate)),
            buffer: Vec::new(),
            unread: 0..0,
            is_full: true,
            is_done: false,
            is_near_damage: false,
        }
    }

    fn inflate_more(&mut self) -> io::Result<()> {
        // A full buffer may have held text back, which must not wait for a pipe's next bytes.
        let was_full = self.is_full;
        if was_full && self.buffer.len() < FULL_BUFFER {
            self.buffer.resize(FIRST_BUFFER.max(2 * self.buffer.len()), 0);
        } else if was_full {
            self.decoder.make_room(&mut self.buffer);
        }
        self.is_full = false;
        let mut input = if was_full { &[] } else { self.packed.fill_buf()? };
        let is_at_end = !was_full && input.is_empty();
        if self.is_near_damage {
            input = &input[..input.len().min(1)];
        }
        let before = (*self.decoder).clone();
        let buffer_start = self.buffer.as_ptr().addr();
        match self.decoder.decompress(input, &mut self.buffer, is_at_end) {
            Ok(step) => {
                let start = step.output.as_ptr().addr() - buffer_start;
                self.unread = start..start + step.output.len();
                self.is_full = step.full;
                self.is_done = step.done;
                self.packed.consume(step.consumed);
            }
            Err(_) if !self.is_near_damage => {
                *self.decoder = before;
                self.is_near_damage = true;
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Inflater<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() && !self.is_done {
            self.inflate_more()?;
        }
        let count = (&self.buffer[self.unread.clone()]).read(out)?;
        self.unread.start += count;
        Ok(count)
    }
}

/// One member of a gzip file. flate2 reads the header, since sirocco does not give its fields.
pub(super) struct GzipMember<R> {
    /// `None` if the header cannot be read. The first read then gives `header_error`.
    pub header: Option<GzHeader>,
    header_error: Option<io::Error>,
    text: CrcReader<Inflater<R>>,
    has_ended: bool,
}

impl<R: BufRead> GzipMember<R> {
    pub(super) fn new(mut packed: R) -> Self {
        let mut header_reader = GzDecoder::new(&mut packed);
        let header = header_reader.header().cloned();
        let header_error = header.is_none().then(|| header_reader.read(&mut [0]).err()).flatten();
        Self { header, header_error, text: CrcReader::new(Inflater::new(packed)), has_ended: false }
    }

    pub(super) fn get_mut(&mut self) -> &mut R {
        &mut self.text.get_mut().packed
    }

    pub(super) fn into_inner(self) -> R {
        self.text.into_inner().packed
    }
}

/// What ends a member: the checksum of its text, and its length modulo 2³².
pub(super) fn gzip_trailer(text: &flate2::Crc) -> [u8; 8] {
    (u64::from(text.amount()) << 32 | u64::from(text.sum())).to_le_bytes()
}

impl<R: BufRead> Read for GzipMember<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.header.is_none() {
            return Err(self.header_error.take().unwrap_or_else(|| io::Error::other("invalid gzip header")));
        }
        let count = self.text.read(out)?;
        if count == 0 && !std::mem::replace(&mut self.has_ended, true) {
            let mut trailer = [0; 8];
            self.get_mut().read_exact(&mut trailer)?;
            if trailer != gzip_trailer(self.text.crc()) {
                return Err(io::Error::other("its length or its checksum is wrong"));
            }
        }
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use flate2::{Decompress, FlushDecompress, Status};

    use super::*;

    /// zlib-rs is the oracle for the text before the damage, and for whether the stream is whole.
    #[test]
    fn the_text_before_damage_is_given_whatever_the_sizes_of_the_reads() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in [0, 1, 5000, FIRST_BUFFER, FULL_BUFFER, 3 * FULL_BUFFER] {
            let words =
                std::iter::repeat_with(|| ["owl ", "wren\n", "aaaaaaaaaaaaaaaaa", "x"][random.usize(..4)]);
            let text: Vec<u8> = words.flat_map(str::bytes).take(len).collect();
            let whole = sirocco::compress(Format::Deflate, Default::default(), &text);
            for round in 0..24 {
                let mut packed = whole.clone();
                let at = random.usize(..packed.len());
                match round % 4 {
                    0 => {}
                    1 => packed.truncate(at),
                    _ => packed[at..].iter_mut().take(20).for_each(|byte| *byte = random.u8(..)),
                }
                let mut expected = Vec::with_capacity(len + (1 << 20));
                let status =
                    Decompress::new(false).decompress_vec(&packed, &mut expected, FlushDecompress::None);
                let capacity = [7, 1000, 1 << 16][round % 3];
                let mut found = Vec::new();
                let read =
                    Inflater::new(BufReader::with_capacity(capacity, &packed[..])).read_to_end(&mut found);
                assert_eq!(read.is_ok(), matches!(status, Ok(Status::StreamEnd)), "{len} in round {round}");
                // The byte with the damage may also end up to four matches.
                assert!(
                    expected.starts_with(&found) && expected.len() - found.len() <= 4 * 258,
                    "{len} in round {round}"
                );
                assert!(round % 4 != 0 || found == text);
            }
        }
    }
}
