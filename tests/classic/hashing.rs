use strawl::classic::hash::{Double, Polynomial};

use crate::all_strings;

const MERSENNE: u64 = (1 << 61) - 1;

fn by_definition(base: u64, modulus: u64, string: &[u64]) -> u64 {
    let (base, modulus) = (u128::from(base), u128::from(modulus));
    let (mut sum, mut power) = (0, 1);
    for &symbol in string.iter().rev() {
        sum = (sum + u128::from(symbol) * power % modulus) % modulus;
        power = power * base % modulus;
    }
    sum as u64
}

#[test]
fn every_way_to_hash_agrees_with_the_definition() {
    let symbols = [0, 7, MERSENNE, u64::MAX];
    let strings = all_strings(&[0, 1, 2, 3], 4);
    for modulus in [1, 2, 1000, 1_000_000_009, MERSENNE, u64::MAX] {
        for base in [0, 1, 10, MERSENNE - 1, u64::MAX - 1] {
            let polynomial = Polynomial::new(base, modulus).unwrap();
            for string in &strings {
                let string: Vec<u64> = string.iter().map(|&symbol| symbols[usize::from(symbol)]).collect();
                assert_eq!(polynomial.hash(&string), by_definition(base, modulus, &string));
                let substrings = polynomial.substrings(&string);
                for width in 0..=string.len() + 1 {
                    let ranges = || (width..=string.len()).map(|end| end - width..end);
                    let expected: Vec<_> =
                        ranges().map(|range| by_definition(base, modulus, &string[range])).collect();
                    assert_eq!(polynomial.windows(&string, width).collect::<Vec<_>>(), expected);
                    assert_eq!(
                        ranges().map(|range| substrings.hash(range).unwrap()).collect::<Vec<_>>(),
                        expected
                    );
                }
            }
        }
    }
}

#[test]
fn a_double_hash_is_both_hashes() {
    let double = Double::new(Polynomial::new(10, 7).unwrap(), Polynomial::new(10, 11).unwrap());
    let digits = [2u8, 5, 3];
    assert_eq!(double.hash(&digits), (253 % 7, 0));
    assert!(double.windows(&digits, 2).eq([(25 % 7, 25 % 11), (53 % 7, 53 % 11)]));
    assert_eq!(double.substrings(&digits).hash(1..3), Some((53 % 7, 53 % 11)));
    for (start, end) in [(2, 1), (3, 0), (0, 4), (4, 4), (0, usize::MAX)] {
        assert_eq!(double.substrings(&digits).hash(start..end), None);
    }
}

#[test]
fn the_default_is_random_modulo_the_mersenne_prime() {
    let double = Double::default();
    let (first, second) = (double.first(), double.second());
    assert_eq!((first.modulus(), second.modulus()), (MERSENNE, MERSENNE));
    assert_ne!(first.base(), second.base());
    assert_eq!(Polynomial::new(31, 0).unwrap_err().kind(), strawl::ErrorKind::Invalid);
}
