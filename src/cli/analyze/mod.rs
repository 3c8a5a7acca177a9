//! `strawl analyze`: one fact about a string, from the classic algorithms.

mod answer;
mod operands;
mod question;

use super::{Outcome, Output, output};
use crate::classic::hash::Polynomial;
use crate::classic::{
    bit_trie, edit_distance, kmp, manacher, periodicity, rearrange, rotation, sequence, suffix_array, z,
};
use crate::{Error, Result, unicode};
use answer::{Answer, Value};
use operands::{Operands, Symbol};
use question::{One, Question, Two};

/// Print a fact about a string: its periods, palindromes, edit distance and more
#[derive(clap::Args)]
#[command(subcommand_value_name = "WHAT", subcommand_help_heading = "What")]
#[command(mut_args = |arg| arg.global(true).display_order(100))]
#[command(after_help = "Example:\n  strawl analyze distance kitten sitting --script")]
pub(super) struct Args {
    #[command(subcommand)]
    question: Question,

    #[command(flatten)]
    operands: Operands,

    /// Print the answer as a JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let Some(answer) = answer(&args.question, &args.operands)? else {
        output::report("no order of these letters keeps neighbours in the alphabet apart");
        return Ok(Outcome::NothingFound);
    };
    if args.json { out.json(&answer) } else { answer.print(out) }?;
    Ok(Outcome::Done)
}

/// `None` only if no rearrangement exists.
fn answer(question: &Question, operands: &Operands) -> Result<Option<Answer>> {
    let one = |arg: &One| operands.string(arg.string.as_deref());
    let two = |args: &Two| {
        Ok::<_, Error>([operands.string(Some(&args.first))?, operands.string(Some(&args.second))?])
    };
    let text = |symbols: &[Symbol]| Value::Text(operands.spell(symbols));
    let number = |number: usize| Value::Number(number as u128);
    let parts = match question {
        Question::PrefixFunction(arg) => {
            vec![("prefix_function", Value::List(kmp::prefix_function(&one(arg)?)))]
        }
        Question::Z(arg) => vec![("z", Value::List(z::z_array(&one(arg)?)))],
        Question::Borders(arg) => vec![("borders", Value::List(periodicity::borders(&one(arg)?)))],
        Question::Period(arg) => {
            let (period, repeats) = periodicity::shortest_period(&one(arg)?).unwrap_or((0, 1));
            vec![("period", number(period)), ("repeats", number(repeats))]
        }
        Question::Palindrome(arg) => {
            let string = one(arg)?;
            let found = manacher::longest_palindrome(&string);
            vec![("start", Value::Position(found.start)), ("palindrome", text(&string[found]))]
        }
        Question::Rotation(args) => {
            let [rotated, string] = two(args)?;
            vec![("rotation", Value::Truth(rotation::is_rotation(&rotated, &string)))]
        }
        Question::Subsequence(args) => {
            let [part, string] = two(args)?;
            vec![("subsequence", Value::Truth(sequence::is_subsequence(&part, &string)))]
        }
        Question::MinRotation(arg) => {
            let mut string = one(arg)?;
            let start = rotation::least_rotation(&string);
            string.rotate_left(start);
            vec![("start", Value::Position(start)), ("min_rotation", text(&string))]
        }
        Question::CommonPrefix { strings } => {
            let strings = strings.iter().map(|arg| operands.string(Some(arg))).collect::<Result<Vec<_>>>()?;
            vec![("common_prefix", text(sequence::common_prefix(strings.iter().map(Vec::as_slice))))]
        }
        Question::CommonSubstring(args) => {
            let [first, second] = two(args)?;
            let found = suffix_array::longest_common_substring(&first, &second);
            vec![("start", Value::Position(found.start)), ("common_substring", text(&first[found]))]
        }
        Question::DistinctSubstrings(arg) => {
            let distinct = suffix_array::distinct_substrings(&one(arg)?);
            vec![("distinct_substrings", Value::Number(distinct.into()))]
        }
        Question::SuffixArray(arg) => {
            let string = one(arg)?;
            let suffixes = suffix_array::suffix_array(&string);
            let lcp = suffix_array::lcp_array(&string, &suffixes)?;
            vec![("suffix_array", Value::List(suffixes)), ("lcp", Value::List(lcp))]
        }
        Question::Distance { strings, script: false } => {
            let [from, to] = two(strings)?;
            vec![("distance", number(edit_distance::distance(&from, &to)))]
        }
        Question::Distance { strings, script: true } => {
            let [from, to] = two(strings)?;
            let edits = edit_distance::script(&from, &to);
            vec![
                ("distance", number(edits.len())),
                ("edits", Value::edits(edits, |symbol| operands.spell(&[symbol]))),
            ]
        }
        Question::Hash { string, base, modulus, letters } => {
            let polynomial = Polynomial::new(*base, *modulus)?;
            let mut digits = digits(one(string)?, *letters, operands)?;
            // Here the first symbol has the lowest power; in the library it has the highest.
            digits.reverse();
            vec![("hash", Value::Number(polynomial.hash(&digits).into()))]
        }
        Question::Rearrange(arg) => {
            let place = |symbol: Symbol| match char::from_u32(symbol) {
                Some(letter) if letter.is_ascii() || !operands.bytes => u64::from(unicode::fold(letter)),
                _ => u64::from(symbol),
            };
            let Some(order) = rearrange::rearrange_by(&one(arg)?, place) else { return Ok(None) };
            vec![("rearranged", text(&order))]
        }
        Question::XorMin(args) => xor(bit_trie::min_xor_pair(&operands.numbers(&args.numbers)?))?,
        Question::XorMax(args) => xor(bit_trie::max_xor_pair(&operands.numbers(&args.numbers)?))?,
    };
    Ok(Some(Answer(parts)))
}

/// Each symbol's value in a hash.
fn digits(string: Vec<Symbol>, letters: bool, operands: &Operands) -> Result<Vec<Symbol>> {
    let digit = |(position, symbol): (usize, Symbol)| match (char::from_u32(symbol), letters) {
        (Some('a'..='z'), true) => Ok(symbol - Symbol::from('a') + 1),
        (_, true) => {
            let shown = String::from_utf8_lossy(&operands.spell(&[symbol])).into_owned();
            Err(Error::invalid(format!(
                "--letters takes only a to z, but position {position} holds '{shown}'"
            )))
        }
        (Some(_), false) => Ok(symbol),
        (None, false) => Err(Error::invalid(format!(
            "position {position} is not UTF-8, so it has no code point; try --bytes"
        ))),
    };
    string.into_iter().enumerate().map(digit).collect()
}

fn xor(pair: Option<(u128, u128)>) -> Result<Vec<(&'static str, Value)>> {
    let (low, high) = pair.ok_or_else(|| Error::invalid("a pair needs at least two numbers"))?;
    Ok(vec![("xor", Value::Number(low ^ high)), ("low", Value::Number(low)), ("high", Value::Number(high))])
}
