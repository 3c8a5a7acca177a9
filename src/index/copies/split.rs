//! Cutting text into pieces whose windows all belong to one bin, by their minimizers.

/// A piece is its position in 8 bytes, its length in 4, and its text.
const HEADER: usize = 12;

/// Some text, and the bins that it is split into.
#[derive(Default)]
pub(super) struct Batch {
    text: Vec<u8>,
    /// Where each document's text starts: in `text`, and in the corpus.
    documents: Vec<(usize, usize)>,
    pub bins: Vec<Vec<u8>>,
}

impl Batch {
    /// How full the batch is. Each document but the last weighs a little more than its text.
    pub(super) fn weight(&self) -> usize {
        self.text.len() + 16 * self.documents.len().saturating_sub(1)
    }

    pub(super) fn push(&mut self, position: usize, bytes: &[u8], window: usize) {
        let last = self.documents.last().copied();
        if last.is_none_or(|(start, first)| first + (self.text.len() - start) != position) {
            if let Some((start, _)) = self.documents.pop_if(|(start, _)| self.text.len() - *start < window) {
                self.text.truncate(start);
            }
            self.documents.push((self.text.len(), position));
        }
        self.text.extend_from_slice(bytes);
    }

    /// The end of the last document, `len` bytes at most.
    pub(super) fn last_bytes(&self, len: usize) -> &[u8] {
        let text = &self.text[self.documents.last().map_or(0, |&(start, _)| start)..];
        &text[text.len().saturating_sub(len)..]
    }
}

/// The pieces in a bin: where each one's text is in the bin, and its position in the corpus.
pub(super) fn pieces(bin: &[u8]) -> impl Iterator<Item = (std::ops::Range<usize>, usize)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (position, rest) = bin[next..].split_first_chunk()?;
        let start = next + HEADER;
        next = start + u32::from_le_bytes(*rest.first_chunk()?) as usize;
        Some((start..next, u64::from_le_bytes(*position) as usize))
    })
}

pub(super) struct Splitter {
    window: usize,
    pub bins: usize,
    /// A substring's hash is the XOR of these, each rotated by its distance from the end (buzhash).
    table: [u64; 256],
}

impl Splitter {
    pub(super) fn new(window: usize, bins: usize, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self { window, bins, table: std::array::from_fn(|_| random.u64(..)) }
    }

    /// The length of the substrings that select a bin: long enough to be varied, and short enough
    /// that many windows share one.
    fn key_len(window: usize) -> usize {
        (window / 3).clamp(window.min(4), 32)
    }

    /// About how many bytes of pieces one byte of text makes.
    pub(super) fn growth(window: usize) -> usize {
        let keys = window - Self::key_len(window) + 1;
        1 + (2 * (window + HEADER)).div_ceil(keys + 1)
    }

    /// Moves the batch's text into its bins.
    pub(super) fn split(&self, batch: &mut Batch) {
        let Batch { text, documents, bins } = batch;
        bins.resize(self.bins, Vec::new());
        let mut hashes = Vec::new();
        for (number, &(start, position)) in documents.iter().enumerate() {
            let text = &text[start..documents.get(number + 1).map_or(text.len(), |next| next.0)];
            self.cut(text, &mut hashes, |bin, start, end| {
                bins[bin].extend_from_slice(&((position + start) as u64).to_le_bytes());
                bins[bin].extend_from_slice(&((end - start) as u32).to_le_bytes());
                bins[bin].extend_from_slice(&text[start..end]);
            });
        }
        text.clear();
        documents.clear();
    }

    /// Calls `piece(bin, start, end)` so that each window of `text` lies in exactly one piece.
    /// `recent` is a ring of the hashes of the last keys.
    fn cut(&self, text: &[u8], recent: &mut Vec<u64>, mut piece: impl FnMut(usize, usize, usize)) {
        if text.len() < self.window {
            return;
        }
        let key_len = Self::key_len(self.window);
        let keys = self.window - key_len + 1;
        recent.resize(keys.next_power_of_two(), 0);
        let ring = recent.len() - 1;
        let code = |byte: u8| self.table[usize::from(byte)];
        let bin_of = |hash: u64| {
            (((hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) * self.bins as u64) >> 32) as usize
        };

        let mut partial =
            text[..key_len - 1].iter().fold(0u64, |hash, &byte| hash.rotate_left(1) ^ code(byte));
        let (mut least, mut expires) = (u64::MAX, keys - 1);
        let (mut bin, mut start) = (usize::MAX, 0);
        for (key, (&oldest, &newest)) in text.iter().zip(&text[key_len - 1..]).enumerate() {
            let whole = partial.rotate_left(1) ^ code(newest);
            partial = whole ^ code(oldest).rotate_left(key_len as u32 - 1);
            let hash = whole.wrapping_mul(0xD6E8_FEB8_6659_FD93);
            recent[key & ring] = hash;
            if key < keys - 1 || (hash > least && key < expires) {
                continue;
            }
            let window = key + 1 - keys;
            if hash <= least && window > 0 {
                (least, expires) = (hash, key + keys);
            } else {
                // Of equal hashes the last is kept, so that a run never has to look back.
                least = u64::MAX;
                for earlier in window..key + 1 {
                    let hash = recent[earlier & ring];
                    (least, expires) = if hash <= least { (hash, earlier + keys) } else { (least, expires) };
                }
            }
            if bin_of(least) != bin {
                if window > 0 {
                    piece(bin, start, window + self.window - 1);
                }
                (bin, start) = (bin_of(least), window);
            }
        }
        piece(bin, start, text.len());
    }
}
