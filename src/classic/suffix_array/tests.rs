use super::*;

fn check(text: &[u8]) {
    let mut expected: Vec<usize> = (0..text.len()).collect();
    expected.sort_by_key(|&position| &text[position..]);
    assert_eq!(suffix_array(text), expected, "{text:?}");
    for threads in [1, 3] {
        let mut suffixes = vec![u32::MAX; text.len()];
        sort_suffixes(text, &mut suffixes, threads).unwrap();
        assert!(suffixes.iter().map(|&entry| entry as usize).eq(expected.iter().copied()), "{text:?}");
    }
    let common = |pair: &[usize]| {
        text[pair[0]..].iter().zip(&text[pair[1]..]).take_while(|(left, right)| left == right).count()
    };
    assert_eq!(lcp_array(text, &expected).unwrap(), expected.windows(2).map(common).collect::<Vec<_>>());
}

#[test]
fn every_small_text() {
    for (alphabet, longest) in [(&[0, 255][..], 12), (b"abc", 7)] {
        for len in 0..=longest {
            for code in 0..alphabet.len().pow(len) {
                let digit = |place| alphabet[code / alphabet.len().pow(place) % alphabet.len()];
                check(&(0..len).map(digit).collect::<Vec<u8>>());
            }
        }
    }
}

#[test]
fn random_texts_with_copies_and_runs() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let (top, len) = (random.choice([1, 3, 20, 255]).unwrap(), random.usize(1..3000));
        let mut text = vec![random.u8(..=top)];
        while text.len() < len {
            match random.u8(..60) {
                0 => text.extend_from_within(random.usize(..text.len())..),
                1 => text.extend(std::iter::repeat_n(random.u8(..=top), random.usize(..80))),
                _ => text.push(random.u8(..=top)),
            }
        }
        check(&text);
    }
}

#[test]
fn texts_that_recurse_deeply_or_leave_no_room() {
    let (mut shorter, mut fibonacci) = (b"a".to_vec(), b"ab".to_vec());
    while fibonacci.len() < 4000 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter].concat(), fibonacci);
    }
    check(&fibonacci);
    check(&(0..4096u32).map(|position| position.count_ones() as u8 % 2).collect::<Vec<_>>());
    check(&[7; 2000]);
    let mut random = fastrand::Rng::with_seed(2);
    let zigzag: Vec<u8> = (0..200_000).map(|position| random.u8(..64) + (position % 2 * 128) as u8).collect();
    check(&zigzag);
}

#[test]
fn lengths_must_agree() {
    assert_eq!(sort_suffixes(b"ab", &mut [0], 1).unwrap_err().kind(), crate::ErrorKind::Invalid);
}
