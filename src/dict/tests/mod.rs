//! Each kind of query against a naive oracle.

mod correct;
mod queries;
mod suggest;

use fastrand::Rng;

use super::Dictionary;
use crate::store::{self, Kind, Saved};

fn characters(text: &[u8]) -> Vec<&[u8]> {
    let mut characters = Vec::new();
    for chunk in text.utf8_chunks() {
        characters.extend(chunk.valid().split_inclusive(|_| true).map(str::as_bytes));
        characters.extend(chunk.invalid().chunks(1));
    }
    characters
}

/// `saved` with random bytes in one section, if it still opens. The checksums are made right again, so only
/// the readers' own care stands in the way.
fn damaged(saved: &Saved, victim: usize, random: &mut Rng) -> Option<Dictionary> {
    let bytes = store::to_bytes(Kind::Dictionary, |writer| {
        writer.set_version(saved.version());
        (0..saved.sections()).try_for_each(|index| {
            let mut section = saved.section::<u8>(index)?.to_vec();
            let len = section.len();
            for _ in 0..if index == victim && len > 0 { 1 << random.u32(..8) } else { 0 } {
                // The root is last, and damage near it is met most often.
                let tail = (len >> random.u32(..5)).max(1);
                section[random.usize(len - tail..len)] = random.u8(..);
            }
            writer.section(&section)
        })
    });
    Dictionary::from_bytes(&bytes.unwrap()).ok()
}
