//! Finding a byte among a node's labels without a branch for each.

use crate::simd::equal_mask_16;

/// How many labels are compared at once.
pub(super) const WINDOW: usize = 32;

/// The first position of `byte` in `window`, or [`WINDOW`] if there is none.
#[inline(always)]
pub(super) fn position(window: &[u8; WINDOW], byte: u8) -> usize {
    let [low, high] = bytemuck::cast_ref::<_, [[u8; 16]; 2]>(window);
    (u32::from(equal_mask_16(low, byte)) | u32::from(equal_mask_16(high, byte)) << 16).trailing_zeros()
        as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_position_is_found() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let window = std::array::from_fn(|_| random.u8(..) & 0x8F);
            for byte in 0..=255 {
                let expected = window.iter().position(|&label| label == byte).unwrap_or(WINDOW);
                assert_eq!(position(&window, byte), expected);
            }
        }
    }
}
