//! Questions about two strings or more, and about numbers.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use strawl::classic::aho_corasick::AhoCorasick;
use strawl::classic::edit_distance::{Edit, distance, distance_within, script};
use strawl::classic::{bit_trie, kmp, naive, rabin_karp, rotation, sequence, suffix_array, trie, z};

use super::symbols::{Symbols, to_python};
use crate::results::{Span, list};
use crate::work::run_or_abandon;

fn total_len(strings: &[Symbols]) -> usize {
    strings.iter().map(|string| string.codes.len()).sum()
}

/// Where each occurrence of `pattern` starts, ascending, overlaps included.
///
/// `algorithm` is "kmp", "z", "rabin-karp" or "naive"; the result is the same.
#[pyfunction]
#[pyo3(signature = (pattern, text, *, algorithm="kmp"))]
pub fn find_all(py: Python<'_>, pattern: Symbols, text: Symbols, algorithm: &str) -> PyResult<Vec<usize>> {
    let search: fn(&[u32], &[u32]) -> Vec<usize> = match algorithm {
        "kmp" => |pattern, text| kmp::find_iter(pattern, text).collect(),
        "z" => |pattern, text| z::find_iter(pattern, text).collect(),
        "rabin-karp" => |pattern, text| rabin_karp::find_iter(pattern, text).collect(),
        "naive" => |pattern, text| naive::find_iter(pattern, text).collect(),
        _ => return Err(PyValueError::new_err(format!("{algorithm:?} is not kmp, z, rabin-karp or naive"))),
    };
    pattern.run_with(py, text, search)
}

/// Every occurrence of every pattern as `(start, end, pattern_index)`: by end, then longest first.
#[pyfunction]
pub fn aho_corasick(py: Python<'_>, patterns: &Bound<'_, PyAny>, text: Symbols) -> PyResult<Vec<Span>> {
    let patterns = Symbols::many(patterns)?;
    patterns.iter().try_for_each(|pattern| pattern.check_kind(&text))?;
    run_or_abandon(py, total_len(&patterns) + text.codes.len(), move || {
        let automaton = AhoCorasick::new(patterns.iter().map(|pattern| &pattern.codes));
        automaton.find_iter(&text.codes).map(|found| (found.start(), found.end(), found.pattern())).collect()
    })
}

/// For each i, the length of the longest common prefix of `pattern` and `text[i:]`. O(n + m).
#[pyfunction]
pub fn z_values(py: Python<'_>, pattern: Symbols, text: Symbols) -> PyResult<Vec<usize>> {
    pattern.run_with(py, text, z::z_values)
}

/// Whether `rotated` is a rotation of `string`. O(n).
#[pyfunction]
pub fn is_rotation(py: Python<'_>, rotated: Symbols, string: Symbols) -> PyResult<bool> {
    rotated.run_with(py, string, rotation::is_rotation)
}

/// Whether deleting symbols from `string` can leave `part`. O(n).
#[pyfunction]
pub fn is_subsequence(py: Python<'_>, part: Symbols, string: Symbols) -> PyResult<bool> {
    part.run_with(py, string, sequence::is_subsequence)
}

/// The longest prefix of all `strings`, or "" if there are none.
#[pyfunction]
pub fn common_prefix<'py>(strings: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let (py, strings) = (strings.py(), Symbols::many(strings)?);
    let prefix = sequence::common_prefix(strings.iter().map(|string| &string.codes[..]));
    to_python(py, prefix, strings.first().is_none_or(|first| first.is_str))
}

/// The longest substring of both; of several, the one that comes first in `first`.
#[pyfunction]
pub fn longest_common_substring(
    py: Python<'_>,
    first: Symbols,
    second: Symbols,
) -> PyResult<Bound<'_, PyAny>> {
    let is_str = first.is_str;
    let common = first.run_with(py, second, |first, second| {
        first[suffix_array::longest_common_substring(first, second)].to_vec()
    })?;
    to_python(py, &common, is_str)
}

/// Levenshtein's distance; or `None` if it is above `limit`, which then bounds the time.
#[pyfunction]
#[pyo3(signature = (source, target, *, limit=None))]
pub fn edit_distance(
    py: Python<'_>,
    source: Symbols,
    target: Symbols,
    limit: Option<usize>,
) -> PyResult<Option<usize>> {
    source.run_with(py, target, move |source, target| match limit {
        Some(limit) => distance_within(source, target, limit),
        None => Some(distance(source, target)),
    })
}

/// A shortest list of edits from `source` to `target`, from left to right, in O(n) memory.
///
/// An edit is `(position, old, new)`, with the position in `source`. `old` is empty for an
/// insertion, and `new` for a deletion.
#[pyfunction]
pub fn edit_script(py: Python<'_>, source: Symbols, target: Symbols) -> PyResult<Bound<'_, PyAny>> {
    let is_str = source.is_str;
    list(py, source.run_with(py, target, script)?, |edit| {
        let (position, old, new) = match edit {
            Edit::Insert { position, new } => (position, None, Some(new)),
            Edit::Delete { position, old } => (position, Some(old), None),
            Edit::Replace { position, old, new } => (position, Some(old), Some(new)),
        };
        Ok((position, to_python(py, old.as_slice(), is_str)?, to_python(py, new.as_slice(), is_str)?))
    })
}

/// The index of the first word that begins, continues or repeats an earlier one.
///
/// `None` if the words form a prefix code.
#[pyfunction]
pub fn first_conflict(py: Python<'_>, words: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
    let words = Symbols::many(words)?;
    run_or_abandon(py, total_len(&words), move || trie::first_conflict(words.iter().map(|word| &word.codes)))
}

/// The two numbers with the least XOR, smaller first, or `None` if there are fewer than two.
#[pyfunction]
pub fn min_xor_pair(py: Python<'_>, numbers: Vec<u128>) -> PyResult<Option<(u128, u128)>> {
    run_or_abandon(py, numbers.len() * 128, move || bit_trie::min_xor_pair(&numbers))
}

/// The two numbers with the greatest XOR, smaller first, or `None` if there are fewer than two.
#[pyfunction]
pub fn max_xor_pair(py: Python<'_>, numbers: Vec<u128>) -> PyResult<Option<(u128, u128)>> {
    run_or_abandon(py, numbers.len() * 128, move || bit_trie::max_xor_pair(&numbers))
}
