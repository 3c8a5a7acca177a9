//! Takes the rewritten parts of all files in order, and gives them to a destination.

use std::path::{Path, PathBuf};

use super::destination::{Changes, Destination, parquet_stands_alone};
use super::job::{Content, Reading, Rewrite, Start};
use crate::find::Written;
use crate::input::records::lines::locate;
use crate::input::records::parquet;
use crate::search::pipeline::{Audit, Next, Notice, Notices, Receiver};
use crate::search::results::Totals;
use crate::{Error, Result};

pub(super) struct Writer<'a> {
    job: &'a Rewrite<'a>,
    pub destination: &'a mut dyn Destination,
    audit: Audit<'a>,
    notices: Notices<'a>,
    file: Option<File>,
    replacements: u64,
    files_changed: u64,
}

/// The file that is being written.
struct File {
    name: PathBuf,
    reading: Reading,
    /// The destination has refused the file, which is reported with its first part.
    refusal: Option<Error>,
    written: Written,
    /// For records: the line of the next block.
    line: u64,
    changes: Changes,
    parquet: Option<parquet::Writer>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        job: &'a Rewrite<'a>,
        destination: &'a mut dyn Destination,
        audit: Audit<'a>,
        notices: Notices<'a>,
    ) -> Self {
        Self { job, destination, audit, notices, file: None, replacements: 0, files_changed: 0 }
    }

    pub(super) fn finish(mut self) -> Result<Totals> {
        self.audit.finish(&mut self.notices);
        let Self { replacements, files_changed, .. } = self;
        let totals = Totals::of_search(replacements > 0, self.notices.finish()?, self.job.describe());
        Ok(Totals { replacements, files_changed, ..totals })
    }

    fn write(&mut self, content: &mut Content) -> Result<()> {
        let Self { job, destination, audit, notices, .. } = self;
        let file = self.file.as_mut().expect("a file has begun");
        file.refusal.take().map_or(Ok(()), Err)?;
        match (&file.reading, content) {
            (Reading::Text(set), Content::Text(part, moves_bytes)) => {
                let mut write = |old: &[u8], new: &[u8]| Ok(destination.write(old, new)?);
                part.write(set, &mut job.for_text(moves_bytes), &mut write, &mut file.written)?;
                file.changes.count = file.written.replacements;
                file.changes.moves_bytes |= *moves_bytes;
            }
            (_, Content::Records(block)) => {
                destination.write(block.text.records(), block.new_text())?;
                if let Some(writer) = &mut file.parquet {
                    let mut new = Vec::new();
                    block
                        .rows
                        .drain(..)
                        .try_for_each(|(row, strings)| writer.push(&row, &strings, None, &mut new))?;
                    destination.write(&[], &new)?;
                }
                audit.note_block(&block.present, block.records);
                block.faults.drain(..).for_each(|fault| audit.report(fault, &file.name, file.line, notices));
                file.line += u64::from(block.lines);
                file.changes.add(block.changes);
            }
            _ => {}
        }
        Ok(())
    }
}

impl<'a> Receiver<&'a Rewrite<'a>> for Writer<'a> {
    fn begin_stream(&mut self, Start { mut file, reading }: Start) -> Result<()> {
        let schema =
            if let Reading::Records(preamble) = &reading { preamble.layout.parquet_schema() } else { None };
        // Otherwise it is refused as the container that it is.
        let is_refused = schema.is_some() && !self.destination.takes_parquet();
        let schema = schema.filter(|_| !is_refused);
        let parquet = schema.map(|schema| parquet::Writer::new(schema, None)).transpose()?;
        if parquet.is_some() {
            file.form = file.form.as_bytes();
        }
        let name = file.name.path.clone();
        let mut begun = self.destination.begin(file);
        if is_refused {
            begun = begun.map_err(|_| parquet_stands_alone());
        }
        let mut line = 1;
        if let Reading::Records(preamble) = &reading {
            self.audit.begin_file(&name, preamble);
            if let Some(mut scanner) = preamble.header().and_then(|_| self.job.scanner_for_headers()) {
                self.audit.check_header(&name, preamble, &mut *scanner);
            }
            begun = begun.and_then(|()| self.destination.write(&preamble.skipped, &preamble.skipped));
            line = preamble.first_line;
        }
        let refusal = begun.err();
        self.file = Some(File {
            name,
            reading,
            refusal,
            written: Written::default(),
            line,
            changes: Changes::default(),
            parquet,
        });
        Ok(())
    }

    fn part(&mut self, mut content: Content, _: bool) -> Result<Next> {
        let written = self.write(&mut content);
        self.job.give_back(content);
        Ok(match written {
            Err(error) => Next::Failure(error),
            Ok(()) if self.destination.has_declined() => Next::File,
            Ok(()) => Next::Part,
        })
    }

    fn end_stream(&mut self, end: Option<Result<()>>) -> Result<()> {
        let File { name, reading, line, changes, parquet, .. } = self.file.take().expect("a file has begun");
        let mut end = end.filter(|end| end.is_err() || !self.destination.has_declined());
        if let Reading::Records(_) = reading {
            self.audit.end_file(&name, matches!(end, Some(Ok(()))), &mut self.notices);
            end = end.map(|end| end.map_err(|error| locate(error, &name, line)));
        }
        let commit = |()| {
            if let Some(writer) = parquet {
                // A file without a match stays the very file that it is.
                if changes.count == 0 && self.destination.needs_originals() {
                    return Ok(());
                }
                let mut new = Vec::new();
                writer.finish(&mut new)?;
                self.destination.write(&[], &new)?;
            }
            self.destination.commit(changes)
        };
        let committed = end.map(|end| end.and_then(commit));
        self.destination.abandon();
        match committed {
            Some(Err(error)) if self.destination.has_failed() => return Err(error.in_file(name)),
            Some(Err(error)) => self.notices.unreadable(error.in_file(name)),
            Some(Ok(())) => {
                self.replacements += changes.count;
                self.files_changed += u64::from(changes.count > 0);
            }
            None => {}
        }
        Ok(())
    }

    fn failure(&mut self, error: Error) -> Result<()> {
        self.notices.unreadable(error);
        Ok(())
    }

    fn folder_loop(&mut self, path: &Path) -> Result<()> {
        self.notices.tell(Notice::Loop(path));
        Ok(())
    }
}
