//! Weights, as programs and spreadsheets write them.

use crate::{Error, Result};

/// What may stand between thousands, and is never a decimal mark.
const GROUP_MARKS: [char; 7] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’', '_'];

const NOT_WHOLE: &str = "is not a whole number of 0 or more";

/// Users' bytes, short enough for a message.
pub(super) fn shown(text: &[u8]) -> String {
    format!("'{:.60}'", String::from_utf8_lossy(&text[..text.len().min(240)]))
}

/// Whether `text` was probably meant as a number, be it a valid weight or not.
pub(super) fn looks_numeric(text: &[u8]) -> bool {
    let text = text.trim_ascii();
    matches!(text, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..])
        && text.iter().filter(|byte| byte.is_ascii_alphabetic()).count() <= 1
}

/// Whether `text` is what programs write for a number that they do not have.
pub(super) fn is_missing(text: &[u8]) -> bool {
    let text = text.trim_ascii();
    let names = ["nan", "inf", "na", "n/a", "#n/a", "null", "none", "-"];
    matches!(text, [b'#', .., b'!' | b'?'])
        || names.iter().any(|name| text.eq_ignore_ascii_case(name.as_bytes()))
}

/// A whole number of up to 64 bits. It may have marks between thousands, `.0` or `.00`, or an exponent.
///
/// `1.234` is refused, since it may be either. So is `1,234` where `decimal_comma` is likely.
#[inline]
pub(super) fn parse(text: &[u8], decimal_comma: bool) -> Result<u64> {
    if (1..20).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
        return Ok(text.iter().fold(0, |number, digit| 10 * number + u64::from(digit - b'0')));
    }
    parse_formatted(text, decimal_comma)
        .map_err(|why| Error::invalid(format!("the weight {} {why}", shown(text))))
}

fn parse_formatted(text: &[u8], decimal_comma: bool) -> Result<u64, String> {
    let text = String::from_utf8_lossy(text);
    let text = text.trim();
    let text = text.strip_prefix('+').unwrap_or(text);
    if let Some((mantissa, exponent)) = text.split_once(['e', 'E'])
        && mantissa.starts_with(|first: char| first.is_ascii_digit())
        && let Ok(exponent) = exponent.parse::<u8>()
    {
        return parse_scientific(mantissa, exponent.into());
    }
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeroes| text.strip_suffix(zeroes));
    let fraction_mark = whole.and_then(|whole| text[whole.len()..].chars().next());
    let text = whole.unwrap_or(text);

    let mut digits = text.to_owned();
    if let Some(mark) = text.chars().find(|character| !character.is_ascii_digit()) {
        let groups: Vec<_> = text.split(mark).collect();
        let is_mark = GROUP_MARKS.contains(&mark) || matches!(mark, '.' | ',') && fraction_mark != Some(mark);
        let in_thousands =
            (1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|group| group.len() == 3);
        if !is_mark || !in_thousands || text.starts_with('0') {
            return Err(NOT_WHOLE.into());
        }
        digits = groups.concat();
        if groups.len() == 2 && whole.is_none() && (mark == '.' || mark == ',' && decimal_comma) {
            return Err(format!("may be a fraction; if it means {digits:.9}, write it so"));
        }
    }
    parse_digits(&digits)
}

/// R writes 100000 as `1e+05`, but a spreadsheet writes 123456789012 as `1.23E+11`.
fn parse_scientific(mantissa: &str, exponent: usize) -> Result<u64, String> {
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    if (1..exponent).contains(&fraction.len()) {
        return Err("may have been rounded; save it with all its digits".into());
    }
    let fraction = fraction.trim_end_matches('0');
    let zeroes = exponent.checked_sub(fraction.len()).ok_or(NOT_WHOLE)?;
    parse_digits(&[whole, fraction, &"0".repeat(zeroes)].concat())
}

fn parse_digits(digits: &str) -> Result<u64, String> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NOT_WHOLE.into());
    }
    digits.parse().map_err(|_| format!("overflows: the greatest is {}", u64::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_read_and_the_rest_refused() {
        let read = |text: &str| parse(text.as_bytes(), false).ok();
        for text in
            ["1234", " +01234 ", "1,234", "1 234", "1\u{202F}234", "1'234", "1234.0", "1.234,00", "1,234.00"]
        {
            assert_eq!(read(text), Some(1234), "{text}");
        }
        assert_eq!([read("1e+05"), read("1.200E+03"), read("1.50e1")], [100_000, 1200, 15].map(Some));
        assert_eq!(read("1.234.567"), Some(1_234_567));
        assert_eq!(read("18446744073709551615"), Some(u64::MAX));
        let refused = [
            "", "x", "-1", "++1", "1.5", "1.234", "1.000", "0,123", "1,23", "1,234,00", "1,2x4", "1.23E+11",
            "1.25e1", "1e-1", "1e20", ".0",
        ];
        for text in refused.into_iter().chain(["18446744073709551616"]) {
            assert_eq!(read(text), None, "{text}");
        }
        assert!(parse(b"1,234", true).is_err());
    }
}
