//! Suggestions against a ranking of every entry, and updates against building anew.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fastrand::Rng;

use super::{characters, damaged};
use crate::ErrorKind;
use crate::classic::edit_distance::table;
use crate::dict::options::{Options, later_word_starts};
use crate::dict::{Builder, Dictionary, Repeats, Suggestion, Table};
use crate::store::Saved;

/// A row of the table `id, name, aliases, group`.
#[derive(Clone)]
struct Row {
    id: usize,
    name: Vec<u8>,
    aliases: Vec<Vec<u8>>,
    group: u8,
    weight: u64,
}

fn text(random: &mut Rng, longest: usize) -> Vec<u8> {
    const VALID: [&str; 13] = ["a", "b", " ", "A", "c", "-", "'", ".", "é", "É", "ß", "語", "e\u{301}"];
    let pieces = Vec::from_iter(VALID.iter().map(|piece| piece.as_bytes()).chain([&b"\xC3"[..], b"\xA9"]));
    let kinds = random.usize(3..=pieces.len());
    let text =
        Vec::from_iter((0..random.usize(1..=longest)).flat_map(|_| pieces[random.usize(..kinds)]).copied());
    if text.trim_ascii().is_empty() { b"b".to_vec() } else { text.trim_ascii().to_vec() }
}

fn rows(random: &mut Rng, longest: usize, has_aliases: bool) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for id in 0..random.usize(1..60) {
        let is_namesake = id > 0 && random.u8(..5) == 0;
        let name = if is_namesake { rows[random.usize(..id)].name.clone() } else { text(random, longest) };
        let aliases =
            (0..if has_aliases { random.usize(..3) } else { 0 }).map(|_| text(random, longest)).collect();
        rows.push(Row { id, name, aliases, group: random.u8(..9), weight: random.u64(..4) });
    }
    rows
}

fn builder(options: Options) -> Builder {
    Dictionary::builder()
        .ignore_case(options.has(Options::CASE))
        .ignore_accents(options.has(Options::ACCENTS))
        .ignore_punctuation(options.has(Options::PUNCTUATION))
        .word_starts(options.has(Options::WORD_STARTS))
        .keep_rows(options.has(Options::ROWS))
}

fn random_options(random: &mut Rng) -> Options {
    let all = [Options::CASE, Options::ACCENTS, Options::PUNCTUATION, Options::WORD_STARTS, Options::ROWS];
    all.into_iter().fold(Options::default(), |options, flag| options.with(flag, random.bool()))
}

fn build(mut builder: Builder, rows: &[Row]) -> Dictionary {
    let table = Table::new(["id", "name", "aliases", "group"], 1).aliases(2, "||").unwrap();
    for row in rows {
        let cells =
            [row.id.to_string().into(), row.name.clone(), row.aliases.join(&b" || "[..]), vec![row.group]];
        builder.insert_row(&table, &cells, row.weight).unwrap();
    }
    builder.build().unwrap()
}

/// The entries by folded key and then by place. Unless rows are kept, those of one key are merged.
fn entries(rows: &[Row], options: Options) -> Vec<Row> {
    let mut by_key = BTreeMap::<_, Vec<&Row>>::new();
    rows.iter().for_each(|row| by_key.entry(options.fold(&row.name)).or_default().push(row));
    if options.has(Options::ROWS) {
        return by_key.into_values().flatten().cloned().collect();
    }
    let merge = |group: Vec<&Row>| {
        let weight_of =
            |name: &[u8]| group.iter().filter(|row| row.name == name).map(|row| row.weight).sum::<u64>();
        let heaviest = group.iter().max_by_key(|row| (weight_of(&row.name), &row.name)).unwrap();
        let aliases = group.iter().flat_map(|row| row.aliases.clone()).collect();
        Row { aliases, weight: group.iter().map(|row| row.weight).sum(), ..(*heaviest).clone() }
    };
    by_key.into_values().map(merge).collect()
}

/// A suggestion's key, matched name, edits, weight and id.
type Shown = (Vec<u8>, Vec<u8>, usize, u64, Option<usize>);

fn shown(suggestions: Vec<Suggestion>) -> Vec<Shown> {
    let show = |found: Suggestion| {
        let id = found.row().map(|row| {
            assert_eq!(row.get("name"), Some(found.key()));
            str::from_utf8(row.get("id").unwrap()).unwrap().parse().unwrap()
        });
        (found.key().to_vec(), found.matched().to_vec(), found.distance(), found.weight(), id)
    };
    suggestions.into_iter().map(show).collect()
}

/// Every entry, best first, with its group.
fn ranking(entries: &[Row], options: Options, query: &[u8]) -> Vec<(Shown, u8)> {
    let query = options.fold(query);
    let edits = |text: &[u8]| {
        *table(&characters(&query), &characters(text), true).pop().unwrap().iter().min().unwrap()
    };
    let best_match = |entry: &Row| {
        let mut matches = Vec::new();
        for (number, name) in std::iter::once(&entry.name).chain(&entry.aliases).enumerate() {
            let folded = options.fold(name);
            let later = later_word_starts(&folded).filter(|_| options.has(Options::WORD_STARTS));
            matches.extend(
                [0].into_iter().chain(later).map(|at| (edits(&folded[at..]), at > 0, number, name.clone())),
            );
        }
        matches.into_iter().min().unwrap()
    };
    let mut ranked = Vec::from_iter(entries.iter().map(|entry| (best_match(entry), entry)));
    ranked.sort_by_key(|&((edits, is_later, ..), entry)| (edits, is_later, Reverse(entry.weight)));
    let show = |((edits, _, _, matched), entry): ((usize, bool, usize, Vec<u8>), &Row)| {
        (
            (
                entry.name.clone(),
                matched,
                edits,
                entry.weight,
                options.has(Options::ROWS).then_some(entry.id),
            ),
            entry.group,
        )
    };
    ranked.into_iter().map(show).collect()
}

/// A part of a name or an alias, which may have slips.
fn query(random: &mut Rng, rows: &[Row]) -> Vec<u8> {
    let row = &rows[random.usize(..rows.len())];
    let name = row.aliases.get(random.usize(..3)).unwrap_or(&row.name);
    let start = later_word_starts(name).nth(random.usize(..3)).unwrap_or(0);
    let mut query = name[start..random.usize(start..=name.len() + 4).min(name.len())].to_vec();
    for _ in 0..if query.len() > 1 { random.usize(..3) } else { 0 } {
        let at = random.usize(..query.len() - 1);
        match random.u8(..3) {
            0 => query.swap(at, at + 1),
            1 => query[at] = b'c',
            _ => query.insert(at, b'a'),
        }
    }
    query
}

#[test]
fn suggestions_are_the_start_of_a_ranking_of_every_entry() {
    let mut random = Rng::with_seed(1);
    for round in 0..240 {
        let options = random_options(&mut random);
        let rows = rows(&mut random, [4, 9, 25][round % 3], round % 2 == 0);
        let dictionary = build(builder(options), &rows);
        dictionary.verify().unwrap();
        let entries = entries(&rows, options);
        // One filter serves all queries, so that it is tried before and after it selects its rows.
        let filtered = dictionary.suggester().filter("group", [1]).and_then(|one| one.filter("GROUP", [2]));
        assert_eq!(filtered.is_ok(), options.has(Options::ROWS));
        for _ in 0..8 {
            let query = query(&mut random, &rows);
            let limit = [0, 1, 4, usize::MAX][random.usize(..4)];
            let ranking = ranking(&entries, options, &query);
            let best = |distance: usize, groups: std::ops::Range<u8>| {
                let near =
                    ranking.iter().filter(|(shown, group)| shown.2 <= distance && groups.contains(group));
                Vec::from_iter(near.map(|(shown, _)| shown.clone()).take(limit))
            };
            let usual = (characters(&options.fold(&query)).len() / 3).min(2);
            assert_eq!(
                shown(dictionary.suggest(&query, limit).unwrap()),
                best(usual, 0..9),
                "{round}: {query:?}"
            );
            for distance in 0..=3 {
                let found =
                    dictionary.suggester().distance(distance).unwrap().suggest(&query, limit).unwrap();
                assert_eq!(shown(found), best(distance, 0..9), "{round}: {query:?} within {distance}");
            }
            if let Ok(filtered) = &filtered {
                assert_eq!(
                    shown(filtered.suggest(&query, limit).unwrap()),
                    best(usual, 1..3),
                    "{round}: {query:?}"
                );
            }
        }
    }
}

#[test]
fn the_other_queries_count_each_namesake() {
    let mut random = Rng::with_seed(2);
    for _ in 0..60 {
        let options = random_options(&mut random).with(Options::ROWS, true);
        let rows = rows(&mut random, 4, true);
        let dictionary = build(builder(options), &rows);
        let entries = entries(&rows, options);
        let pairs =
            |found: Vec<crate::dict::Entry>| Vec::from_iter(found.into_iter().map(|it| (it.key, it.weight)));
        for row in &rows {
            let folded = options.fold(&row.name);
            let select = |is_wanted: &dyn Fn(&[u8]) -> bool| {
                let wanted = entries.iter().filter(|entry| is_wanted(&options.fold(&entry.name)));
                Vec::from_iter(wanted.map(|entry| (entry.name.clone(), entry.weight)))
            };
            let namesakes = select(&|key| *key == *folded);
            assert_eq!(dictionary.get(&row.name), namesakes.iter().map(|&(_, weight)| weight).max());
            assert_eq!(pairs(dictionary.namesakes(&row.name)), namesakes);
            assert_eq!(dictionary.fuzzy(&row.name, 0, usize::MAX).unwrap().len(), namesakes.len());
            assert_eq!(pairs(dictionary.prefixes(&row.name)), select(&|key| folded.starts_with(key)));
            let mut longer = select(&|key| key.starts_with(&folded));
            assert_eq!(dictionary.count(&row.name), longer.len() as u64);
            assert_eq!(pairs(dictionary.list(&row.name).collect()), longer);
            longer.sort_by_key(|&(_, weight)| Reverse(weight));
            assert_eq!(pairs(dictionary.complete(&row.name, usize::MAX)), longer);
        }
    }
}

#[test]
fn an_updated_dictionary_answers_as_one_that_is_built_anew() {
    let mut random = Rng::with_seed(3);
    for _ in 0..100 {
        // Merging forgets the weights of the single spellings, so the spelling could come out otherwise.
        let options = random_options(&mut random);
        let options = options.with(Options::ROWS, options.has(Options::ROWS) || options.folds());
        let rows = rows(&mut random, 6, true);
        let (old, new) = rows.split_at(rows.len() / 2);
        let gone = &rows[random.usize(..rows.len())].name;
        let mut updater = Dictionary::builder();
        updater.leave_out(gone).unwrap();
        updater.insert_dictionary(&build(builder(options), old)).unwrap();
        let updated = build(updater, new);
        let kept =
            Vec::from_iter(rows.iter().filter(|row| options.fold(&row.name) != options.fold(gone)).cloned());
        let anew = build(builder(options), &kept);
        for query in [Vec::new(), query(&mut random, &rows), query(&mut random, &rows)] {
            assert_eq!(shown(updated.suggest(&query, 99).unwrap()), shown(anew.suggest(&query, 99).unwrap()));
        }
    }
}

#[test]
fn a_repeated_key_weighs_its_sum_its_greatest_or_its_last_weight() {
    for (repeats, key, weight) in
        [(Repeats::Sum, "tea", 19), (Repeats::Max, "TEA", 8), (Repeats::Last, "Tea", 1)]
    {
        let mut builder = Dictionary::builder().ignore_case(true).repeats(repeats);
        for (key, weight) in [("Tea", 0), ("tea", 5), ("TEA", 8), ("tea", 5), ("Tea", 1)] {
            builder.insert(key, weight).unwrap();
        }
        let entry = builder.build().unwrap().entry("tea").unwrap();
        assert_eq!((entry.key(), entry.weight()), (key.as_bytes(), weight));
    }
}

#[test]
fn the_longest_query_is_answered_and_a_longer_one_is_refused() {
    let long = "𐐨".repeat(300);
    let mut builder = Dictionary::builder().word_starts(true);
    builder.insert(format!("a {long}b"), 1).and_then(|()| builder.insert(format!("b {long}c"), 2)).unwrap();
    let dictionary = builder.build().unwrap();
    assert_eq!(dictionary.suggest(&long[..4 * 256], 10).unwrap().len(), 2);
    assert_eq!(dictionary.suggest(&long[..4 * 257], 10).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(dictionary.correct(&long[..4 * 257]).unwrap_err().kind(), ErrorKind::Limit);

    let mut builder = Dictionary::builder().word_starts(true);
    builder.insert("a ".repeat(65_537), 1).unwrap();
    assert!(builder.build().unwrap_err().to_string().contains("more than 65535 later words"));
}

#[test]
fn damaged_rows_and_terms_cause_no_panic_and_no_hang() {
    let mut random = Rng::with_seed(4);
    let rows = Vec::from_iter((0..4).flat_map(|_| rows(&mut random, 12, true)));
    let options = Options::default()
        .with(Options::CASE | Options::PUNCTUATION | Options::WORD_STARTS | Options::ROWS, true);
    let saved = Saved::from_bytes(&build(builder(options), &rows).to_bytes().unwrap()).unwrap();
    let mut opened = 0;
    for round in 0..2000 {
        let Some(dictionary) = damaged(&saved, round % saved.sections(), &mut random) else { continue };
        opened += 1;
        let query = query(&mut random, &rows);
        let filtered = dictionary.suggester().filter("group", [1]);
        for suggester in filtered.into_iter().chain([dictionary.suggester()]) {
            let found = suggester.suggest(&query, 20).unwrap();
            assert!(found.len() <= 20 && !format!("{found:?}").is_empty());
        }
        assert!(dictionary.iter().count() <= dictionary.len());
        assert_eq!(dictionary.entry(&query).is_some(), dictionary.contains(&query));
        dictionary.correct(&query).unwrap();
        let mut updater = Dictionary::builder();
        if round % 5 == 0 && updater.insert_dictionary(&dictionary).is_ok() {
            assert!(updater.build().is_ok_and(|updated| updated.verify().is_ok()));
        }
    }
    assert!(opened > 1500, "{opened}");
}
