//! The engine for one key: `scan` finds every occurrence, and `lines` the first one in each line.

mod lines;
mod scan;

pub(crate) use scan::{Probes, Single};
