//! Saved files with edited sections, and with checksums that hide the edits. See docs/format.md.

use strawl::{Error, ErrorKind};
use xxhash_rust::xxh3::xxh3_64;

use crate::Dice;

/// A copy of a valid file, changed as the dice say.
pub struct Edited {
    pub bytes: Vec<u8>,
    /// Whether the checksums were made to fit.
    sealed: bool,
    changed: bool,
}

impl Edited {
    pub fn new(valid: &[u8], dice: &mut Dice) -> Self {
        let (mode, edits) = (dice.below(16), 1 + dice.below(12));
        let mut bytes = valid.to_vec();
        match mode {
            0 => (0..edits).for_each(|_| edit(&mut bytes, dice)),
            1 => {
                let table = number(valid, 24);
                let (mut header, mut entries) = (valid[..64].to_vec(), valid[table..].to_vec());
                (0..edits).for_each(|_| edit(if dice.flip() { &mut header } else { &mut entries }, dice));
                header.resize(64, 0);
                bytes = [&header, &valid[64..table], &entries].concat();
                seal_header(&mut bytes, &entries);
            }
            _ => {
                let mut sections = sections(valid);
                for _ in 0..edits {
                    let index = dice.below(sections.len());
                    match dice.byte() {
                        255 => sections.insert(index, sections[dice.below(sections.len())].clone()),
                        254 if sections.len() > 1 => drop(sections.remove(index)),
                        _ => edit(&mut sections[index], dice),
                    }
                }
                bytes = seal(&valid[..16], &sections);
            }
        }
        Self { changed: bytes != valid, bytes, sealed: mode > 0 }
    }

    /// Opens the file. A refusal must be about its format, and damage that is not hidden must be found.
    pub fn open<T>(
        &self,
        open: fn(&[u8]) -> Result<T, Error>,
        verify: fn(&T) -> Result<(), Error>,
    ) -> Option<T> {
        let refused = |error: Error| assert!(self.changed && error.kind() == ErrorKind::Format, "{error}");
        let opened = open(&self.bytes).map_err(refused).ok()?;
        let verified = verify(&opened).map_err(refused).is_ok();
        assert!(!verified || self.sealed || !self.changed, "damage passes verification");
        Some(opened)
    }
}

fn number(bytes: &[u8], at: usize) -> usize {
    u64::from_le_bytes(*bytes[at..].first_chunk().unwrap()) as usize
}

fn sections(file: &[u8]) -> Vec<Vec<u8>> {
    let entries = file[number(file, 24)..].chunks(24);
    entries.map(|entry| file[number(entry, 0)..][..number(entry, 8)].to_vec()).collect()
}

fn seal(start: &[u8], sections: &[Vec<u8>]) -> Vec<u8> {
    let (mut file, mut table) = (start.to_vec(), Vec::new());
    file.resize(64, 0);
    for section in sections {
        table.extend([file.len() as u64, section.len() as u64, xxh3_64(section)].map(u64::to_le_bytes));
        file.extend_from_slice(section);
        file.resize(file.len().next_multiple_of(64), 0);
    }
    let fields = [file.len() + 8 * table.len(), file.len(), sections.len()];
    file[16..40].copy_from_slice(fields.map(|field| (field as u64).to_le_bytes()).as_flattened());
    file.extend_from_slice(table.as_flattened());
    seal_header(&mut file, table.as_flattened());
    file
}

fn seal_header(file: &mut [u8], table: &[u8]) {
    file[40..48].copy_from_slice(&xxh3_64(table).to_le_bytes());
    let checksum = xxh3_64(&file[..56]);
    file[56..64].copy_from_slice(&checksum.to_le_bytes());
}

/// Sections are arrays, so most edits treat one as numbers of some width.
fn edit(bytes: &mut Vec<u8>, dice: &mut Dice) {
    let (kind, width) = (dice.below(12), dice.pick(&[4, 1, 8, 4, 2, 12, 16]));
    let count = bytes.len() / width;
    let at = dice.below(count) * width;
    match kind {
        0 => return bytes.truncate(at),
        1 => return bytes.resize(bytes.len() + width * dice.below(40), dice.byte()),
        _ if count == 0 => return,
        _ => {}
    }
    let (item, mask) = (at..at + width, u128::MAX >> (128 - 8 * width));
    let old = u128::from_le_bytes(Dice(&bytes[item.clone()]).array());
    let new = match kind {
        2 | 3 => u128::from_le_bytes(Dice(dice.take(width)).array()),
        4 | 5 => old.wrapping_add_signed((dice.byte() as i8).into()),
        6 => old ^ 1 << dice.below(8 * width),
        7 | 8 => {
            dice.pick(&[0, 1, mask, mask - 1, mask / 2, mask / 2 + 1, count as u128, (at / width) as u128])
        }
        _ => u128::from_le_bytes(Dice(&bytes[dice.below(count) * width..][..width]).array()),
    };
    // One wrong number in a large section is seldom met by a query, so some edits are repeated.
    let (times, step) = if dice.byte() < 192 { (1, 1) } else { (1 << dice.below(16), 1 + dice.below(6)) };
    for item in bytes[at..].chunks_exact_mut(width).step_by(step).take(times) {
        item.copy_from_slice(&new.to_le_bytes()[..width]);
    }
}
