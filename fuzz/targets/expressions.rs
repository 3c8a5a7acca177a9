//! Any pattern is refused or searched without a panic, and the filter of literals drops none of its matches.
#![no_main]

use strawl::find::{Set, Syntax};
use strawl_fuzz::Dice;
use strawl_fuzz::search::SEMANTICS;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let syntax = [Syntax::Wildcards, Syntax::Extended, Syntax::Perl][dice.below(3)];
    let builder = Set::builder().syntax(syntax).ignore_case(dice.below(2) == 0).ascii(dice.below(4) == 0);
    let builder = builder.semantics(SEMANTICS[dice.below(3)]);
    let Some(line_end) = dice.0.iter().position(|&byte| byte == b'\n') else { return };
    let (pattern, text) = (&dice.0[..line_end], &dice.0[line_end + 1..]);
    let Ok(set) = builder.build([pattern]) else { return };
    let found = Vec::from_iter(set.find_iter(text));
    assert!(found.iter().all(|hit| text.get(hit.range()).is_some()));

    // An alternative that has no literal, and never matches, turns the filter off.
    if syntax != Syntax::Wildcards
        && let Ok(unfiltered) = builder.build([[br"\b\B|", pattern].concat()])
    {
        assert_eq!(Vec::from_iter(unfiltered.find_iter(text)), found);
    }
    let selected = set.count_in_reader(text).expect("it is in memory");
    assert!(text.contains(&b'\n') || text.ends_with(b"\r") || selected == set.count(text));
});
