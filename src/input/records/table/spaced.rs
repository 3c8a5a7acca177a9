//! Rows with spaces between their columns, as in flow logs and access logs.

use std::ops::Range;

/// Calls `each` with the place of every cell of `line`, until it returns false.
///
/// A run of spaces and tabs is one delimiter. `"…"` and `[…]` are one cell each, without those marks, if a space
/// or the line's end follows them. So `[::1]:80` and `"a` are cells as they stand.
#[inline]
pub(super) fn for_each_cell(line: &[u8], mut each: impl FnMut(Range<usize>) -> bool) {
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t');
    let mut at = 0;
    // Once a mark has no partner, no later one of its kind has. That keeps the time linear.
    let mut may_close = [true; 2];
    while let Some(start) = line[at..].iter().position(|byte| !is_space(byte)).map(|len| at + len) {
        let word_end = line[start..].iter().position(is_space).map_or(line.len(), |len| start + len);
        let kind = match line[start] {
            b'"' => Some(0),
            b'[' if !line[start..word_end - 1].contains(&b']') => Some(1),
            _ => None,
        };
        let close = kind.filter(|&kind| may_close[kind]).and_then(|kind| {
            let close = closing_mark(line, start, b"\"]"[kind]);
            may_close[kind] = close.is_some();
            close
        });
        let cell = close.map_or(start..word_end, |close| start + 1..close);
        at = cell.end + usize::from(cell.start > start);
        if !each(cell) {
            return;
        }
    }
}

/// The first `mark` after `open` that ends a word, and that no backslash escapes.
fn closing_mark(line: &[u8], open: usize, mark: u8) -> Option<usize> {
    let mut at = open + 1;
    loop {
        match *line.get(at..)? {
            [] => return None,
            [b'\\', ..] if mark == b'"' => at += 2,
            [byte] | [byte, b' ' | b'\t', ..] if byte == mark => return Some(at),
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_and_brackets_hold_spaces() {
        let cases = [
            (" a  b\tc ", "a|b|c"),
            (
                r#"::1 - [01/Jan/2026:00:00:00 +0000] "GET /\" x" 200 """#,
                r#"::1|-|01/Jan/2026:00:00:00 +0000|GET /\" x|200|"#,
            ),
            (r#"[::1]:80 [a b] "c"d e" [f "g"#, r#"[::1]:80|a b|c"d e|[f|"g"#),
            (r#""a\\" b [ ""#, r#"a\\|b|[|""#),
        ];
        for (line, expected) in cases {
            let mut cells = Vec::new();
            super::for_each_cell(line.as_bytes(), |cell| {
                cells.push(&line[cell]);
                true
            });
            assert_eq!(cells.join("|"), expected);
        }
    }
}
