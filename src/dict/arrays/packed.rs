//! Numbers of one bit width, end to end.

use crate::Result;
use crate::store::{Array, Room, Sections, Writer};

/// The zeroes after the last number, which let every read take 16 bytes at once.
const PADDING: usize = 16;

#[derive(Clone)]
pub struct Packed {
    bytes: Array<u8>,
    bits: u64,
    mask: u64,
}

impl Packed {
    /// Packs `numbers` at the width of the greatest.
    pub fn of(numbers: &[u64]) -> Self {
        let bits = u64::BITS - numbers.iter().max().unwrap_or(&0).leading_zeros();
        Self::new(pack(numbers, bits).into(), bits)
    }

    fn new(bytes: Array<u8>, bits: u32) -> Self {
        Self { bytes, bits: bits.into(), mask: u64::MAX.unbounded_shr(u64::BITS - bits) }
    }

    /// Reads `len` numbers of `bits` bits.
    pub fn read(sections: &mut Sections, len: u64, bits: u32) -> Result<Self> {
        let bytes: Array<u8> = sections.array()?;
        if bits > u64::BITS || bytes.len() as u64 != packed_len(len, bits) {
            return Err(sections.damaged("an array of numbers has a wrong size"));
        }
        Ok(Self::new(bytes, bits))
    }

    pub fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.section(&self.bytes)
    }

    pub fn bits(&self) -> u32 {
        self.bits as u32
    }

    /// The number at `index`, or 0 past the end.
    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let bit = index * self.bits;
        let window = self.bytes.get((bit / 8) as usize..).and_then(<[u8]>::first_chunk::<PADDING>);
        window.map_or(0, |&window| (u128::from_le_bytes(window) >> (bit % 8)) as u64 & self.mask)
    }
}

fn packed_len(len: u64, bits: u32) -> u64 {
    (len * u64::from(bits)).div_ceil(8) + PADDING as u64
}

fn pack(numbers: &[u64], bits: u32) -> Vec<u8> {
    let len = packed_len(numbers.len() as u64, bits) as usize;
    let mut bytes = Vec::new();
    bytes.make_room(len);
    let mut held = 0u128;
    let mut held_bits = 0;
    for &number in numbers {
        held |= u128::from(number) << held_bits;
        held_bits += bits;
        if held_bits >= 64 {
            bytes.extend_from_slice(&(held as u64).to_le_bytes());
            held >>= 64;
            held_bits -= 64;
        }
    }
    bytes.extend_from_slice(&(held as u64).to_le_bytes());
    bytes.resize(len, 0);
    bytes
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
            let packed = Packed::of(&numbers);
            assert_eq!(packed.bits(), width);
            assert!(numbers.iter().zip(0..).all(|(&number, index)| packed.get(index) == number), "{width}");
        }
    }
}
