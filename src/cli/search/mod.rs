//! The flags that `find`, `ip grep` and `replace` share with grep, as a searcher, its files and its sink.

mod choice;
mod flags;
mod grep_syntax;
mod one_format;
mod outputs;
mod printing;
mod request;

pub(super) use choice::FileChoice;
pub(super) use flags::Flags;
pub(super) use grep_syntax::respelled;
pub(super) use one_format::{InputKinds, named_format};
pub(super) use outputs::{Outputs, check_level, names_folder};
pub(super) use printing::{FileForm, Printing, Shape};
pub(super) use request::Search;
