//! Folding text so that its spellings become equal: normal forms, accents, spacing, typography and case.
//!
//! A text is a row of *units*, which fold independently: a character with its marks, a run of white space,
//! or an invalid byte. A mark with nothing to stand on, as at the start of a line, is a unit by itself.
//! Where typography is ignored, an invisible character joins the letter or the run before it. Elsewhere
//! it is a unit that folds to nothing.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::normal::{composes, first_part, is_joining_letter, normal_form};
use super::{first_char, fold, is_invisible, is_mark, is_variation_selector, last_char};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    AsWritten,
    Normal,
    Unaccented,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    Exact,
    Ascii,
    /// Simple folding for text as it is written, and else full folding.
    Unicode,
}

/// What is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Folding {
    pub form: Form,
    pub case: Case,
    /// A bit for each ASCII character that is folded as white space, or 0 if spacing counts.
    pub spaces: u64,
    /// CRLF ends a line, and is one unit that stays as it is, although another CR is white space.
    pub keeps_crlf: bool,
    /// Apostrophes, quotation marks and dashes become those of ASCII, and invisible characters are dropped.
    pub ignores_typography: bool,
}

/// How a character takes part in a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    /// It begins a unit, which marks may continue.
    Base,
    Mark,
    /// A base, unless it composes with the unit before it.
    Joining,
    Space,
    Control,
    /// It is dropped.
    Invisible,
}

/// What a character folds to by itself, and its role: three bytes of UTF-8, then two bits for their
/// number, three for the role, one if they are several characters, one that is always set, and one if
/// they are the character itself.
#[derive(Clone, Copy)]
pub(crate) struct FoldedChar(u32);

impl FoldedChar {
    const SEVERAL: u32 = 1 << 29;
    const KNOWN: u32 = 1 << 30;
    const UNCHANGED: u32 = 1 << 31;

    fn new(c: char, folded: &str, role: Role) -> Self {
        let mut bytes = [0; 4];
        if folded.len() <= 3 {
            bytes[..folded.len()].copy_from_slice(folded.as_bytes());
            bytes[3] = folded.len() as u8;
        }
        let several = if folded.chars().count() > 1 { Self::SEVERAL } else { 0 };
        let unchanged = if folded.chars().eq([c]) { Self::UNCHANGED } else { 0 };
        Self(u32::from_le_bytes(bytes) | (role as u32) << 26 | several | Self::KNOWN | unchanged)
    }

    /// The UTF-8, and any bytes after it.
    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 4] {
        self.0.to_le_bytes()
    }

    /// The length of the UTF-8, or 0 if it is too long to be held here.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        (self.0 >> 24 & 3) as usize
    }

    #[inline(always)]
    pub(crate) fn is_several(self) -> bool {
        self.0 & Self::SEVERAL != 0
    }

    #[inline(always)]
    pub(crate) fn is_unchanged(self) -> bool {
        self.0 & Self::UNCHANGED != 0
    }

    /// Whether this is known, and all there is to do for the character unless marks follow it.
    #[inline(always)]
    pub(crate) fn is_simple(self) -> bool {
        (1..=3).contains(&(self.0 >> 24 & 0x1F))
    }

    #[inline]
    fn role(self) -> Role {
        [Role::Base, Role::Mark, Role::Joining, Role::Space, Role::Control, Role::Invisible]
            [(self.0 >> 26 & 7) as usize]
    }
}

/// A [`FoldedChar`] for each character of the basic plane, or 0 until it is first needed. A text uses few
/// characters, and the pages of the others are never touched.
pub(crate) struct FoldingTable([AtomicU32; 1 << 16]);

impl FoldingTable {
    #[inline(always)]
    pub(crate) fn get(&self, code: u16) -> FoldedChar {
        FoldedChar(self.0[usize::from(code)].load(Relaxed))
    }
}

/// By form and by case, and then all again for ignoring typography.
static TABLES: [FoldingTable; 3 * 3 * 2] = [const { FoldingTable([const { AtomicU32::new(0) }; _]) }; _];

/// The character that a typist would use for `c`.
fn as_typed(c: char) -> char {
    match c {
        '‘' | '’' | '‚' | '‛' | '‹' | '›' | 'ʼ' | 'ʻ' | '′' => '\'',
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' => '"',
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{2E3A}' | '\u{2E3B}' | '\u{FE58}' | '\u{FE63}' => '-',
        other => other,
    }
}

impl Folding {
    /// Tab, the line ends and the space.
    const ASCII_SPACES: u64 = 0b1_1111 << b'\t' | 1 << b' ';

    pub(crate) fn new(form: Form, case: Case, ignore_spacing: bool) -> Self {
        let spaces = if ignore_spacing { Self::ASCII_SPACES } else { 0 };
        Self { form, case, spaces, keeps_crlf: false, ignores_typography: false }
    }

    /// The same, where `terminator`, and with `crlf` a CR before an LF, is a line's end and no white space.
    pub(crate) fn within_lines(self, terminator: u8, crlf: bool) -> Self {
        let keeps_crlf = crlf && terminator == b'\n' && self.spaces != 0;
        Self { spaces: self.spaces & !1u64.unbounded_shl(terminator.into()), keeps_crlf, ..self }
    }

    #[inline(always)]
    pub(crate) fn is_line_end(self, text: &[u8]) -> bool {
        self.keeps_crlf && text.starts_with(b"\r\n")
    }

    #[inline]
    pub(crate) fn table(self) -> &'static FoldingTable {
        &TABLES[9 * usize::from(self.ignores_typography) + 3 * self.form as usize + self.case as usize]
    }

    #[inline]
    pub(crate) fn of_char(self, c: char) -> FoldedChar {
        let slot = self.table().0.get(c as usize);
        match slot.map_or(0, |slot| slot.load(Relaxed)) {
            0 => {
                let folded = self.work_out(c);
                slot.inspect(|slot| slot.store(folded.0, Relaxed));
                folded
            }
            known => FoldedChar(known),
        }
    }

    #[cold]
    fn work_out(self, c: char) -> FoldedChar {
        let first = first_part(c);
        let role = match c {
            _ if self.ignores_typography && is_invisible(c) => Role::Invisible,
            _ if c.is_whitespace() => Role::Space,
            _ if c.is_control() => Role::Control,
            // A variation selector only chooses a glyph, so a match may end before it.
            _ if is_variation_selector(c) => Role::Base,
            _ if is_mark(first) => Role::Mark,
            _ if is_joining_letter(first) && self.form != Form::AsWritten => Role::Joining,
            _ => Role::Base,
        };
        FoldedChar::new(c, &self.fold_letter(c.encode_utf8(&mut [0; 4])), role)
    }

    fn fold_letter(self, letter: &str) -> String {
        if self.ignores_typography {
            // Normalising would take `″` apart, and it makes a dash of some other characters.
            let typed =
                |text: &str| String::from_iter(text.chars().filter(|&c| !is_invisible(c)).map(as_typed));
            return typed(&Self { ignores_typography: false, ..self }.fold_letter(&typed(letter)));
        }
        let mut folded = match self.form {
            Form::AsWritten if self.case == Case::Unicode => letter.chars().map(fold).collect(),
            Form::AsWritten => letter.to_owned(),
            form => normal_form(letter, self.case == Case::Unicode, form == Form::Unaccented),
        };
        if self.case == Case::Ascii {
            folded.make_ascii_lowercase();
        }
        folded
    }

    /// An invalid byte is like a control character.
    #[inline]
    fn role(self, c: Option<char>) -> Role {
        match c {
            Some('!'..='~') => Role::Base,
            Some(c) => self.of_char(c).role(),
            None => Role::Control,
        }
    }

    /// Whether `c` is white space whose runs are folded.
    #[inline]
    fn collapses(self, c: Option<char>) -> bool {
        c.is_some_and(|c| {
            if c.is_ascii() { self.collapses_byte(c as u8) } else { self.spaces != 0 && c.is_whitespace() }
        })
    }

    #[inline(always)]
    pub(crate) fn collapses_byte(self, byte: u8) -> bool {
        byte < 64 && self.spaces >> byte & 1 != 0
    }

    /// Whether a mark begins `text[at..]`, and belongs to what stands before it.
    #[inline]
    pub(crate) fn parts_a_letter(self, text: &[u8], at: usize) -> bool {
        text.get(at).is_some_and(|byte| !byte.is_ascii())
            && self.role(first_char(&text[at..])) == Role::Mark
            && !matches!(self.role(last_char(&text[..at])), Role::Space | Role::Control)
    }

    /// Whether a unit is sure to begin at `at`, by the characters on both sides. It must not be inside one.
    #[inline]
    pub(crate) fn begins_unit(self, text: &[u8], at: usize) -> bool {
        let (next, previous) = (first_char(&text[at..]), || last_char(&text[..at]));
        match self.role(next) {
            Role::Control => true,
            Role::Invisible => previous().is_none_or(|c| c.is_control() && !self.collapses(Some(c))),
            Role::Space if matches!(next, Some('\n' | '\r')) && !self.collapses(next) => {
                at == 0 || !self.is_line_end(&text[at - 1..])
            }
            // What comes before the invisible character decides, and it may be far away.
            _ if self.ignores_typography && previous().is_some_and(is_invisible) => false,
            Role::Base => true,
            Role::Space if at > 0 && self.is_line_end(&text[at - 1..]) => false,
            Role::Space => {
                !(self.collapses(next) && self.collapses(previous())) || self.is_line_end(&text[at..])
            }
            Role::Mark | Role::Joining => matches!(self.role(previous()), Role::Space | Role::Control),
        }
    }

    /// The length of the unit that begins `text`.
    pub(crate) fn unit_len(self, text: &[u8]) -> usize {
        let Some(first) = first_char(text) else { return 1 };
        if self.is_line_end(text) {
            return 2;
        }
        let (mut end, is_run) = (first.len_utf8(), self.collapses(Some(first)));
        if !is_run && !matches!(self.role(Some(first)), Role::Base | Role::Joining) {
            return end;
        }
        while let Some(next) = first_char(&text[end..]) {
            let continues = match self.role(Some(next)) {
                Role::Invisible => true,
                _ if is_run => self.collapses(Some(next)) && !self.is_line_end(&text[end..]),
                Role::Mark => true,
                Role::Joining => str::from_utf8(&text[..end]).is_ok_and(|before| composes(before, next)),
                _ => false,
            };
            if !continues {
                break;
            }
            end += next.len_utf8();
        }
        end
    }

    /// Appends what one unit folds to. Only an invisible character folds to nothing.
    pub(crate) fn fold_unit(self, unit: &[u8], out: &mut Vec<u8>) {
        let Ok(letter) = str::from_utf8(unit) else { return out.extend_from_slice(unit) };
        let first = letter.chars().next();
        match first.filter(|c| c.len_utf8() == unit.len()).map(|c| self.of_char(c)) {
            _ if self.collapses(first) && !self.is_line_end(unit) => out.push(b' '),
            Some(folded) if folded.len() > 0 => out.extend_from_slice(&folded.bytes()[..folded.len()]),
            _ => out.extend_from_slice(self.fold_letter(letter).as_bytes()),
        }
    }

    /// Appends `text`, folded.
    pub(crate) fn fold_into(self, mut text: &[u8], out: &mut Vec<u8>) {
        if text.is_ascii() && (self.spaces == 0 || text.iter().all(|&byte| byte > b' ')) {
            let start = out.len();
            out.extend_from_slice(text);
            if self.case != Case::Exact {
                out[start..].make_ascii_lowercase();
            }
            return;
        }
        while !text.is_empty() {
            let (unit, rest) = text.split_at(self.unit_len(text));
            self.fold_unit(unit, out);
            text = rest;
        }
    }
}

#[cfg(test)]
mod tests {
    use icu_casemap::CaseMapper;
    use icu_normalizer::ComposingNormalizer;
    use icu_normalizer::properties::{CanonicalDecomposition, Decomposed};

    use super::*;

    fn folded(form: Form, case: Case, text: &str) -> String {
        let mut out = Vec::new();
        Folding::new(form, case, false).fold_into(text.as_bytes(), &mut out);
        String::from_utf8(out).unwrap()
    }

    /// The planes without any character that decomposes or has a case are left out.
    fn code_points() -> impl Iterator<Item = char> {
        ('\0'..'\u{20000}').chain('\u{2F800}'..'\u{30000}').chain('\u{E0000}'..'\u{E1000}')
    }

    #[test]
    fn every_code_point_has_the_crates_normal_form() {
        let all: String = ('\0'..=char::MAX).collect();
        assert!(folded(Form::Normal, Case::Exact, &all) == ComposingNormalizer::new_nfkc().normalize(&all));
        for text in code_points().map(String::from) {
            assert_eq!(
                folded(Form::Normal, Case::Exact, &text),
                ComposingNormalizer::new_nfkc().normalize(&text)
            );
            let caseless = folded(Form::Normal, Case::Unicode, &text);
            assert_eq!(folded(Form::Normal, Case::Unicode, &CaseMapper::new().fold_string(&text)), caseless);
            assert_eq!(folded(Form::Normal, Case::Unicode, &caseless), caseless, "{text:?}");
        }
    }

    #[test]
    fn whatever_composes_with_the_letter_before_it_continues_a_unit() {
        for c in code_points() {
            if let Decomposed::Expansion(_, second) = CanonicalDecomposition::new().decompose(c) {
                assert!(is_mark(second) || is_joining_letter(first_part(second)), "{c:?}");
            }
        }
    }

    #[test]
    fn accents_go_and_marks_that_make_letters_stay() {
        let equal = [
            ("Łódź São Đà Nẵng Ørsted ǿ Işık Ⱥɇ", "Lodz Sao Da Nang Orsted o Isik Ae"),
            ("Ἀθῆναι ᾳ ёлка Ё", "Αθηναι α елка Е"),
            ("שָׁלוֹם مُحَمَّد", "שלום محمد"),
        ];
        for (text, plain) in equal {
            assert_eq!(folded(Form::Unaccented, Case::Exact, text), plain);
        }
        let kept = "й ї ў ѓ が パ कि ที่ أ آ ≠ ß æ";
        assert_eq!(folded(Form::Unaccented, Case::Exact, kept), kept);
        assert_eq!(folded(Form::Unaccented, Case::Unicode, "İSTANBUL Straße ẞ"), "istanbul strasse ss");
    }
}
