//! Searching files and folders: the arguments that `search_files`, `count_files` and `tally_files`
//! share, and the two that count.

mod records;
mod results;

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
pub use records::Records;
pub use results::{Match, Record};
use strawl::find::{Boundary, Set};
use strawl::input::Options;
use strawl::ip::IpTable;
use strawl::search::{Counts, Files, Format, Searcher, Sink, Tally};

use crate::errors::worded;
use crate::errors::{OrRaise, expected};
use crate::files::{self, Paths};
use crate::text::to_str;
use crate::work::{Stop, Threads};

/// One name, or an iterable of them.
#[derive(Default)]
pub struct Names(Vec<String>);

impl FromPyObject<'_, '_> for Names {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(name) = object.extract() {
            return Ok(Self(vec![name]));
        }
        let items = object.try_iter().map_err(|_| expected("a str or an iterable of them", &object))?;
        items.map(|name| name?.extract()).collect::<PyResult<_>>().map(Self)
    }
}

/// What is searched for.
pub enum Target {
    Set(Set),
    /// With the field that is summed.
    Networks(IpTable, Option<String>),
}

/// Where to search, and how.
pub struct Query {
    target: Target,
    files: Files,
    /// The two files, if they hold mates.
    mates: Option<[PathBuf; 2]>,
    min_hits: u64,
    min_coverage: f64,
    format: Option<Format>,
    fields: Names,
    each: Option<String>,
    encoding: Option<String>,
    skip_bad: bool,
    threads: usize,
    pub invert: bool,
    pub max_count: Option<u64>,
}

impl Query {
    /// `options` are the keyword arguments that all three methods take.
    pub fn new(
        method: &str,
        target: Target,
        paths: Paths,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let (mates, min_hits, format, fields, encoding, skip_bad, threads, invert, max_count) =
            Default::default();
        let files = Files::new(&paths.0);
        let mut query = Self {
            target,
            files,
            mates,
            min_hits,
            min_coverage: 0.0,
            format,
            fields,
            each: None,
            encoding,
            skip_bad,
            threads,
            invert,
            max_count,
        };
        let [mut include, mut exclude] = [Names::default(), Names::default()];
        for (name, value) in options.into_iter().flatten() {
            match name.extract()? {
                "docs" | "field" | "include" | "exclude" | "encoding" | "threads" if value.is_none() => {}
                "docs" => query.format = Some(value.extract::<&str>()?.parse().or_raise()?),
                "field" => query.fields = value.extract()?,
                "each" => query.each = value.extract()?,
                "whole_values" if value.extract()? => match &mut query.target {
                    Target::Set(set) => *set = set.with_boundary(Boundary::Line),
                    Target::Networks(..) => {
                        return Err(PyValueError::new_err("whole_values is not for networks"));
                    }
                },
                "paired" if value.extract()? => {
                    let mates = paths
                        .0
                        .clone()
                        .try_into()
                        .map_err(|_| PyValueError::new_err("paired needs two files"));
                    query.mates = Some(mates?);
                }
                "whole_values" | "paired" => {}
                "min_hits" => query.min_hits = value.extract()?,
                "min_coverage" => query.min_coverage = value.extract()?,
                "include" => include = value.extract()?,
                "exclude" => exclude = value.extract()?,
                "member" if value.is_none() => {}
                "member" => {
                    query.files = value.extract::<Names>()?.0.into_iter().fold(query.files, Files::member)
                }
                "encoding" => query.encoding = value.extract()?,
                "skip_bad" => query.skip_bad = value.extract()?,
                "threads" => query.threads = Threads::new(value.extract()?)?.get(),
                other => {
                    let cause = format!("{method}() got an unexpected keyword argument '{other}'");
                    return Err(pyo3::exceptions::PyTypeError::new_err(cause));
                }
            }
        }
        query.files = exclude
            .0
            .into_iter()
            .fold(include.0.into_iter().fold(query.files, Files::include), Files::exclude);
        Ok(query)
    }

    /// With `skip_bad`, each error goes to `warn`.
    fn run(
        &self,
        options: Options,
        stop: &Stop,
        warn: impl Fn(String) + Send + Sync,
        sink: &mut dyn Sink,
    ) -> strawl::Result<()> {
        let searcher = match &self.target {
            Target::Set(set) => Searcher::new(set),
            Target::Networks(table, summed) => {
                summed.iter().fold(Searcher::for_networks(table), Searcher::expect_field)
            }
        };
        let mut searcher = searcher.options(options).threads(self.threads).invert(self.invert);
        searcher = self.fields.0.iter().fold(searcher, Searcher::field);
        searcher = self.each.iter().fold(searcher, Searcher::each);
        searcher = self.format.into_iter().fold(searcher, Searcher::format);
        searcher = self.max_count.into_iter().fold(searcher, Searcher::max_count);
        if self.skip_bad {
            searcher = searcher.on_notice(|notice| {
                warn(notice.error().map_or_else(|| notice.to_string(), |error| worded(error.message())))
            });
        }
        searcher = searcher
            .min_hits(self.min_hits)
            .min_coverage(self.min_coverage)
            .line_buffered(true)
            .on_progress(stop.on_progress());
        match &self.mates {
            Some([first, second]) => searcher.search_paired(first, second, sink).map(drop),
            None => searcher.search(&self.files, sink).map(drop),
        }
    }

    /// Runs to the end or until Ctrl-C, and then issues the warnings.
    pub fn finish(&self, py: Python<'_>, sink: &mut dyn Sink) -> PyResult<()> {
        let (warn, warnings) = std::sync::mpsc::channel();
        let searched = files::read(py, self.encoding.as_deref(), |options, stop| {
            self.run(options, stop, |warning| drop(warn.send(warning)), sink)
        });
        warnings.try_iter().try_for_each(|warning| files::warn(py, warning)).and(searched)
    }

    /// The number of selected records in each file.
    pub fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (mut counts, by_path) = (Counts::new(), PyDict::new(py));
        self.finish(py, &mut counts)?;
        for (path, count) in counts.iter() {
            add(&by_path, path.as_os_str().into_pyobject(py)?.into_any(), count)?;
        }
        Ok(by_path)
    }

    /// The number of occurrences of each pattern. With `missing`, those that have none are listed too.
    pub fn tally<'py>(&self, py: Python<'py>, set: &Set, missing: bool) -> PyResult<Bound<'py, PyDict>> {
        let (mut tally, by_pattern) = (Tally::new(set), PyDict::new(py));
        self.finish(py, &mut tally)?;
        let mut counts: Vec<_> = tally.found().collect();
        if missing {
            counts.extend(tally.missing().map(|index| (index, 0)));
            counts.sort_unstable();
        }
        for (index, count) in counts {
            add(&by_pattern, to_str(py, &set.spelling(index).unwrap_or_default())?, count)?;
        }
        Ok(by_pattern)
    }
}

/// A file may be named twice.
fn add<'py>(counts: &Bound<'py, PyDict>, key: Bound<'py, PyAny>, count: u64) -> PyResult<()> {
    let before = counts.get_item(&key)?.map_or(Ok(0), |before| before.extract::<u64>())?;
    counts.set_item(key, before + count)
}
