//! Warnings that may concern many files, and are given once.

use std::path::{Path, PathBuf};

use crate::Message;
use crate::input::Options;

/// The files that one warning is about: how many they are, and the first.
#[derive(Default)]
pub(crate) struct Several {
    count: u64,
    first: PathBuf,
}

impl Several {
    pub(crate) fn add(&mut self, path: &Path) {
        if self.count == 0 {
            self.first = path.to_owned();
        }
        self.count += 1;
    }

    /// Says `warning` of the first file, if there is one, and counts the others.
    pub(crate) fn warn(&self, warning: Message, options: &Options) {
        let others = match self.count {
            0 => return,
            1 => String::new(),
            count => format!("the first of {count} such files: "),
        };
        options.warn(warning.after(others).in_file(&self.first));
    }
}
