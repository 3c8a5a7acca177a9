//! Choosing files, folders and members by their names, as grep's `--include` and `--exclude` do.

use std::path::Path;

use globset::GlobBuilder;
use regex_automata::meta::Regex;

use crate::{Error, Result};

/// Globs in order, each with whether it includes.
#[derive(Clone, Default)]
pub(crate) struct Filter(Vec<(Regex, bool)>);

impl Filter {
    pub(crate) fn new(globs: &[(String, bool)]) -> Result<Self> {
        globs.iter().map(|(glob, includes)| Ok((compile(glob)?, *includes))).collect::<Result<_>>().map(Self)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The last glob that matches one of `names` decides; if none does, the opposite of the first.
    fn admits<'a>(&self, names: impl Iterator<Item = &'a Path> + Clone) -> bool {
        let matches = |glob: &Regex| names.clone().any(|name| glob.is_match(&*name.to_string_lossy()));
        let last = self.0.iter().rfind(|(glob, _)| matches(glob));
        last.map_or_else(|| self.0.first().is_none_or(|first| !first.1), |last| last.1)
    }

    /// A path that was named is matched whole, and from after each of its slashes.
    pub(crate) fn admits_named(&self, path: &Path) -> bool {
        let ends = std::iter::successors(Some(path.components()), |rest| {
            let mut rest = rest.clone();
            rest.next().map(|_| rest).filter(|rest| !rest.as_path().as_os_str().is_empty())
        });
        self.admits(ends.map(|rest| rest.as_path()))
    }

    /// What is found in a folder is matched by its own name.
    pub(crate) fn admits_found(&self, path: &Path) -> bool {
        self.0.is_empty() || self.admits(path.file_name().map(Path::new).into_iter())
    }
}

fn compile(glob: &str) -> Result<Regex> {
    // In grep's globs braces are plain characters, and two stars are one.
    let mut plain = glob.replace(r"\{", "{").replace(r"\}", "}").replace('{', r"\{").replace('}', r"\}");
    while plain.contains("**") {
        plain = plain.replace("**", "*");
    }
    let built = GlobBuilder::new(&plain).backslash_escape(true).allow_unclosed_class(true).build();
    Regex::new(&by_characters(built.map_err(|error| Error::invalid(error.to_string()))?.regex()))
        .map_err(|error| Error::invalid(format!("the glob '{glob}' cannot be used: {error}")))
}

/// globset's expression matches bytes, so that `?` and `[…]` would each take a part of `é`. This
/// makes it match characters, by turning its escaped bytes back into them.
fn by_characters(expression: &str) -> String {
    let (mut rest, mut bytes) = (expression.trim_start_matches("(?-u)"), b"(?s)".to_vec());
    while let Some((before, escaped)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        let high = escaped.strip_prefix('x').and_then(|hex| u8::from_str_radix(hex.get(..2)?, 16).ok());
        let len = match high.filter(|byte| !byte.is_ascii()) {
            Some(byte) => {
                bytes.push(byte);
                3
            }
            None => {
                bytes.extend([b'\\'].into_iter().chain(escaped.bytes().next()));
                1
            }
        };
        rest = escaped.get(len..).unwrap_or_default();
    }
    bytes.extend(rest.bytes());
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wildcard_or_a_class_takes_one_character() {
        let cases = [
            ("caf?.txt", "café.txt", true),
            ("caf??.txt", "café.txt", false),
            ("caf[éè]", "cafè", true),
            ("caf[!é]", "cafè", true),
            ("caf[!é]", "café", false),
            ("[а-я]?", "ж語", true),
            ("é*", "é\nb", true),
            (r"\\xc3", r"\xc3", true),
            ("[[:digit:]]{a}", "7{a}", true),
            ("a.b", "axb", false),
        ];
        for (glob, name, expected) in cases {
            let filter = Filter::new(&[(glob.into(), true)]).unwrap();
            assert_eq!(filter.admits_found(name.as_ref()), expected, "{glob} {name}");
        }
    }
}
