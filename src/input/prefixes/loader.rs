//! Where every format puts its networks, and the warnings that the formats share.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::network::Network;
use crate::input::options::Options;
use crate::input::records::lines::locate;
use crate::ip::{AddressRange, Builder, Conflict, IpTable, SetBuilder};
use crate::store::Room;
use crate::{Error, Result};

/// Progress is reported once in this many rows.
const ROWS_PER_REPORT: u32 = 1 << 16;

/// The kinds of warning. Each is given at most once.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    HostBits,
    MappedSpace,
    AddressAsLabel,
    LengthAsLabel,
    RowAsComment,
    Skipped,
}

/// What the networks are read into.
pub(super) enum Destination<'a> {
    Table(&'a mut Builder),
    Set(&'a mut SetBuilder),
}

/// Takes the networks of all files.
pub(super) struct Loader<'a> {
    destination: Destination<'a>,
    pub options: &'a Options,
    /// The file that is being read. A network that was given directly has none.
    file: Option<PathBuf>,
    /// The label that replaces those of this file.
    file_label: Option<&'a [u8]>,
    /// A range without a label gets itself as one.
    pub labels_ranges: bool,
    /// The line that is being read.
    pub line: u64,
    /// The bytes of this file read so far, and its size or 0.
    pub bytes: (u64, u64),
    origins: Origins,
    warned: [bool; 6],
}

impl<'a> Loader<'a> {
    pub(super) fn new(destination: Destination<'a>, options: &'a Options) -> Self {
        Self {
            destination,
            options,
            file: None,
            file_label: None,
            labels_ranges: false,
            line: 0,
            bytes: (0, 0),
            origins: Origins::default(),
            warned: [false; 6],
        }
    }

    /// Begins a file of about `size` bytes.
    pub(super) fn begin_file(&mut self, name: &Path, size: u64, label: Option<&'a [u8]>) {
        self.file = Some(name.to_owned());
        self.file_label = label;
        self.line = 0;
        self.bytes = (0, size);
        if let Destination::Table(builder) = &self.destination {
            self.origins.files.push((name.to_owned(), builder.inserted));
        }
    }

    #[inline]
    pub(super) fn add(&mut self, network: Network, label: &[u8]) -> Result<()> {
        if let Network::Prefix((prefix, had_host_bits)) = network {
            if had_host_bits {
                let warning = format_args!("host bits are set, and are masked: it is read as {prefix}");
                self.doubt(Doubt::HostBits, warning);
            }
            if prefix.is_mapped_space() {
                let warning = "::ffff:0:0/96 matches no address, since IPv4-mapped addresses are looked up \
                               as IPv4; for all of them, write 0.0.0.0/0";
                self.doubt(Doubt::MappedSpace, warning);
            }
        }
        let builder = match (&mut self.destination, &network) {
            (Destination::Table(builder), _) => builder,
            (Destination::Set(set), &Network::Prefix((prefix, _))) => return set.insert(prefix.into()),
            (Destination::Set(set), &Network::Range(first, last)) => {
                return set.insert(AddressRange::new(first, last)?);
            }
        };
        if self.file.is_some() {
            self.origins.lines.try_make_room(1)?;
            self.origins.lines.push(self.line.try_into().unwrap_or(u32::MAX));
        }
        if builder.inserted % ROWS_PER_REPORT == ROWS_PER_REPORT - 1 {
            builder.progress.report("reading", self.bytes.0, self.bytes.1)?;
        }
        let label = self.file_label.unwrap_or(label);
        match network {
            Network::Prefix((prefix, _)) => builder.insert(prefix, label),
            Network::Range(first, last) if self.labels_ranges && label.is_empty() => {
                builder.insert_range(first, last, AddressRange::new(first, last)?.to_string())
            }
            Network::Range(first, last) => builder.insert_range(first, last, label),
        }
    }

    #[cold]
    pub(super) fn doubt(&mut self, doubt: Doubt, warning: impl Display) {
        if std::mem::replace(&mut self.warned[doubt as usize], true) {
            return;
        }
        match &self.file {
            Some(file) => self.options.warn(format_args!("{}: {warning}", place(file, self.line))),
            None => self.options.warn(format_args!("{warning}")),
        }
    }

    /// Gives an error the file and the line that are being read.
    pub(super) fn locate(&self, error: Error) -> Error {
        match &self.file {
            Some(file) => locate(error, file, self.line),
            None => error,
        }
    }

    pub(super) fn into_origins(self) -> Origins {
        self.origins
    }
}

/// The line is 0 in a file that is not text.
fn place(file: &Path, line: u64) -> String {
    match line {
        0 => file.display().to_string(),
        _ => format!("{}: line {line}", file.display()),
    }
}

/// Where a table's entries were read, so that a warning can name both sides of a conflict.
#[derive(Default)]
pub(super) struct Origins {
    /// Each file, with the number of its first entry.
    files: Vec<(PathBuf, u32)>,
    /// The line of each entry, from the first file's first on.
    lines: Vec<u32>,
}

impl Origins {
    fn of(&self, entry: u32) -> String {
        match self.files.iter().rfind(|&&(_, first_entry)| first_entry <= entry) {
            Some((file, _)) => place(file, self.lines[(entry - self.files[0].1) as usize].into()),
            None => "given directly".into(),
        }
    }

    /// Builds the table, with one warning for all the labels that a later one replaces.
    pub(super) fn build(self, builder: Builder, options: &Options) -> Result<IpTable> {
        let mut first_conflict = None;
        let mut conflicts = 0u64;
        let table = builder.build_reporting(|Conflict { network, earlier, later }| {
            conflicts += 1;
            first_conflict.get_or_insert_with(|| {
                let [old, new] = [earlier.1, later.1].map(String::from_utf8_lossy);
                let [there, here] = [earlier.0, later.0].map(|entry| self.of(entry));
                format!("{here}: {network} is listed twice; the later label '{new:.80}' replaces '{old:.80}' ({there})")
            });
        })?;
        match (first_conflict, conflicts) {
            (Some(first), 1) => options.warn(first),
            (Some(first), _) => options.warn(format_args!("{first}; {conflicts} labels are replaced in all")),
            (None, _) => {}
        }
        Ok(table)
    }
}
