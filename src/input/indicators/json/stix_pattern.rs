//! STIX patterns, by section 9 of STIX 2.1, as far as they are lists of values.
//!
//! A set matches each entry alone. So a value is taken only if its occurrence is enough for the pattern: it is
//! compared with `=`, `IN` or `ISSUBSET`, and is joined to the rest by `OR`. Times and repetitions are ignored.

/// Real patterns have a few levels of parentheses. The limit keeps the recursion off the end of the stack.
const MAX_DEPTH: usize = 64;

/// The operators that join two expressions, from the one that binds least.
const JOINERS: [&str; 3] = ["FOLLOWEDBY", "OR", "AND"];

/// `object_type:….property = 'value'`
pub(super) struct Comparison<'a> {
    pub object_type: &'a str,
    pub property: &'a str,
    pub value: String,
}

/// The comparisons of which each satisfies an expression alone.
#[derive(Default)]
pub(super) struct Alternatives<'a> {
    pub comparisons: Vec<Comparison<'a>>,
    /// There is no other way to satisfy the expression.
    pub are_all: bool,
    /// The expression only says what type an object has, as in `dst_ref.type = 'ipv4-addr'`. The value beside
    /// it shows that anyway.
    is_type_check: bool,
}

impl Alternatives<'_> {
    fn or(mut self, other: Self) -> Self {
        self.comparisons.extend(other.comparisons);
        self.are_all &= other.are_all;
        self.is_type_check &= other.is_type_check;
        self
    }

    fn and(self, other: Self) -> Self {
        match (self.is_type_check, other.is_type_check) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::default(),
        }
    }
}

/// `None` if the pattern is not valid.
pub(super) fn alternatives(pattern: &str) -> Option<Alternatives<'_>> {
    let mut parser = Parser { rest: pattern, depth: 0 };
    let alternatives = parser.expression(&JOINERS)?;
    parser.skip_space();
    parser.rest.is_empty().then_some(alternatives)
}

/// Parses by recursive descent. Observations in `[…]` and comparisons have the same operators, so one set of
/// rules serves both.
struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Operands that are joined by the first of `joiners`, and within them by the others.
    fn expression(&mut self, joiners: &[&str]) -> Option<Alternatives<'a>> {
        let [joiner, tighter @ ..] = joiners else { return self.operand() };
        let mut left = self.expression(tighter)?;
        while self.keyword(joiner) {
            let right = self.expression(tighter)?;
            left = if *joiner == "OR" { left.or(right) } else { left.and(right) };
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<Alternatives<'a>> {
        let Some((_, closing)) = [("[", "]"), ("(", ")")].into_iter().find(|pair| self.sign(pair.0)) else {
            return self.comparison();
        };
        self.depth += 1;
        let inner = if self.depth <= MAX_DEPTH { self.expression(&JOINERS)? } else { return None };
        self.depth -= 1;
        self.sign(closing).then_some(())?;
        self.skip_qualifiers()?;
        Some(inner)
    }

    /// `START … STOP …`, `WITHIN … SECONDS` and `REPEATS … TIMES`.
    fn skip_qualifiers(&mut self) -> Option<()> {
        while ["START", "STOP", "WITHIN", "REPEATS"].iter().any(|word| self.keyword(word)) {
            self.literal()?;
            let _ = self.keyword("SECONDS") || self.keyword("TIMES");
        }
        Some(())
    }

    fn comparison(&mut self) -> Option<Alternatives<'a>> {
        // `NOT` stands first only before `EXISTS`.
        if self.keyword("NOT") | self.keyword("EXISTS") {
            return self.path().map(|_| Alternatives::default());
        }
        let (object_type, property) = self.path()?;
        let is_negated = self.keyword("NOT");
        let is_set = self.keyword("IN");
        let is_equality = is_set || self.sign("==") || self.sign("=") || self.keyword("ISSUBSET");
        let is_valid = is_equality
            || ["!=", "<>", "<=", ">=", "<", ">"].iter().any(|sign| self.sign(sign))
            || ["LIKE", "MATCHES", "ISSUPERSET"].iter().any(|word| self.keyword(word));
        is_valid.then_some(())?;
        let literals = if is_set { self.set()? } else { vec![self.literal()?] };
        if is_negated || !is_equality {
            return Some(Alternatives::default());
        }
        if property == "type" {
            return Some(Alternatives { is_type_check: true, ..Alternatives::default() });
        }
        let are_all = literals.iter().all(Option::is_some);
        let comparisons =
            literals.into_iter().flatten().map(|value| Comparison { object_type, property, value });
        Some(Alternatives { comparisons: comparisons.collect(), are_all, is_type_check: false })
    }

    /// The object's type and the last property of a path such as `file:hashes.'SHA-256'`.
    fn path(&mut self) -> Option<(&'a str, &'a str)> {
        let object_type = self.word()?;
        self.sign(":").then_some(())?;
        loop {
            let property = self.quoted().or_else(|| self.word())?;
            while self.sign("[") {
                self.rest = self.rest.split_once(']')?.1;
            }
            if !self.sign(".") {
                return Some((object_type, property));
            }
        }
    }

    fn set(&mut self) -> Option<Vec<Option<String>>> {
        self.sign("(").then_some(())?;
        let mut literals = Vec::new();
        while !self.sign(")") {
            (literals.is_empty() || self.sign(",")).then_some(())?;
            literals.push(self.literal()?);
        }
        Some(literals)
    }

    /// Reads a literal, and gives its text if it is a string.
    fn literal(&mut self) -> Option<Option<String>> {
        if let Some(string) = self.quoted() {
            return Some(Some(unescaped(string)));
        }
        self.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'))?;
        // Times and bytes are strings after a letter, as in `t'2020-01-01T00:00:00Z'`.
        if self.rest.starts_with('\'') {
            self.quoted()?;
        }
        Some(None)
    }

    /// What stands between the quotes of a string, with its escapes.
    fn quoted(&mut self) -> Option<&'a str> {
        self.skip_space();
        let inner = self.rest.strip_prefix('\'')?;
        let mut is_escaped = false;
        let end = inner.bytes().position(|byte| {
            let is_end = byte == b'\'' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            is_end
        })?;
        self.rest = &inner[end + 1..];
        Some(&inner[..end])
    }

    fn word(&mut self) -> Option<&'a str> {
        self.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'))
    }

    /// Reads `keyword` if it comes next. People type it in either case.
    fn keyword(&mut self, keyword: &str) -> bool {
        self.skip_space();
        let before = self.rest;
        let is_next = self.word().is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        if !is_next {
            self.rest = before;
        }
        is_next
    }

    /// Reads `sign` if it comes next.
    fn sign(&mut self, sign: &str) -> bool {
        self.skip_space();
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    /// The next characters that pass `test`, if there is one.
    fn take_while(&mut self, test: impl Fn(char) -> bool) -> Option<&'a str> {
        self.skip_space();
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !test(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        (!taken.is_empty()).then_some(taken)
    }

    /// Skips white space and comments.
    fn skip_space(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            self.rest = match self.rest.as_bytes() {
                [b'/', b'*', ..] => self.rest[2..].split_once("*/").unwrap_or_default().1,
                [b'/', b'/', ..] => self.rest.split_once('\n').unwrap_or_default().1,
                _ => return,
            };
        }
    }
}

/// Decodes `\'` and `\\`. Any other backslash is kept, since many feeds do not escape those of Windows paths.
fn unescaped(string: &str) -> String {
    let mut text = String::with_capacity(string.len());
    let mut chars = string.chars().peekable();
    while let Some(c) = chars.next() {
        text.push(chars.next_if(|next| c == '\\' && matches!(next, '\'' | '\\')).unwrap_or(c));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values with `|` between them, and `…` if the pattern has other ways to match.
    fn values(pattern: &str) -> Option<String> {
        let Alternatives { comparisons, are_all, .. } = alternatives(pattern)?;
        let values: Vec<_> = comparisons.into_iter().map(|comparison| comparison.value).collect();
        Some(values.join("|") + if are_all { "" } else { "…" })
    }

    #[test]
    fn a_value_is_taken_if_it_satisfies_the_pattern_alone() {
        let cases = [
            ("[a:b='x']", "x"),
            ("[file:hashes.'SHA-256' == 'x' or file:hashes.SHA-1 = 'y'] OR ([a:b ISSUBSET 'z'])", "x|y|z"),
            ("[a:b[*].c IN ('x', 'y] OR z')] WITHIN 1.5 SECONDS REPEATS 2 TIMES", "x|y] OR z"),
            ("[a:b = 'x'] START t'2020-01-01T00:00:00Z' STOP t'2021-01-01T00:00:00Z'", "x"),
            (r"[a:b = 'it\'s C:\\x\y\\'] /* why */ // not", r"it's C:\x\y\"),
            ("[a:to.type = 'ipv4-addr' AND a:to.value = 'x']", "x"),
            ("[(a:b = 'x' OR a:b = 'y') AND (a:c.type = 'p' OR a:c.type = 'q')]", "x|y"),
            ("[a:b = 'x' OR a:b = 'y' AND a:c = 'z']", "x…"),
            ("[(a:b = 'x' OR a:b = 'y') AND a:c = 'z']", "…"),
            ("[a:b = 'x'] OR [a:b = 'y'] FOLLOWEDBY [a:b = 'z']", "…"),
            ("[a:b = 'x' AND a:port = 80]", "…"),
            ("[a:b NOT = 'p' OR a:b != 'q' OR a:b NOT IN ('r') OR a:b LIKE 's' OR a:b MATCHES 't']", "…"),
            ("[a:b >= -1 OR NOT EXISTS a:c OR a:b ISSUPERSET 'p' OR a:b = h'00' OR a:b IN (1, 'x')]", "x…"),
            ("[a:b.type = 'p']", "…"),
        ];
        for (pattern, expected) in cases {
            assert_eq!(values(pattern).as_deref(), Some(expected), "{pattern}");
        }
    }

    #[test]
    fn faulty_patterns_are_refused() {
        let deep = "(".repeat(100_000);
        for pattern in
            ["", "x", "[a:b = 'x'", "[a:b = 'x]", "[a:b 'x']", "[a:b = 'x'] y", "[a:b IN ('x' 'y')]", &deep]
        {
            assert_eq!(values(pattern), None, "{pattern:.20}");
        }
    }
}
