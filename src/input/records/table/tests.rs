use super::*;
use crate::input::tests::{file_with, listening};

fn rows(text: &str) -> Result<Vec<String>> {
    let file = file_with(text.as_bytes());
    let mut table = Table::open(file.path(), &Options::new())?;
    table.skip_title()?;
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        let cells: Vec<_> = row.cells().map(String::from_utf8_lossy).collect();
        rows.push(format!("{}:{}", row.line(), cells.join("|")));
    }
    Ok(rows)
}

/// The column's cells with their lines, and the number of warnings.
fn column(text: &str, column: &str) -> Result<(String, usize)> {
    let (file, (options, warnings)) = (file_with(text.as_bytes()), listening());
    let mut cells = Vec::new();
    Table::open(file.path(), &options)?.select(&column.parse()?)?.for_each(|line, cell, _| {
        cells.push(format!("{line}:{}", String::from_utf8_lossy(cell)));
        Ok(())
    })?;
    Ok((cells.join(" "), warnings.try_iter().count()))
}

#[test]
fn delimiters_and_quotes() {
    let cases: &[(&str, &[&str])] = &[
        ("a,b\r\n\r\n,\r\nc,\r\n", &["1:a|b", "4:c|"]),
        ("a;1,5\nb;2,5", &["1:a|1,5", "2:b|2,5"]),
        ("a,b,c\tx\nd,e,f\t\n", &["1:a,b,c|x", "2:d,e,f|"]),
        ("sep=|\na|b,c\n", &["2:a|b,c"]),
        ("\"a;b\",\"c\"\"d\"\r\"e\r\rf\",g\rh,i", &["1:a;b|c\"d", "2:e\n\nf|g", "5:h|i"]),
        ("a, b\nc, \"d, e\" \n", &["1:a|b", "2:c|d, e"]),
        ("\"\t5\n5\" nail\t\"x\ny\"z\t\"b\"\n", &["1:\"|5", "2:5\" nail|\"x", "3:y\"z|b"]),
        ("\"a\nb\"\t1\nc\t\"d, e\"\n", &["1:a\nb|1", "3:c|d, e"]),
        ("one\n\"two, too\"\nthree\n", &["1:one", "2:two, too", "3:three"]),
        ("Title\na,b\nc,d\n", &["2:a|b", "3:c|d"]),
        ("Title,\n,\na,b\n", &["3:a|b"]),
        ("gone\t\na\tb\n", &["1:gone|", "2:a|b"]),
        ("", &[]),
    ];
    for (text, expected) in cases {
        assert_eq!(rows(text).unwrap(), *expected, "{text:?}");
    }
}

#[test]
fn bad_quotes_are_errors_with_their_line() {
    for text in ["a,b\nc,\"d\ne,f\n", "a,b\nc,\"d\ne,\"f\"\n", "a,b\nc,\"d\"e\n"] {
        let error = rows(text).unwrap_err();
        assert!(error.line() == Some(2) && error.to_string().contains("quote"), "{text:?}: {error}");
    }
}

#[test]
fn tables_written_by_the_csv_crate_come_back() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let delimiter = random.choice(*b",;\t").unwrap();
        let alphabet: &[u8] = if delimiter == b'\t' { b"ab\" \n,;" } else { b"ab\" \n,;\t" };
        let mut cell =
            || (0..random.usize(..5)).map(|_| *random.choice(alphabet).unwrap()).collect::<Vec<_>>();
        let written: Vec<_> = (0..5).map(|_| vec![cell(), b"x".to_vec(), cell()]).collect();
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        written.iter().for_each(|row| writer.write_record(row).unwrap());
        let file = file_with(&writer.into_inner().unwrap());
        let mut table = Table::open(file.path(), &Options::new()).unwrap().with_delimiter(delimiter);
        for row in &written {
            assert_eq!(table.next_row().unwrap().unwrap().cells().collect::<Vec<_>>(), *row);
        }
        assert!(table.next_row().unwrap().is_none());
    }
}

#[test]
fn columns_by_name_and_number() {
    let cases = [
        ("Watch list\n\nKind;Domain\n\"bad; very\";evil.example\n", "domain", "4:evil.example", 0),
        ("Domain,,\nid, DOMAIN ,x\n1,a,\n2,,\n3\n4,b,", "domain", "3:a 6:b", 0),
        ("agent\nA (x; y)\nB (x; z)\n", "Agent", "2:A (x; y) 3:B (x; z)", 0),
        ("one\ntwo\nthree\n\nid,name\n1,a\n", "name", "6:a", 0),
        ("# id,name\n1,a\n", "id", "2:1", 0),
        ("a,b\nc,d\ne,f\n", "d", "3:f", 1),
        ("id,name\n1,a,b\n2, c\n", "name", "2:a 3: c", 2),
        ("a,b;c\nd,e;f\n", "2", "1:c 2:f", 1),
        ("a;1,5\nd;2,5\n", "1", "1:a 2:d", 0),
        ("a,b\nc,d\n", "2", "1:b 2:d", 0),
        ("Title\na,b\nc,d\n", "1", "2:a 3:c", 1),
    ];
    for (text, name, cells, warnings) in cases {
        assert_eq!(column(text, name).unwrap(), (cells.into(), warnings), "{text:?}");
    }
    let error = |name| column("Title\nid,name,Name\n1,a,b\n", name).unwrap_err().to_string();
    assert!(error("x").ends_with("line 2: there is no column 'x'; the columns are 'id', 'name', 'Name'"));
    assert!(error("NAME").contains("columns 2 and 3"));
    assert!(error("4").ends_with("there is no column 4: the table has 3"));
    assert!(error("0").contains("from 1"));
}
