//! The table: lookups, and its saved form.
//!
//! # Saved layout, version 1
//!
//! | section | holds |
//! |---|---|
//! | 0 | the number of prefixes (`u64`); the bytes that index the IPv4 and the IPv6 root (two `u32`, 1 or 2) |
//! | 1 | `u32` words: the slots of the IPv4 root and of the IPv6 root, then nodes and skips |
//! | 2 | routes of four `u32`: the label's start and end, the enclosing route, the length; route 0 is none |
//! | 3 | the labels' bytes |
//!
//! | word | meaning |
//! |---|---|
//! | slot | A route if the top bit is 0. Otherwise the low 30 bits are the position of a node (top bits `10`) or a skip (`11`). |
//! | node | Eight pairs of bitmap and base. For byte b, the slot's position is the base of pair b / 32 plus the set bits of its bitmap from 0 to b mod 32. |
//! | skip | A left-aligned `u128` key, a length in bits, the slot for an address that shares that many bits, and the slot for any other. The walk goes on at byte length / 8. |

use std::fmt;
use std::hash::{Hash, Hasher};
use std::net::IpAddr;
use std::ops::Range;
use std::path::Path;

use bytemuck::{Pod, Zeroable};

use super::batch::{BATCH, Routes};
use super::prefix::{Prefix, from_left_aligned, host_mask};
use super::recognise::Then;
use super::scan::addresses;
use super::trie::Trie;
use crate::Result;
use crate::simd::Level;
use crate::store::{self, Array, Kind, Saved, Writer};

/// Labelled IPv4 and IPv6 prefixes, which answers with the longest one that holds an address.
///
/// The families never mix, but an IPv4-mapped IPv6 address is looked up as IPv4. Clones share
/// their memory. See the [module](super) for an example.
#[derive(Clone)]
pub struct IpTable {
    trie: Trie,
    routes: Array<Route>,
    labels: Array<u8>,
    len: usize,
    saved: Option<Saved>,
}

/// What a lookup finds. With the address that was asked for, the length gives the prefix.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Route {
    pub label_start: u32,
    pub label_end: u32,
    /// The route of the next shorter prefix that holds this one, or 0.
    pub outer: u32,
    pub length: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Summary {
    prefixes: u64,
    root_bytes: [u32; 2],
}

impl IpTable {
    pub(super) fn from_parts(trie: Trie, routes: Vec<Route>, labels: Vec<u8>, len: usize) -> Self {
        Self { trie, routes: routes.into(), labels: labels.into(), len, saved: None }
    }

    /// The number of distinct prefixes.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no prefixes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The longest prefix that holds `address`.
    #[inline(always)]
    pub fn lookup(&self, address: impl Into<IpAddr>) -> Option<Match<'_>> {
        let address = address.into().to_canonical();
        self.found(address, self.trie.route(address))
    }

    /// Whether any prefix holds `address`.
    #[inline]
    pub fn contains(&self, address: impl Into<IpAddr>) -> bool {
        self.lookup(address).is_some()
    }

    /// What [`lookup`](Self::lookup) gives for each address, but sooner.
    ///
    /// ```
    /// let table = strawl::ip::IpTable::new([("10.0.0.0/8".parse()?, "campus")])?;
    /// let found: Vec<_> = table.lookup_many(&[[10, 0, 0, 1], [11, 0, 0, 1]]).collect();
    /// assert!(found[0].is_some() && found[1].is_none());
    /// # Ok::<(), strawl::Error>(())
    /// ```
    #[inline]
    pub fn lookup_many<'t, A: Copy + Into<IpAddr>>(
        &'t self,
        addresses: &[A],
    ) -> impl ExactSizeIterator<Item = Option<Match<'t>>> {
        let mut routes = [0; BATCH];
        let mut ready = usize::MAX;
        addresses.iter().enumerate().map(move |(index, &address)| {
            if index / BATCH != ready {
                ready = index / BATCH;
                routes =
                    Level::best().run(Routes { trie: &self.trie, addresses: &addresses[ready * BATCH..] });
            }
            self.found(address.into().to_canonical(), routes[index % BATCH])
        })
    }

    /// The longest prefix that holds all of `prefix`.
    ///
    /// ```
    /// let entries = [("10.0.0.0/8".parse()?, "wide"), ("10.0.0.0/20".parse()?, "narrow")];
    /// let table = strawl::ip::IpTable::new(entries)?;
    /// assert_eq!(table.lookup_prefix("10.0.0.0/12".parse()?).unwrap().label(), b"wide");
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn lookup_prefix(&self, prefix: Prefix) -> Option<Match<'_>> {
        let prefix = prefix.canonical();
        let first = self.found(prefix.address(), self.trie.route(prefix.address()));
        Match::outwards(first).find(|found| found.route().length <= prefix.length().into())
    }

    /// The listed [`addresses`] in running text, each with its place and its longest prefix.
    ///
    /// ```
    /// let table = strawl::ip::IpTable::new([("10.0.0.0/8".parse()?, "campus")])?;
    /// let (place, found) = table.find_iter("192.0.2.1 -> 10.0.0.7:443").next().unwrap();
    /// assert_eq!((place, found.label()), (13..21, &b"campus"[..]));
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn find_iter<'t>(
        &'t self,
        text: &(impl AsRef<[u8]> + ?Sized),
    ) -> impl Iterator<Item = (Range<usize>, Match<'t>)> {
        addresses(text).filter_map(|(place, address)| Some((place, self.lookup(address)?)))
    }

    /// Every prefix with its label: IPv4 and then IPv6, in ascending order, and a prefix before those
    /// inside it. A table that is built from them gives the same answers.
    ///
    /// ```
    /// let table = strawl::ip::IpTable::new([("::/0".parse()?, "all"), ("10.0.0.0/8".parse()?, "campus")])?;
    /// let prefixes: Vec<_> = table.entries().map(|entry| entry.prefix().to_string()).collect();
    /// assert_eq!(prefixes, ["10.0.0.0/8", "::/0"]);
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn entries(&self) -> impl Iterator<Item = Match<'_>> {
        self.entries_of_family(true).chain(self.entries_of_family(false))
    }

    /// The trie does not store its prefixes. But each begins where the route changes or where another
    /// prefix ends, so this goes from one such address to the next, and gives the prefixes that begin there.
    fn entries_of_family(&self, is_v4: bool) -> impl Iterator<Item = Match<'_>> {
        // A node has over 16 words for its 256 slots. A damaged trie may have circles.
        let mut steps_left = 16 * self.trie.words.len();
        let mut next_key = Some(0u128);
        let mut beginning_here = Vec::new();
        std::iter::from_fn(move || {
            while beginning_here.is_empty() {
                steps_left = steps_left.checked_sub(1)?;
                let key = next_key?;
                let address = from_left_aligned(key, is_v4);
                let (route, run_end) = self.trie.run(address);
                let longest = self.found(address, route);
                let prefix_end = longest.map_or(u128::MAX, |found| key | host_mask(found.prefix().length()));
                next_key = run_end.min(prefix_end).checked_add(1);
                let begins_here = |found: &Match| found.prefix().address() == address;
                beginning_here.extend(Match::outwards(longest).take_while(begins_here));
            }
            beginning_here.pop()
        })
    }

    /// Where the first listed address in `text` begins.
    #[cfg(feature = "input")]
    #[inline]
    pub(crate) fn first_listed(&self, text: &[u8]) -> Option<usize> {
        super::scan::Addresses::new(text, Level::best()).next_taken(self)
    }

    #[inline(always)]
    fn found(&self, address: IpAddr, route: u32) -> Option<Match<'_>> {
        (route != 0).then_some(Match { table: self, address, route })
    }

    #[inline]
    fn route(&self, number: u32) -> Route {
        self.routes.get(number as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn label(&self, route: u32) -> &[u8] {
        let Route { label_start, label_end, .. } = self.route(route);
        self.labels.get(label_start as usize..label_end as usize).unwrap_or_default()
    }

    /// Maps a saved table, in constant time. The file must not be changed in place while in use.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, truncated, foreign or from a newer release.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_saved(Saved::open(path.as_ref())?)
    }

    /// Opens a copy of what [`to_bytes`](Self::to_bytes) gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_saved(Saved::from_bytes(bytes)?)
    }

    pub(crate) fn from_saved(saved: Saved) -> Result<Self> {
        let saved = saved.expect(Kind::IpTable)?;
        Ok(Self { saved: Some(saved.clone()), ..Self::from_sections(&saved, 0)? })
    }

    /// The table that [`write`](Self::write) put in a file of any kind, from section `first` on.
    pub(crate) fn from_sections(saved: &Saved, first: usize) -> Result<Self> {
        let Summary { prefixes, root_bytes: root_bytes @ [1 | 2, 1 | 2] } = saved.value(first)? else {
            return Err(saved.damaged("its roots have a wrong size"));
        };
        let trie = Trie { words: saved.section(first + 1)?, root_bytes: root_bytes.map(|bytes| bytes as u8) };
        let (routes, labels) = (saved.section(first + 2)?, saved.section(first + 3)?);
        Ok(Self { trie, routes, labels, len: prefixes as usize, saved: None })
    }

    /// Writes the table to `path`. On any failure the file that was there stays as it was.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or this was opened from a damaged one.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        store::save(path.as_ref(), Kind::IpTable, |writer| self.write(writer))
    }

    /// The bytes that [`save`](Self::save) would write.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        store::to_bytes(Kind::IpTable, |writer| self.write(writer))
    }

    pub(crate) fn write(&self, writer: &mut Writer) -> Result<()> {
        // Damage must not be given fresh checksums.
        self.verify()?;
        writer.section(&[Summary {
            prefixes: self.len as u64,
            root_bytes: self.trie.root_bytes.map(u32::from),
        }])?;
        writer.section(&self.trie.words)?;
        writer.section(&self.routes)?;
        writer.section(&self.labels)
    }

    /// Checks every byte of the file that the table was opened from.
    ///
    /// # Errors
    ///
    /// If there is damage.
    pub fn verify(&self) -> Result<()> {
        self.saved.as_ref().map_or(Ok(()), Saved::verify)
    }
}

impl Then<usize> for IpTable {
    #[inline(always)]
    fn take(&self, place: Range<usize>, address: IpAddr) -> Option<usize> {
        self.lookup(address).map(|_| place.start)
    }
}

impl fmt::Debug for IpTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IpTable").field("len", &self.len).finish_non_exhaustive()
    }
}

/// An entry of a table, as a lookup finds it.
#[derive(Clone, Copy)]
pub struct Match<'t> {
    table: &'t IpTable,
    address: IpAddr,
    route: u32,
}

impl<'t> Match<'t> {
    /// The entry's prefix.
    #[inline]
    pub fn prefix(&self) -> Prefix {
        Prefix::clamped(self.address, self.route().length as u8)
    }

    /// The entry's label, which is empty if it has none.
    #[inline]
    pub fn label(&self) -> &'t [u8] {
        self.table.label(self.route)
    }

    /// `first`, and the entries that hold it, from the longest prefix to the shortest.
    #[inline]
    pub(crate) fn outwards(first: Option<Self>) -> impl Iterator<Item = Self> {
        // Each step is shorter, unless the file is damaged.
        std::iter::successors(first, |inner| inner.table.found(inner.address, inner.route().outer)).take(129)
    }

    /// The number that [`IpTable::label`] takes.
    pub(crate) fn route_number(&self) -> u32 {
        self.route
    }

    #[inline]
    fn route(&self) -> Route {
        self.table.route(self.route)
    }
}

/// Matches are equal if their prefixes and their labels are.
impl PartialEq for Match<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.prefix(), self.label()) == (other.prefix(), other.label())
    }
}

impl Eq for Match<'_> {}

impl Hash for Match<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.prefix(), self.label()).hash(state);
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = String::from_utf8_lossy(self.label());
        f.debug_struct("Match").field("prefix", &self.prefix()).field("label", &label).finish()
    }
}
