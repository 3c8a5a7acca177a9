//! Rewrites a POSIX extended regular expression, as GNU grep reads it, in the syntax of `regex-syntax`.

use std::fmt::Write;

use crate::unicode::{first_symbol, stray_symbol};

/// The greatest count of a repetition, as in glibc.
const MOST_REPEATS: u32 = 32_767;

/// The members of each named class in Unicode, which follow the UTF-8 locales of glibc.
const CLASSES: [(&str, &str); 12] = [
    ("alnum", r"\p{Alphabetic}\d"),
    ("alpha", r"\p{Alphabetic}[\d--0-9]"),
    ("blank", r"\t[\p{Zs}--[\xA0\x{2007}\x{202F}]]"),
    ("cntrl", r"\p{Cc}\x{2028}\x{2029}"),
    ("digit", "0-9"),
    ("graph", r"[^\s\p{Cc}\p{Cn}]\xA0\x{2007}\x{202F}"),
    ("lower", r"\p{Lowercase}"),
    ("print", r"[^\p{Cc}\p{Cn}\x{2028}\x{2029}]"),
    ("punct", r"[^\s\p{Cc}\p{Cn}\p{Alphabetic}\d]\xA0\x{2007}\x{202F}"),
    ("space", r"[\s--[\x85\xA0\x{2007}\x{202F}]]"),
    ("upper", r"\p{Uppercase}"),
    ("xdigit", "0-9A-Fa-f"),
];

/// What the characters of a pattern and the members of its named classes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Characters {
    /// Each byte is a character, and the classes are ASCII.
    Bytes,
    /// UTF-8, with ASCII classes. These are far quicker to parse and compile, and do for an ASCII text.
    AsciiClasses,
    Unicode,
}

pub(super) struct Rewritten {
    pub text: String,
    /// The pattern has something like `\d` or `(?:`, which means something else here than in Perl.
    pub looks_like_perl: bool,
}

/// The error says what is wrong with the pattern.
pub(super) fn rewrite(pattern: &[u8], characters: Characters) -> Result<Rewritten, &'static str> {
    let out = String::with_capacity(2 * pattern.len());
    let mut rewriter = Rewriter { rest: pattern, characters, out, looks_like_perl: false };
    rewriter.run()?;
    Ok(Rewritten { text: rewriter.out, looks_like_perl: rewriter.looks_like_perl })
}

struct Rewriter<'a> {
    rest: &'a [u8],
    characters: Characters,
    out: String,
    looks_like_perl: bool,
}

impl Rewriter<'_> {
    fn run(&mut self) -> Result<(), &'static str> {
        // Where the open groups begin in the output, and where the item does that a repetition would apply to.
        let mut groups = Vec::new();
        let mut item = None;
        let mut is_repeated = false;
        while !self.rest.is_empty() {
            if let Some(repetition) = self.repetition()? {
                // grep ignores a repetition of nothing.
                let Some(start) = item else { continue };
                // Without a group, the `?` of `a+?` would make the `+` lazy.
                if std::mem::replace(&mut is_repeated, true) {
                    self.out.insert_str(start, "(?:");
                    self.out.push(')');
                }
                self.out += &repetition;
                continue;
            }
            item = Some(self.out.len());
            is_repeated = false;
            if self.take("(") {
                if ["?=", "?!", "?<=", "?<!"].iter().any(|start| self.rest.starts_with(start.as_bytes())) {
                    return Err("look-around is not supported");
                }
                self.looks_like_perl |= self.rest.starts_with(b"?");
                groups.extend(item.take());
                self.out += "(?:";
            } else if !groups.is_empty() && self.take(")") {
                item = groups.pop();
                self.out.push(')');
            } else if self.take("|") {
                item = None;
                self.out.push('|');
            } else if self.take("[") {
                self.bracket()?;
            } else if self.take("\\") {
                self.escape()?;
            } else if let [sign @ (b'.' | b'^' | b'$'), rest @ ..] = self.rest {
                self.out.push(char::from(*sign));
                self.rest = rest;
            } else {
                self.literal();
            }
        }
        if groups.is_empty() { Ok(()) } else { Err("a ( is not closed") }
    }

    fn take(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    /// Takes the next character, or a byte that is no part of one, as [`first_symbol`] numbers them.
    fn symbol(&mut self) -> Option<u32> {
        let (symbol, len) = match *self.rest.first()? {
            byte @ 0x80.. if self.characters == Characters::Bytes => (stray_symbol(byte), 1),
            _ => first_symbol(self.rest)?,
        };
        self.rest = &self.rest[len..];
        Some(symbol)
    }

    fn write(&mut self, symbol: u32) {
        match char::from_u32(symbol) {
            Some(c) if regex_syntax::is_meta_character(c) => self.out.extend(['\\', c]),
            Some(c) => self.out.push(c),
            None => _ = write!(self.out, r"\x{:02X}", symbol - stray_symbol(0)),
        }
    }

    /// Whether `symbol` is a byte that has to be told apart from the character with the same number.
    fn is_invalid(&self, symbol: u32) -> bool {
        symbol >= stray_symbol(0) && self.characters != Characters::Bytes
    }

    fn literal(&mut self) {
        let Some(symbol) = self.symbol() else { return };
        if self.is_invalid(symbol) {
            self.out += "(?-u:";
            self.write(symbol);
            self.out.push(')');
        } else {
            self.write(symbol);
        }
    }

    /// Takes `*`, `+`, `?` or a count in braces. A brace that begins no count is an ordinary character.
    fn repetition(&mut self) -> Result<Option<String>, &'static str> {
        if let [sign @ (b'*' | b'+' | b'?'), rest @ ..] = self.rest {
            self.rest = rest;
            return Ok(Some(char::from(*sign).into()));
        }
        let Some(inside) = self.rest.strip_prefix(b"{") else { return Ok(None) };
        let len = inside.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b',')).count();
        let Some(rest) = inside[len..].strip_prefix(b"}") else { return Ok(None) };
        let counts = str::from_utf8(&inside[..len]).unwrap_or_default();
        let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
        if counts.is_empty() || most.contains(',') {
            return Err("the count in braces is not valid");
        }
        if [least, most]
            .iter()
            .any(|count| !count.is_empty() && !matches!(count.parse(), Ok(..=MOST_REPEATS)))
        {
            return Err("a count is past the limit of 32767");
        }
        self.rest = rest;
        Ok(Some(format!("{{{least:0>1},{most}}}")))
    }

    /// Takes what follows a backslash.
    fn escape(&mut self) -> Result<(), &'static str> {
        let (&first, rest) = self.rest.split_first().ok_or("it ends in a backslash")?;
        match first {
            b'1'..=b'9' => return Err("backreferences are not supported"),
            b'w' | b'W' | b'b' | b'B' | b'<' | b'>' => self.out.extend(['\\', char::from(first)]),
            b'`' => self.out += r"\A",
            b'\'' => self.out += r"\z",
            b's' | b'S' => {
                self.out += if first == b's' { "[" } else { "[^" };
                self.named_class(b"space")?;
                self.out.push(']');
            }
            _ => {
                self.looks_like_perl |= first.is_ascii_alphabetic();
                self.literal();
                return Ok(());
            }
        }
        self.rest = rest;
        Ok(())
    }

    /// Takes what follows a `[`. A backslash is an ordinary character there.
    fn bracket(&mut self) -> Result<(), &'static str> {
        let is_negated = self.take("^");
        self.out += if is_negated { "[^" } else { "[" };
        let inside = self.rest;
        while self.rest.len() == inside.len() || !self.take("]") {
            let is_range = |rest: &[u8]| matches!(rest, [b'-', next, ..] if *next != b']');
            if let Some(name) = self.enclosed(b':')? {
                self.named_class(&name)?;
            } else {
                let first = self.member()?;
                self.write(first);
                if is_range(self.rest) {
                    self.take("-");
                    let is_class = self.rest.starts_with(b"[:");
                    let last = Some(self.member()?).filter(|&last| last >= first && !is_class);
                    self.out.push('-');
                    self.write(last.ok_or("a range in brackets has no valid end")?);
                }
            }
            if is_range(self.rest) {
                return Err("a range in brackets has no valid start");
            }
        }
        self.out.push(']');
        match &inside[..inside.len() - self.rest.len()] {
            [b':', name @ .., b':', b']'] if !name.is_empty() && name.iter().all(u8::is_ascii_alphabetic) => {
                Err("a named class needs two pairs of brackets, as in [[:space:]]")
            }
            _ => Ok(()),
        }
    }

    /// Takes `[:name:]`, or the same with another `sign`, and returns the name.
    fn enclosed(&mut self, sign: u8) -> Result<Option<Vec<u8>>, &'static str> {
        let Some(inside) = self.rest.strip_prefix(&[b'[', sign]) else { return Ok(None) };
        let len = inside.windows(2).position(|pair| pair == [sign, b']']).ok_or("a [ is not closed")?;
        self.rest = &inside[len + 2..];
        Ok(Some(inside[..len].to_vec()))
    }

    /// Takes one character in brackets, which may be written `[.a.]` or `[=a=]`.
    fn member(&mut self) -> Result<u32, &'static str> {
        let symbol = match self.enclosed(b'.')?.map_or_else(|| self.enclosed(b'='), |name| Ok(Some(name)))? {
            None => self.symbol().ok_or("a [ is not closed")?,
            Some(name) => {
                let only = first_symbol(&name).filter(|&(_, len)| len == name.len());
                only.ok_or("only one character can stand in [. .] or [= =]")?.0
            }
        };
        if self.is_invalid(symbol) { Err("a byte in brackets is not valid UTF-8") } else { Ok(symbol) }
    }

    fn named_class(&mut self, name: &[u8]) -> Result<(), &'static str> {
        let known = CLASSES.iter().find(|class| class.0.as_bytes() == name);
        let (name, members) = known.ok_or("a class in brackets has an unknown name")?;
        if self.characters == Characters::Unicode || name.ends_with("digit") {
            self.out += members;
        } else {
            self.out.extend(["[:", name, ":]"]);
        }
        Ok(())
    }
}
