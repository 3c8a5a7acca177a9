//! The literals that every match of a regular expression must hold, found from its syntax tree.
//!
//! Whatever is not understood here counts as matching anything. That can only let more candidates through.
//! Case plays no part: where it is ignored, the literals and the text are both folded later.

use regex_syntax::ast::{
    Ast, ClassPerlKind, ClassSet, ClassSetItem, Flag, Flags, Literal, RepetitionKind, RepetitionRange,
};

use crate::find::engine::commonness;

/// The most strings that alternatives are multiplied out to.
const MOST_PRODUCTS: usize = 16;
/// The most members of a class that are taken as alternatives.
const MOST_MEMBERS: usize = 4;
/// The most copies of a repeated string that are joined.
const MOST_COPIES: u32 = 8;

// About the bytes of automaton for one byte of a literal, for an ASCII class, for a class that takes any
// other character too, for Unicode's digits, and for a class as intricate as its letters.
const BYTE_SIZE: u64 = 32;
const ASCII_CLASS_SIZE: u64 = 64;
const ANY_SIZE: u64 = 512;
const DIGITS_SIZE: u64 = 3 << 10;
const LETTERS_SIZE: u64 = 20 << 10;

/// Literals of which a match must hold at least one.
pub(super) type Clause = Vec<Vec<u8>>;

/// How much it says about a line that it holds a pattern's literals.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Proof {
    /// The pattern still has to be verified.
    #[default]
    None,
    /// There is one clause, and the pattern matches wherever one of its literals occurs.
    AnyLiteral,
    /// Each clause is one literal, and the pattern is those with `.*` between them.
    InOrder,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// A match satisfies all of these.
    pub clauses: Vec<Clause>,
    pub proof: Proof,
    /// About the bytes that the pattern's automaton takes.
    pub size: u64,
    /// The pattern has its own flag for case, or for Unicode.
    pub sets_case: bool,
    pub sets_unicode: bool,
    /// It has something that parses, and may still be refused in the next step.
    pub may_not_translate: bool,
    pub looks_like_perl: bool,
}

/// What is known of the matches of a part of the pattern.
enum Known {
    /// Each is one of these strings.
    Exactly(Clause),
    /// Each satisfies these clauses, of which there may be none.
    Holds(Vec<Clause>),
}

const ANYTHING: Known = Known::Holds(Vec::new());

impl Known {
    fn empty() -> Self {
        Self::Exactly(vec![Vec::new()])
    }

    fn into_clauses(self) -> Vec<Clause> {
        match self {
            Self::Exactly(strings) if strings.iter().any(Vec::is_empty) => Vec::new(),
            Self::Exactly(strings) => vec![strings],
            Self::Holds(clauses) => clauses,
        }
    }
}

/// A guess at the share of a text's positions where `literal` occurs.
pub(super) fn chance(literal: &[u8]) -> f32 {
    // Real text repeats itself, so later bytes say less than the first ones do.
    const WEIGHTS: [u32; 12] = [8, 8, 7, 6, 5, 4, 3, 3, 2, 2, 1, 1];
    let quarter_bits = |byte: u8| 54 - commonness(byte);
    let sum: u32 = literal.iter().zip(WEIGHTS).map(|(&byte, weight)| quarter_bits(byte) * weight).sum();
    (-(sum as f32) / 32.0).exp2() / (1 + literal.len() / WEIGHTS.len()) as f32
}

/// The parts of a concatenation so far.
struct Sequence {
    clauses: Vec<Clause>,
    /// The strings that the parts since the last clause can be.
    last: Clause,
    is_exact: bool,
}

impl Sequence {
    fn new() -> Self {
        Self { clauses: Vec::new(), last: vec![Vec::new()], is_exact: true }
    }

    fn close_last(&mut self, next: Clause) {
        self.is_exact = false;
        let last = std::mem::replace(&mut self.last, next);
        self.clauses.extend((!last.iter().any(Vec::is_empty)).then_some(last));
    }

    fn push_bytes(&mut self, bytes: &[u8]) {
        if self.last.len() > MOST_PRODUCTS {
            self.close_last(vec![Vec::new()]);
        }
        self.last.iter_mut().for_each(|string| string.extend_from_slice(bytes));
    }

    fn push(&mut self, part: Known) {
        match part {
            Known::Exactly(strings) if self.last.len() == 1 && self.last[0].is_empty() => self.last = strings,
            Known::Exactly(strings) if strings.len() == 1 => self.push_bytes(&strings[0]),
            Known::Exactly(strings) if self.last.len() * strings.len() <= MOST_PRODUCTS => {
                let joined =
                    self.last.iter().flat_map(|left| strings.iter().map(|right| [&left[..], right].concat()));
                self.last = joined.collect();
            }
            Known::Exactly(strings) => self.close_last(strings),
            Known::Holds(clauses) => {
                self.close_last(vec![Vec::new()]);
                self.clauses.extend(clauses);
            }
        }
    }

    fn finish(mut self) -> Known {
        if self.is_exact {
            return Known::Exactly(self.last);
        }
        self.close_last(Vec::new());
        Known::Holds(self.clauses)
    }
}

struct Walker {
    analysis: Analysis,
    ascii: bool,
    /// There is an assertion or a flag, so the strings of [`Known::Exactly`] may not be the very matches.
    has_conditions: bool,
}

impl Analysis {
    /// The parser limits how deep `tree` is, and so how deep this recurses.
    pub(super) fn of(tree: &Ast, ascii: bool) -> Self {
        let mut walker = Walker { analysis: Self::default(), ascii, has_conditions: false };
        let known = walker.walk(tree);
        let is_exact = matches!(known, Known::Exactly(_)) && !walker.has_conditions;
        let clauses = known.into_clauses();
        let proof = if is_exact && clauses.len() == 1 { Proof::AnyLiteral } else { Proof::None };
        Self { clauses, proof, ..walker.analysis }
    }

    /// The analysis of an expression that is only literals with `.*` between them. Long lists are mostly
    /// of this kind, and parsing them would take longer than all the rest of building.
    pub(super) fn of_chain(text: &str) -> Option<Self> {
        let mut sequence = Sequence::new();
        let mut size = 0;
        let mut rest = text;
        while !rest.is_empty() {
            let is_special = |byte: u8| br"\.+*?()|[]{}^$".contains(&byte);
            let (literal, after) = rest.split_at(rest.bytes().position(is_special).unwrap_or(rest.len()));
            sequence.push_bytes(literal.as_bytes());
            match *after.as_bytes() {
                [] => break,
                [b'.', b'*', ..] => sequence.push(ANYTHING),
                [b'\\', byte, ..] if regex_syntax::is_escapeable_character(byte.into()) => {
                    sequence.push_bytes(&[byte])
                }
                _ => return None,
            }
            size += if after.starts_with('.') { ANY_SIZE } else { 0 };
            rest = &after[2..];
        }
        let clauses = sequence.finish().into_clauses();
        let proof = [Proof::None, Proof::AnyLiteral, Proof::InOrder][clauses.len().min(2)];
        Some(Self { clauses, proof, size: size + BYTE_SIZE * text.len() as u64, ..Self::default() })
    }
}

/// `None` for one such as `\xE9`, which is a character or a byte as the flags say.
fn character(literal: &Literal) -> Option<char> {
    literal.byte().is_none_or(|byte| byte.is_ascii()).then_some(literal.c)
}

impl Walker {
    fn add_size(&mut self, size: u64) {
        self.analysis.size = self.analysis.size.saturating_add(size);
    }

    fn add_class(&mut self, size: u64) -> Known {
        let is_ascii = self.ascii && !self.analysis.sets_unicode;
        self.add_size(if is_ascii { ASCII_CLASS_SIZE } else { size });
        ANYTHING
    }

    fn note_flags(&mut self, flags: &Flags) {
        self.has_conditions |= !flags.items.is_empty();
        self.analysis.sets_case |= flags.flag_state(Flag::CaseInsensitive) == Some(true);
        self.analysis.sets_unicode |= flags.flag_state(Flag::Unicode) == Some(true);
        self.analysis.may_not_translate |= flags.flag_state(Flag::Unicode).is_some();
    }

    fn walk(&mut self, tree: &Ast) -> Known {
        match tree {
            Ast::Empty(_) => {
                self.add_size(BYTE_SIZE);
                Known::empty()
            }
            Ast::Flags(set) => {
                self.note_flags(&set.flags);
                Known::empty()
            }
            Ast::Assertion(_) => {
                self.has_conditions = true;
                self.add_size(BYTE_SIZE);
                Known::empty()
            }
            Ast::Literal(_) => self.concat(std::slice::from_ref(tree)),
            Ast::Dot(_) => self.add_class(ANY_SIZE),
            Ast::ClassPerl(class) => self.add_class(size_of_perl(&class.kind)),
            Ast::ClassUnicode(_) => {
                self.analysis.may_not_translate = true;
                self.add_class(LETTERS_SIZE)
            }
            Ast::ClassBracketed(class) => {
                let size = self.size_of_set(&class.kind);
                self.add_class(size.max(if class.negated { ANY_SIZE } else { ASCII_CLASS_SIZE }));
                let mut members = Vec::new();
                match &class.kind {
                    ClassSet::Item(item) if !class.negated && list_members(item, &mut members).is_some() => {
                        Known::Exactly(members)
                    }
                    _ => ANYTHING,
                }
            }
            Ast::Group(group) => {
                group.flags().inspect(|flags| self.note_flags(flags));
                self.walk(&group.ast)
            }
            Ast::Repetition(repetition) => self.repetition(&repetition.op.kind, &repetition.ast),
            Ast::Concat(concat) => self.concat(&concat.asts),
            Ast::Alternation(alternation) => self.alternation(&alternation.asts),
        }
    }

    fn concat(&mut self, parts: &[Ast]) -> Known {
        let mut sequence = Sequence::new();
        for part in parts {
            let Ast::Literal(literal) = part else {
                sequence.push(self.walk(part));
                continue;
            };
            self.add_size(BYTE_SIZE * literal.c.len_utf8() as u64);
            match character(literal) {
                Some(c) => sequence.push_bytes(c.encode_utf8(&mut [0; 4]).as_bytes()),
                None => sequence.push(ANYTHING),
            }
        }
        sequence.finish()
    }

    fn alternation(&mut self, branches: &[Ast]) -> Known {
        let branches: Vec<_> = branches.iter().map(|branch| self.walk(branch)).collect();
        let is_exact = branches.iter().all(|branch| matches!(branch, Known::Exactly(_)));
        let sum = |clause: &Clause| clause.iter().map(|literal| chance(literal)).sum::<f32>();
        let mut union = Vec::new();
        for branch in branches {
            let strings = match branch {
                Known::Exactly(strings) => Some(strings),
                Known::Holds(clauses) => {
                    clauses.into_iter().min_by(|left, right| sum(left).total_cmp(&sum(right)))
                }
            };
            let Some(strings) = strings else { return ANYTHING };
            union.extend(strings);
        }
        let known = Known::Exactly(union);
        if is_exact { known } else { Known::Holds(known.into_clauses()) }
    }

    fn repetition(&mut self, kind: &RepetitionKind, inner: &Ast) -> Known {
        let (least, most) = match *kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
            RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
        };
        let before = std::mem::replace(&mut self.analysis.size, BYTE_SIZE);
        let known = self.walk(inner);
        self.analysis.size = self.analysis.size.saturating_mul(most.unwrap_or(least).max(1).into());
        self.add_size(before);
        match (least, most, known) {
            (0, Some(1), Known::Exactly(mut strings)) => {
                strings.push(Vec::new());
                Known::Exactly(strings)
            }
            (0, ..) => ANYTHING,
            (_, _, Known::Exactly(strings))
                if strings.len() == 1 && strings[0].len() <= MOST_COPIES as usize =>
            {
                let known = Known::Exactly(vec![strings[0].repeat(least.min(MOST_COPIES) as usize)]);
                let is_exact = most == Some(least) && least <= MOST_COPIES;
                if is_exact { known } else { Known::Holds(known.into_clauses()) }
            }
            (_, _, known) => Known::Holds(known.into_clauses()),
        }
    }

    fn size_of_set(&mut self, set: &ClassSet) -> u64 {
        match set {
            ClassSet::Item(item) => self.size_of_item(item),
            ClassSet::BinaryOp(op) => self.size_of_set(&op.lhs) + self.size_of_set(&op.rhs),
        }
    }

    fn size_of_item(&mut self, item: &ClassSetItem) -> u64 {
        match item {
            ClassSetItem::Empty(_) => 0,
            ClassSetItem::Literal(literal) => 2 * BYTE_SIZE * (literal.c.len_utf8() as u64 - 1),
            ClassSetItem::Range(range) => ANY_SIZE * u64::from(!range.end.c.is_ascii()),
            ClassSetItem::Perl(class) => size_of_perl(&class.kind),
            // In an extended expression, this stands for a class of Unicode.
            ClassSetItem::Ascii(_) => LETTERS_SIZE,
            ClassSetItem::Unicode(_) => {
                self.analysis.may_not_translate = true;
                LETTERS_SIZE
            }
            ClassSetItem::Bracketed(class) => self.size_of_set(&class.kind).max(ANY_SIZE),
            ClassSetItem::Union(union) => union.items.iter().map(|item| self.size_of_item(item)).sum(),
        }
    }
}

fn size_of_perl(kind: &ClassPerlKind) -> u64 {
    match kind {
        ClassPerlKind::Space => ANY_SIZE,
        ClassPerlKind::Digit => DIGITS_SIZE,
        ClassPerlKind::Word => LETTERS_SIZE,
    }
}

/// Adds the characters of a class to `members`. `None` if they are not a few plain ones.
fn list_members(item: &ClassSetItem, members: &mut Clause) -> Option<()> {
    let range = match item {
        ClassSetItem::Literal(literal) => character(literal)?..=literal.c,
        ClassSetItem::Range(range) => character(&range.start)?..=character(&range.end)?,
        ClassSetItem::Union(union) => {
            return union.items.iter().try_for_each(|item| list_members(item, members));
        }
        _ => return None,
    };
    members.extend(range.take(MOST_MEMBERS + 1).map(|c| c.to_string().into_bytes()));
    (members.len() <= MOST_MEMBERS).then_some(())
}
