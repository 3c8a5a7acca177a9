//! From a regular expression as it is written to its syntax tree, and on to what automata are built from.
//!
//! Reading a list makes only the trees. The second step takes several times as long, so it waits until the
//! pattern has a candidate.

use regex_syntax::ast::Ast;
use regex_syntax::ast::parse::Parser;
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Hir, HirKind, Look, Repetition};

use super::extended::{self, Characters};
use super::perl;
use super::required::Analysis;
use crate::find::matching::Syntax;

/// The most memory that one pattern's automaton may take, by the estimate of [`Analysis::size`].
pub(super) const LARGEST_AUTOMATON: u64 = 32 << 20;

/// The options that decide what a regular expression means.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub syntax: Syntax,
    pub ignore_case: bool,
    pub ascii: bool,
}

impl Dialect {
    /// Checks that `pattern` can be compiled, and finds its literals. The error says what is wrong with it.
    pub(super) fn analyze(self, pattern: &[u8]) -> Result<Analysis, String> {
        let (text, looks_like_perl) = self.source(pattern, Characters::AsciiClasses)?;
        let mut tree = None;
        let analysis = match Analysis::of_chain(&text) {
            Some(analysis) => analysis,
            None => {
                let parsed = Parser::new().parse(&text).map_err(|error| error.kind().to_string())?;
                Analysis::of(tree.insert(parsed), self.ascii)
            }
        };
        if analysis.size > LARGEST_AUTOMATON {
            let limit = LARGEST_AUTOMATON >> 20;
            return Err(format!("with its repetitions written out, it is past the limit of {limit} MiB"));
        }
        if let Some(tree) = tree.filter(|_| analysis.may_not_translate || self.ascii) {
            self.translate(&text, &tree, !self.ascii)?;
        }
        Ok(Analysis { looks_like_perl, ..analysis })
    }

    /// What the automata of `pattern` are built from. With `for_ascii`, it need only be right for an ASCII
    /// text, which makes a class such as `\w` hundreds of times smaller.
    pub(super) fn hir(self, pattern: &[u8], for_ascii: bool) -> Hir {
        let attempt = |characters: Characters| {
            let (text, _) = self.source(pattern, characters).ok()?;
            let tree = Parser::new().parse(&text).ok()?;
            self.translate(&text, &tree, characters == Characters::Unicode && !self.ascii).ok()
        };
        // A character beyond ASCII may equal an ASCII one where case is ignored, as the Kelvin sign does.
        let has_code = |pair: &[u8]| matches!(pair, [b'\\', b'x' | b'u' | b'U']);
        let is_ascii = for_ascii && pattern.is_ascii() && !pattern.windows(2).any(has_code);
        let small = is_ascii.then(|| attempt(Characters::AsciiClasses)).flatten();
        // Only a damaged file has a pattern that does not parse.
        small.or_else(|| attempt(Characters::Unicode)).unwrap_or_else(Hir::fail)
    }

    /// The pattern in the parser's syntax, and whether it seems to be meant for another one.
    fn source(self, pattern: &[u8], characters: Characters) -> Result<(String, bool), &'static str> {
        if self.syntax == Syntax::Extended {
            let rewritten =
                extended::rewrite(pattern, if self.ascii { Characters::Bytes } else { characters })?;
            return Ok((rewritten.text, rewritten.looks_like_perl));
        }
        let text =
            str::from_utf8(pattern).map_err(|_| r"it is not UTF-8, and a byte is written (?-u:\xFF)")?;
        Ok((perl::rewrite(text)?, false))
    }

    fn translate(self, text: &str, tree: &Ast, unicode: bool) -> Result<Hir, String> {
        let mut builder = TranslatorBuilder::new();
        builder.utf8(false).unicode(unicode).case_insensitive(self.ignore_case);
        builder.dot_matches_new_line(self.syntax == Syntax::Extended);
        builder.build().translate(text, tree).map_err(|error| error.kind().to_string())
    }
}

/// `hir` with each assertion replaced by what `replace` gives for it.
pub(super) fn map_assertions(hir: Hir, replace: &dyn Fn(Look) -> Hir) -> Hir {
    if hir.properties().look_set().is_empty() {
        return hir;
    }
    let map_all = |parts: Vec<Hir>| parts.into_iter().map(|part| map_assertions(part, replace)).collect();
    match hir.into_kind() {
        HirKind::Look(look) => replace(look),
        HirKind::Capture(capture) => map_assertions(*capture.sub, replace),
        HirKind::Concat(parts) => Hir::concat(map_all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(map_all(parts)),
        HirKind::Repetition(Repetition { min, max, greedy, sub }) => {
            Hir::repetition(Repetition { min, max, greedy, sub: map_assertions(*sub, replace).into() })
        }
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(_) => unreachable!("these have no assertions"),
    }
}
