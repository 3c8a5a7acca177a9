//! What `analyze` can be asked.

use std::ffi::OsString;

use crate::{Error, Result};

#[derive(clap::Subcommand)]
pub(super) enum Question {
    /// The length of each prefix's longest border
    #[command(after_help = "Example:\n  strawl analyze prefix-function abacaba")]
    PrefixFunction(One),
    /// How far each suffix agrees with the whole; the first value is the length
    #[command(after_help = "Example:\n  strawl analyze z aabxaab")]
    Z(One),
    /// The length of each proper border, longest first
    #[command(after_help = "Example:\n  strawl analyze borders abacaba")]
    Borders(One),
    /// The shortest period, and how many times it fits if it divides the length, else 1
    #[command(after_help = "Example:\n  strawl analyze period abcabcabc")]
    Period(One),
    /// The first longest palindromic substring
    #[command(after_help = "Example:\n  strawl analyze palindrome bananas")]
    Palindrome(One),
    /// The length of the longest palindrome at each of the 2n - 1 centres
    #[command(after_help = "Example:\n  strawl analyze manacher abba")]
    Manacher(One),
    /// Whether A is a rotation of B
    #[command(after_help = "Example:\n  strawl analyze rotation cdab abcd")]
    Rotation(Two),
    /// Whether A is a subsequence of B
    #[command(after_help = "Example:\n  strawl analyze subsequence ace abcde")]
    Subsequence(Two),
    /// The least rotation
    #[command(after_help = "Example:\n  strawl analyze min-rotation banana")]
    MinRotation(One),
    /// The longest common prefix
    #[command(after_help = "Example:\n  strawl analyze common-prefix flower flow flight")]
    CommonPrefix {
        /// The strings
        #[arg(value_name = "S")]
        strings: Vec<OsString>,
    },
    /// The longest common substring; of several, the first in A
    #[command(after_help = "Example:\n  strawl analyze common-substring xabcdy zbcdab")]
    CommonSubstring(Two),
    /// The number of different substrings, without the empty one
    #[command(after_help = "Example:\n  strawl analyze distinct-substrings banana")]
    DistinctSubstrings(One),
    /// The suffix array, then the longest common prefix of each neighbouring pair
    #[command(after_help = "Example:\n  strawl analyze suffix-array banana")]
    SuffixArray(One),
    /// The edit distance from A to B
    #[command(after_help = "Example:\n  strawl analyze distance kitten sitting --script")]
    Distance {
        #[command(flatten)]
        strings: Two,
        /// Add a row for each edit: its kind, its position in A, the old and the new character
        #[arg(long)]
        script: bool,
    },
    /// The polynomial hash: the sum of each character times the base to its position
    #[command(after_help = "Example:\n  strawl analyze hash abc --letters")]
    Hash {
        #[command(flatten)]
        string: One,
        /// The base
        #[arg(long, value_name = "N", default_value_t = 31)]
        base: u64,
        /// The modulus
        #[arg(long, value_name = "N", default_value_t = 1_000_000_009)]
        modulus: u64,
        /// Count a as 1 and z as 26, in place of the code point
        #[arg(long)]
        letters: bool,
    },
    /// An order in which no two neighbours are neighbours in the alphabet; exit 1 if none
    #[command(after_help = "Example:\n  strawl analyze rearrange abcd")]
    Rearrange(One),
    /// The least XOR of two of the numbers, then that pair
    #[command(after_help = "Example:\n  strawl analyze xor-min 0 4 7 9")]
    XorMin(Numbers),
    /// The greatest XOR of two of the numbers, then that pair
    #[command(after_help = "Example:\n  strawl analyze xor-max 3 10 5 25 2 8")]
    XorMax(Numbers),
}

impl Question {
    /// The arguments that were given, and how many lines take their place with `--lines`.
    pub(super) fn arguments(&self) -> (Vec<&OsString>, usize) {
        match self {
            Self::PrefixFunction(one)
            | Self::Z(one)
            | Self::Borders(one)
            | Self::Period(one)
            | Self::Palindrome(one)
            | Self::Manacher(one)
            | Self::MinRotation(one)
            | Self::DistinctSubstrings(one)
            | Self::SuffixArray(one)
            | Self::Hash { string: one, .. }
            | Self::Rearrange(one) => (one.string.iter().collect(), 1),
            Self::Rotation(two)
            | Self::Subsequence(two)
            | Self::CommonSubstring(two)
            | Self::Distance { strings: two, .. } => (two.first.iter().chain(&two.second).collect(), 2),
            Self::CommonPrefix { strings } => (strings.iter().collect(), 2),
            Self::XorMin(list) | Self::XorMax(list) => (list.numbers.iter().collect(), 1),
        }
    }

    /// The arguments, if they are enough without `--lines`. Standard input can stand for one string only.
    pub(super) fn complete_arguments(&self) -> Result<Vec<&OsString>> {
        match (self, self.arguments()) {
            (Self::CommonPrefix { .. }, (given, _)) if !given.is_empty() => Ok(given),
            (_, (given, 2)) if given.len() < 2 => Err(Error::invalid(
                "two strings are required: give them as arguments, or on two lines of standard input with --lines",
            )),
            (_, (given, _)) => Ok(given),
        }
    }
}

#[derive(clap::Args)]
pub(super) struct One {
    /// The string [default: standard input]
    #[arg(value_name = "S")]
    pub string: Option<OsString>,
}

#[derive(clap::Args)]
pub(super) struct Two {
    /// The first string
    #[arg(value_name = "A")]
    pub first: Option<OsString>,
    /// The second string
    #[arg(value_name = "B")]
    pub second: Option<OsString>,
}

#[derive(clap::Args)]
pub(super) struct Numbers {
    /// Whole numbers of up to 128 bits: decimal, 0x hexadecimal or 0b binary [default: standard input]
    #[arg(value_name = "N", allow_negative_numbers = true)]
    pub numbers: Vec<OsString>,
}
