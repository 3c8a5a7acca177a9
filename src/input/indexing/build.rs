//! Adding the documents of files to an index.

use crate::Result;
use crate::index::Builder;
use crate::input::documents::{Documents, Event};

impl Builder {
    /// Adds the documents of some files, and returns the number of bad records that were
    /// skipped.
    pub fn add_files(&mut self, documents: &Documents) -> Result<u64> {
        let (mut sequence, mut upper_case) = (false, Vec::new());
        documents.stream(&mut |event| match event {
            Event::Begin { file, line, name } => {
                sequence = file.format.is_sequence();
                if sequence {
                    self.count_sequence();
                }
                self.begin(file.path.as_os_str().as_encoded_bytes(), line, name)
            }
            Event::Text(text) if sequence => {
                text.clone_into(&mut upper_case);
                upper_case.make_ascii_uppercase();
                self.extend(&upper_case)
            }
            Event::Text(text) => self.extend(text),
            Event::Join(_) => self.extend(b"\n"),
            Event::End(_) => self.end(),
            _ => Ok(()),
        })
    }
}
