//! The formats of word lists.

use std::str::FromStr;

use crate::{Error, Result};

/// How a file holds its keys and weights. It parses from the names in brackets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// (`auto`) Whichever of the list formats fits the file's lines. Never `Text`.
    #[default]
    Auto,
    /// (`list`) Each whole line is a key of weight 1.
    List,
    /// (`tsv`) A table with tabs.
    Tsv,
    /// (`csv`) A table with commas or semicolons.
    Csv,
    /// (`word-count`) A key, spaces, a weight.
    WordCount,
    /// (`uniq-c`) A weight, one space, a key: the output of `uniq -c`.
    UniqC,
    /// (`text`) Running text. Each word, by Unicode's word boundaries, adds 1 to its weight.
    Text,
    /// (`columns`) A table with spaces between its columns.
    Columns,
    /// (`jieba`) A key, and perhaps a weight and a part of speech, with spaces between them.
    Jieba,
    /// (`hunspell`) A Hunspell `.dic` file. Each stem is a key of weight 1.
    Hunspell,
    /// (`json`) An object of weights, or keys, pairs or records in an array or on a line each.
    Json,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "auto" => Self::Auto,
            "list" => Self::List,
            "tsv" => Self::Tsv,
            "csv" => Self::Csv,
            "word-count" => Self::WordCount,
            "uniq-c" => Self::UniqC,
            "text" => Self::Text,
            "columns" => Self::Columns,
            "jieba" => Self::Jieba,
            "hunspell" => Self::Hunspell,
            "json" => Self::Json,
            _ => {
                let known =
                    "auto, list, tsv, csv, word-count, uniq-c, text, columns, jieba, hunspell and json";
                return Err(Error::invalid(format!("unknown format '{name}'; the formats are {known}")));
            }
        })
    }
}
