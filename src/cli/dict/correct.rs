//! `strawl dict correct`.

use std::ffi::OsString;

use serde::Serialize;

use super::query::{Query, answer_each_line};
use crate::Result;
use crate::cli::options::Reading;
use crate::cli::output::Text;
use crate::cli::{Outcome, Output};
use crate::dict::Correction;

/// Correct the spelling of a whole query, joining and splitting words where that is likelier
///
/// Known words, numbers, punctuation and words that are near no key stay as they were typed.
///
/// Without TEXT, each line of standard input is one, and is answered at once. An empty line ends
/// each answer; with --json, each answer is one line.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  strawl dict correct words.strawl 'whre is teh sta tion?'")]
pub(super) struct Args {
    #[command(flatten)]
    query: Query,

    /// The query [default: one on each line of standard input]
    text: Option<OsString>,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Answer<'a> {
    query: Text<'a>,
    text: Text<'a>,
    changes: Vec<Change<'a>>,
}

#[derive(Serialize)]
struct Change<'a> {
    start: usize,
    end: usize,
    typed: Text<'a>,
    replacement: Text<'a>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let dictionary = args.query.open()?;
    let options = args.reading.options()?;
    if let Some(text) = &args.text {
        let query = text.as_encoded_bytes();
        print(query, Some(&dictionary.correct(query)?), args.query.json, out)?;
        return Ok(Outcome::Done);
    }
    let has_refused = answer_each_line(&args.query, &options, out, |query, out| {
        // An empty line would end the answer too early.
        if query.is_empty() && !args.query.json {
            return Ok(None);
        }
        let correction = dictionary.correct(query);
        print(query, correction.as_ref().ok(), args.query.json, out)?;
        Ok(correction.err())
    })?;
    Ok(if has_refused { Outcome::Failed } else { Outcome::Done })
}

/// Without a correction, the query is printed as it was typed.
fn print(query: &[u8], correction: Option<&Correction>, json: bool, out: &mut Output) -> Result<()> {
    let text = Text(correction.map_or(query, Correction::text));
    if !json {
        return Ok(out.row(&[&text])?);
    }
    let changes = correction.map_or(&[][..], Correction::changes).iter().map(|change| Change {
        start: change.range().start,
        end: change.range().end,
        typed: Text(&query[change.range()]),
        replacement: Text(change.replacement()),
    });
    Ok(out.json(&Answer { query: Text(query), text, changes: changes.collect() })?)
}
