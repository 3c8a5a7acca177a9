//! Inputs that defeat the filters, so that the fallbacks run.

use super::*;

fn planned(patterns: &[Vec<u8>]) -> Variants {
    let variants = [FAST[0], FAST[1], Variant::Grams(4, 4), Variant::Reopened];
    Variants::among(patterns, false, false, variants.map(|variant| (variant, Level::best())))
}

/// Which of the sets have built their linear fallback.
fn fell_back(sets: &Variants) -> Vec<bool> {
    sets.each.iter().map(|(_, set)| set.query.keys.fallback.is_built()).collect()
}

#[test]
fn near_misses_send_the_filters_to_the_automaton() {
    let patterns: Vec<_> = (1..12).map(|run| [b"ab".repeat(40 * run), b"ba".to_vec()].concat()).collect();
    let text = [b"ab".repeat(9000), b"ba ".to_vec(), b"ab".repeat(200), b"ba".to_vec()].concat();
    let sets = planned(&patterns);
    sets.check_all(&text, None);
    // Whatever the windows are, the text is made of them.
    let windows: Vec<u8> =
        patterns.iter().cycle().take(60).flat_map(|pattern| &pattern[1..]).copied().collect();
    sets.check_all(&windows, Some(5000));

    // Every window of these is all over the text, so no filter helps.
    let unit = [b"ab".repeat(20), b"c".to_vec()].concat();
    let patterns: Vec<_> =
        (0..11).map(|run| [unit.repeat(40 + run), b"ab".to_vec(), unit.clone()].concat()).collect();
    let text = [unit.repeat(600), b"ab".to_vec(), unit.repeat(9)].concat();
    let sets = planned(&patterns);
    assert_eq!(fell_back(&sets), [false; 4]);
    assert_eq!(sets.check(&text, Semantics::Overlapping, Boundary::Anywhere, Some(5000)).len(), 11);
    // The second set is an automaton already.
    assert_eq!(fell_back(&sets), [true, false, true, true]);
    sets.check_all(&text, None);

    let nested: Vec<_> = (4..24).map(|len| vec![b'a'; len]).collect();
    let sets = planned(&nested);
    sets.check_all(&[b'a'; 5000], Some(999));
    assert!(fell_back(&sets)[2]);
}

#[test]
fn a_long_pattern_is_filed_under_its_one_rare_part() {
    let pattern = |number: usize| format!("{}{number}{}", "ab".repeat(400 + 9 * number), "ab".repeat(600));
    let patterns: Vec<_> = (0..40).map(|number| pattern(5 * number).into_bytes()).collect();
    let text = ["ab".repeat(30_000), pattern(0), pattern(195), pattern(71), pattern(70)].concat();
    let sets = planned(&patterns);
    assert_eq!(sets.check(text.as_bytes(), Semantics::Overlapping, Boundary::Anywhere, Some(5000)).len(), 3);
    assert_eq!(fell_back(&sets), [false; 4]);
}

#[test]
fn long_chains_take_their_shortcuts() {
    for unit in ["a", "a ", "a\n", "é", "é-"] {
        let run = unit.repeat(60).into_bytes();
        let mut patterns: Vec<_> = (1..run.len()).map(|len| run[..len].to_vec()).collect();
        fastrand::Rng::with_seed(3).shuffle(&mut patterns);
        let text = [&run[..], &run, b" ", &run[..51], b"\n", &run[..40]].concat();
        let sets = planned(&patterns);
        sets.check_all(&text, Some(50));
        let automaton = &sets.each[1].1;
        automaton.count(&text);
        assert!(automaton.query.shortcuts.get().is_some(), "{unit:?}");
        Variants::among(&patterns, true, false, [(FAST[1], Level::best())]).check_all(&text, None);
    }
}

#[test]
fn one_periodic_pattern_falls_back_to_kmp() {
    let text = [b"ab".repeat(3000), b"aa".to_vec(), b"ab".repeat(3000)].concat();
    for pattern in [b"ab".repeat(300), [b"ab".repeat(200), b"aaab".to_vec()].concat()] {
        let sets = planned(&[pattern]);
        let found = sets.check(&text, Semantics::Overlapping, Boundary::Anywhere, Some(777));
        assert!(!found.is_empty());
        assert!(
            matches!(sets.each[0].1.query.keys.engine(), Engine::Single(single) if single.has_used_kmp())
        );
    }
}

#[test]
fn crowded_windows_spill_into_longer_ones() {
    let parts = [b"/the-left-hand-side", b"/a_right.HAND+SIDE2"];
    let path = |number: usize| (0..12).flat_map(move |bit| *parts[number >> bit & 1]);
    let patterns: Vec<Vec<u8>> = (0..4096).map(|number| path(number).collect()).collect();
    let text: Vec<u8> = (0..4).flat_map(|number| path(number * 1013)).collect();
    let sets = planned(&patterns);
    let engines = sets.each[0].1.with_boundary(Boundary::Anywhere).describe();
    assert!(engines.contains("window 228"), "{engines}");
    assert_eq!(sets.check(&text, Semantics::Overlapping, Boundary::Anywhere, None).len(), 37);
}

#[test]
fn a_pattern_of_a_megabyte() {
    let mut random = fastrand::Rng::with_seed(9);
    let huge: Vec<u8> = (0..1 << 20).map(|_| random.u8(..)).collect();
    let text = [&huge[1..], b"owl", &huge, b"."].concat();
    let start = huge.len() + 2;
    for patterns in [&[&huge[..]][..], &[&huge, b"\x01owl\x02"]] {
        for ignore_case in [false, true] {
            let set = Set::builder().ignore_case(ignore_case).ascii(true).build(patterns).unwrap();
            let found: Vec<_> =
                set.find_iter_in_reader(Trickle(&text, 60_000)).map(|found| triple(found.unwrap())).collect();
            assert_eq!(found, [(0, start, start + huge.len())]);
        }
    }
}

#[test]
fn a_pattern_that_holds_the_terminator_is_left_out_of_the_engines() {
    let set = Set::new(["a a", "x\ny"]).unwrap().within_lines(Default::default());
    assert_eq!(set.find_iter("x\ny a a").map(triple).collect::<Vec<_>>(), [(0, 4, 7)]);
    // Testing each occurrence for the terminator would cost its length.
    assert!(!set.query.rules.can_reject() && set.describe().starts_with("vector scan"));
}
