//! Finding one literal in one value, with nothing prepared beforehand.

use crate::classic::kmp;
use crate::simd::equal_mask_16;

/// Where `literal` first occurs in `text`, in time linear in both.
///
/// Sixteen starts at a time are tested for the literal's first and last byte. If too many of those that
/// pass are false, KMP takes over.
#[inline]
pub(super) fn find(literal: &[u8], text: &[u8]) -> Option<usize> {
    let Some((&first, &last)) = literal.first().zip(literal.last()) else { return Some(0) };
    let ends = text.get(literal.len() - 1..)?;
    let is_at = |start: usize| text[start..].starts_with(literal);
    let Some(last_window) = ends.len().checked_sub(16) else {
        return (0..ends.len()).find(|&start| text[start] == first && ends[start] == last && is_at(start));
    };
    let mut compared = 0;
    for window in (0..ends.len()).step_by(16).map(|window| window.min(last_window)) {
        let mut starts = equal_mask_16(text[window..].first_chunk()?, first)
            & equal_mask_16(ends[window..].first_chunk()?, last);
        while starts != 0 {
            let start = window + starts.trailing_zeros() as usize;
            if is_at(start) {
                return Some(start);
            }
            compared += literal.len();
            if compared > 16 * (start + literal.len()) {
                return kmp::find(literal, &text[start..]).map(|at| start + at);
            }
            starts &= starts - 1;
        }
    }
    None
}

#[test]
fn it_finds_what_a_naive_search_does() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..20_000 {
        let rarity = [2, 5, 60][round % 3];
        let lengths = [random.usize(..=round % 50), random.usize(..300)];
        let [literal, text] =
            lengths.map(|len| Vec::from_iter((0..len).map(|_| u8::from(random.u8(..rarity) == 0))));
        assert_eq!(find(&literal, &text), (0..=text.len()).find(|&at| text[at..].starts_with(&literal)));
    }
}
