//! Showing what would change, as a unified diff.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use similar::{Algorithm, DiffTag, capture_diff_slices};
use tempfile::SpooledTempFile;

use super::binary::BinaryFiles;
use super::destination::{Beginning, Changes, Destination};
use crate::input::Options;
use crate::search::select::Binary;
use crate::simd::rfind_byte;
use crate::{Error, Result};

/// The unchanged lines on each side of a change, as `diff -u` has them.
const CONTEXT: usize = 3;
/// A hunk's header counts its lines, so the hunk is held until it ends. A larger one waits in a temporary file.
const MOST_IN_MEMORY: usize = 1 << 20;

pub(super) struct Diff<'a> {
    out: &'a mut dyn Write,
    has_failed: bool,
    binary: BinaryFiles<'a>,
    file: Option<File>,
}

struct File {
    path: PathBuf,
    is_plain: bool,
    has_changed: bool,
    /// The text since the last place where the old and the new text both end a line.
    old: Vec<u8>,
    new: Vec<u8>,
    hunks: Hunks,
}

impl<'a> Diff<'a> {
    pub(super) fn new(out: &'a mut dyn Write, options: &'a Options, binary: Binary) -> Self {
        Self { out, has_failed: false, binary: BinaryFiles::new(options, binary), file: None }
    }

    pub(super) fn finish(self) {
        self.binary.finish();
    }

    /// Comes before the file's first change. False if the file is skipped.
    fn begin_changes(&mut self) -> Result<bool> {
        let Some(File { path, is_plain, .. }) = &self.file else { return Ok(false) };
        match self.binary.judge(path)? {
            None => return Ok(false),
            Some(false) if *is_plain => {}
            _ => {
                return Err(Error::invalid(
                    "this file would change, but a diff cannot show that: it is not plain text",
                ));
            }
        }
        let name = quoted(path);
        let written = self.out.write_all(&[b"--- ", &name[..], b"\n+++ ", &name, b"\n"].concat());
        self.has_failed = written.is_err();
        Ok(written.map(|()| true)?)
    }

    /// Compares the whole lines that have come, or with `is_end` all that is left.
    fn compare(&mut self, is_end: bool) -> Result<()> {
        let Some(File { old, new, hunks, .. }) = &mut self.file else { return Ok(()) };
        // Any cut after a line end in both texts gives a right diff, and the last such cut nearly always the shortest.
        let last_line = |text: &[u8]| rfind_byte(b'\n', text).map(|at| text.len() - at - 1);
        let unfinished = match (last_line(old), last_line(new)) {
            _ if is_end => (0, 0),
            (Some(in_old), Some(in_new)) => (in_old, in_new),
            _ => return Ok(()),
        };
        let mut compared =
            hunks.add(&old[..old.len() - unfinished.0], &new[..new.len() - unfinished.1], self.out);
        if is_end {
            compared = compared.and_then(|()| hunks.end_hunk(self.out));
        }
        old.drain(..old.len() - unfinished.0);
        new.drain(..new.len() - unfinished.1);
        self.has_failed = compared.is_err();
        Ok(compared?)
    }
}

impl Destination for Diff<'_> {
    fn takes_parquet(&self) -> bool {
        false
    }

    fn begin(&mut self, Beginning { name, form, .. }: Beginning) -> Result<()> {
        self.file = self.binary.can_be_searched(&name.path, &form)?.then(|| File {
            path: name.path,
            is_plain: form.is_plain(),
            has_changed: false,
            old: form.mark.to_vec(),
            new: form.mark.to_vec(),
            hunks: Hunks::default(),
        });
        Ok(())
    }

    fn write(&mut self, old: &[u8], new: &[u8]) -> Result<()> {
        if self.file.as_ref().is_some_and(|file| !file.has_changed && old != new) && !self.begin_changes()? {
            self.file = None;
        }
        let Some(file) = &mut self.file else { return Ok(()) };
        file.has_changed = file.has_changed || old != new;
        file.old.extend_from_slice(old);
        file.new.extend_from_slice(new);
        if new.contains(&b'\n') { self.compare(false) } else { Ok(()) }
    }

    fn has_declined(&self) -> bool {
        self.file.is_none()
    }

    fn commit(&mut self, _: Changes) -> Result<()> {
        self.compare(true)
    }

    fn abandon(&mut self) {
        self.file = None;
    }

    fn has_failed(&self) -> bool {
        self.has_failed
    }
}

/// A path as `patch` reads it: in C's quotes if it has a space or a control character.
fn quoted(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes();
    let is_special = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if !bytes.iter().any(|byte| is_special(byte) || *byte == b' ') {
        return bytes.to_vec();
    }
    let escaped = bytes
        .iter()
        .flat_map(|byte| if is_special(byte) { format!("\\{byte:03o}").into_bytes() } else { vec![*byte] });
    [b'"'].into_iter().chain(escaped).chain([b'"']).collect()
}

/// Gathers the lines of one file into hunks.
#[derive(Default)]
struct Hunks {
    /// The numbers of old and of new lines before `unchanged`.
    passed: [u64; 2],
    /// The last unchanged lines, which are in no hunk yet.
    unchanged: VecDeque<Vec<u8>>,
    open: Option<Hunk>,
}

struct Hunk {
    /// As [`Hunks::passed`], where it begins.
    start: [u64; 2],
    lines: BufWriter<SpooledTempFile>,
}

impl Hunks {
    /// Takes the next lines of the old and of the new text.
    fn add(&mut self, old: &[u8], new: &[u8], out: &mut dyn Write) -> io::Result<()> {
        let [old, new] =
            [old, new].map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        if old.len() != new.len() {
            return capture_diff_slices(Algorithm::Patience, &old, &new).iter().try_for_each(
                |step| match step.as_tag_tuple() {
                    (DiffTag::Equal, lines, _) => old[lines].iter().try_for_each(|line| self.keep(line, out)),
                    (_, in_old, in_new) => self.change(&old[in_old], &new[in_new]),
                },
            );
        }
        // Most replacements keep the line ends, and then no search for the lines that belong together is needed.
        let mut at = 0;
        while at < old.len() {
            let changed = (at..old.len()).take_while(|&line| old[line] != new[line]).count();
            match changed {
                0 => self.keep(old[at], out)?,
                _ => self.change(&old[at..at + changed], &new[at..at + changed])?,
            }
            at += changed.max(1);
        }
        Ok(())
    }

    fn keep(&mut self, line: &[u8], out: &mut dyn Write) -> io::Result<()> {
        if self.open.is_some() && self.unchanged.len() == 2 * CONTEXT {
            self.end_hunk(out)?;
        }
        let mut copy = Vec::new();
        if self.open.is_none() && self.unchanged.len() == CONTEXT {
            copy = self.unchanged.pop_front().unwrap_or_default();
            self.passed = self.passed.map(|lines| lines + 1);
        }
        line.clone_into(&mut copy);
        self.unchanged.push_back(copy);
        Ok(())
    }

    fn change(&mut self, old: &[&[u8]], new: &[&[u8]]) -> io::Result<()> {
        let start = self.passed;
        self.open.get_or_insert_with(|| Hunk {
            start,
            lines: BufWriter::new(SpooledTempFile::new(MOST_IN_MEMORY)),
        });
        self.add_context(usize::MAX)?;
        old.iter().try_for_each(|line| self.add_line(b'-', line))?;
        new.iter().try_for_each(|line| self.add_line(b'+', line))
    }

    fn add_context(&mut self, most: usize) -> io::Result<()> {
        let lines: Vec<_> = self.unchanged.drain(..most.min(self.unchanged.len())).collect();
        lines.iter().try_for_each(|line| self.add_line(b' ', line))
    }

    fn add_line(&mut self, sign: u8, line: &[u8]) -> io::Result<()> {
        let Some(Hunk { lines, .. }) = &mut self.open else { return Ok(()) };
        self.passed[0] += u64::from(sign != b'+');
        self.passed[1] += u64::from(sign != b'-');
        let ending = if line.ends_with(b"\n") { &b""[..] } else { b"\n\\ No newline at end of file\n" };
        [&[sign], line, ending].iter().try_for_each(|part| lines.write_all(part))
    }

    fn end_hunk(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.add_context(CONTEXT)?;
        let Some(Hunk { start, lines }) = self.open.take() else { return Ok(()) };
        let [old, new] = [0, 1].map(|side| match self.passed[side] - start[side] {
            0 => format!("{},0", start[side]),
            1 => format!("{}", start[side] + 1),
            count => format!("{},{count}", start[side] + 1),
        });
        writeln!(out, "@@ -{old} +{new} @@")?;
        let mut lines = lines.into_inner()?;
        lines.rewind()?;
        io::copy(&mut lines, out).map(drop)
    }
}
