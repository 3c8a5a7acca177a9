//! Numbers of one bit width, end to end.

use crate::store::{Array, Room};

/// The zeroes after the last number, which let every read be a wide one.
const PADDING: usize = 16;

#[derive(Clone)]
pub(super) struct Packed {
    bytes: Array<u8>,
    bits: u64,
    mask: u64,
}

impl Packed {
    /// `None` if `bytes` are not what [`pack`] makes of `len` numbers of `bits` bits.
    pub(super) fn new(bytes: Array<u8>, len: u64, bits: u32) -> Option<Self> {
        let mask = u64::MAX.checked_shr(u64::BITS.checked_sub(bits)?).unwrap_or(0);
        let bits = u64::from(bits);
        (bytes.len() as u64 == (len * bits).div_ceil(8) + PADDING as u64).then_some(Self {
            bytes,
            bits,
            mask,
        })
    }

    /// Whether the numbers take no room, being all 0.
    pub(super) fn is_blank(&self) -> bool {
        self.bits == 0
    }

    /// The number at `index`, or 0 past the end.
    #[inline(always)]
    pub(super) fn get(&self, index: u64) -> u64 {
        let bit = index * self.bits;
        let window = self.bytes.get((bit / 8) as usize..).and_then(<[u8]>::first_chunk::<PADDING>);
        window.map_or(0, |&window| (u128::from_le_bytes(window) >> (bit % 8)) as u64 & self.mask)
    }
}

/// The bytes of `numbers` at the width of the greatest, and that width.
pub(super) fn pack(numbers: &[u64]) -> (Vec<u8>, u32) {
    let bits = u64::BITS - numbers.iter().max().unwrap_or(&0).leading_zeros();
    let len = (numbers.len() as u64 * u64::from(bits)).div_ceil(8) as usize + PADDING;
    let mut bytes = Vec::new();
    bytes.make_room(len);
    let (mut held, mut held_bits) = (0u128, 0);
    for &number in numbers {
        held |= u128::from(number) << held_bits;
        held_bits += bits;
        if held_bits >= 64 {
            bytes.extend_from_slice(&(held as u64).to_le_bytes());
            (held, held_bits) = (held >> 64, held_bits - 64);
        }
    }
    bytes.extend_from_slice(&(held as u64).to_le_bytes());
    bytes.resize(len, 0);
    (bytes, bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_comes_back() {
        let mut random = fastrand::Rng::with_seed(2);
        for width in 0..=64 {
            let greatest = u64::MAX.checked_shr(64 - width).unwrap_or(0);
            let numbers: Vec<_> = (0..width + 9).map(|_| random.u64(..=greatest)).chain([greatest]).collect();
            let (bytes, bits) = pack(&numbers);
            assert_eq!(bits, width);
            let packed = Packed::new(bytes.into(), numbers.len() as u64, bits).unwrap();
            assert!(numbers.iter().zip(0..).all(|(&number, index)| packed.get(index) == number), "{width}");
        }
    }
}
