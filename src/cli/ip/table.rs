//! The TABLE that every `ip` command takes: a file, `NAME=FILE`, or for some commands a network.

use std::ffi::OsStr;
use std::path::Path;

use clap_lex::OsStrExt;

use crate::cli::progress;
use crate::input::Options;
use crate::input::prefixes::Prefixes;
use crate::ip::{self, Builder, IpSet, IpTable};
use crate::{Error, Result};

/// A file of networks, and the label that all its entries get.
#[derive(Clone, Copy)]
pub(super) struct TableFile<'a> {
    pub path: &'a Path,
    label: Option<&'a OsStr>,
}

impl<'a> TableFile<'a> {
    /// Reads `FILE` or `NAME=FILE`.
    pub(super) fn new(argument: &'a Path) -> Self {
        match argument.as_os_str().split_once("=") {
            Some((label, path)) if !exists(argument) && !path.is_empty() => {
                Self { path: Path::new(path), label: Some(label) }
            }
            _ => Self { path: argument, label: None },
        }
    }

    pub(super) fn is_stdin(self) -> bool {
        self.path.as_os_str() == "-"
    }

    pub(super) fn add_to(self, prefixes: Prefixes) -> Prefixes {
        match self.label {
            Some(label) => prefixes.labelled_file(label.as_encoded_bytes(), self.path),
            None => prefixes.file(self.path),
        }
    }
}

/// A broken link counts, so that its error is about the link.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// A second table from standard input would be empty, and change the result without a word.
pub(super) fn refuse_stdin_twice(arguments: &[impl AsRef<Path>]) -> Result<()> {
    match arguments.iter().filter(|argument| TableFile::new(argument.as_ref()).is_stdin()).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::invalid("only one table can come from standard input")),
    }
}

pub(super) fn build(prefixes: Prefixes, builder: Builder, options: &Options) -> Result<IpTable> {
    let table = prefixes.options(options.clone()).build(builder.on_progress(progress::bar()))?;
    if table.is_empty() {
        options.warn("the table has no prefixes");
    }
    Ok(table)
}

/// The table of one argument.
pub(super) fn load(file: TableFile, options: &Options) -> Result<IpTable> {
    build(file.add_to(Prefixes::default()), IpTable::builder(), options)
}

/// The addresses of all `arguments`, each of which may also be a network.
pub(super) fn load_set(arguments: &[impl AsRef<Path>], options: &Options) -> Result<IpSet> {
    let mut prefixes = Prefixes::default().options(options.clone());
    for argument in arguments.iter().map(AsRef::as_ref) {
        prefixes = match argument.to_str().filter(|text| is_network(text) && !exists(argument)) {
            Some(network) => prefixes.network(network),
            None => TableFile::new(argument).add_to(prefixes),
        };
    }
    prefixes.to_set()
}

/// Whether an argument was meant as a network, even if it is a faulty one such as `10.0.0.0/33`.
fn is_network(argument: &str) -> bool {
    let first = argument.split(['/', '-']).next().unwrap_or_default().trim();
    let is_dotted_quad =
        first.split('.').count() == 4 && first.bytes().all(|byte| byte == b'.' || byte.is_ascii_digit());
    is_dotted_quad || ip::parse::try_address(first.as_bytes()).is_some()
}
