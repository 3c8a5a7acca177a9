//! The keyword arguments that say what counts as a match, as a builder's options.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use strawl::find::{Builder, Edits, Matching, Set, Syntax};

use crate::errors::{OrRaise, expected};

/// A number of edits, or a percentage such as "10%".
#[derive(Clone, Copy)]
pub struct Amount(pub Edits);

impl FromPyObject<'_, '_> for Amount {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let text =
            object.extract::<String>().or_else(|_| object.extract::<i64>().map(|count| count.to_string()));
        text.map_err(|_| expected("an int, or a str such as '10%'", &object))?.parse().map(Self).or_raise()
    }
}

/// The argument `regex`: true, "perl" or "extended".
#[derive(Clone, Copy)]
pub struct Regex(Syntax);

impl FromPyObject<'_, '_> for Regex {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(is_regex) = object.extract::<bool>() {
            return Ok(Self(if is_regex { Syntax::Perl } else { Syntax::Literal }));
        }
        match &*object.extract::<String>().map_err(|_| expected("a bool or a str", &object))? {
            "perl" => Ok(Self(Syntax::Perl)),
            "extended" => Ok(Self(Syntax::Extended)),
            other => {
                Err(PyValueError::new_err(format!("regex is True, 'perl' or 'extended', not '{other}'")))
            }
        }
    }
}

#[derive(Default)]
pub struct Rule<'a> {
    pub ignore_case: bool,
    pub indicators: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub ignore_spacing: bool,
    pub edits: Option<Amount>,
    pub mismatches: Option<Amount>,
    pub transpositions: bool,
    pub dna: bool,
    pub strand: Option<&'a str>,
    pub kmers: Option<usize>,
    pub ignore_typography: bool,
    pub wildcards: bool,
    pub regex: Option<Regex>,
    pub skip_bad_patterns: bool,
    pub ngrams: Option<usize>,
    pub max_shared: Option<usize>,
}

impl Rule<'_> {
    pub fn builder(&self) -> PyResult<Builder> {
        let mut matching = Matching::default();
        matching.ignore_case = self.ignore_case;
        matching.indicators = self.indicators;
        matching.normalize = self.normalize;
        matching.ignore_accents = self.ignore_accents;
        matching.ignore_spacing = self.ignore_spacing;
        matching.edits = self.edits.map(|amount| amount.0);
        matching.mismatches = self.mismatches.map(|amount| amount.0);
        matching.transpositions = self.transpositions;
        matching.dna = self.dna;
        matching.strand = self.strand.map(str::parse).transpose().or_raise()?;
        matching.kmers = self.kmers;
        matching.ignore_typography = self.ignore_typography;
        matching.syntax = match (self.wildcards, self.regex.map_or(Syntax::Literal, |regex| regex.0)) {
            (false, syntax) => syntax,
            (true, Syntax::Literal) => Syntax::Wildcards,
            (true, _) => return Err(PyValueError::new_err("wildcards=True does not go with regex=")),
        };
        matching.skip_bad_patterns = self.skip_bad_patterns;
        matching.ngrams = self.ngrams;
        matching.max_shared = self.max_shared;
        matching.check().or_raise()?;
        Ok(Set::builder().matching(matching))
    }
}
