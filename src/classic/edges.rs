//! The edges that leave one state of a trie or an automaton.

/// The state that every trie and automaton starts in.
pub(crate) const ROOT: u32 = 0;

/// Edges in order of their symbols. Most states have just one, which needs no allocation.
#[derive(Clone, Debug)]
pub(super) enum Edges<T> {
    One((T, u32)),
    Many(Vec<(T, u32)>),
}

impl<T> Default for Edges<T> {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl<T: Copy + Ord> Edges<T> {
    #[inline]
    pub(super) fn all(&self) -> &[(T, u32)] {
        match self {
            Self::One(edge) => std::slice::from_ref(edge),
            Self::Many(edges) => edges,
        }
    }

    /// The edges as the public methods give them.
    pub(super) fn iter(&self) -> impl Iterator<Item = (T, usize)> {
        self.all().iter().map(|&(symbol, target)| (symbol, target as usize))
    }

    #[inline]
    pub(super) fn get(&self, symbol: T) -> Option<u32> {
        let edges = self.all();
        edges.binary_search_by_key(&symbol, |edge| edge.0).ok().map(|at| edges[at].1)
    }

    /// Adds the edge for `symbol`, or points it somewhere else.
    pub(super) fn set(&mut self, symbol: T, target: u32) {
        let edge = (symbol, target);
        match self {
            Self::One(only) if only.0 == symbol => *only = edge,
            Self::One(only) => *self = Self::Many(vec![edge.min(*only), edge.max(*only)]),
            Self::Many(edges) if edges.is_empty() => *self = Self::One(edge),
            Self::Many(edges) => match edges.binary_search_by_key(&symbol, |edge| edge.0) {
                Ok(at) => edges[at] = edge,
                Err(at) => edges.insert(at, edge),
            },
        }
    }

    pub(super) fn remove(&mut self, symbol: T) {
        match self {
            Self::One(only) if only.0 == symbol => *self = Self::default(),
            Self::One(_) => {}
            Self::Many(edges) => edges.retain(|edge| edge.0 != symbol),
        }
    }
}

/// Appends `state` and gives its number.
pub(super) fn add_state<S>(states: &mut Vec<S>, state: S) -> u32 {
    let number = u32::try_from(states.len()).expect("a trie or automaton has at most 2³² states");
    states.push(state);
    number
}
