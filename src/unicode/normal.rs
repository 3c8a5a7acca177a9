//! The normal form of one letter with its marks: NFKC, after full case folding and without accents if
//! those are ignored. This is the definition, and it is slow. `folding` remembers its results.

use icu_casemap::CaseMapper;
use icu_normalizer::properties::CanonicalComposition;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::CodePointMapData;
use icu_properties::props::Script;

use super::is_mark;

/// Letters whose mark is drawn through them, or is a missing dot, and that Unicode does not decompose.
/// Each stands at the place of its plain letter in [`UNSTROKED`].
const STROKED: &str = "ȺⱥɃƀȻȼĐđɆɇǤǥĦħıƗɨɈɉꝀꝁŁłȽƚØøⱣᵽɌɍŦŧȾⱦɄʉɎɏƵƶ";
const UNSTROKED: &[u8] = b"AaBbCcDdEeGgHhiIiJjKkLlLlOoPpRrTtTtUuYyZz";

/// `text` in its normal form. This is the compatibility caseless match of Unicode's section 3.13, composed.
pub(super) fn normal_form(text: &str, fold_case: bool, ignore_accents: bool) -> String {
    let decompose = |text: &str| {
        let decomposed = DecomposingNormalizer::new_nfkd().normalize(text);
        if ignore_accents { without_accents(&decomposed) } else { decomposed.into_owned() }
    };
    let mut text = decompose(text);
    if fold_case {
        text = decompose(&CaseMapper::new().fold_string(&text));
    }
    ComposingNormalizer::new_nfc().normalize(&text).into_owned()
}

fn without_accents(decomposed: &str) -> String {
    let (mut out, mut base) = (String::with_capacity(decomposed.len()), None);
    for c in decomposed.chars() {
        if !is_mark(c) {
            base = Some(c);
            let stroked = STROKED.chars().position(|letter| letter == c);
            out.push(stroked.map_or(c, |at| UNSTROKED[at].into()));
        } else if !base.is_some_and(|base| is_accent_on(base, c)) {
            out.push(c);
        }
    }
    out
}

/// Whether `mark` leaves `base` the same letter.
fn is_accent_on(base: char, mark: char) -> bool {
    matches!(CodePointMapData::<Script>::new().get(base), Script::Latin | Script::Greek)
        || matches!((base, mark), ('е' | 'Е', '\u{308}'))
        || is_vowel_point(mark)
}

/// The points and cantillation of Hebrew, and the vowel and Quranic signs of Arabic. Madda and hamza,
/// U+0653 to U+0655, make other letters.
fn is_vowel_point(mark: char) -> bool {
    matches!(
        mark,
        '\u{591}'..='\u{5C7}' | '\u{FB1E}' | '\u{610}'..='\u{61A}' | '\u{64B}'..='\u{652}' | '\u{656}'..='\u{65F}' | '\u{670}'
            | '\u{6D6}'..='\u{6ED}' | '\u{898}'..='\u{8FF}'
    )
}

/// Whether `c` is a mark that is ignored on some letter.
pub(crate) fn is_accent(c: char) -> bool {
    let is_diacritic = matches!(c, '\u{300}'..='\u{36F}' | '\u{1AB0}'..='\u{1AFF}' | '\u{1DC0}'..='\u{1DFF}' | '\u{FE20}'..='\u{FE2F}');
    is_mark(c) && (is_diacritic || is_vowel_point(c))
}

/// The first character that `c` decomposes to.
pub(super) fn first_part(c: char) -> char {
    DecomposingNormalizer::new_nfkd().normalize_iter([c].into_iter()).next().unwrap_or(c)
}

/// Whether `c` is no mark, and yet may compose with the letter before it: a vowel or a final consonant
/// of Hangul, or a vowel of Kirat Rai.
pub(super) fn is_joining_letter(c: char) -> bool {
    matches!(c, '\u{1161}'..='\u{1175}' | '\u{11A8}'..='\u{11C2}' | '\u{16D67}')
}

/// Whether the joining letter `next` composes with the end of `before`.
pub(super) fn composes(before: &str, next: char) -> bool {
    let mut chars = before.chars();
    // Hangul as macOS decomposes it in the names of files.
    match (chars.next(), chars.next(), chars.next(), next) {
        (Some('\u{1100}'..='\u{1112}'), None, _, '\u{1161}'..='\u{1175}') => return true,
        (Some('\u{1100}'..='\u{1112}'), Some('\u{1161}'..='\u{1175}'), None, '\u{11A8}'..='\u{11C2}') => {
            return true;
        }
        _ => {}
    }
    let last = ComposingNormalizer::new_nfkc().normalize_iter(before.chars()).last();
    last.and_then(|last| CanonicalComposition::new().compose(last, first_part(next))).is_some()
}
