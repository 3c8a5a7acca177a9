//! The definition of a search that ignores forms, accents or spacing: every substring, folded the slow way.

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};

use super::oracle::Triple;
use crate::find::{Builder, Set};
use crate::unicode::{fold, is_mark, is_word};

#[derive(Clone, Copy, Debug)]
pub struct Flags {
    pub case: bool,
    /// 0: as written; 1: normalised; 2: without accents.
    pub form: usize,
    pub spacing: bool,
}

impl Flags {
    pub fn builder(self) -> Builder {
        let builder = Set::builder().ignore_case(self.case).ignore_spacing(self.spacing);
        builder.normalize(self.form == 1).ignore_accents(self.form == 2)
    }

    /// It knows the accents of [`PIECES`] only.
    pub fn fold(self, text: &str) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        if self.spacing {
            chars.iter_mut().filter(|c| c.is_whitespace()).for_each(|c| *c = ' ');
            chars.dedup_by(|c, previous| *c == ' ' && *previous == ' ');
        }
        if self.form == 0 {
            return chars.into_iter().map(|c| if self.case { fold(c) } else { c }).collect();
        }
        let (mut text, mut base) = (String::new(), ' ');
        for c in DecomposingNormalizer::new_nfkd().normalize_iter(chars.into_iter()) {
            base = if is_mark(c) { base } else { c };
            let is_accent = is_mark(c)
                && (base.is_ascii_alphabetic() || "łßⱥȺ".contains(base) || (base, c) == ('е', '\u{308}'));
            match c {
                'ł' if self.form == 2 => text.push('l'),
                'Ⱥ' if self.form == 2 => text.push('A'),
                'ⱥ' if self.form == 2 => text.push('a'),
                _ if self.form == 2 && is_accent => {}
                _ => text.push(c),
            }
        }
        let text = if self.case { CaseMapper::new().fold_string(&text) } else { text.as_str().into() };
        ComposingNormalizer::new_nfkc().normalize(&text).into_owned()
    }
}

/// Every substring that folds to what a pattern does, and that begins and ends where a match may.
pub fn matches(patterns: &[String], text: &str, flags: Flags, whole_words: bool) -> Vec<Triple> {
    let keys: Vec<_> = patterns.iter().map(|pattern| flags.fold(pattern)).collect();
    let is_place = |&at: &usize| {
        let Some((previous, next)) = text[..at].chars().next_back().zip(text[at..].chars().next()) else {
            return true;
        };
        let from = (0..=at.saturating_sub(6)).rfind(|&from| text.is_char_boundary(from)).unwrap();
        let (left, right) = (&text[from..at], next.to_string());
        let is_in_letter = (is_mark(next) || next == 'ﾞ') && !previous.is_whitespace();
        let is_in_run = flags.spacing && previous.is_whitespace() && next.is_whitespace();
        !is_in_letter
            && !is_in_run
            && flags.fold(&format!("{left}{right}")) == flags.fold(left) + &flags.fold(&right)
    };
    let places: Vec<_> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).filter(is_place).collect();
    let (longest, mut found) = (keys.iter().map(String::len).max().unwrap(), Vec::new());
    for (index, &start) in places.iter().enumerate() {
        for &end in &places[index + 1..] {
            let folded = flags.fold(&text[start..end]);
            if folded.len() > longest {
                break;
            }
            let is_bounded =
                !whole_words || !(text[..start].ends_with(is_word) || text[end..].starts_with(is_word));
            found.extend(keys.iter().position(|key| is_bounded && *key == folded).map(|id| (id, start, end)));
        }
    }
    found
}

pub const PIECES: [&str; 40] = [
    "e",
    "e",
    "E",
    "é",
    "É",
    "e\u{301}",
    "ệ",
    "e\u{302}\u{323}",
    "ê\u{323}",
    "f",
    "i",
    "ﬁ",
    "s",
    "ß",
    "Ｓ",
    "l",
    "ł",
    "™",
    "Ⱥ",
    "ⱥ",
    " ",
    " ",
    "  ",
    "\t",
    "\u{A0}",
    "\n",
    "\u{3000}",
    "е",
    "ё",
    "е\u{308}",
    "й",
    "и\u{306}",
    "が",
    "ｶﾞ",
    "か",
    "中，",
    "한",
    "\u{1112}\u{1161}",
    "\u{11AB}",
    "ㅏ",
];
