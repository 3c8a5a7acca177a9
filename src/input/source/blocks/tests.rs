//! Unpacking by blocks against each format's ordinary reader, on whole and on damaged files.

use std::io::{Cursor, Read, Seek, Write};

use fastrand::Rng;

use super::*;
use crate::input::source::compression::{Compression, Header};
use crate::input::source::decompress;

/// Lines of random words, and some runs, which bzip2 encodes in its own way.
fn text(len: usize) -> Vec<u8> {
    let mut random = Rng::with_seed(len as u64);
    let mut text = Vec::new();
    while text.len() < len {
        let count = if random.u8(..) == 0 { random.usize(4..600) } else { 1 };
        text.extend(std::iter::repeat_n(random.choice(*b"abcdefghijklmnop \n").unwrap(), count));
    }
    text.truncate(len);
    text
}

/// At the fastest level, whose blocks are the smallest. The text is written in pieces of `piece` bytes.
fn packed(compression: Compression, text: &[u8], threads: usize, piece: usize) -> Vec<u8> {
    let level = u32::from(compression != Compression::Xz);
    let mut packer = Packer::new(compression, &Header::Default, Some(level), threads).unwrap();
    let mut bytes = Vec::new();
    text.chunks(piece).for_each(|piece| packer.write(piece, &mut bytes).unwrap());
    packer.finish(&mut bytes).unwrap();
    bytes
}

/// The text up to any error, and the error.
fn drain(mut reader: impl Read) -> (Vec<u8>, Option<String>) {
    let mut text = Vec::new();
    let error = reader.read_to_end(&mut text).err().map(|error| error.to_string());
    (text, error)
}

fn ordinary_reader(compression: Compression, bytes: &[u8]) -> decompress::Decompressor {
    decompress::open(compression, &[], Cursor::new(bytes.to_vec())).unwrap().reader
}

fn by_blocks(compression: Compression, bytes: &[u8]) -> Unpacker {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&[b"skipped", bytes].concat()).unwrap();
    let range = 7..file.stream_position().unwrap();
    Unpacker::new(compression, ordinary_reader(compression, bytes), file, range)
}

/// A file of each format that has several blocks, and its text.
fn files() -> Vec<(Compression, Vec<u8>, Vec<u8>)> {
    let [short, long] = [400_000, 2_200_000].map(text);
    let one_by_one = |compression, text: &[u8]| {
        text.chunks(70_000).flat_map(|part| packed(compression, part, 1, 1 << 20)).collect()
    };
    vec![
        (Compression::Bgzf, packed(Compression::Bgzf, &long, 1, 1 << 20), long.clone()),
        (Compression::Bzip2, packed(Compression::Bzip2, &short, 1, 1 << 20), short.clone()),
        (Compression::Bzip2, one_by_one(Compression::Bzip2, &short), short.clone()),
        (Compression::Xz, packed(Compression::Xz, &long, 1, 1 << 20), long.clone()),
        (Compression::Zstd, one_by_one(Compression::Zstd, &long), long.clone()),
    ]
}

#[test]
fn the_bytes_depend_on_neither_the_threads_nor_the_writes() {
    use Compression::*;
    for (compression, longest) in
        [(Gzip, 600_000), (Bgzf, 600_000), (Bzip2, 200_000), (Xz, 1_100_000), (Zstd, 5_000_000)]
    {
        for text in [0, 1, 256 << 10, longest].map(text) {
            let bytes = packed(compression, &text, 1, 1 << 22);
            assert!(bytes == packed(compression, &text, 3, 4099), "{compression:?} {}", text.len());
            assert!(drain(ordinary_reader(compression, &bytes)) == (text, None), "{compression:?}");
        }
    }
}

#[test]
fn text_that_does_not_compress_fits_the_blocks_of_deflate_at_every_level() {
    let mut text = vec![0; 600_000];
    Rng::with_seed(1).fill(&mut text);
    for compression in [Compression::Gzip, Compression::Bgzf] {
        for level in 0..=9 {
            let mut packer = Packer::new(compression, &Header::Default, Some(level), 1).unwrap();
            let mut bytes = Vec::new();
            packer.write(&text, &mut bytes).unwrap();
            packer.finish(&mut bytes).unwrap();
            let by_zlib = drain(flate2::read::MultiGzDecoder::new(&bytes[..]));
            assert!(by_zlib == (text.clone(), None), "{compression:?} at level {level}");
        }
    }
}

#[test]
fn a_wrong_checksum_of_an_xz_block_is_found() {
    let text = text(2_200_000);
    let mut bytes = packed(Compression::Xz, &text, 1, 1 << 20);
    let mut checksum = crc64fast::Digest::new();
    checksum.write(&text[1 << 20..2 << 20]);
    let at = memchr::memmem::find(&bytes, &checksum.sum64().to_le_bytes()).expect("the second block has it");
    bytes[at] ^= 1;
    assert!(drain(by_blocks(Compression::Xz, &bytes)).1.is_some_and(|error| error.contains("damaged")));
}

#[test]
fn a_whole_file_is_unpacked_by_its_blocks() {
    for (compression, bytes, text) in files() {
        let mut reader = by_blocks(compression, &bytes);
        let mut half = vec![0; text.len() / 2];
        half.chunks_mut(1000).for_each(|piece| reader.read_exact(piece).unwrap());
        assert!(reader.is_in_blocks(), "{compression:?}");
        assert!(drain(half.chain(reader)) == (text, None), "{compression:?}");
    }
}

#[test]
fn damage_is_reported_as_the_ordinary_reader_reports_it() {
    let mut random = Rng::with_seed(3);
    let one_stream = [Compression::Gzip, Compression::Zstd].map(|compression| {
        let text = text(400_000);
        (compression, packed(compression, &text, 1, 1 << 20), text)
    });
    for (compression, bytes, text) in files().into_iter().chain(one_stream) {
        assert!(drain(by_blocks(compression, &bytes)) == (text.clone(), None), "{compression:?}");
        for round in 0..8 {
            let mut damaged = bytes.clone();
            // The ends of a file hold its index, its checksum or its end marker.
            let at =
                if round < 4 { random.usize(100..bytes.len()) } else { bytes.len() - random.usize(1..40) };
            match round % 4 {
                0 => damaged.truncate(at),
                1 => damaged.extend(if round == 1 { &b"more"[..] } else { &[0; 8] }),
                _ => damaged[at] ^= 1 << random.u8(..8),
            }
            let (expected, expected_error) = drain(ordinary_reader(compression, &damaged));
            let (found, error) = drain(by_blocks(compression, &damaged));
            assert_eq!(error, expected_error, "{compression:?} in round {round}");
            // How much a decoder gives of a damaged block depends on the sizes of the reads.
            let good =
                |given: &[u8]| given.iter().zip(&text).take_while(|(left, right)| left == right).count();
            assert!(good(&found) + (1 << 17) > good(&expected), "{compression:?} in round {round}");
            assert!(error.is_some() || found == expected);
        }
    }
}
