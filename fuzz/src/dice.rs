//! The fuzzer's bytes as choices.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

/// Takes choices from the front of an input, and zeroes once it is used up.
pub struct Dice<'a>(pub &'a [u8]);

impl<'a> Dice<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Up to `len` bytes.
    pub fn take(&mut self, len: usize) -> &'a [u8] {
        self.0.split_off(..len.min(self.0.len())).unwrap()
    }

    pub fn array<const N: usize>(&mut self) -> [u8; N] {
        let (mut array, bytes) = ([0; N], self.take(N));
        array[..bytes.len()].copy_from_slice(bytes);
        array
    }

    pub fn byte(&mut self) -> u8 {
        self.array::<1>()[0]
    }

    pub fn flip(&mut self) -> bool {
        self.byte() & 1 == 1
    }

    /// A number below `end`, from as few bytes as that needs.
    pub fn below(&mut self, end: usize) -> usize {
        let width = (usize::BITS - end.saturating_sub(1).leading_zeros()).div_ceil(8).max(1);
        self.take(width as usize).iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
            % end.max(1)
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// At most `most` bytes, after their length.
    pub fn bytes(&mut self, most: usize) -> &'a [u8] {
        let len = self.below(most + 1);
        self.take(len)
    }

    pub fn address(&mut self) -> IpAddr {
        match self.below(5) {
            0 | 1 => Ipv4Addr::from(self.array::<4>()).into(),
            2 => Ipv4Addr::from(self.array::<4>()).to_ipv6_mapped().into(),
            _ => Ipv6Addr::from(Dice(self.bytes(16)).array::<16>()).into(),
        }
    }

    /// A generator, for data too large to spell out.
    pub fn random(&mut self) -> fastrand::Rng {
        fastrand::Rng::with_seed(u16::from_le_bytes(self.array()).into())
    }
}
