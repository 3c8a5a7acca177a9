//! The options that turn patterns into keys, and a summary of the keys.

use bytemuck::{Pod, Zeroable};

use crate::find::patterns::Patterns;
use crate::simd::find_byte;

/// The options that decide the keys, and so are fixed once a set is built.
#[derive(Clone, Copy)]
pub(in crate::find) struct KeyOptions {
    pub ignore_case: bool,
    pub ascii: bool,
}

/// How the keys were prepared, and what the rules need to know about them. A saved set stores it
/// in this layout, so that opening one reads no key.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::find) struct KeyInfo {
    pub flags: u32,
    pub shortest: u32,
    pub longest: u32,
}

impl KeyInfo {
    pub(super) const IGNORE_CASE: u32 = 1;
    pub(super) const ASCII: u32 = 1 << 1;
    /// Some key holds a byte above 127.
    pub(super) const HIGH_BYTES: u32 = 1 << 2;
    /// Some key is not valid UTF-8.
    pub(super) const INVALID: u32 = 1 << 3;
    /// For each byte that can end a line, the flag which says that some key holds it.
    const TERMINATORS: [(u8, u32); 3] = [(b'\n', 1 << 4), (b'\r', 1 << 5), (0, 1 << 6)];

    pub(super) fn of(keys: &Patterns, options: KeyOptions) -> Self {
        let lengths = keys.offsets.windows(2).map(|pair| pair[1] - pair[0]);
        let (shortest, longest) =
            lengths.fold((u32::MAX, 0), |(least, most), len| (least.min(len), most.max(len)));
        let high_bytes = !keys.joined().is_ascii();
        let terminators =
            Self::TERMINATORS.map(|(byte, flag)| (find_byte(byte, keys.joined()).is_some(), flag));
        let flags = [
            (options.ignore_case, Self::IGNORE_CASE),
            (options.ascii, Self::ASCII),
            (high_bytes, Self::HIGH_BYTES),
            (high_bytes && keys.iter().any(|key| str::from_utf8(key).is_err()), Self::INVALID),
        ];
        let flags = flags.into_iter().chain(terminators).filter(|&(set, _)| set).map(|(_, flag)| flag).sum();
        Self { flags, shortest, longest }
    }

    #[inline]
    pub(super) fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Whether some key may hold `byte`.
    #[inline]
    pub(super) fn may_hold(&self, byte: u8) -> bool {
        Self::TERMINATORS.iter().all(|&(terminator, flag)| terminator != byte || self.has(flag))
    }
}
