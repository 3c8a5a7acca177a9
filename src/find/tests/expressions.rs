//! Lists of wildcards and regular expressions, against each pattern run alone on each line, with no filter.

use std::ops::Range;

use fastrand::Rng;
use regex_automata::nfa::thompson::Config;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, MatchKind};

use super::*;
use crate::find::lines::LineSearch;
use crate::find::rule::LineEnds;
use crate::find::{Edits, Syntax};
use crate::unicode::{fold, is_word};

const LETTERS: [&str; 12] = ["a", "a", "b", "b", "c", "k", "A", "K", "\u{212A}", "é", "É", " "];

#[derive(Clone, Copy, Debug)]
struct Rule {
    syntax: Syntax,
    ignore_case: bool,
    boundary: Boundary,
}

/// An expression that means the same in both syntaxes, unless it `is_perl`.
fn expression(random: &mut Rng, depth: usize, is_perl: bool) -> String {
    let part = |random: &mut Rng| {
        let item = match random.usize(..if depth > 0 { 14 } else { 11 }) {
            ..8 => random.choice(LETTERS).unwrap().to_owned(),
            8 | 9 => random.choice([".", "[ab]", "[^a]", "[a-cé]", r"\w", r"\W", "[kK]"]).unwrap().to_owned(),
            10 => return random.choice(["^", "$", r"\b", ".*", ".*", "ab", "bca"]).unwrap().to_owned(),
            11 if is_perl => {
                format!("(?{}:{})", random.choice(["i", "-i"]).unwrap(), expression(random, depth - 1, true))
            }
            _ => format!(
                "({}|{})",
                expression(random, depth - 1, is_perl),
                expression(random, depth - 1, is_perl)
            ),
        };
        let repetitions = ["?", "*", "+", "{2}", "{0,2}", "{1,3}", "+?"];
        item + if random.u8(..4) == 0 { repetitions[random.usize(..6 + usize::from(is_perl))] } else { "" }
    };
    (0..random.usize(1..5)).map(|_| part(random)).collect()
}

fn wildcard(random: &mut Rng) -> String {
    let part = |random: &mut Rng| {
        if random.u8(..3) == 0 { random.choice(["*", "*", "?"]) } else { random.choice(LETTERS) }
    };
    (0..random.usize(1..8)).map(|_| part(random).unwrap()).collect()
}

/// One pattern by itself. It is tried at every start of a line, as the definitions say.
struct Alone {
    preferred: PikeVM,
    longest: PikeVM,
    rule: Rule,
}

impl Alone {
    fn new(pattern: &str, rule: Rule) -> Self {
        let mut text = pattern.to_owned();
        if rule.syntax == Syntax::Wildcards {
            let kept = if rule.boundary == Boundary::Line { pattern } else { pattern.trim_matches('*') };
            text = kept.replace('?', ".").replace('*', ".*?");
        }
        let text = match rule.boundary {
            Boundary::Line => format!("^(?:{text})$"),
            Boundary::Word => format!(r"\b{{start-half}}(?:{text})\b{{end-half}}"),
            _ => text,
        };
        let [preferred, longest] = [MatchKind::LeftmostFirst, MatchKind::All].map(|kind| {
            let mut builder = PikeVM::builder();
            builder.configure(PikeVM::config().match_kind(kind)).thompson(Config::new().utf8(false));
            builder.syntax(syntax::Config::new().case_insensitive(rule.ignore_case)).build(&text).unwrap()
        });
        Self { preferred, longest, rule }
    }

    /// The match at each start of `line`. `None` if Perl would go on to another match after an empty one.
    fn at_each_start(&self, line: &str) -> Option<Vec<Range<usize>>> {
        let [mut first_cache, mut longest_cache] = [&self.preferred, &self.longest].map(PikeVM::create_cache);
        let mut found = Vec::new();
        for start in (0..=line.len()).filter(|&start| line.is_char_boundary(start)) {
            let input = Input::new(line).range(start..).anchored(Anchored::Yes);
            let Some(longest) = self.longest.find(&mut longest_cache, input.clone()) else { continue };
            let mut end = longest.end();
            if self.rule.syntax != Syntax::Extended {
                end = self.preferred.find(&mut first_cache, input)?.end();
            }
            if end == start && longest.end() > start {
                return None;
            }
            found.push(start..end);
        }
        Some(found)
    }
}

/// The matches that are not empty, given those of each pattern at each start.
fn chosen(each: &[Vec<Range<usize>>], semantics: Semantics, takes_first: bool) -> Vec<Triple> {
    let patterns = each.iter().enumerate().filter(|(_, found)| !found.is_empty());
    let patterns = patterns.take(if takes_first { 1 } else { usize::MAX });
    let all = patterns.flat_map(|(id, found)| found.iter().map(move |found| (id, found.start, found.end)));
    let mut all = Vec::from_iter(all.filter(|found| found.1 < found.2));
    match semantics {
        Semantics::LeftmostLongest => all.sort_by_key(|&(id, start, end)| (start, usize::MAX - end, id)),
        Semantics::LeftmostFirst => all.sort_by_key(|&(id, start, _)| (start, id)),
        Semantics::Overlapping => {}
    }
    all.dedup_by(|later, kept| {
        later.1 < kept.2 && (semantics != Semantics::Overlapping || later.0 == kept.0)
    });
    all.sort_by_key(|&(id, start, end)| (start, end, id));
    all
}

#[test]
fn seeded_lists_match_as_each_of_their_patterns_does_alone() {
    let mut matches = 0;
    for seed in 0..900 {
        let random = &mut Rng::with_seed(seed);
        let syntax = [Syntax::Wildcards, Syntax::Extended, Syntax::Perl][seed as usize % 3];
        let boundary = *random
            .choice(&[Boundary::Anywhere, Boundary::Anywhere, Boundary::Word, Boundary::Line])
            .unwrap();
        let rule = Rule { syntax, ignore_case: random.bool(), boundary };
        let letters = if random.bool() { &LETTERS[..] } else { &["a", "b", "c", "A", "k", " "] };
        let lines =
            Vec::from_iter((0..12).map(|_| {
                String::from_iter((0..random.usize(..14)).map(|_| *random.choice(letters).unwrap()))
            }));

        let mut patterns: Vec<String> = Vec::new();
        let mut by_line = vec![Vec::new(); lines.len()];
        for _ in 0..random.choice([1, 1, 3, 9]).unwrap() {
            let pattern = if syntax == Syntax::Wildcards {
                wildcard(random)
            } else {
                expression(random, 2, syntax == Syntax::Perl)
            };
            // Literals with `.*` between them take a shorter way.
            let is_chain = seed % 7 == 0 && syntax != Syntax::Wildcards;
            let pattern =
                if is_chain { wildcard(random).replace('?', "ab").replace('*', ".*") } else { pattern };
            let key = |text: &str| String::from_iter(text.chars().map(fold));
            let alone = Alone::new(&pattern, rule);
            let found: Option<Vec<_>> = lines.iter().map(|line| alone.at_each_start(line)).collect();
            if let Some(found) = found.filter(|_| patterns.iter().all(|other| key(other) != key(&pattern))) {
                by_line.iter_mut().zip(found).for_each(|(line, found)| line.push(found));
                patterns.push(pattern);
            }
        }
        let builder = Set::builder().syntax(syntax).ignore_case(rule.ignore_case);
        let mut set = builder.build(&patterns).unwrap();
        if seed % 4 == 0 {
            set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap();
        }
        let semantics = random.choice(SEMANTICS).unwrap();
        let takes_first = random.u8(..4) == 0;
        let set = set.with_boundary(boundary).with_semantics(semantics).with_first_pattern(takes_first);

        // A long text has several blocks, and brings the patterns to their DFAs.
        let mut text = String::new();
        let mut expected = Vec::new();
        let mut selected = Vec::new();
        for _ in 0..[12, 12, 12, 12, 2500][seed as usize % 5] {
            let line = random.usize(..lines.len());
            let moved = |(id, start, end)| (id, text.len() + start, text.len() + end);
            expected.extend(chosen(&by_line[line], semantics, takes_first).into_iter().map(moved));
            text += &lines[line];
            text += "\n";
            selected.extend(by_line[line].iter().any(|found| !found.is_empty()).then_some(text.len()));
        }
        let about = format!("seed {seed}: {rule:?} {semantics:?} {takes_first} {patterns:?} {text:.200?}");
        let by_lines = set.within_lines(LineEnds::default());
        let streamed =
            set.find_iter_in_reader(Trickle(text.as_bytes(), 1 + seed as usize)).map(Result::unwrap);
        for found in [Vec::from_iter(by_lines.find_iter(&text)), streamed.collect()] {
            let mut ends = Vec::from_iter(
                found.iter().map(|hit| hit.range().end + text[hit.range().end..].find('\n').unwrap() + 1),
            );
            ends.dedup();
            assert_eq!(ends, selected, "{about}");
            let found = found.into_iter().map(triple).filter(|found| found.1 < found.2);
            assert_eq!(Vec::from_iter(found), expected, "{about}");
        }
        assert_eq!(by_lines.count(&text), expected.len() as u64, "{about}");
        let mut found = Vec::new();
        LineSearch::new().run(&by_lines, text.as_bytes(), text.len(), usize::MAX, &mut found);
        assert_eq!(Vec::from_iter(found.iter().map(|line| line.end)), selected, "{about}");
        matches += expected.len().min(100);
    }
    assert!(matches > 10_000, "{matches}");
}

fn set_of(syntax: Syntax, patterns: &[&str]) -> Set {
    Set::builder().syntax(syntax).build(patterns).unwrap()
}

fn found<'a>(set: &Set, text: &'a str) -> Vec<&'a str> {
    set.find_iter(text).map(|hit| &text[hit.range()]).collect()
}

/// The filter folds by ICU's tables, and the automata by those of `regex-syntax`.
#[test]
fn characters_that_an_expression_takes_as_equal_fold_alike() {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
    for c in '\0'..'\u{20000}' {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
        class.case_fold_simple();
        assert!(
            class.iter().flat_map(|range| range.start()..=range.end()).all(|other| fold(other) == fold(c)),
            "{c:?}"
        );
    }
}

#[test]
fn a_dollar_also_matches_before_the_cr_of_a_crlf() {
    let set = set_of(Syntax::Extended, &["a$", "b\r$", "^[0-9]+$"]).within_lines(LineEnds::default());
    assert_eq!(found(&set, "a\r\na\rx\r\nb\r\na\ra\r\n12\r\n"), ["a", "b\r", "a", "12"]);
    let raw = set.within_lines(LineEnds { crlf: false, ..LineEnds::default() });
    assert_eq!(found(&raw, "a\r\nb\r\n12\r\n"), ["b\r"]);
    let whole = set_of(Syntax::Wildcards, &["*.exe", "b*"]).with_boundary(Boundary::Line);
    assert_eq!(found(&whole, "a.exe\r\na.exe.txt\r\nbc\r\n"), ["a.exe", "bc"]);
}

#[test]
fn an_empty_match_selects_and_is_neither_counted_nor_replaced() {
    let set = set_of(Syntax::Perl, &["x*", "|b"]);
    assert_eq!((found(&set, "abxx"), found(&set, "a")), (vec!["b", "xx"], vec![""]));
    assert_eq!((set.is_match("a"), set.count("a")), (true, 0));
    assert_eq!(set.replace("a", |_| "!"), b"a");
    let mut replaced = Vec::new();
    set.replace_in_reader(&b"a\nax\n"[..], &mut replaced, |_| "!").unwrap();
    assert_eq!(replaced, b"a\na!\n");
}

#[test]
fn words_are_those_of_literals_beside_any_character() {
    let text = ["é", "—", "❤\u{FE0F}", "‿", "\u{301}", "北"].map(|before| format!("{before}owl ")).concat();
    let text = [text.as_bytes(), b"\xFFowl\xFF"].concat();
    for boundary in [Boundary::Word, Boundary::UnspacedWord] {
        let places = |set: Set| Vec::from_iter(set.with_boundary(boundary).find_iter(&text).map(triple));
        let expected = places(Set::new(["owl"]).unwrap());
        assert_eq!(expected.len(), 4 + usize::from(boundary != Boundary::Word && is_word('北')));
        assert_eq!(places(set_of(Syntax::Extended, &["ow?l"])), expected);
        assert_eq!(places(set_of(Syntax::Wildcards, &["*o?l*"])), expected);
    }
}

#[test]
fn wildcards_go_with_the_rules_for_names_and_with_any_bytes() {
    let builder = Set::builder().syntax(Syntax::Wildcards).ignore_accents(true).ignore_spacing(true);
    let set = builder.build(["Jos? N*ez", "什么？"]).unwrap();
    assert_eq!(found(&set, "Jose\u{301}  Núñez 什么呢 什么?"), ["Jose\u{301}  Núñez", "什么?"]);
    let set = set_of(Syntax::Wildcards, &["a?b*c"]);
    assert_eq!(set.find(b"a\xFFb\xC3\nc").map(triple), Some((0, 0, 6)));
}

#[test]
fn no_pattern_makes_selecting_slower_than_linear() {
    let text = "a".repeat(300_000) + "é";
    let cases = [
        (Syntax::Extended, &["(a*)*b|(a|aa)+$", r"a.*a.*a.*\<a", "(a{1,9}){1,9}éx?a"][..], false),
        (Syntax::Perl, &["(a*b)?"], true),
        (Syntax::Wildcards, &["a*a*a*a*a*a*a*é?", &format!("a*{}b{0}", "a".repeat(30_000))], false),
    ];
    for (syntax, patterns, is_match) in cases {
        assert_eq!(set_of(syntax, patterns).is_match(&text), is_match, "{patterns:.40?}");
    }
    assert_eq!(set_of(Syntax::Perl, &["a.*b|a"]).find(&text).map(triple), Some((0, 0, 1)));
}

#[test]
fn a_pattern_that_cannot_be_used_is_refused_or_left_out() {
    let bad = [
        (Syntax::Extended, r"(a)\1", "backreferences"),
        (Syntax::Extended, "f(x", "not closed"),
        (Syntax::Extended, "a(?=b)", "look-around"),
        (Syntax::Extended, "[:space:]", "[[:space:]]"),
        (Syntax::Extended, "[z-a]", "range"),
        (Syntax::Extended, "a{2,1}", "repetition"),
        (Syntax::Perl, "(?<!a)b", "look-around"),
        (Syntax::Perl, r"\p{Nothing}", "property"),
        (Syntax::Perl, "((a{999}){999}){999}", "limit of 32 MiB"),
        (Syntax::Wildcards, &"a".repeat(1 << 21), "limit of 1 MiB"),
    ];
    for (syntax, pattern, cause) in bad {
        let builder = Set::builder().syntax(syntax);
        let error = builder.build(["owl", pattern]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        let set = builder.skip_bad_patterns(true).build([pattern, "owl", pattern]).unwrap();
        assert!(set.warnings()[0].to_string().starts_with("2 patterns are left out"));
        assert_eq!((set.find("fowl").map(triple), set.first_equal(2)), (Some((1, 1, 4)), None));
    }
    assert!(set_of(Syntax::Extended, &[r"\d+"]).warnings()[0].to_string().contains("only Perl knows"));
}

#[test]
fn the_first_pattern_classifies_under_any_rule() {
    let text = "one owl two owls\nowl\n";
    for builder in
        [Set::builder(), Set::builder().edits(Edits::up_to(0)), Set::builder().syntax(Syntax::Perl)]
    {
        let set = builder.build(["owls", "two", "owl", "ow"]).unwrap().with_first_pattern(true);
        assert_eq!(found(&set, text), ["owls"]);
        let streamed = set.find_iter_in_reader(Trickle(text.as_bytes(), 3)).map(|hit| triple(hit.unwrap()));
        assert_eq!(Vec::from_iter(streamed), [(0, 12, 16), (2, 17, 20)]);
    }
    let set = Set::new(["aa", "a"]).unwrap().with_first_pattern(true);
    assert_eq!(set.count("a".repeat(100_001)), 50_000);
}
