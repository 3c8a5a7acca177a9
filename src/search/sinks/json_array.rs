//! Writing records of JSON, which are printed one to a line, as the elements of one array.

use std::io::{self, Write};

use crate::input::records::json_string;

/// Passes its bytes on as they are until it is [opened](Self::open). From then on each line is an element.
#[derive(Debug)]
pub(super) struct JsonArray<W> {
    out: W,
    array: Option<Open>,
}

#[derive(Debug)]
struct Open {
    enclosing_objects: usize,
    has_elements: bool,
    is_amid_line: bool,
}

impl Open {
    /// This stays out of line, so that the usual write is inlined.
    #[inline(never)]
    fn write_elements(&mut self, bytes: &[u8], out: &mut impl Write) -> io::Result<()> {
        for part in bytes.split_inclusive(|&byte| byte == b'\n') {
            let text = part.strip_suffix(b"\n").unwrap_or(part);
            // A blank line is no element.
            if !self.is_amid_line && !text.trim_ascii().is_empty() {
                out.write_all(if self.has_elements { b",\n" } else { b"\n" })?;
                self.has_elements = true;
                self.is_amid_line = true;
            }
            if self.is_amid_line {
                out.write_all(text)?;
            }
            self.is_amid_line &= text.len() == part.len();
        }
        Ok(())
    }
}

impl<W: Write> JsonArray<W> {
    pub(super) fn new(out: W) -> Self {
        Self { out, array: None }
    }

    /// Begins the array, inside an object for each name of `path`. The names have dots between them.
    pub(super) fn open(&mut self, path: Option<&str>) -> io::Result<()> {
        let names: Vec<_> = path.into_iter().flat_map(|path| path.split('.')).collect();
        let mut text = Vec::new();
        for name in &names {
            text.extend_from_slice(b"{\"");
            json_string::write(name, &mut text);
            text.extend_from_slice(b"\":");
        }
        text.push(b'[');
        self.array = Some(Open { enclosing_objects: names.len(), has_elements: false, is_amid_line: false });
        self.out.write_all(&text)
    }

    /// Ends the array, if there is one.
    pub(super) fn close(&mut self) -> io::Result<()> {
        let Some(array) = self.array.take() else { return Ok(()) };
        writeln!(self.out, "\n]{}", "}".repeat(array.enclosing_objects))
    }
}

impl<W: Write> Write for JsonArray<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.array {
            Some(array) => array.write_elements(bytes, &mut self.out),
            None => self.out.write_all(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
