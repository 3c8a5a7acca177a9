//! The library's `explain` for the playground, as WebAssembly.
//!
//! A request and its answer are JSON, and pass through one buffer: the page calls [`buffer`] for room,
//! writes the request there, calls [`explain`], and calls [`buffer`] again to find the answer.

use std::sync::Mutex;

use serde::Deserialize;
use strawl::explain::Explanation;

static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// The fields of the page's address. Each algorithm takes those that it needs.
#[derive(Deserialize)]
struct Request {
    algorithm: String,
    patterns: Vec<String>,
    text: String,
    base: String,
    modulus: String,
    count: String,
    transpositions: bool,
}

/// Makes the buffer `len` bytes long, and gives its address.
// SAFETY: nothing else in the module is exported under this name.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(len: usize) -> *mut u8 {
    let mut buffer = BUFFER.lock().expect("a panic ends the module");
    buffer.resize(len, 0);
    buffer.as_mut_ptr()
}

/// Replaces the request in the buffer with a lesson, or with a string that says why there is none.
/// Gives the answer's length.
// SAFETY: nothing else in the module is exported under this name.
#[unsafe(no_mangle)]
pub extern "C" fn explain() -> usize {
    let mut buffer = BUFFER.lock().expect("a panic ends the module");
    let answer = match explanation(&buffer) {
        Ok(explanation) => explanation.page_data(),
        Err(error) => serde_json::Value::from(error.to_string()).to_string(),
    };
    *buffer = answer.into_bytes();
    buffer.len()
}

fn explanation(request: &[u8]) -> Result<Explanation, Box<dyn std::error::Error>> {
    let Request { algorithm, patterns, text, base, modulus, count, transpositions } =
        serde_json::from_slice(request)?;
    let pattern = patterns.first().map_or("", String::as_str);
    let number = |name, digits: &str| {
        digits.trim().parse::<u64>().map_err(|_| format!("the {name} must be a whole number"))
    };
    Ok(match algorithm.as_str() {
        "naive" => Explanation::naive(pattern, &text),
        "kmp" => Explanation::kmp(pattern, &text),
        "z" => Explanation::z(pattern, &text),
        "rabin-karp" => {
            Explanation::rabin_karp(pattern, &text, number("base", &base)?, number("modulus", &modulus)?)
        }
        "aho-corasick" => Explanation::aho_corasick(&patterns, &text),
        "filter" => Explanation::filter(&patterns, &text),
        "trie" => Explanation::trie(&patterns),
        "completion" => {
            let count = number("number of completions", &count)?;
            Explanation::completion(&patterns, &text, count.try_into().unwrap_or(usize::MAX))
        }
        "longest-prefix" => Explanation::longest_prefix(&patterns, &text),
        "xor-max" => Explanation::xor_max(&bytes(&text)?),
        "suffix-array" => Explanation::suffix_array(patterns.first().map(String::as_str), &text),
        "manacher" => Explanation::manacher(&text),
        "suffix-automaton" => Explanation::suffix_automaton(&text),
        "edit-distance" => Explanation::edit_distance(pattern, &text, transpositions),
        _ => return Err("the address names an algorithm that is not in the list".into()),
    }?)
}

/// The numbers in `text`, which has spaces or commas between them.
fn bytes(text: &str) -> Result<Vec<u8>, String> {
    let words = text.split([' ', ',']).filter(|word| !word.is_empty());
    words
        .map(|word| word.parse().map_err(|_| format!("'{word:.60}' is not a whole number from 0 to 255")))
        .collect()
}
