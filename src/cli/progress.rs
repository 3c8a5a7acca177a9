//! The progress bar for long work.

use std::ops::ControlFlow;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// A bar on standard error. It is drawn on a terminal only, and wiped when dropped.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {elapsed}");
        Self(ProgressBar::no_length().with_style(style.expect("the template is valid")))
    }

    /// Shows that `done` of `total` units of `stage` are done. A total of 0 means unknown.
    pub(super) fn update(&self, stage: &str, done: u64, total: u64) {
        if !self.0.is_hidden() && self.0.elapsed() > PATIENCE {
            self.0.update(|state| {
                state.set_len(if total == 0 { u64::MAX } else { total });
                state.set_pos(done);
            });
            self.0.set_message(stage.to_owned());
        }
    }
}

/// A callback for the library's `on_progress`, which shows a bar until it is dropped.
pub(super) fn bar() -> impl Fn(&crate::Progress) -> ControlFlow<()> + Send + Sync {
    let bar = Progress::new();
    move |progress| {
        bar.update(progress.stage(), progress.done(), progress.total().unwrap_or(0));
        ControlFlow::Continue(())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
