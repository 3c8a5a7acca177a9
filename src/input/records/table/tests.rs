use super::*;
use crate::Result;
use crate::input::Options;
use crate::input::column::Cells;
use crate::input::tests::{file_with, listening};

fn rows(text: &str) -> Result<Vec<String>> {
    let file = file_with(text.as_bytes());
    let mut table = Table::open(file.path(), &Options::new())?;
    table.start(&Clues::NONE);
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
    Cells::open(file.path(), &column.parse()?, false, &options)?.for_each(false, |cell| {
        cells.push(format!("{}:{}", cell.line, String::from_utf8_lossy(cell.text)));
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
        // As MySQL and Spark escape, and as a folder's path ends without any escapes.
        ("1,\"5\\\" nail, \\\"big\\\"\"\n2,\"C:\\\\\"\n", &["1:1|5\" nail, \"big\"", "2:2|C:\\"]),
        ("1,\"a\\\",b\"\n2,\"c\"\n", &["1:1|a\",b", "2:2|c"]),
        ("\"C:\\\",\"a\"\n\"D:\\\",\"b\"\n", &["1:C:\\|a", "2:D:\\|b"]),
        // Aligned with runs of tabs, and with cells that are really empty.
        ("a\t\t\t1\nlonger\t\t2\nthe longest\t3\n", &["1:a|1", "2:longer|2", "3:the longest|3"]),
        ("a\t\t1\nb\t2\t\n", &["1:a||1", "2:b|2|"]),
        (
            "#separator \\x09\n#fields\ta\tb\n#types\tx\ty\n\"1\tC:\\\\caf\\xc3\\xa9\\z\n#close\n",
            &["2:a|b", "4:\"1|C:\\café\\z"],
        ),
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
fn forgiven_quotes_lose_no_row() {
    let (options, warnings) = listening();
    let file = file_with(b"a,\"open,1\nb,\"x, \"y\" z\",2\nc,\"two\nlines\",3\n\"d,e,\"4\"\n");
    let mut table = Table::open(file.path(), &options).unwrap().with_delimiter(b',');
    table.forgive_quotes();
    for (line, cells) in [(1, "a|open|1"), (2, "b|x, \"y\" z|2"), (3, "c|two\nlines|3"), (5, "d|e|4")] {
        let row = table.next_row().unwrap().unwrap();
        assert_eq!((row.line(), Vec::from_iter(row.cells()).join(&b'|')), (line, cells.into()));
    }
    assert_eq!(warnings.try_iter().count(), 1);
}

#[test]
fn a_header_may_follow_any_number_of_comments() {
    for comment in ["# a note, with a comma", "##contig=<ID=1,length=5>", "##sequence-region chr1 1 5"] {
        let text = format!("{}#CHROM\tID\n1\trs7\n", format!("{comment}\n").repeat(40_000));
        assert_eq!(column(&text, "id").unwrap(), ("40002:rs7".into(), 0), "{comment}");
    }
    let error = column(&format!("{}a,b\n1,2\n", "title\n".repeat(70)), "b").unwrap_err();
    assert!(error.line() == Some(71) && error.to_string().contains("limit of 64 rows"), "{error}");
}

#[test]
fn a_column_is_also_a_field_of_json() {
    for text in ["{\"q\":\"caf\\u00e9\"}\n{\"q\":[\"a\",7]}\n", "[{\"q\":\"café\"},\n {\"q\":[\"a\",\n7]}]"]
    {
        assert_eq!(column(text, "q").unwrap(), ("1:café 2:a 2:7".into(), 0));
        assert!(column(text, "z").unwrap_err().to_string().contains("the first has 'q'"));
    }
    assert_eq!(column("{\"q\":null}\n{\"q\":\"a\"}\n{}\n", "q").unwrap(), ("2:a".into(), 1));
    assert_eq!(column("{\"q\":\"a\"}\n{\"q\":\"b\"}\n{\"q\n", "q").unwrap_err().line(), Some(3));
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

#[test]
fn comments_are_no_rows_but_hashtags_are() {
    let cases = [
        ("# a feed, daily\n# domain,reason\n#\nbad,c2\n# end\n", "domain", "4:bad", 0),
        ("####\n# \"id\",\"url\"\n\"1\",\"a\"\n# a,\"b\n\"2\",\"b\"\n#END\n", "url", "3:a 5:b", 0),
        ("# domain, address\ndomain,reason\nbad,c2\n# old,c2\n", "domain", "3:bad", 0),
        ("# id,domain\n1,bad\n", "2", "2:bad", 0),
        ("#feed\nbad,c2\n# 1 row\n", "1", "2:bad", 0),
        ("# feed\nbad\n# end\n", "1", "2:bad", 0),
        ("tag,n\n#a,1\n#,2\n", "tag", "2:#a 3:#", 0),
        ("#,name\n1,a\n", "name", "2:a", 0),
        ("tag,n\na,1\n# b,2\n", "tag", "2:a", 1),
        ("# feed\na,1\n#b,2\n", "1", "2:a 3:#b", 1),
        ("#id,name\n1,a\n", "2", "1:name 2:a", 1),
        (&("# text\n".repeat(999) + "id;name\n1;a\n"), "name", "1001:a", 0),
    ];
    for (text, name, cells, warnings) in cases {
        assert_eq!(column(text, name).unwrap(), (cells.into(), warnings), "{text:.99?}");
    }
}

#[test]
fn typed_joined_and_misnamed_tables() {
    let cases = [
        ("id, name\n1, a\n2,b\n3, \" c\"\n", "name", "2:a 3:b 4: c", 1),
        ("1, a,\n2, \"b,c\",\n", "2", "1:a 2:b,c", 0),
        ("id,name\n1,a\nid,name\n2,b\n", "name", "2:a 4:b", 0),
        ("id|name\n1|a, b\n", "name", "2:a, b", 0),
        ("1|a\n2|b\n", "2", "1:a 2:b", 0),
        ("```csv\nid,name\n1,a\n```\n", "id", "3:1", 0),
        ("id,2019\n1,a\n", "2019", "2:a", 0),
        ("id,name\n1,a\n2;b\n3,c\n", "name", "2:a 4:c", 1),
        ("id,name\n1,\n", "name", "", 1),
    ];
    for (text, name, cells, warnings) in cases {
        assert_eq!(column(text, name).unwrap(), (cells.into(), warnings), "{text:?}");
    }
    let cases = [
        ("a,b\nc,d\n", Some(b','), true),
        ("Smith, J\nDoe, J\n", None, true),
        ("a\nb,c\nd\n", None, false),
        ("A title, long\na,b\tc\n", Some(b'\t'), false),
    ];
    for (text, expected, in_doubt) in cases {
        let kind = crate::input::records::entries::TableHints {
            extension: "tsv".into(),
            sheet_delimiter: None,
            is_zeek: false,
        };
        let sample = Sample::new(&kind, false, (1..).zip(text.lines().map(str::as_bytes)));
        let detected = delimiter::detect(&sample, &Clues::NONE);
        assert_eq!((detected.delimiter, detected.doubt.is_some()), (expected, in_doubt), "{text:?}");
    }
}

#[test]
fn the_head_of_a_searched_table() {
    let head = |text: &str, wanted: &[&str]| {
        let head = Head::of(text.as_bytes(), "t".as_ref(), wanted, false, false, &Options::new())?;
        let Head { line, offset, spaced, columns, cells, delimiter, .. } = head;
        let cells = String::from_utf8(cells.unwrap_or_default().join(&delimiter.unwrap_or(b'?'))).unwrap();
        Result::Ok(format!(
            "{line}@{offset} {cells} {spaced} {:?}",
            columns.iter().flatten().collect::<Vec<_>>()
        ))
    };
    let cases: &[(&str, &[&str], &str)] = &[
        ("id,text\r\n1,\"a\"b\r\n2,\"cut\r\n", &["TEXT", "1"], "1@0 id,text false [1, 0]"),
        ("sep=;\nTitle\n\n\"a\nb\";c\n1;2\n", &[], "4@13 a\nb;c false []"),
        ("a, b\r1, 2\r", &["b"], "1@0 a,b true [1]"),
        ("x,2,1\na,b,c\n", &["1", "3"], "1@0  false [0, 2]"),
        ("x,2,2026\na,b,c\n", &["2026", "1"], "1@0 x,2,2026 false [2, 0]"),
        ("# feed, daily\n# a,b\n#\n1,2\n", &[], "2@14 # a,b false []"),
        ("# feed, daily\na,b\n1,2\n", &[], "2@14 a,b false []"),
        ("name\nSmith, J\nDoe, J\n", &["name"], "1@0 name false [0]"),
        (",type\nbob,1\nann,type\n", &["type"], "1@0 ,type false [1]"),
        ("url,\n\nid,url\n1,a\n", &["url"], "3@6 id,url false [1]"),
        ("id,note\r1,\"a\nb\"\r2,c\r", &["note"], "1@0 id,note false [1]"),
        ("a|b\nbob, x|1\nann, y|2\n", &[], "1@0 a|b false []"),
        ("a,b\n1, x\n2, y\n3, z\n", &["b"], "1@0 a,b false [1]"),
        ("sep=;\nbob;1\nann;2\n", &["2"], "2@6  false [1]"),
        (
            "#separator \\x09\n#fields\tts\tid.orig_h\n#types\ttime\taddr\n",
            &["id.orig_h"],
            "2@16 ts\tid.orig_h false [1]",
        ),
    ];
    for (text, wanted, expected) in cases {
        let found: Result<String> = head(text, wanted);
        assert_eq!(found.unwrap(), *expected, "{text:?}");
    }
    let error = |wanted| head("a,b,B\n1,2,3\n", wanted).unwrap_err().to_string();
    assert_eq!(error(&["a", "x"]), "t: line 1: there is no column 'x'; the columns are 'a', 'b', 'B'");
    assert!(error(&["4"]).ends_with("the table has 3") && error(&[" b"]).contains("both named"));
    for text in ["id,kind\n1,url\n2,bob\n", "id,kind\n1,bob\n\n2,url\n3,x\n"] {
        assert!(head(text, &["url"]).unwrap_err().to_string().contains("the columns are 'id', 'kind'"));
    }
    assert_eq!(head("\n", &[]).unwrap(), "1@0  false []");
}
