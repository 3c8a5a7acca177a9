//! The cells of an OpenDocument spreadsheet, as part 3 of ODF 1.3 defines them.
//!
//! calamine reads this format too, but it expands repeated cells in memory without a bound on their
//! bytes, and drops the text that a number is shown as. So this follows the XML itself.

use std::collections::HashSet;
use std::io::{BufReader, Read, Seek};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::grid::{MAX_SHEET, Workbook, too_large};
use super::number;
use crate::{Error, Result};

/// The most bytes of XML. A cell takes about 120, so this allows for a full sheet.
const MAX_XML: u64 = 2 << 30;

/// Deflate packs the XML of identical rows 300 times, and endless runs 1,000 times.
const MAX_RATIO: u64 = 400;

/// The most bytes in one tag, or in one run of text. Excel allows a cell 32,767 characters.
const MAX_EVENT: u64 = 16 << 20;

/// The most elements that may be open, whose names the parser holds.
const MAX_DEPTH: usize = 512;

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the OpenDocument spreadsheet is damaged or encrypted: {error}"))
}

pub(super) fn read(mut archive: ZipArchive<impl Read + Seek>, workbook: &mut Workbook) -> Result<()> {
    let content = archive.by_name("content.xml").map_err(damaged)?;
    if content.size() > content.compressed_size().saturating_mul(MAX_RATIO).clamp(MAX_EVENT, MAX_XML) {
        let most = MAX_XML >> 30;
        let cause = format!(
            "the workbook unpacks to more than the limit of {MAX_RATIO} times its size, or {most} GiB"
        );
        return Err(Error::limit(cause));
    }
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content).take(MAX_EVENT));
    xml.config_mut().expand_empty_elements = true;
    let (mut parser, mut buffer) = (Parser::default(), Vec::new());
    loop {
        buffer.clear();
        xml.get_mut().set_limit(MAX_EVENT);
        let event = xml.read_event_into(&mut buffer);
        if xml.get_ref().limit() == 0 {
            return Err(Error::limit(format!("a cell is longer than the limit of {} MiB", MAX_EVENT >> 20)));
        }
        match event.map_err(damaged)? {
            Event::Start(tag) => parser.start(&tag, workbook)?,
            Event::End(tag) => parser.end(tag.local_name().as_ref(), workbook)?,
            Event::Text(text) => parser.push(&text.xml10_content(), 1)?,
            Event::CData(text) => parser.push(&text.xml10_content(), 1)?,
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(character) => parser.push(character.encode_utf8(&mut [0; 4]), 1)?,
                None => parser.push(
                    resolve_predefined_entity(&entity).ok_or_else(|| damaged("an unknown entity"))?,
                    1,
                )?,
            },
            Event::Eof if parser.depth > 0 => return Err(damaged("its XML ends early")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

#[derive(Default)]
struct Parser {
    depth: usize,
    /// The depth of an element whose content is no part of a cell's value, such as a comment.
    skipped: Option<usize>,
    /// The style that is being read, and the styles that hide a sheet.
    style: String,
    hiding_styles: HashSet<String>,
    row: u64,
    row_repeats: u64,
    /// The filled cells of the row, each with its first column and its number of repeats.
    row_cells: Vec<(u64, u64, String)>,
    row_bytes: usize,
    column: u64,
    cell: Option<Cell>,
}

#[derive(Default)]
struct Cell {
    repeats: u64,
    value_type: String,
    /// The attribute that holds the value of its type.
    value: Option<String>,
    has_formula: bool,
    shown: String,
    paragraphs: usize,
    in_paragraph: bool,
}

impl Parser {
    fn start(&mut self, tag: &BytesStart, workbook: &mut Workbook) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::limit(format!("the XML is nested deeper than the limit of {MAX_DEPTH}")));
        }
        match (tag.local_name().as_ref(), &mut self.cell) {
            _ if self.skipped.is_some() => {}
            ("p" | "h", Some(cell)) => {
                (cell.paragraphs, cell.in_paragraph) = (cell.paragraphs + 1, true);
                let line_ends = u64::from(cell.paragraphs > 1);
                self.push("\n", line_ends)?;
            }
            ("s", Some(_)) => self.push(" ", count(tag, "c")?)?,
            ("tab", Some(_)) => self.push("\t", 1)?,
            ("line-break", Some(_)) => self.push("\n", 1)?,
            // Spans and links are part of the text. Comments, readings, pictures and charts are not.
            (name, Some(cell))
                if cell.in_paragraph && !matches!(name, "annotation" | "ruby-text" | "frame") => {}
            (_, Some(_)) | ("shapes" | "tracked-changes" | "dde-links", None) => {
                self.skipped = Some(self.depth)
            }
            ("style", None) => self.style = attribute(tag, "name")?.unwrap_or_default(),
            ("table-properties", None) if attribute(tag, "display")?.as_deref() == Some("false") => {
                self.hiding_styles.insert(std::mem::take(&mut self.style));
            }
            ("table", None) => {
                let hidden = attribute(tag, "style-name")?.is_some_and(|it| self.hiding_styles.contains(&it));
                workbook.begin_sheet(&attribute(tag, "name")?.unwrap_or_default(), hidden);
                self.row = 0;
            }
            ("table-row", None) => (self.column, self.row_repeats) = (0, count(tag, "number-rows-repeated")?),
            ("table-cell" | "covered-table-cell", None) => self.cell = Some(Cell::new(tag)?),
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str, workbook: &mut Workbook) -> Result<()> {
        self.depth = self.depth.saturating_sub(1);
        match (name, &mut self.cell) {
            _ if self.skipped.is_some() => self.skipped = self.skipped.filter(|&depth| depth <= self.depth),
            ("p" | "h", Some(cell)) => cell.in_paragraph = false,
            ("table-cell" | "covered-table-cell", Some(_)) => self.end_cell(workbook)?,
            ("table-row", None) => {
                // A sheet ends with a million empty rows, which must cost nothing.
                let mut rows = self.row..self.row.saturating_add(self.row_repeats);
                (self.row, self.row_bytes) = (rows.end, 0);
                while !self.row_cells.is_empty()
                    && workbook.wants_cells()
                    && let Some(row) = rows.next()
                {
                    for (first, repeats, text) in &self.row_cells {
                        for column in *first..first.saturating_add(*repeats) {
                            workbook.add(row, column, text)?;
                            if !workbook.wants_cells() {
                                break;
                            }
                        }
                    }
                }
                self.row_cells.clear();
            }
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self, workbook: &mut Workbook) -> Result<()> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        if cell.has_formula && cell.value.is_none() && cell.paragraphs == 0 {
            workbook.add_without_value(self.row);
        }
        let (repeats, text) = (cell.repeats, cell.into_text());
        if !text.is_empty() {
            self.row_bytes += text.len() + size_of::<(u64, u64, String)>();
            self.row_cells.push((self.column, repeats, text));
        }
        self.column = self.column.saturating_add(repeats);
        if self.row_bytes > MAX_SHEET { Err(too_large()) } else { Ok(()) }
    }

    /// Adds `text` to the paragraph that is open, if any, `times` times.
    fn push(&mut self, text: &str, times: u64) -> Result<()> {
        if let Some(cell) = self.cell.as_mut().filter(|cell| cell.in_paragraph && self.skipped.is_none()) {
            if times.saturating_mul(text.len() as u64) > (MAX_SHEET - cell.shown.len()) as u64 {
                return Err(too_large());
            }
            cell.shown.push_str(&text.repeat(times as usize));
        }
        Ok(())
    }
}

impl Cell {
    fn new(tag: &BytesStart) -> Result<Self> {
        let value_type = attribute(tag, "value-type")?.unwrap_or_default();
        let value = match value_type.as_str() {
            "" => None,
            "float" | "percentage" | "currency" => attribute(tag, "value")?,
            other => attribute(tag, &format!("{other}-value"))?,
        };
        let (repeats, has_formula) =
            (count(tag, "number-columns-repeated")?, attribute(tag, "formula")?.is_some());
        Ok(Self { repeats, value_type, value, has_formula, ..Self::default() })
    }

    fn into_text(self) -> String {
        let meant = self.value.as_deref().and_then(|value| match self.value_type.as_str() {
            "float" | "percentage" | "currency" => Some(number::as_shown(value.parse().ok()?, &self.shown)),
            "date" => Some(number::date(value)),
            "time" => seconds(value).map(number::clock),
            "boolean" => Some(number::boolean(value.eq_ignore_ascii_case("true") || value == "1").to_owned()),
            _ => self.shown.is_empty().then(|| value.to_owned()),
        });
        meant.unwrap_or(self.shown)
    }
}

/// The length of an ISO 8601 duration without days, such as `PT13H05M00S`.
fn seconds(duration: &str) -> Option<f64> {
    let (sign, duration) = duration.strip_prefix('-').map_or((1.0, duration), |rest| (-1.0, rest));
    let parts = duration.strip_prefix("PT")?.split_inclusive(['H', 'M', 'S']).map(|part| {
        let mut units = [('H', 3600.0), ('M', 60.0), ('S', 1.0)].into_iter();
        units.find_map(|(letter, unit)| Some(part.strip_suffix(letter)?.parse::<f64>().ok()? * unit))
    });
    Some(sign * parts.sum::<Option<f64>>()?)
}

/// The first attribute with this name, whatever the prefix of its namespace.
fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>> {
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        if attribute.key.local_name().as_ref() == name {
            return Ok(Some(
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.into_owned(),
            ));
        }
    }
    Ok(None)
}

/// An attribute that says how many times something stands, which is once by default.
fn count(tag: &BytesStart, name: &str) -> Result<u64> {
    attribute(tag, name)?.map_or(Ok(1), |count| count.parse().map_err(damaged))
}
