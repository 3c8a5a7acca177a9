//! Colours, as `GREP_COLORS` chooses them.

use std::io::{self, Write};

/// What a piece of output is.
#[derive(Clone, Copy)]
pub(super) enum Role {
    SelectedMatch,
    ContextMatch,
    SelectedLine,
    ContextLine,
    FileName,
    LineNumber,
    ByteOffset,
    Separator,
}

/// The names of the roles in `GREP_COLORS`, and their default parameters.
const ROLES: [(&str, &str); 8] = [
    ("ms", "01;31"),
    ("mc", "01;31"),
    ("sl", ""),
    ("cx", ""),
    ("fn", "35"),
    ("ln", "32"),
    ("bn", "32"),
    ("se", "36"),
];

#[derive(Clone, Debug)]
pub(super) struct Colors {
    parameters: [String; 8],
    /// With `-v`, selected lines and context lines trade colours.
    pub reversed: bool,
    /// Follows each change of colour, so that a background does not spill over the line's end.
    erase: &'static str,
}

impl Colors {
    /// `settings` has the syntax of `GREP_COLORS`.
    pub(super) fn new(settings: &str) -> Self {
        let mut colors =
            Self { parameters: ROLES.map(|role| role.1.into()), reversed: false, erase: "\x1b[K" };
        for setting in settings.split(':') {
            match setting.split_once('=') {
                None if setting == "rv" => colors.reversed = true,
                None if setting == "ne" => colors.erase = "",
                None => {}
                Some((_, value)) if !value.bytes().all(|byte| byte == b';' || byte.is_ascii_digit()) => break,
                Some((name, value)) => {
                    let named = |role: &str| role == name || name == "mt" && role.starts_with('m');
                    let chosen = colors.parameters.iter_mut().zip(ROLES).filter(|(_, role)| named(role.0));
                    chosen.for_each(|(parameters, _)| *parameters = value.into());
                }
            }
        }
        colors
    }

    pub(super) fn has(&self, role: Role) -> bool {
        !self.parameters[role as usize].is_empty()
    }

    pub(super) fn start(&self, role: Role, out: &mut impl Write) -> io::Result<()> {
        if self.has(role) {
            write!(out, "\x1b[{}m{}", self.parameters[role as usize], self.erase)
        } else {
            Ok(())
        }
    }

    pub(super) fn paint(&self, role: Role, text: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.start(role, out)?;
        out.write_all(text)?;
        if self.has(role) { write!(out, "\x1b[m{}", self.erase) } else { Ok(()) }
    }
}
