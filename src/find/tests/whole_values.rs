//! A small strategy that needs whole values, to show that one can be added without touching the others.

use super::*;
use crate::Result;
use crate::find::engine::Hit;
use crate::find::entries::Entries;
use crate::find::keys::Query;
use crate::find::lines::LineSearch;
use crate::find::rule::{Frame, LineEnds, Reach};
use crate::find::sections::SectionWriter;
use crate::find::strategy::{Buffers, Built, SavedFormat, ScanState, Strategy};
use crate::find::{Builder, Matching};

/// A pattern matches a value that both starts and ends with it.
struct BothEnds;

impl Strategy for BothEnds {
    fn reach(&self) -> Reach {
        Reach::WholeValue
    }

    fn scan(&self, query: &Query, text: &[u8], state: &mut ScanState, buffers: &mut Buffers) {
        let start = state.starts.start;
        let value = &text[start..query.rules.value_end(text, start)];
        state.starts.start += value.len() + 1;
        state.frame = Frame::unfolded(start, &mut buffers.copy);
        let id = query.keys.keys.iter().position(|key| value.starts_with(key) && value.ends_with(key));
        buffers.hits.extend(id.map(|id| Hit { start: 0, len: value.len() as u32, id: id as u32 }));
    }

    fn fill_in(&self, _: &mut Matching) {}

    fn describe(&self, _: &Query) -> String {
        "both ends".into()
    }

    fn format(&self) -> SavedFormat {
        SavedFormat { flag: 1 << 30, version: 4, holds_sources: false }
    }

    fn write(&self, _: &Entries, _: &mut SectionWriter) -> Result<()> {
        Ok(())
    }
}

fn set_of(patterns: &[&str]) -> Set {
    let builder = Builder::default();
    let mut list = builder.begin().unwrap();
    patterns.iter().for_each(|pattern| list.add(pattern.as_bytes(), 0).unwrap());
    Set::assemble(Built { strategy: Box::new(BothEnds), ..list.finish(&builder.options).unwrap() }, None)
}

#[test]
fn a_strategy_that_asks_for_whole_values_gets_them_in_every_kind_of_search() {
    let set = set_of(&["ab", "x"]);
    let filler = "-".repeat(400_000);
    let text = format!("x{filler}x\nx{filler}ab\nab\n{filler}x\nab{filler}ab\n");
    let expected = [(1, 0, 400_002), (0, 800_007, 800_009), (0, 1_200_012, 1_600_016)];

    let by_lines = set.within_lines(LineEnds::default());
    assert!(by_lines.find_iter(&text).map(triple).eq(expected));
    for piece in [1000, 1 << 20] {
        let streamed = set.find_iter_in_reader(Trickle(text.as_bytes(), piece));
        assert!(streamed.map(|found| triple(found.unwrap())).eq(expected));
        let mut replaced = Vec::new();
        set.replace_in_reader(Trickle(text.as_bytes(), piece), &mut replaced, |_| "!").unwrap();
        assert!(replaced == format!("!\nx{filler}ab\n!\n{filler}x\n!\n").as_bytes());
    }
    let mut lines = Vec::new();
    LineSearch::new().run(&by_lines, text.as_bytes(), text.len(), usize::MAX, &mut lines);
    assert_eq!(lines, expected.map(|(_, start, end)| start..end + 1));

    // A slice is one value, line ends included.
    assert_eq!(set.find("x\nab\nx").map(triple), Some((1, 0, 6)));
    assert_eq!((set.look_ahead(), by_lines.decided(b"ab\nab", 0)), (None, 3));
    let unknown = Set::from_bytes(&set.to_bytes().unwrap()).unwrap_err();
    assert!(unknown.to_string().contains("way of matching is unknown"));
}

#[test]
fn exceptions_without_indicators_are_refused_by_every_strategy() {
    let dna = Set::builder().dna(crate::find::Strand::Both);
    for builder in [Set::builder(), dna.clone(), dna.kmers(4)] {
        let error = builder.except(["a.example"]).build(["GATTACA"]).unwrap_err();
        assert_eq!(error.to_string(), "`except` needs `indicators`");
    }
}
