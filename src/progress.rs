//! How long work says where it is, and is stopped.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::{Error, ErrorKind, Result};

/// How far some long work has come. Each `on_progress` callback is given one now and then, from any
/// thread. If the callback breaks, the work ends with [`ErrorKind::Interrupted`].
///
/// ```
/// use std::ops::ControlFlow;
///
/// let builder = strawl::dict::Dictionary::builder().on_progress(|progress| {
///     eprintln!("{}: {} of {:?}", progress.stage(), progress.done(), progress.total());
///     ControlFlow::Break(())
/// });
/// assert_eq!(builder.build().unwrap_err().kind(), strawl::ErrorKind::Interrupted);
/// ```
#[derive(Clone, Debug)]
pub struct Progress {
    stage: &'static str,
    done: u64,
    total: u64,
}

impl Progress {
    /// What is being done, such as `sorting`. It is for people to read, and may change.
    pub fn stage(&self) -> &str {
        self.stage
    }

    /// How much of this stage is done, in a unit of the stage's own.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// How much there is to do in this stage, if that is known.
    pub fn total(&self) -> Option<u64> {
        (self.total > 0).then_some(self.total)
    }
}

type Callback = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

/// The caller's callback, if there is one.
#[derive(Clone, Default)]
pub(crate) struct Reporter(Option<Arc<Callback>>);

impl Reporter {
    pub(crate) fn new(on_progress: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(on_progress)))
    }

    /// Fails if the caller wants the work to stop. A total of 0 is unknown.
    pub(crate) fn report(&self, stage: &'static str, done: u64, total: u64) -> Result<()> {
        match &self.0 {
            Some(callback) if callback(&Progress { stage, done, total }).is_break() => {
                Err(Error::new(ErrorKind::Interrupted, "interrupted"))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reporter").finish_non_exhaustive()
    }
}
