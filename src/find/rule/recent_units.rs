//! A cache of what short units fold to. Where marks are separate, as in Hindi, Thai or decomposed text, a few
//! hundred such units make up most of a text, and the normaliser takes ten times as long as a lookup.

use crate::unicode::folding::Folding;

#[derive(Default)]
pub(super) struct RecentUnits {
    folding: Option<Folding>,
    /// A unit and its folding, each with its length in the last byte.
    slots: Vec<[[u8; 16]; 2]>,
    long: Vec<u8>,
}

impl RecentUnits {
    const SLOT_BITS: u32 = 11;

    pub(super) fn fold(&mut self, folding: Folding, unit: &[u8]) -> &[u8] {
        let packed = |text: &[u8]| {
            let mut packed = [0; 16];
            packed[..15].get_mut(..text.len())?.copy_from_slice(text);
            packed[15] = text.len() as u8;
            Some(packed)
        };
        if self.folding.replace(folding) != Some(folding) {
            self.slots.clear();
            self.slots.resize(1 << Self::SLOT_BITS, Default::default());
        }
        let key = packed(unit);
        let slot = &mut self.slots[key.map_or(0, |key| {
            let key = u128::from_le_bytes(key);
            ((key as u64 ^ (key >> 61) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - Self::SLOT_BITS))
                as usize
        })];
        if key == Some(slot[0]) {
            return &slot[1][..usize::from(slot[1][15])];
        }
        self.long.clear();
        folding.fold_unit(unit, &mut self.long);
        if let Some(pair) = key.zip(packed(&self.long)) {
            *slot = pair.into();
        }
        &self.long
    }
}
