//! Choosing an instruction set at run time.

use std::sync::OnceLock;

use super::isa::Kernel;
use super::portable;
#[cfg(target_arch = "x86_64")]
use super::x86;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
    Neon,
}

impl Level {
    /// Every level of this processor, slowest first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = [x86::Avx2::detect().map(Self::Avx2), x86::Avx512::detect().map(Self::Avx512)];
        #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
        let vector = [Some(Self::Neon)];
        #[cfg(not(any(
            target_arch = "x86_64",
            all(target_arch = "aarch64", target_endian = "little", target_feature = "neon")
        )))]
        let vector = [None];
        [Self::Portable].into_iter().chain(vector.into_iter().flatten())
    }

    /// The fastest level, or the one that the environment variable `STRAWL_SIMD` names.
    #[inline]
    pub(crate) fn best() -> Self {
        static BEST: OnceLock<Level> = OnceLock::new();
        *BEST.get_or_init(|| {
            let wanted = std::env::var("STRAWL_SIMD").unwrap_or_default();
            let named = Self::all().find(|level| level.name() == wanted);
            named.or(Self::all().last()).unwrap_or(Self::Portable)
        })
    }

    /// This level, but no wider than AVX2. A loop that waits for memory is up to twice as slow with
    /// unaligned 512-bit loads, each of which needs two cache lines.
    #[inline]
    pub(crate) fn narrow(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let (Self::Avx512(_), Some(avx2)) = (self, x86::Avx2::detect()) {
            return Self::Avx2(avx2);
        }
        self
    }

    /// Whether [`Isa::look_up`] is one instruction.
    pub(crate) fn looks_up(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self, Self::Avx512(_));
        #[cfg(not(target_arch = "x86_64"))]
        return false;
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Self::Neon => "neon",
        }
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => portable::run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(isa) => isa.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(isa) => isa.run(kernel),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Self::Neon => super::neon::Neon.run(kernel),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Isa, STRIDED, WIDTH, control_mask_16, equal_mask_16};

    struct Check([u8; WIDTH]);

    impl Kernel for Check {
        type Output = ();

        #[inline(always)]
        fn run<I: Isa>(self, isa: I) {
            let Self(bytes) = self;
            let mask = |test: &dyn Fn(u8) -> bool| {
                (0..WIDTH).map(|at| u64::from(test(bytes[at])) << at).sum::<u64>()
            };
            let (low, high) = (bytes.first_chunk().unwrap(), bytes.last_chunk().unwrap());
            let class = |byte: u8| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)];
            assert_eq!(isa.equal_mask(&bytes, bytes[7]), mask(&|byte| byte == bytes[7]));
            let mixed = isa.and(isa.or(isa.load(&bytes), isa.splat(0x10)), isa.splat(0x81));
            assert_eq!(isa.zero_mask(mixed), mask(&|byte| byte & 0x81 == 0));
            assert_eq!(
                isa.zero_mask(isa.classify(isa.load(&bytes), low, high)),
                mask(&|byte| class(byte) == 0)
            );
            assert_eq!(isa.lowercase(&bytes), bytes.map(|byte| byte.to_ascii_lowercase()));
            let words: [u32; 16] = std::array::from_fn(|at| u32::from(bytes[at] & 0x11) << (bytes[at] % 28));
            assert_eq!(isa.zero_words(isa.load_words(&words)), mask(&|byte| byte & 0x11 == 0) as u16);
            let (words, shift) = (isa.words(isa.load(&bytes)), u32::from(bytes[0] % 32));
            assert_eq!(
                isa.words(isa.one_bits(isa.load(&bytes), shift)),
                words.map(|word| 1 << (word >> shift & 31))
            );
            assert_eq!(isa.any_zero(isa.load(&bytes)), bytes.contains(&0));
            let sparse = bytes.map(|byte| if byte == 128 { byte } else { 0 });
            assert_eq!(isa.all_zero(isa.load(&sparse)), !bytes.contains(&128));

            let text: [u8; STRIDED] = std::array::from_fn(|at| bytes[at % WIDTH] ^ at as u8);
            let (vector, table) = (isa.load(&bytes), bytemuck::cast::<_, [[u8; WIDTH]; 2]>(text));
            let table = [isa.load(&table[0]), isa.load(&table[1])];
            assert_eq!(
                isa.bytes(isa.look_up(table, vector)),
                bytes.map(|byte| text[usize::from(byte & 127)])
            );
            assert_eq!(isa.bytes(isa.add(vector, isa.splat(200))), bytes.map(|byte| byte.wrapping_add(200)));
            let (bits, mut listed) = (mask(&|byte| byte <= bytes[0]), [0; WIDTH]);
            isa.spread(bits, u32::MAX, 3, &mut listed);
            let expected = (0..64u32).filter(|bit| bits >> bit & 1 != 0).map(|bit| (3 * bit).wrapping_sub(1));
            assert!(expected.eq(listed.into_iter().take(bits.count_ones() as usize)));
            for stride in 1..=8 {
                let sum = isa.multiply_add(isa.splat(1), isa.pick_words(&text, isa.picker(stride)), 77);
                let word = |index: usize| u32::from_le_bytes(*text[index * stride..].first_chunk().unwrap());
                assert_eq!(
                    isa.words(sum),
                    std::array::from_fn(|index| word(index).wrapping_mul(77).wrapping_add(0x0101_0101))
                );
            }
        }
    }

    #[test]
    fn every_level_does_what_plain_code_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let bytes = std::array::from_fn(|_| random.u8(..));
            Level::all().for_each(|level| level.run(Check(bytes)));
            let head = bytes.first_chunk().unwrap();
            assert_eq!(equal_mask_16(head, bytes[3]), portable::same_mask_16(head, &[bytes[3]; 16]));
            assert_eq!(control_mask_16(head), portable::control_mask_16(head));
        }
    }

    #[test]
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    fn neon_is_the_best_level() {
        assert!(Level::all().map(Level::name).eq(["portable", "neon"]));
        assert_eq!(Level::best().name(), "neon");
    }

    /// The library's tests loop over [`Level::all`], so this one says what they leave out.
    #[test]
    #[cfg(target_arch = "x86_64")]
    fn missing_levels_are_named() {
        let names: Vec<_> = Level::all().map(Level::name).collect();
        let (present, missing) = ["portable", "avx2", "avx512"].split_at(names.len());
        assert_eq!(names, present);
        for name in missing {
            // Straight to standard error, which the test harness does not capture.
            let notice = format!("skipped: every test with {name}, which this processor lacks\n");
            std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
        }
    }
}
