//! The flags that `find`, `ip grep` and `replace` share with grep, as a searcher, its files and its sink.

mod choice;
mod destinations;
mod flags;
mod grep_syntax;
mod one_format;
mod outputs;
mod printing;
mod request;

pub(super) use choice::FileChoice;
pub(super) use destinations::{Destinations, Opened};
pub(super) use flags::Flags;
pub(super) use grep_syntax::respelled;
pub(super) use one_format::named_format;
pub(super) use outputs::{Outputs, check_level, names_folder};
pub(super) use printing::{Printing, Shape};
pub(super) use request::Search;
