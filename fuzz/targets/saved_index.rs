//! A damaged corpus index is refused, or answers every query without a crash or a hang.
#![no_main]

use std::sync::LazyLock;

use strawl::index::Index;
use strawl::input::documents::Documents;
use strawl_fuzz::Dice;
use strawl_fuzz::reading::file;
use strawl_fuzz::saved::Edited;

const TEXTS: [&str; 5] =
    ["abracadabra cadabra", "", "aaaaaaaaaaaaaaaaaaaaaaaa", "un café, deux cafés", "cadabra"];

/// No document, one shard, many shards, names and files, sequences, and several parts.
static VALID: LazyLock<[Vec<u8>; 6]> = LazyLock::new(|| {
    let of = |texts: &[&str], memory| {
        let mut builder = Index::builder().memory(memory).threads(1);
        texts.iter().for_each(|text| builder.add(text).unwrap());
        builder.build().unwrap()
    };
    let read = |name, bytes: &[u8]| {
        let mut builder = Index::builder().threads(1);
        builder.add_files(&Documents::new([file(name, bytes)])).unwrap();
        builder.build().unwrap()
    };
    let named = read("a.jsonl", b"{\"id\":1,\"text\":\"abra\"}\n\n{\"text\":\"cadabra\",\"id\":\"two\"}");
    let joined = Index::join([of(&TEXTS[..2], 200), named.clone(), of(&TEXTS[3..], 1 << 24)]);
    let sequences = read("a.fa", b">one\naaacaaac\n>two\nabra\n");
    [of(&[], 1 << 24), of(&TEXTS, 1 << 24), of(&TEXTS, 300), named, sequences, joined]
        .map(|it| it.to_bytes().unwrap())
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let (valid, min_len, memory) =
        (&VALID[dice.below(6)], 1 + dice.below(8), dice.pick(&[1 << 24, 1 << 24, 1 << 24, 600]));
    let edited = Edited::new(valid, &mut dice);
    let Some(index) = edited.open(Index::from_bytes, Index::verify) else { return };

    let most = edited.bytes.len();
    assert!(index.len() <= most && index.text_len() <= most as u64, "{index:?}");
    for number in 0..=index.len() {
        assert_eq!(index.document(number).is_some(), number < index.len());
    }
    for query in [&b"a"[..], b"abra", b"aaaaaaaaa", "é".as_bytes(), b"abracadabra cadabra", dice.0] {
        index.count(query);
        index.contains(query);
        assert!(index.locate(query).take(2 * most).count() < 2 * most);
    }
    for text in [b"cadabra aaaaaaaaaaaa un caf abracadabra", dice.0] {
        let overlap = index.overlap(text, min_len).unwrap();
        assert!(overlap.covered() <= text.len() as u64);
        assert!(
            overlap.spans().iter().all(|span| span.start() < span.end() && span.end() <= text.len() as u64)
        );
    }
    if let Ok(repeats) = index.repeats(min_len).memory(memory).threads(1).limit(50).find_iter() {
        assert!(repeats.count() <= 50);
    }
    if let Ok(bytes) = Index::join([index.clone(), index]).to_bytes() {
        Index::from_bytes(&bytes).unwrap();
    }
});
