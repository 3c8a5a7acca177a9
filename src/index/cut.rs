//! Shrinking the cuts of a deduplication to whole words, lines or documents.

use std::ops::Range;
use std::str::FromStr;

use super::bits::Bits;
use crate::unicode::{first_char, is_mark, is_unspaced, is_word, last_char};
use crate::{Error, Result};

/// The unit that a deduplication removes either whole or not at all. It parses from its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cut {
    /// A byte, or in UTF-8 a character.
    #[default]
    Byte,
    /// What stands between white space, with the white space after it. In a script without spaces, each
    /// character is a word.
    Word,
    /// A line with its line end.
    Line,
    /// A whole document.
    Document,
}

impl FromStr for Cut {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "byte" => Ok(Self::Byte),
            "word" => Ok(Self::Word),
            "line" => Ok(Self::Line),
            "document" => Ok(Self::Document),
            _ => Err(Error::invalid(format!("a cut is byte, word, line or document, not '{name}'"))),
        }
    }
}

impl Cut {
    /// Whether a unit begins between two parts of a document, neither of which is empty.
    #[inline]
    fn divides(self, before: &[u8], after: &[u8]) -> bool {
        match (self, before, after) {
            (Self::Byte, ..) => true,
            (Self::Line, [.., b'\n'], _) => true,
            (Self::Line, [.., b'\r'], [next, ..]) => *next != b'\n',
            (Self::Line | Self::Document, ..) => false,
            (Self::Word, [.., 0x21..0x80], _) => false,
            (Self::Word, ..) => {
                let Some(last) = last_char(before) else { return false };
                let next = first_char(after);
                // The punctuation of those scripts has no space after it either.
                let is_like_unspaced = is_unspaced(last) || !is_word(last) || is_mark(last);
                let begins_unspaced =
                    next.is_some_and(|next| is_unspaced(next) && is_word(next) && !is_mark(next));
                last.is_whitespace() && !next.is_some_and(char::is_whitespace)
                    || is_like_unspaced && begins_unspaced
            }
        }
    }
}

/// The longest character, which is as far as [`Cut::divides`] looks to either side.
const CONTEXT: usize = 4;

/// Takes the text of one document after another, in pieces, and spares each unit that is not covered whole.
pub(crate) struct Shrinker {
    cut: Cut,
    /// The last bytes of the document so far, and the position of the first.
    held: Vec<u8>,
    base: usize,
    /// The number of held bytes before which it is known whether a unit begins.
    judged: usize,
    /// The position of the unit that has not ended yet.
    unit_start: usize,
}

impl Shrinker {
    pub(crate) fn new(cut: Cut) -> Self {
        Self { cut, held: Vec::new(), base: 0, judged: 1, unit_start: 0 }
    }

    pub(crate) fn push(&mut self, covered: &mut Bits, text: &[u8]) {
        if matches!(self.cut, Cut::Byte | Cut::Document) {
            self.base += text.len();
            return;
        }
        for piece in text.chunks(64 << 10) {
            self.held.extend_from_slice(piece);
            self.judge(covered, self.held.len().saturating_sub(CONTEXT));
            let done = self.judged.saturating_sub(CONTEXT);
            self.held.drain(..done);
            self.base += done;
            self.judged -= done;
        }
    }

    /// Ends a document. The next begins one position after its end.
    pub(crate) fn end_document(&mut self, covered: &mut Bits) {
        let end = self.base + self.held.len();
        if self.cut != Cut::Byte {
            self.judge(covered, self.held.len());
            spare_unless_covered(covered, self.unit_start..end);
        }
        self.held.clear();
        (self.base, self.unit_start, self.judged) = (end + 1, end + 1, 1);
    }

    /// Deals with the units that end before the held byte number `to`.
    fn judge(&mut self, covered: &mut Bits, to: usize) {
        let Self { cut, base, .. } = *self;
        let begins_unit = |position: &usize| {
            let (before, after) = self.held.split_at(position - base);
            cut.divides(before, after)
        };
        let mut positions = base + self.judged..base + to;
        self.judged = self.judged.max(to);
        let Some(first) = positions.find(begins_unit) else { return };
        let last = positions.rfind(begins_unit).unwrap_or(first);
        spare_unless_covered(covered, self.unit_start..first);
        self.unit_start = last;
        let mut from = first;
        while let Some(start) = covered.next(true, from..last) {
            from = covered.next(false, start..last).unwrap_or(last);
            let whole_start = (start..from).find(begins_unit).unwrap_or(from);
            let whole_end = (whole_start..=from).rfind(begins_unit).unwrap_or(whole_start);
            covered.remove_all(start..whole_start);
            covered.remove_all(whole_end..from);
        }
    }
}

fn spare_unless_covered(covered: &mut Bits, unit: Range<usize>) {
    if covered.next(false, unit.clone()).is_some() {
        covered.remove_all(unit);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The units of `text`, which has the characters of the test below.
    fn units(cut: Cut, text: &str) -> Vec<String> {
        let mut units: Vec<String> = Vec::new();
        for next in text.chars() {
            let last = units.last().and_then(|unit| unit.chars().last());
            let begins = last.is_none_or(|last| match cut {
                Cut::Word => {
                    last.is_whitespace() && !next.is_whitespace() || "中。".contains(last) && next == '中'
                }
                Cut::Line => last == '\n' || last == '\r' && next != '\n',
                _ => false,
            });
            units.extend(begins.then(String::new));
            units.last_mut().unwrap().push(next);
        }
        units
    }

    #[test]
    fn exactly_the_units_that_are_covered_whole_stay_covered() {
        let mut random = fastrand::Rng::with_seed(1);
        let characters = ['a', '.', 'é', '中', '。', ' ', '\u{3000}', '\n', '\r'];
        for round in 0..3000 {
            let cut = [Cut::Word, Cut::Line, Cut::Document][round % 3];
            let texts = [(); 3].map(|()| {
                (0..random.usize(..20)).filter_map(|_| random.choice(characters)).collect::<String>()
            });
            let total = texts.iter().map(|text| text.len() + 1).sum();
            let mut expected: Vec<bool> = (0..total).map(|_| random.u8(..12) > 0).collect();
            let mut covered = Bits::new(total);
            (0..total).filter(|&at| expected[at]).for_each(|at| covered.insert(at));
            let mut shrinker = Shrinker::new(cut);
            let mut position = 0;
            for text in &texts {
                text.as_bytes()
                    .chunks(random.usize(1..30))
                    .for_each(|piece| shrinker.push(&mut covered, piece));
                shrinker.end_document(&mut covered);
                for unit in units(cut, text) {
                    let bits = &mut expected[position..position + unit.len()];
                    bits.fill(!bits.contains(&false));
                    position += unit.len();
                }
                position += 1;
            }
            assert_eq!(
                Vec::from_iter((0..total).map(|at| covered.contains(at))),
                expected,
                "{cut:?} {texts:?}"
            );
        }
    }
}
