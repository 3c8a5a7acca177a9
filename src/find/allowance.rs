//! How many edits a pattern is allowed, and of which kinds.

use std::fmt;
use std::str::FromStr;

use crate::{Cause, Error, Message, Result, Setting};

/// The most edits in text. With more, the pieces of a name would be single letters.
const MOST_IN_TEXT: usize = 3;
/// The most in DNA, and so the most of all.
pub(crate) const MOST_EDITS: usize = 8;

/// How far a match may be from its pattern; see [`Builder::edits`](crate::find::Builder::edits).
///
/// An edit inserts, deletes or replaces one character. It parses from a number or a percentage.
///
/// ```
/// use strawl::find::Edits;
///
/// assert_eq!("2".parse::<Edits>()?, Edits::up_to(2));
/// assert_eq!("10%".parse::<Edits>()?, Edits::percent(10));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Edits {
    pub(crate) amount: usize,
    pub(crate) is_percentage: bool,
    pub(crate) substitutions_only: bool,
    pub(crate) transpositions: bool,
}

impl Edits {
    /// The same number of edits for every pattern: at most 3, or 8 in DNA.
    pub fn up_to(count: usize) -> Self {
        Self { amount: count, ..Self::default() }
    }

    /// For each pattern, this percentage of its characters, rounded down. Where that is more than 3, or 8
    /// in DNA, the pattern gets that limit, and the set has a [warning](super::Set::warnings).
    pub fn percent(percent: usize) -> Self {
        Self { amount: percent, is_percentage: true, ..Self::default() }
    }

    /// Allows no insertions or deletions, so that a match is as long as its pattern.
    pub fn substitutions_only(self, substitutions_only: bool) -> Self {
        Self { substitutions_only, ..self }
    }

    /// Counts swapping two neighbours as one edit. Neither is then edited again (optimal string alignment).
    pub fn transpositions(self, transpositions: bool) -> Self {
        Self { transpositions, ..self }
    }

    /// The edits for a key with this number of characters.
    pub(crate) fn for_length(self, characters: usize, is_dna: bool) -> usize {
        if self.is_percentage {
            (characters * self.amount / 100).min(Self::most(is_dna))
        } else {
            self.amount
        }
    }

    /// Whether a percentage comes to more than the limit for such a key.
    pub(crate) fn is_capped_for(self, characters: usize, is_dna: bool) -> bool {
        self.is_percentage && characters * self.amount / 100 > Self::most(is_dna)
    }

    pub(crate) fn most(is_dna: bool) -> usize {
        if is_dna { MOST_EDITS } else { MOST_IN_TEXT }
    }

    pub(crate) fn check(self, is_dna: bool) -> Result<()> {
        match self.amount {
            101.. if self.is_percentage => {
                Err(Error::invalid(format!("{self}: a percentage is at most 100")))
            }
            count if !self.is_percentage && count > Self::most(is_dna) => {
                let limits = format!("{self} are too many: the limit is {MOST_IN_TEXT}, or {MOST_EDITS}");
                Err(Error::limit(Message::new(Cause::Limit, limits).naming(" with {}", [Setting::Dna])))
            }
            _ => Ok(()),
        }
    }

    /// The error for a pattern that is no longer than its edits.
    pub(crate) fn too_short(self, pattern: &[u8]) -> Error {
        let shown = String::from_utf8_lossy(pattern);
        let fault = format!("the pattern '{shown:.80}' is too short for {self}, and would match everywhere");
        let message = Message::new(Cause::BadEntry, fault);
        let setting = if self.substitutions_only { Setting::Mismatches } else { Setting::Edits };
        let message = match pattern {
            [] => return Error::invalid(message.remedy("remove it", [])),
            _ if self.is_percentage => message.remedy("give a lower percentage", []),
            _ => message.remedy("give a percentage, such as {=20%}", [setting]),
        };
        Error::invalid(message.remedy("match whole values with {}", [Setting::WholeValues]))
    }
}

impl FromStr for Edits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = match text.strip_suffix('%') {
            Some(percent) => percent.parse().map(Self::percent),
            None => text.parse().map(Self::up_to),
        };
        parsed.map_err(|_| {
            Error::invalid(format!("edits are a whole number or percentage, such as 1 or 10%, not '{text}'"))
        })
    }
}

/// As in "1 edit", or "10% mismatches with transpositions".
impl fmt::Display for Edits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = match (self.substitutions_only, self.amount == 1 && !self.is_percentage) {
            (false, true) => "edit",
            (false, false) => "edits",
            (true, true) => "mismatch",
            (true, false) => "mismatches",
        };
        let sign = if self.is_percentage { "%" } else { "" };
        write!(
            f,
            "{}{sign} {noun}{}",
            self.amount,
            if self.transpositions { " with transpositions" } else { "" }
        )
    }
}
