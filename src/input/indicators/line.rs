//! One line of a list, or one cell of a table, in any syntax.

use super::loader::{Loader, with_spaces_encoded};
use super::names::is_indicator_name;
use super::shapes::{before_note, is_placeholder, is_public};
use super::zone::Zone;
use super::{ad_blocking, plain, resolvers};
use crate::Result;
use crate::find::IndicatorKind;
use crate::input::list_format::{ListFormat, is_ad_blocking_header, is_comment, is_local_name};

/// What the earlier lines of a list have shown about it.
#[derive(Default)]
pub(super) struct LineReader {
    /// It has ad-blocking rules, so a line may be a pattern for a part of a URL.
    has_rules: bool,
    /// It says that it is an ad-blocking list, so no line is literal text.
    has_header: bool,
    zone: Zone,
}

impl LineReader {
    #[inline]
    pub(super) fn read(&mut self, written: &[u8], loader: &mut Loader) -> Result<()> {
        let line = written.trim_ascii();
        let is_under_address = loader.entry.kind == IndicatorKind::Network && !loader.is_at_top();
        // Nearly every line of a big list has one of these two shapes.
        if let Some(name) = line.strip_prefix(b"0.0.0.0 ").or_else(|| line.strip_prefix(b"127.0.0.1 "))
            && !is_local_name(name)
            && loader.entry.read_host(name)
        {
            return loader.take(false);
        }
        if line.first().is_some_and(u8::is_ascii_alphanumeric)
            && !(self.has_rules || self.zone.is_in_record() || loader.is_at_top())
            && loader.entry.read(line)
        {
            return loader.take(false);
        }
        self.read_any(written, is_under_address, loader)
    }

    fn read_any(&mut self, written: &[u8], is_under_address: bool, loader: &mut Loader) -> Result<()> {
        let line = written.trim_ascii();
        if is_ad_blocking_header(line) || line.starts_with(b"! Title:") {
            (self.has_rules, self.has_header) = (true, true);
            return Ok(());
        }
        if line.is_empty() || is_comment(line) && !(self.has_rules && ad_blocking::is_cosmetic(line)) {
            return Ok(());
        }
        if line == b"server:"
            || is_ruler(line)
            || loader.is_at_top() && is_indicator_name(line)
            || self.zone.read(written, loader)?
        {
            return Ok(());
        }
        // A bar and a space begin a row of a table in a report.
        if line.starts_with(b"|") && !line.starts_with(b"| ")
            || line.starts_with(b"@@")
            || ad_blocking::is_cosmetic(line)
        {
            self.has_rules = true;
            return ad_blocking::read(line, loader);
        }
        match ListFormat::of(line) {
            // Under a list's addresses, a name after one is a remark.
            Some(ListFormat::Hosts) if is_under_address && is_public(line) => {
                plain::read(line, !self.has_header, loader)
            }
            Some(ListFormat::Hosts) => resolvers::read_hosts(line, loader),
            Some(ListFormat::Dnsmasq) => resolvers::read_dnsmasq(line, loader),
            Some(ListFormat::Unbound) => resolvers::read_unbound(line, loader),
            _ if line.starts_with(b"zone \"") => resolvers::read_bind(line, loader),
            _ if self.has_rules && ad_blocking::is_pattern(before_note(line)) => {
                ad_blocking::read(line, loader)
            }
            _ => plain::read(line, !self.has_header, loader),
        }
    }

    /// A cell may have several lines, or a word that says that it has nothing.
    pub(super) fn read_cell(&mut self, cell: &[u8], loader: &mut Loader) -> Result<()> {
        for line in cell
            .split(|byte| b"\r\n".contains(byte))
            .map(<[u8]>::trim_ascii)
            .filter(|line| !is_placeholder(line))
        {
            let has_scheme = |word: &[u8]| word.windows(3).any(|three| three == b"://");
            let mut parts = line.split(|&byte| byte == b' ');
            if line.contains(&b' ') && parts.next().is_some_and(has_scheme) && !parts.any(has_scheme) {
                self.read(&with_spaces_encoded(line), loader)?;
            } else {
                self.read(line, loader)?;
            }
        }
        Ok(())
    }
}

/// Whether a line only underlines a heading, or the header of a table in a report.
fn is_ruler(line: &[u8]) -> bool {
    let has_dashes = line.windows(3).any(|three| three == b"---" || three == b"===");
    has_dashes && line.iter().all(|byte| b"-=|+: ".contains(byte))
}
