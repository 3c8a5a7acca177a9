//! Many texts at once: any iterable or an Arrow column in, and the same kind of thing out.

mod rows;
mod source;

use pyo3::prelude::*;
use pyo3::types::PyList;
use rows::{Piece, Rows, pieces};
use source::Source;
pub use source::{COLUMNS, for_each, is_column, refuse_lone_text};
use strawl::find::Set;

use crate::arrow::{self, Scalar};
use crate::errors::at_item;
use crate::results::{Answers, Details, Ragged, SIGNAL_STRIDE, Span, list};
use crate::text::{self, View};
use crate::work::{self, Stop, Threads};

/// An iterable is taken this many items at a time for each thread. They then stay in the cache, and
/// the memory that describes them is used again.
const WINDOW: usize = 1 << 14;

/// A text to work on.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// Its place in the batch.
    pub number: usize,
    pub text: View<'a>,
    /// Its matches, in bytes, if the batch has found them already.
    pub matches: Option<&'a [Span]>,
    pub stop: &'a Stop,
}

impl<'a> Row<'a> {
    pub fn alone(text: View<'a>, stop: &'a Stop) -> Self {
        Self { number: 0, text, matches: None, stop }
    }
}

#[derive(Clone, Copy)]
pub struct Batch<'a, 'py> {
    py: Python<'py>,
    /// One for a list, or one for each chunk.
    parts: &'a [Rows<'a>],
    /// How many of the caller's rows came before these.
    first: usize,
    /// For an Arrow column, whether it holds strings.
    arrow_is_str: Option<bool>,
    threads: Threads,
    set: Option<&'a Set>,
}

type Column<'py> = PyResult<Bound<'py, PyAny>>;

/// The column that `answer` makes of `texts`, which it may get in several batches.
pub fn with<'py>(
    texts: &Bound<'py, PyAny>,
    threads: Option<isize>,
    answer: impl Fn(&Batch<'_, 'py>) -> Column<'py>,
) -> Column<'py> {
    in_windows(texts, Threads::new(threads)?, false, &answer)
}

/// As [`with`], in one batch.
pub fn with_all<'py>(
    texts: &Bound<'py, PyAny>,
    answer: impl Fn(&Batch<'_, 'py>) -> Column<'py>,
) -> Column<'py> {
    in_windows(texts, Threads::new(None)?, true, &answer)
}

fn in_windows<'py>(
    texts: &Bound<'py, PyAny>,
    threads: Threads,
    all_at_once: bool,
    answer: &dyn Fn(&Batch<'_, 'py>) -> Column<'py>,
) -> Column<'py> {
    let py = texts.py();
    let empty = Batch { py, parts: &[], first: 0, arrow_is_str: None, threads, set: None };
    let mut items = match Source::new(texts)? {
        Source::Iterable(items) => items.try_iter()?,
        Source::Arrow(column) => {
            let chunks = column.chunks()?;
            let parts: Vec<_> = chunks.iter().map(|chunk| Rows::Arrow(chunk, column.is_str())).collect();
            return source::like(
                texts,
                answer(&Batch { parts: &parts, arrow_is_str: Some(column.is_str()), ..empty })?,
            );
        }
    };
    let (results, mut held, mut window) = (PyList::empty(py), Vec::new(), WINDOW);
    loop {
        // These references keep each string alive, whatever another thread does to the list.
        held.clear();
        let mut has_more = false;
        for item in items.by_ref() {
            held.push(item?);
            if held.len() % SIGNAL_STRIDE == 0 {
                py.check_signals()?;
                // Counting the cores takes too long to do for a short list.
                if results.is_empty() && held.len() == WINDOW {
                    window = if all_at_once { usize::MAX } else { WINDOW.saturating_mul(threads.get()) };
                }
                has_more = held.len() == window;
                if has_more {
                    break;
                }
            }
        }
        let (first, mut objects) = (results.len(), Vec::with_capacity(held.len()));
        for item in &held {
            let position = first + objects.len();
            objects.push(source::text_or_missing(item).map_err(|error| at_item(py, error, position))?);
        }
        let answers = answer(&Batch { parts: &[Rows::Objects(&objects)], first, ..empty })?;
        results.set_slice(first, first, &answers)?;
        if !has_more {
            return source::like(texts, results.into_any());
        }
    }
}

impl<'a, 'py> Batch<'a, 'py> {
    /// The same rows, which may now come with their matches of `set`.
    pub fn searching(&self, set: &'a Set) -> Self {
        Self { set: Some(set), ..*self }
    }

    fn gather<A: Answers>(&self, answer: impl Fn(Row<'_>, &mut A) -> PyResult<()> + Sync) -> PyResult<A> {
        let (py, set, (pieces, cost)) = (self.py, self.set, pieces(self.parts));
        let answer_piece = |piece: usize, stop: &Stop| {
            let (piece @ Piece { rows, range, base, .. }, mut answers) = (&pieces[piece], A::default());
            let (found, mut taken) = (set.and_then(|set| piece.search_joined(set)), 0);
            for row in range.clone() {
                let matches = found.as_ref().map(|(spans, counts)| {
                    let start = taken;
                    taken += counts[row - range.start] as usize;
                    &spans[start..taken]
                });
                let number = base + row;
                match rows.get(row) {
                    Some(text) => stop
                        .check()
                        .and_then(|()| answer(Row { number, text, matches, stop }, &mut answers))
                        .map_err(|error| (error, number))?,
                    None => answers.push_null(),
                }
            }
            Ok(answers)
        };
        let answered = if cost < work::LONG {
            work::run(py, cost, |stop| {
                Ok((0..pieces.len()).map(|piece| answer_piece(piece, stop)).collect())
            })?
        } else {
            work::share_out(py, pieces.len(), self.threads, answer_piece)?
        };
        let answered: Vec<A> = answered.map_err(|(error, number)| at_item(py, error, self.first + number))?;
        Ok(A::concat(answered))
    }

    /// For each row, the items that `answer` pushes; or null, if it returns false.
    pub fn ragged<T: Send>(
        &self,
        answer: impl Fn(Row<'_>, &mut Vec<T>) -> PyResult<bool> + Sync,
    ) -> PyResult<Ragged<T>> {
        self.gather(|row, answers: &mut Ragged<T>| {
            answer(row, &mut answers.items).map(|present| answers.end_row(present))
        })
    }

    /// A column of one value for each row.
    pub fn scalars<T: Scalar + IntoPyObject<'py>>(
        &self,
        answer: impl Fn(Row<'_>) -> PyResult<Option<T>> + Sync,
    ) -> Column<'py> {
        let values = self.gather(|row, values: &mut Vec<_>| answer(row).map(|value| values.push(value)))?;
        match self.arrow_is_str {
            Some(_) => self.wrap(arrow::scalars(&values)?),
            None => list(self.py, values, Ok),
        }
    }

    /// A column of the spans that `answer` pushes. `source` names their third field.
    pub fn spans(
        &self,
        source: &str,
        answer: impl Fn(Row<'_>, &mut Vec<Span>) -> PyResult<()> + Sync,
    ) -> Column<'py> {
        let spans = self.ragged(|row, spans| answer(row, spans).map(|()| true))?;
        match self.arrow_is_str {
            Some(_) => self.wrap(arrow::spans(&spans, source)?),
            None => self.lists(&spans),
        }
    }

    /// A column of the matches that `answer` pushes.
    pub fn details(&self, answer: impl Fn(Row<'_>, &mut Vec<Details>) -> PyResult<()> + Sync) -> Column<'py> {
        let found = self.ragged(|row, found| answer(row, found).map(|()| true))?;
        match self.arrow_is_str {
            Some(_) => self.wrap(arrow::details(&found)?),
            None => self.lists(&found),
        }
    }

    fn lists<T: Copy + IntoPyObject<'py>>(&self, values: &Ragged<T>) -> Column<'py> {
        list(self.py, values.rows(), |row| row.map(|row| list(self.py, row, |&item| Ok(item))).transpose())
    }

    /// A column of `texts`, each `str` if its row was, or if `always_str`.
    pub fn texts(&self, texts: Ragged<u8>, always_str: bool) -> Column<'py> {
        let py = self.py;
        match self.arrow_is_str {
            Some(is_str) => self.wrap(arrow::texts(texts, is_str || always_str)?),
            None => list(py, texts.rows().enumerate(), |(row, bytes)| {
                let is_str = always_str || self.parts[0].get(row).is_some_and(|text| text.is_str);
                bytes.map(|bytes| text::to_python(py, View { bytes, is_str })).transpose()
            }),
        }
    }

    /// For an Arrow column, whether it holds strings.
    pub fn arrow_is_str(&self) -> Option<bool> {
        self.arrow_is_str
    }

    pub fn views(&self) -> impl Iterator<Item = Option<View<'_>>> {
        self.parts.iter().flat_map(|rows| (0..rows.len()).map(|row| rows.get(row)))
    }

    fn wrap(&self, array: arrow::ArrowArray) -> Column<'py> {
        Ok(Bound::new(self.py, array)?.into_any())
    }
}
