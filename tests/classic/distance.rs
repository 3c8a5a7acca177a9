use std::fmt::Debug;

use strawl::classic::edit_distance::{Edit, distance, distance_within, script, table};

use crate::all_strings;

/// From right to left, so that each position still means what it did.
fn apply<T: Copy + Eq + Debug>(from: &[T], edits: &[Edit<T>]) -> Vec<T> {
    let mut string = from.to_vec();
    for &edit in edits.iter().rev() {
        match edit {
            Edit::Insert { position, new } => string.insert(position, new),
            Edit::Delete { position, old } => assert_eq!(string.remove(position), old),
            Edit::Replace { position, old, new } => {
                assert_eq!(std::mem::replace(&mut string[position], new), old)
            }
        }
    }
    string
}

fn check<T: Copy + Eq + Debug + Into<u64>>(from: &[T], to: &[T]) {
    let expected = table(from, to, false)[from.len()][to.len()];
    assert_eq!(distance(from, to), expected, "{from:?} to {to:?}");
    for limit in [0, expected / 2, expected.saturating_sub(1), expected, expected + 1, 2 * expected] {
        assert_eq!(distance_within(from, to, limit), (expected <= limit).then_some(expected));
    }
    let edits = script(from, to);
    assert_eq!((edits.len(), apply(from, &edits).as_slice()), (expected, to));
}

#[test]
fn every_pair_of_small_strings() {
    for strings in [all_strings(b"ab", 7), all_strings(b"abc", 4)] {
        strings.iter().for_each(|from| strings.iter().for_each(|to| check(from, to)));
    }
}

/// Lengths lie around the edges of words and strips. Edits come singly, and in long runs that push
/// the cheapest path far off the diagonal.
fn check_random<T: Copy + Eq + Debug + Into<u64>>(alphabet: &[T], rounds: usize) {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..rounds {
        let length =
            random.choice([3, 20, 64, 64, 128, 256, 300, 512, 1100]).unwrap() + random.usize(..5) - 2;
        let from: Vec<T> = (0..length).filter_map(|_| random.choice(alphabet).copied()).collect();
        let mut to = from.clone();
        let (edits, run) = random.choice([(3, 1), (30, 2), (length, 1), (4, length / 2), (20, 40)]).unwrap();
        for _ in 0..edits {
            let start = random.usize(..=to.len());
            let end = to.len().min(start + random.usize(..=run));
            let inserted: Vec<T> =
                (0..random.usize(..=run)).filter_map(|_| random.choice(alphabet).copied()).collect();
            to.splice(start..end, inserted);
        }
        check(&from, &to);
    }
}

#[test]
fn long_strings() {
    check_random(b"ab", 600);
    check_random(&Vec::from_iter(0..=u8::MAX), 600);
}

#[test]
fn symbols_that_differ_in_one_byte_only() {
    check_random(&['a', '\u{161}', '\u{162}'], 100);
    check_random(&['a', '\u{161}', '\u{10061}', '\u{10161}'], 100);
    check_random(&[0, 1 << 24, 1 << 63, u64::MAX], 100);
}
