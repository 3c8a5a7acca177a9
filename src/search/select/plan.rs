//! A searcher's options, settled against what its sink wants.

use std::sync::OnceLock;

use crate::find::{LineEnds, Set};
use crate::input::Options;
use crate::input::records::block::SEPARATOR;
use crate::input::records::request::Request;
use crate::search::files::Name;
use crate::search::formatter::{Formatter, OfStream};
use crate::search::matcher::{Matcher, Target};
use crate::search::pipeline::Stream;
use crate::search::results::Origin;
use crate::search::selection::{Selection, Selector};
use crate::search::sink::{Sink, Wants};

/// What to do with a file that holds a NUL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// Search it like any other.
    #[default]
    Text,
    /// As grep does: a NUL ends a line, and a [`Notice::BinaryMatch`](crate::search::Notice::BinaryMatch)
    /// takes the place of the lines or matches from there on. Other records are searched as text.
    Mention,
    /// Take it to have no match. Archives count as such files, unless members or a format are asked for.
    Skip,
}

/// What a worker keeps of the records that it selects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    /// Whether there is one.
    Any,
    /// Their number, and with `spans` that of their matches.
    Count,
    /// Their text, which is printed as it is. This is for lines only.
    Text,
    /// Their text and where each was.
    Picks,
    /// Where each was, and all the text, since the sink may get other records too.
    Everything,
}

/// What a searcher was told.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub request: Request,
    pub options: Options,
    pub selection: Selection,
    pub max_count: Option<u64>,
    /// The records before and after, if groups are separated at all.
    pub context: Option<(u64, u64)>,
    pub binary: Binary,
    pub null_data: bool,
    pub line_buffered: bool,
    /// 0 stands for one on each core.
    pub threads: usize,
}

/// Which of its methods a sink wants results for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gives {
    /// Only each file's totals.
    Totals,
    Matches,
    SelectedRecords,
    AllRecords,
}

pub(crate) struct Plan<'a> {
    pub target: Target<'a>,
    pub matcher: Matcher<'a>,
    /// For a selection with conditions.
    occurrences: Option<Matcher<'a>>,
    /// The same two for the streams of the other kind: for Parquet among files of lines, or for lines among
    /// files of records. Most searches never need them, so those of a set are prepared on first use.
    other_patterns: OnceLock<(Matcher<'static>, Option<Matcher<'static>>)>,
    other_networks: Option<Matcher<'a>>,
    pub selection: Selection,
    pub request: Request,
    pub options: Options,
    /// Each file's content says whether it is FASTA or FASTQ, and otherwise it is lines.
    pub finds_sequences: bool,

    pub wants: Wants,
    pub gives: Gives,
    /// Set if the workers may format the results, since nothing that comes before them can change them.
    pub formatter: Option<Box<dyn Formatter>>,
    /// Whether every match of a selected record is needed.
    pub spans: bool,
    /// Whether lines have to be counted.
    pub numbered: bool,
    pub names_fields: bool,
    /// Whether the sink needs to know where a match in a decoded value is spelt in its record.
    pub raw_offsets: bool,
    /// In an inverted search, the lines of context are those with matches, and the sink wants those matches.
    pub rescans_context: bool,

    pub max_count: Option<u64>,
    pub context: Option<(u64, u64)>,
    pub binary: Binary,
    pub terminator: u8,
    pub line_buffered: bool,
    pub threads: usize,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(target: Target<'a>, settings: &Settings, sink: &dyn Sink, is_paired: bool) -> Self {
        let Settings { ref request, selection, max_count, null_data, .. } = *settings;
        let wants = sink.wants();
        let unused = sink.unused();
        let gives = match wants {
            Wants::First | Wants::Presence | Wants::Count | Wants::MatchCount => Gives::Totals,
            Wants::Records | Wants::RecordsAndMatches => Gives::SelectedRecords,
            Wants::MatchesOrRecords if selection.invert => Gives::SelectedRecords,
            Wants::AllRecords | Wants::AllRecordsAndMatches => Gives::AllRecords,
            _ => Gives::Matches,
        };
        let records_have_matches = matches!(wants, Wants::RecordsAndMatches | Wants::AllRecordsAndMatches);
        let shows_matches = gives == Gives::Matches || records_have_matches;
        let context = settings.context.filter(|_| matches!(gives, Gives::Matches | Gives::SelectedRecords));
        let terminator = if null_data { 0 } else { b'\n' };

        // The executor's threads do all the decompressing, so a source needs no thread of its own.
        let mut options = settings.options.clone().threads(1).zero_terminated(null_data);
        // As in grep, a search that prints one line at most for a file cannot feed on its output.
        let prints_little = gives != Gives::AllRecords && max_count.is_some_and(|count| count <= 1);
        options.output.take_if(|_| gives == Gives::Totals || prints_little);

        let ends = line_ends(request.is_lines(), terminator, &options);
        let matcher =
            target.set().map_or_else(|| Matcher::new(target, ends), |set| prepare(set, wants, ends));
        let other_ends = line_ends(!request.is_lines(), terminator, &options);
        let has_sequences = is_paired
            || wants == Wants::OccurrencesInSequences
            || target.set().is_some_and(|set| set.searches_sequences());
        let is_independent = gives != Gives::Totals && context.is_none() && max_count.is_none() && !is_paired;
        Self {
            target,
            occurrences: selection.has_conditions().then(|| matcher.overlapping()),
            matcher,
            other_patterns: OnceLock::new(),
            other_networks: target.set().is_none().then(|| Matcher::new(target, other_ends)),
            selection,
            request: request.clone(),
            options,
            finds_sequences: has_sequences && request.is_open() && !null_data,
            wants,
            gives,
            formatter: sink.formatter().filter(|_| is_independent),
            spans: !selection.invert && (shows_matches || wants == Wants::MatchCount),
            numbered: gives != Gives::Totals && !unused.line_numbers || context.is_some(),
            names_fields: !unused.field_names,
            raw_offsets: wants == Wants::MatchesWithOffsets
                || records_have_matches && !unused.places_in_records,
            rescans_context: selection.invert && context.is_some() && shows_matches && request.is_lines(),
            max_count,
            context,
            // A sink that wants all records must lose none.
            binary: if null_data || gives == Gives::AllRecords { Binary::Text } else { settings.binary },
            terminator,
            line_buffered: settings.line_buffered,
            threads: crate::threads::count(settings.threads),
        }
    }

    pub(crate) fn selector(&self) -> Selector<'_> {
        Selector::new(self.selection, self.matcher.scanner(), self.occurrences.as_ref().map(Matcher::scanner))
    }

    /// The origin of an archive. A stream's has more.
    pub(crate) fn origin(&self, name: Name) -> Origin<'a> {
        Origin {
            name,
            target: self.target,
            inverted: self.selection.invert,
            terminator: self.terminator,
            is_second_mate: false,
            preamble: None,
            form: None,
        }
    }

    pub(crate) fn origin_of(&self, stream: &Stream) -> Origin<'a> {
        Origin { form: Some(stream.source.compression_only()), ..self.origin(stream.name.clone()) }
    }

    /// What workers keep of one stream. Standard input is left after the last record that the limit
    /// allows, so the place of that record must be known.
    pub(crate) fn keep(&self, origin: &Origin, is_stdin: bool) -> Keep {
        let limited = self.max_count.is_some();
        let copies_lines =
            |formatter: &dyn Formatter| origin.preamble.is_none() && formatter.copies_lines(OfStream(origin));
        match self.wants {
            Wants::First | Wants::Presence => Keep::Any,
            _ if self.passes_other_records() => Keep::Everything,
            Wants::Count if !(limited && is_stdin) => Keep::Count,
            Wants::MatchCount if !limited && !self.selection.has_conditions() => Keep::Count,
            Wants::Records if self.formatter.as_deref().is_some_and(copies_lines) => Keep::Text,
            _ => Keep::Picks,
        }
    }

    /// The most records that are selected in one file.
    pub(crate) fn limit(&self) -> u64 {
        let most = if matches!(self.wants, Wants::First | Wants::Presence) { 1 } else { u64::MAX };
        most.min(self.max_count.unwrap_or(u64::MAX))
    }

    pub(crate) fn gives_records(&self) -> bool {
        matches!(self.gives, Gives::SelectedRecords | Gives::AllRecords)
    }

    /// Whether the sink may get records that are not selected.
    pub(crate) fn passes_other_records(&self) -> bool {
        self.gives == Gives::AllRecords || self.context.is_some()
    }

    /// Whether a line may go to the sink whole, or is selected by all of it, so that it has to be held.
    pub(crate) fn holds_lines(&self) -> bool {
        self.gives_records() || self.context.is_some() || self.selection.has_conditions()
    }
}

/// What ends a line, or else a value.
fn line_ends(are_lines: bool, terminator: u8, options: &Options) -> LineEnds {
    if are_lines {
        LineEnds { terminator, crlf: !options.raw }
    } else {
        LineEnds { terminator: SEPARATOR, crlf: false }
    }
}

fn prepare(set: &Set, wants: Wants, ends: LineEnds) -> Matcher<'static> {
    match wants {
        Wants::Occurrences | Wants::OccurrencesInSequences => {
            Matcher::of_set(&set.with_every_occurrence(), ends)
        }
        _ => Matcher::of_set(set, ends),
    }
}

/// One thread's selectors. A match may cross a line end in a value but not in a file of lines, so a search that
/// meets both kinds of stream needs two.
pub(crate) struct Selectors<'a> {
    plan: &'a Plan<'a>,
    usual: Selector<'a>,
    other: Option<Selector<'a>>,
}

impl<'a> Selectors<'a> {
    pub(crate) fn new(plan: &'a Plan<'a>) -> Self {
        Self { plan, usual: plan.selector(), other: None }
    }

    pub(crate) fn get(&mut self, stream: &Origin) -> &mut Selector<'a> {
        let plan = self.plan;
        let are_lines = stream.preamble.is_none();
        // A sequence holds no line end, so either selector does for it.
        let has_sequences = stream.preamble.as_ref().is_some_and(|preamble| preamble.layout.has_sequences());
        if are_lines == plan.request.is_lines() || has_sequences {
            return &mut self.usual;
        }
        self.other.get_or_insert_with(|| {
            let Some(set) = plan.target.set() else {
                let networks = plan.other_networks.as_ref().expect("the target is a table");
                return Selector::new(plan.selection, networks.scanner(), None);
            };
            let (matcher, occurrences) = plan.other_patterns.get_or_init(|| {
                let matcher = prepare(set, plan.wants, line_ends(are_lines, plan.terminator, &plan.options));
                let occurrences = plan.selection.has_conditions().then(|| matcher.overlapping());
                (matcher, occurrences)
            });
            Selector::new(plan.selection, matcher.scanner(), occurrences.as_ref().map(Matcher::scanner))
        })
    }
}
