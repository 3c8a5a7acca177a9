//! Hashing and comparing short byte strings. Saved sets depend on these exact functions.
//!
//! The hashes fold a 128-bit product of two words, as wyhash does.
//!
//! Everything here reads whole words, so a string must be followed by [`SLACK`] readable bytes.

/// The bytes that may be read past the end of a string.
pub(super) const SLACK: usize = 16;

/// Odd constants without structure: the fractions of the golden ratio, √2, √3 and √5.
const KEYS: [u64; 4] =
    [0x9E37_79B9_7F4A_7C15, 0x6A09_E667_F3BC_C909, 0xBB67_AE85_84CA_A73B, 0x3C6E_F372_FE94_F82B];

/// A 128-bit product. Its middle is mixed best: the top of `low` and the bottom of `high`.
#[derive(Clone, Copy)]
pub(super) struct Hash {
    pub high: u64,
    pub low: u64,
}

impl Hash {
    #[inline(always)]
    fn product(left: u64, right: u64) -> Self {
        let product = u128::from(left) * u128::from(right);
        Self { high: (product >> 64) as u64, low: product as u64 }
    }

    #[inline(always)]
    fn folded(self) -> u64 {
        self.high ^ self.low
    }

    /// Thirty-two good bits.
    #[inline(always)]
    pub(super) fn top(self) -> u32 {
        (self.low >> 32) as u32 ^ self.high as u32
    }

    /// A number below `slots`.
    #[inline(always)]
    pub(super) fn slot(self, slots: usize) -> usize {
        Self::product(self.low, slots as u64).high as usize
    }
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(*bytes[at..at + 8].first_chunk().expect("eight bytes"))
}

/// The size class of a length, as a constant: the words that it takes, or 0 for more than four.
macro_rules! by_words {
    ($len:expr, $words:ident => $body:expr) => {
        match $len {
            ..=8 => {
                const $words: usize = 1;
                $body
            }
            9..=16 => {
                const $words: usize = 2;
                $body
            }
            17..=32 => {
                const $words: usize = 4;
                $body
            }
            _ => {
                const $words: usize = 0;
                $body
            }
        }
    };
}
pub(super) use by_words;

/// Hashes the first `len` bytes, where `len` is not 0 and `WORDS` is its class.
#[inline(always)]
pub(super) fn of_class<const WORDS: usize>(bytes: &[u8], len: usize) -> Hash {
    // One bounds check for all the loads.
    let (bytes, len) = match WORDS {
        1 => (&bytes[..8], len),
        2 | 4 => (&bytes[..len.clamp(4 * WORDS + 1, 8 * WORDS)], len.clamp(4 * WORDS + 1, 8 * WORDS)),
        _ => (bytes, len),
    };
    let pair = |first, second, keys: usize| {
        Hash::product(word(bytes, first) ^ KEYS[keys], word(bytes, second) ^ KEYS[keys + 1])
    };
    match WORDS {
        1 => Hash::product(word(bytes, 0) & (u64::MAX >> (64 - 8 * len)), KEYS[0]),
        2 => pair(0, len - 8, 0),
        4 => Hash::product(pair(0, 8, 0).folded() ^ pair(len - 16, len - 8, 2).folded(), KEYS[0]),
        _ => seeded(bytes, len, 0),
    }
}

/// Hashes the first `len` bytes, where `len` is not 0.
#[inline(always)]
pub(super) fn of(bytes: &[u8], len: usize) -> Hash {
    by_words!(len, WORDS => of_class::<WORDS>(bytes, len))
}

/// Hashes the first `len` bytes together with their number.
#[inline(always)]
pub(super) fn seeded(bytes: &[u8], len: usize, seed: u64) -> Hash {
    let mut state = seed ^ KEYS[2].wrapping_mul(len as u64);
    let mut at = 0;
    while at + 16 < len {
        state =
            Hash::product(word(bytes, at) ^ KEYS[1] ^ seed, word(bytes, at + 8) ^ KEYS[3] ^ state).folded();
        at += 16;
    }
    let rest = wide(bytes, at) & u128::MAX.checked_shr(128 - 8 * (len - at) as u32).unwrap_or(0);
    let state = Hash::product(rest as u64 ^ KEYS[1] ^ seed, (rest >> 64) as u64 ^ KEYS[3] ^ state).folded();
    Hash::product(state, KEYS[0])
}

#[inline(always)]
fn wide(bytes: &[u8], at: usize) -> u128 {
    u128::from_le_bytes(*bytes[at..at + 16].first_chunk().expect("sixteen bytes"))
}

/// How many of their first `len` bytes `left` and `right` share.
#[inline(always)]
pub(super) fn common_prefix(left: &[u8], right: &[u8], len: usize) -> usize {
    let mut at = 0;
    loop {
        let difference = wide(left, at) ^ wide(right, at);
        if difference != 0 || at + 16 >= len {
            return len.min(at + difference.trailing_zeros() as usize / 8);
        }
        at += 16;
    }
}
