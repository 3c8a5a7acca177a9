use std::io::{Cursor, Read, Write};

use ::zip::write::SimpleFileOptions;

use super::compression::Compression;
use super::*;
use crate::input::Options;
use crate::input::tests::{entries, file_with, listening, packed, read, utf16};
use crate::{ErrorKind, Result};

fn zipped(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ::zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The extension and the text of a list.
fn as_text(bytes: &[u8], options: &Options) -> Result<(String, String)> {
    let mut source = Source::open_as(file_with(bytes).path(), options, Expect::TEXT)?;
    Ok((source.extension(), std::io::read_to_string(&mut source)?))
}

fn refusal(bytes: &[u8]) -> String {
    as_text(bytes, &Options::new()).unwrap_err().to_string()
}

/// A workbook of sheets, each with the attributes of its tag and its rows. Style 1 is a date, 2 a
/// postal code, 3 a time.
fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut files, mut list, mut relations) = (Vec::new(), String::new(), String::new());
    for (n, (attributes, rows)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet {attributes} sheetId="{n}" r:id="r{n}"/>"#);
        relations +=
            &format!(r#"<Relationship Id="r{n}" Type="{RELATION}/worksheet" Target="worksheets/{n}.xml"/>"#);
        files.push((
            format!("xl/worksheets/{n}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let mut files: Vec<_> = files.iter().map(|(name, xml)| (name.as_str(), xml.clone())).collect();
    let root = format!(r#"<Relationship Id="r" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/>"#);
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs>
        <xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="21"/></cellXfs></styleSheet>"#;
    files.extend([
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{list}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>")),
        ("xl/sharedStrings.xml", r#"<sst><si><t>Lee, "Al"</t></si><si><t>owl</t></si></sst>"#.to_owned()),
        ("xl/styles.xml", styles.to_owned()),
    ]);
    zipped(&files)
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(r#"<office:body><table:table table:name="A">{rows}</table:table></office:body>"#);
    zipped(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)])
}

#[test]
fn the_extension_lies_under_the_compression() {
    for (name, expected) in
        [("a.CSV.xz", "csv"), ("a.b.tsv.bz2.zip", "tsv"), ("a.fa.bgz", "fa"), ("gz.gz", ""), ("d.csv/a", "")]
    {
        assert_eq!(extension(name.as_ref()), expected, "{name}");
    }
}

#[test]
fn an_xz_dictionary_is_bounded() {
    let mut bytes = packed(Compression::Xz, b"owl\n");
    // The first block's header is bytes 12 to 24, with the dictionary's size and then a checksum.
    bytes[16] = 39;
    let mut checksum = flate2::Crc::new();
    checksum.update(&bytes[12..20]);
    bytes[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    assert_eq!(read(&bytes, &Options::new()).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(read(b"BZh9 is text\n", &Options::new()).unwrap(), b"BZh9 is text\n");
}

#[test]
fn a_zstd_window_is_bounded() {
    // A frame that asks for a window of 4 GiB, and has one empty block.
    let error = read(b"\x28\xB5\x2F\xFD\0\xB0\x01\0\0", &Options::new()).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.path().is_some(), "{error}");
    assert!(error.to_string().ends_with("the zstd window is larger than the limit of 2 GiB"), "{error}");
}

#[test]
fn bgzf_is_truncated_without_its_end_marker() {
    let whole = packed(Compression::Bgzf, b"owl\n");
    let cut = &whole[..whole.len() - 28];
    assert_eq!(read(&whole.repeat(2), &Options::new()).unwrap(), b"owl\nowl\n");
    for bytes in [cut, &[&whole, cut].concat()] {
        assert!(read(bytes, &Options::new()).unwrap_err().to_string().contains("truncated"));
    }
}

#[test]
fn bgzf_blocks_state_their_size_even_if_nothing_compresses() {
    let mut random = fastrand::Rng::with_seed(3);
    let text: Vec<u8> = (0..200_000).map(|_| random.u8(..)).collect();
    let (bytes, mut at, mut sizes) = (packed(Compression::Bgzf, &text), 0, Vec::new());
    while at < bytes.len() {
        assert_eq!(&bytes[at + 12..at + 16], b"BC\x02\0");
        sizes.push(usize::from(u16::from_le_bytes([bytes[at + 16], bytes[at + 17]])) + 1);
        at += sizes.last().unwrap();
    }
    assert_eq!((at, sizes.len(), sizes[4]), (bytes.len(), 5, 28));
    assert!(read(&bytes, &Options::new()).unwrap() == text);
}

#[test]
fn a_list_may_be_the_one_file_of_a_zip() {
    let one = zipped(&[("d/", &b""[..]), ("d/l.TSV", &utf16("é\tb\n")), ("__MACOSX/d/._l.TSV", b"x")]);
    let nested = zipped(&[("l.tsv.gz", packed(Compression::Gzip, "é\tb\n".as_bytes()))]);
    for bytes in [packed(Compression::Xz, &one), zipped(&[("in.zip", &one)]), nested, one.clone()] {
        assert_eq!(as_text(&bytes, &Options::new()).unwrap(), ("tsv".into(), "é\tb\n".into()));
    }
    assert!(refusal(&zipped(&[("a", "1"), ("b", "2")])).contains("several files (2 in all: a, b)"));
    assert!(refusal(&zipped(&[("d/", "")])).contains("no file"));
    assert!(refusal(&one[..one.len() - 30]).contains("truncated"));
    assert!(refusal(&zipped(&[("a", zipped(&[("b", &one)]))])).contains("not text, but a zip"));
    let mut damaged = zipped(&[("a", "owl\n")]);
    let entry = damaged.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    damaged[entry + 16] ^= 1;
    assert!(refusal(&damaged).contains("damaged"));
}

#[test]
fn a_searched_container_says_what_it_is() {
    let kind = |bytes: &[u8]| Source::open(file_with(bytes).path(), &Options::new()).unwrap().container();
    assert_eq!(kind(&zipped(&[("a", "owl")])), Some("a zip archive"));
    assert_eq!(kind(&packed(Compression::Gzip, b"\x04\x22\x4D\x18")), Some("an lz4 archive"));
    assert!(kind(&packed(Compression::Gzip, &packed(Compression::Xz, b"owl"))).is_some());
    assert_eq!(kind(b"%PDF-1.4\n1 0 obj\n<< >>"), Some("a PDF document"));
    for signatures in [&b"PK is text\n"[..], b"%PDF-1.4\nGIF89a\n", b"!<arch>\nGIF89a\n"] {
        assert_eq!(entries(signatures, &Options::new()).unwrap()[0].0, 1);
    }
}

#[test]
fn the_cells_of_a_workbook_are_read_as_they_are_meant() {
    let rows = r#"<row r="2"><c r="A2" t="s"><v>0</v></c><c r="C2" s="1"><v>45351</v></c><c s="1"><v>45351.5</v></c></row>
        <row><c s="2"><v>501</v></c><c><v>4.915112345678E12</v></c><c t="b"><v>1</v></c><c s="3"><v>0.75</v></c></row>"#;
    let expected =
        "\n\"Lee, \"\"Al\"\"\",,2024-02-29,2024-02-29 12:00:00\n00501,4915112345678,TRUE,18:00:00\n";
    let (options, warnings) = listening();
    let book = xlsx(&[(r#"name="Empty""#, ""), (r#"name="A""#, rows)]);
    assert_eq!(as_text(&book, &options).unwrap(), ("csv".into(), expected.into()));
    assert!(warnings.try_recv().is_err());

    let column = r#"<row><c r="B1" t="s"><v>0</v></c></row><row><c r="B2"><f>1+1</f><v/></c></row>"#;
    let book = xlsx(&[(r#"name="H" state="hidden""#, rows), (r#"name="A""#, column), (r#"name="B""#, rows)]);
    assert_eq!(entries(&book, &options).unwrap(), [(1, br#"Lee, "Al""#.to_vec())]);
    assert!(warnings.try_recv().unwrap().contains("only the sheet 'A' is read, and not 'H', 'B'"));
    assert!(warnings.try_recv().unwrap().contains("row 2: a formula"));
}

#[test]
fn the_cells_of_an_opendocument_sheet_are_too() {
    let rows = r#"<table:table-row table:number-rows-repeated="2">
        <table:table-cell><office:annotation><text:p>note</text:p></office:annotation>
          <text:p>a<text:s text:c="2"/><text:span>&amp;&#233;</text:span></text:p><text:p>b</text:p></table:table-cell>
        <table:table-cell table:number-columns-repeated="2"/>
        <table:table-cell office:value-type="float" office:value="1234.5"><text:p>1.234,50</text:p></table:table-cell>
        <table:table-cell office:value-type="float" office:value="7"><text:p>007</text:p></table:table-cell>
        <table:table-cell office:value-type="date" office:date-value="2024-02-29T00:00:00"><text:p>2/29</text:p></table:table-cell>
        <table:table-cell office:value-type="time" office:time-value="PT13H05M00S"/>
        <table:table-cell table:number-columns-repeated="16000"/></table:table-row>
        <table:table-row table:number-rows-repeated="99999999999"><table:table-cell/></table:table-row>"#;
    let row = "\"a  &é\nb\",,,1234.5,007,2024-02-29,13:05:00\n";
    assert_eq!(as_text(&ods(rows), &Options::new()).unwrap().1, row.repeat(2));
}

#[test]
fn a_small_workbook_cannot_ask_for_all_of_the_memory() {
    let cell = |content: &str| {
        ods(&format!(
            r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell
            table:number-columns-repeated="16000"><text:p>{content}</text:p></table:table-cell></table:table-row>"#
        ))
    };
    let endless = format!(r#"<row><c t="inlineStr"><is><t>{}</t></is></c></row>"#, "a".repeat(17 << 20));
    for bomb in [
        cell(&"a".repeat(9999)),
        cell(r#"<text:s text:c="9999999999"/>"#),
        xlsx(&[(r#"name="A""#, &endless)]),
    ] {
        assert_eq!(as_text(&bomb, &Options::new()).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn a_mark_is_not_believed_of_a_binary_file() {
    let mut random = fastrand::Rng::with_seed(4);
    let noise: Vec<u8> = (0..9000).map(|_| random.u8(..)).collect();
    let firmware = b"\0\xEA\x01\0\0\0Boot loader v2\0\0\0\0";
    for rest in [&firmware[..], b"Boot loader v2\0\0", b"plain text after two stray bytes\n", &noise] {
        for mark in [&b"\xFF\xFE"[..], b"\xFE\xFF", b"\xFF\xFE\0\0"] {
            let binary = [mark, rest].concat();
            assert!(read(&binary, &Options::new()).unwrap() == binary, "{}", binary[..18].escape_ascii());
        }
    }
    for text in [
        "",
        "猫頭鷹",
        "上海\0",
        "ふくろうとのねこがきつねをみていたのです",
        "one\0two\0",
        "a\x01b\x01c\n",
        "🦉",
    ] {
        assert_eq!(read(&utf16(&format!("\u{FEFF}{text}")), &Options::new()).unwrap(), text.as_bytes());
    }
    let records = b"a\0\n\0".repeat(40);
    assert_eq!(read(&records, &Options::new().zero_terminated(true)).unwrap(), records);
}

#[test]
fn a_second_spelling_is_found_however_late_it_comes() {
    let options = Options::new().encoding("shift_jis").unwrap();
    // One kanji, first as IBM spells it and then as NEC does.
    for (last, is_written) in [(b"\xFB\xFC", true), (b"\xEE\xE0", false)] {
        let bytes = [&b"\x82\xA0 owl\n".repeat(99_999)[..], last].concat();
        let mut source = Source::open(file_with(&bytes).path(), &options).unwrap();
        source.head().unwrap();
        let (mut writer, mut text) = (source.form().writer(Vec::new()).unwrap(), Vec::new());
        source.read_to_end(&mut text).unwrap();
        match writer.write_all(&text).and_then(|()| writer.finish()) {
            Ok(written) => assert!(is_written && written == bytes),
            Err(error) => assert!(!is_written && error.to_string().starts_with("line 100000: "), "{error}"),
        }
    }
}
