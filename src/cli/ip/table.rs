//! Loading the table that every `ip` command takes.

use std::path::PathBuf;

use crate::Result;
use crate::cli::progress;
use crate::input::Options;
use crate::input::prefixes::Prefixes;
use crate::ip::IpTable;

pub(super) fn load(paths: &[PathBuf], options: &Options) -> Result<IpTable> {
    let builder = IpTable::builder().on_progress(progress::bar());
    let table = Prefixes::new(paths).options(options.clone()).build(builder)?;
    if table.is_empty() {
        options.warn("the table has no prefixes");
    }
    Ok(table)
}
