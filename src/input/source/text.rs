//! Opening a file, and reading the text that it holds.

use std::fs::File;
use std::io::{self, BufRead, Cursor, Read, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::buffered::Buffered;
use super::compression::extension;
use super::container::is_zip;
use super::detect::{Expect, Reader, Stream, recognise};
use super::form::Form;
use super::same_file::is_output;
use super::stdin::stdin;
use super::zip::{self, Content};
use crate::error::InFile;
use crate::input::options::Options;
use crate::simd::find_byte;
use crate::store::{Saved, out_of_memory};
use crate::{Cause, Error, Message, Result};

/// How many zip archives may enclose a text. A zipped workbook is two, and an archive can hold itself.
const MAX_ZIP_DEPTH: usize = 2;

/// The bytes of a file after decompression and decoding. Line ends are left as they are.
///
/// A read returns what is there without waiting for more, and its errors name the file.
pub(crate) struct Source {
    name: PathBuf,
    form: Form,
    /// The bytes that a regular file has on disk, from where reading began.
    extent: Option<Range<u64>>,
    reader: Reader,
    origin: Origin,
}

/// Where in the file the text comes from.
enum Origin {
    File,
    /// The one file of a zip archive, by its name.
    Member(PathBuf),
    Sheet {
        is_csv: bool,
    },
}

impl Source {
    /// Opens a file, or standard input for `-`, which may be live. The file that the results are
    /// [written to](Options::output) is refused.
    pub(crate) fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::open_as(path.as_ref(), options, Expect::STREAM)
    }

    /// The same, with another way to open a path.
    pub(crate) fn open_with(
        path: &Path,
        options: &Options,
        opener: impl FnOnce(&Path) -> io::Result<File>,
    ) -> Result<Self> {
        Self::start(path, options, Expect::STREAM, opener)
    }

    pub(crate) fn open_as(path: &Path, options: &Options, expect: Expect) -> Result<Self> {
        Self::start(path, options, expect, |path| File::open(path))
    }

    fn start(
        path: &Path,
        options: &Options,
        expect: Expect,
        opener: impl FnOnce(&Path) -> io::Result<File>,
    ) -> Result<Self> {
        let (is_stdin, name) = (path.as_os_str() == "-", name_of(path));
        out_of_memory::note_input(name);
        let open = || {
            // Windows does not open a folder, and says that access is denied.
            let explained = |error| {
                if cfg!(windows) && path.is_dir() { io::ErrorKind::IsADirectory.into() } else { error }
            };
            let mut file = if is_stdin { stdin()? } else { opener(path).map_err(explained)? };
            // A list is read to its end before anything is written. A stream would read its own results.
            if expect.live && options.output.as_ref().is_some_and(|output| is_output(&file, output)) {
                return Err(Error::invalid("the input file is also the output"));
            }
            // Files under /proc claim to be regular and empty, and are neither.
            let size = file.metadata().ok().filter(|about| about.is_file()).map_or(0, |about| about.len());
            let start = if is_stdin && size > 0 { file.stream_position()? } else { 0 };
            Self::new(file, name, (start < size).then_some(start..size), options, expect)
        };
        open().in_file(name)
    }

    pub(crate) fn new(
        file: File,
        name: &Path,
        extent: Option<Range<u64>>,
        options: &Options,
        expect: Expect,
    ) -> Result<Self> {
        let size = extent.as_ref().map(|extent| extent.end - extent.start);
        let (reader, form) =
            recognise(Buffered::sized(file, size), Reader::Plain, size, name, options, expect)?;
        Self { name: name.to_owned(), form, extent, reader, origin: Origin::File }.unzipped(options, expect)
    }

    /// The text that `reader` gives, which may be compressed or encoded as a file may. `name` stands
    /// for it in messages. With `live`, its format is judged by the bytes that have arrived.
    pub(crate) fn from_reader(
        reader: impl Read + Send + 'static,
        name: &Path,
        options: &Options,
        live: bool,
    ) -> Result<Self> {
        let (bytes, expect) =
            (Buffered::new(Box::new(reader) as Stream), Expect { live, ..Expect::ANYTHING });
        let (reader, form) =
            recognise(bytes, Reader::Converted, None, name, options, expect).in_file(name)?;
        Ok(Self { name: name.to_owned(), form, extent: None, reader, origin: Origin::File })
    }

    /// Where text is expected, takes it out of a zip archive or a spreadsheet, and refuses any other
    /// container.
    fn unzipped(mut self, options: &Options, expect: Expect) -> Result<Self> {
        let mut depth = 0;
        while let Some(container) = self.form.container.filter(|_| expect.text) {
            let head = self.head()?;
            if expect.saved && Saved::has_magic(head) {
                break;
            }
            if !is_zip(head) || depth == MAX_ZIP_DEPTH {
                let refusal = format!("not text, but {}; {}", container.name, container.advice);
                return Err(Error::invalid(Message::new(Cause::Container, refusal)));
            }
            let file = match self.plain() {
                Some((file, range)) if range.start == 0 => file.try_clone()?,
                _ => zip::spool(&mut self)?,
            };
            (self.reader, self.form, self.origin) =
                match zip::open(file, container.name, &self.name, options)? {
                    Content::File { name, bytes } => {
                        let (bytes, expect) =
                            (Buffered::new(Box::new(bytes) as Stream), Expect { live: false, ..expect });
                        let (reader, form) =
                            recognise(bytes, Reader::Converted, None, &self.name, options, expect)?;
                        (reader, form, Origin::Member(name.into()))
                    }
                    Content::Sheet(sheet) => {
                        let text = Buffered::new(Box::new(Cursor::new(sheet.text)) as Stream);
                        (Reader::Converted(text), Form::default(), Origin::Sheet { is_csv: sheet.is_csv })
                    }
                };
            (self.form.zipped, depth) = (true, depth + 1);
        }
        Ok(self)
    }

    /// The path, or `(standard input)`.
    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// The [`extension`] that tells the text's format. For a zip it is that of the file inside, and
    /// for a sheet it is `csv`, or `txt` if the sheet has one column.
    pub(crate) fn extension(&self) -> String {
        match &self.origin {
            Origin::Member(name) if !extension(name).is_empty() => extension(name),
            Origin::File | Origin::Member(_) => extension(&self.name),
            Origin::Sheet { is_csv } => if *is_csv { "csv" } else { "txt" }.to_owned(),
        }
    }

    /// For a spreadsheet, its delimiter, which needs no guessing: a comma, with the quotes of CSV. If
    /// it has one column there is none, and each line is a cell as it stands.
    pub(crate) fn sheet_delimiter(&self) -> Option<Option<u8>> {
        let Origin::Sheet { is_csv } = self.origin else { return None };
        Some(is_csv.then_some(b','))
    }

    /// What the file is, such as "a zip archive", if it is a container that is not unpacked and that
    /// hides its text from a search. A tar archive does not hide it.
    pub(crate) fn container(&self) -> Option<&'static str> {
        self.form.container.filter(|container| container.hides_text).map(|container| container.name)
    }

    /// Whether the file is an archive of other files.
    pub(crate) fn is_archive(&self) -> bool {
        self.form.container.is_some_and(|container| container.name.ends_with("archive"))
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
    pub(crate) fn head(&mut self) -> Result<&[u8]> {
        self.head_until(|_| false)
    }

    /// The text's first bytes, before anything is read. It waits until they are `enough`, or 4 KiB.
    pub(crate) fn head_until(&mut self, enough: impl Fn(&[u8]) -> bool) -> Result<&[u8]> {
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

    /// CR if the text [ends its lines with that](Self::ends_lines_with_cr), and otherwise LF.
    pub(crate) fn line_terminator(&mut self) -> Result<u8> {
        Ok(if self.ends_lines_with_cr()? { b'\r' } else { b'\n' })
    }

    /// The form that the file was saved in. Ask before reading: from then on the decoder checks that
    /// the text can be written back.
    pub(crate) fn form(&self) -> Form {
        self.form.loss.iter().for_each(|loss| loss.watch());
        self.form.clone()
    }
}

fn name_of(path: &Path) -> &Path {
    if path.as_os_str() == "-" { Path::new("(standard input)") } else { path }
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
