//! Writing a replacement in the case of what it replaces.

use std::borrow::Cow;

use icu_casemap::CaseMapper;
use icu_casemap::options::{LeadingAdjustment, TitlecaseOptions, TrailingCase};
use icu_locale_core::LanguageIdentifier;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};

use crate::unicode::{category, first_char};

/// `replacement` in capitals, if `matched` has two letters or more and all are capitals; with a first
/// capital, if `matched` begins with one; and otherwise as it is.
///
/// ```
/// use strawl::find::{Set, keep_case};
///
/// let (set, text) = (Set::builder().ignore_case(true).build(["colour"])?, "colour, Colour, COLOUR");
/// let replaced = set.replace(text, |hit| keep_case(text[hit.range()].as_bytes(), b"color"));
/// assert_eq!(replaced, b"color, Color, COLOR");
/// # Ok::<(), strawl::Error>(())
/// ```
pub fn keep_case<'a>(matched: &[u8], replacement: &'a [u8]) -> Cow<'a, [u8]> {
    let categories = matched.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).map(category);
    let mut letters = categories.filter(|&category| GeneralCategoryGroup::Letter.contains(category));
    let is_capital = |category| category == GeneralCategory::UppercaseLetter;
    let (mapper, language) = (CaseMapper::new(), &LanguageIdentifier::UNKNOWN);
    let mut out = Vec::new();
    if letters.clone().nth(1).is_some() && letters.all(is_capital) {
        for chunk in replacement.utf8_chunks() {
            out.extend_from_slice(mapper.uppercase_to_string(chunk.valid(), language).as_bytes());
            out.extend_from_slice(chunk.invalid());
        }
    } else if first_char(matched)
        .map(category)
        .is_some_and(|it| is_capital(it) || it == GeneralCategory::TitlecaseLetter)
    {
        let mut options = TitlecaseOptions::default();
        (options.trailing_case, options.leading_adjustment) =
            (Some(TrailingCase::Unchanged), Some(LeadingAdjustment::None));
        let valid = replacement.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        out.extend_from_slice(
            mapper.titlecase_segment_with_only_case_data_to_string(valid, language, options).as_bytes(),
        );
        out.extend_from_slice(&replacement[valid.len()..]);
    } else {
        return replacement.into();
    }
    out.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_match_decides_the_case() {
        let cases = [
            ("cOLOUR", "hue", "hue"),
            ("A", "the one", "The one"),
            ("U.K.", "große insel", "GROSSE INSEL"),
            ("E\u{301}TE\u{301}", "été", "ÉTÉ"),
            ("McDonald", "ǆem McKay", "ǅem McKay"),
            ("3D", "solid", "solid"),
            ("AB中", "x y", "X y"),
            ("Ann", "[name]", "[name]"),
        ];
        for (matched, replacement, expected) in cases {
            assert_eq!(
                &*keep_case(matched.as_bytes(), replacement.as_bytes()),
                expected.as_bytes(),
                "{matched}"
            );
        }
        assert_eq!(&*keep_case(b"AB", b"a\xFFb"), b"A\xFFB");
    }
}
