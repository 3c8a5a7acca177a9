//! Where the strings of a question come from: arguments, whole files, or lines.

use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::path::PathBuf;

use super::super::options::Reading;
use super::super::output;
use crate::input::{Entries, Source};
use crate::{Error, Result};

/// The longest file or line, in bytes after decoding. An answer needs up to 30 times as much memory.
const LONGEST_STRING: u64 = 128 << 20;

#[derive(clap::Args)]
pub(super) struct Operands {
    /// Each argument names a file, or - standard input; its last line end is dropped
    #[arg(long)]
    file: bool,

    /// Answer for each line of standard input, or for each two lines where two strings are needed
    #[arg(long)]
    pub lines: bool,

    #[command(flatten)]
    reading: Reading,
}

/// One string of a question.
pub(super) struct Operand {
    pub bytes: Vec<u8>,
    /// The file that it came from, and the line on which it begins.
    pub origin: Option<(PathBuf, u64)>,
}

impl Operands {
    /// What the arguments stand for. No argument is standard input.
    pub(super) fn read(&self, args: &[&OsString]) -> Result<Vec<Operand>> {
        if args.is_empty() {
            return Ok(vec![self.read_file("-".as_ref())?]);
        }
        let dashes = args.iter().filter(|&&arg| arg == "-").count();
        if self.file {
            if dashes > 1 {
                return Err(Error::invalid("standard input can be read only once"));
            }
            return args.iter().map(|path| self.read_file(path)).collect();
        }
        if dashes > 0 {
            output::warn("'-' is taken as a dash; to read standard input, add --file");
        }
        Ok(args.iter().map(|arg| Operand { bytes: arg.as_encoded_bytes().to_vec(), origin: None }).collect())
    }

    /// Opens what `--lines` reads.
    pub(super) fn open_lines(&self, args: &[&OsString]) -> Result<Entries> {
        let path = match args {
            [] => "-".as_ref(),
            [path] if self.file => path.as_os_str(),
            _ => return Err(Error::invalid("--lines reads standard input, or one file with --file")),
        };
        Ok(Entries::open(path, &self.reading.options()?)?.keep_blank().allow_padding())
    }

    fn read_file(&self, path: &OsStr) -> Result<Operand> {
        let mut source = Source::open(path, &self.reading.options()?)?;
        let mut bytes = Vec::new();
        source.by_ref().take(LONGEST_STRING + 1).read_to_end(&mut bytes)?;
        check_length(&bytes).map_err(|error| error.in_file(source.name()))?;
        if !self.reading.raw {
            // CRLF becomes LF, so that the answer does not depend on where the file was saved.
            bytes.dedup_by(|next, kept| {
                let line_end = (*kept, *next) == (b'\r', b'\n');
                if line_end {
                    *kept = b'\n';
                }
                line_end
            });
            bytes.pop_if(|last| *last == b'\n');
        }
        Ok(Operand { bytes, origin: Some((source.name().to_owned(), 1)) })
    }
}

/// The next `count` lines, or `None` at the end.
pub(super) fn next_lines(lines: &mut Entries, count: usize) -> Result<Option<Vec<Operand>>> {
    let mut operands = Vec::new();
    while operands.len() < count
        && let Some((number, line)) = lines.next_line()?
    {
        let operand = Operand { bytes: line.to_vec(), origin: Some((lines.name().to_owned(), number)) };
        check_length(&operand.bytes).map_err(|error| operand.locate(error, 0))?;
        operands.push(operand);
    }
    match operands.last() {
        Some(last) if operands.len() < count => {
            Err(last.locate(Error::invalid("two strings are needed, but no line follows this one"), 0))
        }
        Some(_) => Ok(Some(operands)),
        None => Ok(None),
    }
}

fn check_length(string: &[u8]) -> Result<()> {
    if string.len() as u64 > LONGEST_STRING {
        return Err(Error::limit(format!("longer than the limit of {} MiB", LONGEST_STRING >> 20)));
    }
    Ok(())
}

impl Operand {
    /// Parses what stands between its white space.
    pub(super) fn words<T>(&self, parse: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
        let mut values = Vec::new();
        for (line, lines_before) in String::from_utf8_lossy(&self.bytes).lines().zip(0..) {
            for word in line.split_whitespace() {
                values.push(parse(word).map_err(|error| self.locate(error, lines_before))?);
            }
        }
        Ok(values)
    }

    fn locate(&self, error: Error, lines_before: u64) -> Error {
        match &self.origin {
            Some((file, first_line)) => error.in_file(file).at_line(first_line + lines_before),
            None => error,
        }
    }
}
