//! The public type: checks that the input can be drawn, narrates it, and writes the result.

use std::fmt;
use std::io::{self, Write};

use super::lesson::Lesson;
use super::{html, narrate, terminal};
use crate::{Error, Result};

// The most characters that can be drawn and still be read.
const LONGEST_TEXT: usize = 80;
const LONGEST_PATTERN: usize = 32;
const LONGEST_WORD_LIST: usize = 48;
const LONGEST_AUTOMATON_TEXT: usize = 20;
const LONGEST_TABLE_SIDE: usize = 12;
const LONGEST_BIT_STRING: usize = 16;
const MOST_NUMBERS: usize = 8;
const GREATEST_WEIGHT: usize = 9999;
/// A hash has to fit in a cell.
pub(crate) const GREATEST_MODULUS: u64 = 10_000;

/// The steps that one classic algorithm took on one input.
///
/// Each constructor fails if a string is empty or too long to draw. A text may have 80 characters,
/// a pattern 32, and a list of patterns or words 48 in all.
pub struct Explanation(Lesson);

impl Explanation {
    /// The naive search, which tries `pattern` at every position of `text`.
    pub fn naive(pattern: &str, text: &str) -> Result<Self> {
        Self::search(pattern, text, narrate::naive)
    }

    /// The Knuth-Morris-Pratt search, after building its table of borders.
    pub fn kmp(pattern: &str, text: &str) -> Result<Self> {
        Self::search(pattern, text, narrate::kmp)
    }

    /// The search by the Z algorithm.
    pub fn z(pattern: &str, text: &str) -> Result<Self> {
        Self::search(pattern, text, narrate::z)
    }

    /// The Rabin-Karp search. The hash's `modulus` is from 1 to 10,000; a small one shows false hits.
    pub fn rabin_karp(pattern: &str, text: &str, base: u64, modulus: u64) -> Result<Self> {
        if modulus > GREATEST_MODULUS {
            return Err(Error::limit(format!(
                "the modulus is too large to draw: the limit is {GREATEST_MODULUS}"
            )));
        }
        let pattern = drawable("the pattern", pattern, LONGEST_PATTERN)?;
        narrate::rabin_karp(base, modulus, &pattern, &drawable_text(text)?).map(Self)
    }

    /// Building the Aho-Corasick automaton of `patterns`, and searching `text` with it.
    pub fn aho_corasick(patterns: impl IntoIterator<Item = impl AsRef<str>>, text: &str) -> Result<Self> {
        Ok(Self(narrate::aho_corasick(&word_list("pattern", patterns)?, &drawable_text(text)?)))
    }

    /// Inserting `words` into a trie.
    pub fn trie(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        Ok(Self(narrate::trie(&word_list("word", words)?)))
    }

    /// Manacher's algorithm for the longest palindrome around every centre of `text`.
    pub fn manacher(text: &str) -> Result<Self> {
        Ok(Self(narrate::manacher(&drawable_text(text)?)))
    }

    /// Building the suffix automaton of `text`, which may have 20 characters.
    pub fn suffix_automaton(text: &str) -> Result<Self> {
        Ok(Self(narrate::suffix_automaton(&drawable("the text", text, LONGEST_AUTOMATON_TEXT)?)))
    }

    /// Filling the table of edit distances between `from` and `to`, which may have 12 characters each.
    /// With `transpositions`, swapping two neighbours is one edit.
    pub fn edit_distance(from: &str, to: &str, transpositions: bool) -> Result<Self> {
        let from = drawable("the first string", from, LONGEST_TABLE_SIDE)?;
        Ok(Self(narrate::edit_distance(
            &from,
            &drawable("the second string", to, LONGEST_TABLE_SIDE)?,
            transpositions,
        )))
    }

    /// Sorting the suffixes of `text`, finding `pattern` among them by binary search if there is one, and
    /// filling the LCP array. Each may have 12 characters.
    pub fn suffix_array(pattern: Option<&str>, text: &str) -> Result<Self> {
        let pattern =
            pattern.map(|pattern| drawable("the pattern", pattern, LONGEST_TABLE_SIDE)).transpose()?;
        Ok(Self(narrate::suffix_array(pattern.as_deref(), &drawable("the text", text, LONGEST_TABLE_SIDE)?)))
    }

    /// Finding the longest of `prefixes` that begins `address`, in a binary trie. Each is up to 16 zeros and
    /// ones. A prefix may end in `*`, and `*` alone is the empty prefix.
    pub fn longest_prefix(
        prefixes: impl IntoIterator<Item = impl AsRef<str>>,
        address: &str,
    ) -> Result<Self> {
        let mut prefixes = word_list("prefix", prefixes)?;
        for prefix in &mut prefixes {
            prefix.pop_if(|last| *last == '*');
        }
        let address = drawable("the address", address, LONGEST_BIT_STRING)?;
        prefixes.iter().chain([&address]).try_for_each(|bits| check_bits(bits))?;
        Ok(Self(narrate::longest_prefix(&prefixes, &address)))
    }

    /// Finding the greatest XOR of two of `numbers` with a binary trie. There are two to eight of them.
    pub fn xor_max(numbers: &[u8]) -> Result<Self> {
        if numbers.len() < 2 {
            return Err(Error::invalid("a pair needs at least two numbers"));
        }
        fits("the list", numbers.len(), "numbers", MOST_NUMBERS)?;
        Ok(Self(narrate::xor_max(numbers)))
    }

    /// Finding the `count` heaviest words that begin with `prefix`, which may be empty, in a weighted trie.
    /// Each entry is `WORD=WEIGHT` with a weight from 1 to 9,999, or a word alone, which weighs 1.
    pub fn completion(
        entries: impl IntoIterator<Item = impl AsRef<str>>,
        prefix: &str,
        count: usize,
    ) -> Result<Self> {
        let entries = entries.into_iter().map(|entry| weighted(entry.as_ref()));
        let (words, weights): (Vec<_>, Vec<_>) = entries.collect::<Result<_>>()?;
        let entries = Vec::from_iter(word_list("word", words)?.into_iter().zip(weights));
        let prefix =
            if prefix.is_empty() { Vec::new() } else { drawable("the prefix", prefix, LONGEST_PATTERN)? };
        if count == 0 {
            return Err(Error::invalid("the number of completions must be at least 1"));
        }
        Ok(Self(narrate::completion(&entries, &prefix, count)))
    }

    /// How strawl itself finds a few `patterns`: a filter of vector lookups, and a check of what passes.
    /// It works on bytes, so here the limits count bytes.
    pub fn filter(patterns: impl IntoIterator<Item = impl AsRef<str>>, text: &str) -> Result<Self> {
        let patterns = Vec::from_iter(word_list("pattern", patterns)?.iter().map(String::from_iter));
        fits("the list of patterns", patterns.concat().len(), "bytes", LONGEST_WORD_LIST)?;
        fits("the text", text.len(), "bytes", LONGEST_TEXT)?;
        Ok(Self(narrate::filter(&patterns, text)?))
    }

    fn search(pattern: &str, text: &str, narrate: impl FnOnce(&[char], &[char]) -> Lesson) -> Result<Self> {
        Ok(Self(narrate(&drawable("the pattern", pattern, LONGEST_PATTERN)?, &drawable_text(text)?)))
    }

    /// Writes each step as a sentence and its rows, for a terminal.
    pub fn write_text(&self, mut out: impl Write) -> io::Result<()> {
        terminal::print(&self.0, &mut out)
    }

    /// Writes each step as a line of JSON: `step`, `phase`, `sentence`, `result`, `count` and `naive`.
    pub fn write_json_lines(&self, mut out: impl Write) -> io::Result<()> {
        terminal::print_json(&self.0, &mut out)
    }

    /// Writes a web page that plays the steps, and needs no other file.
    pub fn write_html(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(html::page(&self.0).as_bytes())
    }

    /// The lesson as the page's scripts take it. It is for the playground, and changes with those scripts.
    #[doc(hidden)]
    pub fn page_data(&self) -> String {
        html::data(&self.0)
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explanation")
            .field("title", &self.0.title)
            .field("steps", &self.0.steps.len())
            .finish()
    }
}

fn drawable_text(string: &str) -> Result<Vec<char>> {
    drawable("the text", string, LONGEST_TEXT)
}

fn word_list(noun: &str, words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Vec<Vec<char>>> {
    let words: Vec<String> = words.into_iter().map(|word| word.as_ref().into()).collect();
    let list =
        words.iter().map(|word| drawable(&format!("a {noun}"), word, usize::MAX)).collect::<Result<_>>()?;
    let plural = if noun.ends_with('x') { "es" } else { "s" };
    drawable(&format!("the list of {noun}{plural}"), &words.concat(), LONGEST_WORD_LIST)?;
    Ok(list)
}

fn check_bits(bits: &[char]) -> Result<()> {
    if !bits.iter().all(|bit| matches!(bit, '0' | '1')) {
        let shown = String::from_iter(bits);
        return Err(Error::invalid(format!("'{shown}' is not made of zeros and ones, as 1011 is")));
    }
    fits("a prefix", bits.len().max(1), "bits", LONGEST_BIT_STRING)
}

fn weighted(entry: &str) -> Result<(String, usize)> {
    let (word, weight) = entry.rsplit_once('=').unwrap_or((entry, "1"));
    match weight.trim().parse() {
        Ok(weight @ 1..=GREATEST_WEIGHT) => Ok((word.into(), weight)),
        _ => Err(Error::invalid(format!(
            "the weight in '{entry:.60}' must be a whole number from 1 to {GREATEST_WEIGHT}"
        ))),
    }
}

fn drawable(what: &str, string: &str, limit: usize) -> Result<Vec<char>> {
    fits(what, string.chars().count(), "characters", limit)?;
    Ok(string.chars().collect())
}

fn fits(what: &str, length: usize, unit: &str, limit: usize) -> Result<()> {
    match length {
        0 => Err(Error::invalid(format!("{what} is empty, so there is nothing to show"))),
        _ if length > limit => Err(Error::limit(format!(
            "{what} is too long to draw: {length} {unit}, and the limit is {limit}"
        ))),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The command's flags stop these before they reach the library.
    #[test]
    fn empty_lists_and_undrawable_moduli_are_refused() {
        let refusal = |result: Result<Explanation>| result.unwrap_err().to_string();
        assert!(refusal(Explanation::trie([""; 0])).contains("list of words is empty"));
        assert!(refusal(Explanation::aho_corasick([""; 0], "a")).contains("list of patterns is empty"));
        assert!(refusal(Explanation::rabin_karp("a", "a", 31, 10_001)).contains("limit is 10000"));
        assert!(refusal(Explanation::rabin_karp("a", "a", 31, 0)).contains("modulus"));
    }
}
