//! Decompression and decoding give what their libraries give in one call, and can be undone.
#![no_main]

use std::io::Read;

use encoding_rs::Encoding;
use strawl::fuzzing;
use strawl::input::Options;
use strawl_fuzz::reading::{bzip2, file, gzip, xz, zstd};
use strawl_fuzz::{Dice, one_in};

const LABELS: [&str; 12] = [
    "utf-8",
    "utf-16le",
    "utf-16be",
    "utf-32le",
    "utf-32be",
    "latin1",
    "koi8-r",
    "shift_jis",
    "euc-kr",
    "gb18030",
    "big5",
    "iso-2022-jp",
];
const MARKS: [(&[u8], &str); 5] = [
    (b"\xEF\xBB\xBF", "utf-8"),
    (b"\xFF\xFE\0\0", "utf-32le"),
    (b"\0\0\xFE\xFF", "utf-32be"),
    (b"\xFF\xFE", "utf-16le"),
    (b"\xFE\xFF", "utf-16be"),
];
const MOST: u64 = 1 << 17;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let (label, packing, cut) = (LABELS.get(dice.below(32)).copied(), dice.below(16), dice.below(32));
    let options = label.map_or(Ok(Options::new()), |label| Options::new().encoding(label)).unwrap();
    let read = |bytes: &[u8], cut| {
        fuzzing::cut_reads(cut);
        let (path, mut text) = (file("text", bytes), Vec::new());
        let read = fuzzing::text(&path, &options).and_then(|it| Ok(it.take(MOST).read_to_end(&mut text)?));
        fuzzing::cut_reads(0);
        read.map(|_| text).map_err(|error| assert_eq!(error.path(), Some(&*path))).ok()
    };
    // Repeating the text carries it past the first bytes, from which its form is judged.
    let bytes = &dice.0.repeat(if one_in(32, data) { 4200 / dice.0.len().max(1) + 1 } else { 1 });
    let text = read(bytes, 0);
    if text.as_ref().is_some_and(|text| text.len() as u64 == MOST) {
        return;
    }
    assert_eq!(text, read(bytes, 1 + cut));

    let (is_gzip, mut unpacked) = (bytes.starts_with(b"\x1F\x8B\x08"), Vec::new());
    if is_gzip || matches!(bytes[..], [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..0x60, 0x2A, 0x4D, 0x18, ..]) {
        let whole = match is_gzip {
            true => flate2::read::MultiGzDecoder::new(&bytes[..]).read_to_end(&mut unpacked).is_ok(),
            false => zstd::stream::copy_decode(&bytes[..], &mut unpacked).is_ok(),
        };
        let is_text = whole && !fuzzing::is_container(&unpacked);
        assert!(!is_text || text.is_some_and(|text| is_decoding(&text, &unpacked, label)));
        return;
    }
    if fuzzing::is_container(bytes) {
        return;
    }
    let text = text.expect("only an archive can be damaged");
    assert!(is_decoding(&text, bytes, label), "{}", text.escape_ascii());

    let (front, back) = bytes.split_at(cut.min(bytes.len()));
    let packed = match packing {
        1 => [gzip(front), gzip(b""), vec![0; cut % 3], gzip(back)].concat(),
        2 => [b"\x5A\x2A\x4D\x18\x01\0\0\0x".to_vec(), zstd(front), zstd(back)].concat(),
        3 => [xz(front), vec![0; cut % 5], xz(back)].concat(),
        4 => [bzip2(front), bzip2(b""), bzip2(back)].concat(),
        _ => bytes.clone(),
    };
    if packed != *bytes {
        assert_eq!(read(&packed, cut).as_ref(), Some(&text));
        assert_eq!(read(&packed[..packed.len() - 1], cut), None, "a truncated archive is read");
    }
    match fuzzing::written_back(&file("text", &packed), &options, 1 + cut) {
        Ok(written) if packed == *bytes => assert_eq!(written, *bytes),
        Ok(written) => assert_eq!(read(&written, 0), Some(text)),
        Err(error) => assert!(error.to_string().contains("cannot be written"), "{error}"),
    }
});

fn is_decoding(text: &[u8], bytes: &[u8], label: Option<&str>) -> bool {
    let marked = MARKS.iter().find_map(|&(mark, label)| Some((bytes.strip_prefix(mark)?, label)));
    if marked.is_some_and(|(rest, label)| text == decode(rest, label)) {
        return true;
    }
    // The marks of UTF-16 and UTF-32 are not believed of binary data.
    match label {
        _ if bytes.starts_with(MARKS[0].0) => false,
        Some(label) => text == decode(bytes, label),
        None if bytes.contains(&0) => LABELS[..3].iter().any(|label| text == decode(bytes, label)),
        None => text == bytes,
    }
}

fn decode(bytes: &[u8], label: &str) -> Vec<u8> {
    let value = match label {
        "utf-8" => return bytes.to_vec(),
        "utf-32le" => u32::from_le_bytes,
        "utf-32be" => u32::from_be_bytes,
        _ => {
            let encoding = Encoding::for_label(label.as_bytes()).unwrap();
            return encoding.decode_without_bom_handling(bytes).0.as_bytes().to_vec();
        }
    };
    let character = |unit: &[u8]| char::from_u32(value(unit.try_into().ok()?));
    bytes.chunks(4).map(|unit| character(unit).unwrap_or('\u{FFFD}')).collect::<String>().into()
}
