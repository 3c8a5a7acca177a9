//! The methods of [`index`](crate::index) types that read or write files of documents. They live
//! here so that `index` need not know about files.

mod build;
mod dedup;
mod rewriter;
mod spooled;
