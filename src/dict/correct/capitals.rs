//! Carrying the capitals of a typed word over to its correction.

use crate::unicode::fold;

/// `corrected`, with a capital wherever `typed` has one. A word in capitals stays in capitals.
pub(super) fn carry_over(typed: &[u8], corrected: Vec<u8>) -> Vec<u8> {
    let (Ok(typed), Ok(text)) = (str::from_utf8(typed), str::from_utf8(&corrected)) else { return corrected };
    match typed.chars().filter(|c| c.is_uppercase()).count() {
        0 => return corrected,
        2.. if !typed.chars().any(char::is_lowercase) => return text.to_uppercase().into(),
        _ => {}
    }

    // Spaces are left out, since they are what a split or a join changes.
    let letters = |text: &str| Vec::from_iter(text.chars().filter(|&c| c != ' '));
    let typed = letters(typed);
    let meant = letters(text);
    // The ending that both share is aligned from the end, and all before it from the start.
    let shared = typed[1..].iter().rev().zip(meant.iter().skip(1).rev());
    let ending = shared.take_while(|&(&ours, &theirs)| fold(ours) == fold(theirs)).count();
    let mut is_capital = (0..meant.len()).map(|at| {
        let typed_letter = match meant.len() - at {
            from_end if from_end <= ending => typed.get(typed.len() - from_end),
            _ => typed[..typed.len() - ending].get(at),
        };
        typed_letter.is_some_and(|c| c.is_uppercase())
    });
    let mut result = String::with_capacity(text.len());
    for c in text.chars() {
        if c != ' ' && is_capital.next() == Some(true) {
            result.extend(c.to_uppercase())
        } else {
            result.push(c)
        }
    }
    result.into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn capitals_follow_their_letters() {
        let cases = [
            ("Teh", "the", "The"),
            ("Hte", "the", "The"),
            ("Tthe", "the", "The"),
            ("Pple", "apple", "Apple"),
            ("TEH", "the", "THE"),
            ("NewYork", "new york", "New York"),
            ("NwYork", "new york", "New York"),
            ("McDonlad", "mcdonald", "McDonald"),
            ("Sta tion", "station", "Station"),
            ("londn", "London", "London"),
            ("Ёлкка", "ёлка", "Ёлка"),
        ];
        for (typed, corrected, expected) in cases {
            assert_eq!(super::carry_over(typed.as_bytes(), corrected.into()), expected.as_bytes(), "{typed}");
        }
    }
}
