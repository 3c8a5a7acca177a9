//! The rows of a table, as keys and weights.

use std::path::Path;

use super::columns::{Choice, Layout};
use super::number;
use super::sink::Sink;
use crate::dict;
use crate::error::InFile;
use crate::input::Options;
use crate::input::list::{is_padded, warn_of_padding};
use crate::input::records::lines::locate;
use crate::input::records::table::{Row, Table, is_named, unique_names};
use crate::{Cause, Error, Message, Result, Setting};

pub(super) fn read(
    mut table: Table,
    choice: &Choice,
    is_spaced: bool,
    options: &Options,
    sink: &mut Sink,
) -> Result<()> {
    let name = table.name().to_owned();
    let start = choice.start(&mut table);
    let decimal_comma = table.delimiter() == Some(b';');
    if start.header.is_none() && start.rows.is_empty() && table.first_lines().all(|(_, line)| line.is_empty())
    {
        return Ok(());
    }
    let layout = Layout::of(&start, choice, is_spaced).in_file(&name)?;
    for doubt in &layout.doubts {
        options.warn(doubt.clone().in_file(&name));
    }

    // Otherwise only the keys are needed.
    let needs_cells = sink.builder.keeps_rows() || layout.aliases.is_some();
    let columns =
        needs_cells.then(|| columns(start.header.as_ref(), &layout, choice)).transpose().in_file(&name)?;
    let mut check_padding = !options.raw;
    let mut check_blank = !options.raw;
    let mut oddities = Oddities::default();
    while let Some(row) = table.next_row()? {
        let key = row.cell(layout.key);
        if !options.raw && key.trim_ascii().is_empty() {
            if std::mem::take(&mut check_blank) {
                let doubt = Message::new(Cause::Skipped, "rows with a blank key are skipped")
                    .remedy("{} keeps them", [Setting::Raw]);
                options.warn(doubt.in_file(&name).at_line(row.line()));
            }
            continue;
        }
        if check_padding && is_padded(key) {
            check_padding = false;
            warn_of_padding(&name, row.line(), options);
        }
        let located = |error| locate(error, &name, row.line());
        let weight = weight(row, &layout, decimal_comma).map_err(located)?;
        let inserted = match &columns {
            Some(columns) => {
                let cells =
                    Vec::from_iter((0..row.used().max(layout.key + 1)).map(|column| row.cell(column)));
                sink.insert_row(row.line(), columns, &cells, weight.unwrap_or(1))
            }
            None => sink.insert(row.line(), key, weight.unwrap_or(1)),
        };
        inserted.map_err(located)?;
        oddities.note(row.line(), key, weight);
    }
    oddities.warn(&name, options);
    Ok(())
}

/// The table's columns, as a dictionary describes them.
fn columns(header: Option<&Row>, layout: &Layout, choice: &Choice) -> Result<dict::Table> {
    let names = header.map_or_else(Vec::new, |header| unique_names(header.cells().take(header.used())));
    let chosen =
        layout.aliases.zip(choice.aliases.as_ref()).map(|(column, (_, separator))| (column, separator));
    let earlier = || {
        let (column, separator) = choice.earlier_aliases.as_ref()?;
        let name = column.name()?;
        Some((header?.cells().position(|cell| is_named(cell, name))?, separator))
    };
    let table = dict::Table::new(names, layout.key);
    match chosen.or_else(earlier) {
        Some((column, separator)) => table.aliases(column, separator),
        None => Ok(table),
    }
}

/// Rows that are taken as keys, though they may be a title, a note or a total.
#[derive(Default)]
struct Oddities {
    weighted_rows: u64,
    sum: u128,
    first_without_weight: Option<u64>,
    total: Option<u64>,
}

impl Oddities {
    fn note(&mut self, line: u64, key: &[u8], weight: Option<u64>) {
        let Some(weight) = weight.map(u128::from) else {
            self.first_without_weight.get_or_insert(line);
            return;
        };
        let is_named = |name: &&str| key.trim_ascii().eq_ignore_ascii_case(name.as_bytes());
        if weight == self.sum
            && self.weighted_rows > 1
            && ["total", "grand total", "sum"].iter().any(is_named)
        {
            self.total = Some(line);
        }
        (self.weighted_rows, self.sum) = (self.weighted_rows + 1, self.sum + weight);
    }

    fn warn(&self, name: &Path, options: &Options) {
        let name = name.display();
        if let Some(line) = self.first_without_weight.filter(|_| self.weighted_rows > 0) {
            options.warn(format_args!(
                "{name}: line {line}: a row without a weight is taken as a key of weight 1"
            ));
        }
        if let Some(line) = self.total {
            options.warn(format_args!(
                "{name}: line {line}: the row is taken as a key, but looks like the total of those above"
            ));
        }
    }
}

fn weight(row: &Row, layout: &Layout, decimal_comma: bool) -> Result<Option<u64>> {
    if row.cells().skip(layout.width).any(|cell| !cell.trim_ascii().is_empty()) {
        return Err(Error::invalid(format!(
            "the row has {} cells where the table has {}; a cell that holds the delimiter needs quotes",
            row.used(),
            layout.width
        )));
    }
    let cell = layout.weight.map(|column| row.cell(column)).filter(|cell| !cell.trim_ascii().is_empty());
    cell.map(|cell| number::parse(cell, decimal_comma)).transpose()
}
