//! Table lookups without a bounds check for each.

/// A table whose words are chosen by the top bits of a hash.
#[derive(Clone, Copy)]
pub(crate) struct TopBitsTable<'a> {
    words: &'a [u32],
    /// Leaves a hash at most `log2(words.len())` bits.
    shift: u32,
}

impl<'a> TopBitsTable<'a> {
    #[inline(always)]
    pub(crate) fn new(words: &'a [u32]) -> Self {
        assert!(words.len() > 1);
        Self { words, shift: 32 - words.len().ilog2().min(32) }
    }

    /// Where the word for `hash` is. The volatile read keeps the compiler from shifting hashes as a
    /// vector, which it would then have to take apart.
    #[inline(always)]
    fn index(self, hash: &u32) -> usize {
        // SAFETY: a reference is valid to read.
        (unsafe { std::ptr::read_volatile(hash) } >> self.shift) as usize
    }

    /// Sets each of `out` to the word for its hash. These are plain loads, since gather instructions are
    /// slower on many processors.
    #[inline(always)]
    pub(crate) fn gather_all(self, hashes: &[u32], out: &mut [u32]) {
        for (word, hash) in out.iter_mut().zip(hashes) {
            // SAFETY: `shift` leaves an index below the table's length.
            *word = unsafe { *self.words.get_unchecked(self.index(hash)) };
        }
    }

    #[inline(always)]
    pub(crate) fn gather(self, hashes: &[u32; 16]) -> [u32; 16] {
        let mut words = [0; 16];
        self.gather_all(hashes, &mut words);
        words
    }
}
