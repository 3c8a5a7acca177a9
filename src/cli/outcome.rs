//! The exit status.

/// How a command ended, as its exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Done = 0,
    NothingFound = 1,
    /// The errors have been reported already.
    Failed = 2,
}

impl Outcome {
    pub(super) fn found(found: bool) -> Self {
        if found { Self::Done } else { Self::NothingFound }
    }
}
