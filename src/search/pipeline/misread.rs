//! Noticing texts in which a search would miss matches, because of how they are spelt.
//!
//! A warning needs two things: a text that hides some characters, and a pattern that has such a character.
//! The patterns may be millions, so they are looked at only when a text gives a reason, and only once.

use std::sync::OnceLock;

use crate::find::{Boundary, Set};
use crate::input::Source;
use crate::input::records::detect::{self, Evidence};
use crate::input::records::format::Format;
use crate::input::records::request::Request;
use crate::search::matcher::split_urls;
use crate::simd::find_byte;
use crate::{Cause, Message, Result, Setting};

/// Up to this many patterns are looked at sooner than one part of a text.
const FEW_PATTERNS: usize = 10_000;

/// The characters of ASCII that some writer of JSON escapes, apart from control characters.
const ESCAPED_BY_SOME: &[u8] = b"\"\\/<>&'+=`";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Misread {
    JsonEscapes,
    JsonNumbers,
    ZeekEscapes,
    SplitUrls,
    WrappedFasta,
    Fastq,
}

impl Misread {
    pub(super) fn warning(self) -> Message {
        let (text, remedy, other) = match self {
            Self::JsonNumbers => {
                let text = "the list holds numbers, but of this JSON only the strings are searched";
                return Message::new(Cause::Skipped, text)
                    .remedy("name a number's field with {}", [Setting::Field]);
            }
            Self::JsonEscapes => (
                "this looks like JSON, whose escapes hide matches from a search of its lines",
                "use {=jsonl} or {}",
                Setting::Field,
            ),
            Self::ZeekEscapes => (
                "this looks like a Zeek log, whose escapes hide matches from a search of its lines",
                "use {=csv} or {}",
                Setting::Field,
            ),
            Self::SplitUrls => (
                "this log has hosts and paths in separate fields, so a search of its lines misses URLs",
                "use {=auto} or {}",
                Setting::Field,
            ),
            Self::WrappedFasta => (
                "this looks like FASTA, and a match across two lines is missed",
                "use {=fasta} or {}",
                Setting::Dna,
            ),
            Self::Fastq => (
                "this looks like FASTQ, but its names and qualities are searched like its bases",
                "use {=fastq} or {}",
                Setting::Dna,
            ),
        };
        Message::new(Cause::OtherFormat, text)
            .remedy(remedy, [Setting::Format, other])
            .remedy("confirm with {=line}", [Setting::Format])
    }
}

/// What to look for in each part of one stream.
#[derive(Clone, Copy)]
pub(crate) struct Watch(Option<Misread>);

/// What the patterns of one run are like.
pub(crate) struct Misreads<'a> {
    /// `None` if nothing is to be doubted.
    set: Option<&'a Set>,
    escapable: OnceLock<Escapable>,
    has_dna: OnceLock<bool>,
    has_sequence: OnceLock<bool>,
    has_number: OnceLock<bool>,
}

/// Which escapes of JSON or Zeek may hide a match.
#[derive(Default)]
struct Escapable {
    /// A bit for each character of ASCII.
    ascii: u128,
    beyond_ascii: bool,
    /// Words are matched whole, and the letter of an escape such as `\n` is taken for a part of the next word.
    before_word: bool,
}

impl<'a> Misreads<'a> {
    pub(crate) fn new(set: Option<&'a Set>) -> Self {
        let unknown = OnceLock::new;
        Self {
            set,
            escapable: OnceLock::new(),
            has_dna: unknown(),
            has_sequence: unknown(),
            has_number: unknown(),
        }
    }

    /// Judges a stream by its first bytes, before any of it is read. Of a live one it takes the first line.
    pub(crate) fn watch(&self, source: &mut Source, request: &Request, is_live: bool) -> Result<Watch> {
        let Some(set) = self.set else { return Ok(Watch(None)) };
        if !request.is_open() {
            let skips_numbers =
                matches!(request.format, Some(Format::Json | Format::Jsonl)) && request.fields.is_empty();
            return Ok(Watch((skips_numbers && !set.has_indicators()).then_some(Misread::JsonNumbers)));
        }
        let any_pattern = |known: &OnceLock<bool>, test| *known.get_or_init(|| patterns(set).any(test));
        let may_be_escaped = || set.len() > FEW_PATTERNS || self.escapable(set).is_any();
        let has_sequence = || any_pattern(&self.has_sequence, is_sequence as fn(&[u8]) -> bool);
        // In a folder of small files, judging each one would take a twentieth of the time.
        if !(may_be_escaped() || set.has_urls() || has_sequence()) {
            return Ok(Watch(None));
        }
        let head = source.head_until(|head| is_live && !head.is_empty())?;
        Ok(Watch(match detect::format(head, Evidence::Sure) {
            Some(Format::Json | Format::Jsonl | Format::Csv)
                if set.has_urls() && split_urls::may_be_in(head) =>
            {
                Some(Misread::SplitUrls)
            }
            Some(Format::Json | Format::Jsonl) => may_be_escaped().then_some(Misread::JsonEscapes),
            // Of all tables, only Zeek's are known by their content.
            Some(Format::Csv) => may_be_escaped().then_some(Misread::ZeekEscapes),
            Some(Format::Fasta) if is_wrapped(head) => has_sequence().then_some(Misread::WrappedFasta),
            Some(Format::Fastq) => any_pattern(&self.has_dna, is_dna).then_some(Misread::Fastq),
            _ => None,
        }))
    }

    /// Looks at one part of the stream.
    #[inline]
    pub(crate) fn find(&self, watch: Watch, text: &[u8]) -> Option<Misread> {
        let set = self.set?;
        watch.0.filter(|misread| match misread {
            Misread::JsonEscapes | Misread::ZeekEscapes => {
                let text = text.strip_prefix(br"#separator \x09").unwrap_or(text);
                self.escapable.get().is_none_or(Escapable::is_any)
                    && find_byte(b'\\', text).is_some_and(|at| self.escapable(set).is_in(&text[at..]))
            }
            Misread::JsonNumbers => {
                *self.has_number.get_or_init(|| patterns(set).any(is_number)) && has_number(text)
            }
            Misread::SplitUrls | Misread::WrappedFasta | Misread::Fastq => true,
        })
    }

    fn escapable(&self, set: &Set) -> &Escapable {
        self.escapable.get_or_init(|| Escapable::of(set))
    }
}

impl Escapable {
    fn of(set: &Set) -> Self {
        let is_escaped = |byte: &u8| byte.is_ascii_control() || ESCAPED_BY_SOME.contains(byte);
        let bits = |bytes: &mut dyn Iterator<Item = u8>| bytes.fold(0, |bits, byte| bits | 1u128 << byte);
        let mut has_byte = [false; 256];
        for pattern in patterns(set) {
            let has_syntax = pattern.iter().any(|byte| matches!(byte, b'"' | b'\\'));
            if !(has_syntax && is_written_as_json(pattern)) {
                pattern.iter().for_each(|&byte| has_byte[usize::from(byte)] = true);
            }
        }
        let spaces = if set.ignores_spacing() { &b"\t\n\r"[..] } else { &[] };
        let ascii = (0..128).filter(|&byte| has_byte[usize::from(byte)]).filter(is_escaped);
        Self {
            ascii: bits(&mut ascii.chain(spaces.iter().copied())),
            beyond_ascii: has_byte[128..].contains(&true) || set.matches_beyond_ascii(),
            before_word: set.boundary() == Boundary::Word && !set.has_indicators(),
        }
    }

    fn is_any(&self) -> bool {
        self.ascii != 0 || self.beyond_ascii || self.before_word
    }

    /// Whether `text` has one of the escapes.
    fn is_in(&self, mut text: &[u8]) -> bool {
        while let Some((escaped, rest)) = find_byte(b'\\', text).and_then(|at| first_escape(&text[at + 1..]))
        {
            let hides_character =
                if escaped < 128 { self.ascii >> escaped & 1 == 1 } else { self.beyond_ascii };
            let is_letter = char::from_u32(escaped).is_some_and(char::is_alphanumeric);
            let ends_in_letter = text[text.len() - rest.len() - 1].is_ascii_alphanumeric();
            let joins_word =
                !is_letter && ends_in_letter && rest.first().is_some_and(u8::is_ascii_alphanumeric);
            if hides_character || self.before_word && joins_word {
                return true;
            }
            text = rest;
        }
        false
    }
}

/// The code that the escape after a backslash stands for, and the text after the escape.
fn first_escape(text: &[u8]) -> Option<(u32, &[u8])> {
    let (&letter, rest) = text.split_first()?;
    let code = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let digits = if letter == b'x' { 2 } else { 4 };
    Some(match (letter, rest.get(..digits).and_then(code)) {
        (b'u' | b'x', Some(code)) => (code, &rest[digits..]),
        (b'n', _) => (0x0A, rest),
        (b'r', _) => (0x0D, rest),
        (b't', _) => (0x09, rest),
        (other, _) => (other.into(), rest),
    })
}

/// Whether a pattern was written for the text of JSON, with its quotes and escapes, and not for a decoded value.
fn is_written_as_json(pattern: &[u8]) -> bool {
    let holds = |pair: &[u8]| pattern.windows(2).any(|window| window == pair);
    let is_quoted = pattern.starts_with(b"\"") && pattern.ends_with(b"\"");
    let is_unc_path = pattern.starts_with(b"\\\\") && !holds(b"\\\\\\") && !pattern[2..].starts_with(b"\\");
    let has_code =
        pattern.windows(6).any(|it| it.starts_with(b"\\u") && it[2..].iter().all(u8::is_ascii_hexdigit));
    is_quoted
        || has_code
        || [b"\":", b"\",", b"\\/"].iter().any(|pair| holds(*pair))
        || holds(b"\\\\") && !is_unc_path
}

fn patterns(set: &Set) -> impl Iterator<Item = &[u8]> {
    (0..set.len()).map_while(|index| set.pattern(index))
}

/// Whether some sequence in FASTA has two lines.
fn is_wrapped(head: &[u8]) -> bool {
    let lines: Vec<_> = head.split(|&byte| byte == b'\n').collect();
    lines.windows(2).any(|pair| pair.iter().all(|line| line.first().is_some_and(u8::is_ascii_alphabetic)))
}

fn is_dna(pattern: &[u8]) -> bool {
    pattern.len() > 3 && pattern.iter().all(|byte| b"ACGTUN".contains(&byte.to_ascii_uppercase()))
}

/// Proteins are written in capitals, which tells them from words that are sought in the titles.
fn is_sequence(pattern: &[u8]) -> bool {
    is_dna(pattern) || pattern.len() > 3 && pattern.iter().all(u8::is_ascii_uppercase)
}

fn is_number(pattern: &[u8]) -> bool {
    let digits = pattern.strip_prefix(b"-").unwrap_or(pattern);
    digits.first().is_some_and(u8::is_ascii_digit)
        && str::from_utf8(digits).is_ok_and(|it| it.parse::<f64>().is_ok())
}

/// Whether whole records of JSON have a digit outside their strings.
fn has_number(text: &[u8]) -> bool {
    let mut in_string = false;
    let mut bytes = text.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'0'..=b'9' if !in_string => return true,
            _ => {}
        }
    }
    false
}
