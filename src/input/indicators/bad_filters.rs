//! The option `$badfilter`, with which an ad-blocking rule cancels the same rule without that option.
//!
//! The two may stand in any order and in different lists, and a list may be a pipe. So each rule is remembered
//! by a hash, and the cancelled ones are looked for at the end.

use std::collections::HashSet;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::Result;
use crate::store::Room;

/// What two spellings of one rule have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RuleId(u64);

impl RuleId {
    /// The order of the options does not matter, and neither does the case of a host.
    pub(super) fn new<'a>(
        is_exception: bool,
        pattern: &[u8],
        options: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        let seed = options.map(xxh3_64).fold(is_exception.into(), u64::wrapping_add);
        Self(match pattern.iter().any(u8::is_ascii_uppercase) {
            true => xxh3_64_with_seed(&pattern.to_ascii_lowercase(), seed),
            false => xxh3_64_with_seed(pattern, seed),
        })
    }
}

/// What a rule became, and its position among those.
#[derive(Clone, Copy)]
pub(super) enum Taken {
    Listed(u32),
    Exception(u32),
}

#[derive(Default)]
pub(super) struct BadFilters {
    rules: Vec<(RuleId, Taken)>,
    cancelled: HashSet<RuleId>,
}

impl BadFilters {
    pub(super) fn add_rule(&mut self, rule: RuleId, taken: Taken) -> Result<()> {
        self.rules.try_make_room(1)?;
        self.rules.push((rule, taken));
        Ok(())
    }

    pub(super) fn cancel(&mut self, rule: RuleId) {
        self.cancelled.insert(rule);
    }

    /// The rules that are cancelled, in the order in which they were taken.
    pub(super) fn cancelled(&self) -> impl Iterator<Item = Taken> {
        self.rules.iter().filter(|(rule, _)| self.cancelled.contains(rule)).map(|&(_, taken)| taken)
    }
}
