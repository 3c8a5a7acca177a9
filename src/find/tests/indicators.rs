//! Indicators, by example and against their oracle.

use super::indicators_oracle::{self, MD5, random_word};
use super::*;
use crate::find::IndicatorKind::{self, *};

const VERSION_3: &[u8] = include_bytes!("../../../tests/saved/set-v3-indicators.strawl");

fn set_of(entries: &[&str]) -> Set {
    Set::builder().indicators(true).build(entries).unwrap()
}

fn found<'a>(set: &Set, text: &'a str) -> Vec<&'a str> {
    set.find_iter(text).map(|hit| &text[hit.range()]).collect()
}

/// The entry matches exactly what stands between `«` and `»` in each text.
#[track_caller]
fn check(entry: &str, texts: &[&str]) {
    let set = set_of(&[entry]);
    for marked in texts {
        let expected: Vec<_> = marked.split(['«', '»']).skip(1).step_by(2).collect();
        assert_eq!(found(&set, &marked.replace(['«', '»'], "")), expected, "{entry} in {marked}");
    }
}

#[test]
fn entries_have_a_kind_and_a_plain_form() {
    let cases: &[(&str, IndicatorKind, &str)] = &[
        (" Evil.Example. ", Domain, "evil.example"),
        ("evil[.]example:8080", Domain, "evil.example"),
        ("a (.) evil[DOT]example", Domain, "a.evil.example"),
        (r"evil\.example", Domain, "evil.example"),
        (".evil.example", Domain, "evil.example"),
        ("*.BÜCHER.example", Domain, "*.bücher.example"),
        ("com", Domain, "com"),
        ("192.0.2[.]7:443", Network, "192.0.2.7"),
        ("[2001:db8::1]:53", Network, "2001:db8::1"),
        ("192.0.2.0/255.255.255.0", Network, "192.0.2.0/255.255.255.0"),
        ("192.0.2.1 - 192.0.2.9", Network, "192.0.2.1-192.0.2.9"),
        ("0123456789ABCDEF0123456789ABCDEF", Hash, MD5),
        ("hXXps[:]//evil[.]example/A", Url, "https://evil.example/A"),
        ("192.0.2.7/a", Url, "192.0.2.7/a"),
        ("mailto:Ann[@]evil[.]example", Email, "ann@evil.example"),
    ];
    let texts = [
        "mimikatz",
        "192.0.2.0/33",
        "192.0.2.256",
        "192.0.2.9-192.0.2.1",
        "a..example",
        "a[.]",
        "a/b",
        "@a.example",
    ];
    for (entry, kind, plain) in cases.iter().copied().chain(texts.map(|text| (text, Text, text))) {
        let set = set_of(&[entry]);
        assert_eq!((set.kind(0), set.pattern(0)), (Some(kind), Some(plain.as_bytes())), "{entry}");
    }
    assert!(Set::builder().indicators(true).build([""]).is_err());
    assert!(Set::builder().except(["a.example"]).build(["a"]).is_err());
}

#[test]
fn a_domain_ends_where_its_host_does() {
    check(
        "evil.example",
        &[
            "«evil.example»",
            "https://«WWW.Evil.example»:8443/ «evil.example». .«evil.example»...«evil.example»",
            "not-evil.example not_evil.example evil.example.org evil.examples evil.example-cdn.org",
            "üevil.example evil.exampleü “«evil.example»” «bücher.evil.example»\u{A0}",
            "ann@«evil.example» %2F«evil.example»%2F %252F«evil.example» %20.«evil.example»",
            r#""a\n«evil.example»\u003c«evil.example»" \x2f«evil.example» \\«test.evil.example»\c$"#,
            r"%0d%0A«evil.example»%5C%5C«evil.example»\u201c«evil.example» x#011«evil.example» %41evil.example",
            "\x1b[01;31m«evil.example»\x1b[m",
            "-«evil.example»->«evil.example».443:",
            "请访问«evil.example»和«a.evil.example»网站。",
        ],
    );
    check("test.example", &[r"C:\«test.example» \\«test.example» %2Ftest.example.org"]);
    check(
        "witter.example",
        &[r"\\twitter.example \\\\twitter.example \\\t«witter.example» \\r\\n«witter.example»"],
    );
    check(
        "evil.example",
        &[
            "A «(3)www(4)EVIL(7)example(0)» \"«(5)_ldap[C00C](4)evil(7)example(0)»\" (2)x«(4)evil(7)example(0)»",
            "(7)notevil(7)example(0) (4)evil(7)example(3)org(0) (5)evil(7)example(0) (4)evil(7)example (0)",
        ],
    );
    check("za", &["za «a.co.za»"]);
    check("legi.cat", &["col·legi.cat x·«legi.cat» ☃«legi.cat»™"]);
    for name in ["col·legi.cat", "i❤.ws", "☃.example", "ア・イ.jp", "צה״ל.co.il", "نامه\u{200C}ای.ir"]
    {
        check(name, &[&format!("«{name}», “«www.{name}»”✓")]);
    }
    check("-a.example", &["«-a.example» a.example"]);
    check("*.evil.example", &["evil.example .evil.example «a.b.evil.example»"]);
    check("zip", &["zip «a.zip» a.zipper"]);
    for entry in ["bücher.example", "xn--bcher-kva.example"] {
        check(entry, &["«BÜCHER.example» «a.xn--bcher-kva.example» «bu\u{308}cher.example» bucher.example"]);
    }
    check("abc日本.example", &["«www.abc日本.example» 日本.example"]);
    check("пример.рф", &["на «Пример.РФ», «xn--e1afmkfd.xn--p1ai» и пример.рфс"]);
    let long = format!("{}.evil.example", "a".repeat(5000));
    assert_eq!(found(&set_of(&["evil.example"]), &long), [&long[long.len() - 512..]]);
    assert!(!set_of(&["http://evil.example"]).is_match(&long));
}

#[test]
fn the_other_kinds_end_where_they_do() {
    check(
        MD5,
        &[&format!(
            "«{MD5}» f{MD5} {MD5}0 0x«{}».exe %3D«{MD5}» #«{MD5}» \\u003d«{MD5}»",
            MD5.to_uppercase()
        )],
    );
    check("192.0.2.7", &["«192.0.2.7»:80 192.0.2.77 1192.0.2.7 «::ffff:192.0.2.7»"]);
    check(
        "https://evil.example/a/b",
        &[
            "«evil.example/a/b» ftp://«EVIL.example:21/a/b»/c «evil.example./a/b»?x «evil.example/a/b»#x",
            "evil.example/a/bc evil.example/a/b.exe evil.example/a/B evil.example/a www.evil.example/a/b",
            "(«evil.example/a/b») \"«evil.example/a/b»\" «evil.example/a/b»,200 See «evil.example/a/b».",
            r"?u=http%3A%2F%2F«evil.example%2Fa%2Fb»&v «evil.example\/a\/%62» evil.example/a/b%20c",
            "/s?c=wget%20http://«evil.example/a/b»%3Bsh+«evil.example/a/b»+-O%20«evil.example/a/b»%20x",
        ],
    );
    check(
        "evil.example/?id=1&b=2#top",
        &[r"«evil.example?id=1&b=2»&c «evil.example/?id=1\u0026b=2» evil.example/?id=1&b=22"],
    );
    check("evil.example/q?x&y", &["«evil.example/q?x&amp;y»"]);
    check("http://evil.example/", &["«evil.example» «evil.example»/any a.evil.example"]);
    check("http://192.0.2.7:81/a/", &["«192.0.2.7:81/a» «192.0.2.7/a»/b 192.0.2.7/b"]);
    check("http://[2001:db8::1]/a", &["http://[«2001:DB8:0::1]:80/a»"]);
    check("http://intranet/a", &["«intranet/a» xintranet/a"]);
    check(
        "user@evil.example",
        &[
            "<«USER@Evil.example»> to=«user@evil.example», '«user@evil.example»' %3D«user%40evil.example»",
            "xuser@evil.example x.user@evil.example x+user@evil.example user@a.evil.example user@evil.example.org",
        ],
    );
    check("o'brien@bücher.example", &["«O'Brien@xn--bcher-kva.example» brien@bücher.example"]);
    check("mimikatz", &["x«mimikatz»x Mimikatz"]);
}

#[test]
fn ignoring_case_reaches_paths_and_literals() {
    let entries = ["evil.example/Ä", "MimiKatz", "120.0.0.0"];
    let set = Set::builder().indicators(true).ignore_case(true).build(entries).unwrap();
    let text = "\u{212A} EVIL.example/ä evil.example/%C3%84 MIMI\u{212A}ATZ Chrome/120.0.0.0";
    assert_eq!(found(&set, text), ["EVIL.example/ä", "evil.example/%C3%84", "MIMI\u{212A}ATZ"]);
}

#[test]
fn a_prefix_counts_for_every_entry_that_holds_it() {
    let set = set_of(&["10.0.0.0-10.0.1.9", "10.0.0.0/24", "10.0.0.0/8", "10.0.0.9/24"]);
    let entries = |set: &Set| set.find_iter("10.0.0.1").map(|hit| hit.pattern()).collect::<Vec<_>>();
    assert_eq!(
        (entries(&set), entries(&set.with_semantics(Semantics::Overlapping))),
        (vec![1], vec![1, 0, 2])
    );
    assert_eq!(set.first_equal(3), Some(1));
}

#[test]
fn of_overlapping_ranges_the_narrowest_wins() {
    let mut random = fastrand::Rng::with_seed(3);
    let address = |number: u32| std::net::Ipv4Addr::from_bits(0x0A00_0000 + number);
    // The last round has so many matches that blocks are cut short.
    for count in (1..60).chain([1500]) {
        let mut range = || {
            let first = random.u32(..512);
            let bits = random.u32(..7);
            let prefix = first >> bits << bits..=first | ((1 << bits) - 1);
            if random.bool() { prefix } else { first..=random.u32(first..512) }
        };
        let mut ranges: Vec<_> = (0..count).map(|_| range()).collect();
        ranges.sort_by_key(|range| (*range.start(), *range.end()));
        ranges.dedup();
        let exception = range();
        random.shuffle(&mut ranges);
        let written = |range: &std::ops::RangeInclusive<u32>| {
            format!("{}-{}", address(*range.start()), address(*range.end()))
        };
        let text: String = (0..512).map(|number| format!("{:15} ", address(number))).collect();
        let builder = Set::builder().indicators(true).except([written(&exception)]);
        let set = builder.build(ranges.iter().map(written)).unwrap();
        for (semantics, most) in [(Semantics::LeftmostLongest, 1), (Semantics::Overlapping, usize::MAX)] {
            let expected = (0..512).filter(|number| !exception.contains(number)).flat_map(|number| {
                let mut ids: Vec<_> = (0..ranges.len()).filter(|&id| ranges[id].contains(&number)).collect();
                ids.sort_by_key(|&id| ranges[id].end() - ranges[id].start());
                ids.into_iter().take(most).map(move |id| (16 * number as usize, id))
            });
            let set = set.with_semantics(semantics);
            assert!(
                set.find_iter(&text).map(|hit| (hit.range().start, hit.pattern())).eq(expected),
                "{count}"
            );
        }
    }
}

#[test]
fn long_urls_match_at_every_length() {
    let path: String = (0..100).map(|number| format!("/É{number}")).collect();
    let ends: Vec<_> = path.match_indices('/').map(|(at, _)| at).skip(1).collect();
    let text = format!("\"a.test/x\",\"a.test{}\"", path.replace('É', "%C3%89"));
    for ignore_case in [false, true] {
        let builder =
            Set::builder().indicators(true).ignore_case(ignore_case).semantics(Semantics::Overlapping);
        for &end in &ends {
            let entries = [
                format!("a.test{}", &path[..end]),
                format!("a.test{}x", &path[..end]),
                format!("a.test{path}"),
            ];
            let set = builder.build(entries).unwrap();
            assert_eq!(Vec::from_iter(set.find_iter(&text).map(|hit| hit.pattern())), [0, 2], "{end}");
        }
    }
}

#[test]
#[cfg(feature = "input")]
fn an_entry_is_excepted_if_all_its_matches_are() {
    let exceptions = ["a.test", "*.b.test", "c.test/p", "d.test/", "10.0.0.0-10.0.1.9"];
    let hidden = [
        "a.test",
        "x.a.test",
        "*.a.test",
        "*.b.test",
        "a.test/p",
        "c.test/p/q",
        "u@d.test",
        "10.0.1.8/31",
        "10.0.0.1/p",
    ];
    let visible = ["xa.test", "b.test", "c.test", "c.test/pq", "u@c.test", "d.test", "10.0.1.8/30", "text"];
    let set =
        Set::builder().indicators(true).except(exceptions).build(hidden.iter().chain(&visible)).unwrap();
    let excepted = (0..set.len()).filter(|&index| set.is_excepted(index));
    assert_eq!(Vec::from_iter(excepted), Vec::from_iter(0..hidden.len()));
}

#[test]
fn a_saved_set_of_version_3_opens_whole() {
    let set = Set::from_bytes(VERSION_3).unwrap();
    set.verify().unwrap();
    let text = format!(
        "a.evil.example ok.evil.example 192.0.2.7 192.0.2.8 {MD5} files.example/a ann@mail.example mimikatz"
    );
    let kinds: Vec<_> = set.find_iter(&text).map(|hit| set.kind(hit.pattern()).unwrap()).collect();
    assert_eq!(kinds, [Domain, Network, Hash, Url, Email, Text]);
    assert_eq!((set.source(0), set.source(5)), (Some(("feed.csv", 2)), Some(("list.txt", 5))));
    assert_eq!(set.row(0).unwrap().get("note"), Some(&b"phishing"[..]));
}

#[test]
fn a_damaged_set_of_indicators_is_refused_or_searched_without_a_crash() {
    let text =
        format!("a.evil.example 192.0.2.7 {MD5} files.example/a ann@mail.example mimikatz bücher.example");
    let (mut random, mut opened) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let mut damaged = VERSION_3.to_vec();
        (0..20).for_each(|_| damaged[random.usize(128..VERSION_3.len() - 1000)] = random.u8(..));
        let Ok(set) = Set::from_bytes(&damaged) else { continue };
        opened += 1;
        for hit in set.find_iter(&text) {
            assert!(text.as_bytes().get(hit.range()).is_some() && set.pattern(hit.pattern()).is_some());
            let _ = (set.source(hit.pattern()), set.kind(hit.pattern()));
        }
    }
    assert!(opened > 100, "{opened}");
}

#[test]
fn seeded_lists_match_as_the_oracle_says_in_blocks_and_streams() {
    let (mut random, mut matches) = (fastrand::Rng::with_seed(16), 0);
    for round in 0..120 {
        let mut words =
            |count: usize| (0..count).map(|_| random_word(&mut random, false)).collect::<Vec<_>>();
        let (entries, exceptions) = (words(1 + round % 30), words(round % 4));
        // A text without line ends has no place where a block's margin could stop.
        let separators = &[" ", "\"", " http://", "?u=", "\n"][..4 + round % 2];
        let text: String = (0..[5, 300, 3000][round % 3])
            .map(|_| random_word(&mut random, true) + separators[random.usize(..separators.len())])
            .collect();
        let algorithm = [Algorithm::Auto, Algorithm::AhoCorasick][round / 2 % 2];
        let builder = Set::builder()
            .indicators(true)
            .except(&exceptions)
            .ignore_case(round % 5 == 0)
            .algorithm(algorithm);
        for semantics in [Semantics::LeftmostLongest, Semantics::Overlapping] {
            let expected = indicators_oracle::matches(&entries, &exceptions, &text, semantics);
            matches += expected.len();
            for level in Level::all() {
                let mut set = builder.clone().semantics(semantics).build(&entries).unwrap();
                if round % 7 == 0 {
                    set = Set::from_bytes(&set.to_bytes().unwrap()).unwrap().with_semantics(semantics);
                }
                Arc::get_mut(&mut set.query.keys).unwrap().level = level;
                let streamed = set.find_iter_in_reader(Trickle(text.as_bytes(), 1 + round * 37));
                let streamed: Vec<_> = streamed.map(|hit| triple(hit.unwrap())).collect();
                for found in [set.find_iter(&text).map(triple).collect(), streamed] {
                    let at = found.iter().zip(&expected).take_while(|(left, right)| left == right).count();
                    let near = found
                        .get(at)
                        .or(expected.get(at))
                        .map(|hit| &text[hit.1.saturating_sub(30)..text.len().min(hit.2 + 30)]);
                    assert_eq!(
                        found.get(at),
                        expected.get(at),
                        "{entries:?} except {exceptions:?} near {near:?}"
                    );
                }
            }
        }
    }
    assert!(matches > 50_000, "{matches}");
}
