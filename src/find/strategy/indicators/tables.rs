//! What a set of indicators holds beside its keys.

use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};

use super::host::LONGEST_HOST;
use super::kind::IndicatorKind;

use super::url::LONGEST_ESCAPE;
use crate::find::engine::ExactTable;
use crate::find::patterns::Patterns;
use crate::ip::IpTable;
use crate::store::Array;

/// In a key's code, beside its kind: what it matches is excepted.
pub(super) const EXCEPTED: u8 = 0x80;

/// More than a token's ends depend on around it: an escape, a port, the other end of a connection.
const TOKEN_CONTEXT: usize = 256;

/// Which lookups can succeed. A saved set stores it in this layout.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Summary {
    /// For each kind of indicator, the length of its longest key, or 0.
    pub(super) longest: [u32; 6],
    pub(super) flags: u32,
}

impl Summary {
    /// Some domain's key begins with a dot.
    pub(super) const WILDCARDS: u32 = 1;
    /// Some host is a single label.
    pub(super) const SINGLE_LABELS: u32 = 1 << 1;
    /// Some network is a range of several prefixes, and each label of the prefix table is ordered by width.
    pub(super) const RANGES: u32 = 1 << 2;
    /// The table of the URLs' hosts also has the [marks](super::url::for_each_mark) of the long URLs.
    pub(super) const URL_MARKS: u32 = 1 << 3;

    #[inline]
    pub(super) fn longest(&self, kind: IndicatorKind) -> usize {
        self.longest[kind as usize] as usize
    }

    #[inline]
    pub(crate) fn has(&self, kind: IndicatorKind) -> bool {
        self.longest(kind) > 0
    }

    #[inline]
    pub(super) fn has_flag(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// The bytes on each side of a match's start that decide it: its own, or those of an exception
    /// that holds it. Folding may make a literal or a path three times as short.
    pub(crate) fn margin(&self) -> usize {
        let path = LONGEST_ESCAPE * self.longest(IndicatorKind::Url);
        let rest = 3 * self.longest(IndicatorKind::Text).max(self.longest(IndicatorKind::Email));
        LONGEST_HOST + path.max(rest) + TOKEN_CONTEXT
    }

    /// Whether no key is longer than `longest`, which a damaged file may not hold to.
    pub(crate) fn is_within(&self, longest: u32) -> bool {
        // Folding changes a key's length by a factor of three at most.
        self.longest.iter().all(|&len| len / 3 <= longest)
    }
}

pub(crate) struct Indicators {
    pub summary: Summary,
    /// The number of entries. The keys after theirs are exceptions.
    pub listed: usize,
    /// For each key its kind, and [`EXCEPTED`]. The keys of exceptions follow those of the patterns.
    pub codes: Array<u8>,
    /// A prefix's label is the keys that hold it, as `u32`.
    pub networks: IpTable,
    /// Made once an address lies in very many ranges, to order those quickly.
    pub places_by_width: OnceLock<Vec<u32>>,
    /// The hosts of all URLs, and the marks of the long ones. The paths after other hosts need not be read.
    pub url_hosts: (Patterns, ExactTable),
}

impl Indicators {
    #[inline]
    pub(crate) fn kind(&self, key: u32) -> Option<IndicatorKind> {
        Self::kind_in(&self.codes, key)
    }

    #[inline]
    pub(super) fn kind_in(codes: &[u8], key: u32) -> Option<IndicatorKind> {
        IndicatorKind::from_code(codes.get(key as usize)? & !EXCEPTED)
    }

    #[inline]
    pub(super) fn is_excepted(&self, key: u32) -> bool {
        self.codes.get(key as usize).is_none_or(|code| code & EXCEPTED != 0)
    }
}
