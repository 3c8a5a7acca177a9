//! Lists of indicators as they are published, and lists of DNA: what is read from them is searched for.
#![no_main]

use std::path::Path;

use strawl::find::{IndicatorKind, Semantics, Set, Strand};
use strawl::input::Options;
use strawl::input::patterns::Patterns;
use strawl_fuzz::Dice;
use strawl_fuzz::reading::Case;
use strawl_fuzz::search::Trickle;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let builder = match dice.below(8) {
        0 => Set::builder().dna(Strand::Both),
        1 => Set::builder().dna(Strand::Both).kmers(5),
        kind => Set::builder().indicators(true).ignore_case(kind == 2),
    };
    let builder = builder.semantics(Semantics::Overlapping);
    let case = Case::new(dice, &["feed", "feed.csv"]);
    let build = |path: &Path, options: &Options| {
        Patterns::new([path]).options(options.clone()).build(builder.clone())
    };
    let entries = |set: &Set| {
        Vec::from_iter((0..set.len()).map(|index| (set.kind(index), set.spelling(index).unwrap().to_vec())))
    };
    let Ok(listed) = case.read(|path, options| build(path, options).map(|set| entries(&set))) else { return };
    let set = build(&case.write(case.bytes), &case.options()).unwrap();
    let saved = Set::from_bytes(&set.to_bytes().unwrap()).unwrap().with_semantics(Semantics::Overlapping);
    assert_eq!(entries(&saved), listed);

    // The list is itself a text full of matches and near misses.
    let streamed = saved.find_iter_in_reader(Trickle(case.bytes, 7)).map(Result::unwrap);
    assert!(set.find_iter(case.bytes).eq(streamed));
    for (kind, entry) in listed.iter().take(8) {
        // Only a list's syntax makes a single word a host.
        if *kind == Some(IndicatorKind::Domain) && !entry.contains(&b'.') {
            continue;
        }
        let alone = builder.build([entry]).unwrap();
        // Only a feed's type makes text of a file's name such as `a.zip`.
        if *kind == Some(IndicatorKind::Text) && alone.kind(0) != *kind {
            continue;
        }
        // A plain form is its own plain form.
        assert!(
            kind.is_none() || (alone.kind(0), alone.pattern(0)) == (*kind, Some(entry)),
            "{}",
            entry.escape_ascii()
        );
        if matches!(kind, None | Some(IndicatorKind::Hash | IndicatorKind::Text)) {
            assert!(alone.is_match(entry), "{}", entry.escape_ascii());
        }
    }
});
