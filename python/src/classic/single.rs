//! Questions about one string.

use pyo3::prelude::*;
use strawl::classic::hash::Polynomial;
use strawl::classic::{self, kmp, manacher, periodicity, rotation, z};

use super::symbols::{Symbols, to_python};
use crate::errors::OrRaise;

/// For each i, the length of the longest border of `string[:i + 1]`. O(n).
#[pyfunction]
pub fn prefix_function(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string.run(py, kmp::prefix_function)
}

/// For each i, the length of the longest common prefix of `string` and `string[i:]`. O(n).
#[pyfunction]
pub fn z_array(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string.run(py, z::z_array)
}

/// The length of each shorter prefix that is also a suffix, longest first, without 0. O(n).
#[pyfunction]
pub fn borders(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string.run(py, periodicity::borders)
}

/// Each shift under which `string` agrees with itself, from the shortest to its length. O(n).
#[pyfunction]
pub fn periods(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string.run(py, periodicity::periods)
}

/// The shortest period, and how many times it fits if it divides the length, else 1. O(n).
///
/// `None` for the empty string.
#[pyfunction]
pub fn shortest_period(py: Python<'_>, string: Symbols) -> PyResult<Option<(usize, usize)>> {
    string.run(py, periodicity::shortest_period)
}

/// For each i, the greatest k such that `string[:i + 1]` is k copies of one string. O(n).
#[pyfunction]
pub fn repetitions(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string.run(py, periodicity::repetitions)
}

/// The length of the longest palindrome around each of the 2n + 1 gaps and symbols. O(n).
#[pyfunction]
pub fn palindrome_radii(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string.run(py, manacher::radii)
}

/// The first longest palindromic substring. O(n).
#[pyfunction]
pub fn longest_palindrome(py: Python<'_>, string: Symbols) -> PyResult<Bound<'_, PyAny>> {
    let is_str = string.is_str;
    to_python(py, &string.run(py, |string| string[manacher::longest_palindrome(string)].to_vec())?, is_str)
}

/// The least k for which `string[k:] + string[:k]` is the least rotation. O(n).
#[pyfunction]
pub fn least_rotation(py: Python<'_>, string: Symbols) -> PyResult<usize> {
    string.run(py, rotation::least_rotation)
}

/// The number of different substrings, without the empty one. O(n) steps of a suffix automaton.
#[pyfunction]
pub fn distinct_substrings(py: Python<'_>, string: Symbols) -> PyResult<u64> {
    string.run(py, classic::suffix_array::distinct_substrings)
}

/// The start of each suffix that is not empty, in ascending order of the suffixes.
#[pyfunction]
pub fn suffix_array(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string.run(py, classic::suffix_array::suffix_array)
}

/// The length of the longest common prefix of each two neighbours in the suffix array.
#[pyfunction]
pub fn lcp_array(py: Python<'_>, string: Symbols) -> PyResult<Vec<usize>> {
    string
        .run(py, |string| {
            classic::suffix_array::lcp_array(string, &classic::suffix_array::suffix_array(string))
        })?
        .or_raise()
}

/// The sum of `ord(string[i]) * base**i`, modulo `modulus`, as `strawl analyze hash` gives it. O(n).
#[pyfunction]
#[pyo3(signature = (string, base=31, modulus=1_000_000_009))]
pub fn polynomial_hash(py: Python<'_>, mut string: Symbols, base: u64, modulus: u64) -> PyResult<u64> {
    let polynomial = Polynomial::new(base, modulus).or_raise()?;
    // The library gives the first symbol the highest power.
    string.codes.reverse();
    string.run(py, move |reversed| polynomial.hash(reversed))
}

/// `letters` in an order in which no two neighbours' codes differ by 1, or `None` if there is none.
#[pyfunction]
pub fn rearrange(py: Python<'_>, letters: Symbols) -> PyResult<Option<Bound<'_, PyAny>>> {
    let is_str = letters.is_str;
    letters.run(py, classic::rearrange::rearrange)?.map(|order| to_python(py, &order, is_str)).transpose()
}
