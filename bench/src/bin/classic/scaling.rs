//! The linear algorithms on 10⁶ and 10⁷ symbols: of prose, and of one repeated letter, on which
//! most of their naive versions take quadratic time.

use std::hint::black_box;

use strawl::classic::aho_corasick::AhoCorasick;
use strawl::classic::hash::Polynomial;
use strawl::classic::suffix_array::{lcp_array, suffix_array};
use strawl::classic::suffix_automaton::SuffixAutomaton;
use strawl::classic::trie::Trie;
use strawl::classic::{kmp, manacher, periodicity, rabin_karp, rearrange, rotation, sequence, z};
use strawl_bench::{once, row, selected, table, time};

/// The text's first 1000 symbols and one that it lacks, so that every near miss is a miss.
fn absent(text: &[u8]) -> Vec<u8> {
    [&text[..1000], b"\0"].concat()
}

fn keep<T>(result: T) {
    black_box(result);
}

type Work = fn(&[u8]);

const WORK: &[(&str, Work)] = &[
    ("KMP search", |text| assert_eq!(kmp::find(&absent(text), text), None)),
    ("Z search", |text| assert_eq!(z::find(&absent(text), text), None)),
    ("Rabin-Karp search", |text| assert_eq!(rabin_karp::find(&absent(text), text), None)),
    ("Aho-Corasick search", |text| {
        assert_eq!(AhoCorasick::new(text.chunks(1000).take(10).map(absent)).find_iter(text).next(), None);
    }),
    ("prefix function", |text| keep(kmp::prefix_function(text))),
    ("Z array", |text| keep(z::z_array(text))),
    ("periods", |text| assert_eq!(periodicity::periods(text).last(), Some(&text.len()))),
    ("repetitions", |text| keep(periodicity::repetitions(text))),
    ("substring hashes", |text| keep(Polynomial::random().substrings(text))),
    ("rotation test", |text| assert!(rotation::is_rotation(&[&text[9999..], &text[..9999]].concat(), text))),
    ("least rotation", |text| keep(rotation::least_rotation(text))),
    ("subsequence", |text| assert!(sequence::is_subsequence(&text[1..], text))),
    ("common prefix", |text| assert_eq!(sequence::common_prefix(black_box([text, text])).len(), text.len())),
    ("Manacher", |text| keep(manacher::longest_palindrome(text))),
    ("suffix automaton", |text| keep(SuffixAutomaton::from_iter(text.iter().copied()))),
    ("suffix array and LCP", |text| keep(lcp_array(text, &suffix_array(text)).expect("it is the array"))),
    ("trie of the words", |text| {
        let mut trie = Trie::new();
        text.split(u8::is_ascii_whitespace).for_each(|word| keep(trie.insert(word)));
    }),
    ("rearrange", |text| keep(rearrange::rearrange(text))),
];

pub fn run(english: &[u8]) {
    table("Scaling", &["algorithm", "prose, 10⁶", "prose, 10⁷", "aⁿ, 10⁶", "aⁿ, 10⁷"]);
    // Left alone, glibc recycles blocks of up to 32 MiB, and only the larger size pays for new pages.
    // SAFETY: sets a number in the allocator; no memory is involved.
    unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10) };
    let repeated = vec![b'a'; 10_000_000];
    for (name, work) in WORK.iter().filter(|(name, _)| selected(&format!("scaling {name}"))) {
        let mut cells = vec![name.to_string()];
        for text in [english, &repeated] {
            cells.extend([1_000_000, 10_000_000].map(|length| time(seconds(*work, &text[..length]))));
        }
        row(&cells);
    }
}

/// The best of three runs, or a single one if it is long enough to be steady.
fn seconds(work: Work, text: &[u8]) -> f64 {
    let run = || once(|| work(black_box(text))).0;
    let first = run();
    if first > 2.0 { first } else { first.min(run()).min(run()) }
}
