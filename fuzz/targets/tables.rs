//! A table loses no text, survives being written again, and gives the column that is asked for.
#![no_main]

use strawl::fuzzing::{self, Rows};
use strawl_fuzz::Dice;
use strawl_fuzz::reading::{Case, plain, quoted};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let column = dice.pick(&["", "1", "2", "3", "name", "a b", "a,b", "É"]);
    let case = Case::new(dice, &["table", "table.csv", "table.tsv"]);
    if !column.is_empty() {
        return check_column(&case, column);
    }
    let (delimiter, rows) = match case.read(fuzzing::table) {
        Ok(table) => table,
        Err(error) => return assert!(error.line().is_some() || plain(case.bytes).is_none(), "{error}"),
    };
    assert!(rows.is_sorted_by(|upper, lower| upper.0 < lower.0));
    let Some(text) = plain(case.bytes).filter(|text| !text.starts_with("```")) else { return };
    let cells = |rows: Rows| rows.into_iter().map(|(_, cells)| cells).collect::<Vec<_>>();
    let rows = cells(rows);

    let letters = |text: &[u8]| text.iter().copied().filter(u8::is_ascii_alphanumeric).collect::<Vec<_>>();
    let (kept, given) = (letters(&rows.concat().concat()), letters(text.as_bytes()));
    let lost = given.strip_suffix(&kept[..]).expect("text is lost or made up");
    assert!(lost.is_empty() || lost.eq_ignore_ascii_case(b"sep"), "{rows:?}");

    // A line that begins inside a cell would lose a byte-order mark.
    if let Some(delimiter @ (b',' | b';' | b'|')) = delimiter.filter(|_| !text.contains('\u{FEFF}')) {
        let mut written = vec![b's', b'e', b'p', b'=', delimiter, b'\n'];
        for row in &rows {
            written.extend(row.iter().map(|cell| quoted(cell)).collect::<Vec<_>>().join(&delimiter));
            written.push(b'\n');
        }
        assert_eq!(cells(fuzzing::table(&case.write(&written), &case.options()).unwrap().1), rows);
    }
});

fn check_column(case: &Case, column: &str) {
    let Ok(cells) = case.read(|path, options| fuzzing::column(path, options, column)) else { return };
    assert!(cells.is_sorted_by(|upper, lower| upper.0 < lower.0) && cells.iter().all(|it| !it.1.is_empty()));
    // A name may change which delimiter is taken, but a number only skips a title and comments.
    let Ok(number) = column.parse::<usize>() else { return };
    let Ok((delimiter, rows)) = fuzzing::table(&case.write(case.bytes), &case.options()) else { return };
    // Where the table seems to lack the column, the number may be a name, or show a delimiter.
    let is_narrow = delimiter.is_none() || rows.iter().all(|(_, row)| row.len() < number);
    if number > 1 && is_narrow || rows.iter().any(|(_, row)| row[0].starts_with(b"#")) {
        return;
    }
    let title =
        rows.iter().take_while(|(_, row)| row.iter().filter(|it| !it.trim_ascii().is_empty()).count() < 2);
    let title = title.count();
    let all = |rows: &[(u64, Vec<Vec<u8>>)]| -> Vec<_> {
        let cells = rows.iter().filter_map(|(line, row)| Some((*line, row.get(number - 1)?.clone())));
        cells.filter(|(_, cell)| !(if case.raw { cell } else { cell.trim_ascii() }).is_empty()).collect()
    };
    assert!(all(&rows).ends_with(&cells) && cells.ends_with(&all(&rows[title..])), "{cells:?} of {rows:?}");
}
