//! The table of cases, with their answers written out.

use super::Boundary::{Anywhere, Line, Word};
use super::Semantics::{LeftmostFirst as First, LeftmostLongest as Longest, Overlapping as All};
use super::*;
use crate::find::rule::LineEnds;

/// Patterns, text, flags (`i` ignores case, `a` is ASCII), semantics, boundary, matches.
type Case = (&'static [&'static [u8]], &'static [u8], &'static str, Semantics, Boundary, &'static [Triple]);

const CASES: &[Case] = &[
    (&[], b"abc", "", Longest, Anywhere, &[]),
    (&[b"TEST"], b"A TEST TEXT", "", Longest, Anywhere, &[(0, 2, 6)]),
    (&[b"aaa"], b"aaaaa", "", All, Anywhere, &[(0, 0, 3), (0, 1, 4), (0, 2, 5)]),
    (&[b"aaa"], b"aaaaaaa", "", Longest, Anywhere, &[(0, 0, 3), (0, 3, 6)]),
    (&[b"tea", b"teapot"], b"a teapot", "", Longest, Anywhere, &[(1, 2, 8)]),
    (&[b"tea", b"teapot"], b"a teapot", "", First, Anywhere, &[(0, 2, 5)]),
    (&[b"teapot", b"tea"], b"a teapot", "", First, Anywhere, &[(0, 2, 8)]),
    (&[b"rain", b"trainer"], b"train", "", Longest, Anywhere, &[(0, 1, 5)]),
    (&[b"b", b"abc"], b"abc", "", First, Anywhere, &[(1, 0, 3)]),
    (&[b"set", b"sunset", b"sun"], b"SunSet", "i", All, Anywhere, &[(2, 0, 3), (1, 0, 6), (0, 3, 6)]),
    (&[b"ab", b"x", b"AB", b"ab"], b"aB", "i", All, Anywhere, &[(0, 0, 2)]),
    (&[b"red", b"red fox"], b"red foxes", "", Longest, Word, &[(0, 0, 3)]),
    (&[b"+5"], b"x +5 x+5 +55", "", Longest, Word, &[(0, 2, 4)]),
    (&[b"a a"], b"aa a a", "", Longest, Word, &[(0, 3, 6)]),
    (&[b"caf"], "café".as_bytes(), "", Longest, Word, &[]),
    (&[b"caf"], "café".as_bytes(), "a", Longest, Word, &[(0, 0, 3)]),
    (&[b"cafe"], "cafe\u{301}".as_bytes(), "", Longest, Word, &[]),
    (&[b"x"], "«x» ²x".as_bytes(), "", Longest, Word, &[(0, 2, 3), (0, 8, 9)]),
    (&["ёлка".as_bytes()], "ЁЛКА".as_bytes(), "i", Longest, Anywhere, &[(0, 0, 8)]),
    (&["ёлка".as_bytes()], "ЁЛКА".as_bytes(), "ia", Longest, Anywhere, &[]),
    (&[b"port"], "İİ PORT".as_bytes(), "i", Longest, Anywhere, &[(0, 5, 9)]),
    (&[b"ks", b"z"], "\u{212A}ſ Z".as_bytes(), "i", Longest, Word, &[(0, 0, 5), (1, 6, 7)]),
    (&["ⱥb".as_bytes()], "ȺȺB".as_bytes(), "i", Longest, Anywhere, &[(0, 2, 5)]),
    (&[b"strasse"], "straße".as_bytes(), "i", Longest, Anywhere, &[]),
    (&[b"\xA9"], b"\xC3\xA9\xA9", "", Longest, Anywhere, &[(0, 1, 2), (0, 2, 3)]),
    (&[b"\xA9"], b"\xC3\xA9\xA9", "i", Longest, Anywhere, &[(0, 2, 3)]),
    (&[b"a\0\xFF"], b"a\0a\0\xFF", "", Longest, Anywhere, &[(0, 2, 5)]),
    (&[b"owl"], b"owls\nowl\r\nan owl\nowl", "", Longest, Line, &[(0, 5, 8), (0, 17, 20)]),
    (&[b"a\nb", b"b"], b"a\nb\nb", "", Longest, Line, &[(0, 0, 3), (1, 4, 5)]),
];

/// Cases that filler before and after the text would change.
const EMPTY_CASES: &[Case] = &[
    (&[b""], b"", "", Longest, Anywhere, &[(0, 0, 0)]),
    (&[b"", b"a"], "aé".as_bytes(), "", Longest, Anywhere, &[(1, 0, 1), (0, 1, 1), (0, 3, 3)]),
    (&[b"", b"a"], b"a", "", First, Anywhere, &[(0, 0, 0), (0, 1, 1)]),
    (&[b"", b"\xA9"], b"\xC3\xA9", "", All, Anywhere, &[(0, 0, 0), (1, 1, 2), (0, 2, 2)]),
    (&[b"", b"\xC3"], b"\xC3\xA9", "", Longest, Anywhere, &[(1, 0, 1), (0, 2, 2)]),
    (&[b"", b"\xA9"], b"\xC3\xA9", "i", All, Anywhere, &[(0, 0, 0), (0, 2, 2)]),
    (&[b""], b"a  b", "", Longest, Word, &[(0, 2, 2)]),
    (&[b""], b"a\n\r\nb", "", All, Line, &[(0, 2, 2)]),
];

fn sets(&(patterns, _, flags, ..): &Case) -> Variants {
    Variants::full(patterns, flags.contains('i'), flags.contains('a'))
}

#[test]
fn the_table_holds_for_every_engine() {
    for case @ &(_, text, _, semantics, boundary, expected) in CASES.iter().chain(EMPTY_CASES) {
        let sets = sets(case);
        assert_eq!(sets.check(text, semantics, boundary, Some(1)), expected, "{case:?}");
        sets.check_all(text, None);
    }
}

#[test]
fn the_table_holds_across_vector_and_block_edges() {
    for case @ &(_, text, _, semantics, boundary, expected) in CASES {
        let sets = sets(case);
        for shift in (1..70).chain(1015..1026) {
            let padded = [&vec![b'\n'; shift], text, &vec![b'\n'; shift % 2 * 700]].concat();
            let shifted: Vec<_> =
                expected.iter().map(|&(id, start, end)| (id, start + shift, end + shift)).collect();
            assert_eq!(sets.check(&padded, semantics, boundary, None), shifted);
        }
    }
}

#[test]
fn matches_can_be_kept_within_lines() {
    for (_, set) in Variants::full(&["a\nb", "a", "b\r"], false, false).each {
        for boundary in [Anywhere, Line] {
            let set = set.with_boundary(boundary).within_lines(LineEnds { terminator: b'\n', crlf: false });
            assert_eq!(set.find_iter("a\nb\r\n").map(triple).collect::<Vec<_>>(), [(1, 0, 1), (2, 2, 4)]);
        }
    }
}

#[test]
fn patterns_come_back_as_given() {
    let set = Set::builder().ignore_case(true).build(["Owl", "fox", "OWL"]).unwrap();
    assert_eq!((set.len(), set.pattern(2), set.pattern(3)), (3, Some(&b"OWL"[..]), None));
    assert_eq!([0, 1, 2, 3].map(|index| set.first_equal(index)), [Some(0), Some(1), Some(0), None]);
}

#[test]
fn a_stream_reports_a_line_before_it_reads_on_and_survives_an_error() {
    struct Steps(std::vec::IntoIter<Option<&'static str>>);
    impl Read for Steps {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.next().unwrap_or(Some("")).ok_or(std::io::ErrorKind::WouldBlock)?.as_bytes().read(buffer)
        }
    }
    let set = Set::new(["owl"]).unwrap();
    let reader = Steps(vec![Some("an owl\no"), None, Some("wl")].into_iter());
    let found: Vec<_> = set.find_iter_in_reader(reader).map(|found| found.map(triple).ok()).collect();
    assert_eq!(found, [Some((0, 3, 6)), None, Some((0, 7, 10))]);
}

#[test]
fn offsets_pass_32_bits() {
    let text = std::io::repeat(b'.').take(1 << 32).chain(&b"owl"[..]);
    let found = Set::new(["owl"]).unwrap().find_iter_in_reader(text).next().unwrap().unwrap();
    assert_eq!((found.start(), found.end()), (1 << 32, (1 << 32) + 3));
}
