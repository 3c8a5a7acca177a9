//! The lesson as plain text, and as JSON Lines.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::graph::Graph;
use super::lesson::{Kind, Lesson, Mark, Row};
use super::text::QUOTE;

pub(super) fn print(lesson: &Lesson, out: &mut dyn Write) -> io::Result<()> {
    let rows = || lesson.steps.iter().flat_map(|step| &step.rows);
    let label_width = rows().map(|row| row.label.width()).max().unwrap_or(0);
    let cell_width = rows().flat_map(|row| &row.cells).map(|cell| cell.width()).max().unwrap_or(1);
    let mut phase = "";
    for (step, number) in lesson.steps.iter().zip(1..) {
        if std::mem::replace(&mut phase, step.phase) != step.phase {
            writeln!(out, "== {}: {} ==\n", lesson.title, phase.to_lowercase())?;
        }
        writeln!(out, "{number}. {}", plain(&step.sentence))?;
        for row in step.rows.iter().filter(|row| !row.cells.is_empty()) {
            let padding = " ".repeat(label_width - row.label.width());
            let line = format!("   {}{padding} {}", row.label, draw(row, cell_width));
            writeln!(out, "{}", line.trim_end())?;
        }
        writeln!(out)?;
    }
    print_graph(&lesson.graph, &lesson.next.notes, out)?;
    let (meter, last) = (&lesson.meter, &lesson.next);
    let preparation =
        if meter.preparation > 0 { format!(" ({} to prepare)", meter.preparation) } else { "".into() };
    writeln!(out, "{}", plain(&last.result))?;
    writeln!(out, "{}: {} {}{preparation}, {} {}", meter.unit, meter.own, last.count, meter.naive, last.naive)
}

pub(super) fn print_json(lesson: &Lesson, out: &mut dyn Write) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        step: usize,
        phase: &'a str,
        sentence: String,
        result: String,
        count: usize,
        naive: usize,
    }
    lesson.steps.iter().zip(1..).try_for_each(|(step, number)| {
        let (sentence, result) = (plain(&step.sentence), plain(&step.result));
        serde_json::to_writer(
            &mut *out,
            &Line { step: number, phase: step.phase, sentence, result, count: step.count, naive: step.naive },
        )?;
        writeln!(out)
    })
}

fn plain(sentence: &str) -> String {
    sentence.replace(QUOTE, "\"")
}

/// Each cell takes `width` columns, and one on each side for its mark.
fn draw(row: &Row, width: usize) -> String {
    let mut line = " ".repeat(row.offset * (width + 2));
    if row.kind == Kind::Span {
        return format!("{line}|{}|", "-".repeat(row.cells.len() * (width + 2) - 2));
    }
    for (index, cell) in row.cells.iter().enumerate() {
        let (open, close) = match row.marks.iter().rfind(|mark| mark.0 == index).map(|mark| mark.1) {
            Some(Mark::Equal | Mark::Differ | Mark::Current) => ('[', ']'),
            Some(Mark::Source) => ('(', ')'),
            Some(Mark::Known) | None => (' ', ' '),
        };
        let cell =
            if cell.is_empty() && matches!(row.kind, Kind::Numbers | Kind::Suffix) { "." } else { cell };
        line += &format!("{}{open}{cell}{close}", " ".repeat(width - cell.width()));
    }
    line
}

/// The finished graph, a state on each line.
fn print_graph(graph: &Graph, notes: &[String], out: &mut dyn Write) -> io::Result<()> {
    for (node, state) in graph.nodes.iter().zip(0..) {
        let mut parts = Vec::from_iter(node.word.map(|_| "a word ends here".to_string()));
        parts.extend(notes.get(state as usize).cloned());
        let mut arrows = Vec::from_iter(graph.leaving(state));
        arrows.sort_by_key(|arrow| (arrow.symbol.is_none(), arrow.symbol));
        parts.extend(
            arrows
                .iter()
                .map(|arrow| format!("{} -> {}", arrow.label.as_deref().unwrap_or(graph.link), arrow.to)),
        );
        writeln!(out, "state {state} \"{}\": {}", node.name, parts.join(", "))?;
    }
    if graph.nodes.is_empty() { Ok(()) } else { writeln!(out) }
}
