//! Counting what has to be said about one list, and saying it.

use std::path::Path;

use crate::find::{Entry, IndicatorKind};
use crate::input::list::warn_of_no_entries;
use crate::input::options::Options;
use crate::{Cause, Error, Message, Result, Setting};

/// A warning names at most this many entries that are too broad.
const MOST_NAMED: usize = 20;

/// Why a part of a STIX, MISP or Zeek file gives no entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LeftOut {
    Withdrawn,
    Proposed,
    Compound,
    OtherLanguage,
    Invalid,
    Descriptive,
    Number,
    Manifest,
}

impl LeftOut {
    /// The words that follow a count.
    fn reason(self) -> &'static str {
        match self {
            Self::Withdrawn => "revoked or deleted",
            Self::Proposed => "only proposed",
            Self::Compound => "needing more than one equal value",
            Self::OtherLanguage => "in a language of rules or expressions",
            Self::Invalid => "empty or not valid",
            Self::Descriptive => "only descriptive",
            Self::Number => "just a number",
            Self::Manifest => "listing events that are in other files",
        }
    }
}

/// Lines of one sort: how many, and the first with its number.
#[derive(Default)]
pub(super) struct Tally {
    pub count: u64,
    first: Option<(u64, String)>,
}

impl Tally {
    pub(super) fn add(&mut self, line: u64, text: &[u8]) {
        self.count += 1;
        self.first.get_or_insert_with(|| (line, shortened(text)));
    }

    /// The line and the text of a warning that begins with `one` or `several`, after the count.
    fn sentence(&self, one: &str, several: &str) -> Option<(u64, String)> {
        let (line, text) = self.first.as_ref()?;
        let sentence = match self.count {
            1 => format!("1 {one}: {text}"),
            count => format!("{count} {several}; the first is {text}"),
        };
        Some((*line, sentence))
    }
}

/// The start of `text` in quotes, on one line.
fn shortened(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(&text[..text.len().min(400)]).replace(['\r', '\n'], " ");
    format!("'{text:.80}{}'", if text.chars().count() > 80 { "..." } else { "" })
}

/// What has been read of one list.
#[derive(Default)]
pub(super) struct Report {
    /// The list's format says what each value is, so it is a feed even if it has only text.
    pub is_typed: bool,
    /// The entries that are more than text, or that the list calls text.
    pub understood: u64,
    /// The rules that cannot be honoured.
    pub skipped: Tally,
    pub literals: Tally,
    /// The lines that have words beside their entries.
    pub remarks: Tally,
    /// The hosts lines whose address may have been meant as an entry.
    pub redirects: Tally,
    left_out: Tally,
    reasons: Vec<(LeftOut, u64)>,
    broad: Tally,
    broad_names: Vec<String>,
}

impl Report {
    pub(super) fn add_left_out(&mut self, reason: LeftOut, line: u64, text: &[u8]) {
        self.left_out.add(line, text);
        match self.reasons.iter_mut().find(|known| known.0 == reason) {
            Some((_, count)) => *count += 1,
            None => self.reasons.push((reason, 1)),
        }
    }

    pub(super) fn add_broad(&mut self, entry: &Entry, line: u64) {
        self.broad.add(line, &entry.plain);
        if self.broad_names.len() < MOST_NAMED {
            // A word such as `ninja` may have been meant as text.
            let meaning =
                if entry.kind == IndicatorKind::Domain { " (read as a domain's ending)" } else { "" };
            self.broad_names.push(shortened(&entry.plain) + meaning);
        }
    }

    /// Gives the warnings about the list with this name, or refuses it if it has only text.
    pub(super) fn finish(&self, name: &Path, options: &Options) -> Result<()> {
        let first_unknown = [&self.skipped.first, &self.literals.first].into_iter().flatten().min();
        match first_unknown {
            _ if self.understood > 0 => {}
            None if self.left_out.count == 0 => warn_of_no_entries(name, "list", options),
            Some((line, text)) if !self.is_typed => {
                let refusal = format!("no indicator is understood in this list, which begins with {text}");
                let refusal = Message::new(Cause::OtherFormat, refusal)
                    .remedy("search for literal text without {}", [Setting::Indicators]);
                return Err(Error::invalid(refusal).in_file(name).at_line(*line));
            }
            _ => {}
        }
        self.warnings().for_each(|(line, warning)| options.warn(warning.in_file(name).at_line(line)));
        Ok(())
    }

    /// One warning for each sort of line that needs one, with the first such line.
    pub(super) fn warnings(&self) -> impl Iterator<Item = (u64, Message)> {
        let skipped = self.skipped.sentence(
            "rule is skipped, as it is not just about a host",
            "rules are skipped, as they are not just about a host",
        );
        let reasons: Vec<_> =
            self.reasons.iter().map(|(why, count)| format!("{count} {}", why.reason())).collect();
        let left_out = self.left_out.sentence(
            &format!("item is left out ({})", self.reasons.first().map_or("", |(why, _)| why.reason())),
            &format!("items are left out ({})", reasons.join(", ")),
        );
        let literals = self.literals.sentence(
            "entry is no indicator, and is taken as literal text",
            "entries are no indicators, and are taken as literal text",
        );
        let remarks = self.remarks.sentence(
            "line has words after its entry or before it, which are ignored",
            "lines have words after their entries or before them, which are ignored",
        );
        let redirects = self.redirects.sentence(
            "line is taken for a hosts file's, so its address is no entry",
            "lines are taken for a hosts file's, so their addresses are no entries",
        );
        let broad = self.broad.first.as_ref().map(|(line, _)| {
            let unnamed = self.broad.count - self.broad_names.len() as u64;
            let more = if unnamed > 0 { format!(" and {unnamed} more") } else { String::new() };
            (*line, format!("{}{more} may match nearly everything", self.broad_names.join(", ")))
        });
        let sorts = [
            (Cause::Skipped, skipped),
            (Cause::Skipped, left_out),
            (Cause::Ambiguous, literals),
            (Cause::Skipped, remarks),
            (Cause::Ambiguous, redirects),
            (Cause::BadEntry, broad),
        ];
        sorts
            .into_iter()
            .filter_map(|(cause, sentence)| sentence.map(|(line, text)| (line, Message::new(cause, text))))
    }
}
