//! Opening a file, and reading the text that it holds.

use std::fs::File;
use std::io::{self, BufRead, Cursor, Read, Seek};
use std::mem;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::archive::only_file;
use super::archive::zip::{self, Zip};
use super::buffered::Buffered;
use super::compression::extension;
use super::container::{Container, Layer, is_parquet, may_become_tar};
use super::detect::{Expect, Reader, Stream, recognise};
use super::form::Form;
use super::read_ahead::{IsWanted, ReadAhead};
use super::same_file::is_output;
use super::sheet;
use super::stdin::stdin;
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
    /// If it is a member of an archive that is searched: the names in each enclosing archive, joined by `!`.
    member: Option<Vec<u8>>,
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

    /// The same, with another way to open a path. With `relay`, a file that may keep its reader waiting is read by
    /// a thread of its own, and a wait fails once the text is no longer wanted.
    pub(crate) fn open_with(
        path: &Path,
        options: &Options,
        opener: impl FnOnce(&Path) -> io::Result<File>,
        relay: Option<&IsWanted>,
    ) -> Result<Self> {
        Self::start(path, options, Expect::STREAM, opener, relay)
    }

    pub(crate) fn open_as(path: &Path, options: &Options, expect: Expect) -> Result<Self> {
        Self::start(path, options, expect, |path| File::open(path), None)
    }

    fn start(
        path: &Path,
        options: &Options,
        expect: Expect,
        opener: impl FnOnce(&Path) -> io::Result<File>,
        relay: Option<&IsWanted>,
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
            let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
            if size.is_none() && relay.is_some() {
                return Self::from_stream(Box::new(file), name, options, expect, relay);
            }
            // Files under /proc claim to be regular and empty, and are neither.
            let size = size.unwrap_or(0);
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
        let on_disk = |file: &File| file.try_clone().ok().zip(extent.clone());
        let (reader, form) =
            recognise(Buffered::sized(file, size), Reader::Plain, size, on_disk, name, options, expect)?;
        Self { name: name.to_owned(), form, extent, reader, origin: Origin::File, member: None }
            .unzipped(options, expect)
    }

    /// The text that `reader` gives, which may be compressed or encoded as a file may. `name` stands
    /// for it in messages. With `live`, its format is judged by the bytes that have arrived.
    pub(crate) fn from_reader(
        reader: impl Read + Send + 'static,
        name: &Path,
        options: &Options,
        live: bool,
    ) -> Result<Self> {
        Self::from_stream(Box::new(reader), name, options, Expect { live, ..Expect::ANYTHING }, None)
    }

    /// The same, with `relay` as for [`open_with`](Self::open_with).
    pub(crate) fn from_stream(
        mut bytes: Stream,
        name: &Path,
        options: &Options,
        expect: Expect,
        relay: Option<&IsWanted>,
    ) -> Result<Self> {
        if let Some(is_wanted) = relay {
            bytes = Box::new(ReadAhead::spawn(bytes, Some(is_wanted.clone())).in_file(name)?);
        }
        let (reader, form) =
            recognise(Buffered::new(bytes), Reader::Converted, None, |_| None, name, options, expect)
                .in_file(name)?;
        Ok(Self { name: name.to_owned(), form, extent: None, reader, origin: Origin::File, member: None })
    }

    /// A sheet of a workbook, as the UTF-8 that [`sheet`] makes of it.
    pub(in crate::input) fn of_sheet(text: Stream, name: &Path, is_csv: bool) -> Self {
        Self {
            name: name.to_owned(),
            form: Form::default(),
            extent: None,
            reader: Reader::Converted(Buffered::new(text)),
            origin: Origin::Sheet { is_csv },
            member: None,
        }
    }

    /// Has messages and the names of members say `name`, such as the label of standard input.
    pub(crate) fn renamed(mut self, name: &Path) -> Self {
        name.clone_into(&mut self.name);
        self
    }

    pub(in crate::input) fn of_member(self, member: Option<Vec<u8>>) -> Self {
        Self { member, ..self }
    }

    /// Has the text pass through the reader that `wrap` makes.
    pub(in crate::input) fn wrapped<R: Read + Send + 'static>(
        mut self,
        wrap: impl FnOnce(Stream) -> R,
    ) -> Self {
        self.reader = Reader::Converted(Buffered::new(Box::new(wrap(self.take_reader()))));
        self
    }

    fn take_reader(&mut self) -> Stream {
        match mem::replace(&mut self.reader, Reader::Converted(Buffered::new(Box::new(io::empty())))) {
            Reader::Plain(file) => Box::new(file),
            Reader::Converted(text) => Box::new(text),
        }
    }

    /// The zip archive that the bytes are.
    pub(in crate::input) fn into_zip(mut self) -> Result<Zip> {
        let kind = self.form.container.map_or("a zip archive", |container| container.name);
        match self.plain() {
            Some((file, range)) if range.start == 0 => Zip::open(Box::new(file.try_clone()?), kind),
            _ => Zip::open(zip::spool(&mut self)?, kind),
        }
    }

    /// Where text is expected, takes it out of a zip archive or a spreadsheet, and refuses any other
    /// container.
    pub(in crate::input) fn unzipped(mut self, options: &Options, expect: Expect) -> Result<Self> {
        let mut depth = 0;
        while let Some(container) = self.form.container.filter(|_| expect.text) {
            let head = self.head()?;
            if expect.saved && Saved::has_magic(head) || expect.records && is_parquet(head) {
                break;
            }
            if container.layer != Some(Layer::Zip) || depth == MAX_ZIP_DEPTH {
                let refusal = format!("not text, but {}; {}", container.name, container.advice);
                return Err(Error::invalid(Message::new(Cause::Container, refusal)));
            }
            let name = self.name.clone();
            let warn = |warning: Message| options.warn(warning.in_file(&name));
            let archive = self.into_zip()?;
            self = if let Some(format) = archive.office {
                let sheet = sheet::read_first(format, archive.into_parts()?, &warn)?;
                Self::of_sheet(Box::new(Cursor::new(sheet.text)), &name, sheet.is_csv)
            } else {
                let file = only_file(archive.entries(&warn)?)?;
                let origin = Origin::Member(String::from_utf8_lossy(&file.name).into_owned().into());
                let expect = Expect { live: false, ..expect };
                Self { origin, ..Self::from_stream((file.open)()?, &name, options, expect, None)? }
            };
            self.form.zipped = true;
            depth += 1;
        }
        Ok(self)
    }

    /// The names in each enclosing archive, joined by `!`, if the text is a member.
    pub(crate) fn member(&self) -> Option<&[u8]> {
        self.member.as_deref()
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

    pub(in crate::input) fn container_of_any_kind(&self) -> Option<Container> {
        self.form.container
    }

    /// What kind of archive the bytes are, if it is one that can be opened. Of a pipe, this waits for a tar
    /// archive's whole header as long as the bytes so far could begin one.
    pub(in crate::input) fn layer(&mut self) -> Result<Option<Layer>> {
        if self.form.container.is_none() && self.extent.is_none() {
            let is_tar = |container: &Container| container.layer == Some(Layer::Tar);
            self.form.container =
                Container::of(self.head_until(|head| !may_become_tar(head))?).filter(is_tar);
        }
        Ok(self.form.container.and_then(|container| container.layer))
    }

    /// The bytes that a regular file has on disk.
    pub(in crate::input) fn size_on_disk(&self) -> Option<u64> {
        self.extent.as_ref().map(|extent| extent.end - extent.start)
    }

    /// The form of a file of UTF-8 that is compressed as this one is.
    pub(crate) fn compression_only(&self) -> Form {
        Form { compression: self.form.compression, header: self.form.header.clone(), ..Form::default() }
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
