//! `strawl.IpTable`.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyType};
use strawl::input::prefixes::Prefixes;
use strawl::ip::{self, AddressRange, Match};
use strawl::search::LabelTally;

use super::{network, parse};
use crate::errors::OrRaise;
use crate::files::{self, Paths, Reduced};
use crate::results::list;
use crate::search::{Query, Target};
use crate::text::{Positions, Text, to_str};
use crate::work::{self, Stop};
use crate::{batch, entries};

/// Labels IPv4 and IPv6 addresses by the narrowest entry that holds them.
///
/// `prefixes` maps prefixes to labels, or is an iterable of `(prefix, label)` pairs and of prefixes,
/// whose label is empty. A range `FIRST-LAST` may take the place of a prefix. Of two labels for one
/// prefix the later wins, unless `join_labels` keeps all, with commas between them.
///
/// A prefix or an address is text, or an object of the `ipaddress` module. A query may itself be a
/// prefix: the answer is the longest entry that covers all of it.
///
/// >>> IpTable({"10.0.0.0/8": "corp", "10.1.0.0/16": "lab"}).lookup("10.1.2.3")
/// ('10.1.0.0/16', 'lab')
#[pyclass(module = "strawl", frozen, weakref)]
pub struct IpTable(ip::IpTable);

/// The files that `paths` names, with their labels if it is a mapping.
fn files_of(paths: &Bound<'_, PyAny>) -> PyResult<Prefixes> {
    let Ok(labelled) = paths.cast::<PyMapping>() else {
        return Ok(Prefixes::new(paths.extract::<Paths>()?.0));
    };
    let mut prefixes = Prefixes::default();
    for (label, paths) in labelled.items()?.extract::<Vec<(String, Paths)>>()? {
        prefixes = paths.0.into_iter().fold(prefixes, |prefixes, path| prefixes.labelled_file(&*label, path));
    }
    Ok(prefixes)
}

impl IpTable {
    fn find(&self, address: &Bound<'_, PyAny>) -> PyResult<Option<Match<'_>>> {
        Ok(self.0.lookup_prefix(network(address)?))
    }
}

#[pymethods]
impl IpTable {
    #[new]
    #[pyo3(signature = (prefixes, *, join_labels=false))]
    fn new(prefixes: &Bound<'_, PyAny>, join_labels: bool) -> PyResult<Self> {
        let stop = Stop::default();
        let mut builder = ip::IpTable::builder().join_labels(join_labels).on_progress(stop.on_progress());
        entries::for_each(prefixes, |key, label| {
            let label = label.map(|label| label.extract::<Text>()).transpose()?;
            let range: AddressRange = network(key)?;
            builder
                .insert_range(range.first(), range.last(), label.as_ref().map_or(&[][..], Text::bytes))
                .or_raise()
        })?;
        stop.watch(prefixes.py(), || builder.build().map(Self).or_raise())
    }

    /// A table of files, read as `strawl ip build` reads them.
    ///
    /// `paths` may map labels to paths. All entries of a file then get its label.
    #[classmethod]
    #[pyo3(signature = (paths, *, join_labels=false, encoding=None))]
    fn from_files(
        class: &Bound<'_, PyType>,
        paths: &Bound<'_, PyAny>,
        join_labels: bool,
        encoding: Option<&str>,
    ) -> PyResult<Self> {
        let prefixes = files_of(paths)?;
        files::read(class.py(), encoding, |options, stop| {
            let builder = ip::IpTable::builder().join_labels(join_labels).on_progress(stop.on_progress());
            prefixes.options(options).build(builder).map(Self)
        })
    }

    /// `(prefix, label)` of the longest prefix that holds `address`, or `None`.
    fn lookup<'py>(&self, address: &Bound<'py, PyAny>) -> PyResult<Option<(String, Bound<'py, PyAny>)>> {
        let found = self.find(address)?;
        found.map(|found| Ok((found.prefix().to_string(), to_str(address.py(), found.label())?))).transpose()
    }

    /// The label of the longest prefix that holds `address`, or `None`.
    fn label<'py>(&self, address: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.find(address)?.map(|found| to_str(address.py(), found.label())).transpose()
    }

    /// `label` for each address of a list or a column of text, on all cores. Nulls stay null.
    ///
    /// Text that is no address raises `ValueError`, or gives null if `strict` is false.
    #[pyo3(signature = (addresses, *, strict=true, threads=None))]
    fn label_many<'py>(
        &self,
        addresses: &Bound<'py, PyAny>,
        strict: bool,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        batch::with(addresses, threads, |batch| {
            let labels = batch.ragged(|row, labels| match parse(row.text.bytes) {
                Err(_) if !strict => Ok(false),
                address => {
                    let found = self.0.lookup_prefix(address.or_raise()?);
                    Ok(found.map(|found| labels.extend_from_slice(found.label())).is_some())
                }
            })?;
            batch.texts(labels, true)
        })
    }

    /// The listed addresses in running text, as `(start, end, prefix, label)`.
    fn find_all<'py>(&self, py: Python<'py>, text: Text<'_>) -> PyResult<Bound<'py, PyAny>> {
        let (text, mut positions) = (text.view(), Positions::new(text.view()));
        let listed = work::run(py, text.bytes.len(), |stop| {
            let mut listed = Vec::new();
            for (place, address) in ip::addresses(text.bytes) {
                stop.check()?;
                let found = self.0.lookup(address);
                listed.extend(found.map(|found| (positions.at(place.start), positions.at(place.end), found)));
            }
            Ok(listed)
        })?;
        list(py, listed, |(start, end, found)| {
            Ok((start, end, found.prefix().to_string(), to_str(py, found.label())?))
        })
    }

    /// How often the addresses of each label occur in some files, most first, as `strawl ip grep --tally` says.
    ///
    /// With `sum`, that field's sum over each label's records. The `options` are those of `Matcher.search_files`.
    #[pyo3(signature = (paths, *, sum=None, **options))]
    fn tally_files<'py>(
        &self,
        py: Python<'py>,
        paths: Paths,
        sum: Option<String>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let mut tally = sum.iter().fold(LabelTally::new(&self.0), LabelTally::sum);
        Query::new("tally_files", Target::Networks(self.0.clone(), sum), paths, options)?
            .finish(py, &mut tally)?;
        let by_label = PyDict::new(py);
        for (label, amount) in tally.totals().or_raise()? {
            match amount.to_integer() {
                Some(integer) => by_label.set_item(to_str(py, &label)?, integer)?,
                None => by_label.set_item(to_str(py, &label)?, amount.to_f64())?,
            }
        }
        Ok(by_label)
    }

    /// Every `(prefix, label)`, as `strawl ip list` prints them.
    fn items<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.verify(py)?;
        let entries = py.detach(|| Vec::from_iter(self.0.entries()));
        list(py, entries, |entry| Ok((entry.prefix().to_string(), to_str(py, entry.label())?)))
    }

    /// Writes the file that `strawl ip build` writes, whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).or_raise()
    }

    /// Maps a saved table, in the same time at any size. Processes share its memory.
    #[classmethod]
    fn open(class: &Bound<'_, PyType>, path: PathBuf) -> PyResult<Self> {
        class.py().detach(|| ip::IpTable::open(path)).map(Self).or_raise()
    }

    /// Checks every byte of the file that was opened, and raises `ValueError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        files::verify(py, &self.0, ip::IpTable::verify)
    }

    #[classmethod]
    fn _unpickle(class: &Bound<'_, PyType>, saved: &[u8]) -> PyResult<Self> {
        class.py().detach(|| ip::IpTable::from_bytes(saved)).map(Self).or_raise()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        files::reduce::<Self>(py, || self.0.to_bytes())
    }

    fn __contains__(&self, address: &Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(self.find(address)?.is_some())
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<strawl.IpTable of {} prefixes>", self.0.len())
    }
}
