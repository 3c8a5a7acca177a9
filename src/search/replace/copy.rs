//! Writing the new text of all files to one output.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use super::destination::{Beginning, Changes, Destination, parquet_stands_alone};
use crate::Result;
use crate::input::records::format::Format;
use crate::input::source::FormWriter;

/// Each file keeps its encoding, but is not compressed.
pub(super) struct Copy<'a> {
    output: SharedOutput<'a>,
    file: Option<FormWriter<SharedOutput<'a>>>,
    /// That of the last file that has begun.
    format: Option<Format>,
    /// The last text that was written lacks a line end.
    is_amid_line: bool,
}

/// The output, and whether it has failed. It is written through at once, for the sake of a live input.
#[derive(Clone)]
struct SharedOutput<'a>(Rc<RefCell<(&'a mut dyn Write, bool)>>);

impl Write for SharedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (out, has_failed) = &mut *self.0.borrow_mut();
        let written = out.write_all(bytes).and_then(|()| out.flush());
        *has_failed |= written.is_err();
        written.map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<'a> Copy<'a> {
    pub(super) fn to(out: &'a mut dyn Write) -> Self {
        Self {
            output: SharedOutput(Rc::new((out, false).into())),
            file: None,
            format: None,
            is_amid_line: false,
        }
    }
}

impl Destination for Copy<'_> {
    fn takes_parquet(&self) -> bool {
        self.format.is_none()
    }

    fn begin(&mut self, file: Beginning) -> Result<()> {
        if self.format == Some(Format::Parquet) {
            return Err(parquet_stands_alone());
        }
        self.file = Some(file.form.uncompressed().writer(self.output.clone())?);
        self.format = Some(file.format);
        // Plain texts are joined as by `cat`, but two records must not become one.
        if self.is_amid_line && file.format != Format::Line {
            self.write(&[], b"\n")?;
        }
        Ok(())
    }

    fn write(&mut self, _old: &[u8], new: &[u8]) -> Result<()> {
        self.is_amid_line = new.last().map_or(self.is_amid_line, |last| !matches!(last, b'\n' | b'\r'));
        Ok(self.file.as_mut().expect("a file has begun").write_all(new)?)
    }

    fn commit(&mut self, _: Changes) -> Result<()> {
        Ok(self.file.take().expect("a file has begun").finish().map(drop)?)
    }

    fn abandon(&mut self) {
        self.file = None;
    }

    fn has_failed(&self) -> bool {
        self.output.0.borrow().1
    }
}
