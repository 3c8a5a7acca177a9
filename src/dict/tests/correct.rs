//! Corrections of whole queries.

use fastrand::Rng;

use crate::dict::Dictionary;

fn english() -> Dictionary {
    let words = "the:990 is:900 a:800 where:500 new:400 their:300 york:200 station:100 some:100 thing:100 tech:90 \
        something:90 don't:80 done:80 form:60 from:600 john:50 network:50 address:40 dress:60 café:30 London:30 \
        necessary:20 technology:20 San_José:20 e-mail:10 ёлка:10";
    let mut builder = Dictionary::builder().ignore_case(true);
    for (word, weight) in words.split_whitespace().filter_map(|pair| pair.split_once(':')) {
        builder.insert(word.replace('_', " "), weight.parse().unwrap()).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn words_are_replaced_split_and_joined() {
    let dictionary = english();
    let cases = [
        ("whre is teh newyork sta tion 42?", "where is the new york station 42?"),
        ("Whre is TEH NewYork  londn", "Where is THE New York  London"),
        ("whereisthestation, whreisthe", "where is the station, where is the"),
        ("ne ces sa ry", "necessary"),
        ("some thng", "some thing"),
        ("tech nology", "technology"),
        ("sta toin", "station"),
        ("san jsoe", "San José"),
        ("sanjosé", "San José"),
        ("adress", "address"),
        ("nesesery", "nesesery"),
        ("nesessery", "necessary"),
        ("nessesarey", "necessary"),
        ("dont cafe", "don't café"),
        ("(Jhon’s) Ёлак", "(John’s) Ёлка"),
    ];
    for (typed, expected) in cases {
        assert_eq!(str::from_utf8(dictionary.correct(typed).unwrap().text()), Ok(expected));
    }
}

#[test]
fn what_is_known_or_no_word_stays_as_typed() {
    let dictionary = english();
    let queries: [&[u8]; 7] = [
        b"",
        b" some thing, FORM london ",
        b"3.14 teh2 teh_x x zzzzqq",
        b"teh@nwe.org https://teh.nwe/yrok",
        "don’t san josé e-mail".as_bytes(),
        "東京は ❤️".as_bytes(),
        b"caf\xE9",
    ];
    for query in queries {
        let correction = dictionary.correct(query).unwrap();
        assert_eq!((correction.text(), correction.changes()), (query, &[][..]), "{}", query.escape_ascii());
    }
}

#[test]
fn changes_give_the_text_and_hold_only_keys() {
    let mut random = Rng::with_seed(1);
    let mut changed = 0;
    for _ in 0..300 {
        let mut text = |letters: &str, longest| {
            let letters = Vec::from_iter(letters.chars());
            String::from_iter((0..random.usize(1..longest)).map(|_| letters[random.usize(..letters.len())]))
        };
        let dictionary = Dictionary::new((0..20).map(|weight| (text("abcé", 7), weight))).unwrap();
        let query = text("aabbcé  .1", 30);
        let correction = dictionary.correct(&query).unwrap();
        let mut rebuilt = query.clone();
        for change in correction.changes().iter().rev() {
            let replacement = str::from_utf8(change.replacement()).unwrap();
            assert!(replacement.split(' ').all(|word| dictionary.contains(word)), "{query}");
            let typed = &query[change.range()];
            assert!(
                !typed.contains(['.', '1'])
                    && !typed.split_whitespace().all(|word| dictionary.contains(word))
            );
            rebuilt.replace_range(change.range(), replacement);
            changed += 1;
        }
        assert_eq!(rebuilt.as_bytes(), correction.text());
    }
    assert!(changed > 300, "{changed}");
}
