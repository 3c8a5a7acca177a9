//! The [`classic`](crate::classic) algorithms step by step, as text, JSON or a web page.
//!
//! The steps are recorded from the library's own code, which reports what it does to an observer.
//! This module needs the `explain` feature, and reads and writes no files.
//!
//! ```
//! let mut text = Vec::new();
//! strawl::explain::Explanation::kmp("aab", "aaab")?.write_text(&mut text)?;
//! assert!(String::from_utf8_lossy(&text).contains("Found at: 1"));
//! # Ok::<(), strawl::Error>(())
//! ```

mod explanation;
mod graph;
mod html;
mod lesson;
mod narrate;
mod terminal;
mod text;

pub use explanation::Explanation;
#[allow(unused_imports, reason = "only the command uses it")]
pub(crate) use explanation::GREATEST_MODULUS;
