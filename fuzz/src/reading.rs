//! Reading one text in several forms, which must not change what it means.

use std::fmt::Debug;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, mpsc};

use strawl::input::Options;
use strawl::{ErrorKind, Result, fuzzing};

use crate::Dice;

/// Writes a file in this process's own folder, which `run` removes.
pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| tempfile::tempdir().unwrap().keep());
    let path = FOLDER.join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::bulk::compress(bytes, 1).unwrap()
}

pub fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// `bytes` as text, unless they could be taken for an archive or for another encoding.
pub fn plain(bytes: &[u8]) -> Option<&str> {
    let is_control = |c: char| c.is_control() && !matches!(c, '\t' | '\n' | '\r' | '\x0C');
    str::from_utf8(bytes).ok().filter(|text| {
        !text.contains(is_control) && !text.starts_with('\u{FEFF}') && !fuzzing::is_container(bytes)
    })
}

/// The lines of a text in which LF, CRLF and CR each end one.
pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    let ended_by_lf = text.split_inclusive(|&byte| byte == b'\n').map(|line| {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        line.strip_suffix(b"\r").unwrap_or(line)
    });
    ended_by_lf.flat_map(|line| line.split(|&byte| byte == b'\r')).collect()
}

/// An input whose first bytes are settings, and whose rest is a file.
pub struct Case<'a> {
    pub bytes: &'a [u8],
    pub raw: bool,
    name: &'a str,
    form: usize,
}

impl<'a> Case<'a> {
    /// Takes three bytes of settings. The file gets one of `names`.
    pub fn new(mut dice: Dice<'a>, names: &[&'a str]) -> Self {
        Self { raw: dice.below(8) == 7, name: dice.pick(names), form: dice.below(16), bytes: dice.0 }
    }

    pub fn options(&self) -> Options {
        Options::new().raw(self.raw)
    }

    pub fn write(&self, bytes: &[u8]) -> PathBuf {
        file(self.name, bytes)
    }

    /// What `read` makes of the file. It must make the same of the file in another form, given in
    /// short reads, with the same warnings. An error must name the file, and no line past its end.
    pub fn read<T: PartialEq + Debug>(&self, read: impl Fn(&Path, &Options) -> Result<T>) -> Result<T> {
        let attempt = |bytes: &[u8], cut: usize| {
            let (sender, warnings) = mpsc::channel();
            let options = self.options().on_warning(move |warning| sender.send(warning.to_string()).unwrap());
            fuzzing::cut_reads(cut);
            let result = read(&self.write(bytes), &options);
            fuzzing::cut_reads(0);
            let mut warnings: Vec<_> = warnings.try_iter().collect();
            warnings.sort();
            (result, warnings)
        };
        let (result, warnings) = attempt(self.bytes, 0);
        let (other, other_warnings) = attempt(&self.in_another_form(), [1, 3, 7, 100][self.bytes.len() % 4]);
        // How much of a damaged archive is read before the error is up to its decoder.
        let damaged = |result: &Result<T>| result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Io);
        if damaged(&result) || damaged(&other) {
            assert!(result.is_err() && other.is_err() && plain(self.bytes).is_none());
            return result;
        }
        assert_eq!(result.as_ref().map_err(ToString::to_string), other.as_ref().map_err(ToString::to_string));
        // A decoder that runs ahead may warn of what lies beyond an error.
        assert!(warnings == other_warnings || result.is_err(), "{warnings:?} became {other_warnings:?}");
        if let Err(error) = &result {
            assert!(error.path().is_some_and(|path| path.ends_with(self.name)), "{error}");
            if let (Some(line), Some(_)) = (error.line(), plain(self.bytes)) {
                assert!((1..=lines(self.bytes).len() as u64).contains(&line), "{error}");
            }
        }
        result
    }

    fn in_another_form(&self) -> Vec<u8> {
        let Some(text) = plain(self.bytes).filter(|_| !self.raw) else { return self.bytes.to_vec() };
        let (marked, (front, back)) = (format!("\u{FEFF}{text}"), self.bytes.split_at(text.len() / 3));
        match self.form {
            1 => marked.into(),
            2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            3 => marked.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            4 => [gzip(front), gzip(back)].concat(),
            5 => [zstd(front), zstd(back)].concat(),
            // A whole file that is one document keeps its line ends.
            6 if !text.contains('\r') && self.name != "whole" => text.replace('\n', "\r\n").into(),
            _ => text.into(),
        }
    }

    /// The file's text, after any decoding. Nothing if it may be UTF-16 without a mark, since that
    /// depends on what the file is expected to hold.
    pub fn text(&self) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        let mut source = fuzzing::text(&self.write(self.bytes), &self.options()).ok()?;
        std::io::copy(&mut source, &mut text).ok()?;
        (self.raw || !self.bytes.contains(&0) || matches!(self.bytes, [0xFE, 0xFF, ..] | [0xFF, 0xFE, ..]))
            .then_some(text)
    }
}

/// A cell in quotes.
pub fn quoted(cell: &[u8]) -> Vec<u8> {
    let pieces: Vec<_> = cell.split(|&byte| byte == b'"').collect();
    [&b"\""[..], &pieces.join(&b"\"\""[..]), b"\""].concat()
}
