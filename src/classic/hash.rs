//! Polynomial hashing: of a string, of a rolling window, and of any substring in O(1).
//!
//! The hash of `s[0] … s[n−1]` is `s[0]·baseⁿ⁻¹ + … + s[n−1]·base⁰` modulo the modulus: the string
//! read as a number. For the other convention, Σ `s[i]`·baseⁱ, hash the reversed string.
//!
//! With a prime modulus p, a random base and symbols below p, two different strings of one length
//! n collide with probability about n/p at most. Leading zeroes do not change a hash, so compare
//! lengths too. This is not a cryptographic hash.

use std::ops::Range;

use crate::{Error, Result};

/// The prime 2⁶¹ − 1, which reduces with a shift and an addition.
const MERSENNE: u64 = (1 << 61) - 1;

/// A base and a modulus. The default is [`Polynomial::random`].
///
/// ```
/// let decimal = strawl::classic::hash::Polynomial::new(10, 1000)?;
/// assert_eq!(decimal.hash(&[1u8, 2, 3, 4]), 234);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    base: u64,
    modulus: u64,
}

impl Polynomial {
    /// Any base, and any modulus but 0.
    pub fn new(base: u64, modulus: u64) -> Result<Self> {
        let base =
            base.checked_rem(modulus).ok_or_else(|| Error::invalid("the modulus must be at least 1"))?;
        Ok(Self { base, modulus })
    }

    /// A random base, modulo 2⁶¹ − 1.
    pub fn random() -> Self {
        Self { base: fastrand::u64(2..MERSENNE - 1), modulus: MERSENNE }
    }

    /// The base, reduced by the modulus.
    pub fn base(self) -> u64 {
        self.base
    }

    /// The modulus.
    pub fn modulus(self) -> u64 {
        self.modulus
    }

    /// The hash of `string`. O(n).
    pub fn hash<T: Copy + Into<u64>>(self, string: &[T]) -> u64 {
        string.iter().fold(0, |hash, &symbol| self.append(hash, symbol))
    }

    /// The hash of each window of `width` symbols, from left to right. O(1) for each after the
    /// first.
    ///
    /// ```
    /// let decimal = strawl::classic::hash::Polynomial::new(10, 1000)?;
    /// assert!(decimal.windows(&[1u8, 2, 3, 4], 2).eq([12, 23, 34]));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn windows<T: Copy + Into<u64>>(self, text: &[T], width: usize) -> impl Iterator<Item = u64> {
        let (first, rest) = text.split_at(width.min(text.len()));
        let mut hash = self.hash(first);
        // Adding a symbol times −baseʷⁱᵈᵗʰ takes it out of the hash.
        let removal = self.modulus - self.power(width);
        let first = (first.len() == width).then_some(hash);
        first.into_iter().chain(text.iter().zip(rest).map(move |(&leaving, &entering)| {
            let change = self.multiply_add(removal, leaving.into(), entering.into());
            hash = self.append(hash, change);
            hash
        }))
    }

    /// Prepares to hash any substring of `text`. O(n) time and memory.
    ///
    /// ```
    /// let hashes = strawl::classic::hash::Polynomial::random().substrings(b"banana");
    /// assert_eq!(hashes.hash(1..4), hashes.hash(3..6));
    /// ```
    pub fn substrings<T: Copy + Into<u64>>(self, text: &[T]) -> Substrings {
        let mut prefixes = Vec::with_capacity(text.len() + 1);
        let (mut hash, mut power) = (0, self.power(0));
        prefixes.push((hash, power));
        for &symbol in text {
            (hash, power) = (self.append(hash, symbol), self.append(power, 0u64));
            prefixes.push((hash, power));
        }
        Substrings { polynomial: self, prefixes }
    }

    #[inline]
    pub(crate) fn append(self, hash: u64, symbol: impl Into<u64>) -> u64 {
        self.multiply_add(hash, self.base, symbol.into())
    }

    /// `factor · other + addend`, reduced. `factor` is at most the modulus.
    #[inline]
    fn multiply_add(self, factor: u64, other: u64, addend: u64) -> u64 {
        let wide = u128::from(factor) * u128::from(other) + u128::from(addend);
        if self.modulus != MERSENNE {
            return (wide % u128::from(self.modulus)) as u64;
        }
        // 2⁶¹ ≡ 1, so digits in base 2⁶¹ may simply be added up.
        let sum = (wide as u64 & MERSENNE) + ((wide >> 61) as u64 & MERSENNE) + (wide >> 122) as u64;
        let sum = (sum & MERSENNE) + (sum >> 61);
        if sum >= MERSENNE { sum - MERSENNE } else { sum }
    }

    fn power(self, mut exponent: usize) -> u64 {
        let (mut power, mut square) = (1 % self.modulus, self.base);
        while exponent > 0 {
            if exponent % 2 == 1 {
                power = self.multiply_add(power, square, 0);
            }
            square = self.multiply_add(square, square, 0);
            exponent /= 2;
        }
        power
    }
}

impl Default for Polynomial {
    fn default() -> Self {
        Self::random()
    }
}

/// The hashes of a text's substrings, from [`Polynomial::substrings`].
#[derive(Clone, Debug)]
pub struct Substrings {
    polynomial: Polynomial,
    /// For each length: the hash of that prefix, and the base to that power.
    prefixes: Vec<(u64, u64)>,
}

impl Substrings {
    /// The hash of `text[range]`. O(1). `None` if the text has no such range.
    pub fn hash(&self, range: Range<usize>) -> Option<u64> {
        let prefixes = self.prefixes.get(range.start..=range.end)?;
        let (&(before, _), &(through, _)) = (prefixes.first()?, prefixes.last()?);
        let (_, power) = self.prefixes[range.len()];
        Some(self.polynomial.multiply_add(self.polynomial.modulus - power, before, through))
    }
}

/// Double hashing: two polynomials at once, so that strings collide only if they do in both. The
/// default is two random ones.
///
/// ```
/// use strawl::classic::hash::{Double, Polynomial};
///
/// let double = Double::new(Polynomial::new(10, 7)?, Polynomial::new(10, 11)?);
/// assert_eq!(double.hash(&[2u8, 5]), (4, 3));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Double(Polynomial, Polynomial);

impl Double {
    /// The pair of these two.
    pub fn new(first: Polynomial, second: Polynomial) -> Self {
        Self(first, second)
    }

    /// The polynomial of each pair's first hash.
    pub fn first(self) -> Polynomial {
        self.0
    }

    /// The polynomial of each pair's second hash.
    pub fn second(self) -> Polynomial {
        self.1
    }

    /// As [`Polynomial::hash`].
    pub fn hash<T: Copy + Into<u64>>(self, string: &[T]) -> (u64, u64) {
        (self.0.hash(string), self.1.hash(string))
    }

    /// As [`Polynomial::windows`].
    pub fn windows<T: Copy + Into<u64>>(self, text: &[T], width: usize) -> impl Iterator<Item = (u64, u64)> {
        self.0.windows(text, width).zip(self.1.windows(text, width))
    }

    /// As [`Polynomial::substrings`].
    pub fn substrings<T: Copy + Into<u64>>(self, text: &[T]) -> DoubleSubstrings {
        DoubleSubstrings(self.0.substrings(text), self.1.substrings(text))
    }
}

/// The double hashes of a text's substrings, from [`Double::substrings`].
#[derive(Clone, Debug)]
pub struct DoubleSubstrings(Substrings, Substrings);

impl DoubleSubstrings {
    /// As [`Substrings::hash`].
    pub fn hash(&self, range: Range<usize>) -> Option<(u64, u64)> {
        self.0.hash(range.clone()).zip(self.1.hash(range))
    }
}
