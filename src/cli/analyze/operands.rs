//! From arguments and files to symbols and numbers, and from symbols back to bytes.

use std::cell::Cell;
use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::path::PathBuf;

use super::super::options::Reading;
use crate::input::Source;
use crate::{Error, Result};

/// The longest file, in bytes after decoding. An answer needs up to 30 times as much memory.
const LONGEST_FILE: u64 = 128 << 20;

/// A code point, or with `--bytes` a byte.
pub(super) type Symbol = u32;

/// A byte that is not UTF-8 is a symbol of its own: this plus its value, which no character is.
const STRAY_BYTE: Symbol = 0xDC00;

#[derive(clap::Args)]
pub(super) struct Operands {
    /// Work on bytes, not characters
    #[arg(long)]
    pub bytes: bool,

    /// Each argument names a file, or - standard input; its last line end is dropped
    #[arg(long)]
    file: bool,

    #[command(flatten)]
    reading: Reading,

    #[arg(skip)]
    stdin_used: Cell<bool>,
}

impl Operands {
    /// The string that an argument stands for. No argument is standard input.
    pub(super) fn string(&self, arg: Option<&OsStr>) -> Result<Vec<Symbol>> {
        let (bytes, _) = self.read(arg)?;
        if self.bytes {
            return Ok(bytes.into_iter().map(Symbol::from).collect());
        }
        let mut symbols = Vec::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            symbols.extend(chunk.valid().chars().map(Symbol::from));
            symbols.extend(chunk.invalid().iter().map(|&byte| STRAY_BYTE + Symbol::from(byte)));
        }
        Ok(symbols)
    }

    /// The bytes that `symbols` were read from.
    pub(super) fn spell(&self, symbols: &[Symbol]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(symbols.len());
        for &symbol in symbols {
            match char::from_u32(symbol) {
                Some(character) if !self.bytes => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                _ => bytes.push(symbol as u8),
            }
        }
        bytes
    }

    /// The numbers that the arguments hold, with white space between them.
    pub(super) fn numbers(&self, args: &[OsString]) -> Result<Vec<u128>> {
        let mut numbers = Vec::new();
        for arg in args.iter().map(|arg| Some(arg.as_os_str())).chain(args.is_empty().then_some(None)) {
            let (bytes, file) = self.read(arg)?;
            for (line, line_number) in String::from_utf8_lossy(&bytes).lines().zip(1..) {
                let locate = |error: Error| match &file {
                    Some(file) => error.in_file(file).at_line(line_number),
                    None => error,
                };
                for word in line.split_whitespace() {
                    numbers.push(parse_number(word).map_err(locate)?);
                }
            }
        }
        Ok(numbers)
    }

    /// An argument's bytes, and the name of the file that they came from.
    fn read(&self, arg: Option<&OsStr>) -> Result<(Vec<u8>, Option<PathBuf>)> {
        let path = match arg {
            Some(arg) if !self.file => return Ok((arg.as_encoded_bytes().to_vec(), None)),
            _ => arg.unwrap_or("-".as_ref()),
        };
        if path == "-" && self.stdin_used.replace(true) {
            return Err(Error::invalid("standard input can be read only once"));
        }
        let mut source = Source::open(path, &self.reading.options()?)?;
        let mut bytes = Vec::new();
        if source.by_ref().take(LONGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LONGEST_FILE {
            let cause = format!("longer than the limit of {} MiB", LONGEST_FILE >> 20);
            return Err(Error::limit(cause).in_file(source.name()));
        }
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
        Ok((bytes, Some(source.name().to_owned())))
    }
}

fn parse_number(word: &str) -> Result<u128> {
    let (digits, radix) = match word.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (word, 10),
    };
    u128::from_str_radix(digits, radix)
        .map_err(|_| Error::invalid(format!("'{word:.60}' is not a whole number from 0 to 2^128 - 1")))
}
