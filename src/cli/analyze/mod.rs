//! `strawl analyze`: one fact about a string, from the classic algorithms.

mod alphabet;
mod answer;
mod operands;
mod question;

use std::ffi::OsString;
use std::io::Write;

use super::{Outcome, Output, output};
use crate::classic::hash::Polynomial;
use crate::classic::{
    bit_trie, edit_distance, kmp, manacher, periodicity, rearrange, rotation, sequence, suffix_array, z,
};
use crate::{Error, Result};
use alphabet::{Alphabet, Symbol, Unit};
use answer::{Answer, Value};
use operands::{Operand, Operands, next_lines};
use question::Question;

const NO_REARRANGEMENT: &str = "no order of these letters keeps neighbours in the alphabet apart";

/// Print a fact about a string: its periods, palindromes, edit distance and more
#[derive(clap::Args)]
#[command(subcommand_value_name = "WHAT", subcommand_help_heading = "What")]
#[command(mut_args = |arg| arg.global(true).display_order(100))]
#[command(after_help = "Example:\n  strawl analyze distance kitten sitting --script")]
pub(super) struct Args {
    #[command(subcommand)]
    question: Question,

    #[command(flatten)]
    unit: Unit,

    #[command(flatten)]
    operands: Operands,

    /// Print the answer as a JSON object
    #[arg(long)]
    json: bool,
}

/// The parser would take the string `-1 2` for a flag. A space before it changes nothing for `--ints`.
pub(super) fn pad_negative_numbers(args: &mut [OsString]) {
    let has = |flag: &str| args.iter().any(|arg| arg == flag);
    if args.get(1).is_some_and(|name| name == "analyze") && has("--ints") && !has("--file") {
        for arg in args.iter_mut().filter(|arg| matches!(arg.as_encoded_bytes(), [b'-', b'0'..=b'9', ..])) {
            *arg = format!(" {}", arg.display()).into();
        }
    }
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    if args.operands.lines {
        return answer_each_line(&args, out);
    }
    let Some(answer) = answer(&args, args.operands.read(&args.question.complete_arguments()?)?)? else {
        output::report(NO_REARRANGEMENT);
        return Ok(Outcome::NothingFound);
    };
    answer.print(args.json, out)?;
    Ok(Outcome::Done)
}

fn answer_each_line(args: &Args, out: &mut Output) -> Result<Outcome> {
    let (arguments, lines_each) = args.question.arguments();
    let mut lines = args.operands.open_lines(&arguments)?;
    let mut outcome = Outcome::Done;
    while let Some(operands) = next_lines(&mut lines, lines_each)? {
        let first_line = operands[0].origin.as_ref().map_or(1, |origin| origin.1);
        let locate = |error: Error| match error.line() {
            Some(_) => error,
            None => error.in_file(lines.name()).at_line(first_line),
        };
        // A line without an answer gets an empty one, so that the later answers keep their places.
        let answer = answer(args, operands).map_err(locate)?.unwrap_or_else(|| {
            output::report(locate(Error::invalid(NO_REARRANGEMENT)));
            outcome = Outcome::NothingFound;
            Answer(vec![("rearranged", Value::Nothing)])
        });
        answer.print(args.json, out)?;
        if lines.may_wait() {
            out.flush()?;
        }
    }
    Ok(outcome)
}

/// `None` only if no rearrangement exists.
fn answer(args: &Args, operands: Vec<Operand>) -> Result<Option<Answer>> {
    match args.question {
        Question::XorMin(_) => xor(&operands, bit_trie::min_xor_pair).map(Some),
        Question::XorMax(_) => xor(&operands, bit_trie::max_xor_pair).map(Some),
        _ => {
            let (alphabet, strings) = args.unit.read(operands)?;
            about_strings(&args.question, &alphabet, &strings)
        }
    }
}

/// `strings` are as many as the question takes.
fn about_strings(
    question: &Question,
    alphabet: &Alphabet,
    strings: &[Vec<Symbol>],
) -> Result<Option<Answer>> {
    let string = strings[0].as_slice();
    let text = |symbols: &[Symbol]| Value::Text(alphabet.spell(symbols));
    let number = |number: usize| Value::Number(number as u128);
    let parts = match question {
        Question::PrefixFunction(_) => vec![("prefix_function", Value::List(kmp::prefix_function(string)))],
        Question::Z(_) => vec![("z", Value::List(z::z_array(string)))],
        Question::Borders(_) => vec![("borders", Value::List(periodicity::borders(string)))],
        Question::Period(_) => {
            let (period, repeats) = periodicity::shortest_period(string).unwrap_or((0, 1));
            vec![("period", number(period)), ("repeats", number(repeats))]
        }
        Question::Palindrome(_) => {
            let found = manacher::longest_palindrome(string);
            vec![("start", Value::Position(found.start)), ("palindrome", text(&string[found]))]
        }
        Question::Manacher(_) => {
            // The library also counts the two ends as centres.
            let inner = manacher::radii(string).into_iter().take(2 * string.len()).skip(1);
            vec![("manacher", Value::List(inner.collect()))]
        }
        Question::Rotation(_) => vec![("rotation", Value::Truth(rotation::is_rotation(string, &strings[1])))],
        Question::Subsequence(_) => {
            vec![("subsequence", Value::Truth(sequence::is_subsequence(string, &strings[1])))]
        }
        Question::MinRotation(_) => {
            let start = rotation::least_rotation(string);
            let rotated = alphabet.spell(string[start..].iter().chain(&string[..start]));
            vec![("start", Value::Position(start)), ("min_rotation", Value::Text(rotated))]
        }
        Question::CommonPrefix { .. } => {
            vec![("common_prefix", text(sequence::common_prefix(strings.iter().map(Vec::as_slice))))]
        }
        Question::CommonSubstring(_) => {
            let found = suffix_array::longest_common_substring(string, &strings[1]);
            vec![("start", Value::Position(found.start)), ("common_substring", text(&string[found]))]
        }
        Question::DistinctSubstrings(_) => {
            vec![("distinct_substrings", Value::Number(suffix_array::distinct_substrings(string).into()))]
        }
        Question::SuffixArray(_) => {
            let suffixes = suffix_array::suffix_array(string);
            let lcp = suffix_array::lcp_array(string, &suffixes)?;
            vec![("suffix_array", Value::List(suffixes)), ("lcp", Value::List(lcp))]
        }
        Question::Distance { script: false, .. } => {
            vec![("distance", number(edit_distance::distance(string, &strings[1])))]
        }
        Question::Distance { script: true, .. } => {
            let edits = edit_distance::script(string, &strings[1]);
            vec![("distance", number(edits.len())), ("edits", Value::edits(edits, alphabet))]
        }
        Question::Hash { base, modulus, letters, .. } => {
            let polynomial = Polynomial::new(*base, *modulus)?;
            let digits = alphabet.digits(string, *letters, *modulus)?;
            // Here the first symbol has the lowest power; in the library it has the highest.
            let hash = digits.rfold(0, |hash, digit| polynomial.append(hash, digit));
            vec![("hash", Value::Number(hash.into()))]
        }
        Question::Rearrange(_) => {
            let Some(order) = rearrange::rearrange_by(string, alphabet.places()) else { return Ok(None) };
            vec![("rearranged", text(&order))]
        }
        Question::XorMin(_) | Question::XorMax(_) => unreachable!("these are about numbers"),
    };
    Ok(Some(Answer(parts)))
}

fn xor(operands: &[Operand], best_pair: impl Fn(&[u128]) -> Option<(u128, u128)>) -> Result<Answer> {
    let mut numbers = Vec::new();
    for operand in operands {
        numbers.append(&mut operand.words(parse_unsigned)?);
    }
    let (low, high) =
        best_pair(&numbers).ok_or_else(|| Error::invalid("a pair needs at least two numbers"))?;
    let parts = [("xor", low ^ high), ("low", low), ("high", high)];
    Ok(Answer(parts.map(|(name, number)| (name, Value::Number(number))).into()))
}

fn parse_unsigned(word: &str) -> Result<u128> {
    let (digits, radix) = match word.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (word, 10),
    };
    u128::from_str_radix(digits, radix)
        .map_err(|_| Error::invalid(format!("'{word:.60}' is not a whole number from 0 to 2^128 - 1")))
}
