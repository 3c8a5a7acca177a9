//! Finding and counting one byte.

use super::{Isa, Kernel, Level, WIDTH, control_mask_16, same_mask_16};

/// Most lines end within this many vectors, which are searched without a dispatch.
const NEAR: usize = 2;

#[inline(always)]
pub(crate) fn equal_mask_16(bytes: &[u8; 16], byte: u8) -> u16 {
    same_mask_16(bytes, &[byte; 16])
}

/// [`Isa::equal_mask`] with the instructions that every processor has.
#[inline(always)]
fn equal_mask(bytes: &[u8; WIDTH], needle: u8) -> u64 {
    let quarters = bytes.as_chunks().0.iter().enumerate();
    quarters
        .fold(0, |mask, (index, quarter)| mask | u64::from(equal_mask_16(quarter, needle)) << (16 * index))
}

/// The first position of `needle` in `text`.
#[inline]
pub(crate) fn find_byte(needle: u8, text: &[u8]) -> Option<usize> {
    for (index, vector) in text.as_chunks().0.iter().take(NEAR).enumerate() {
        let mask = equal_mask(vector, needle);
        if mask != 0 {
            return Some(WIDTH * index + mask.trailing_zeros() as usize);
        }
    }
    let done = WIDTH * NEAR.min(text.len() / WIDTH);
    let rest = &text[done..];
    let found =
        if rest.len() < WIDTH { find_any([needle], rest) } else { Level::best().run(First(needle, rest)) };
    found.map(|at| done + at)
}

/// The first position of any of `needles`. It is for the short way to the end of a cell or a
/// string, so it takes 16 bytes at a time and needs no dispatch.
#[inline(always)]
pub(crate) fn find_any<const N: usize>(needles: [u8; N], text: &[u8]) -> Option<usize> {
    first_of_several::<N, false>(needles, text)
}

/// As [`find_any`], where each byte below the space is a needle too.
#[inline(always)]
pub(crate) fn find_any_or_control<const N: usize>(needles: [u8; N], text: &[u8]) -> Option<usize> {
    first_of_several::<N, true>(needles, text)
}

#[inline(always)]
fn first_of_several<const N: usize, const CONTROL: bool>(needles: [u8; N], text: &[u8]) -> Option<usize> {
    let is_needle = |byte: u8| needles.iter().fold(CONTROL && byte < b' ', |any, &it| any | (byte == it));
    let needles_in = |chunk: &[u8; 16]| {
        let controls = if CONTROL { control_mask_16(chunk) } else { 0 };
        needles.iter().fold(controls, |mask, &needle| mask | equal_mask_16(chunk, needle))
    };
    for (index, chunk) in text.as_chunks().0.iter().enumerate() {
        let mask = needles_in(chunk);
        if mask != 0 {
            return Some(16 * index + mask.trailing_zeros() as usize);
        }
    }
    // Loads that overlap take the last bytes. A loop over them would end with a mispredicted branch.
    let (start, mask) = if let Some(last) = text.last_chunk() {
        (text.len() - 16, needles_in(last))
    } else if let (Some(&first), Some(&last)) = (text.first_chunk::<8>(), text.last_chunk::<8>()) {
        let mask = needles_in(&bytemuck::cast([first, last]));
        (0, mask & 0xFF | mask >> 8 << (text.len() - 8))
    } else {
        return text.iter().position(|&byte| is_needle(byte));
    };
    (mask != 0).then(|| start + mask.trailing_zeros() as usize)
}

/// The first position of `needle` or else the text's length, and the number of line ends before that.
/// LF ends a line, and so do CR and CRLF if `cr` is CR.
#[inline]
pub(crate) fn find_counting_lines(needle: u8, cr: u8, text: &[u8]) -> (usize, usize) {
    let (mut lines, mut after_cr) = (0, 0);
    let (vectors, rest) = text.as_chunks();
    let mut last;
    for index in 0..=vectors.len() {
        let vector = match vectors.get(index) {
            Some(vector) => vector,
            None => {
                last = [needle; WIDTH];
                last[..rest.len()].copy_from_slice(rest);
                &last
            }
        };
        let (found, feeds) = (equal_mask(vector, needle), equal_mask(vector, b'\n'));
        let returns = equal_mask(vector, cr) & !feeds;
        let before = found.wrapping_sub(1) & !found;
        lines += ((returns | feeds & !(returns << 1 | after_cr)) & before).count_ones() as usize;
        if found != 0 {
            return (WIDTH * index + found.trailing_zeros() as usize, lines);
        }
        after_cr = returns >> 63;
    }
    unreachable!("the last vector holds the needle")
}

/// The last position of `needle` in `text`.
#[inline]
pub(crate) fn rfind_byte(needle: u8, text: &[u8]) -> Option<usize> {
    for (index, vector) in text.as_rchunks().1.iter().rev().take(NEAR).enumerate() {
        let mask = equal_mask(vector, needle);
        if mask != 0 {
            return Some(text.len() - 1 - WIDTH * index - mask.leading_zeros() as usize);
        }
    }
    let rest = &text[..text.len() - WIDTH * NEAR.min(text.len() / WIDTH)];
    if rest.len() < WIDTH { last_of_few(needle, rest) } else { Level::best().run(Last(needle, rest)) }
}

#[inline]
fn last_of_few(needle: u8, text: &[u8]) -> Option<usize> {
    let (rest, chunks) = text.as_rchunks();
    for (index, chunk) in chunks.iter().rev().enumerate() {
        let mask = equal_mask_16(chunk, needle);
        if mask != 0 {
            return Some(text.len() - 1 - 16 * index - mask.leading_zeros() as usize);
        }
    }
    rest.iter().rposition(|&byte| byte == needle)
}

/// How often `needle` occurs in `text`.
#[inline]
pub(crate) fn count_byte(needle: u8, text: &[u8]) -> usize {
    if text.len() < 16 {
        return text.iter().filter(|&&byte| byte == needle).count();
    }
    Level::best().run(Count(needle, text))
}

struct First<'a>(u8, &'a [u8]);

impl Kernel for First<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Option<usize> {
        let Self(needle, text) = self;
        let (chunks, rest) = text.as_chunks();
        for (index, chunk) in chunks.iter().enumerate() {
            let difference = isa.xor(isa.load(chunk), isa.splat(needle));
            if isa.any_zero(difference) {
                return Some(WIDTH * index + isa.zero_mask(difference).trailing_zeros() as usize);
            }
        }
        find_any([needle], rest).map(|at| WIDTH * chunks.len() + at)
    }
}

struct Last<'a>(u8, &'a [u8]);

impl Kernel for Last<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Option<usize> {
        let Self(needle, text) = self;
        let (rest, chunks) = text.as_rchunks();
        for (index, chunk) in chunks.iter().rev().enumerate() {
            let mask = isa.equal_mask(chunk, needle);
            if mask != 0 {
                return Some(text.len() - 1 - WIDTH * index - mask.leading_zeros() as usize);
            }
        }
        last_of_few(needle, rest)
    }
}

struct Count<'a>(u8, &'a [u8]);

impl Kernel for Count<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> usize {
        let Self(needle, text) = self;
        let (chunks, rest) = text.as_chunks();
        let mut count = 0;
        for chunk in chunks {
            count += isa.equal_mask(chunk, needle).count_ones() as usize;
        }
        let mut last = [!needle; WIDTH];
        last[..rest.len()].copy_from_slice(rest);
        count + isa.equal_mask(&last, needle).count_ones() as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_counted_up_to_the_needle() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let before: String =
                (0..random.usize(..200)).filter_map(|_| random.choice(['a', '\r', '\n'])).collect();
            let text = [&before, random.choice(["", "\"", "\"\n\r\""]).unwrap()].concat();
            let any = before.replace("\r\n", "\n").matches(['\r', '\n']).count();
            assert_eq!(find_counting_lines(b'"', b'\r', text.as_bytes()), (before.len(), any));
            assert_eq!(find_counting_lines(b'"', b'\n', text.as_bytes()).1, before.matches('\n').count());
        }
    }

    #[test]
    fn two_needles_anywhere_in_any_length() {
        for len in 0..340 {
            for first in 0..=len {
                let mut text = vec![b'.'; len];
                text.iter_mut().skip(first).step_by(101).take(2).for_each(|byte| *byte = 0);
                let first = text.iter().position(|&byte| byte == 0);
                let last = text.iter().rposition(|&byte| byte == 0);
                let count = text.iter().filter(|&&byte| byte == 0).count();
                assert_eq!((find_byte(0, &text), rfind_byte(0, &text)), (first, last));
                assert_eq!(count_byte(0, &text), count);
                assert_eq!((find_any([b'a', 0], &text), find_any_or_control([0xFF], &text)), (first, first));
                for level in Level::all() {
                    assert_eq!(level.run(First(0, &text)), first);
                    assert_eq!(level.run(Last(0, &text)), last);
                    assert_eq!(level.run(Count(0, &text)), count);
                }
            }
        }
    }
}
