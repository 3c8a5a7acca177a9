//! Cutting a folded text into words, and hashing runs of them.

use std::ops::Range;

use crate::find::engine::Positions;
use crate::find::hash;
use crate::find::rule::{BlockCopy, Rules};
use crate::simd::{Isa, Kernel, Level, WIDTH};
use crate::unicode::{first_symbol, is_mark, is_unspaced, is_word};

/// The base of the rolling hash. Saved sets depend on it.
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
/// The most bytes whose edges are listed at a time.
const STRETCH: usize = 256 * WIDTH;

/// By low and high nibble, the bytes that may be in a word. From bit 0: digits, `a` to `o`, `p` to `z`,
/// and any byte beyond ASCII. A folded text has no capitals.
const LOW: [u8; 16] = [13, 15, 15, 15, 15, 15, 15, 15, 15, 15, 14, 10, 10, 10, 10, 10];
const HIGH: [u8; 16] = [0, 0, 0, 1, 0, 0, 2, 4, 8, 8, 8, 8, 8, 8, 8, 8];

#[derive(Clone, Copy)]
struct Word {
    start: u32,
    end: u32,
    /// The hash of all words up to this one, from which that of any run follows.
    rolled: u64,
}

/// The words of one text.
#[derive(Default)]
pub(super) struct Words {
    /// The first stands for the empty run before the text.
    words: Vec<Word>,
    edges: Positions,
}

/// Hashes the runs of one length.
#[derive(Clone, Copy)]
pub(super) struct RunHasher {
    pub len: usize,
    /// [`BASE`] to the power of `len`.
    power: u64,
}

impl RunHasher {
    pub(super) fn new(len: usize) -> Self {
        Self { len, power: BASE.wrapping_pow(len as u32) }
    }
}

impl Words {
    /// Takes the words of the first `len` bytes of `padded`, which [`hash::SLACK`] more must follow.
    pub(super) fn split(&mut self, padded: &[u8], len: usize, level: Level) {
        let mut edges = std::mem::take(&mut self.edges);
        self.words.clear();
        self.words.push(Word { start: 0, end: 0, rolled: 0 });
        // The start of a span that goes on in the next stretch.
        let mut open = None;
        for from in (0..=len).step_by(STRETCH) {
            edges.prepare(&(0..STRETCH));
            let text = &padded[from..len.min(from + STRETCH)];
            level.run(Edges {
                text,
                follows_word: open.is_some(),
                is_last: text.len() < STRETCH,
                edges: &mut edges,
            });
            let mut places = edges.before(STRETCH);
            if let Some((start, &end)) = open.and_then(|start| Some((start, places.split_off_first()?))) {
                self.push_span(padded, start..from + end as usize);
                open = None;
            }
            let (spans, last) = places.as_chunks();
            spans
                .iter()
                .for_each(|&[start, end]| self.push_span(padded, from + start as usize..from + end as usize));
            open = open.or(last.first().map(|&start| from + start as usize));
        }
        self.edges = edges;
    }

    /// Takes the words of `text` as `rules` fold it, and puts them in `key`, each followed by a space.
    pub(super) fn make_key(&mut self, text: &[u8], rules: &Rules, copy: &mut BlockCopy, key: &mut Vec<u8>) {
        rules.fold_value(text, Level::best(), copy);
        self.split(copy.padded(), copy.len, Level::best());
        key.clear();
        for word in 0..self.len() {
            key.extend_from_slice(&copy.padded()[self.span(word..word + 1)]);
            key.push(b' ');
        }
    }

    /// Adds the words of a span that has no ASCII but letters and digits.
    #[inline(always)]
    fn push_span(&mut self, padded: &[u8], span: Range<usize>) {
        let is_ascii = match padded[span.start..].first_chunk().filter(|_| span.len() <= 16) {
            Some(&bytes) => {
                (u128::from_le_bytes(bytes) & u128::from_le_bytes([0x80; 16])).trailing_zeros() as usize
                    >= 8 * span.len()
            }
            None => padded[span.clone()].is_ascii(),
        };
        if is_ascii { self.push(padded, span) } else { self.push_characters(padded, span) }
    }

    #[inline(never)]
    fn push_characters(&mut self, padded: &[u8], span: Range<usize>) {
        let mut start = span.start;
        let mut at = span.start;
        let mut follows_unspaced = false;
        while let Some((symbol, len)) = first_symbol(&padded[at..span.end]) {
            let letter = char::from_u32(symbol).filter(|&c| c.is_ascii() || is_word(c));
            let continues = letter.is_some_and(|c| !follows_unspaced && !is_unspaced(c) || is_mark(c));
            if !continues {
                if start < at {
                    self.push(padded, start..at);
                }
                start = if letter.is_some() { at } else { at + len };
                follows_unspaced = letter.is_some_and(is_unspaced);
            }
            at += len;
        }
        if start < at {
            self.push(padded, start..at);
        }
    }

    #[inline(always)]
    fn push(&mut self, padded: &[u8], word: Range<usize>) {
        let hash = hash::seeded(&padded[word.start..], word.len(), 0);
        let before = self.words.last().map_or(0, |last| last.rolled);
        let rolled = before.wrapping_mul(BASE).wrapping_add(hash.high ^ hash.low);
        self.words.push(Word { start: word.start as u32, end: word.end as u32, rolled });
    }

    pub(super) fn len(&self) -> usize {
        self.words.len().saturating_sub(1)
    }

    /// The bytes from the start of the first of `words` to the end of the last.
    #[inline]
    pub(super) fn span(&self, words: Range<usize>) -> Range<usize> {
        self.words[words.start + 1].start as usize..self.words[words.end].end as usize
    }

    /// The hash of the run that begins with word `first`, if that many words follow.
    #[inline]
    pub(super) fn hash(&self, first: usize, hasher: RunHasher) -> Option<u64> {
        Some(run_hash(self.words.get(first)?, self.words.get(first + hasher.len)?, hasher))
    }

    /// The hashes of all runs, in order.
    #[inline]
    pub(super) fn hashes(&self, hasher: RunHasher) -> impl ExactSizeIterator<Item = u64> {
        let lasts = self.words.get(hasher.len..).unwrap_or_default();
        self.words.iter().zip(lasts).map(move |(before, last)| run_hash(before, last, hasher))
    }
}

#[inline(always)]
fn run_hash(before: &Word, last: &Word, hasher: RunHasher) -> u64 {
    last.rolled.wrapping_sub(before.rolled.wrapping_mul(hasher.power))
}

/// Lists the places where a span of bytes that may be in words begins or ends.
struct Edges<'a> {
    text: &'a [u8],
    follows_word: bool,
    /// The end of `text` ends a span.
    is_last: bool,
    edges: &'a mut Positions,
}

impl Kernel for Edges<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let (chunks, rest) = self.text.as_chunks();
        let mut last = [0; WIDTH];
        last[..rest.len()].copy_from_slice(rest);
        let mut carry = u64::from(self.follows_word);
        for (index, chunk) in chunks.iter().chain(self.is_last.then_some(&last)).enumerate() {
            let inside = !isa.zero_mask(isa.classify(isa.load(chunk), &LOW, &HIGH));
            self.edges.spread(isa, inside ^ (inside << 1 | carry), index * WIDTH, 1);
            carry = inside >> 63;
        }
    }
}
