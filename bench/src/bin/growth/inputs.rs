//! Generated inputs whose answers follow from their size.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::net::Ipv4Addr;
use std::path::Path;

/// The entries of each `few.*` input, at either size.
pub const FEW: u64 = 1000;
/// The run of `z` in `square`.
pub const PALINDROME: u64 = 101;
/// The characters in which `edited` differs from `square`.
pub const EDITS: u64 = 10;

enum Recipe {
    /// Writes record `i` of `n`.
    Records(fn(&mut dyn Write, u64, u64) -> io::Result<()>),
    /// Character `i` of `n`.
    Characters(fn(u64, u64) -> u8),
    /// The arguments of `strawl` that build it.
    Built(&'static str),
}
use Recipe::{Built, Characters, Records};

/// Each input's name, its records at the smaller size, and how it is made.
const INPUTS: &[(&str, u64, Recipe)] = &[
    ("keys", 200_000, Records(|out, i, _| writeln!(out, "{:016x}", key(i)))),
    ("pairs", 200_000, Records(pair)),
    ("keys.set", 200_000, Built("compile -f keys -o keys.set")),
    ("pairs.dict", 200_000, Built("dict build pairs -o pairs.dict")),
    ("queries", 100_000, Records(|out, i, _| writeln!(out, "{:016x}", key(i % FEW)))),
    ("typos", 2_000, Records(|out, i, _| writeln!(out, "{:016x}z", key(i % FEW)))),
    ("log", 500_000, Records(log_line)),
    (
        "log.jsonl",
        500_000,
        Records(|out, i, _| writeln!(out, r#"{{"n":{i},"key":"{:016x}"}}"#, key(entry(i)))),
    ),
    ("log.json", 500_000, Records(indented_record)),
    (
        "chromosome",
        150_000,
        Records(|out, i, _| writeln!(out, "{}{}", if i == 0 { ">one\n" } else { "" }, bases(i))),
    ),
    ("chromosome.gz", 150_000, Built("find -v absent chromosome --output chromosome.gz")),
    ("log.csv", 500_000, Records(table_row)),
    ("hosts", 200_000, Records(host)),
    ("stix", 50_000, Records(stix_indicator)),
    ("long.url", 1_000, Records(long_url)),
    ("nested.ranges", 2_000, Records(nested_range)),
    (
        "accented",
        200_000,
        Records(|out, i, _| writeln!(out, "{}", format!("{:016X}", key(i % FEW)).replace('E', "É"))),
    ),
    (
        "genome",
        10_000,
        Records(|out, i, _| writeln!(out, "{}{}", if i == 0 { ">one\n" } else { "" }, bases(i))),
    ),
    (
        "reads",
        200_000,
        Records(|out, i, _| writeln!(out, "@{i}\n{}\n+\n{}", bases(entry(i)), "I".repeat(64))),
    ),
    ("one-base", 500_000, Characters(|_, _| b'A')),
    ("networks", 100_000, Records(network)),
    ("networks.table", 100_000, Built("ip build networks -o networks.table")),
    ("addresses", 300_000, Records(|out, i, _| writeln!(out, "{}.9", subnet(i % FEW)))),
    ("corpus.jsonl", 20_000, Records(|out, i, _| writeln!(out, "{{\"text\": \"{}\"}}", document(i)))),
    ("corpus.index", 20_000, Built("index build corpus.jsonl -o corpus.index")),
    ("square", 1_000_000, Characters(square)),
    ("turned", 1_000_000, Characters(|i, n| square((i + n / 3) % n, n))),
    ("edited", 1_000_000, Characters(|i, n| if i % (n / EDITS) == 500 { b'!' } else { square(i, n) })),
    ("random", 300_000, Characters(|i, _| letter(i))),
    ("half", 300_000, Characters(|i, n| if i < n / 2 { b'!' } else { letter(i) })),
    ("numbers", 100_000, Records(|out, i, n| writeln!(out, "{}", i * 1_000_003 % n))),
    ("few.keys", FEW, Records(|out, i, _| writeln!(out, "{:016x}", key(i)))),
    ("few.hosts", FEW, Records(host)),
    ("few.compact", 10 * FEW, Records(|out, i, _| write!(out, "\"https://u.example/p/{i}/q\","))),
    ("few.inside", FEW, Records(|out, _, _| writeln!(out, "10.128.0.0"))),
    ("few.probes", FEW, Records(|out, i, _| writeln!(out, ">{i}\n{}", &bases(i)[..32]))),
    ("few.pairs", FEW, Records(pair)),
    ("few.networks", FEW, Records(network)),
    ("few.dict", FEW, Built("dict build few.pairs -o few.dict")),
    ("few.jsonl", FEW, Records(|out, i, _| writeln!(out, "{{\"text\": \"{}\"}}", document(i)))),
    ("few.index", FEW, Built("index build few.jsonl -o few.index")),
];

/// The records of the input `name` at `scale` times the smaller size.
pub fn records(name: &str, scale: u64) -> u64 {
    let (_, records, _) = INPUTS.iter().find(|input| input.0 == name).expect("the input is listed");
    if name.starts_with("few.") { *records } else { records * scale }
}

/// Makes each input that `command` names, unless `folder` has it.
pub fn prepare(folder: &Path, scale: u64, command: &str) {
    for (name, _, recipe) in INPUTS.iter().filter(|input| command.split(' ').any(|word| word == input.0)) {
        let (path, n) = (folder.join(name), records(name, scale));
        if path.exists() {
            continue;
        }
        match recipe {
            Records(record) => {
                let mut out = BufWriter::new(File::create(&path).unwrap());
                (0..n).try_for_each(|i| record(&mut out, i, n)).and_then(|()| out.flush()).unwrap();
            }
            Characters(character) => {
                fs::write(&path, (0..n).map(|i| character(i, n)).collect::<Vec<_>>()).unwrap();
            }
            Built(arguments) => {
                prepare(folder, scale, arguments.trim_end_matches(name));
                let built = strawl_bench::strawl().current_dir(folder).args(arguments.split(' ')).status();
                assert!(built.unwrap().success(), "{arguments}");
            }
        }
        // Or the kernel would write it out in the middle of a measurement.
        File::open(path).and_then(|file| file.sync_all()).unwrap();
    }
}

/// It looks random, and differs for every `i` because each step can be undone.
pub fn key(i: u64) -> u64 {
    let mix = |x: u64| (x ^ x >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mix(mix(mix(i + 1)))
}

fn pair(out: &mut dyn Write, i: u64, _: u64) -> io::Result<()> {
    writeln!(out, "{:016x}\t{}", key(i), i + 1)
}

/// The first three numbers of an address, different for every `i` below 2²⁴.
fn subnet(i: u64) -> String {
    let [.., a, b, c] = (i * 0x9E_3779).to_be_bytes();
    format!("{a}.{b}.{c}")
}

fn network(out: &mut dyn Write, i: u64, _: u64) -> io::Result<()> {
    writeln!(out, "{}.0/24\tAS{}", subnet(i), i % 50_000)
}

/// The entry in record `i` of a log. Every tenth is one of the few.
fn entry(i: u64) -> u64 {
    if i.is_multiple_of(10) { i / 10 % FEW } else { FEW + i % 40_000 }
}

fn log_line(out: &mut dyn Write, i: u64, _: u64) -> io::Result<()> {
    writeln!(out, "{}.9 GET https://example.org/ {:016x} 200", subnet(entry(i)), key(entry(i)))
}

fn indented_record(out: &mut dyn Write, i: u64, n: u64) -> io::Result<()> {
    let before = if i == 0 { "{\"Records\": [" } else { "," };
    let after = if i + 1 == n { "]}" } else { "" };
    write!(out, "{before}\n  {{\n    \"key\": \"{:016x}\"\n  }}{after}", key(entry(i)))
}

fn table_row(out: &mut dyn Write, i: u64, _: u64) -> io::Result<()> {
    let (header, key) = (if i == 0 { "url,key\n" } else { "" }, key(entry(i)));
    writeln!(out, "{header}\"https://www.h{key:016x}.example/a,b\",{key:016x}")
}

fn host(out: &mut dyn Write, i: u64, _: u64) -> io::Result<()> {
    writeln!(out, "0.0.0.0 h{:016x}.example", key(i))
}

/// One record of a bundle.
fn stix_indicator(out: &mut dyn Write, i: u64, n: u64) -> io::Result<()> {
    let before = if i == 0 { r#"{"type":"bundle","objects":["# } else { "," };
    let after = if i + 1 == n { "]}" } else { "" };
    let pattern = format!("[domain-name:value = 'h{:016x}.example']", key(i));
    writeln!(out, r#"{before}{{"type":"indicator","id":"indicator--{i:036}","pattern":"{pattern}"}}{after}"#)
}

/// Six bytes of a URL on the host of `few.compact`, after the one URL that ends that text.
fn long_url(out: &mut dyn Write, i: u64, _: u64) -> io::Result<()> {
    let before = if i == 0 { "u.example/p/9999\nu.example" } else { "" };
    write!(out, "{before}/{i:05}")
}

/// Each range holds the ones before it, and the address of `few.inside`.
fn nested_range(out: &mut dyn Write, i: u64, _: u64) -> io::Result<()> {
    let [first, last] = [0x0A80_0000 - 7 * i as u32, 0x0A80_0001 + 7 * i as u32].map(Ipv4Addr::from_bits);
    writeln!(out, "{first}-{last}")
}

/// 64 bases that look random.
fn bases(i: u64) -> String {
    // For a small number and four times that, one key may be the other moved by a base.
    let i = i + 0x2AAA_AAAA_8000_0001;
    let bits = u128::from(key(i + (1 << 40))) << 64 | u128::from(key(i));
    (0..64).map(|at| ['A', 'C', 'G', 'T'][(bits >> (2 * at)) as usize & 3]).collect()
}

/// 68 bytes that begin with `doc ` and a key. Every tenth document is a copy of an earlier one.
fn document(i: u64) -> String {
    let i = if i % 10 == 9 { i - 5 } else { i };
    let [a, b, c, d] = [0, 1, 2, 3].map(|part| key(i + (part << 40)));
    format!("doc {a:016x}{b:016x}{c:016x}{d:016x}")
}

/// One of `a` to `o`.
pub fn letter(i: u64) -> u8 {
    b'a' + ((key(i) >> 32) % 15) as u8
}

/// Twice the same: `#`, a run of `z`, `y`, and random letters.
pub fn square(i: u64, n: u64) -> u8 {
    match i % (n / 2) {
        0 => b'#',
        1..=PALINDROME => b'z',
        i if i == PALINDROME + 1 => b'y',
        i => letter(i),
    }
}
