//! Indexes, dictionaries, prefix tables and the textbook algorithms against naive answers.
#![no_main]

mod classic;
mod dict;
mod index;
mod ip;

use strawl_fuzz::Dice;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    dice.pick(&[index::check, dict::check, ip::check, classic::check])(dice);
});

/// Up to `most` pieces, some of which copy earlier text, since repeats are what makes strings hard.
fn repetitive(dice: &mut Dice, earlier: &mut Vec<u8>, most: usize) -> Vec<u8> {
    let start = earlier.len();
    for _ in 0..dice.below(most + 1) {
        match dice.byte() {
            choice @ 0..96 => earlier.push(b'a' + choice % 3),
            choice @ 96..128 => {
                earlier.extend(["é", "É", "\u{212A}", "k", "🦉", "A"][usize::from(choice) % 6].bytes())
            }
            128..176 => earlier.push(dice.byte()),
            choice => {
                let from = dice.below(earlier.len());
                earlier.extend_from_within(from..earlier.len().min(from + usize::from(choice % 32)));
            }
        }
    }
    earlier[start..].to_vec()
}

fn occurrences(part: &[u8], text: &[u8]) -> Vec<usize> {
    (0..=text.len()).filter(|&at| text[at..].starts_with(part)).collect()
}

/// The valid characters and the other bytes of `text`.
fn characters(text: &[u8]) -> Vec<&[u8]> {
    let chunks = text.utf8_chunks().map(|chunk| (chunk.valid().split_inclusive(|_| true), chunk.invalid()));
    chunks.flat_map(|(valid, invalid)| valid.map(str::as_bytes).chain(invalid.chunks(1))).collect()
}

/// The edit distance from `from` to each prefix of `to`.
fn distances<T: Eq>(from: &[T], to: &[T]) -> Vec<usize> {
    from.iter().fold((0..=to.len()).collect(), |row: Vec<usize>, old| {
        let mut next = vec![row[0] + 1];
        for (at, new) in to.iter().enumerate() {
            next.push((row[at] + usize::from(old != new)).min(row[at + 1] + 1).min(next[at] + 1));
        }
        next
    })
}
