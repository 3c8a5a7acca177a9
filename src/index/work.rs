//! The settings that all long work shares: memory, threads and progress.

use std::sync::OnceLock;

use crate::progress::Reporter;
use crate::store::available_memory;
use crate::{Error, Result};

/// Set aside for the program, its buffers and its decompressors.
const RESERVE: usize = 12 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub memory: OnceLock<u64>,
    /// 0 for one on each core.
    pub threads: usize,
    pub progress: Reporter,
}

impl Work {
    /// The bytes that the work itself may use.
    pub(crate) fn budget(&self) -> usize {
        let memory = usize::try_from(*self.memory.get_or_init(default_memory)).unwrap_or(usize::MAX);
        memory - RESERVE.min(memory / 2)
    }

    pub(crate) fn threads(&self) -> usize {
        crate::threads::count(self.threads)
    }

    /// Fails if the caller wants the work to stop.
    pub(crate) fn report(&self, stage: &'static str, done: u64, total: u64) -> Result<()> {
        self.progress.report(stage, done, total)
    }

    /// Reports only if the step from `before` to `done` passes a multiple of a mebibyte.
    #[inline]
    pub(crate) fn report_step(&self, stage: &'static str, before: u64, done: u64, total: u64) -> Result<()> {
        if before >> 20 == done >> 20 { Ok(()) } else { self.report(stage, done, total) }
    }
}

/// Half of what is available, or 1 GiB if that is not known. A full machine still gets the reserve.
fn default_memory() -> u64 {
    available_memory().map_or(1 << 30, |available| (available / 2).max(RESERVE as u64))
}

/// The setters of a type with a `work` field.
macro_rules! work_settings {
    () => {
        /// Keeps the work within this many bytes, with the help of temporary files. The result
        /// is the same for any value. The default is half of the memory that is available.
        /// Less than 24 MB is slow, and may be exceeded.
        pub fn memory(mut self, bytes: u64) -> Self {
            self.work.memory = bytes.into();
            self
        }

        /// Uses up to this many threads. The default, or 0, is one for each core.
        pub fn threads(mut self, threads: usize) -> Self {
            self.work.threads = threads;
            self
        }

        /// Calls `on_progress` now and then with the [`Progress`](crate::Progress). It may stop the work.
        pub fn on_progress(
            mut self,
            on_progress: impl Fn(&crate::Progress) -> std::ops::ControlFlow<()> + Send + Sync + 'static,
        ) -> Self {
            self.work.progress = crate::progress::Reporter::new(on_progress);
            self
        }
    };
}
pub(crate) use work_settings;

pub(crate) fn check_min_len(min_len: usize) -> Result<()> {
    if min_len == 0 { Err(Error::invalid("the minimum length must be at least 1")) } else { Ok(()) }
}
