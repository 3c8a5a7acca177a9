//! A buffered reader that can look ahead, and whose buffer starts small.

use std::io::{self, BufRead, ErrorKind, Read};

/// The size that the buffer grows to. A read of a quarter of it or more bypasses the buffer.
const FULL_SIZE: usize = 64 << 10;

/// How much of a file's beginning is read to recognise its form.
pub(super) const HEAD_SIZE: usize = 4 << 10;

pub(super) struct Buffered<R> {
    inner: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// An end or an error met while looking ahead, due once the buffer is drained.
    deferred: Option<io::Result<()>>,
    /// The most that [`head`](Self::head) waits for. Knowing a small file's size spares it a second read.
    head_size: usize,
}

impl<R: Read> Buffered<R> {
    pub(super) fn new(inner: R) -> Self {
        Self { inner, buffer: Vec::new(), start: 0, end: 0, deferred: None, head_size: HEAD_SIZE }
    }

    /// For a file of `size` bytes. A small one is taken by one read, and its end by the next.
    pub(super) fn sized(inner: R, size: Option<u64>) -> Self {
        let len = size.filter(|&size| size <= FULL_SIZE as u64).map_or(0, |size| size as usize + 1);
        let head_size = size.map_or(HEAD_SIZE, |size| size.min(HEAD_SIZE as u64) as usize);
        Self { buffer: vec![0; len.max(HEAD_SIZE)], head_size, ..Self::new(inner) }
    }

    pub(super) fn inner(&self) -> &R {
        &self.inner
    }

    /// The first bytes of the stream, unconsumed. It reads on until they are `enough`, up to
    /// [`HEAD_SIZE`] of them. A caller that must not stall a live pipe asks for few.
    pub(super) fn head(&mut self, enough: impl Fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        while self.deferred.is_none()
            && self.end < self.head_size
            && !enough(&self.buffer[self.start..self.end])
        {
            if self.end == self.buffer.len() {
                self.buffer.resize(HEAD_SIZE, 0);
            }
            match read_some(&mut self.inner, &mut self.buffer[self.end..]) {
                Ok(0) => self.deferred = Some(Ok(())),
                Ok(count) => self.end += count,
                Err(error) if self.end == 0 => return Err(error),
                Err(error) => self.deferred = Some(Err(error)),
            }
        }
        Ok(&self.buffer[self.start..self.end.min(HEAD_SIZE)])
    }
}

impl<R: Read> Read for Buffered<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && self.deferred.is_none() && out.len() >= FULL_SIZE / 4 {
            return read_some(&mut self.inner, out);
        }
        read_buffered(self, out)
    }
}

impl<R: Read> BufRead for Buffered<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end {
            if let Some(deferred) = self.deferred.take() {
                return deferred.map(|()| &[][..]);
            }
            if self.end == self.buffer.len() {
                self.buffer.resize((self.end * 4).clamp(HEAD_SIZE, FULL_SIZE), 0);
            }
            (self.start, self.end) = (0, 0);
            self.end = read_some(&mut self.inner, &mut self.buffer)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, count: usize) {
        self.start = (self.start + count).min(self.end);
    }
}

/// One read, repeated if a signal interrupts it.
pub(crate) fn read_some(reader: &mut impl Read, out: &mut [u8]) -> io::Result<usize> {
    #[cfg(any(test, fuzzing))]
    let out = cut(out);
    loop {
        match reader.read(out) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Reads until `buffer` is full. Gives the number of bytes, and the end or the error that came first, if one did.
/// `read` is given the room that is left, and the number of bytes before it.
pub(crate) fn fill(
    buffer: &mut [u8],
    mut read: impl FnMut(&mut [u8], usize) -> io::Result<usize>,
) -> (usize, Option<io::Result<()>>) {
    let mut len = 0;
    while len < buffer.len() {
        match read(&mut buffer[len..], len) {
            Ok(more @ 1..) => len += more,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            ending => return (len, Some(ending.map(drop))),
        }
    }
    (len, None)
}

/// `Read::read` in terms of `BufRead`.
pub(super) fn read_buffered(reader: &mut impl BufRead, out: &mut [u8]) -> io::Result<usize> {
    let count = reader.fill_buf()?.read(out)?;
    reader.consume(count);
    Ok(count)
}

#[cfg(any(test, fuzzing))]
thread_local!(static CUTS: std::cell::RefCell<(usize, fastrand::Rng)> = (0, fastrand::Rng::new()).into());

/// Makes each read on this thread give at most `most` bytes, as a slow pipe may. 0 ends that.
#[cfg(any(test, fuzzing))]
pub(crate) fn cut_reads(most: usize) {
    CUTS.set((most, fastrand::Rng::with_seed(most as u64)));
}

#[cfg(any(test, fuzzing))]
fn cut(out: &mut [u8]) -> &mut [u8] {
    let most =
        CUTS.with_borrow_mut(|(most, random)| if *most == 0 { usize::MAX } else { random.usize(1..=*most) });
    let len = out.len().min(most);
    &mut out[..len]
}
