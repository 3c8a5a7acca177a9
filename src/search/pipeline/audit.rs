//! Reporting the broken records of each file, the fields that no record has, and headers that may be data.

use std::path::{Path, PathBuf};

use super::doubts::Several;
use super::notices::Notices;
use crate::input::Options;
use crate::input::records::block::{Fault, FaultKind, MAX_REPORTED};
use crate::input::records::layout::Syntax;
use crate::input::records::preamble::Preamble;
use crate::search::matcher::Scanner;
use crate::{Cause, Error, Message, Setting};

#[derive(Default)]
struct FileState {
    broken: u64,
    doubts: Vec<&'static str>,
    has_records: bool,
    has_field: bool,
}

/// What the records of one run have shown so far.
pub(crate) struct Audit<'a> {
    fields: &'a [String],
    options: &'a Options,
    present: Vec<bool>,
    file: FileState,
    /// Some records were not read, and may have the fields that others lack.
    partial: bool,
    /// The number of files with records, the first of them, and the names of its fields.
    files: u64,
    example: (PathBuf, String),
    /// The files with records that have none of the fields.
    without_fields: Several,
    /// The tables whose first row would have had a match, had it not been taken as a header.
    matching_headers: Several,
}

impl<'a> Audit<'a> {
    pub(crate) fn new(fields: &'a [String], options: &'a Options) -> Self {
        Self {
            fields,
            options,
            present: vec![false; fields.len()],
            file: FileState::default(),
            partial: false,
            files: 0,
            example: Default::default(),
            without_fields: Several::default(),
            matching_headers: Several::default(),
        }
    }

    pub(crate) fn begin_file(&mut self, path: &Path, preamble: &Preamble) {
        if self.files == 0 {
            self.example = (path.to_owned(), preamble.known_fields.clone());
        }
        self.note_fields(&preamble.present);
    }

    /// Takes note of a table whose header holds a match, since that row may be data.
    pub(crate) fn check_header(&mut self, path: &Path, preamble: &Preamble, scanner: &mut dyn Scanner) {
        let Syntax::Table(columns) = &preamble.layout.syntax else { return };
        let mut has_match = false;
        for name in &columns.names {
            scanner.scan_alone(name.as_bytes(), &mut |span| {
                has_match |= span.start < span.end;
                !has_match
            });
        }
        if has_match {
            self.matching_headers.add(path);
        }
    }

    /// Takes note of a block that has `records` good records, and of the fields that are `present` in them.
    pub(crate) fn note_block(&mut self, present: &[bool], records: usize) {
        self.file.has_records |= records > 0;
        self.note_fields(present);
    }

    fn note_fields(&mut self, present: &[bool]) {
        self.file.has_field |= present.contains(&true);
        self.present.iter_mut().zip(present).for_each(|(known, here)| *known |= here);
    }

    /// Reports a fault of the block that begins with line `first_line`.
    pub(crate) fn report(&mut self, fault: Fault, path: &Path, first_line: u64, notices: &mut Notices) {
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
                self.options.warn(Message::new(Cause::Ambiguous, doubt).in_file(path).at_line(line));
            }
        }
    }

    pub(crate) fn end_file(&mut self, path: &Path, read_whole: bool, notices: &mut Notices) {
        let file = std::mem::take(&mut self.file);
        if let Some(more @ 1..) = file.broken.checked_sub(MAX_REPORTED as u64) {
            notices.invalid(Error::syntax(format!("{more} more records are broken")).in_file(path));
        }
        self.partial |= !read_whole;
        self.files += u64::from(file.has_records);
        if read_whole && file.has_records && !file.has_field && !self.fields.is_empty() {
            self.without_fields.add(path);
        }
    }

    pub(crate) fn finish(self, notices: &mut Notices) {
        let doubt = Message::new(Cause::Ambiguous, "the first row holds a match, but is taken as the header");
        self.matching_headers.warn(doubt.remedy("{=line} searches it too", [Setting::Format]), self.options);
        let (path, known) = self.example;
        let absent = self.fields.iter().zip(&self.present).filter(|(_, present)| !**present);
        let absent: Vec<_> = absent.filter(|_| self.files > 0).collect();
        for (field, _) in &absent {
            let hint = if known.is_empty() { String::new() } else { format!("; the first has {known}") };
            if self.partial {
                let text = format!("no record that was read has the field '{field}'{hint}");
                self.options.warn(Message::new(Cause::MissingField, text));
                continue;
            }
            let error = Error::invalid(Message::new(
                Cause::MissingField,
                format!("no record has the field '{field}'{hint}"),
            ));
            notices.invalid(if self.files == 1 { error.in_file(&path) } else { error });
        }
        if absent.is_empty() {
            let text = format!("no record here has the field '{}'", self.fields.join("' or '"));
            self.without_fields.warn(Message::new(Cause::MissingField, text), self.options);
        }
    }
}
