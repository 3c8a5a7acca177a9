//! What the strategies for DNA share: two strands, and the IUPAC codes for bases that are ambiguous.
//!
//! Keys and text are folded to capitals, with U as T.

pub(crate) mod planes;

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::find::patterns::Patterns;
use crate::store::Buffer;
use crate::unicode::first_char;
use crate::{Error, Result};

/// Which strands of DNA are searched. It parses from, and prints as, its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strand {
    /// The patterns as they are written.
    Forward,
    /// Their reverse complements.
    Reverse,
    /// The patterns and their reverse complements.
    #[default]
    Both,
}

/// In the order of their codes in a saved set, from 1.
const STRANDS: [(&str, Strand); 3] =
    [("forward", Strand::Forward), ("reverse", Strand::Reverse), ("both", Strand::Both)];

impl Strand {
    pub(crate) fn has(self, reverse: bool) -> bool {
        self != if reverse { Self::Forward } else { Self::Reverse }
    }

    pub(crate) fn code(strand: Option<Self>) -> u32 {
        STRANDS.iter().position(|known| Some(known.1) == strand).map_or(0, |index| index as u32 + 1)
    }

    #[inline]
    pub(crate) fn from_code(code: u32) -> Option<Self> {
        STRANDS.get((code as usize).wrapping_sub(1)).map(|known| known.1)
    }
}

impl FromStr for Strand {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = STRANDS.iter().find(|known| known.0 == name).map(|known| known.1);
        known.ok_or_else(|| Error::invalid(format!("a strand is forward, reverse or both, not '{name}'")))
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(STRANDS[Self::code(Some(*self)) as usize - 1].0)
    }
}

/// The IUPAC codes. The place of each, from 1, has a bit for each of A, C, G and T that it stands for.
pub(crate) const CODES: &[u8; 15] = b"ACMGRSVTWYHKDBN";
/// A bit that no code has.
const NO_BASE: u8 = 16;

static BASES: [u8; 256] = {
    let (mut table, mut at) = ([NO_BASE; 256], 0);
    while at < CODES.len() {
        table[CODES[at] as usize] = at as u8 + 1;
        at += 1;
    }
    table
};

/// A capital, with U as T.
#[inline(always)]
pub(crate) fn fold(byte: u8) -> u8 {
    let capital = byte.to_ascii_uppercase();
    capital - u8::from(capital == b'U')
}

/// As [`fold`], and with inosine as N, since it pairs with every base.
#[inline(always)]
pub(crate) fn fold_in_pattern(byte: u8) -> u8 {
    match fold(byte) {
        b'I' => b'N',
        letter => letter,
    }
}

/// Whether a folded letter of a key stands for every base that one of the text may be. So an N in the
/// text is matched by N alone.
#[inline(always)]
pub(crate) fn covers(key: u8, text: u8) -> bool {
    BASES[usize::from(text)] & !(BASES[usize::from(key)] & !NO_BASE) == 0
}

/// Whether a folded letter is one base.
#[inline(always)]
pub(crate) fn is_plain(letter: u8) -> bool {
    matches!(letter, b'A' | b'C' | b'G' | b'T')
}

/// The longest part of `range` in which `key` has no ambiguous base.
pub(crate) fn plainest_stretch(key: &[u8], range: Range<usize>) -> Range<usize> {
    let (mut longest, mut start) = (range.start..range.start, range.start);
    for at in range {
        if !is_plain(key[at]) {
            start = at + 1;
        } else if at + 1 - start > longest.len() {
            longest = start..at + 1;
        }
    }
    longest
}

/// The keys read backwards, with each base replaced by the one that it pairs with.
pub(crate) fn reverse_complements(keys: &Patterns) -> Patterns {
    // A pairs with T and C with G, which is their four bits in the opposite order.
    let complements: [u8; 256] =
        BASES.map(|bases| *CODES.get(usize::from(bases.reverse_bits() >> 4).wrapping_sub(1)).unwrap_or(&0));
    let mut bytes = Buffer::copy_of(&keys.bytes);
    for ends in keys.offsets.windows(2) {
        let key = &mut bytes[ends[0] as usize..ends[1] as usize];
        key.reverse();
        key.iter_mut().for_each(|letter| *letter = complements[usize::from(*letter)]);
    }
    Patterns { bytes: bytes.into(), offsets: keys.offsets.clone() }
}

/// Each stretch of `len` letters in `sequence` that has no ambiguous base.
pub(crate) fn plain_windows(sequence: &[u8], len: usize) -> impl Iterator<Item = &[u8]> {
    sequence.split(|&letter| !is_plain(fold(letter))).flat_map(move |run| run.windows(len))
}

/// Whether [`plain_windows`] would give any.
pub(crate) fn has_plain_window(sequence: &[u8], len: usize) -> bool {
    let mut run = 0;
    sequence.iter().any(|&letter| {
        run = if is_plain(fold(letter)) { run + 1 } else { 0 };
        run >= len
    })
}

/// Fails unless `pattern` is one or more IUPAC codes.
pub(crate) fn check(pattern: &[u8]) -> Result<()> {
    let Some(at) = pattern.iter().position(|&letter| BASES[usize::from(fold_in_pattern(letter))] == NO_BASE)
    else {
        return if pattern.is_empty() { Err(Error::bad_entry("a pattern has no bases")) } else { Ok(()) };
    };
    let (letter, pattern) =
        (first_char(&pattern[at..]).unwrap_or(char::REPLACEMENT_CHARACTER), String::from_utf8_lossy(pattern));
    Err(Error::bad_entry(format!(
        "the pattern '{pattern:.80}' has {letter:?} at position {}, which is no base or IUPAC code",
        at + 1
    )))
}
