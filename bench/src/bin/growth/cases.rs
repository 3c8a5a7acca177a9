//! Each command, the memory that its job needs, and its answer.

use crate::inputs::{EDITS, FEW, PALINDROME, key, letter, square};

/// The memory that a job needs beside the program's own.
#[derive(Clone, Copy)]
pub enum Need {
    Nothing,
    /// This many times the size of the input that grows.
    Times(f64),
    /// This many bytes, the program's own included.
    Bound(u64),
}
use Need::{Bound, Nothing, Times};

pub struct Case {
    /// For a shell. The input that grows is in braces.
    pub arguments: &'static str,
    pub need: Need,
    /// A shell command that reads the output, and prints the answer.
    pub check: &'static str,
    /// The answer for an input of so many records.
    pub answer: fn(u64) -> u64,
}

const fn case(arguments: &'static str, need: Need, check: &'static str, answer: fn(u64) -> u64) -> Case {
    Case { arguments, need, check, answer }
}

/// Up to 16 MB of a search's results wait for their turn.
const PRINTING: Need = Bound(32_000_000);

const ITSELF: &str = "cat";
const LINES: &str = "wc -l";
const BYTES: &str = "wc -c";
const TRUE: &str = "grep -cx true";
const OK: &str = "grep -c ok$";
const FIRST_SUM: &str = r#"awk '{ sum += $1 } END { printf "%.0f", sum }'"#;
const SECOND_SUM: &str = r#"awk '{ sum += $2 } END { printf "%.0f", sum }'"#;
/// Dedup empties the copied documents.
const EMPTIED: &str = r#"grep -c '""'"#;

pub const SEARCHING: &[Case] = &[
    case("find -c example.org {log}", PRINTING, ITSELF, |n| n),
    case("find -f few.keys {log}", PRINTING, LINES, |n| n / 10),
    case("find -iw --json -f few.keys {log}", PRINTING, LINES, |n| n / 10),
    case("find --tally -f few.keys < {log}", PRINTING, FIRST_SUM, |n| n / 10),
    case("find -c -f {keys} few.keys", Times(4.0), ITSELF, |_| FEW),
    case("find --missing -f {keys} few.keys", Times(4.0), LINES, |n| n - FEW),
    case("compile -f {keys} -o saved", Times(4.0), "strawl find -c --set saved keys", |n| n),
    // In a file, so much output would time the disk.
    case("replace -f few.keys --with REDACTED {log} | grep -c REDACTED", Nothing, ITSELF, |n| n / 10),
    case("replace --table {pairs} few.keys", Times(5.0), FIRST_SUM, |_| triangle(FEW)),
    case("verify {keys.set}", Times(1.0), OK, |_| 1),
];

pub const RULES: &[Case] = &[
    case("find -c --field key -f few.keys {log.jsonl}", PRINTING, ITSELF, |n| n / 10),
    case("find --field key -f few.keys {log.csv}", PRINTING, LINES, |n| n / 10 + 1),
    case(
        "replace --field key -f few.keys --with REDACTED {log.csv} | grep -c REDACTED",
        PRINTING,
        ITSELF,
        |n| n / 10,
    ),
    case("find -c --indicators -f few.hosts {log.csv}", PRINTING, ITSELF, |n| n / 10),
    case("find -c --indicators -f {hosts} few.hosts", Times(4.0), ITSELF, |_| FEW),
    case("find -c --indicators -f {stix} few.hosts", Times(3.0), ITSELF, |_| FEW),
    case("find -c --indicators -f {long.url} few.compact", PRINTING, ITSELF, |_| 1),
    case("find -o --indicators -f {nested.ranges} few.inside", Bound(64_000_000), LINES, |_| FEW),
    case("find --tally --indicators -f {nested.ranges} few.inside", Bound(64_000_000), FIRST_SUM, |n| {
        n * FEW
    }),
    case("find -c -i --ignore-accents --ignore-spacing -f few.keys {accented}", PRINTING, ITSELF, |n| n),
    case("find -c --edits 1 -f few.keys {log}", PRINTING, ITSELF, |n| n / 10),
    case("find -xc --edits 1 -f {keys} few.keys", Times(12.0), ITSELF, |_| FEW),
    case("find -x --edits 2 --overlapping --json -f few.keys {queries}", PRINTING, LINES, |n| n),
    case("find --dna --mismatches 2 --bed -f few.probes {genome}", PRINTING, "grep -cP '\\t0\\t\\+'", |_| {
        FEW
    }),
    case(
        "compile --dna --kmers 31 -f {genome} -o saved",
        Times(14.0),
        "strawl find -c --set saved few.probes",
        |_| FEW,
    ),
    case("find --missing --dna --kmers 41 -f {one-base} few.probes", Times(4.0), LINES, |_| 1),
    case("find -c --dna --kmers 31 -f few.probes {reads}", PRINTING, ITSELF, |n| n / 10),
    case("find -c --paired --dna --kmers 31 -f few.probes {reads} reads", PRINTING, ITSELF, |n| n / 10),
    // A decompressor gives the one long mate a little at a time.
    case("find -c --paired --dna -f few.probes {chromosome.gz} chromosome.gz", Times(24.0), ITSELF, |_| 1),
    case("find -c --each Records --field key -f few.keys {log.json}", PRINTING, ITSELF, |n| n / 10),
];

pub const INDEX: &[Case] = &[
    case("index build {corpus.jsonl} -o saved", Times(6.0), "strawl index count saved doc | cut -f1", |n| n),
    case(
        "index build --memory 32M {corpus.jsonl} -o saved",
        Bound(32_000_000),
        "strawl index count saved doc | cut -f1",
        |n| n,
    ),
    case("index count few.index -f {queries}", Nothing, FIRST_SUM, |n| n),
    case("index locate {corpus.index} doc", Times(1.0), FIRST_SUM, |n| triangle(n - 1)),
    case("index repeats {corpus.index} --min-len 32", Times(1.25), FIRST_SUM, |n| n / 10 * 68),
    case("index overlap few.index --min-len 32 {corpus.jsonl}", Nothing, SECOND_SUM, |_| FEW * 68),
    case("dedup -q --min-len 32 {corpus.jsonl}", Times(6.0), EMPTIED, |n| n / 10),
    case("dedup -q --min-len 32 --memory 32M {corpus.jsonl}", Bound(32_000_000), EMPTIED, |n| n / 10),
    case("verify {corpus.index}", Times(1.0), OK, |_| 1),
];

pub const DICT: &[Case] = &[
    case("dict build {pairs} -o saved", Times(4.0), "strawl dict count saved ''", |n| n),
    case("dict build --text {log} -o saved", Nothing, "strawl dict get saved GET | cut -f2", |n| n),
    case("dict get few.dict < {queries}", Nothing, SECOND_SUM, |n| n / FEW * triangle(FEW)),
    case("dict complete few.dict < {queries}", Nothing, "grep -c .", |n| n),
    case("dict suggest few.dict < {typos}", Nothing, "grep -c .", |n| n),
    case("dict fuzzy few.dict < {typos}", Nothing, "grep -c .", |n| n),
    case("dict count {pairs.dict} 0", Times(1.0), ITSELF, |n| {
        (0..n).filter(|&i| key(i) >> 60 == 0).count() as u64
    }),
    // The text begins with the first key.
    case("dict prefixes {pairs.dict} 9c60c2250d20ca74.bak", Times(1.0), SECOND_SUM, |_| 1),
    case("dict conflicts {pairs.dict}", Times(1.0), LINES, |_| 0),
    case("dict list {pairs.dict}", Times(1.0), SECOND_SUM, triangle),
    case("verify {pairs.dict}", Times(1.0), OK, |_| 1),
];

pub const IP: &[Case] = &[
    case("ip build {networks} -o saved", Times(4.0), "strawl ip grep -c saved networks", |n| n),
    case("ip merge --count {networks}", Times(1.0), SECOND_SUM, |n| 256 * n),
    case("ip subtract --count {networks} few.networks", Times(1.0), SECOND_SUM, |n| 256 * (n - FEW)),
    case("ip list {networks.table}", Times(1.0), LINES, |n| n),
    case("ip lookup few.networks < {addresses}", Nothing, "grep -c AS", |n| n),
    case("ip grep --annotate few.networks {log}", PRINTING, "grep -c AS", |n| n / 10),
    case("verify {networks.table}", Times(1.0), OK, |_| 1),
];

/// A character takes a byte as read and four as a symbol, and a table has eight for each entry.
pub const ANALYZE: &[Case] = &[
    case("analyze prefix-function --file {square}", Times(13.0), "tr ' ' '\\n' | tail -n 1", |n| n / 2),
    case("analyze z --file {square}", Times(13.0), "tr ' ' '\\n' | grep -vcx 0", |_| 2),
    case("analyze borders --file {square}", Times(13.0), ITSELF, |n| n / 2),
    case("analyze period --file {square}", Times(13.0), FIRST_SUM, |n| n / 2),
    case("analyze palindrome --file {square}", Times(21.0), "tr -cd z | wc -c", |_| PALINDROME),
    case("analyze rotation --file turned {square}", Times(18.0), TRUE, |_| 1),
    case("analyze subsequence --file square {square}", Times(10.0), TRUE, |_| 1),
    case("analyze min-rotation --file {turned}", Times(6.0), "tr -d '\\n' | cmp - square && echo 1", |_| 1),
    case("analyze common-prefix --file square {square}", Times(10.0), BYTES, |n| n + 1),
    case("analyze common-substring --file half {random}", Times(42.0), BYTES, |n| n / 2 + 1),
    case("analyze distinct-substrings --file {random}", Times(21.0), ITSELF, |n| triangle(n) - lcp_sum(n)),
    case(
        "analyze suffix-array --file {random}",
        Times(29.0),
        r#"tail -n 1 | tr ' ' '\n' | awk '{ sum += $1 } END { printf "%.0f", sum }'"#,
        lcp_sum,
    ),
    case("analyze distance --file edited {square}", Times(18.0), ITSELF, |_| EDITS),
    case("analyze distance --script --file edited {square}", Times(18.0), LINES, |_| EDITS + 1),
    case("analyze hash --file {square}", Times(5.0), ITSELF, |n| {
        (0..n).rev().fold(0, |hash, i| (hash * 31 + u64::from(square(i, n))) % 1_000_000_009)
    }),
    case("analyze rearrange --file {random}", Times(13.0), "grep -v -e ab -e ba -e no -e on | wc -c", |n| {
        n + 1
    }),
    case("analyze xor-min --file {numbers}", Times(6.0), FIRST_SUM, |_| 1),
    case("analyze xor-max --file {numbers}", Times(6.0), FIRST_SUM, |n| n.next_power_of_two() - 1),
];

fn triangle(n: u64) -> u64 {
    n * (n + 1) / 2
}

/// What neighbouring suffixes of `random` share in all, found by sorting their first 16 letters.
fn lcp_sum(n: u64) -> u64 {
    let prepend = |window: &mut u64, i| {
        *window = *window >> 4 | u64::from(letter(i) - b'a' + 1) << 60;
        Some(*window)
    };
    let mut windows: Vec<u64> = (0..n).rev().scan(0, prepend).collect();
    windows.sort_unstable();
    let shared = windows.windows(2).map(|pair| u64::from((pair[0] ^ pair[1]).leading_zeros() / 4));
    shared.inspect(|&shared| assert!(shared < 16)).sum()
}
