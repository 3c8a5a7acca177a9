//! `strawl.IpSet`.

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyType};
use strawl::input::prefixes::Prefixes;
use strawl::ip::{self, AddressRange};

use super::network;
use crate::entries;
use crate::files::{self, Paths};
use crate::results::list;

/// A set of IPv4 and IPv6 addresses, for merging (`|`), subtracting (`-`) and intersecting (`&`) lists.
///
/// `networks` are addresses, prefixes and ranges `FIRST-LAST`, as text or from `ipaddress`. Labels beside
/// them are ignored. Iterating gives the fewest prefixes that hold the set, IPv4 first and in ascending order.
///
/// >>> list(IpSet(["10.0.0.0/25", "10.0.0.128-10.0.0.255"]) - IpSet(["10.0.0.0/26"]))
/// ['10.0.0.64/26', '10.0.0.128/25']
#[pyclass(module = "strawl", frozen, eq, hash)]
#[derive(PartialEq, Eq, Hash)]
pub struct IpSet(ip::IpSet);

#[pymethods]
impl IpSet {
    #[new]
    #[pyo3(signature = (networks=None))]
    fn new(py: Python<'_>, networks: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let mut ranges = Vec::<AddressRange>::new();
        if let Some(networks) = networks {
            entries::for_each(networks, |key, _| network(key).map(|range| ranges.push(range)))?;
        }
        Ok(Self(py.detach(|| ranges.into_iter().collect())))
    }

    /// The addresses of text tables or saved ones, read as `strawl ip merge` reads them.
    #[classmethod]
    #[pyo3(signature = (paths, *, encoding=None))]
    fn from_files(class: &Bound<'_, PyType>, paths: Paths, encoding: Option<&str>) -> PyResult<Self> {
        files::read(class.py(), encoding, |options, _| {
            Prefixes::new(paths.0).options(options).to_set().map(Self)
        })
    }

    /// The number of IPv4 addresses.
    #[getter]
    fn ipv4_count(&self) -> u64 {
        self.0.ipv4_count()
    }

    /// The number of IPv6 addresses.
    #[getter]
    fn ipv6_count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self.0.ipv6_count() {
            Some(count) => Ok(count.into_pyobject(py)?.into_any()),
            None => u128::MAX.into_pyobject(py)?.add(1),
        }
    }

    fn __or__(&self, py: Python<'_>, other: &Self) -> Self {
        Self(py.detach(|| self.0.union(&other.0)))
    }

    fn __and__(&self, py: Python<'_>, other: &Self) -> Self {
        Self(py.detach(|| self.0.intersection(&other.0)))
    }

    fn __sub__(&self, py: Python<'_>, other: &Self) -> Self {
        Self(py.detach(|| self.0.difference(&other.0)))
    }

    fn __contains__(&self, address: &Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(self.0.contains(network::<AddressRange>(address)?))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.prefixes(py)?.try_iter()
    }

    fn __bool__(&self) -> bool {
        !self.0.is_empty()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyAny>,))> {
        Ok((py.get_type::<Self>(), (self.prefixes(py)?,)))
    }

    fn __repr__(&self) -> String {
        format!("<strawl.IpSet of {} prefixes>", self.0.prefixes().count())
    }
}

impl IpSet {
    fn prefixes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        list(py, Vec::from_iter(self.0.prefixes()), |prefix| Ok(prefix.to_string()))
    }
}
