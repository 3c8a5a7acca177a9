//! A file or standard input, as the text that it holds.

pub(super) mod buffered;
pub(super) mod charset;
pub(super) mod compression;
mod decode;
pub(super) mod encode;
mod read_ahead;
pub(crate) mod same_file;

use std::fs::File;
use std::io::{self, BufRead, Read, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};

use self::buffered::{Buffered, HEAD_SIZE};
use self::charset::Charset;
use self::compression::Compression;
use self::decode::{Decoded, Loss};
use self::read_ahead::ReadAhead;
use super::{Form, Options};
use crate::error::InFile;
use crate::simd::find_byte;
use crate::store::Saved;
use crate::{Error, Result};

/// A compressed file smaller than this is unpacked sooner than a thread is started.
const WORTH_A_THREAD: u64 = 64 << 10;

/// The bytes of a file after decompression and decoding. Line ends are left as they are.
///
/// A read returns what is there without waiting for more, and its errors name the file.
pub(crate) struct Source {
    name: PathBuf,
    form: Form,
    /// The bytes that a regular file has on disk, from where reading began.
    extent: Option<Range<u64>>,
    reader: Reader,
}

/// What a file must hold, and how long its first bytes are waited for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Expect {
    /// Spreadsheets and archives are refused, and UTF-16 without a mark needs less evidence.
    pub text: bool,
    /// A saved file is not refused.
    pub saved: bool,
    /// Each line is answered as it arrives, so a pipe is judged by what has come. Otherwise it is
    /// judged by as much as a file is, and timing cannot change the result.
    pub live: bool,
}

impl Expect {
    pub(super) const ANYTHING: Self = Self { text: false, saved: false, live: false };
    pub(super) const TEXT: Self = Self { text: true, ..Self::ANYTHING };
}

enum Reader {
    Plain(Buffered<File>),
    Converted(Buffered<Box<dyn Read + Send>>),
}

impl Source {
    /// Opens a file, or standard input for `-`, which may be live.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::open_with(path.as_ref(), options, |path| File::open(path))
    }

    /// The same, with another way to open a path.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn open_with(
        path: &Path,
        options: &Options,
        opener: impl FnOnce(&Path) -> io::Result<File>,
    ) -> Result<Self> {
        Self::start(path, options, Expect { live: true, ..Expect::ANYTHING }, opener)
    }

    pub(super) fn open_as(path: &Path, options: &Options, expect: Expect) -> Result<Self> {
        Self::start(path, options, expect, |path| File::open(path))
    }

    fn start(
        path: &Path,
        options: &Options,
        expect: Expect,
        opener: impl FnOnce(&Path) -> io::Result<File>,
    ) -> Result<Self> {
        let is_stdin = path.as_os_str() == "-";
        let name = if is_stdin { Path::new("(standard input)") } else { path };
        #[cfg(feature = "cli")]
        crate::store::shortage::note_input(name);
        let open = || {
            let mut file = if is_stdin { stdin()? } else { opener(path)? };
            // Files under /proc claim to be regular and empty, and are neither.
            let size = file.metadata().ok().filter(|about| about.is_file()).map_or(0, |about| about.len());
            let start = if is_stdin && size > 0 { file.stream_position()? } else { 0 };
            Self::new(file, name, (start < size).then_some(start..size), options, expect)
        };
        open().in_file(name)
    }

    pub(super) fn new(
        file: File,
        name: &Path,
        extent: Option<Range<u64>>,
        options: &Options,
        expect: Expect,
    ) -> Result<Self> {
        let size = extent.as_ref().map(|extent| extent.end - extent.start);
        Self::recognised(Buffered::sized(file, size), Reader::Plain, name, extent, options, expect)
    }

    /// Recognises the compression and the encoding of `file`. If it has neither, `unconverted` takes it.
    fn recognised<R: Read + Send + 'static>(
        mut file: Buffered<R>,
        unconverted: fn(Buffered<R>) -> Reader,
        name: &Path,
        extent: Option<Range<u64>>,
        options: &Options,
        expect: Expect,
    ) -> Result<Self> {
        let size = extent.as_ref().map(|extent| extent.end - extent.start);
        let mut form = Form::default();
        if options.raw {
            return Ok(Self { name: name.to_owned(), form, extent, reader: unconverted(file) });
        }
        let unpacked_head = if expect.live && size.is_none() { 0 } else { HEAD_SIZE };
        // Knowing the size spares a small file a second read.
        let head = size.map_or(unpacked_head, |size| size.min(HEAD_SIZE as u64) as usize);
        form.compression = Compression::of(file.head(|seen| is_settled(seen, Compression::magics()))?);
        let reader = if let Some(compression) = form.compression {
            let mut unpacked = Buffered::new(compression.reader(file)?);
            recognise(&mut unpacked, unpacked_head, &mut form, options, expect)?;
            let text = decoded(unpacked, &mut form, name, options);
            let alone = options.one_thread || size.is_some_and(|size| size < WORTH_A_THREAD);
            Reader::Converted(Buffered::new(if alone { text } else { Box::new(ReadAhead::spawn(text)?) }))
        } else {
            recognise(&mut file, head, &mut form, options, expect)?;
            match form.charset {
                Charset::Utf8 => unconverted(file),
                _ => Reader::Converted(Buffered::new(decoded(file, &mut form, name, options))),
            }
        };
        Ok(Self { name: name.to_owned(), form, extent, reader })
    }

    /// The text that `reader` gives, which may be compressed or encoded as a file may. `name` stands
    /// for it in messages. With `live`, its format is judged by the bytes that have arrived.
    #[allow(dead_code)]
    pub(crate) fn from_reader(
        reader: impl Read + Send + 'static,
        name: &Path,
        options: &Options,
        live: bool,
    ) -> Result<Self> {
        let bytes = Buffered::new(Box::new(reader) as Box<dyn Read + Send>);
        let expect = Expect { live, ..Expect::ANYTHING };
        Self::recognised(bytes, Reader::Converted, name, None, options, expect).in_file(name)
    }

    /// The path, or `(standard input)`.
    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// The file and the range of it that is the whole text, if it is regular, not empty, and needs
    /// no conversion. The end is the size at opening. Use positioned reads: the cursor has moved.
    pub(crate) fn plain(&self) -> Option<(&File, Range<u64>)> {
        let (Reader::Plain(file), Some(extent)) = (&self.reader, &self.extent) else { return None };
        Some((file.inner(), (extent.start + self.form.mark.len() as u64).min(extent.end)..extent.end))
    }

    /// The text's length in bytes, where it is known without reading it.
    pub(crate) fn size_hint(&self) -> Option<u64> {
        self.plain().map(|(_, range)| range.end - range.start)
    }

    /// The text's first 4 KiB or so, before anything is read. It waits for them.
    pub(super) fn head(&mut self) -> Result<&[u8]> {
        self.head_until(|_| false)
    }

    fn head_until(&mut self, enough: impl Fn(&[u8]) -> bool) -> Result<&[u8]> {
        match &mut self.reader {
            Reader::Plain(file) => file.head(enough),
            Reader::Converted(text) => text.head(enough),
        }
        .in_file(&self.name)
    }

    /// Whether the text has the line ends of classic Mac OS, asked before anything is read. It
    /// waits for no more than the first LF.
    pub(crate) fn ends_lines_with_cr(&mut self) -> Result<bool> {
        let rules_it_out = |head: &[u8]| find_byte(b'\n', head).or_else(|| find_byte(0, head)).is_some();
        let head = self.head_until(rules_it_out)?;
        Ok(!rules_it_out(head) && find_byte(b'\r', head).is_some_and(|at| at + 1 < head.len()))
    }

    /// The form that the file was saved in.
    pub(crate) fn form(&self) -> Form {
        self.form.clone()
    }
}

/// Whether more bytes could not make `seen` begin with one of `magics`.
fn is_settled(seen: &[u8], mut magics: impl Iterator<Item = &'static [u8]>) -> bool {
    !magics.any(|magic| magic.len() > seen.len() && magic.starts_with(seen))
}

/// Settles the charset from at least `wanted` bytes, and consumes the byte-order mark.
fn recognise(
    bytes: &mut Buffered<impl Read>,
    wanted: usize,
    form: &mut Form,
    options: &Options,
    expect: Expect,
) -> Result<()> {
    let head = bytes.head(|seen| seen.len() >= wanted && is_settled(seen, Charset::marks()))?;
    let welcome = !expect.text || expect.saved && Saved::has_magic(head);
    if !welcome && let Some(what) = compression::foreign(head) {
        return Err(Error::invalid(format!("not text, but {what}")));
    }
    (form.mark, form.charset) = Charset::marked(head).unwrap_or_else(|| {
        (&[], options.encoding.or_else(|| Charset::unmarked(head, expect.text)).unwrap_or_default())
    });
    bytes.consume(form.mark.len());
    Ok(())
}

fn decoded(
    bytes: impl BufRead + Send + 'static,
    form: &mut Form,
    name: &Path,
    options: &Options,
) -> Box<dyn Read + Send> {
    if form.charset == Charset::Utf8 {
        return Box::new(bytes);
    }
    let line = form.loss.get_or_insert_default().clone();
    Box::new(Decoded::new(
        bytes,
        form.charset,
        Loss { name: name.to_owned(), options: options.clone(), line },
    ))
}

/// Standard input as a file of its own, without the standard library's buffer.
pub(super) fn stdin() -> io::Result<File> {
    #[cfg(not(windows))]
    let copy = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let copy = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    copy.map(File::from)
}

impl Reader {
    fn get(&mut self) -> &mut dyn BufRead {
        match self {
            Self::Plain(file) => file,
            Self::Converted(text) => text,
        }
    }
}

impl Read for Source {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        Ok(self.reader.get().read(out).in_file(&self.name)?)
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.reader.get().fill_buf().in_file(&self.name)?)
    }

    fn consume(&mut self, count: usize) {
        self.reader.get().consume(count);
    }
}
