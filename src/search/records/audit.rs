//! Reporting the broken records of each file, and the fields that no record has.

use std::path::{Path, PathBuf};

use crate::Error;
use crate::input::Options;
use crate::input::records::block::{Block, Fault, FaultKind, MAX_REPORTED};
use crate::input::records::preamble::Preamble;
use crate::search::notices::Notices;

#[derive(Default)]
struct FileState {
    broken: u64,
    doubts: Vec<&'static str>,
    has_records: bool,
    has_field: bool,
}

/// What the records of one run have shown so far.
pub(in crate::search) struct Audit<'a> {
    fields: &'a [String],
    options: &'a Options,
    present: Vec<bool>,
    file: FileState,
    /// Some records were not read, and may have the fields that others lack.
    partial: bool,
    /// The number of files with records, the first of them, and the names of its fields.
    files: u64,
    example: (PathBuf, String),
    /// The number of those that have none of the fields, and the first.
    without_fields: (u64, PathBuf),
}

impl<'a> Audit<'a> {
    pub(in crate::search) fn new(fields: &'a [String], options: &'a Options) -> Self {
        let (file, partial, files, example, without_fields) = Default::default();
        Self {
            fields,
            options,
            present: vec![false; fields.len()],
            file,
            partial,
            files,
            example,
            without_fields,
        }
    }

    pub(in crate::search) fn begin_file(&mut self, path: &Path, preamble: &Preamble) {
        if self.files == 0 {
            self.example = (path.to_owned(), preamble.known_fields.clone());
        }
        self.note_fields(&preamble.present);
    }

    /// Takes note of a block that has `records` good records.
    pub(in crate::search) fn note_block(&mut self, block: &Block, records: usize) {
        self.file.has_records |= records > 0;
        self.note_fields(&block.present);
    }

    fn note_fields(&mut self, present: &[bool]) {
        self.file.has_field |= present.contains(&true);
        self.present.iter_mut().zip(present).for_each(|(known, here)| *known |= here);
    }

    /// Reports a fault of the block that begins with line `first_line`.
    pub(in crate::search) fn report(
        &mut self,
        fault: Fault,
        path: &Path,
        first_line: u64,
        notices: &mut Notices,
    ) {
        let line = first_line + u64::from(fault.line);
        match fault.kind {
            FaultKind::Broken(error) => {
                self.file.broken += 1;
                if self.file.broken <= MAX_REPORTED as u64 {
                    notices.invalid(error.in_file(path).at_line(line));
                }
            }
            FaultKind::Unreported(count) => self.file.broken += count,
            FaultKind::Doubt(doubt) if self.file.doubts.contains(&doubt) || self.options.raw => {}
            FaultKind::Doubt(doubt) => {
                self.file.doubts.push(doubt);
                self.options.warn(format_args!("{}: line {line}: {doubt}", path.display()));
            }
        }
    }

    pub(in crate::search) fn end_file(&mut self, path: &Path, read_whole: bool, notices: &mut Notices) {
        let file = std::mem::take(&mut self.file);
        if let Some(more @ 1..) = file.broken.checked_sub(MAX_REPORTED as u64) {
            notices.invalid(Error::invalid(format!("{more} more records are broken")).in_file(path));
        }
        self.partial |= !read_whole;
        self.files += u64::from(file.has_records);
        if read_whole && file.has_records && !file.has_field && !self.fields.is_empty() {
            if self.without_fields.0 == 0 {
                self.without_fields.1 = path.to_owned();
            }
            self.without_fields.0 += 1;
        }
    }

    pub(in crate::search) fn finish(self, notices: &mut Notices) {
        let (path, known) = self.example;
        let absent = self.fields.iter().zip(&self.present).filter(|(_, present)| !**present);
        let absent: Vec<_> = absent.filter(|_| self.files > 0).collect();
        for (field, _) in &absent {
            let hint = if known.is_empty() { String::new() } else { format!("; the first has {known}") };
            if self.partial {
                self.options.warn(format_args!("no record that was read has the field '{field}'{hint}"));
                continue;
            }
            let error = Error::invalid(format!("no record has the field '{field}'{hint}"));
            notices.invalid(if self.files == 1 { error.in_file(&path) } else { error });
        }
        if let (count @ 1.., first) = self.without_fields
            && absent.is_empty()
        {
            let others = if count > 1 { format!(", or in {} more files", count - 1) } else { String::new() };
            let fields = self.fields.join("' or '");
            self.options
                .warn(format_args!("{}: no record here{others} has the field '{fields}'", first.display()));
        }
    }
}
