//! The answers of a batch, gathered without the GIL, and Python lists of them.

use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::out_of_memory;

/// A start, an end, and the number of the pattern or the document that lies between them.
pub type Span = (usize, usize, usize);

/// A span of a pattern, with its distance and whether it is on the reverse strand.
pub type Details = (usize, usize, usize, usize, bool);

/// The answers for a run of rows.
pub trait Answers: Default + Send {
    fn push_null(&mut self);
    fn concat(runs: Vec<Self>) -> Self;
}

impl<T: Send> Answers for Vec<Option<T>> {
    fn push_null(&mut self) {
        self.push(None);
    }

    fn concat(runs: Vec<Self>) -> Self {
        let mut all = Vec::with_capacity(runs.iter().map(Vec::len).sum());
        runs.into_iter().for_each(|run| all.extend(run));
        all
    }
}

/// Rows of any length, or null, in one allocation. A row is what `items` gained before `end_row`.
pub struct Ragged<T> {
    pub items: Vec<T>,
    pub ends: Vec<usize>,
    pub present: Vec<bool>,
}

impl<T> Default for Ragged<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new(), present: Vec::new() }
    }
}

impl<T> Ragged<T> {
    #[inline]
    pub fn end_row(&mut self, present: bool) {
        self.ends.push(self.items.len());
        self.present.push(present);
    }

    /// Adds a whole row, or raises `MemoryError`.
    #[inline]
    pub fn try_push(&mut self, row: &[T]) -> PyResult<()>
    where
        T: Copy,
    {
        let room = self.items.try_reserve(row.len()).and(self.ends.try_reserve(1));
        room.and(self.present.try_reserve(1)).map_err(out_of_memory)?;
        self.items.extend_from_slice(row);
        self.end_row(true);
        Ok(())
    }

    #[inline]
    pub fn row(&self, row: usize) -> Option<&[T]> {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.present[row].then(|| &self.items[start..self.ends[row]])
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Option<&[T]>> {
        (0..self.ends.len()).map(|row| self.row(row))
    }
}

impl<T: Send> Answers for Ragged<T> {
    fn push_null(&mut self) {
        self.end_row(false);
    }

    fn concat(runs: Vec<Self>) -> Self {
        let mut all = Self::default();
        all.items.reserve(runs.iter().map(|run| run.items.len()).sum());
        all.ends.reserve(runs.iter().map(|run| run.ends.len()).sum());
        for run in runs {
            all.ends.extend(run.ends.iter().map(|end| all.items.len() + end));
            all.items.extend(run.items);
            all.present.extend(run.present);
        }
        all
    }
}

/// Items between two looks for Ctrl-C, in a loop that holds the GIL.
pub const SIGNAL_STRIDE: usize = 1 << 12;

/// Holds off the cycle collector. It would walk a growing result again and again, which takes
/// longer than the search did.
struct Uncollected<'py>(Option<Bound<'py, PyModule>>);

impl<'py> Uncollected<'py> {
    fn new(py: Python<'py>) -> PyResult<Self> {
        let gc = py.import("gc")?;
        let was_enabled = gc.call_method0("isenabled")?.is_truthy()?;
        gc.call_method0("disable")?;
        Ok(Self(was_enabled.then_some(gc)))
    }
}

impl Drop for Uncollected<'_> {
    fn drop(&mut self) {
        if let Some(gc) = &self.0 {
            // It takes no arguments and only sets a flag.
            let _ = gc.call_method0("enable");
        }
    }
}

/// A list of `convert(item)` for each item. Ctrl-C stops the making of a long one.
#[inline]
pub fn list<'py, Item, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator>,
    mut convert: impl FnMut(Item) -> PyResult<T>,
) -> PyResult<Bound<'py, PyAny>> {
    let items = items.into_iter();
    let _uncollected = if items.len() < SIGNAL_STRIDE { None } else { Some(Uncollected::new(py)?) };
    // A signal's handler may run in between, so the list is whole at every step.
    let list = PyList::empty(py);
    for (position, item) in items.enumerate() {
        list.append(convert(item)?)?;
        if position % SIGNAL_STRIDE == SIGNAL_STRIDE - 1 {
            py.check_signals()?;
        }
    }
    Ok(list.into_any())
}
