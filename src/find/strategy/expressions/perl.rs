//! Rewrites an expression as it is written for RE2 or Perl in the syntax of `regex-syntax`.
//!
//! The three agree on nearly everything. But `regex-syntax` refuses some ordinary spellings, such as `[\w-.]`
//! and `a{b`, and gives others a meaning of its own: there `\<` is a word's start, and `a++` is `(a+)+`.

use std::fmt::Write;

/// Brackets that are nested deeper are taken for ordinary characters, which bounds the time to look for their end.
const DEEPEST_SET: usize = 16;

/// The error says what is wrong with the pattern. Most faults are left for the parser to find.
pub(super) fn rewrite(pattern: &str) -> Result<String, &'static str> {
    let mut rewriter = Rewriter { rest: pattern, out: String::with_capacity(pattern.len() + 8) };
    rewriter.run()?;
    Ok(rewriter.out)
}

struct Rewriter<'a> {
    rest: &'a str,
    out: String,
}

impl Rewriter<'_> {
    fn run(&mut self) -> Result<(), &'static str> {
        let mut has_comments = false;
        let mut follows_repetition = false;
        while let Some(&first) = self.rest.as_bytes().first() {
            let repetition = repetition_len(self.rest);
            match (first, repetition) {
                (b'+', _) if follows_repetition => return Err("possessive repetitions are not supported"),
                (_, Some(len)) => self.copy(len),
                (b'{', None) => self.literal(),
                (b'[', _) => self.class(),
                (b'\\', _) => self.escape(),
                (b'#', _) if has_comments => self.copy(self.rest.find('\n').unwrap_or(self.rest.len())),
                _ => {
                    has_comments |= allows_comments(self.rest);
                    let is_special = |byte: u8| br"*+?{[\#(".contains(&byte);
                    self.copy(1 + self.rest.bytes().skip(1).take_while(|&byte| !is_special(byte)).count());
                }
            }
            follows_repetition = repetition.is_some();
        }
        Ok(())
    }

    fn take(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn copy(&mut self, len: usize) {
        let (copied, rest) = self.rest.split_at(len);
        self.out += copied;
        self.rest = rest;
    }

    /// Takes the next character as one that stands for itself.
    fn literal(&mut self) {
        let Some(c) = self.rest.chars().next() else { return };
        if regex_syntax::is_meta_character(c) || c == ' ' {
            self.out.push('\\');
        }
        self.copy(c.len_utf8());
    }

    /// Takes a backslash and what belongs to it.
    fn escape(&mut self) {
        if let Some((byte, len)) = octal(self.rest) {
            self.rest = &self.rest[len..];
            _ = write!(self.out, r"\x{byte:02X}");
        } else if self.take(r"\e") {
            self.out += r"\x1B";
        } else if self.take(r"\Q") {
            while !self.rest.is_empty() && !self.take(r"\E") {
                self.literal();
            }
        } else if let [_, b'<' | b'>', ..] = self.rest.as_bytes() {
            self.take("\\");
            self.literal();
        } else if let [_, b'p' | b'P' | b'x' | b'u' | b'U' | b'b', b'{', ..] = self.rest.as_bytes() {
            self.copy(self.rest.find('}').map_or(self.rest.len(), |end| end + 1));
        } else {
            self.copy(self.rest.chars().take(2).map(char::len_utf8).sum());
        }
    }

    /// Takes a class in brackets. A hyphen that cannot make a range stands for itself, and so does a `[`.
    fn class(&mut self) {
        if let Some(len) = set_expression_len(self.rest) {
            return self.copy(len);
        }
        self.copy(opening_len(self.rest.as_bytes()));
        while !self.rest.is_empty() {
            let may_begin_range = !begins_with_class(self.rest);
            self.member();
            let range_end = self.rest.strip_prefix('-').filter(|_| may_begin_range);
            if range_end.is_some_and(|end| !end.starts_with(']') && !begins_with_class(end)) {
                self.copy(1);
                self.member();
            }
            if self.rest.starts_with(']') {
                return self.copy(1);
            }
        }
    }

    fn member(&mut self) {
        if let Some(len) = named_class_len(self.rest.as_bytes()) {
            self.copy(len);
        } else if self.take(r"\b") {
            self.out += r"\x08";
        } else if self.rest.starts_with('\\') {
            self.escape();
        } else {
            self.literal();
        }
    }
}

/// The length of the `*`, `+`, `?` or count in braces that `text` begins with.
fn repetition_len(text: &str) -> Option<usize> {
    if text.starts_with(['*', '+', '?']) {
        return Some(1);
    }
    let inside = text.strip_prefix('{')?.as_bytes();
    let len = inside.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b',' | b' ')).count();
    (inside.get(len) == Some(&b'}') && inside[..len].iter().any(u8::is_ascii_digit)).then_some(len + 2)
}

/// Whether `text` begins with a group that sets the flag `x`, after which a `#` begins a comment.
fn allows_comments(text: &str) -> bool {
    text.strip_prefix("(?")
        .is_some_and(|flags| flags.bytes().take_while(u8::is_ascii_alphabetic).any(|flag| flag == b'x'))
}

/// The value and the length of an escape such as `\0` or `\015`. Other short numbers are backreferences.
fn octal(text: &str) -> Option<(u8, usize)> {
    let len = text.bytes().skip(1).take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
    let digits = &text[1..1 + len];
    let byte = u8::from_str_radix(digits, 8).ok()?;
    (len == 3 || digits.starts_with('0')).then_some((byte, 1 + len))
}

/// The length of the `[` or `[^` that `class` begins with.
fn opening_len(class: &[u8]) -> usize {
    if class.starts_with(b"[^") { 2 } else { 1 }
}

/// The length of the `[:name:]` that `text` begins with.
fn named_class_len(text: &[u8]) -> Option<usize> {
    let name = text.strip_prefix(b"[:")?;
    let len = name.iter().take_while(|byte| matches!(byte, b'a'..=b'z' | b'^')).count();
    name[len..].starts_with(b":]").then_some(len + 4)
}

/// Whether the member that `text` begins with is more than one character.
fn begins_with_class(text: &str) -> bool {
    matches!(text.as_bytes(), [b'\\', letter, ..] if b"dDsSwWpP".contains(letter))
        || named_class_len(text.as_bytes()).is_some()
}

/// The length of the class that `text` begins with, if it is clearly written for Rust's regex: with an operator
/// between two operands, as `[\w--_]`, or with a class nested at its end, as `[x[^a-z]]`.
fn set_expression_len(text: &str) -> Option<usize> {
    let mut rest = text.as_bytes();
    let mut depth = 0;
    let mut has_operator = false;
    // The last byte opened a class, or closed one.
    let mut has_opened = false;
    let mut has_closed = false;
    loop {
        let named = named_class_len(rest).filter(|_| depth > 0);
        let opens = named.is_none() && *rest.first()? == b'[';
        let closes = rest[0] == b']' && !has_opened;
        has_operator |= !has_opened
            && matches!(rest, [sign @ (b'&' | b'-' | b'~'), second, next, ..] if sign == second && *next != b']');
        let len = match rest[0] {
            b'[' => named.unwrap_or(opening_len(rest)),
            b'\\' => 2,
            _ => 1,
        };
        rest = rest.get(len..)?;
        depth = depth + usize::from(opens) - usize::from(closes);
        if depth == 0 || depth > DEEPEST_SET {
            return (depth == 0 && (has_operator || has_closed)).then_some(text.len() - rest.len());
        }
        has_opened = opens;
        has_closed = closes;
    }
}
