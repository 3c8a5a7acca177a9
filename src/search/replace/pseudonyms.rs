//! Replacements that hide a name, and still tell equal names from different ones.

use std::fmt;

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::find::Set;
use crate::{Error, Result};

/// Makes the replacements of `strawl replace --pseudonym-key`: a prefix, and the first 16 hex digits of the
/// HMAC-SHA-256 of the match as the set folds it. So equal names get equal pseudonyms in all files and runs, and
/// nobody without the key can test a guess.
///
/// ```
/// use strawl::search::{Pseudonyms, Replacer};
///
/// let set = strawl::find::Set::builder().ignore_case(true).build(["ann"])?;
/// let pseudonyms = Pseudonyms::new(&set, "p_", b"secret\n")?;
/// let mut out = Vec::new();
/// Replacer::with_function(&set, |_, text| pseudonyms.of(text).into()).copy_reader("note", &b"ANN"[..], &mut out)?;
/// assert_eq!(out, b"p_f9d4c48d2f5a3845");
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone)]
pub struct Pseudonyms {
    set: Set,
    prefix: Vec<u8>,
    keyed: Hmac<Sha256>,
}

impl Pseudonyms {
    /// For the matches of `set`.
    ///
    /// # Errors
    ///
    /// If `key` is empty.
    pub fn new(set: &Set, prefix: impl Into<Vec<u8>>, key: &[u8]) -> Result<Self> {
        if key.is_empty() {
            return Err(Error::invalid("the key is empty, so anybody could undo the pseudonyms"));
        }
        let keyed = Hmac::new_from_slice(key).expect("HMAC takes a key of any length");
        Ok(Self { set: set.clone(), prefix: prefix.into(), keyed })
    }

    /// The pseudonym for the text of a match.
    pub fn of(&self, text: &[u8]) -> Vec<u8> {
        let digest = self.keyed.clone().chain_update(self.set.fold(text)).finalize().into_bytes();
        let first = u64::from_be_bytes(*digest.first_chunk().expect("SHA-256 has 32 bytes"));
        [&self.prefix[..], format!("{first:016x}").as_bytes()].concat()
    }
}

impl fmt::Debug for Pseudonyms {
    /// The key stays out of logs.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pseudonyms").finish_non_exhaustive()
    }
}
