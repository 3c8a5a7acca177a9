//! JSON in any layout has the records that `serde_json` finds, however it arrives, and a Parquet file is read
//! or refused by name.
#![no_main]

use serde_json::Value;
use strawl::fuzzing;
use strawl::input::Options;
use strawl_fuzz::Dice;
use strawl_fuzz::reading::{file, plain};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let choice = dice.byte();
    let path = file("records", dice.0);
    if dice.0.starts_with(b"PAR1") {
        // The library turns a panic of the parquet crate into an error, but libFuzzer's hook would abort first.
        let hook = std::panic::take_hook();
        let read = fuzzing::records(&path, "parquet", None);
        std::panic::set_hook(hook);
        assert!(read.as_ref().err().is_none_or(|error| error.path() == Some(&path)));
        return;
    }
    let Some(text) = plain(dice.0) else { return };
    let each = (choice % 2 == 1).then_some("a");
    let read = || fuzzing::records(&path, "json", each).unwrap();
    let found = read();
    fuzzing::cut_reads(usize::from(choice / 2));
    assert_eq!(read(), found);
    _ = fuzzing::column(&path, &Options::new(), "a");
    fuzzing::cut_reads(0);

    let values: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
    let Some(values) = values.ok().filter(|_| each.is_none()) else { return };
    let expected = values.into_iter().flat_map(|value| match value {
        Value::Array(elements) => elements,
        value => vec![value],
    });
    let parsed =
        found.iter().map(|(_, record)| serde_json::from_slice::<Value>(record.as_ref().unwrap()).unwrap());
    assert_eq!(parsed.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
});
