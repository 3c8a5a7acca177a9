//! What one search asks of a set's keys.

use std::sync::{Arc, OnceLock};

use super::chains::{Chains, Shortcuts};
use super::index::KeyIndex;
use crate::find::engine::Automaton;
use crate::find::rule::{Folded, Rules};
use crate::find::semantics::Semantics;

/// The part of a set that may differ between its clones. Changing it rebuilds no table.
#[derive(Clone)]
pub(crate) struct Query {
    pub keys: Arc<KeyIndex>,
    pub rules: Rules,
    pub semantics: Semantics,
    /// With overlapping semantics and mismatches, report every occurrence and not only each pattern's best.
    pub every_occurrence: bool,
    /// In each line or value, only the earliest pattern in the list that matches it has matches.
    pub takes_first_pattern: bool,
    /// These depend on the keys and the rules.
    pub shortcuts: Arc<OnceLock<Shortcuts>>,
}

impl Query {
    pub(crate) fn new(keys: KeyIndex, rules: Rules) -> Self {
        let semantics = Semantics::default();
        Self {
            keys: keys.into(),
            rules,
            semantics,
            every_occurrence: false,
            takes_first_pattern: false,
            shortcuts: Arc::default(),
        }
    }

    /// The same semantics with other keys or rules.
    pub(crate) fn with(&self, keys: Arc<KeyIndex>, rules: Rules) -> Self {
        Self { keys, rules, shortcuts: Arc::default(), ..*self }
    }

    /// The chains of a block that `automaton` has scanned, which list only the hits that the rules accept.
    #[inline]
    pub(crate) fn chains<'a>(&'a self, automaton: &'a Automaton, text: Folded<'a>) -> Chains<'a> {
        Chains::checked(automaton, &self.keys.keys, &self.rules, &self.shortcuts, text)
    }
}
