//! The options that turn patterns into keys, and a summary of the keys.

use bytemuck::{Pod, Zeroable};

use crate::find::patterns::Patterns;
use crate::simd::find_byte;
use crate::unicode::folding::{Case, Folding, Form};

/// The options that decide the keys, and so are fixed once a set is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct KeyOptions {
    pub ignore_case: bool,
    pub ascii: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub ignore_spacing: bool,
    pub ignore_typography: bool,
    /// The keys are DNA, whose case is ignored and whose bytes are its characters.
    pub dna: bool,
    /// They are the K-mers of the list.
    pub kmers: bool,
}

impl KeyOptions {
    /// The folding of the rule `normalize`, if any of its options is set.
    pub(crate) fn folding(self) -> Option<Folding> {
        let form = match (self.ignore_accents, self.normalize) {
            (true, _) => Form::Unaccented,
            (false, true) => Form::Normal,
            (false, false) => Form::AsWritten,
        };
        let case = match (self.ignore_case, self.ascii) {
            (false, _) => Case::Exact,
            (true, true) => Case::Ascii,
            (true, false) => Case::Unicode,
        };
        (form != Form::AsWritten || self.ignore_spacing || self.ignore_typography).then(|| Folding {
            ignores_typography: self.ignore_typography,
            ..Folding::new(form, case, self.ignore_spacing)
        })
    }
}

/// How the keys were prepared, and what the rules need to know about them. A saved set stores it
/// in this layout, so that opening one reads no key.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct KeyInfo {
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
    const NORMALIZE: u32 = 1 << 7;
    const IGNORE_ACCENTS: u32 = 1 << 8;
    const IGNORE_SPACING: u32 = 1 << 9;
    pub(super) const DNA: u32 = 1 << 10;
    const KMERS: u32 = 1 << 11;
    pub(super) const IGNORE_TYPOGRAPHY: u32 = 1 << 12;

    pub(crate) fn options(&self) -> KeyOptions {
        KeyOptions {
            ignore_case: self.has(Self::IGNORE_CASE),
            ascii: self.has(Self::ASCII),
            normalize: self.has(Self::NORMALIZE),
            ignore_accents: self.has(Self::IGNORE_ACCENTS),
            ignore_spacing: self.has(Self::IGNORE_SPACING),
            ignore_typography: self.has(Self::IGNORE_TYPOGRAPHY),
            dna: self.has(Self::DNA),
            kmers: self.has(Self::KMERS),
        }
    }

    /// For K-mers of `len` bases, whose table reads the text without folding it.
    pub(crate) fn of_kmers(len: u32) -> Self {
        Self { flags: Self::ASCII | Self::KMERS, shortest: len, longest: len }
    }

    pub(crate) fn kmer_len(&self) -> Option<usize> {
        self.has(Self::KMERS).then_some(self.longest as usize)
    }

    pub(crate) fn of(keys: &Patterns, options: KeyOptions) -> Self {
        let lengths = keys.offsets.windows(2).map(|pair| pair[1] - pair[0]);
        let (shortest, longest) =
            lengths.fold((u32::MAX, 0), |(least, most), len| (least.min(len), most.max(len)));
        let high_bytes = !keys.joined().is_ascii();
        let terminators =
            Self::TERMINATORS.map(|(byte, flag)| (find_byte(byte, keys.joined()).is_some(), flag));
        let flags = [
            (options.ignore_case, Self::IGNORE_CASE),
            (options.ascii, Self::ASCII),
            (options.normalize || options.ignore_accents, Self::NORMALIZE),
            (options.ignore_accents, Self::IGNORE_ACCENTS),
            (options.ignore_spacing, Self::IGNORE_SPACING),
            (options.ignore_typography, Self::IGNORE_TYPOGRAPHY),
            (options.dna, Self::DNA),
            (options.kmers, Self::KMERS),
            (high_bytes, Self::HIGH_BYTES),
            (high_bytes && keys.iter().any(|key| str::from_utf8(key).is_err()), Self::INVALID),
        ];
        let flags = flags.into_iter().chain(terminators).filter(|&(set, _)| set).map(|(_, flag)| flag).sum();
        Self { flags, shortest, longest }
    }

    /// The same folding, for keys that were cut from the present ones.
    pub(crate) fn with_lengths_of(self, keys: &Patterns) -> Self {
        Self { flags: self.flags, ..Self::of(keys, KeyOptions::default()) }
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
