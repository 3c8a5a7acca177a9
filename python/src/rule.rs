//! The keyword arguments that say what counts as a match, as a builder's options.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use strawl::find::{Builder, Edits, Set, Strand};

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
        let edits = self.edits.map(|it| it.0).or(self.mismatches.map(|it| it.0.substitutions_only(true)));
        let faults = [
            (self.edits.is_some() && self.mismatches.is_some(), "give either edits or mismatches"),
            (self.transpositions && edits.is_none(), "transpositions need edits or mismatches"),
            (self.strand.is_some() && !self.dna, "strand needs dna"),
        ];
        if let Some((_, cause)) = faults.into_iter().find(|fault| fault.0) {
            return Err(PyValueError::new_err(cause));
        }
        let strand = self.strand.map_or(Ok(Strand::Both), str::parse).or_raise()?;
        Ok(Set::builder()
            .ignore_case(self.ignore_case)
            .indicators(self.indicators)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .ignore_spacing(self.ignore_spacing)
            .edits(edits.map(|edits| edits.transpositions(self.transpositions)))
            .dna(self.dna.then_some(strand))
            .kmers(self.kmers))
    }
}
