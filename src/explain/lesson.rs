//! What is drawn: a list of steps, each complete in itself. The page gets it as JSON.

use serde::Serialize;

use super::graph::{Arrow, Graph, Node};
use super::text::glyph;

#[derive(Default, Serialize)]
pub(super) struct Lesson {
    pub title: &'static str,
    /// Why the algorithm works, in a few sentences.
    pub idea: &'static str,
    /// The whole algorithm. Each step names the rule that it applies.
    pub rules: &'static [&'static str],
    pub meter: Meter,
    pub graph: Graph,
    pub steps: Vec<Step>,
    /// The step being prepared. Its phase, notes, counts and result carry over to the next.
    #[serde(skip)]
    pub next: Step,
}

/// What the two counters count.
#[derive(Default, Serialize)]
pub(super) struct Meter {
    pub unit: &'static str,
    pub own: &'static str,
    pub naive: &'static str,
    /// How much of the algorithm's own count was spent before the search began.
    pub preparation: usize,
}

#[derive(Clone, Default, Serialize)]
pub(super) struct Step {
    pub phase: &'static str,
    pub rule: Option<usize>,
    pub sentence: String,
    pub rows: Vec<Row>,
    /// The graph's marked states, and the arrows in use.
    pub states: Vec<(u32, Mark)>,
    pub arrows: Vec<usize>,
    /// What is written beside each state, if anything is.
    pub notes: Vec<String>,
    pub count: usize,
    /// What the naive method has spent by the same point.
    pub naive: usize,
    /// The answer so far.
    pub result: String,
}

impl Lesson {
    /// Ends a step that applies `rule`.
    pub(super) fn say(&mut self, rule: &str, sentence: String, rows: Vec<Row>) {
        let rule = self.rules.iter().position(|&listed| listed == rule);
        self.steps.push(Step { rule, sentence, rows, ..self.next.clone() });
        self.next.states.clear();
        self.next.arrows.clear();
    }

    /// Ends a step that only opens or closes a phase.
    pub(super) fn remark(&mut self, sentence: String, rows: Vec<Row>) {
        self.say("", sentence, rows);
    }
}

/// Changes to the graph show from the step being prepared.
impl Lesson {
    pub(super) fn add_node(&mut self, string: Vec<char>, copy: bool) {
        let name = string.iter().map(|&symbol| glyph(symbol)).collect();
        let (column, since) = (string.len(), self.steps.len());
        self.graph.nodes.push(Node { string, name, column, row: 0, since, word: None, copy });
    }

    /// Draws an edge or a link, and says whether it replaces an earlier one.
    pub(super) fn set_arrow(&mut self, from: u32, symbol: Option<char>, to: u32) -> bool {
        let (since, replaced) = (self.steps.len(), self.graph.find(from, symbol));
        if let Some(old) = replaced {
            self.graph.arrows[old].until = Some(since);
        }
        self.graph.arrows.push(Arrow { from, to, symbol, label: symbol.map(glyph), since, until: None });
        self.use_arrow(from, symbol);
        replaced.is_some()
    }

    pub(super) fn use_arrow(&mut self, from: u32, symbol: Option<char>) {
        self.next.arrows.extend(self.graph.find(from, symbol));
    }

    pub(super) fn mark_state(&mut self, state: u32, mark: Mark) {
        self.next.states.push((state, mark));
    }
}

/// A row of cells in the drawing. From step to step, its label is its identity.
#[derive(Clone, Serialize)]
pub(super) struct Row {
    pub label: String,
    pub kind: Kind,
    /// The column of the first cell.
    pub offset: usize,
    pub cells: Vec<String>,
    /// A cell's last mark counts.
    pub marks: Vec<(usize, Mark)>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Ruler,
    Symbols,
    Numbers,
    /// A row of a suffix array: two numbers, and then symbols.
    Suffix,
    /// Cells without a frame.
    Signs,
    /// One bracket over all the cells.
    Span,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Mark {
    Equal,
    Differ,
    /// Known to match, from earlier steps.
    Known,
    /// Written or reached in this step.
    Current,
    /// Read in this step.
    Source,
}

impl Mark {
    pub(super) fn compared(equal: bool) -> Self {
        if equal { Self::Equal } else { Self::Differ }
    }
}

impl Row {
    pub(super) fn new(label: &'static str, kind: Kind, cells: impl Iterator<Item = String>) -> Self {
        Self { label: label.into(), kind, offset: 0, cells: cells.collect(), marks: Vec::new() }
    }

    pub(super) fn ruler(label: &'static str, length: usize) -> Self {
        Self::new(label, Kind::Ruler, (0..length).map(|index| index.to_string()))
    }

    pub(super) fn symbols(label: &'static str, string: &[char]) -> Self {
        Self::new(label, Kind::Symbols, string.iter().map(|&symbol| glyph(symbol)))
    }

    /// A table of `length` cells, of which `values` are filled so far.
    pub(super) fn numbers(label: &'static str, values: &[usize], length: usize) -> Self {
        let cell = |index| values.get(index).map(usize::to_string).unwrap_or_default();
        Self::new(label, Kind::Numbers, (0..length).map(cell))
    }

    /// `sign` in each of `columns`.
    pub(super) fn signs(label: &'static str, sign: &str, columns: &[usize]) -> Self {
        let end = columns.iter().max().map_or(0, |last| last + 1);
        Self::new(label, Kind::Signs, (0..end).map(|at| if columns.contains(&at) { sign } else { "" }.into()))
    }

    /// The outcome of a comparison, in each of `columns`.
    pub(super) fn verdict(equal: bool, columns: &[usize]) -> Self {
        Self::signs("", if equal { "=" } else { "≠" }, columns)
    }

    pub(super) fn span(label: &'static str, columns: std::ops::Range<usize>) -> Self {
        Self::new(label, Kind::Span, columns.clone().map(|_| String::new())).at(columns.start)
    }

    pub(super) fn labelled(self, label: String) -> Self {
        Self { label, ..self }
    }

    pub(super) fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    pub(super) fn mark(mut self, cells: impl IntoIterator<Item = usize>, mark: Mark) -> Self {
        self.marks.extend(cells.into_iter().map(|cell| (cell, mark)));
        self
    }
}
