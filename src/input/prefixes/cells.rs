//! Which of a row's cells are the network, and which the label.

use std::net::IpAddr;

use super::layout::Layout;
use super::loader::{Doubt, Loader};
use super::network::{Network, is_integer, is_netmask, looks_like_address, parse_cell, range, word};
use crate::Result;
use crate::input::records::table::Row;
use crate::ip::parse;

#[derive(Default)]
pub(super) struct Cells {
    /// A row has had a prefix length, so this is not a table of ranges.
    pub saw_prefix: bool,
    label: Vec<u8>,
}

impl Cells {
    /// A row whose fields are separated by spaces. The label is the rest of the line.
    pub(super) fn add_spaced(&mut self, line: &[u8], loader: &mut Loader) -> Result<()> {
        let first_end = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
        let begins_comment = |at: &usize| {
            matches!(line[*at], b'#' | b';') && (*at < first_end || line[at - 1].is_ascii_whitespace())
        };
        let line = &line[..(0..line.len()).find(begins_comment).unwrap_or(line.len())];
        let (first, rest) = word(line);
        let (second, after) = word(rest);
        let (networks, label) = match word(after) {
            (last, label) if second == b"-" && looks_like_address(last) => (range(first, last)?, label),
            _ => match self.pair(first, second, !after.is_empty(), true, loader)? {
                Some(networks) => (networks, after),
                None => (parse_cell(first)?, rest),
            },
        };
        let unquoted = label.strip_prefix(b"\"").and_then(|label| label.strip_suffix(b"\""));
        loader.add(networks, unquoted.filter(|label| !label.contains(&b'"')).unwrap_or(label))
    }

    /// A row of cells, with the network first.
    pub(super) fn add_delimited(&mut self, row: &Row, loader: &mut Loader) -> Result<()> {
        let cell = |index: usize| row.cell(index).trim_ascii();
        let (networks, used) = match self.pair(cell(0), cell(1), row.len() > 2, false, loader)? {
            Some(networks) => (networks, 2),
            None if !looks_like_address(cell(0)) && row.cells().any(looks_like_address) => {
                let why =
                    "is not an IP address; a header must name the network's column, unless it is the first";
                return Err(parse::refuse(cell(0), why));
            }
            None => (parse_cell(cell(0))?, 1),
        };
        loader.add(networks, self.join(row.cells().skip(used)))
    }

    /// A row under a header.
    pub(super) fn add_laid_out(&mut self, row: &Row, header: Layout, loader: &mut Loader) -> Result<()> {
        let cell = |index: usize| row.cell(index).trim_ascii();
        let first = cell(header.network);
        let networks = match header.networks(cell) {
            Ok(networks) => networks,
            // Files that were concatenated repeat their header.
            Err(_) if !looks_like_address(first) && Layout::of(row.cells()) == Some(header) => {
                return Ok(());
            }
            Err(_) if first.is_empty() => {
                let text = self.join(row.cells());
                return Err(parse::refuse(
                    text,
                    "does not begin with a network, or have one in the header's column",
                ));
            }
            Err(error) => return Err(error),
        };
        let label_cell = |index: usize| if index < header.width { cell(index) } else { row.cell(index) };
        let is_label = |index: usize| match header.label {
            // A label in the last column may hold the delimiter without quotes.
            Some(label) => index == label || index > label && label + 1 == header.width,
            None => header.network_columns().all(|column| column != index),
        };
        loader.add(networks, self.join((0..row.len()).filter(|&index| is_label(index)).map(label_cell)))
    }

    /// The networks, if the first two cells give them together: as a range, or with a netmask.
    fn pair(
        &mut self,
        first: &[u8],
        second: &[u8],
        more_cells: bool,
        after_spaces: bool,
        loader: &mut Loader,
    ) -> Result<Option<Network>> {
        if is_integer(first) && is_integer(second) {
            return range(first, second).map(Some);
        }
        self.saw_prefix |= first.contains(&b'/');
        let Some(address) = parse::try_address(first) else { return Ok(None) };
        let other = match parse::address(second) {
            Ok(other) => other,
            Err(error) if is_faulty_address(second) => return Err(error),
            Err(_) => {
                doubt_length(address, second, loader);
                return Ok(None);
            }
        };
        if is_netmask(address, other, after_spaces) {
            return parse::masked(address, second).map(|prefix| Some(Network::Prefix(prefix)));
        }
        if more_cells || !after_spaces && !self.saw_prefix {
            return Ok(Some(Network::Range(address, other)));
        }
        let warning =
            format_args!("{other} is taken as the label of {address}; a range is written {address}-{other}");
        loader.doubt(Doubt::AddressAsLabel, warning);
        Ok(None)
    }

    /// The cells joined by commas, without the empty ones at the end.
    fn join<'a>(&mut self, cells: impl Iterator<Item = &'a [u8]>) -> &[u8] {
        self.label.clear();
        let mut end = 0;
        for cell in cells {
            self.label.extend_from_slice(cell.trim_ascii_end());
            if !cell.trim_ascii().is_empty() {
                end = self.label.len();
            }
            self.label.push(b',');
        }
        self.label[..end].trim_ascii_start()
    }
}

/// Warns if the label after a bare address could be its prefix length, as in `10.0.0.0,8`.
fn doubt_length(address: IpAddr, label: &[u8], loader: &mut Loader) {
    let (bits, zeroes) = match address {
        IpAddr::V4(address) => (32, address.to_bits().trailing_zeros()),
        IpAddr::V6(address) => (128, address.to_bits().trailing_zeros()),
    };
    let length = std::str::from_utf8(label).ok().and_then(|label| label.parse::<u32>().ok());
    if let Some(length) = length.filter(|length| (bits - zeroes..bits).contains(length)) {
        let warning = format_args!(
            "{length} is taken as the label of {address}; a prefix is written {address}/{length}"
        );
        loader.doubt(Doubt::LengthAsLabel, warning);
    }
}

/// Whether a cell that is no address has the shape of one, unlike a date, a time or a MAC address.
fn is_faulty_address(cell: &[u8]) -> bool {
    let dotted = cell.split(|&byte| byte == b'.');
    dotted.clone().count() == 4 && dotted.into_iter().all(is_integer)
        || cell.windows(2).any(|pair| pair == b"::")
            && cell.iter().all(|byte| byte.is_ascii_hexdigit() || *byte == b':')
}
