//! Reading one more field of records that have been searched in others.

use super::block::Block;
use super::layout::{Layout, Syntax};
use super::table::is_named;
use super::table::scan::Columns;

pub(crate) struct OneField {
    layout: Layout,
    block: Block,
}

impl OneField {
    /// For records that are written as `layout` says. `None` if they cannot have the field.
    pub(crate) fn new(layout: &Layout, field: &str) -> Option<Self> {
        let syntax = match &layout.syntax {
            Syntax::Table(Columns { dialect, names, .. }) => {
                let exact = names.iter().position(|name| name == field);
                let named = exact.or_else(|| names.iter().position(|name| is_named(name.as_bytes(), field)));
                let column = named.or_else(|| field.parse::<usize>().ok()?.checked_sub(1))?;
                Syntax::Table(Columns { dialect: *dialect, names: Vec::new(), chosen: Some(vec![column]) })
            }
            // The text of a row of Parquet is JSON too.
            Syntax::Jsonl | Syntax::Json { .. } | Syntax::Parquet(_) => Syntax::Jsonl,
            Syntax::Fasta | Syntax::Fastq => return None,
        };
        // A record of JSON may span lines, but has no NUL.
        Some(Self {
            layout: Layout { syntax, terminator: 0, fields: vec![field.into()] },
            block: Block::default(),
        })
    }

    /// The field's values in the text of one record.
    pub(crate) fn values(&mut self, record: &[u8]) -> impl Iterator<Item = &[u8]> {
        self.layout.parse(record, record.len(), &mut self.block);
        self.block.values.iter().map(|value| self.block.text_of(value))
    }
}
