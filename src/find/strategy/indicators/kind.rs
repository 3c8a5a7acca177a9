//! The kinds of indicator.

/// What an entry of a set of [indicators](crate::find::Builder::indicators) was taken for.
// Saved sets hold these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IndicatorKind {
    /// Anything else, which matches as a literal.
    Text = 0,
    /// A host name and its subdomains, or with `*.` the subdomains alone.
    Domain = 1,
    /// An IP address, a prefix or a range.
    Network = 2,
    /// 32, 40, 64 or 128 hexadecimal digits.
    Hash = 3,
    /// A host and a path.
    Url = 4,
    /// A mail address.
    Email = 5,
}

impl IndicatorKind {
    /// The name in lower case, as `strawl find --json` writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Domain => "domain",
            Self::Network => "network",
            Self::Hash => "hash",
            Self::Url => "url",
            Self::Email => "email",
        }
    }

    #[inline]
    pub(super) fn from_code(code: u8) -> Option<Self> {
        [Self::Text, Self::Domain, Self::Network, Self::Hash, Self::Url, Self::Email]
            .get(usize::from(code))
            .copied()
    }
}

/// The number of digits in MD5, SHA-1, SHA-256 and SHA-512.
#[inline]
pub(super) fn is_hash_length(len: usize) -> bool {
    matches!(len, 32 | 40 | 64 | 128)
}
