//! Putting a row together from its columns (Melnik et al., "Dremel", 2010), for searching and for printing.

use super::column::{Column, Cursor};
use super::schema::{Content, Node};

/// Takes the parts of a row in the order in which JSON writes them.
pub(super) trait Visitor {
    /// Value number `index` of a leaf's column.
    fn value(&mut self, leaf: usize, column: &Column, index: usize, is_key: bool);
    /// A bracket, a comma, a colon or `null`.
    fn token(&mut self, _token: &str) {}
    fn name(&mut self, _name: &str) {}
}

pub(super) struct Assembler<'a> {
    /// By leaf. Those of the tree that is walked have been read.
    columns: &'a [Option<Column>],
    cursors: Vec<Cursor>,
}

impl<'a> Assembler<'a> {
    pub(super) fn new(columns: &'a [Option<Column>]) -> Self {
        Self { columns, cursors: vec![Cursor::default(); columns.len()] }
    }

    pub(super) fn row(&mut self, root: &Node, row: usize, visitor: &mut impl Visitor) {
        for &leaf in &root.leaves {
            self.cursors[leaf] = self.column(leaf).rows[row];
        }
        self.content(root, visitor);
    }

    #[inline]
    fn column(&self, leaf: usize) -> &'a Column {
        self.columns[leaf].as_ref().expect("the columns of the tree were read")
    }

    /// All leaves of a node agree on whether it is there and how often, so the first is asked.
    #[inline]
    fn node(&mut self, node: &Node, visitor: &mut impl Visitor) {
        let first = node.leaves[0];
        let column = self.column(first);
        let is_there =
            column.definitions.get(self.cursors[first].level).is_some_and(|&level| level >= node.definition);
        let [opening, closing] =
            if matches!(node.content, Content::Entry(_)) { ["{", "}"] } else { ["[", "]"] };
        if node.is_repeated {
            visitor.token(opening);
        }
        if is_there {
            self.content(node, visitor);
            while node.is_repeated
                && column.repetitions.get(self.cursors[first].level) == Some(&node.repetition)
            {
                visitor.token(",");
                self.content(node, visitor);
            }
        } else {
            node.leaves.iter().for_each(|&leaf| self.advance(leaf));
            visitor.token(if node.is_repeated { "" } else { "null" });
        }
        if node.is_repeated {
            visitor.token(closing);
        }
    }

    fn content(&mut self, node: &Node, visitor: &mut impl Visitor) {
        match &node.content {
            Content::Leaf => self.leaf(node.leaves[0], false, visitor),
            Content::Wrapper(inner) => self.node(inner, visitor),
            Content::Entry(entry) => {
                self.leaf(entry[0].leaves[0], true, visitor);
                visitor.token(":");
                self.node(&entry[1], visitor);
            }
            Content::Struct(members) => {
                visitor.token("{");
                for (index, member) in members.iter().enumerate() {
                    visitor.token(if index > 0 { "," } else { "" });
                    visitor.name(&member.name);
                    self.node(member, visitor);
                }
                visitor.token("}");
            }
        }
    }

    #[inline]
    fn leaf(&mut self, leaf: usize, is_key: bool, visitor: &mut impl Visitor) {
        let column = self.column(leaf);
        let cursor = self.cursors[leaf];
        if column.has_value(cursor) {
            visitor.value(leaf, column, cursor.value, is_key);
        } else {
            visitor.token(if is_key { "\"null\"" } else { "null" });
        }
        self.advance(leaf);
    }

    #[inline]
    fn advance(&mut self, leaf: usize) {
        let has_value = self.column(leaf).has_value(self.cursors[leaf]);
        self.cursors[leaf].level += 1;
        self.cursors[leaf].value += usize::from(has_value);
    }
}
