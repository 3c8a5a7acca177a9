//! Normal forms, accents and spacing, against an oracle that folds every substring the slow way.

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};

use super::*;
use crate::find::Builder;
use crate::unicode::{fold, is_mark, is_word};

const VERSION_3: &[u8] = include_bytes!("../../../tests/saved/set-v3-human.strawl");

#[derive(Clone, Copy, Debug)]
struct Flags {
    case: bool,
    /// 0: as written; 1: normalised; 2: without accents.
    form: usize,
    spacing: bool,
}

impl Flags {
    fn builder(self) -> Builder {
        let builder = Set::builder().ignore_case(self.case).ignore_spacing(self.spacing);
        builder.normalize(self.form == 1).ignore_accents(self.form == 2)
    }

    /// It knows the accents of [`PIECES`] only.
    fn fold(self, text: &str) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        if self.spacing {
            chars.iter_mut().filter(|c| c.is_whitespace()).for_each(|c| *c = ' ');
            chars.dedup_by(|c, previous| *c == ' ' && *previous == ' ');
        }
        if self.form == 0 {
            return chars.into_iter().map(|c| if self.case { fold(c) } else { c }).collect();
        }
        let (mut text, mut base) = (String::new(), ' ');
        for c in DecomposingNormalizer::new_nfkd().normalize_iter(chars.into_iter()) {
            base = if is_mark(c) { base } else { c };
            let is_accent = is_mark(c)
                && (base.is_ascii_alphabetic() || "łßⱥȺ".contains(base) || (base, c) == ('е', '\u{308}'));
            match c {
                'ł' if self.form == 2 => text.push('l'),
                'Ⱥ' if self.form == 2 => text.push('A'),
                'ⱥ' if self.form == 2 => text.push('a'),
                _ if self.form == 2 && is_accent => {}
                _ => text.push(c),
            }
        }
        let text = if self.case { CaseMapper::new().fold_string(&text) } else { text.as_str().into() };
        ComposingNormalizer::new_nfkc().normalize(&text).into_owned()
    }
}

/// Every substring that folds to what a pattern does, and that begins and ends where a match may.
fn oracle(patterns: &[String], text: &str, flags: Flags, whole_words: bool) -> Vec<Triple> {
    let keys: Vec<_> = patterns.iter().map(|pattern| flags.fold(pattern)).collect();
    let is_place = |&at: &usize| {
        let Some((previous, next)) = text[..at].chars().next_back().zip(text[at..].chars().next()) else {
            return true;
        };
        let (left, right) = (&text[text.floor_char_boundary(at.saturating_sub(6))..at], next.to_string());
        let is_in_letter = (is_mark(next) || next == 'ﾞ') && !previous.is_whitespace();
        let is_in_run = flags.spacing && previous.is_whitespace() && next.is_whitespace();
        !is_in_letter
            && !is_in_run
            && flags.fold(&format!("{left}{right}")) == flags.fold(left) + &flags.fold(&right)
    };
    let places: Vec<_> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).filter(is_place).collect();
    let (longest, mut found) = (keys.iter().map(String::len).max().unwrap(), Vec::new());
    for (index, &start) in places.iter().enumerate() {
        for &end in &places[index + 1..] {
            let folded = flags.fold(&text[start..end]);
            if folded.len() > longest {
                break;
            }
            let is_bounded =
                !whole_words || !(text[..start].ends_with(is_word) || text[end..].starts_with(is_word));
            found.extend(keys.iter().position(|key| is_bounded && *key == folded).map(|id| (id, start, end)));
        }
    }
    found
}

const PIECES: [&str; 40] = [
    "e",
    "e",
    "E",
    "é",
    "É",
    "e\u{301}",
    "ệ",
    "e\u{302}\u{323}",
    "ê\u{323}",
    "f",
    "i",
    "ﬁ",
    "s",
    "ß",
    "Ｓ",
    "l",
    "ł",
    "™",
    "Ⱥ",
    "ⱥ",
    " ",
    " ",
    "  ",
    "\t",
    "\u{A0}",
    "\n",
    "\u{3000}",
    "е",
    "ё",
    "е\u{308}",
    "й",
    "и\u{306}",
    "が",
    "ｶﾞ",
    "か",
    "中，",
    "한",
    "\u{1112}\u{1161}",
    "\u{11AB}",
    "ㅏ",
];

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
        let all = oracle(&patterns, &text, flags, whole_words);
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
            Arc::get_mut(&mut set.tables).unwrap().level = level;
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
