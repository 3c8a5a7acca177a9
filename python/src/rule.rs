//! The keyword arguments that say what counts as a match, as a builder's options.

use pyo3::prelude::*;
use strawl::find::{Builder, Edits, Matching, Set};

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
        matching.check().or_raise()?;
        Ok(Set::builder().matching(matching))
    }
}
