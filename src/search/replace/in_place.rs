//! Rewriting files where they are.
//!
//! Most files have no match, so nothing is written until the first replacement. Only then is the file
//! locked, and the text before that replacement is read once more and copied.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::binary::BinaryFiles;
use super::destination::{Beginning, Changes, Destination};
use crate::input::records::request::has_parquet_rows;
use crate::input::source::{FormWriter, rewrite};
use crate::input::{Form, Options, Source, hadoop};
use crate::search::Binary;
use crate::search::files::{Entry, EntryKind, Name};
use crate::search::pipeline::Several;
use crate::store::AtomicFile;
use crate::store::original::{FileId, Original, Place};
use crate::{Cause, Message, Result};

pub(crate) struct InPlace<'a> {
    options: &'a Options,
    binary: BinaryFiles<'a>,
    file: Option<File>,
    /// Several paths may lead to one file, which must be rewritten only once.
    rewritten: HashSet<Place>,
    /// The old files that still have a name, each with the path under which it was replaced.
    still_linked: BTreeMap<FileId, PathBuf>,
    stale_checksums: Several,
    /// The files that another run replaced while they were being read. They have to be read again.
    again: Vec<Entry>,
}

/// The file that is being read.
struct File {
    name: Name,
    original: Original,
    form: Form,
    /// The length of the text that came before there was a draft.
    unchanged: u64,
    draft: Option<FormWriter<AtomicFile>>,
    is_binary: bool,
}

impl<'a> InPlace<'a> {
    pub(crate) fn new(options: &'a Options, binary: Binary) -> Self {
        Self {
            options,
            binary: BinaryFiles::new(options, binary),
            file: None,
            rewritten: HashSet::new(),
            still_linked: BTreeMap::new(),
            stale_checksums: Several::default(),
            again: Vec::new(),
        }
    }

    /// Gives the warnings that only the end of the run can settle.
    pub(crate) fn finish(self) {
        let mut linked = Several::default();
        self.still_linked.values().for_each(|path| linked.add(path));
        let other_links = "the old text stays under another hard link; name every link to rewrite them all";
        linked.warn(Message::new(Cause::Skipped, other_links), self.options);
        let out_of_date = "this checksum is now out of date; delete it, or Spark will refuse the file";
        self.stale_checksums.warn(Message::new(Cause::Other, out_of_date), self.options);
        self.binary.finish();
    }

    fn warn(&self, path: &Path, text: &str) {
        self.options.warn(Message::new(Cause::Other, text).in_file(path));
    }

    /// Begins the draft, before the file's first text that changes. False if the file is to be left alone.
    fn begin_draft(&mut self) -> Result<bool> {
        let Some(file) = &mut self.file else { return Ok(false) };
        let path = file.original.path();
        if self.rewritten.contains(&file.original.place()?) {
            return Ok(false);
        }
        if !file.original.lock()? {
            self.again.push(Entry::new(path.to_owned(), file.name.clone(), EntryKind::Regular));
            return Ok(false);
        }
        let Some(is_binary) = self.binary.judge(path)? else { return Ok(false) };
        file.is_binary = is_binary;
        // The first reading has given the warnings.
        let options = self.options.clone().on_warning(|_| ()).threads(1);
        let mut source = Source::open(path, &options)?;
        if !has_parquet_rows(&mut source) {
            rewrite::check_rewritable(&mut source, &options)?;
        }
        let draft = file.draft.insert(file.form.writer(AtomicFile::rewrite(path)?)?);
        io::copy(&mut source.take(file.unchanged), draft)?;
        Ok(true)
    }
}

impl Destination for InPlace<'_> {
    fn needs_originals(&self) -> bool {
        true
    }

    fn take_files_to_repeat(&mut self) -> Vec<Entry> {
        std::mem::take(&mut self.again)
    }

    fn begin(&mut self, Beginning { name, form, original, .. }: Beginning) -> Result<()> {
        if !self.binary.can_be_searched(&name.path, &form)? {
            return Ok(());
        }
        self.file = original.map(|original| File {
            name,
            original,
            form,
            unchanged: 0,
            draft: None,
            is_binary: false,
        });
        Ok(())
    }

    fn write(&mut self, old: &[u8], new: &[u8]) -> Result<()> {
        match &mut self.file {
            Some(File { draft: Some(draft), .. }) => return Ok(draft.write_all(new)?),
            Some(File { unchanged, .. }) if old == new => *unchanged += old.len() as u64,
            _ => match self.begin_draft()? {
                true => return self.write(old, new),
                false => self.file = None,
            },
        }
        Ok(())
    }

    fn has_declined(&self) -> bool {
        self.file.is_none()
    }

    fn commit(&mut self, changes: Changes) -> Result<()> {
        let Some(File { original, draft: Some(draft), is_binary, .. }) = self.file.take() else {
            return Ok(());
        };
        if is_binary {
            self.binary.check(changes)?;
        }
        let path = original.path().to_owned();
        let place = original.place()?;
        let remains = original.replace_with(draft.finish()?)?;
        self.rewritten.insert(place);
        match remains.hard_links {
            Some((old, 0)) => _ = self.still_linked.remove(&old),
            Some((old, _)) => _ = self.still_linked.entry(old).or_insert(path.clone()),
            None => {}
        }
        if remains.has_writer {
            self.warn(&path, "another program has the file open for writing; its later lines will be lost");
        }
        if is_binary {
            self.binary.note_rewritten(&path);
        }
        for index in rewrite::indexes_beside(&path) {
            self.warn(&index, "this index is now out of date; build it again");
        }
        if let Some(checksum) = hadoop::checksum_beside(&path) {
            self.stale_checksums.add(&checksum);
        }
        Ok(())
    }

    fn abandon(&mut self) {
        self.file = None;
    }
}
