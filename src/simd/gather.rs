//! Table lookups without a bounds check for each.

/// Sets each of `out` to the word of `table` that the top bits of its hash choose.
///
/// The loads have a loop of their own, so that many are in flight, and so that the arithmetic
/// around them becomes vector code. They are plain loads: gather instructions are slower on many processors.
#[inline(always)]
pub(crate) fn gather_by_top_bits(table: &[u32], hashes: &[[u32; 8]], out: &mut [[u32; 8]]) {
    assert!(table.len() > 1);
    let (shift, out) = (32 - table.len().ilog2().min(32), &mut out[..hashes.len()]);
    for (slot, hash) in out.as_flattened_mut().iter_mut().zip(hashes.as_flattened()) {
        *slot = hash >> shift;
    }
    for eight in out {
        for slot in eight {
            // SAFETY: the loop above left at most `log2(table.len())` bits in every slot.
            *slot = unsafe { *table.get_unchecked(*slot as usize) };
        }
    }
}
