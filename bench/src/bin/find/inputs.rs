//! Inputs that are derived from the corpus. Each is made once, and kept beside it.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use fastrand::Rng;
use strawl_bench::{corpus, lines, read};

/// The path of a corpus file, made first if it is a derived one.
pub fn path(name: &str) -> PathBuf {
    let path = corpus(name);
    if name == "tree" && !path.exists() {
        for (index, piece) in read("code.txt").chunks(6000).take(20_000).enumerate() {
            let folder = path.join((index / 50).to_string());
            fs::create_dir_all(&folder)
                .and_then(|()| fs::write(folder.join(format!("{index}.c")), piece))
                .expect("the disk has room");
        }
    } else if !path.exists() {
        let part = path.with_extension("part");
        let mut out = BufWriter::new(File::create(&part).expect("the corpus folder is writable"));
        make(name, &mut Rng::with_seed(1), &mut |line| {
            out.write_all(line).and_then(|()| out.write_all(b"\n")).expect("the disk has room");
        });
        out.flush().and_then(|()| fs::rename(part, &path)).expect("the disk has room");
    }
    path
}

fn make(name: &str, random: &mut Rng, line: &mut dyn FnMut(&[u8])) {
    let mut each = |source: &str, change: &mut dyn FnMut(usize, &[u8]) -> Vec<u8>| {
        lines(&read(source)).into_iter().enumerate().for_each(|(index, text)| line(&change(index, text)));
    };
    match name {
        "one.txt" => line(b"spin_lock_irqsave"),
        "domains-and-short.txt" => {
            each("domains-1m.txt", &mut |_, domain| domain.to_vec());
            [&b"Q#"[..], b"~z~", b"j@qx"].into_iter().for_each(line);
        }
        // The log's own form, so that the shared start is in every line of the text.
        "urls-1m.txt" => each("domains-1m.txt", &mut |_, domain| [URL_START, domain].concat()),
        "urls.log" => {
            let mut size = 0;
            for text in lines(&read("proxy.log")) {
                let host = text.windows(12).position(|window| window == b"https://www.").expect("a URL");
                let changed = [&text[..host], URL_START, &text[host + 12..]].concat();
                size += changed.len() + 1;
                if size <= 256 << 20 {
                    line(&changed);
                }
            }
        }
        "half-of-hashes.txt" => each("hashes-1m.txt", &mut |index, hash| {
            if index % 2 == 0 { hash.to_vec() } else { format!("{:032x}", random.u128(..)).into() }
        }),
        "words-100k.tsv" => {
            each("words-100k.txt", &mut |_, word| [word, b"\t", &word.to_ascii_uppercase()].concat())
        }
        "e.txt" => line(b"e"),
        "https.txt" => line(b"https://"),
        "english-250.txt" | "english-2000.txt" => {
            let text = read("english.txt");
            let words: Vec<_> = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
            words.join(&b' ').chunks(if name == "english-250.txt" { 250 } else { 2000 }).for_each(line);
        }
        "russian-1.txt" => line("государство".as_bytes()),
        "russian-1k.txt" | "chinese-1k.txt" => {
            let text = String::from_utf8(read(&name.replace("-1k", ""))).expect("UTF-8");
            let runs = text.split(|c: char| c.is_ascii() || !c.is_alphabetic());
            let runs: Vec<Vec<char>> = runs
                .take(500_000)
                .map(|run| run.chars().collect())
                .filter(|run: &Vec<_>| run.len() >= 6)
                .collect();
            for run in random.choose_multiple(runs, 1000) {
                let part = if name.starts_with("chinese") { &run[1..random.usize(3..6)] } else { &run };
                line(part.iter().collect::<String>().as_bytes());
            }
        }
        "signatures.txt" => cuts(&read("binary.txt"), 8..33, random, line),
        "mixed.txt" => cuts(&read("code.txt"), 3..61, random, line),
        "common.txt" => {
            let table = String::from_utf8(read("weighted-words.tsv")).expect("ASCII");
            let mut words: Vec<_> =
                table.lines().filter_map(|row| row.split_once('\t')).filter(|row| row.0.len() > 2).collect();
            words.sort_by_key(|&(word, count)| {
                (std::cmp::Reverse(count.parse::<u64>().expect("a count")), word)
            });
            words[..100].iter().for_each(|(word, _)| line(word.as_bytes()));
        }
        _ => panic!("{name} is missing; run bench/make-corpus"),
    }
}

const URL_START: &[u8; 30] = b"https://cdn.example.com/go/to/";

/// 10,000 pieces of `text` without line ends or much repetition. Nine in ten are then reversed, so
/// that they have its bytes but seldom occur.
fn cuts(text: &[u8], lengths: std::ops::Range<usize>, random: &mut Rng, line: &mut dyn FnMut(&[u8])) {
    let pieces = std::iter::repeat_with(|| {
        text[random.usize(..text.len() - lengths.end)..][..random.usize(lengths.clone())].to_vec()
    });
    let varied = |piece: &Vec<u8>| {
        piece.windows(2).all(|pair| pair[0] != pair[1]) && !piece.iter().any(|byte| b"\n\r".contains(byte))
    };
    for (index, mut piece) in pieces.filter(varied).take(10_000).enumerate() {
        if index % 10 != 0 {
            piece.reverse();
        }
        line(&piece);
    }
}
