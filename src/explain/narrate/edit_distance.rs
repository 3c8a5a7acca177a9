//! Filling the table of edit distances, and reading the edits off it.

use super::record::record;
use crate::classic::edit_distance::fill;
use crate::classic::observer::Event;
use crate::explain::lesson::{Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, glyph, quote};

const EDGES: &str =
    "The first row and the first column count up: against nothing, each character takes an edit.";
const KEEP: &str = "If the two last characters are equal, copy the cell above and to the left.";
const EDIT: &str =
    "If not, add 1 to the least of the cells above-left (replace), above (delete) and left (insert).";
const SWAP: &str =
    "If the last two pairs are each other's reverse, 1 more than the cell two up and two left will do.";
const TRACE: &str = "From the last cell, follow where each value came from. That path is the edits.";

type Cell = (usize, usize);

struct Drawing<'a> {
    from: &'a [char],
    to: &'a [char],
    /// The cells that are filled so far, row by row.
    values: Vec<Vec<usize>>,
}

impl Drawing<'_> {
    fn rows(&self, marks: &[(Cell, Mark)]) -> Vec<Row> {
        let row = |(index, values): (usize, &Vec<usize>)| {
            let label = index.checked_sub(1).map_or(String::new(), |at| glyph(self.from[at]));
            let own = marks.iter().filter(|((row, _), _)| *row == index);
            let numbers = Row::numbers("", values, self.to.len() + 1).labelled(label);
            own.fold(numbers, |row, &((_, column), mark)| row.mark([column], mark))
        };
        [Row::symbols("", self.to).at(1)].into_iter().chain(self.values.iter().enumerate().map(row)).collect()
    }

    /// The rule that leads from `source` to `cell`, and the move in words.
    fn step(&self, (row, column): Cell, source: Cell) -> (&'static str, String) {
        let (old, new) = (&self.from[source.0..row], &self.to[source.1..column]);
        match (old.len(), new.len()) {
            _ if old == new => (KEEP, format!("keep {}", quote(old))),
            (0, _) => (EDIT, format!("insert {}", quote(new))),
            (_, 0) => (EDIT, format!("delete {}", quote(old))),
            (1, _) => (EDIT, format!("replace {} with {}", quote(old), quote(new))),
            _ => (SWAP, format!("swap {} to {}", quote(old), quote(new))),
        }
    }
}

pub(in crate::explain) fn narrate(from: &[char], to: &[char], transpositions: bool) -> Lesson {
    let mut lesson = Lesson {
        title: "Edit distance",
        idea: "Each cell holds the fewest edits that turn a prefix of one string into a prefix of the other. The last \
               edit leaves two shorter prefixes, whose cell is filled already, so each cell takes one look at its \
               neighbours. Plain recursion would work the same cells out again and again.",
        rules: if transpositions { &[EDGES, KEEP, EDIT, SWAP, TRACE] } else { &[EDGES, KEEP, EDIT, TRACE] },
        meter: Meter { unit: "Cells", own: "the table", naive: "plain recursion", preparation: 0 },
        ..Lesson::default()
    };
    let equal = |row: usize, column: usize| from[row] == to[column];
    let (events, table) = record(|events| fill((from.len(), to.len()), equal, transpositions, events));
    let values =
        table.iter().enumerate().map(|(row, cells)| cells[..if row == 0 { cells.len() } else { 1 }].to_vec());
    let mut drawing = Drawing { from, to, values: values.collect() };
    lesson.next.phase = "Filling the table";
    let sentence =
        format!("The rows are the prefixes of {}, and the columns those of {}.", quote(from), quote(to));
    lesson.say(EDGES, sentence, drawing.rows(&[]));

    // For each cell: where its value came from, and the cells that a recursion from it would work out.
    let edge = |row: usize, column: usize| (row.saturating_sub(1), column.saturating_sub(1));
    let mut sources: Vec<Vec<_>> =
        (0..=from.len()).map(|row| (0..=to.len()).map(|column| edge(row, column)).collect()).collect();
    let mut calls = vec![vec![0; to.len() + 1]; from.len() + 1];
    for event in events {
        let Event::Cell { row, column, value, source } = event else { continue };
        drawing.values[row].push(value);
        sources[row][column] = source;
        calls[row][column] = 1 + calls[row - 1][column - 1] + calls[row - 1][column] + calls[row][column - 1];
        (lesson.next.count, lesson.next.naive) =
            (lesson.next.count + 1, lesson.next.naive.max(calls[row][column]));
        let ((rule, action), before) = (drawing.step((row, column), source), table[source.0][source.1]);
        let sum = if rule == KEEP { format!("still {value}") } else { format!("{before} + 1 = {value}") };
        let sentence =
            format!("From {} to {}: {action}, which makes {sum}.", quote(&from[..row]), quote(&to[..column]));
        lesson.say(rule, sentence, drawing.rows(&[(source, Mark::Source), ((row, column), Mark::Current)]));
    }

    lesson.next.phase = "Reading off the edits";
    let mut cell = (from.len(), to.len());
    let (distance, mut path, mut edits) = (table[cell.0][cell.1], vec![(cell, Mark::Current)], Vec::new());
    lesson.next.result = format!("Distance: {distance}");
    while cell != (0, 0) {
        let source = sources[cell.0][cell.1];
        let (rule, action) = drawing.step(cell, source);
        path.push((source, Mark::Current));
        lesson.say(TRACE, format!("One step back: {action}."), drawing.rows(&path));
        edits.extend((rule != KEEP).then_some(action));
        cell = source;
    }
    edits.reverse();
    let listed = if edits.is_empty() { String::new() } else { format!(": {}", edits.join(", ")) };
    lesson.remark(format!("It takes {}{listed}.", counted(distance, "edit")), drawing.rows(&path));
    lesson
}
