//! How unlikely it is that someone who meant one word typed another.
//!
//! This is an edit distance in which each kind of slip has its own cost, as a negative natural logarithm.
//! The costs of letters were fitted to misspellings of English, as `bench/README.md` describes. Letters of
//! other scripts get those that need no knowledge of the keyboard or of sounds.

use crate::dict::options::{Options, characters, is_apostrophe};
use crate::unicode::first_char;

const SWAPPED: f32 = 4.5;

const OMITTED_HALF_OF_DOUBLE: f32 = 2.0;
const OMITTED_VOWEL: f32 = 4.0;
const OMITTED_OTHER: f32 = 5.0;

const EXTRA_REPEAT: f32 = 4.0;
const EXTRA_VOWEL: f32 = 7.5;
const EXTRA_NEIGHBOURING_KEY: f32 = 8.5;
const EXTRA_OTHER: f32 = 9.0;

const WRONG_VOWEL: f32 = 7.0;
const WRONG_SIMILAR_SOUND: f32 = 7.0;
const WRONG_NEIGHBOURING_KEY: f32 = 9.5;
const WRONG_OTHER: f32 = 11.0;

/// Added if the first letters differ.
const WRONG_BEGINNING: f32 = 2.5;

/// The same letter in another case or with another accent, or an apostrophe or hyphen that was left out.
const WRONG_FORM: f32 = 2.0;
/// A space too few or too many.
pub(super) const SPACE: f32 = 6.0;

/// No slip costs less.
pub(super) const CHEAPEST_SLIP: f32 = OMITTED_HALF_OF_DOUBLE;

/// Consonants that are written for each other.
const SIMILAR_SOUNDS: [&str; 9] = ["ckq", "cs", "sz", "dt", "mn", "bp", "fv", "gj", "st"];
const KEYBOARD: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];

/// For each letter from a to z, a bit for each letter that is related to it.
type Relation = [u32; 26];

const SOUNDS_ALIKE: Relation = {
    let mut related = [0; 26];
    let mut group = 0;
    while group < SIMILAR_SOUNDS.len() {
        let letters = SIMILAR_SOUNDS[group].as_bytes();
        let mut pair = 0;
        while pair < letters.len() * letters.len() {
            relate(&mut related, letters[pair / letters.len()], letters[pair % letters.len()]);
            pair += 1;
        }
        group += 1;
    }
    related
};

/// A key touches the next in its row, and two in the row above, which begins half a key further left.
const TOUCHES: Relation = {
    let mut related = [0; 26];
    let mut row = 0;
    while row < KEYBOARD.len() {
        let keys = KEYBOARD[row].as_bytes();
        let mut key = 0;
        while key < keys.len() {
            if key > 0 {
                relate(&mut related, keys[key], keys[key - 1]);
            }
            if row > 0 {
                relate(&mut related, keys[key], KEYBOARD[row - 1].as_bytes()[key]);
                relate(&mut related, keys[key], KEYBOARD[row - 1].as_bytes()[key + 1]);
            }
            key += 1;
        }
        row += 1;
    }
    related
};

const fn relate(related: &mut Relation, one: u8, other: u8) {
    related[(one - b'a') as usize] |= 1 << (other - b'a');
    related[(other - b'a') as usize] |= 1 << (one - b'a');
}

/// A character, and its small letter without accents.
#[derive(Clone, Copy, PartialEq)]
struct Letter {
    exact: char,
    plain: char,
}

impl Letter {
    fn new(exact: char) -> Self {
        if exact.is_ascii() {
            return Self { exact, plain: exact.to_ascii_lowercase() };
        }
        let plainest = Options::default().with(Options::CASE | Options::ACCENTS, true);
        let plain = first_char(&plainest.fold(exact.encode_utf8(&mut [0; 4]).as_bytes()));
        Self { exact, plain: plain.unwrap_or(exact) }
    }

    fn is_vowel(self) -> bool {
        matches!(self.plain, 'a' | 'e' | 'i' | 'o' | 'u' | 'y')
    }

    fn is_related(self, other: Self, relation: &Relation) -> bool {
        let index = |letter: Self| (letter.plain as u32).wrapping_sub('a' as u32);
        index(other) < 26
            && relation.get(index(self) as usize).is_some_and(|bits| bits >> index(other) & 1 == 1)
    }
}

fn letters(text: &[u8]) -> impl Iterator<Item = Letter> {
    characters(text).map(|(_, character)| Letter::new(character.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// A typed word, ready to be compared with many keys.
pub(super) struct Typed {
    letters: Vec<Letter>,
    /// For each letter, the cost if it was not meant.
    extra_costs: Vec<f32>,
    meant: Vec<Letter>,
    table: Vec<f32>,
}

impl Typed {
    pub(super) fn new(text: &[u8]) -> Self {
        let letters = Vec::from_iter(letters(text));
        let extra_costs = (0..letters.len()).map(|at| extra(&letters, at)).collect();
        Self { letters, extra_costs, meant: Vec::new(), table: Vec::new() }
    }

    /// The cost of the likeliest slips that turn `key` into this word.
    pub(super) fn cost_if_meant(&mut self, key: &[u8]) -> f32 {
        let Self { letters: typed, extra_costs, meant, table } = self;
        meant.clear();
        meant.extend(letters(key));
        // Row `m` and column `t` hold the cost of typing the first `t` letters for the first `m` of the key.
        let width = typed.len() + 1;
        table.clear();
        table.push(0.0);
        (0..typed.len()).for_each(|t| table.push(table[t] + extra_costs[t]));
        for m in 0..meant.len() {
            let omitted = omitted(meant, m);
            let above = m * width;
            table.push(table[above] + omitted);
            for t in 0..typed.len() {
                let mut cost = table[above + t] + replaced(meant[m], typed[t]);
                cost = cost.min(table[above + t + 1] + omitted);
                cost = cost.min(table[above + width + t] + extra_costs[t]);
                if m > 0
                    && t > 0
                    && meant[m].plain == typed[t - 1].plain
                    && meant[m - 1].plain == typed[t].plain
                {
                    cost = cost.min(table[above - width + t - 1] + SWAPPED);
                }
                table.push(cost);
            }
        }
        let first = |letters: &[Letter]| letters.first().map(|letter| letter.plain);
        table[table.len() - 1] + if first(meant) == first(typed) { 0.0 } else { WRONG_BEGINNING }
    }
}

/// The cost of leaving out `meant[at]`.
fn omitted(meant: &[Letter], at: usize) -> f32 {
    match meant[at] {
        Letter { exact: ' ', .. } => SPACE,
        Letter { exact, .. } if is_apostrophe(exact) || exact == '-' => WRONG_FORM,
        letter if at > 0 && meant[at - 1] == letter => OMITTED_HALF_OF_DOUBLE,
        letter if letter.is_vowel() => OMITTED_VOWEL,
        _ => OMITTED_OTHER,
    }
}

/// The cost of typing `typed[at]` where nothing was meant.
fn extra(typed: &[Letter], at: usize) -> f32 {
    let mut beside = [at.wrapping_sub(1), at + 1].into_iter().filter_map(|at| typed.get(at));
    match typed[at] {
        Letter { exact: ' ', .. } => SPACE,
        letter if at > 0 && typed[at - 1] == letter => EXTRA_REPEAT,
        letter if letter.is_vowel() => EXTRA_VOWEL,
        letter if beside.any(|&other| letter.is_related(other, &TOUCHES)) => EXTRA_NEIGHBOURING_KEY,
        _ => EXTRA_OTHER,
    }
}

fn replaced(meant: Letter, typed: Letter) -> f32 {
    if meant.plain == typed.plain {
        if meant == typed { 0.0 } else { WRONG_FORM }
    } else if meant.is_vowel() && typed.is_vowel() {
        WRONG_VOWEL
    } else if meant.is_related(typed, &SOUNDS_ALIKE) {
        WRONG_SIMILAR_SOUND
    } else if meant.is_related(typed, &TOUCHES) {
        WRONG_NEIGHBOURING_KEY
    } else {
        WRONG_OTHER
    }
}
