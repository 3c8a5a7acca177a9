//! What a printing sink prints.

use crate::search::results::FileTotals;
use crate::search::sink::Wants;

/// What a [`Printer`](super::Printer) or a [`Json`](super::Json) sink prints. The flags are grep's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Report {
    /// The selected records. In JSON, their matches stand for them, unless the search is inverted.
    #[default]
    Records,
    /// Each match (`-o`).
    Matches,
    /// The number of selected records in each file (`-c`).
    Count,
    /// The number of matches in each file. An inverted search has none, and counts records.
    MatchCount,
    /// The files that have a selected record (`-l`).
    FilesWith,
    /// The files that have none (`-L`).
    FilesWithout,
    /// Nothing, and the search ends at the first selected record (`-q`).
    Nothing,
}

/// What is printed at the end of a file.
pub(super) enum Summary {
    Count(u64),
    Name,
}

impl Report {
    /// `records` and `matches` are what the sink needs in order to print those.
    pub(super) fn wants(self, records: Wants, matches: Wants) -> Wants {
        match self {
            Self::Records => records,
            Self::Matches => matches,
            Self::Count => Wants::Count,
            Self::MatchCount => Wants::MatchCount,
            Self::FilesWith | Self::FilesWithout => Wants::Presence,
            Self::Nothing => Wants::First,
        }
    }

    pub(super) fn summary(self, totals: &FileTotals) -> Option<Summary> {
        match self {
            Self::MatchCount if !totals.origin.inverted => Some(Summary::Count(totals.matches)),
            Self::Count | Self::MatchCount => Some(Summary::Count(totals.selected)),
            Self::FilesWith if totals.selected > 0 => Some(Summary::Name),
            Self::FilesWithout if totals.selected == 0 => Some(Summary::Name),
            _ => None,
        }
    }
}
