//! A network: an address and a number of leading bits.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use crate::{Error, Result};

/// The length of `::ffff:0:0/96`, the IPv6 prefix that holds the IPv4-mapped addresses.
const MAPPED_LENGTH: u8 = 96;

/// An IPv4 or IPv6 network. Its host bits are always zero.
///
/// It parses from `ADDRESS/LENGTH`, `ADDRESS/NETMASK` or a bare address. A zero-padded octet is
/// refused, since some programs read it as octal.
///
/// ```
/// let prefix: strawl::ip::Prefix = "192.0.2.9/255.255.255.0".parse()?;
/// assert_eq!(prefix.to_string(), "192.0.2.0/24");
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prefix {
    address: IpAddr,
    length: u8,
}

impl Prefix {
    /// The first `length` bits of `address`. It is an error if the address has fewer.
    pub fn new(address: impl Into<IpAddr>, length: u8) -> Result<Self> {
        Self::checked(address.into(), length.into())
    }

    #[inline]
    pub(super) fn checked(address: IpAddr, length: u32) -> Result<Self> {
        let most = width(address);
        if length > most.into() {
            return Err(Error::invalid(format!(
                "'{address}/{length}' is longer than the address's {most} bits"
            )));
        }
        Ok(Self::clamped(address, length as u8))
    }

    #[inline]
    pub(super) fn clamped(address: IpAddr, length: u8) -> Self {
        let length = length.min(width(address));
        Self {
            address: from_left_aligned(left_aligned(address) & !host_mask(length), address.is_ipv4()),
            length,
        }
    }

    /// The network's first address.
    pub fn address(&self) -> IpAddr {
        self.address
    }

    /// The number of leading bits that its addresses share.
    pub fn length(&self) -> u8 {
        self.length
    }

    /// The IPv4 prefix that a part of the IPv4-mapped space stands for. The whole of that space
    /// stays IPv6: lists of reserved networks name it, and do not mean every IPv4 address.
    #[inline]
    pub(crate) fn canonical(self) -> Self {
        match self.address.to_canonical() {
            address @ IpAddr::V4(_) if self.length > MAPPED_LENGTH => {
                Self { address, length: self.length - MAPPED_LENGTH }
            }
            _ => self,
        }
    }

    /// Whether this is `::ffff:0:0/96`.
    #[cfg(feature = "input")]
    pub(crate) fn is_mapped_space(&self) -> bool {
        self.length == MAPPED_LENGTH && self.address.to_canonical().is_ipv4()
    }

    /// The fewest prefixes that hold exactly the addresses from `first` to `last`, in order.
    pub(crate) fn covering(first: IpAddr, last: IpAddr) -> Result<impl Iterator<Item = Self>> {
        if first.is_ipv4() != last.is_ipv4() {
            return Err(Error::invalid(format!("the range {first}-{last} mixes IPv4 and IPv6")));
        }
        if first > last {
            return Err(Error::invalid(format!("the range {first}-{last} ends before it begins")));
        }
        Ok(Self::between(first, last))
    }

    /// The same for two addresses that are known to be of one family.
    #[inline]
    pub(super) fn between(first: IpAddr, last: IpAddr) -> impl Iterator<Item = Self> {
        let end = left_aligned(last) | host_mask(width(last));
        let mut next = Some(left_aligned(first));
        std::iter::from_fn(move || {
            let start = next.filter(|&start| start <= end)?;
            let fitting = (end - start).checked_add(1).map_or(128, u128::ilog2);
            let length = (128 - start.trailing_zeros().min(fitting)) as u8;
            next = (start | host_mask(length)).checked_add(1);
            Some(Self { address: from_left_aligned(start, first.is_ipv4()), length })
        })
    }

    /// The network's last address.
    #[inline]
    pub(super) fn last_address(&self) -> IpAddr {
        from_left_aligned(left_aligned(self.address) | host_mask(self.length), self.address.is_ipv4())
    }
}

fn width(address: IpAddr) -> u8 {
    if address.is_ipv4() { 32 } else { 128 }
}

/// The bits of a left-aligned address that follow its first `length`.
#[inline]
pub(super) fn host_mask(length: u8) -> u128 {
    u128::MAX.checked_shr(length.into()).unwrap_or(0)
}

/// The address in the top bits, so that both families count their bits from the same end.
#[inline]
pub(super) fn left_aligned(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => u128::from(address.to_bits()) << 96,
        IpAddr::V6(address) => address.to_bits(),
    }
}

#[inline]
pub(super) fn from_left_aligned(bits: u128, is_v4: bool) -> IpAddr {
    if is_v4 { Ipv4Addr::from_bits((bits >> 96) as u32).into() } else { Ipv6Addr::from_bits(bits).into() }
}

/// The prefix that holds this address alone.
impl From<IpAddr> for Prefix {
    fn from(address: IpAddr) -> Self {
        Self { address, length: width(address) }
    }
}

/// The prefix that holds this address alone.
impl From<Ipv4Addr> for Prefix {
    fn from(address: Ipv4Addr) -> Self {
        IpAddr::from(address).into()
    }
}

/// The prefix that holds this address alone.
impl From<Ipv6Addr> for Prefix {
    fn from(address: Ipv6Addr) -> Self {
        IpAddr::from(address).into()
    }
}

impl fmt::Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match f.width() {
            Some(_) => f.pad(&format!("{}/{}", self.address, self.length)),
            None => write!(f, "{}/{}", self.address, self.length),
        }
    }
}

impl fmt::Debug for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
