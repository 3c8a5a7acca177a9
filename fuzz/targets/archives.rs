//! An archive or a compressed file is searched or refused by name, with the same results from a file as from a stream, and
//! for any number of threads.
#![no_main]

use std::io::Cursor;

use strawl::find::Set;
use strawl::search::{Files, Printer, Searcher};
use strawl_fuzz::reading::file;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let path = file("archive", data);
    let set = Set::new(["owl"]).unwrap();
    let search = |threads: usize, is_stream: bool| {
        let mut out = Vec::new();
        let mut printer = Printer::new(&mut out).line_numbers(true);
        let searcher = Searcher::new(&set).threads(threads).on_notice(|notice| {
            assert!(notice.error().is_none_or(|error| error.path().is_some()), "{notice}");
        });
        let totals = match is_stream {
            true => searcher.search_reader(&path, Cursor::new(data.to_vec()), &mut printer),
            false => searcher.search(&Files::new([&path]), &mut printer),
        };
        // How much text comes before damage depends on the sizes of the reads.
        (totals.unwrap().errors() == 0).then_some(out)
    };
    let expected = search(1, false);
    assert_eq!(search(3, false), expected);
    // A stream's encoding is judged by fewer bytes than a file's, but that of a member is not.
    if data.starts_with(b"PK\x03\x04") || data.get(257..262) == Some(b"ustar") {
        assert_eq!(search(1, true), expected);
    }
});
