//! Addresses in running text: a vector filter for the dots and colons that could belong to one.

use std::net::IpAddr;
use std::ops::Range;

use super::recognise::{Recogniser, Then};
use crate::simd::{Isa, Kernel, Level, WIDTH};

/// A window decides about this many bytes. The rest of it is what they look ahead to.
const STRIDE: usize = WIDTH - 16;

/// Whether an address begins at some place depends on no more bytes than these before and after it.
pub(crate) const CONTEXT: (usize, usize) = (64, 128);

/// The IPv4 and IPv6 addresses in `text`, in order, each with its place. It takes linear time.
///
/// A port, brackets, a zone or a full stop is not part of an address. What only looks like one is
/// passed over: a part of a longer name or number, a time, a MAC address, a browser's version, and
/// an address with a zero-padded octet.
///
/// ```
/// let text = "at 12:30:45 [2001:db8::1]:80 asked 1.2.3.4.5 for 192.0.2.8.";
/// let found: Vec<_> = strawl::ip::addresses(text).map(|(place, _)| &text[place]).collect();
/// assert_eq!(found, ["2001:db8::1", "192.0.2.8"]);
/// ```
pub fn addresses(text: &(impl AsRef<[u8]> + ?Sized)) -> impl Iterator<Item = (Range<usize>, IpAddr)> {
    Addresses::new(text.as_ref(), Level::best())
}

pub(super) struct Addresses<'a> {
    text: &'a [u8],
    level: Level,
    recogniser: Recogniser,
    /// Where the next window begins, and the anchors of the one before it that are still untried.
    next: usize,
    anchors: u64,
}

impl<'a> Addresses<'a> {
    pub(super) fn new(text: &'a [u8], level: Level) -> Self {
        Self { text, level, recogniser: Recogniser::default(), next: 0, anchors: 0 }
    }
}

/// Takes every address as it is.
pub(super) struct Any;

impl Then<(Range<usize>, IpAddr)> for Any {
    #[inline(always)]
    fn take(&self, place: Range<usize>, address: IpAddr) -> Option<(Range<usize>, IpAddr)> {
        Some((place, address))
    }
}

impl Iterator for Addresses<'_> {
    type Item = (Range<usize>, IpAddr);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_taken(&Any)
    }
}

impl Addresses<'_> {
    /// What `then` makes of the next address that it takes.
    #[inline(always)]
    pub(super) fn next_taken<T>(&mut self, then: &impl Then<T>) -> Option<T> {
        loop {
            if self.anchors == 0 {
                (self.next, self.anchors) = self.level.run(NextAnchors { text: self.text, start: self.next });
                if self.anchors == 0 {
                    return None;
                }
            }
            let at = self.next - STRIDE + self.anchors.trailing_zeros() as usize;
            self.anchors &= self.anchors - 1;
            if let Some(found) = self.recogniser.address_at(self.text, at, then) {
                return Some(found);
            }
        }
    }
}

/// Finds the first window from `start` on that has anchors: the start of the next, and its anchors.
struct NextAnchors<'a> {
    text: &'a [u8],
    start: usize,
}

impl Kernel for NextAnchors<'_> {
    type Output = (usize, u64);

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> (usize, u64) {
        let Self { text, mut start } = self;
        while let Some(rest @ [_, ..]) = text.get(start..) {
            start += STRIDE;
            let found = match rest.first_chunk() {
                Some(window) => anchors(isa, window),
                None => {
                    let mut padded = [0; WIDTH];
                    padded[..rest.len()].copy_from_slice(rest);
                    anchors(isa, &padded)
                }
            };
            if found != 0 {
                return (start, found);
            }
        }
        (start, 0)
    }
}

/// Every address has an anchor: the first dot of `.N.N.N`, a double colon, or the first colon of
/// `:H:H:H:`. A time, a decimal and a name have none.
#[inline(always)]
fn anchors<I: Isa>(isa: I, window: &[u8; WIDTH]) -> u64 {
    // By low and high nibble: bit 0 is a decimal digit, bit 1 a hexadecimal letter.
    const LOW: [u8; 16] = [1, 3, 3, 3, 3, 3, 3, 1, 1, 1, 0, 0, 0, 0, 0, 0];
    const HIGH: [u8; 16] = [0, 0, 0, 1, 2, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    let classes = isa.classify(isa.load(window), &LOW, &HIGH);
    let (hex, digits) = (!isa.zero_mask(classes), !isa.zero_mask(isa.and(classes, isa.splat(1))));
    let (dots, colons) = (isa.equal_mask(window, b'.'), isa.equal_mask(window, b':'));

    let third_dots = dots & digits >> 1;
    let first_dots = dots & before_field(dots & before_field(third_dots, digits, 3), digits, 3);
    let mut chain = colons;
    for _ in 0..3 {
        chain = colons & before_field(chain, hex, 4);
    }
    (first_dots | chain | colons & colons >> 1) & ((1 << STRIDE) - 1)
}

/// The bytes that are followed by one to `most` bytes of `field` and then by one of `ends`.
#[inline(always)]
fn before_field(ends: u64, field: u64, most: usize) -> u64 {
    let (mut reached, mut starts) = (ends, 0);
    for _ in 0..most {
        reached = reached >> 1 & field;
        starts |= reached;
    }
    starts >> 1
}
