//! The vector loop that lists the characters which folding may change.

use std::hint::black_box;
use std::ops::Range;

use crate::find::engine::Positions;
use crate::simd::{Isa, Kernel, WIDTH};
use crate::unicode::folding::Folding;

/// Lists the starts of the characters in `stretch` that may change or continue a unit.
pub(super) struct Candidates<'a> {
    pub folding: Folding,
    pub text: &'a [u8],
    pub stretch: Range<usize>,
    pub positions: &'a mut Positions,
}

/// The kinds of bytes, by low and high nibble. From bit 0: the lead of most Han and Hangul, which never
/// change; any lead; 0x80 to 0x8F; 0xB0 to 0xBF; a tab or a line end.
const LOW: [u8; 16] = [14, 14, 14, 14, 15, 15, 15, 15, 15, 31, 30, 31, 31, 30, 14, 14];
const HIGH: [u8; 16] = [16, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, 8, 2, 2, 3, 2];

impl Kernel for Candidates<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { folding, text, stretch, positions } = self;
        // If no white space ends a line, a byte that is none stands in.
        let terminator = [b'\n', b'\r'].into_iter().find(|&byte| !folding.collapses_byte(byte)).unwrap_or(0);
        let (mut after_space, mut last) = (u64::from(text[..stretch.start].ends_with(b" ")), [0; WIDTH]);
        for at in stretch.step_by(WIDTH) {
            let chunk = match text[at..].first_chunk() {
                Some(chunk) => chunk,
                None => {
                    last[..text.len() - at].copy_from_slice(&text[at..]);
                    &last
                }
            };
            let (vector, mut candidates) = (isa.load(chunk), 0);
            // The masks are hidden from the optimiser, which would otherwise shift them bit by bit.
            let kinds = isa.classify(vector, &LOW, &HIGH);
            if isa.zero_mask(isa.and(vector, isa.splat(0x80))) != u64::MAX {
                let [leads, not_8x, not_bx, d0, d1, e2, e3, x80, x81, x94] = black_box([
                    isa.zero_mask(isa.xor(isa.and(kinds, isa.splat(3)), isa.splat(2))),
                    isa.zero_mask(isa.and(kinds, isa.splat(4))),
                    isa.zero_mask(isa.and(kinds, isa.splat(8))),
                    isa.equal_mask(chunk, 0xD0),
                    isa.equal_mask(chunk, 0xD1),
                    isa.equal_mask(chunk, 0xE2),
                    isa.equal_mask(chunk, 0xE3),
                    isa.equal_mask(chunk, 0x80),
                    isa.equal_mask(chunk, 0x81),
                    isa.equal_mask(chunk, 0x94),
                ]);
                // The small letters of Russian never change; nor do U+3001 to U+300F, most hiragana, and the
                // lines that tables are drawn with.
                let russian = d0 & !not_bx >> 1 | d1 & !not_8x >> 1;
                let eastern = e3 & (x80 >> 1 & (!not_8x & !x80) >> 2 | x81 >> 1);
                candidates = leads & !(russian | eastern | e2 & x94 >> 1);
            }
            if folding.spaces != 0 {
                let [not_controls, ends, returns, spaces] = black_box([
                    isa.zero_mask(isa.and(kinds, isa.splat(16))),
                    isa.equal_mask(chunk, terminator),
                    isa.equal_mask(chunk, b'\r'),
                    isa.equal_mask(chunk, b' '),
                ]);
                let before_ends = if folding.keeps_crlf { returns & ends >> 1 } else { 0 };
                let others = !(not_controls | ends | before_ends);
                // A single space stays. Of a run, one place will do.
                let changed = others | spaces & (spaces << 1 | after_space);
                candidates |= changed & !(changed << 1);
                after_space = spaces >> 63;
            }
            if candidates != 0 {
                positions.spread(isa, candidates, at, 1);
            }
        }
    }
}
