//! Character encodings, and how a file shows which one it has.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::simd::find_byte;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    Legacy(&'static Encoding),
}

/// encoding_rs knows the other marks. UTF-32LE's begins with that of UTF-16LE, so these are tried first.
const UTF_32_MARKS: [(&[u8], bool); 2] = [(b"\xFF\xFE\0\0", false), (b"\0\0\xFE\xFF", true)];

impl Charset {
    pub(in crate::input) fn for_label(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        let bare = label.replace(['-', '_'], "");
        let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        // Python and iconv spell some names in ways that WHATWG does not list.
        let encoding = match bare.as_str() {
            "utf32" | "utf32le" => return Some(Self::Utf32 { big_endian: false }),
            "utf32be" => return Some(Self::Utf32 { big_endian: true }),
            "utf16" | "utf16le" => UTF_16LE,
            "utf16be" => UTF_16BE,
            "utf8sig" => UTF_8,
            "macroman" => encoding_rs::MACINTOSH,
            "cp932" => encoding_rs::SHIFT_JIS,
            "cp936" => encoding_rs::GBK,
            "cp949" => encoding_rs::EUC_KR,
            _ => known(&label).or_else(|| known(&label.replace('_', "-"))).or_else(|| known(&bare))?,
        };
        Some(Self::of(encoding))
    }

    fn of(encoding: &'static Encoding) -> Self {
        match encoding {
            _ if encoding == UTF_8 => Self::Utf8,
            _ if encoding == UTF_16LE || encoding == UTF_16BE => {
                Self::Utf16 { big_endian: encoding == UTF_16BE }
            }
            _ => Self::Legacy(encoding),
        }
    }

    /// The WHATWG encoding, which every charset but UTF-32 has.
    pub(in crate::input) fn encoding(self) -> Option<&'static Encoding> {
        match self {
            Self::Utf8 => Some(UTF_8),
            Self::Utf16 { big_endian } => Some(if big_endian { UTF_16BE } else { UTF_16LE }),
            Self::Utf32 { .. } => None,
            Self::Legacy(encoding) => Some(encoding),
        }
    }

    pub(in crate::input) fn name(self) -> &'static str {
        self.encoding().map_or("UTF-32", Encoding::name)
    }

    /// Whether more bytes could turn `head` into a byte-order mark, or into a longer one.
    pub(in crate::input) fn may_become_mark(head: &[u8]) -> bool {
        let marks = [UTF_32_MARKS[0].0, UTF_32_MARKS[1].0, b"\xFE\xFF", "\u{FEFF}".as_bytes()];
        marks.iter().any(|mark| mark.len() > head.len() && mark.starts_with(head))
    }

    /// The byte-order mark that `head` begins with, and the charset that it stands for.
    pub(in crate::input) fn marked(head: &[u8]) -> Option<(&[u8], Self)> {
        match UTF_32_MARKS.iter().find(|(mark, _)| head.starts_with(mark)) {
            Some(&(mark, big_endian)) => Some((mark, Self::Utf32 { big_endian })),
            None => Encoding::for_bom(head).map(|(encoding, len)| (&head[..len], Self::of(encoding))),
        }
    }

    /// Whether the bytes after this charset's mark are text. Two or four bytes can also begin a binary
    /// file by chance, as FF FE does an MP3 frame or a table of addresses.
    pub(in crate::input) fn could_be(self, rest: &[u8]) -> bool {
        match self {
            Self::Utf16 { big_endian } => could_be_utf16(rest, big_endian),
            Self::Utf32 { big_endian } => {
                let value = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let values = || rest.as_chunks().0.iter().map(|&unit| value(unit)).filter(|&unit| unit != 0);
                let is_fault = |&unit: &u32| char::from_u32(unit).is_none_or(is_stray_control);
                values().filter(is_fault).count() * 2 <= values().count()
            }
            Self::Utf8 | Self::Legacy(_) => true,
        }
    }

    /// Recognises UTF-16 without a mark. A file that may be binary needs more evidence than one
    /// that is `surely_text`, where a zero byte has no other explanation.
    pub(in crate::input) fn unmarked(head: &[u8], surely_text: bool) -> Option<Self> {
        find_byte(0, head)?;
        let evidence = |big_endian| Some((utf16_evidence(head, big_endian, surely_text)?, big_endian));
        let (_, big_endian) = evidence(false).max(evidence(true))?;
        Some(Self::Utf16 { big_endian })
    }
}

/// A control character other than those that lay text out, ring the bell, colour it or end it.
fn is_stray_control(character: char) -> bool {
    character.is_control() && !matches!(character, '\x07'..='\r' | '\x1A' | '\x1B' | '\u{85}')
}

/// Text may have a few faults, so they are weighed against the characters that chance seldom gives.
fn could_be_utf16(bytes: &[u8], big_endian: bool) -> bool {
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let pairs = bytes.as_chunks().0;
    // Zeros at the end are padding, and a surrogate there may have its partner further on.
    let end =
        pairs.iter().rposition(|&pair| !matches!(unit(pair), 0 | 0xD800..0xDC00)).map_or(0, |at| at + 1);
    let (mut alphabetic, mut others, mut faults, mut line_ends, mut kana, mut after_zero) =
        (0, 0, 0, 0, 0, false);
    for character in char::decode_utf16(pairs[..end].iter().map(|&pair| unit(pair))) {
        match character {
            Ok('\0') => faults += usize::from(!after_zero),
            Ok('\n' | '\r') => line_ends += 1,
            Ok(character) if is_stray_control(character) => faults += 1,
            Err(_) | Ok('\u{FFFE}' | '\u{FFFF}') => faults += 1,
            Ok(..'\u{1100}') => alphabetic += 1,
            Ok('\u{3000}'..'\u{3100}') => kana += 1,
            Ok(_) => others += 1,
        }
        after_zero = character == Ok('\0');
    }
    // Any two ASCII letters are a Chinese character too, but only one such character in four is two
    // printable bytes, so a run of them is 8-bit text. Before a zero, a shorter run will do.
    let shortest_run = if end < pairs.len() { 4 } else { 12 };
    let is_printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    if others >= shortest_run && kana * 4 < others && bytes[..end * 2].iter().all(is_printable) {
        return false;
    }
    // One random unit in 32 is a surrogate, and one in 32,768 a line end.
    faults == 0
        || alphabetic + kana + line_ends >= others + faults
        || faults <= line_ends && faults * 8 <= end
}

/// If `head` reads as UTF-16 text, its numbers of line ends and of alphabetic units.
fn utf16_evidence(head: &[u8], big_endian: bool, surely_text: bool) -> Option<(usize, usize)> {
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let units = head.as_chunks().0.iter().map(|&pair| unit(pair));
    let total = units.len();
    let (mut line_ends, mut alphabetic, mut in_pair) = (0, 0, false);
    for unit in units {
        if in_pair != (0xDC00..0xE000).contains(&unit) {
            return None;
        }
        in_pair = (0xD800..0xDC00).contains(&unit);
        match unit {
            0x0A | 0x0D => line_ends += 1,
            // Up to here the high byte is a control character, which 8-bit text does not hold.
            0x09 | 0x0C | 0x1B | 0x20..0x7F | 0xA0..0x900 => alphabetic += 1,
            0..0xA0 | 0xFFFE.. => return None,
            _ => {}
        }
    }
    let mostly_alphabetic = total > 0 && (line_ends + alphabetic) * 4 >= total * 3;
    // Any two letters are a Chinese character too, so without alphabets the line ends must tell:
    // nearly every CR and LF byte is a whole unit, and the bytes are not good UTF-8.
    let line_end_bytes = head.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count();
    let has_lines = line_ends * 2 > line_end_bytes;
    let not_utf8 = str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    let plain = if surely_text {
        mostly_alphabetic || has_lines && (line_ends > 1 || not_utf8)
    } else {
        mostly_alphabetic && (line_ends > 0 && total > 2 || total >= 32)
            || has_lines && line_ends > 1 && total >= 8 && not_utf8
    };
    plain.then_some((line_ends, alphabetic))
}
