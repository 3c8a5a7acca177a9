//! Writing the results of each file to a file of its own.

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::input::source::FormWriter;
use crate::search::files::Files;
use crate::search::formatter::Formatter;
use crate::search::output_folder::OutputFolder;
use crate::search::results::{FileStart, FileTotals, Found, Origin, Record};
use crate::search::sink::{Sink, Unused, Wants};
use crate::store::{FileInFolder, Finished, commit_all};
use crate::threads::lock;
use crate::{Cause, Error, Message, Result};

/// Writes a file for each input, as `strawl find --output FOLDER/` does. The file has the input's path below the
/// folder that was named, and its compression. The folder appears whole at [`commit`](Self::commit), or not at all.
///
/// ```
/// use strawl::search::{Files, Folder, Printer, Searcher};
///
/// # let scratch = tempfile::tempdir()?;
/// # let [shards, kept] = ["shards", "kept"].map(|name| scratch.path().join(name));
/// # std::fs::create_dir(&shards)?;
/// std::fs::write(shards.join("1.txt"), "a fox\nan owl\n")?;
/// let files = Files::new([&shards]);
/// let mut folder = Folder::create(&kept, &files, |file| Printer::new(file).whole_files(true))?;
/// Searcher::new(&strawl::find::Set::new(["owl"])?).search(&files, &mut folder)?;
/// folder.commit()?;
/// assert_eq!(std::fs::read(kept.join("1.txt"))?, b"an owl\n");
/// # Ok::<(), strawl::Error>(())
/// ```
pub struct Folder<'a> {
    folder: OutputFolder,
    new_sink: Box<dyn Fn(FolderFile) -> Box<dyn Sink + 'a> + Send + 'a>,
    /// Says what all the sinks want. What it writes is dropped.
    model: Box<dyn Sink + 'a>,
    /// The current file, and in a paired search of two files the mates' file.
    open: Vec<OpenFile<'a>>,
    level: Option<u32>,
    shares_formatter: bool,
}

struct OpenFile<'a> {
    input: PathBuf,
    sink: Box<dyn Sink + 'a>,
    writer: SharedWriter,
}

/// One file of a [`Folder`], with a buffer.
pub struct FolderFile {
    out: BufWriter<SharedWriter>,
    input: PathBuf,
}

impl FolderFile {
    /// The input that it is for. It is empty for the sink that only says what all of them want.
    pub fn input(&self) -> &Path {
        &self.input
    }
}

/// A sink has the file, and the folder takes it back at the end. Without a file, it drops what it is given.
#[derive(Clone, Default)]
struct SharedWriter(Arc<Mutex<Option<FormWriter<FileInFolder>>>>);

impl Write for SharedWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).as_mut().map_or(Ok(bytes.len()), |file| file.write(bytes))
    }

    /// Nobody sees the file before it is whole, and flushing would cost it some of its compression.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Write for FolderFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl<'a> Folder<'a> {
    /// For a search of `files`. `new_sink` makes the sink that writes one file.
    ///
    /// # Errors
    ///
    /// If `path` is neither new nor an empty folder, or if two of the files would get one name.
    pub fn create<S: Sink + 'a>(
        path: impl AsRef<Path>,
        files: &Files,
        new_sink: impl Fn(FolderFile) -> S + Send + 'a,
    ) -> Result<Self> {
        let new_sink = Box::new(move |file| Box::new(new_sink(file)) as Box<dyn Sink>);
        Ok(Self {
            folder: OutputFolder::create(path.as_ref(), files)?,
            model: new_sink(FolderFile {
                out: BufWriter::new(SharedWriter::default()),
                input: PathBuf::new(),
            }),
            new_sink,
            open: Vec::new(),
            level: None,
            shares_formatter: true,
        })
    }

    /// Says how hard the compressed files are packed, in each format's own numbers.
    #[must_use]
    pub fn level(self, level: u32) -> Self {
        Self { level: Some(level), ..self }
    }

    /// With false, each sink formats its own results. That is slower, but needed if the sinks differ in how they write one.
    #[must_use]
    pub fn share_formatter(self, shares_formatter: bool) -> Self {
        Self { shares_formatter, ..self }
    }

    /// Puts the folder in place.
    ///
    /// # Errors
    ///
    /// If it cannot be written.
    pub fn commit(self) -> Result<()> {
        commit_all(vec![self.finish()?])
    }

    pub(crate) fn finish(self) -> Result<Finished> {
        self.folder.finish()
    }

    fn sink_for(&mut self, origin: &Origin) -> &mut dyn Sink {
        let file = if origin.is_second_mate { self.open.last_mut() } else { self.open.first_mut() };
        file.map_or(&mut *self.model, |file| &mut *file.sink)
    }

    fn current(&mut self) -> &mut dyn Sink {
        self.open.first_mut().map_or(&mut *self.model, |file| &mut *file.sink)
    }
}

impl Sink for Folder<'_> {
    fn wants(&self) -> Wants {
        self.model.wants()
    }

    fn unused(&self) -> Unused {
        self.model.unused()
    }

    fn formatter(&self) -> Option<Box<dyn Formatter>> {
        self.model.formatter().filter(|_| self.shares_formatter)
    }

    fn begin(&mut self, file: &FileStart) -> io::Result<()> {
        // Interleaved mates share their file.
        if self.open.first().is_none_or(|open| open.input != file.path()) {
            let Some(form) = file.origin.form.clone() else {
                let refusal =
                    Message::new(Cause::Container, "an archive cannot be written to a folder of results")
                        .remedy("unpack it, leave it out, or write to one file", []);
                return Err(Error::invalid(refusal).in_file(file.path()).into());
            };
            let writer = self.folder.begin(&file.origin.name, &form.at_level(self.level))?;
            let writer = SharedWriter(Arc::new(writer.into()));
            let out = BufWriter::with_capacity(1 << 16, writer.clone());
            let sink = (self.new_sink)(FolderFile { out, input: file.path().to_owned() });
            self.open.push(OpenFile { input: file.path().to_owned(), sink, writer });
        }
        self.sink_for(file.origin).begin(file)
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.sink_for(record.origin).record(record)
    }

    fn unselected(&mut self, record: &Record) -> io::Result<()> {
        self.sink_for(record.origin).unselected(record)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.sink_for(found.origin).matched(found)
    }

    fn header(&mut self, header: &Record) -> io::Result<()> {
        self.current().header(header)
    }

    fn context(&mut self, record: &Record) -> io::Result<()> {
        self.current().context(record)
    }

    fn gap(&mut self) -> io::Result<()> {
        self.current().gap()
    }

    fn formatted(&mut self, text: &[u8]) -> io::Result<()> {
        self.current().formatted(text)
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        for OpenFile { mut sink, writer, .. } in self.open.drain(..) {
            sink.end(totals)?;
            sink.end_search()?;
            sink.flush()?;
            let file = lock(&writer.0).take();
            file.map(|file| self.folder.add(file)).transpose()?;
        }
        Ok(())
    }
}

impl fmt::Debug for Folder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Folder").finish_non_exhaustive()
    }
}

impl fmt::Debug for FolderFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FolderFile").finish_non_exhaustive()
    }
}
