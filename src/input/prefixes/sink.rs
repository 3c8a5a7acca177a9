//! Where every format puts its prefixes, and the warnings that they share.

use std::fmt::Display;
use std::net::IpAddr;
use std::path::PathBuf;

use crate::input::records::lines::locate;
use crate::input::{Options, Source};
use crate::ip::{Builder, Conflict, IpTable, Prefix};
use crate::{Error, Result};

/// Progress is reported once in this many rows.
const ROWS_PER_REPORT: u64 = 1 << 16;

/// The networks that a row names.
pub(super) enum Networks {
    /// A prefix, and whether it was written with host bits set.
    Prefix((Prefix, bool)),
    Range(IpAddr, IpAddr),
}

/// What is said at most once.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    HostBits,
    MappedSpace,
    AddressAsLabel,
    LengthAsLabel,
    RowAsComment,
    Skipped,
}

pub(super) struct Sink<'a> {
    builder: Builder,
    pub options: &'a Options,
    /// Each file so far, with the number of lines before it. The last is being read.
    files: Vec<(PathBuf, u32)>,
    /// The line being read.
    pub line: u64,
    /// The bytes of this file read so far, and its size or 0.
    pub bytes: (u64, u64),
    rows: u64,
    warned: [bool; 6],
}

impl<'a> Sink<'a> {
    pub(super) fn new(builder: Builder, options: &'a Options) -> Self {
        Self { builder, options, files: Vec::new(), line: 0, bytes: (0, 0), rows: 0, warned: [false; 6] }
    }

    pub(super) fn begin(&mut self, source: &Source) {
        self.files.push((source.name().to_owned(), self.builder.origin));
        (self.line, self.bytes) = (0, (0, source.size_hint().unwrap_or(0)));
    }

    #[inline]
    pub(super) fn add(&mut self, networks: Networks, label: &[u8]) -> Result<()> {
        let lines_before = self.files.last().map_or(0, |&(_, lines)| lines);
        self.builder.origin = u32::try_from(u64::from(lines_before) + self.line).unwrap_or(u32::MAX);
        self.rows += 1;
        if self.rows.is_multiple_of(ROWS_PER_REPORT) {
            self.builder.progress.report("reading", self.bytes.0, self.bytes.1)?;
        }
        match networks {
            Networks::Range(first, last) => self.builder.insert_range(first, last, label)?,
            Networks::Prefix((prefix, had_host_bits)) => {
                if had_host_bits {
                    self.doubt(
                        Doubt::HostBits,
                        format_args!("host bits are set, and are masked: it is read as {prefix}"),
                    );
                }
                if prefix.is_mapped_space() {
                    let why = "IPv4-mapped addresses are looked up as IPv4; for all of them, write 0.0.0.0/0";
                    self.doubt(
                        Doubt::MappedSpace,
                        format_args!("::ffff:0:0/96 matches no address, since {why}"),
                    );
                }
                self.builder.insert(prefix, label)?;
            }
        }
        Ok(())
    }

    #[cold]
    pub(super) fn doubt(&mut self, doubt: Doubt, warning: impl Display) {
        if !std::mem::replace(&mut self.warned[doubt as usize], true)
            && let Some((name, _)) = self.files.last()
        {
            self.options.warn(format_args!("{}: line {}: {warning}", name.display(), self.line));
        }
    }

    /// Gives an error the file and the line that are being read.
    pub(super) fn locate(&self, error: Error) -> Error {
        self.files.last().into_iter().fold(error, |error, (name, _)| locate(error, name, self.line))
    }

    pub(super) fn finish(self) -> Result<IpTable> {
        let place = |origin: u32| match self.files.iter().rfind(|(_, lines_before)| *lines_before < origin) {
            Some((name, lines_before)) => format!("{}: line {}", name.display(), origin - lines_before),
            None => "the builder".into(),
        };
        let (mut first, mut conflicts) = (None, 0u64);
        let table = self.builder.build_reporting(|Conflict { prefix, earlier, later }| {
            conflicts += 1;
            first.get_or_insert_with(|| {
                let [old, new] = [earlier.1, later.1].map(String::from_utf8_lossy);
                let (here, there) = (place(later.0), place(earlier.0));
                format!("{here}: {prefix} is listed twice; the later label '{new:.80}' replaces '{old:.80}' ({there})")
            });
        })?;
        match (first, conflicts) {
            (Some(first), 1) => self.options.warn(first),
            (Some(first), _) => {
                self.options.warn(format_args!("{first}; {conflicts} labels are replaced in all"))
            }
            (None, _) => {}
        }
        Ok(table)
    }
}
