//! Zips, spreadsheets and MaxMind DBs are read or refused, in bounded time and memory. A zip's checksums
//! would stop every mutation, so the fuzzer writes the parts and they are zipped here.
#![no_main]

use std::io::{Cursor, Write};

use strawl::fuzzing;
use strawl::input::Options;
use strawl::input::prefixes::Prefixes;
use strawl::ip::IpTable;
use strawl_fuzz::Dice;
use strawl_fuzz::reading::file;
use zip::write::SimpleFileOptions;

const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let (kind, options) = (dice.byte(), Options::new());
    let bytes = match kind {
        b'x' => xlsx(dice.0),
        b'o' => zipped(&[
            ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
            ("content.xml", dice.0),
        ]),
        b'm' => {
            let read = Prefixes::new([file("table.mmdb", dice.0)]).build(IpTable::builder());
            return read.map_or_else(
                |error| assert!(error.path().is_some(), "{error}"),
                |table| table.verify().unwrap(),
            );
        }
        _ => dice.0.to_vec(),
    };
    let path = file("list", &bytes);
    for error in
        [fuzzing::list(&path, &options).err(), fuzzing::table(&path, &options).err()].into_iter().flatten()
    {
        assert!(error.path() == Some(&path), "{error}");
    }
});

/// `parts` are the sheet, the shared strings and the styles, with a NUL between them.
fn xlsx(parts: &[u8]) -> Vec<u8> {
    let mut parts = parts.split(|&byte| byte == 0);
    let relation = |kind, target| {
        format!(
            r#"<Relationships><Relationship Id="r" Type="{RELATION}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let workbook = format!(
        r#"<workbook xmlns:r="{RELATION}"><sheets><sheet name="A" sheetId="1" r:id="r"/></sheets></workbook>"#
    );
    zipped(&[
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", workbook.as_bytes()),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/1.xml").as_bytes()),
        ("xl/worksheets/1.xml", parts.next().unwrap_or_default()),
        ("xl/sharedStrings.xml", parts.next().unwrap_or(b"<sst></sst>")),
        ("xl/styles.xml", parts.next().unwrap_or(b"<styleSheet></styleSheet>")),
    ])
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(
                *name,
                SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
