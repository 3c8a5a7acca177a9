use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};

use tempfile::NamedTempFile;

use super::charset::Charset;
use super::source::compression::Compression::{self, Bgzf, Bzip2, Gzip, Xz, Zstd};
use super::*;
use crate::Result;

pub(super) fn file_with(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    file
}

/// Options, and the warnings that they are given.
pub(super) fn listening() -> (Options, Receiver<String>) {
    let (sender, warnings) = mpsc::channel();
    (Options::new().on_warning(move |warning| sender.send(warning.to_string()).unwrap()), warnings)
}

fn saved_as(form: &Form, text: &[u8]) -> Vec<u8> {
    let mut writer = form.writer(Vec::new()).unwrap();
    text.chunks(1001).for_each(|piece| writer.write_all(piece).unwrap());
    writer.finish().unwrap()
}

pub(super) fn packed(compression: Compression, text: &[u8]) -> Vec<u8> {
    saved_as(&Form { compression: Some(compression), ..Form::default() }, text)
}

pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    Source::open(file_with(bytes).path(), options)?.read_to_end(&mut text)?;
    Ok(text)
}

pub(super) fn entries(bytes: &[u8], options: &Options) -> Result<Vec<(u64, Vec<u8>)>> {
    let mut entries = Vec::new();
    list::for_each(file_with(bytes).path(), options, |line, entry| {
        entries.push((line, entry.to_vec()));
        Ok(())
    })?;
    Ok(entries)
}

pub(super) fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_form_is_read_and_written_back() {
    let text = "naïve 🦉 сова\r\n".repeat(4000);
    let marks: [&[u8]; 6] =
        [b"", b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF", b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
    for compression in [None].into_iter().chain([Gzip, Bgzf, Zstd, Xz, Bzip2].map(Some)) {
        for mark in marks {
            let charset = Charset::marked(mark).map_or(Charset::Utf8, |(_, charset)| charset);
            let bytes = saved_as(
                &Form { compression, charset, mark: mark.to_vec(), ..Form::default() },
                text.as_bytes(),
            );
            let (file, mut back) = (file_with(&bytes), String::new());
            let mut source = Source::open(file.path(), &Options::new()).unwrap();
            let plain = compression.is_none() && charset == Charset::Utf8;
            assert_eq!(
                source.plain().map(|plain| plain.1),
                plain.then_some(mark.len() as u64..bytes.len() as u64)
            );
            source.read_to_string(&mut back).unwrap();
            assert!(
                back == text && saved_as(&source.form(), text.as_bytes()) == bytes,
                "{:?}",
                source.form()
            );
            assert!(read(&bytes, &Options::new().raw(true)).unwrap() == bytes);
        }
    }
    assert_eq!(read(b"\xFE\xFF\0a\xD8\x3E\xDD\x89", &Options::new()).unwrap(), "a🦉".as_bytes());
    assert_eq!(read(b"\xFF\xFE\0\0\x89\xF9\x01\0", &Options::new()).unwrap(), "🦉".as_bytes());
}

#[test]
fn members_are_joined_and_damage_is_an_error() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: Vec<u8> = (0..400_000).map(|_| random.alphanumeric() as u8).collect();
    for options in [Options::new(), Options::new().threads(1)] {
        for (compression, before, after) in [
            (Compression::Gzip, &b""[..], &[0; 9][..]),
            (Compression::Xz, b"", &[0; 8]),
            (Compression::Bzip2, b"", &[0; 3]),
            (Compression::Zstd, b"\x5E\x2A\x4D\x18\x01\0\0\0x", b""),
        ] {
            let member = packed(compression, &text);
            let whole = [before, &member, &packed(compression, b""), &member, after].concat();
            assert!(read(&whole, &options).unwrap() == text.repeat(2));
            for cut in [5, 20, 100, member.len() - 1] {
                let (file, mut good) = (file_with(&[&member, &member[..cut]].concat()), Vec::new());
                let mut source = Source::open(file.path(), &options).unwrap();
                let error = crate::Error::from(source.read_to_end(&mut good).unwrap_err());
                assert!(
                    error.path() == Some(file.path()) && error.to_string().contains("truncated"),
                    "{error}"
                );
                assert!(good.starts_with(&text) && source.read(&mut [0]).is_err());
            }
            assert!(read(&[&member[..], b"junk"].concat(), &options).is_err());
            let mut damaged = member;
            damaged[9000] ^= 1;
            assert!(read(&damaged, &options).unwrap_err().to_string().contains("damaged"));
        }
    }
}

#[test]
fn nothing_is_lost_silently_between_encodings() {
    let (options, warnings) = listening();
    let file = file_with(b"\x82\xA0\n\xFFa\xFF\x82");
    let mut source = Source::open(file.path(), &options.encoding("shift_jis").unwrap()).unwrap();
    let mut writer = source.form().writer(Vec::new()).unwrap();
    assert!(writer.write_all("🦉".as_bytes()).unwrap_err().to_string().contains("U+1F989"));
    assert_eq!(std::io::read_to_string(&mut source).unwrap(), "あ\n\u{FFFD}a\u{FFFD}\u{FFFD}");
    assert!(matches!(&warnings.try_iter().collect::<Vec<_>>()[..], [only] if only.contains("line 2")));
    assert!(writer.finish().is_err());
}

#[test]
fn utf16_without_a_mark() {
    for text in ["owl\n", "сова\r\nлиса\r\n", "猫頭鷹\n狐狸\n上海\n"] {
        let big_endian: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(read(&utf16(text), &Options::new()).unwrap(), text.as_bytes());
        assert_eq!(read(&big_endian, &Options::new()).unwrap(), text.as_bytes());
    }
    assert_eq!(entries(&utf16("owl"), &Options::new()).unwrap(), [(1, b"owl".to_vec())]);
    let (options, warnings) = listening();
    assert_eq!(entries(b"one\ntwo\nfour\n\0", &options).unwrap()[1].1, b"two");
    assert!(warnings.try_recv().unwrap().contains("line 4: there is a zero byte"));
    for binary in [&b"a\0b\0"[..], b"ab\n\0", b"one\0two\0three\0", b"\x7FELF\x02\x01\0\0\n\0"] {
        assert_eq!(read(binary, &Options::new()).unwrap(), binary);
    }
}

#[test]
fn lines_agree_with_a_naive_split() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..300 {
        let length = if round % 30 == 0 { 200_000 } else { random.usize(..12) };
        let alphabet = if round == 0 { "a" } else { "ab \r\n" };
        let text: String =
            (0..length).map(|_| *random.choice(alphabet.as_bytes()).unwrap() as char).collect();
        let numbered = |text: &str| (1..).zip(text.split_terminator('\n').map(Vec::from)).collect::<Vec<_>>();
        assert_eq!(entries(text.as_bytes(), &Options::new().raw(true)).unwrap(), numbered(&text));
        let mut expected = numbered(&text.replace("\r\n", "\n").replace('\r', "\n"));
        expected.retain(|(_, entry)| !entry.trim_ascii().is_empty());
        assert_eq!(entries(text.as_bytes(), &Options::new()).unwrap(), expected);
    }
}

#[test]
fn doubts_get_one_warning_each() {
    let (options, warnings) = listening();
    let found = entries(b"a\n\xEF\xBB\xBFb\nc\xE9d\ne \n\xE9\n f", &options).unwrap();
    assert_eq!((&found[1].1[..], &found[3].1[..], found.len()), (&b"b"[..], &b"e "[..], 6));
    list::warn_if_table("list.CSV.gz", &options);
    let expected = ["line 3: not valid UTF-8", "line 4: the entry has a space", "`column`"];
    let given: Vec<_> = warnings.try_iter().collect();
    assert!(
        given.len() == 3 && given.iter().zip(expected).all(|(given, part)| given.contains(part)),
        "{given:?}"
    );
    assert!(entries(b"PK\x03\x04...xl/workbook.xml", &options).unwrap_err().to_string().contains("Excel"));
}

#[cfg(unix)]
#[test]
fn a_live_pipe_is_answered_line_by_line() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"(\r").unwrap();
    let file = std::os::fd::OwnedFd::from(reader).into();
    let live = source::Expect { live: true, ..source::Expect::TEXT };
    let source = Source::new(file, "pipe".as_ref(), None, &Options::new(), live).unwrap();
    let mut lines = Entries::new(source, &Options::new());
    assert_eq!(lines.next_line().unwrap(), Some((1, &b"("[..])));
    writer.write_all(b"\nb\n\n").unwrap();
    assert_eq!(lines.next_line().unwrap(), Some((2, &b"b"[..])));
    assert!(lines.may_wait());
    drop(writer);
    assert_eq!(lines.next_line().unwrap(), None);
}

#[cfg(unix)]
#[test]
fn an_endless_line_is_refused() {
    let error = list::for_each("/dev/zero", &Options::new(), |_, _| Ok(())).unwrap_err();
    assert_eq!((error.kind(), error.line()), (crate::ErrorKind::Limit, Some(1)));
}

#[test]
fn the_form_does_not_depend_on_how_the_first_bytes_arrive() {
    use super::documents::{Documents, Format};
    let texts = |bytes: &[u8], format| {
        let (file, mut texts) = (file_with(bytes), Vec::new());
        let each = |record: documents::Record| {
            texts.push(record.into_text());
            Ok(())
        };
        Documents::new([file.path()]).format(format).for_each(each).unwrap();
        texts
    };
    let json = [&b"\n"[..], b"[\"10.0.0.0/8\"]"].map(|member| packed(Compression::Gzip, member)).concat();
    for most in [0, 1, 3] {
        source::buffered::cut_reads(most);
        assert_eq!(entries(&utf16("owl\nfox\n"), &Options::new()).unwrap()[1], (2, b"fox".to_vec()));
        assert_eq!(texts(b">a\rAC\r>b\rGT\r", Format::Fasta), [b"AC", b"GT"]);
        assert_eq!(
            prefixes::Prefixes::new([file_with(&json).path()])
                .build(crate::ip::IpTable::builder())
                .unwrap()
                .len(),
            1
        );
        assert!(entries(b"PK\x03\x04xl/", &Options::new()).unwrap_err().to_string().contains("Excel"));
    }
    source::buffered::cut_reads(0);
}

#[cfg(unix)]
#[test]
fn crs_are_known_as_line_ends_in_a_pipe_too() {
    for (text, expected) in [(&b"one\rtwo\r"[..], true), (b"one\r\ntwo", false), (b"1%\r2%\r\0", false)] {
        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(text).unwrap();
        // An LF or a zero byte must settle it while the pipe is still open.
        let _open = (!expected).then_some(writer);
        source::buffered::cut_reads(1);
        let (file, live) = (
            std::os::fd::OwnedFd::from(reader).into(),
            source::Expect { live: true, ..source::Expect::ANYTHING },
        );
        let mut source = Source::new(file, "pipe".as_ref(), None, &Options::new(), live).unwrap();
        assert_eq!(source.ends_lines_with_cr().unwrap(), expected);
        source::buffered::cut_reads(0);
    }
}
