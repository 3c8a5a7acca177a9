//! The rule of whole lines: a match starts where a line does, and ends where a line does.

/// What ends a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineEnds {
    pub terminator: u8,
    /// Whether a CR before the terminator is part of the line's end.
    pub crlf: bool,
}

impl Default for LineEnds {
    fn default() -> Self {
        Self { terminator: b'\n', crlf: true }
    }
}

/// Whether a match may start after the text `before`.
#[inline]
pub(super) fn accepts_start(before: &[u8], ends: LineEnds) -> bool {
    before.last().is_none_or(|&byte| byte == ends.terminator)
}

/// Whether a match may end before the text `after`.
#[inline]
pub(super) fn accepts_end(after: &[u8], ends: LineEnds) -> bool {
    let ends_line = |at| after.get(at).is_none_or(|&byte| byte == ends.terminator);
    ends_line(0) || ends.crlf && after[0] == b'\r' && ends_line(1)
}
