//! The choice of how a set searches.

/// How a set searches. The matches are the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The engines that suit the patterns best.
    #[default]
    Auto,
    /// [`classic::naive`](crate::classic::naive), once for each pattern.
    Naive,
    /// [`classic::kmp`](crate::classic::kmp), once for each pattern.
    Kmp,
    /// [`classic::z`](crate::classic::z), once for each pattern.
    Z,
    /// [`classic::rabin_karp`](crate::classic::rabin_karp), once for each pattern.
    RabinKarp,
    /// One Aho-Corasick automaton of all patterns.
    AhoCorasick,
}
