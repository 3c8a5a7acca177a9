//! The public way in: the suffix array of a text of bytes.

use super::sorter::Sorter;
use super::symbols::MAX_BYTES;
use crate::{Error, Result};

/// Fills `suffixes` with the suffix array of `text`, on up to `threads` threads; 0 means one for
/// each core.
///
/// It takes O(n) time and, beside its arguments, about n/3 bytes on ordinary text.
///
/// # Errors
///
/// If the two lengths differ, or are more than 2³¹ − 1.
///
/// ```
/// let mut suffixes = [0; 6];
/// strawl::classic::suffix_array::sort_suffixes(b"banana", &mut suffixes, 1)?;
/// assert_eq!(suffixes, [5, 3, 1, 0, 4, 2]);
/// # Ok::<(), strawl::Error>(())
/// ```
pub fn sort_suffixes(text: &[u8], suffixes: &mut [u32], threads: usize) -> Result<()> {
    if text.len() > MAX_BYTES {
        return Err(Error::limit(format!("one suffix array holds at most {MAX_BYTES} bytes")));
    }
    if text.len() != suffixes.len() {
        return Err(Error::invalid("the suffix array must be as long as its text"));
    }
    Sorter::new(crate::threads::count(threads)).sort(text, 256, suffixes)
}
