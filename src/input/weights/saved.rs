//! A saved dictionary as an input.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::dict::{Builder, Dictionary};
use crate::input::Source;
use crate::store::Saved;
use crate::{Error, Message, Result, Setting};

/// Whether `path` is a regular file that strawl saved. Nothing is taken from a pipe.
pub(crate) fn is_saved_file(path: &Path) -> bool {
    let mut head = [0; 8];
    path.as_os_str() != "-"
        && path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && Saved::has_magic(&head)
}

/// Inserts the dictionary that `source` holds. It is mapped if `path` is a plain file.
pub(super) fn insert(mut source: Source, path: &Path, builder: &mut Builder) -> Result<()> {
    let saved = if is_saved_file(path) { Saved::open(path) } else { Saved::read(&mut source) };
    let dictionary = Dictionary::from_saved(saved?)?;
    if dictionary.keeps_rows() && !builder.keeps_rows() && !builder.is_empty() {
        let text = "this dictionary keeps rows, but the inputs before it were read without {}";
        return Err(Error::invalid(Message::conflict(text, [Setting::Rows]).remedy("name it first", [])));
    }
    builder.insert_dictionary(&dictionary)
}
