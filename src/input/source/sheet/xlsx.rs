//! The cells of an Excel workbook (Office Open XML), read with calamine one at a time.

use std::borrow::Cow;
use std::io::{Read, Seek, SeekFrom};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use zip::ZipArchive;

use super::grid::{MAX_SHEET, Workbook, too_large};
use super::number;
use crate::{Error, Result};

/// calamine holds the shared strings and the styles in memory, and any one value whole, so the sizes
/// are checked first. Real workbooks unpack to about ten times their size. Apache POI draws the same
/// line.
const MAX_RATIO: u64 = 100;

/// A workbook that unpacks to no more than this is read whatever its ratio.
const ALWAYS_READ: u64 = 16 << 20;

const SECONDS_PER_DAY: f64 = 86_400.0;

/// The serial number of 1 January 10000, where Excel's calendar ends.
const END_OF_CALENDAR: f64 = 2_958_466.0;

pub(super) fn read(archive: ZipArchive<impl Read + Seek>, workbook: &mut Workbook) -> Result<()> {
    let mut xlsx = Xlsx::new(checked_for_size(archive)?).map_err(damaged)?;
    for sheet in xlsx.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet {
            workbook.begin_sheet(&sheet.name, sheet.visible != SheetVisible::Visible);
            read_sheet(&mut xlsx, &sheet.name, workbook)?;
        }
    }
    Ok(())
}

fn damaged(error: XlsxError) -> Error {
    Error::invalid(format!("the Excel workbook is damaged: {error}"))
}

/// The zip crate gives no more bytes of a part than the table of contents states.
fn checked_for_size<R: Read + Seek>(archive: ZipArchive<R>) -> Result<R> {
    let (mut total, mut strings) = (0u64, 0);
    for part in (0..archive.len()).filter_map(|index| archive.by_index_data(index).ok()) {
        total = total.saturating_add(part.size());
        if part.name_raw().to_ascii_lowercase().ends_with(b"sharedstrings.xml") {
            strings = part.size().max(strings);
        }
    }
    let mut file = archive.into_inner();
    if total > ALWAYS_READ.max(file.seek(SeekFrom::End(0))?.saturating_mul(MAX_RATIO)) {
        let cause = format!("the workbook unpacks to more than the limit of {MAX_RATIO} times its size");
        return Err(Error::limit(cause));
    }
    file.rewind()?;
    if strings > MAX_SHEET as u64 { Err(too_large()) } else { Ok(file) }
}

fn read_sheet(xlsx: &mut Xlsx<impl Read + Seek>, name: &str, workbook: &mut Workbook) -> Result<()> {
    let (mut cells, mut has_empty_cells) = (xlsx.worksheet_cells_reader(name).map_err(damaged)?, false);
    while workbook.wants_cells()
        && let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)?
    {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let (row, column) = cell.get_position();
        workbook.add(
            row.into(),
            column.into(),
            &text(cell.get_value(), format.map_or("", |it| &it.format_code)),
        )?;
        has_empty_cells |= *cell.get_value() == DataRef::Empty;
    }
    drop(cells);
    // One pass gives either the styles or the formulas.
    let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
    while has_empty_cells
        && workbook.wants_cells()
        && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?
    {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            workbook.add_without_value(cell.pos.0.into());
            break;
        }
    }
    Ok(())
}

fn text<'a>(value: &'a DataRef, format: &str) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::String(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(value) => number::boolean(*value).into(),
        DataRef::Int(value) => value.to_string().into(),
        DataRef::Float(value) => match number::apply_format(*value, format) {
            Some(shown) => number::as_shown(*value, &shown).into(),
            None => number::plain(*value).into(),
        },
        DataRef::DateTime(value) => date_or_time(value).into(),
        DataRef::DateTimeIso(iso) => number::date(iso).into(),
        DataRef::Error(error) => error.to_string().into(),
    }
}

/// Excel counts days, so a value under 1 is a time alone.
fn date_or_time(value: &ExcelDateTime) -> String {
    let days = value.as_f64();
    if value.is_duration() || (0.0..1.0).contains(&days) {
        return number::clock(days * SECONDS_PER_DAY);
    }
    if !(0.0..END_OF_CALENDAR).contains(&days) {
        return number::plain(days);
    }
    let (year, month, day, hour, minute, second, milli) = value.to_ymd_hms_milli();
    let seconds =
        f64::from(hour) * 3600.0 + f64::from(minute) * 60.0 + f64::from(second) + f64::from(milli) / 1000.0;
    number::date(&format!("{year:04}-{month:02}-{day:02}T{}", number::clock(seconds)))
}
