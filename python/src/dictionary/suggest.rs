//! `Dictionary.suggest`: its filters, and its results as Python's values.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use strawl::dict::{Dictionary, Suggester, Suggestion};

use crate::text::{View, to_str};

/// Enough for a filter for each country. When there are more, all are forgotten.
const MOST_FILTERS: usize = 256;

/// Pairs of a column and a cell.
type Conditions = Vec<(String, Vec<u8>)>;

/// The filters of earlier calls. Each gets faster once it has learnt which rows pass it.
#[derive(Default)]
pub struct Filters(Mutex<HashMap<Conditions, Suggester>>);

impl Filters {
    /// Call this with the GIL, so that no fork happens while the lock is held.
    pub fn suggester(&self, dictionary: &Dictionary, conditions: Conditions) -> strawl::Result<Suggester> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(suggester) = known.get(&conditions) {
            return Ok(suggester.clone());
        }
        let add = |suggester: Suggester, (column, cell): &(String, Vec<u8>)| suggester.filter(column, cell);
        let suggester = conditions.iter().try_fold(dictionary.suggester(), add)?;
        if known.len() == MOST_FILTERS {
            known.clear();
        }
        known.insert(conditions, suggester.clone());
        Ok(suggester)
    }
}

/// A suggestion with the fields that the command's JSON has. Its names are of the same kind as `query`.
pub fn to_dict<'py>(py: Python<'py>, query: View<'_>, found: &Suggestion) -> PyResult<Bound<'py, PyDict>> {
    let row = found.row().map(|row| {
        let cells = PyDict::new(py);
        row.iter().try_for_each(|(name, cell)| cells.set_item(name, to_str(py, cell)?)).map(|()| cells)
    });
    let fields = PyDict::new(py);
    fields.set_item(intern!(py, "key"), query.same_kind(py, found.key())?)?;
    fields.set_item(intern!(py, "distance"), found.distance())?;
    fields.set_item(intern!(py, "weight"), found.weight())?;
    fields.set_item(intern!(py, "matched"), query.same_kind(py, found.matched())?)?;
    fields.set_item(intern!(py, "row"), row.transpose()?)?;
    Ok(fields)
}
