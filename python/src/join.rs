//! `strawl.join`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use strawl::find::{Boundary, Edits, Semantics, Set};

use crate::errors::{OrRaise, out_of_memory};
use crate::results::{Ragged, list};
use crate::rule::{Amount, Rule};
use crate::work::{self, Stop, Threads};
use crate::{arrow, batch};

/// The rows of the right side that one thread takes at a time.
const PIECE: usize = 1 << 10;

/// A row of each side, and their distance.
type Pair = [usize; 3];

/// Every pair of a text of `left` and a text of `right` that are within some edits, on all cores.
///
/// The result has the columns "left" and "right", with the rows from 0, and "distance". It is ordered by the
/// right row, then the left. The columns are Arrow arrays if either side is a column, and else lists. Nulls
/// match nothing. One edit is allowed unless `edits` or `mismatches` says otherwise; a percentage is of the
/// left text. With `best`, each right row keeps only its closest left rows, which may be several. The result goes
/// into `pandas.DataFrame` and `polars.DataFrame`. The other options are those of `Matcher`.
///
/// >>> join(["marta", "mark"], ["martha", "marta"])
/// {'left': [0, 0], 'right': [0, 1], 'distance': [1, 0]}
#[pyfunction]
#[pyo3(signature = (left, right, *, best=false, edits=None, mismatches=None, transpositions=false, ignore_case=false,
    normalize=false, ignore_accents=false, ignore_spacing=false, ignore_typography=false, threads=None))]
#[expect(clippy::too_many_arguments, reason = "keyword arguments")]
pub fn join<'py>(
    left: &Bound<'py, PyAny>,
    right: &Bound<'py, PyAny>,
    best: bool,
    edits: Option<Amount>,
    mismatches: Option<Amount>,
    transpositions: bool,
    ignore_case: bool,
    normalize: bool,
    ignore_accents: bool,
    ignore_spacing: bool,
    ignore_typography: bool,
    threads: Option<isize>,
) -> PyResult<Bound<'py, PyDict>> {
    let edits = edits.or(mismatches.is_none().then_some(Amount(Edits::up_to(1))));
    let rule = Rule {
        ignore_case,
        normalize,
        ignore_accents,
        ignore_spacing,
        ignore_typography,
        edits,
        mismatches,
        transpositions,
        ..Rule::default()
    };
    let builder = rule.builder()?.boundary(Boundary::Whole).semantics(Semantics::Overlapping);
    let (py, threads) = (left.py(), Threads::new(threads)?);
    let is_arrow = batch::is_column(left)? || batch::is_column(right)?;
    let (left, right) = (gathered(left)?, gathered(right)?);
    let side = work::run_or_abandon(py, left.items.len(), move || {
        builder.build(left.rows().flatten()).map(|set| LeftSide::new(set, &left))
    })?;
    let (side, rows) = (side.or_raise()?, right.ends.len());
    side.set
        .warnings()
        .iter()
        .try_for_each(|warning| crate::files::warn(py, crate::errors::worded(warning)))?;
    let join_piece = |piece: usize, stop: &Stop| {
        let mut pairs = Vec::new();
        for row in PIECE * piece..rows.min(PIECE * (piece + 1)) {
            stop.check()?;
            let before = pairs.len();
            right.row(row).map_or(Ok(()), |text| side.add_pairs(text, row, &mut pairs))?;
            if best && let Some(least) = pairs[before..].iter().map(|&[.., distance]| distance).min() {
                pairs.extract_if(before.., |&mut [.., distance]| distance > least).for_each(drop);
            }
        }
        PyResult::Ok(pairs)
    };
    let (pieces, columns) =
        (work::share_out(py, rows.div_ceil(PIECE), threads, join_piece)??, PyDict::new(py));
    for (index, name) in ["left", "right", "distance"].into_iter().enumerate() {
        let numbers: Vec<_> = pieces.iter().flatten().map(|pair| pair[index] as i64).collect();
        columns.set_item(
            name,
            if is_arrow {
                Bound::new(py, arrow::numbers(numbers)?)?.into_any()
            } else {
                list(py, numbers, Ok)?
            },
        )?;
    }
    Ok(columns)
}

fn gathered(texts: &Bound<'_, PyAny>) -> PyResult<Ragged<u8>> {
    let mut all = Ragged::default();
    batch::for_each(texts, |text| {
        match text {
            Some(text) => all.try_push(text.bytes)?,
            None => all.end_row(false),
        }
        Ok(())
    })?;
    Ok(all)
}

/// The texts of the left side that are not null, as a set.
struct LeftSide {
    set: Set,
    /// The row of each pattern.
    rows: Vec<usize>,
}

impl LeftSide {
    fn new(set: Set, texts: &Ragged<u8>) -> Self {
        let rows = (0..).zip(&texts.present).filter_map(|(row, is_there)| is_there.then_some(row)).collect();
        Self { set, rows }
    }

    fn add_pairs(&self, text: &[u8], right_row: usize, pairs: &mut Vec<Pair>) -> PyResult<()> {
        let before = pairs.len();
        for found in self.set.find_iter(text) {
            for pattern in std::iter::once(found.pattern()).chain(self.set.repeats(found.pattern())) {
                pairs.try_reserve(1).map_err(out_of_memory)?;
                pairs.push([self.rows[pattern], right_row, found.distance()]);
            }
        }
        pairs[before..].sort_unstable();
        Ok(())
    }
}
