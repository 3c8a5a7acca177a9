//! A searcher's options, settled against what its sink wants.

use super::sink::{Hints, Wants};
use crate::input::Options;
use crate::input::records::format::Request;

/// What to do with a file that holds a NUL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// Search it like any other.
    #[default]
    Text,
    /// As grep does: a NUL ends a line, and a [`Notice::BinaryMatch`](super::Notice::BinaryMatch)
    /// takes the place of the lines or matches from there on. Other records are searched as text.
    Mention,
    /// Take it to have no match.
    Skip,
}

/// What a worker keeps of the records that it selects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    /// Whether there is one.
    Any,
    /// Their number, and with `spans` that of their matches.
    Count,
    /// Their text, which is printed as it is. This is for lines only.
    Text,
    /// Their text and where each was.
    Picks,
    /// Where each was, and all the text, for context.
    Everything,
}

/// What a searcher was told.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub request: Request,
    pub options: Options,
    pub invert: bool,
    pub min_hits: u64,
    pub max_count: Option<u64>,
    /// The records before and after, if groups are separated at all.
    pub context: Option<(u64, u64)>,
    pub binary: Binary,
    pub null_data: bool,
    pub line_buffered: bool,
    /// 0 stands for one on each core.
    pub threads: usize,
}

pub(super) struct Plan {
    pub wants: Wants,
    pub hints: Hints,
    pub request: Request,
    pub options: Options,
    /// Each file's content says whether it is FASTA or FASTQ, and otherwise it is lines.
    pub finds_sequences: bool,
    /// If a long FASTA record is searched in fragments: the bytes that a start needs before it and from it on.
    pub overlap: Option<(usize, usize)>,
    pub invert: bool,
    pub min_hits: u64,
    /// Whether every match of a selected record is needed.
    pub spans: bool,
    /// Whether lines have to be counted.
    pub numbered: bool,
    pub max_count: Option<u64>,
    pub context: Option<(u64, u64)>,
    pub binary: Binary,
    pub terminator: u8,
    pub line_buffered: bool,
    pub threads: usize,
}

impl Plan {
    pub(super) fn new(settings: &Settings, wants: Wants, hints: Hints, has_sequences: bool) -> Self {
        let Settings { invert, min_hits, max_count, line_buffered, .. } = *settings;
        let wants = if invert && hints.records_if_inverted && wants == Wants::Matches {
            Wants::Records
        } else {
            wants
        };
        let lists = matches!(wants, Wants::Matches | Wants::Records | Wants::RecordsAndMatches);
        let context = settings.context.filter(|_| lists);
        let threads = crate::threads::count(settings.threads);
        let mut options = settings.options.clone().threads(threads).zero_terminated(settings.null_data);
        // As in grep, a search that prints one line at most for a file cannot feed on its output.
        options.output.take_if(|_| !lists || max_count.is_some_and(|count| count <= 1));
        Self {
            wants,
            hints,
            request: settings.request.clone(),
            options,
            finds_sequences: (has_sequences || hints.in_sequences)
                && settings.request.is_open()
                && !settings.null_data,
            overlap: None,
            invert,
            min_hits,
            spans: !invert && matches!(wants, Wants::MatchCount | Wants::Matches | Wants::RecordsAndMatches),
            numbered: lists && !hints.no_line_numbers || context.is_some(),
            max_count,
            context,
            binary: if settings.null_data { Binary::Text } else { settings.binary },
            terminator: if settings.null_data { 0 } else { b'\n' },
            line_buffered,
            threads,
        }
    }

    /// What workers keep of one file. Standard input is left after the last record that the limit
    /// allows, so the place of that must be known.
    pub(super) fn keep(&self, is_one_of_several: bool, is_stdin: bool, are_lines: bool) -> Keep {
        let limited = self.max_count.is_some();
        match self.wants {
            Wants::First | Wants::Presence => Keep::Any,
            _ if self.context.is_some() => Keep::Everything,
            Wants::Count if !(limited && is_stdin) => Keep::Count,
            Wants::MatchCount if !limited => Keep::Count,
            _ if are_lines && self.uses_batches() && self.hints.verbatim[usize::from(is_one_of_several)] => {
                Keep::Text
            }
            _ => Keep::Picks,
        }
    }

    /// Whether every selected line goes to the sink, and nothing else does.
    pub(super) fn uses_batches(&self) -> bool {
        let plain = self.context.is_none() && self.max_count.is_none();
        self.hints.takes_batches && self.wants == Wants::Records && plain
    }

    pub(super) fn gives_records(&self) -> bool {
        matches!(self.wants, Wants::Records | Wants::RecordsAndMatches)
    }

    /// Whether a line may go to the sink whole, or is selected by all of it, so that it has to be held.
    pub(super) fn holds_lines(&self) -> bool {
        self.gives_records() || self.context.is_some() || self.min_hits > 1
    }
}
