//! Normal forms, accents and spacing, by example and against their oracle.

use super::human_oracle::{self, Flags, PIECES};
use super::*;

const VERSION_3: &[u8] = include_bytes!("../../../tests/saved/set-v3-human.strawl");

#[test]
fn seeded_texts_in_mixed_forms_match_as_the_oracle_says() {
    let (mut random, mut matches) = (fastrand::Rng::with_seed(17), 0);
    for round in 0..240 {
        let flags = Flags { case: round % 2 == 0, form: round % 3, spacing: round % 3 == 0 || round % 5 < 2 };
        let from = random.usize(..PIECES.len());
        let mut pieces = |count: usize| -> String {
            (0..count)
                .map(|_| PIECES[(from + random.usize(..if round % 4 == 0 { 40 } else { 12 })) % PIECES.len()])
                .collect()
        };
        let patterns: Vec<_> = (0..1 + round % 17).map(|index| pieces(1 + index % 3)).collect();
        let (text, whole_words) = (pieces([20, 1500][round % 7 / 5]), round % 11 < 3);
        let all = human_oracle::matches(&patterns, &text, flags, whole_words);
        let mut leftmost = all.clone();
        leftmost.sort_by_key(|&(_, start, end)| (start, std::cmp::Reverse(end)));
        leftmost.dedup_by(|later, kept| later.1 < kept.2);
        matches += all.len();
        for (level, algorithm) in
            Level::all().zip([Algorithm::Auto, Algorithm::AhoCorasick].into_iter().cycle().skip(round % 2))
        {
            let mut set = flags.builder().algorithm(algorithm).build(&patterns).unwrap();
            if round % 13 == 0 {
                set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap();
            }
            Arc::get_mut(&mut set.query.keys).unwrap().level = level;
            for (semantics, expected) in
                [(Semantics::Overlapping, &all), (Semantics::LeftmostLongest, &leftmost)]
            {
                let set = set.with_semantics(semantics).with_boundary(BOUNDARIES[usize::from(whole_words)]);
                let streamed = set.find_iter_in_reader(Trickle(text.as_bytes(), 1 + round % 9));
                let streamed: Vec<_> = streamed.map(|hit| triple(hit.unwrap())).collect();
                for found in [set.find_iter(&text).map(triple).collect(), streamed] {
                    let at = found.iter().zip(expected).take_while(|(left, right)| left == right).count();
                    let near = found.get(at).or(expected.get(at)).map(|hit| {
                        String::from_utf8_lossy(
                            &text.as_bytes()[hit.1.saturating_sub(6)..text.len().min(hit.2 + 9)],
                        )
                    });
                    assert_eq!(
                        found.get(at),
                        expected.get(at),
                        "{round} {flags:?} {patterns:?} near {near:?}"
                    );
                }
            }
        }
    }
    assert!(matches > 10_000, "{matches}");
}

fn found<'a>(set: &Set, text: &'a str) -> Vec<&'a str> {
    set.find_iter(text).map(|hit| &text[hit.range()]).collect()
}

#[test]
fn a_match_holds_whole_letters_of_the_original() {
    let set =
        Set::builder().normalize(true).ignore_case(true).build(["of", "stras", "q", "안녕", "❤"]).unwrap();
    assert_eq!(found(&set, "oﬀ straße q\u{301} 안녕ㅠㅠ ❤\u{FE0F}"), ["안녕", "❤"]);
    let set = Set::builder().normalize(true).boundary(Boundary::Word).build(["Acme"]).unwrap();
    assert_eq!(found(&set, "Acme™ AcmeTM"), ["Acme"]);
}

#[test]
fn invalid_bytes_match_only_themselves_and_accents_alone_are_refused() {
    let set = Set::builder().ignore_accents(true).build([&b"e\xFFe"[..], b"\xA9"]).unwrap();
    let text = ["é".as_bytes(), b"\xFF", "ê © e\u{FFFD}e".as_bytes(), b"\xC3 \xE0\x83\xA9"].concat();
    assert_eq!(
        set.find_iter(&text).map(triple).collect::<Vec<_>>(),
        [(0, 0, 5), (1, text.len() - 1, text.len())]
    );
    let error = Set::builder().ignore_accents(true).build(["a", "\u{301}"]).unwrap_err();
    assert!(error.to_string().contains("U+0301"), "{error}");
    assert!(Set::builder().normalize(true).indicators(true).build(["a.example"]).is_err());
}

#[test]
fn a_million_marks_or_spaces_are_one_unit() {
    let builder = Set::builder().ignore_accents(true).ignore_spacing(true);
    let set = builder.build(["ab", "a b", "中b"]).unwrap();
    for (first, run, matches) in [
        ("a", "\u{301}\u{323}", true),
        ("a", " \u{A0}", true),
        ("中", "\u{301}\u{323}", false),
        ("\n", "\u{301}\u{323}", false),
    ] {
        let text = format!("{first}{}b ab", run.repeat(500_000));
        let mut expected = vec![0..text.len() - 3; usize::from(matches)];
        expected.push(text.len() - 2..text.len());
        assert_eq!(set.find_iter(&text).map(|hit| hit.range()).collect::<Vec<_>>(), expected);
        let streamed = set.find_iter_in_reader(Trickle(text.as_bytes(), 16 << 10));
        assert_eq!(streamed.map(|hit| hit.unwrap().range()).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_run_of_spaces_may_have_any_length() {
    let set = Set::builder().ignore_spacing(true).build(["a b"]).unwrap();
    let text = format!("a{}b", " ".repeat(17 << 20));
    let streamed = set.find_iter_in_reader(text.as_bytes()).map(|hit| triple(hit.unwrap()));
    assert_eq!(Vec::from_iter(streamed), [(0, 0, text.len())]);
}

#[test]
fn a_word_may_touch_an_emoji() {
    let set = Set::builder().boundary(Boundary::Word).build(["Paris", "❤"]).unwrap();
    assert_eq!(found(&set, "❤\u{FE0F}Paris 1\u{FE0F}\u{20E3}Paris e\u{301}Paris"), ["❤", "Paris", "Paris"]);
}

#[test]
fn typeset_text_matches_as_it_would_if_it_were_typed() {
    const TYPESET: [&str; 14] =
        ["a", "b", "É", " ", " ", "\n", "'", "’", "„", "\"", "-", "\u{2011}", "\u{AD}", "\u{200B}\u{FEFF}"];
    let typed = |text: &str| {
        let visible = text.replace(['\u{AD}', '\u{200B}', '\u{FEFF}'], "");
        visible.replace('’', "'").replace('„', "\"").replace('\u{2011}', "-")
    };
    let mut random = fastrand::Rng::with_seed(3);
    let mut matches = 0;
    for round in 0..360 {
        let flags = Flags { case: round % 2 == 0, form: round % 3, spacing: round % 5 < 2 };
        let mut draw = |count| String::from_iter((0..count).map(|_| random.choice(TYPESET).unwrap()));
        let patterns = [1, 2, 2, 3].map(|count| draw(count).replace('\n', "") + "a");
        let text = draw([30, 3000][round % 7 / 5]);
        let builder = flags.builder().boundary(BOUNDARIES[round / 3 % 3]).semantics(Semantics::Overlapping);
        let plain = builder.build(patterns.iter().map(|pattern| typed(pattern))).unwrap();
        let expected = Vec::from_iter(plain.find_iter(&typed(&text)).map(triple));
        let set = builder.ignore_typography(true).build(&patterns).unwrap();
        let moved = |(id, start, end): Triple| (id, typed(&text[..start]).len(), typed(&text[..end]).len());
        let streamed = set.find_iter_in_reader(Trickle(text.as_bytes(), 1 + round % 9)).map(Result::unwrap);
        for found in [Vec::from_iter(set.find_iter(&text)), streamed.collect()] {
            assert_eq!(
                Vec::from_iter(found.into_iter().map(triple).map(moved)),
                expected,
                "{round} {patterns:?}"
            );
        }
        matches += expected.len();
    }
    assert!(matches > 3000, "{matches}");

    let builder = Set::builder().ignore_typography(true);
    let set = Set::from_bytes(&builder.build(["O'Brien"]).unwrap().to_bytes().unwrap()).unwrap();
    assert_eq!(found(&set, "O’Bri\u{AD}en"), ["O’Bri\u{AD}en"]);
    assert!(builder.build(["\u{AD}"]).unwrap_err().to_string().contains("invisible"));
}

#[test]
fn scripts_without_spaces_have_a_boundary_at_every_letter() {
    let set = Set::builder()
        .boundary(Boundary::UnspacedWord)
        .build(["北京", "Rust", "ust", "か", "ก", "タワ"])
        .unwrap();
    assert_eq!(
        found(&set, "在北京用Rust和Trust か\u{3099}か กินกา タワー 北京\u{E0100}Rust กำ"),
        ["北京", "Rust", "か", "ก", "タワ", "北京", "Rust"]
    );
}

#[test]
fn a_saved_set_that_normalises_opens_whole() {
    let set = Set::from_bytes(VERSION_3).unwrap();
    assert!(set.ignores_case() && set.normalizes() && set.ignores_accents() && set.ignores_spacing());
    assert_eq!(found(&set, "SAO\u{A0} PAULO, Lodz"), ["SAO\u{A0} PAULO", "Lodz"]);
    assert_eq!(set.pattern(1), Some("Łódź".as_bytes()));
}
