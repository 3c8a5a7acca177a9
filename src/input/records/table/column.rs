//! How a user names a column.

use std::str::FromStr;

use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// The column under this header, in any letter case.
    Name(String),
    /// Counted from 1. The table is taken to have no header.
    Number(usize),
}

/// Digits are a number, and anything else is a name.
impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(0) => Err(Error::invalid("columns are counted from 1")),
            Ok(number) => Ok(Self::Number(number)),
            Err(_) if text.trim().is_empty() => Err(Error::invalid("the column's name is empty")),
            Err(_) => Ok(Self::Name(text.to_owned())),
        }
    }
}
