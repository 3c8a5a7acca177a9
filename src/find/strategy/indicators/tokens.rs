//! Cutting host names and hashes out of a text.
//!
//! A vector loop turns the text into bitmaps with a bit for each byte, as simdjson does. Arithmetic on
//! those finds the ends of the tokens, so only the tokens themselves are looked at byte by byte.

use std::ops::Range;

use super::dns_log;
use super::host::{self, Host, LONGEST_HOST};
use super::kind::is_hash_length;
use crate::find::engine::Hit;
use crate::ip::escape_end;
use crate::simd::{Isa, Kernel, Level, WIDTH};
use crate::unicode::floor_char_boundary;

/// The tokens of one text, and the memory to find them in.
#[derive(Default)]
pub(super) struct Tokens {
    /// The text with its ASCII letters in lower case, and at least a vector of anything after it.
    pub lower: Vec<u8>,
    /// The hosts that are all ASCII, in order, and the others.
    pub hosts: Vec<Host>,
    pub international: Vec<Host>,
    /// The runs of hexadecimal digits that have a hash's length.
    pub hashes: Vec<Hit>,
    /// The places after each `(0)`, where a name of a Windows DNS log may end.
    pub dns_log_ends: Vec<usize>,
    classes: Vec<Classes>,
    /// The bytes of labels, and the dots between two of those.
    names: Vec<u64>,
}

/// The kinds of 64 bytes.
#[derive(Clone, Copy, Default)]
struct Classes {
    /// Letters, digits, `-`, `_`, and every byte beyond ASCII.
    label: u64,
    dot: u64,
    digit: u64,
    hex: u64,
    closing_parenthesis: u64,
}

impl Tokens {
    /// Makes the bitmaps of the first `len` bytes of `padded`, which has a vector more.
    pub(super) fn classify(&mut self, padded: &[u8], len: usize, level: Level) {
        let words = len / WIDTH + 1;
        self.lower.resize(self.lower.len().max((words + 1) * WIDTH), 0);
        self.classes.resize(words + 1, Classes::default());
        level.run(Classify {
            text: &padded[..words * WIDTH],
            lower: &mut self.lower,
            classes: &mut self.classes,
        });
        let (last, within) = (&mut self.classes[words - 1], !(u64::MAX << (len % WIDTH)));
        (last.label, last.hex) = (last.label & within, last.hex & within);
        self.classes[words] = Classes::default();
    }

    /// Finds the hosts in the text that was classified. Unless `single_labels`, a host has a dot.
    pub(super) fn cut_hosts(&mut self, text: &[u8], single_labels: bool) {
        self.hosts.clear();
        self.international.clear();
        self.dns_log_ends.clear();
        self.names.clear();
        let (mut before, mut carry) = (0, false);
        for word in 0..self.classes.len() - 1 {
            let (here, after) = (self.classes[word], self.classes[word + 1]);
            let followed = |class: u64, after: u64| class >> 1 | after << 63;
            let dots = here.dot & (here.label << 1 | before >> 63) & followed(here.label, after.label);
            let names = here.label | dots;
            self.names.push(names);
            for digit in
                positions(here.digit & followed(here.closing_parenthesis, after.closing_parenthesis), word)
            {
                let end = digit + 2;
                self.dns_log_ends
                    .extend(text.get(..end).is_some_and(|it| it.ends_with(dns_log::END)).then_some(end));
            }
            // No top-level domain begins with a digit, so times, versions and addresses have no anchor.
            let anchors = if single_labels { names } else { dots & !followed(here.digit, after.digit) };
            // Adding a bit to a run of ones carries it to the run's end.
            let sum = u128::from(names) + u128::from(anchors) + u128::from(carry);
            (before, carry) = (here.label, sum >> 64 != 0);
            for end in positions(sum as u64 & !names, word) {
                self.take_run(text, run_start(end, |word| self.names[word])..end, single_labels);
            }
        }
    }

    /// Finds the hashes in the text that was classified.
    pub(super) fn cut_hashes(&mut self, text: &[u8]) {
        self.hashes.clear();
        let mut before = 0u64;
        for word in 0..self.classes.len() - 1 {
            let here = self.classes[word].hex;
            // Each step doubles the length of the runs that are left, up to 32.
            let within = [1, 2, 4, 8, 16].into_iter().fold(here, |runs, shift| runs & runs << shift) << 1;
            let is_long = here.trailing_ones() + before.leading_ones() >= 32;
            let across = here.wrapping_add(1) * u64::from(is_long);
            for end in positions((within | across) & !here, word) {
                self.take_hash(text, run_start(end, |word| self.classes[word].hex)..end);
            }
            before = here;
        }
    }

    #[inline]
    fn take_hash(&mut self, text: &[u8], run: Range<usize>) {
        // A hash may begin like an escape, as after `#` with `012`.
        let len = if is_hash_length(run.len()) {
            run.len()
        } else {
            run.end - after_escape(text, run.start).min(run.end)
        };
        if is_hash_length(len) {
            self.hashes.push(Hit { start: (run.end - len) as u32, len: len as u32, id: 0 });
        }
    }

    #[inline]
    fn take_run(&mut self, text: &[u8], run: Range<usize>, single_labels: bool) {
        if text[run.clone()].is_ascii() {
            return self.hosts.extend(trimmed(text, run, usize::MAX));
        }
        host::split_run(text, run, |name, labels| {
            let is_wanted = single_labels || text[name.clone()].contains(&b'.');
            if let Some(host) = trimmed(text, name, labels).filter(|_| is_wanted) {
                let is_ascii = labels == usize::MAX && text[host.place.clone()].is_ascii();
                (if is_ascii { &mut self.hosts } else { &mut self.international }).push(host);
            }
        });
    }
}

/// The places in the text of the bits of a bitmap's word.
#[inline]
fn positions(mut bits: u64, word: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(word * WIDTH + bit as usize)
    })
}

/// Where the run of ones begins that ends before bit `end`.
#[inline]
fn run_start(end: usize, bitmap: impl Fn(usize) -> u64) -> usize {
    let mut word = end / WIDTH;
    let mut zeroes = !bitmap(word) & !(u64::MAX << (end % WIDTH));
    while zeroes == 0 && word > 0 {
        word -= 1;
        zeroes = !bitmap(word);
    }
    (word + 1) * WIDTH - zeroes.leading_zeros() as usize
}

/// `start`, or the end of the escape whose letters and digits begin a token there: `%2F`, `\u003d`.
#[inline]
fn after_escape(text: &[u8], start: usize) -> usize {
    let may_be_escape = matches!(text[..start].last(), Some(b'%' | b'\\' | b'#' | b'[' | b';' | b'u' | b'x'));
    may_be_escape.then(|| escape_end(text, start)).flatten().unwrap_or(start)
}

/// Whether `before` ends with an even number of backslashes, but for those in a line end that was escaped twice.
fn is_escaped_backslash(before: &[u8]) -> bool {
    // The count is bounded, so that the answer does not depend on where a block begins.
    let backslashes = before.iter().rev().take(16).take_while(|&&byte| byte == b'\\').count();
    backslashes % 2 == 0 && !before.ends_with(br"\\r\\")
}

/// The host in a run of labels, without what only looks like a part of it.
#[inline]
fn trimmed(text: &[u8], run: Range<usize>, labels: usize) -> Option<Host> {
    let Range { mut start, mut end } = run;
    if !text[end - 1].is_ascii_alphabetic() {
        // tcpdump writes a port after a dot, and an arrow may follow a name.
        let name = &text[start..end];
        let hyphens = name.iter().rev().take(3).take_while(|&&byte| byte == b'-').count();
        let digits = name.iter().rev().take(5).take_while(|byte| byte.is_ascii_digit()).count();
        end -= if name[..name.len() - digits].ends_with(b".") { digits + 1 } else { hyphens };
    }
    let mut other_start = None;
    let escaped = after_escape(text, start);
    if end - start > LONGEST_HOST {
        start = floor_char_boundary(text, end - LONGEST_HOST);
    } else if escaped == start + 1 && is_escaped_backslash(&text[..start]) {
        // `\\twitter.example` is a Windows path, and no tab that was escaped twice.
    } else if escaped > start {
        other_start = (escaped == start + 1).then_some(start);
        start = escaped + usize::from(text.get(escaped) == Some(&b'.'));
    } else if text[start] == b'-' {
        other_start = Some(start);
        start += text[start..end].iter().take_while(|&&byte| byte == b'-').count();
    }
    (start < end).then_some(Host { place: start..end, other_start, labels })
}

struct Classify<'a> {
    text: &'a [u8],
    lower: &'a mut [u8],
    classes: &'a mut [Classes],
}

impl Kernel for Classify<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        // By low and high nibble. From bit 0: 0-9, a-f, a-o, p-z, the hyphen, `_`, beyond ASCII.
        const LOW: [u8; 16] = [73, 79, 79, 79, 79, 79, 79, 77, 77, 77, 76, 68, 68, 84, 68, 100];
        const HIGH: [u8; 16] = [0, 0, 16, 1, 6, 40, 6, 8, 64, 64, 64, 64, 64, 64, 64, 64];
        let outputs = self.lower.as_chunks_mut().0.iter_mut().zip(self.classes);
        for (chunk, (lower, classes)) in self.text.as_chunks().0.iter().zip(outputs) {
            let kinds = isa.classify(isa.load(chunk), &LOW, &HIGH);
            *lower = isa.lowercase(chunk);
            *classes = Classes {
                label: !isa.zero_mask(kinds),
                dot: isa.equal_mask(chunk, b'.'),
                closing_parenthesis: isa.equal_mask(chunk, b')'),
                digit: !isa.zero_mask(isa.and(kinds, isa.splat(0b01))),
                hex: !isa.zero_mask(isa.and(kinds, isa.splat(0b11))),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_has_its_classes() {
        let text: Vec<u8> = (0..=255).collect();
        for level in Level::all() {
            let mut classes = [Classes::default(); 4];
            level.run(Classify { text: &text, lower: &mut [0; 256], classes: &mut classes });
            for byte in 0..=255u8 {
                let Classes { label, dot, digit, hex, .. } = classes[usize::from(byte) / WIDTH];
                let is_label = byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | 0x80..);
                assert_eq!(
                    [label, dot, digit, hex].map(|class| class >> (byte % 64) & 1 == 1),
                    [is_label, byte == b'.', byte.is_ascii_digit(), byte.is_ascii_hexdigit()]
                );
            }
        }
    }
}
