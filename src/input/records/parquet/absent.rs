//! Stands in for `parquet` where that feature is off. No value of its types can exist, so the code that reads
//! records needs no conditions.

use std::fs::File;
use std::io::Write;

use super::block::{Block, Value};
use crate::input::source::Source;
use crate::{Cause, Error, Message, Result};

/// Its field is private, or the compiler would warn of all the code that it makes unreachable.
#[derive(Clone, Debug)]
pub(crate) struct Absent(std::convert::Infallible);

pub(crate) type Schema = Absent;
pub(crate) type Rows = Absent;
pub(crate) type Row = Absent;
pub(crate) type Writer = Absent;

fn refusal() -> Error {
    Error::invalid(Message::new(Cause::Container, "Parquet needs the library's feature `parquet`"))
}

pub(crate) fn seekable(source: &mut Source) -> Result<File> {
    Err(refusal().in_file(source.name()))
}

/// Defines methods that can never be called.
macro_rules! unreachable_methods {
    ($($name:ident($($argument:ty),*) -> $result:ty;)*) => {$(
        pub(crate) fn $name(&self, $(_: $argument),*) -> $result {
            match self.0 {}
        }
    )*};
}

impl Absent {
    pub(super) fn open(_: File, _: &[String], _: bool) -> Result<Self> {
        Err(refusal())
    }

    pub(crate) fn new(schema: &Schema, _: Option<&str>) -> Result<Self> {
        match schema.0 {}
    }

    pub(crate) fn of_table(_: &[(String, bool)]) -> Result<Self> {
        Err(refusal())
    }

    unreachable_methods! {
        schema() -> &Schema;
        path_of(&Value) -> &str;
        field_of(&Value) -> usize;
        present() -> Vec<bool>;
        names() -> Vec<&[u8]>;
        next(&mut Block) -> Result<Option<Row>>;
        later(u32) -> Row;
        write_json(&mut [Value], &mut Vec<u8>) -> ();
        check_same_schema(&Schema) -> Result<()>;
        push(&Row, &[(u32, Vec<u8>)], Option<&str>, &mut dyn Write) -> Result<()>;
        push_cells(&[String], &mut dyn Write) -> Result<()>;
        can_replace(&Value, &[u8]) -> bool;
        finish(&mut dyn Write) -> Result<()>;
    }
}
