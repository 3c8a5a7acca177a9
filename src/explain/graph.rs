//! A trie or an automaton as it grows: each part knows the steps during which it exists.

use serde::Serialize;

use super::text::quote;

#[derive(Default, Serialize)]
pub(super) struct Graph {
    /// In the order of the algorithm's own state numbers.
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    /// What the dashed arrows are called.
    pub link: &'static str,
    pub tree: bool,
}

#[derive(Serialize)]
pub(super) struct Node {
    /// The longest string that leads here.
    #[serde(skip)]
    pub string: Vec<char>,
    pub name: String,
    pub column: usize,
    pub row: isize,
    pub since: usize,
    /// The step from which a word ends here.
    pub word: Option<usize>,
    pub copy: bool,
}

#[derive(Serialize)]
pub(super) struct Arrow {
    pub from: u32,
    pub to: u32,
    /// An edge's symbol. A failure or suffix link has none.
    #[serde(skip)]
    pub symbol: Option<char>,
    pub label: Option<String>,
    pub since: usize,
    pub until: Option<usize>,
}

impl Graph {
    pub(super) fn string(&self, state: u32) -> &[char] {
        &self.nodes[state as usize].string
    }

    /// How a sentence refers to `state`.
    pub(super) fn name(&self, state: u32) -> String {
        if state == 0 { "the root".into() } else { format!("state {state} {}", quote(self.string(state))) }
    }

    /// The arrows that now leave `state`.
    pub(super) fn leaving(&self, state: u32) -> impl Iterator<Item = &Arrow> {
        self.arrows.iter().filter(move |arrow| arrow.from == state && arrow.until.is_none())
    }

    pub(super) fn link_of(&self, state: u32) -> Option<u32> {
        self.find(state, None).map(|link| self.arrows[link].to)
    }

    /// The number of the edge for `symbol`, or of the link, that now leaves `from`.
    pub(super) fn find(&self, from: u32, symbol: Option<char>) -> Option<usize> {
        self.arrows.iter().position(|arrow| (arrow.from, arrow.symbol, arrow.until) == (from, symbol, None))
    }

    /// Children stand in order of their symbols. The first continues its parent's row.
    pub(super) fn lay_out_as_tree(&mut self) {
        self.tree = true;
        let (mut stack, mut row) = (vec![0], 0);
        while let Some(state) = stack.pop() {
            self.nodes[state as usize].row = row;
            let mut children: Vec<_> = self.leaving(state).filter(|arrow| arrow.symbol.is_some()).collect();
            children.sort_by_key(|arrow| arrow.symbol);
            row += isize::from(children.is_empty());
            stack.extend(children.iter().rev().map(|arrow| arrow.to));
        }
    }

    /// The text's prefixes form the first row, and copies lie below and above them in turn.
    pub(super) fn lay_out_as_spine(&mut self) {
        for state in 0..self.nodes.len() {
            let column = self.nodes[state].column;
            let taken = self.nodes[..state].iter().filter(|node| node.column == column).count() as isize;
            self.nodes[state].row = if taken % 2 == 1 { (taken + 1) / 2 } else { -taken / 2 };
        }
    }
}
