//! How the numbers, dates and times of a sheet are written as text.
//!
//! A number is written as it is meant: in full, with a decimal point, and without separators of
//! thousands, a currency or an exponent. Dates and times are written as in ISO 8601.

use std::cmp::Ordering;

/// `value` to the 15 significant digits that spreadsheets keep, so that 0.1 + 0.2 is 0.3. A whole
/// number that is stored exactly keeps all of its digits.
pub(super) fn plain(value: f64) -> String {
    let is_exact = value.fract() == 0.0 && value.abs() <= (1u64 << f64::MANTISSA_DIGITS) as f64;
    let rounded = if is_exact { value } else { format!("{value:.14e}").parse().unwrap_or(value) };
    // Adding zero turns -0 into 0.
    (rounded + 0.0).to_string()
}

/// `shown` if that spells all of `value` with nothing but more zeros, or with the separators of a
/// code, as in `00501`, `1.10` and `078-05-1120`. Otherwise [`plain`].
pub(super) fn as_shown(value: f64, shown: &str) -> String {
    let (plain, shown) = (plain(value), shown.trim());
    let digits: String = shown.chars().filter(|c| !matches!(c, '-' | ' ' | '(' | ')')).collect();
    // Spaces alone may separate thousands, and brackets alone mark a negative amount.
    let is_code = digits == shown || shown.contains('-') || shown.starts_with('0');
    let is_whole =
        digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && digits.parse() == Ok(value);
    if is_code && is_whole { shown.to_owned() } else { plain }
}

/// What Excel shows for `value` under the format `code`, if that only adds zeros and separators.
pub(super) fn apply_format(value: f64, code: &str) -> Option<String> {
    if value < 0.0 || code.len() > 255 {
        return None;
    }
    let template = without_layout(section_for(value, code)?);
    let (whole_places, decimals) = template.split_once('.').unwrap_or((&template, ""));
    let is_simple = whole_places.chars().all(|c| "0#- ()".contains(c)) && decimals.chars().all(|c| c == '0');
    let first_place = whole_places.find(['0', '#']).filter(|_| is_simple)?;
    let number = format!("{value:.*}", decimals.len());
    let (whole, fraction) = number.split_at(number.find('.').unwrap_or(number.len()));
    // The digits fill their places from the right, and the first place takes all that are left.
    let (mut digits, mut shown) = (whole.chars().rev(), Vec::new());
    for (at, place) in whole_places.char_indices().rev() {
        match place {
            '0' => shown.push(digits.next().unwrap_or('0')),
            '#' => shown.extend(digits.next()),
            separator => shown.push(separator),
        }
        if at == first_place {
            shown.extend(digits.by_ref());
        }
    }
    Some(shown.into_iter().rev().chain(fraction.chars()).collect())
}

/// The section of the format `code` that shows `value`, which is not negative. Semicolons part the sections,
/// and the first two may have a condition such as `[<=99999]`.
fn section_for(value: f64, code: &str) -> Option<&str> {
    let holds = |section: &str| {
        let mut brackets = section.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0));
        let condition = brackets.find(|inside| inside.starts_with(['<', '>', '=']))?;
        let (operator, limit) = condition.split_at(condition.find(|c| !"<>=".contains(c))?);
        Some(operator.contains(match value.partial_cmp(&limit.trim().parse().ok()?)? {
            Ordering::Less => '<',
            Ordering::Equal => '=',
            Ordering::Greater => '>',
        }))
    };
    let sections: Vec<&str> = code.split(';').filter(|section| !section.contains('@')).collect();
    match sections[..] {
        [first, _, for_zero, ..] if value == 0.0 && holds(first).is_none() => Some(for_zero),
        _ => sections.into_iter().find(|section| holds(section) != Some(false)),
    }
}

/// A section without its quotes, and without what shows no text: a condition, a colour or a locale in
/// brackets, and the character after `_` or `*`, which only makes room.
fn without_layout(section: &str) -> String {
    let mut template = String::new();
    let mut characters = section.chars();
    while let Some(character) = characters.next() {
        match character {
            '[' => _ = characters.find(|&c| c == ']'),
            '_' | '*' => _ = characters.next(),
            '\\' | '"' => {}
            _ => template.push(character),
        }
    }
    template
}

/// A time of day or a duration, as hours, minutes and seconds.
pub(super) fn clock(seconds: f64) -> String {
    let (sign, millis) = (if seconds < 0.0 { "-" } else { "" }, (seconds.abs() * 1000.0).round() as u64);
    let fraction = if millis % 1000 == 0 { String::new() } else { format!(".{:03}", millis % 1000) };
    format!("{sign}{:02}:{:02}:{:02}{fraction}", millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60)
}

/// An ISO 8601 date as a sheet shows it: with a space before its time, and with no time at midnight.
pub(super) fn date(iso: &str) -> String {
    match iso.split_once('T') {
        Some((day, time)) if time.chars().all(|c| "0:.Z".contains(c)) => day.to_owned(),
        _ => iso.replacen('T', " ", 1),
    }
}

pub(super) fn boolean(value: bool) -> &'static str {
    if value { "TRUE" } else { "FALSE" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_value_and_their_zeros() {
        for (value, code, expected) in [
            (0.1 + 0.2, "General", "0.3"),
            (4_915_112_345_678.0, "0.00E+00", "4915112345678"),
            (4_111_111_111_111_111.0, "General", "4111111111111111"),
            (1234.5, "#,##0.00", "1234.5"),
            (501.0, "00000", "00501"),
            (1_234_567.0, "00000", "1234567"),
            (78_051_120.0, "000\\-00\\-0000", "078-05-1120"),
            (1.1, "0.00", "1.10"),
            (1.126, "0.00", "1.126"),
            (1234.0, "# ##0", "1234"),
            (501.0, "00000;@", "00501"),
            (501.0, "[$-409][Blue]00000_);\\(00000\\)", "00501"),
            (501.0, "[<=99999]00000;00000\\-0000", "00501"),
            (5_010_001.0, "[<=99999]00000;00000\\-0000", "00501-0001"),
            (0.0, "000;-000;00", "00"),
            (-5.0, "000", "-5"),
        ] {
            assert_eq!(as_shown(value, &apply_format(value, code).unwrap_or_default()), expected, "{code}");
        }
    }
}
