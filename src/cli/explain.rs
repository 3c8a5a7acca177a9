//! `strawl explain`.

use std::path::PathBuf;

use super::{Outcome, Output};
use crate::error::InFile;
use crate::explain::{Explanation, GREATEST_MODULUS};
use crate::store::AtomicFile;
use crate::{Error, Result};

/// Show a classic algorithm step by step
#[derive(clap::Args)]
#[command(subcommand_value_name = "ALGORITHM", subcommand_help_heading = "Algorithms")]
#[command(after_help = "Example:\n  strawl explain kmp ABABC ABABABABC --html kmp.html")]
pub(super) struct Args {
    #[command(subcommand)]
    algorithm: Algorithm,

    /// Write a self-contained page that plays the steps; - is standard output
    #[arg(long, value_name = "FILE", global = true)]
    html: Option<PathBuf>,

    /// Print each step as a line of JSON
    #[arg(long, global = true, conflicts_with = "html")]
    json: bool,
}

#[derive(clap::Subcommand)]
enum Algorithm {
    /// Try the pattern at every position
    #[command(after_help = "Example:\n  strawl explain naive AAB AAAAAB")]
    Naive(Search),
    /// Knuth-Morris-Pratt: slide by borders, and never step back in the text
    #[command(after_help = "Example:\n  strawl explain kmp ABABC ABABABABC")]
    Kmp(Search),
    /// The Z algorithm: reuse the match that reaches furthest
    #[command(after_help = "Example:\n  strawl explain z aabaa aabaabaaxaabaa")]
    Z(Search),
    /// Rabin-Karp: compare rolling hashes first
    #[command(after_help = "Example:\n  strawl explain rabin-karp 26 31415926535 --base 10 --modulus 11")]
    RabinKarp {
        #[command(flatten)]
        search: Search,
        /// The hash's base
        #[arg(long, value_name = "N", default_value_t = 31)]
        base: u64,
        /// The hash's modulus; a small one shows false hits
        #[arg(long, value_name = "N", default_value_t = 101)]
        #[arg(value_parser = clap::value_parser!(u64).range(1..=GREATEST_MODULUS))]
        modulus: u64,
    },
    /// Aho-Corasick: find many patterns with a trie and its failure links
    #[command(after_help = "Example:\n  strawl explain aho-corasick he she his hers ushers")]
    #[command(override_usage = "strawl explain aho-corasick [OPTIONS] <PATTERN>... <TEXT>")]
    AhoCorasick(ManyPatterns),
    /// strawl's own search for a few patterns: filter with vector lookups, then verify
    #[command(after_help = "Example:\n  strawl explain filter cat cart frog 'a frown, a cat and a frog'")]
    #[command(override_usage = "strawl explain filter [OPTIONS] <PATTERN>... <TEXT>")]
    Filter(ManyPatterns),
    /// Build a trie
    #[command(after_help = "Example:\n  strawl explain trie to tea ten in inn")]
    Trie {
        /// The words to insert
        #[arg(required = true, value_name = "WORD")]
        words: Vec<String>,
    },
    /// Completion in a weighted trie: the heaviest words that begin with a prefix
    #[command(after_help = "Example:\n  strawl explain completion to=7 tea=3 ten=9 tent=4 inn=8 t -k 2")]
    #[command(
        override_usage = "strawl explain completion [OPTIONS] <WORD=WEIGHT>... <PREFIX>",
        alias = "complete"
    )]
    Completion {
        /// The words, each with its weight, and last the prefix
        #[arg(required = true, value_name = "STRING")]
        strings: Vec<String>,
        /// How many completions to find
        #[arg(short = 'k', value_name = "N", default_value_t = 3)]
        count: usize,
    },
    /// Find the longest prefix of an address in a binary trie, as a router does
    #[command(after_help = "Example:\n  strawl explain longest-prefix 0 10 1011 10100 101011")]
    #[command(override_usage = "strawl explain longest-prefix [OPTIONS] <PREFIX>... <ADDRESS>")]
    LongestPrefix {
        /// The prefixes, and last the address, all in zeros and ones
        #[arg(required = true, value_name = "BITS")]
        strings: Vec<String>,
    },
    /// Find the greatest XOR of two numbers in a binary trie
    #[command(after_help = "Example:\n  strawl explain xor-max 3 10 5 12")]
    XorMax {
        /// Two to eight numbers from 0 to 255
        #[arg(required = true, value_name = "N")]
        numbers: Vec<u8>,
    },
    /// Manacher: find the longest palindrome around every centre
    #[command(after_help = "Example:\n  strawl explain manacher abacabab")]
    Manacher {
        /// The string to look in
        text: String,
    },
    /// Sort the suffixes into a suffix array, search it by halving, and fill its LCP array
    #[command(
        after_help = "Example:\n  strawl explain suffix-array ana banana",
        allow_missing_positional = true
    )]
    SuffixArray {
        /// The string to look for, if any
        pattern: Option<String>,
        /// The string whose suffixes are sorted
        #[arg(required = true)]
        text: String,
    },
    /// Build the automaton of all substrings
    #[command(after_help = "Example:\n  strawl explain suffix-automaton abcbc")]
    SuffixAutomaton {
        /// The string to read
        text: String,
    },
    /// Fill the table of edit distances, and read the edits off it
    #[command(after_help = "Example:\n  strawl explain edit-distance kitten sitting")]
    EditDistance {
        /// The string to start from
        from: String,
        /// The string to end with
        to: String,
        /// Count swapping two neighbours as one edit
        #[arg(long)]
        transpositions: bool,
    },
}

#[derive(clap::Args)]
struct Search {
    /// The string to look for
    pattern: String,
    /// The string to look in
    text: String,
}

#[derive(clap::Args)]
struct ManyPatterns {
    /// The patterns, and last the text
    #[arg(required = true, value_name = "STRING")]
    strings: Vec<String>,
}

/// The list and the string after it. `usage` says what is expected.
fn list_and_last<'a>(strings: &'a [String], usage: &str) -> Result<(&'a [String], &'a str)> {
    match strings {
        [list @ .., last] if !list.is_empty() => Ok((list, last)),
        _ => Err(Error::invalid(usage.to_owned())),
    }
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Outcome> {
    let explanation = match &args.algorithm {
        Algorithm::Naive(Search { pattern, text }) => Explanation::naive(pattern, text),
        Algorithm::Kmp(Search { pattern, text }) => Explanation::kmp(pattern, text),
        Algorithm::Z(Search { pattern, text }) => Explanation::z(pattern, text),
        Algorithm::RabinKarp { search: Search { pattern, text }, base, modulus } => {
            Explanation::rabin_karp(pattern, text, *base, *modulus)
        }
        Algorithm::AhoCorasick(ManyPatterns { strings }) => {
            let (patterns, text) =
                list_and_last(strings, "aho-corasick takes one or more patterns, and then the text")?;
            Explanation::aho_corasick(patterns, text)
        }
        Algorithm::Filter(ManyPatterns { strings }) => {
            let (patterns, text) =
                list_and_last(strings, "filter takes one or more patterns, and then the text")?;
            Explanation::filter(patterns, text)
        }
        Algorithm::Completion { strings, count } => {
            let (words, prefix) =
                list_and_last(strings, "completion takes one or more words, and then the prefix")?;
            Explanation::completion(words, prefix, *count)
        }
        Algorithm::LongestPrefix { strings } => {
            let (prefixes, address) =
                list_and_last(strings, "longest-prefix takes one or more prefixes, and then the address")?;
            Explanation::longest_prefix(prefixes, address)
        }
        Algorithm::XorMax { numbers } => Explanation::xor_max(numbers),
        Algorithm::SuffixArray { pattern, text } => Explanation::suffix_array(pattern.as_deref(), text),
        Algorithm::Trie { words } => Explanation::trie(words),
        Algorithm::Manacher { text } => Explanation::manacher(text),
        Algorithm::SuffixAutomaton { text } => Explanation::suffix_automaton(text),
        Algorithm::EditDistance { from, to, transpositions } => {
            Explanation::edit_distance(from, to, *transpositions)
        }
    }?;
    match args.html {
        Some(path) if path.as_os_str() == "-" => explanation.write_html(out)?,
        Some(path) => {
            let mut file = AtomicFile::create(&path)?;
            explanation.write_html(&mut file).in_file(&path)?;
            file.commit()?;
        }
        None if args.json => explanation.write_json_lines(out)?,
        None => explanation.write_text(out)?,
    }
    Ok(Outcome::Done)
}
