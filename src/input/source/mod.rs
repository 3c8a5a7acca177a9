//! A file or standard input, as the text that it holds, and writing text back in the same form.
//!
//! Bytes pass through decompression ([`decompress`]), a zip archive or a spreadsheet where a list
//! is expected ([`archive`], [`sheet`]), and decoding ([`decode`]). What was found on the way is the
//! file's [`Form`], whose writer takes the same steps backwards, or refuses.

pub(super) mod archive;
mod blocks;
pub(crate) mod buffered;
pub(crate) mod compression;
mod container;
mod decode;
mod decompress;
mod detect;
mod encode;
mod form;
mod inflate;
mod loss;
mod read_ahead;
pub(crate) mod rewrite;
pub(crate) mod same_file;
mod sheet;
mod stdin;
#[cfg(test)]
mod tests;
mod text;

use super::charset;
pub(crate) use compression::extension;
pub(super) use container::Layer;
pub(crate) use container::{container_name, is_parquet};
pub(crate) use detect::Expect;
pub(crate) use form::{Form, FormWriter};
pub(crate) use read_ahead::IsWanted;
pub(crate) use stdin::stdin;
pub(crate) use text::Source;
