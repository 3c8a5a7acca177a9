//! The progress bar for long work.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle, WeakProgressBar};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// The bar that was drawn last.
static SHOWN: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

/// Wipes any bar while `write` writes to standard error, or to standard output if that is a terminal too.
pub(super) fn without_bar<T>(to_stdout: bool, write: impl FnOnce() -> T) -> T {
    static STDOUT_IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| std::io::stdout().is_terminal());
    let shown =
        SHOWN.lock().unwrap_or_else(PoisonError::into_inner).as_ref().and_then(WeakProgressBar::upgrade);
    match shown.filter(|_| !to_stdout || *STDOUT_IS_TERMINAL) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// A bar on standard error. It is drawn on a terminal only, and wiped when dropped.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn new() -> Self {
        Self(ProgressBar::no_length())
    }

    /// Shows that `done` of `total` units of `stage` are done. A total of 0 means unknown.
    pub(super) fn update(&self, stage: &str, done: u64, total: u64) {
        if self.0.is_hidden() || self.0.elapsed() < PATIENCE {
            return;
        }
        if self.0.length() != Some(total) {
            *SHOWN.lock().unwrap_or_else(PoisonError::into_inner) = Some(self.0.downgrade());
            let template = if total == 0 {
                "{msg} {spinner} {elapsed}"
            } else {
                "{msg} {wide_bar} {percent:>3}% {elapsed}"
            };
            self.0.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
        }
        self.0.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
        self.0.set_message(stage.to_owned());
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
