//! Sets of addresses, for merging, subtracting and intersecting lists of networks.
//!
//! Each family is a sorted list of intervals that neither overlap nor touch. A set has only one such
//! form, so cutting each interval into prefixes gives the fewest prefixes that hold the set.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use super::prefix::Prefix;
use super::range::AddressRange;
use crate::Result;
use crate::store::Room;

/// A set of IPv4 and IPv6 addresses, without labels.
///
/// It is collected from [`Prefix`]es or [`AddressRange`]s in any order. As in a table, the families never
/// mix, and a network inside `::ffff:0:0/96` stands for the IPv4 addresses that it maps.
///
/// ```
/// use strawl::ip::{IpSet, Prefix};
///
/// let offices: IpSet = ["10.0.0.128/25".parse::<Prefix>()?, "10.0.0.0/25".parse()?].into_iter().collect();
/// let guests = IpSet::from_iter(["10.0.0.0/26".parse::<Prefix>()?]);
/// let staff = offices.difference(&guests);
/// let prefixes: Vec<_> = staff.prefixes().map(|prefix| prefix.to_string()).collect();
/// assert_eq!(prefixes, ["10.0.0.64/26", "10.0.0.128/25"]);
/// assert_eq!(staff.ipv4_count(), 192);
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct IpSet {
    v4: Intervals<u32>,
    v6: Intervals<u128>,
}

impl IpSet {
    /// The addresses that are in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self { v4: self.v4.union(&other.v4), v6: self.v6.union(&other.v6) }
    }

    /// The addresses that are in both sets.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Self { v4: self.v4.intersection(other.v4.iter()), v6: self.v6.intersection(other.v6.iter()) }
    }

    /// The addresses of this set that are not in `other`.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        Self { v4: self.v4.intersection(other.v4.gaps()), v6: self.v6.intersection(other.v6.gaps()) }
    }

    /// Whether the set has no address.
    pub fn is_empty(&self) -> bool {
        self.v4.0.is_empty() && self.v6.0.is_empty()
    }

    /// Whether the set has all of `network`, which may be one address. An IPv4-mapped one is looked up as IPv4.
    pub fn contains(&self, network: impl Into<AddressRange>) -> bool {
        let network = network.into().canonical();
        match (network.first(), network.last()) {
            (IpAddr::V4(first), IpAddr::V4(last)) => self.v4.contains(first.to_bits(), last.to_bits()),
            (IpAddr::V6(first), IpAddr::V6(last)) => self.v6.contains(first.to_bits(), last.to_bits()),
            _ => unreachable!("the ends of a range are of one family"),
        }
    }

    /// The fewest prefixes that hold exactly these addresses: IPv4 and then IPv6, in ascending order.
    pub fn prefixes(&self) -> impl Iterator<Item = Prefix> {
        self.v4.prefixes().chain(self.v6.prefixes())
    }

    /// The number of IPv4 addresses.
    pub fn ipv4_count(&self) -> u64 {
        self.v4.iter().map(|Interval { first, last }| u64::from(last - first) + 1).sum()
    }

    /// The number of IPv6 addresses, or `None` if the set has all 2¹²⁸, which is one too many for the type.
    pub fn ipv6_count(&self) -> Option<u128> {
        self.v6.iter().map(|Interval { first, last }| (last - first).checked_add(1)).sum()
    }
}

/// # Panics
///
/// If the memory is refused.
impl<N: Into<AddressRange>> FromIterator<N> for IpSet {
    fn from_iter<I: IntoIterator<Item = N>>(networks: I) -> Self {
        let mut builder = SetBuilder::default();
        for network in networks {
            builder.insert(network.into()).expect("there is memory for the networks");
        }
        builder.build()
    }
}

impl fmt::Debug for IpSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.prefixes()).finish()
    }
}

/// Gathers the networks of a set, for a reader that is given one at a time.
#[derive(Default)]
pub(crate) struct SetBuilder {
    v4: Vec<Interval<u32>>,
    v6: Vec<Interval<u128>>,
}

impl SetBuilder {
    #[inline]
    pub(crate) fn insert(&mut self, range: AddressRange) -> Result<()> {
        if range.first().is_ipv4() {
            return self.push(range);
        }
        // Some of an IPv6 range's prefixes may stand for IPv4 addresses.
        range.prefixes().try_for_each(|prefix| self.push(prefix.canonical().into()))
    }

    #[inline]
    fn push(&mut self, range: AddressRange) -> Result<()> {
        match (range.first(), range.last()) {
            (IpAddr::V4(first), IpAddr::V4(last)) => {
                self.v4.try_make_room(1)?;
                self.v4.push(Interval { first: first.to_bits(), last: last.to_bits() });
            }
            (IpAddr::V6(first), IpAddr::V6(last)) => {
                self.v6.try_make_room(1)?;
                self.v6.push(Interval { first: first.to_bits(), last: last.to_bits() });
            }
            _ => unreachable!("the ends of a range are of one family"),
        }
        Ok(())
    }

    pub(crate) fn build(self) -> IpSet {
        IpSet { v4: Intervals::new(self.v4), v6: Intervals::new(self.v6) }
    }
}

/// An address of one family as a number. IPv4 has a type of its own because short intervals sort faster.
trait Bits: Copy + Ord {
    const MIN: Self;
    const MAX: Self;
    fn next(self) -> Option<Self>;
    fn previous(self) -> Option<Self>;
    fn address(self) -> IpAddr;
}

macro_rules! impl_bits {
    ($bits:ty, $address:ty) => {
        impl Bits for $bits {
            const MIN: Self = <$bits>::MIN;
            const MAX: Self = <$bits>::MAX;

            fn next(self) -> Option<Self> {
                self.checked_add(1)
            }

            fn previous(self) -> Option<Self> {
                self.checked_sub(1)
            }

            fn address(self) -> IpAddr {
                <$address>::from_bits(self).into()
            }
        }
    };
}
impl_bits!(u32, Ipv4Addr);
impl_bits!(u128, Ipv6Addr);

/// Both ends are included, so that an interval can reach the last address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Interval<B> {
    first: B,
    last: B,
}

/// Intervals in ascending order, with a gap between any two.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Intervals<B>(Vec<Interval<B>>);

impl<B: Bits> Intervals<B> {
    /// Sorts `intervals`, and joins those that overlap or touch.
    fn new(mut intervals: Vec<Interval<B>>) -> Self {
        intervals.sort_unstable_by_key(|interval| interval.first);
        intervals.dedup_by(|later, kept| {
            let touches = kept.last.next().is_none_or(|after| later.first <= after);
            if touches {
                kept.last = kept.last.max(later.last);
            }
            touches
        });
        Self(intervals)
    }

    fn iter(&self) -> impl Iterator<Item = Interval<B>> {
        self.0.iter().copied()
    }

    /// The intervals of all other addresses, in ascending order.
    fn gaps(&self) -> impl Iterator<Item = Interval<B>> {
        let firsts = [Some(B::MIN)].into_iter().chain(self.iter().map(|interval| interval.last.next()));
        let lasts = self.iter().map(|interval| interval.first.previous()).chain([Some(B::MAX)]);
        firsts.zip(lasts).filter_map(|(first, last)| Some(Interval { first: first?, last: last? }))
    }

    fn union(&self, other: &Self) -> Self {
        Self::new([&self.0[..], &other.0].concat())
    }

    /// `others` must be in ascending order, with gaps between them.
    fn intersection(&self, others: impl Iterator<Item = Interval<B>>) -> Self {
        let mut ours = self.iter().peekable();
        let mut others = others.peekable();
        let mut shared = Vec::new();
        while let (Some(&our), Some(&other)) = (ours.peek(), others.peek()) {
            let overlap = Interval { first: our.first.max(other.first), last: our.last.min(other.last) };
            if overlap.first <= overlap.last {
                shared.push(overlap);
            }
            // The interval that ends first cannot overlap any later one.
            if our.last < other.last {
                ours.next();
            } else {
                others.next();
            }
        }
        Self(shared)
    }

    fn contains(&self, first: B, last: B) -> bool {
        let candidate = self.0.get(self.0.partition_point(|interval| interval.last < last));
        candidate.is_some_and(|interval| interval.first <= first)
    }

    fn prefixes(&self) -> impl Iterator<Item = Prefix> {
        self.iter().flat_map(|interval| Prefix::between(interval.first.address(), interval.last.address()))
    }
}
