//! Writing the new text of all files to one output.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use super::destination::{Beginning, Changes, Destination};
use crate::Result;
use crate::input::source::FormWriter;

/// Each file keeps its encoding, but is not compressed.
pub(super) struct Copy<'a> {
    output: SharedOutput<'a>,
    file: Option<FormWriter<SharedOutput<'a>>>,
    /// Parquet files cannot be joined end to end.
    has_begun: bool,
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
        Self { output: SharedOutput(Rc::new((out, false).into())), file: None, has_begun: false }
    }
}

impl Destination for Copy<'_> {
    fn takes_parquet(&self) -> bool {
        !self.has_begun
    }

    fn begin(&mut self, file: Beginning) -> Result<()> {
        self.has_begun = true;
        self.file = Some(file.form.uncompressed().writer(self.output.clone())?);
        Ok(())
    }

    fn write(&mut self, _old: &[u8], new: &[u8]) -> Result<()> {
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
