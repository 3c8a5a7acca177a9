//! A Karp-Rabin hash of windows: a polynomial modulo 2⁶¹ - 1 at a random point, so that no input
//! collides by design.

/// A Mersenne prime, so that reducing by it takes only shifts and additions.
const PRIME: u64 = (1 << 61) - 1;
/// The bytes that one step of `begin` takes.
const STRIDE: usize = 8;

pub(super) struct Fingerprint {
    /// The powers of the base, from 0 to `STRIDE`.
    powers: [u64; STRIDE + 1],
    /// What cancels each byte when it has just left the window.
    leaving: [u64; 256],
}

/// A value below 2⁶² that is congruent to `value`, which is below 2¹²⁴.
#[inline(always)]
fn fold(value: u128) -> u64 {
    let sum = (value as u64 & PRIME) + (value >> 61) as u64;
    (sum & PRIME) + (sum >> 61)
}

#[inline(always)]
fn product(left: u64, right: u64) -> u128 {
    u128::from(left) * u128::from(right)
}

impl Fingerprint {
    pub(super) fn new(window: usize, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        // In tests the base is often 1, which makes every two anagrams collide.
        let base = if cfg!(test) && random.bool() { 1 } else { random.u64(256..PRIME) };
        let power = |exponent| (0..exponent).fold(1, |power, _| fold(product(power, base)) % PRIME);
        let top = power(window);
        let leaving = std::array::from_fn(|byte| PRIME - fold(product(top, byte as u64)) % PRIME);
        Self { powers: std::array::from_fn(power), leaving }
    }

    /// The state for `window`.
    #[inline]
    pub(super) fn begin(&self, window: &[u8]) -> u64 {
        let (strides, rest) = window.as_chunks::<STRIDE>();
        self.extend(strides.iter().fold(0, |state, stride| self.extend(state, stride)), rest)
    }

    /// The products for `bytes` do not wait for each other, as those of rolling would.
    #[inline(always)]
    fn extend(&self, state: u64, bytes: &[u8]) -> u64 {
        let mut sum = product(state, self.powers[bytes.len()]);
        for (&byte, &power) in bytes.iter().rev().zip(&self.powers) {
            sum += product(byte.into(), power);
        }
        fold(sum)
    }

    /// The state for the next window.
    #[inline(always)]
    pub(super) fn roll(&self, state: u64, leaving: u8, entering: u8) -> u64 {
        fold(
            product(state, self.powers[1])
                + u128::from(self.leaving[usize::from(leaving)] + u64::from(entering)),
        )
    }

    /// The hash of a state's window, spread over all 64 bits.
    #[inline(always)]
    pub(super) fn finish(state: u64) -> u64 {
        state.min(state.wrapping_sub(PRIME)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }
}
