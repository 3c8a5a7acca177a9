//! Texts in which a search of plain lines would miss some patterns, because of how they are spelt.

use super::matcher::Target;
use crate::input::records::{fasta, fastq, json};

/// So many patterns are looked at, whatever the size of the set.
const SAMPLE: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Misread {
    /// JSON Lines, and whether it escapes characters beyond ASCII, and slashes.
    Json {
        letters: bool,
        slashes: bool,
    },
    WrappedFasta,
    Fastq,
}

impl Misread {
    /// Judges a text by its first bytes.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let holds = |test: fn(&[u8]) -> bool| head.windows(5).any(test);
        match head.first()? {
            b'{' if json::looks_like(head, b'\n') => Some(Self::Json {
                letters: holds(|five| five.starts_with(b"\\u") && !matches!(five[2..], [b'0', b'0', ..b'8'])),
                slashes: holds(|five| five.starts_with(b"\\/")),
            }),
            b'>' if fasta::looks_like(head) => {
                let third = head.split(|&byte| byte == b'\n').nth(2)?;
                third.first()?.is_ascii_alphabetic().then_some(Self::WrappedFasta)
            }
            b'@' if fastq::looks_like(head) => Some(Self::Fastq),
            _ => None,
        }
    }

    /// What to tell the user, if some pattern is of the kind that would be missed.
    pub(super) fn warning(self, target: Target) -> Option<&'static str> {
        let Target::Set(set) = target else { return None };
        let mut patterns = (0..SAMPLE).map_while(|index| set.pattern(index));
        match self {
            Self::Json { letters, slashes } => patterns
                .any(|it| {
                    letters && (!it.is_ascii() || set.normalizes())
                        || slashes && it.contains(&b'/') && !it.contains(&b'\\')
                })
                .then_some(
                    "this looks like JSON Lines, whose escapes hide matches from a search of its lines; \
                     use --docs jsonl or --field, or confirm with --docs line",
                ),
            Self::WrappedFasta => patterns.any(is_dna).then_some(
                "this looks like FASTA, and a match across two lines is missed; \
                 use --dna or --docs fasta, or confirm with --docs line",
            ),
            Self::Fastq => patterns.any(is_dna).then_some(
                "this looks like FASTQ, but its names and qualities are searched like its bases; \
                 use --dna or --docs fastq, or confirm with --docs line",
            ),
        }
    }
}

fn is_dna(pattern: &[u8]) -> bool {
    pattern.len() > 3 && pattern.iter().all(|byte| b"ACGTUN".contains(&byte.to_ascii_uppercase()))
}
