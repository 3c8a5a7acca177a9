//! A range of addresses, which need not be a prefix.

use std::fmt;
use std::net::IpAddr;

use super::prefix::Prefix;
use crate::Result;

/// All addresses from a first to a last one, both included and of one family.
///
/// It parses from `FIRST-LAST`, and from all that a [`Prefix`] parses from. It prints as a prefix if it
/// is one.
///
/// ```
/// let range: strawl::ip::AddressRange = "192.0.2.4-192.0.2.9".parse()?;
/// let prefixes: Vec<_> = range.prefixes().map(|prefix| prefix.to_string()).collect();
/// assert_eq!(prefixes, ["192.0.2.4/30", "192.0.2.8/31"]);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AddressRange {
    first: IpAddr,
    last: IpAddr,
}

impl AddressRange {
    /// The addresses from `first` to `last`.
    ///
    /// # Errors
    ///
    /// If they are of two families or out of order.
    #[inline]
    pub fn new(first: impl Into<IpAddr>, last: impl Into<IpAddr>) -> Result<Self> {
        let range = Self { first: first.into(), last: last.into() };
        Prefix::covering(range.first, range.last).map(|_| range)
    }

    /// The lowest address.
    pub fn first(&self) -> IpAddr {
        self.first
    }

    /// The highest address.
    pub fn last(&self) -> IpAddr {
        self.last
    }

    /// The fewest prefixes that hold exactly these addresses, in ascending order.
    #[inline]
    pub fn prefixes(&self) -> impl Iterator<Item = Prefix> + use<> {
        Prefix::between(self.first, self.last)
    }

    /// The prefix that has the same addresses, if there is one.
    #[inline]
    pub(super) fn as_prefix(&self) -> Option<Prefix> {
        self.prefixes().next().filter(|prefix| prefix.last_address() == self.last)
    }

    /// One less than the number of addresses, which for all of IPv6 would not fit.
    pub(crate) fn span(&self) -> u128 {
        let number = |address| match address {
            IpAddr::V4(address) => address.to_bits().into(),
            IpAddr::V6(address) => address.to_bits(),
        };
        number(self.last) - number(self.first)
    }

    /// The IPv4 range that a part of the IPv4-mapped space stands for, as in [`Prefix::canonical`].
    #[inline]
    pub(super) fn canonical(self) -> Self {
        let mapped = Self { first: self.first.to_canonical(), last: self.last.to_canonical() };
        let is_mapped = mapped.first.is_ipv4() && mapped.last.is_ipv4();
        if is_mapped && mapped.span() < u32::MAX.into() { mapped } else { self }
    }
}

impl From<Prefix> for AddressRange {
    #[inline]
    fn from(prefix: Prefix) -> Self {
        Self { first: prefix.address(), last: prefix.last_address() }
    }
}

/// The range that holds this address alone.
impl From<IpAddr> for AddressRange {
    fn from(address: IpAddr) -> Self {
        Self { first: address, last: address }
    }
}

impl fmt::Display for AddressRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_prefix() {
            Some(prefix) => prefix.fmt(f),
            None => f.pad(&format!("{}-{}", self.first, self.last)),
        }
    }
}

impl fmt::Debug for AddressRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
