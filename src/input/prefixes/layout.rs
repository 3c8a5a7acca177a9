//! What the names in a table's header say about its columns.

use super::network::{Network, parse_cell, range};
use crate::Result;
use crate::input::records::table::plain_name;
use crate::ip::parse;

/// Names are looked up without their spaces and punctuation.
const NETWORK: &[&str] =
    &["cidr", "prefix", "network", "net", "subnet", "netblock", "block", "range", "route"];
const ADDRESS: &[&str] = &["", "address", "addr", "destination", "host"];
const FIRST: &[&str] = &["first", "start", "from", "begin", "low", "min"];
const LAST: &[&str] = &["last", "end", "to", "high", "max"];
const MASK: &[&str] =
    &["mask", "netmask", "subnetmask", "genmask", "masklen", "length", "prefixlength", "prefixlen"];

/// Words that may go with any of those, as in `start_ip_num` or `IPv4 CIDR`.
const FILLERS: &[&str] = &["ipv4", "ipv6", "ip", "address", "addr", "integer", "int", "number", "num"];

/// Where the parts of a row are, counted from 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    pub network: usize,
    pub last: Option<usize>,
    pub mask: Option<usize>,
    /// The column named `label`. Without one, the label is all the other columns.
    pub label: Option<usize>,
    pub width: usize,
}

impl Layout {
    /// The layout that these cells name, if they name a column of networks.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a [u8]>) -> Option<Self> {
        let plain = |cell: &[u8]| plain_name(cell).replace(|c: char| !c.is_alphanumeric(), "");
        let names: Vec<_> = cells.map(plain).collect();
        let column = |known: &[&str]| {
            names.iter().position(|name| {
                let core = FILLERS.iter().fold(name.clone(), |core, filler| core.replace(filler, ""));
                let qualified =
                    |word: &str| core == word || NETWORK.iter().any(|net| is_pair(&core, net, word));
                !name.is_empty()
                    && !matches!(name.as_str(), "num" | "number")
                    && known.iter().any(|word| qualified(word))
            })
        };
        let label = names.iter().position(|name| name == "label");
        let mask = column(MASK);
        let whole = [NETWORK, ADDRESS].into_iter().filter_map(column).find(|&network| Some(network) != mask);
        // A pair such as `start` and `end` beside a column of prefixes may well be dates.
        match (column(FIRST), column(LAST), whole) {
            (Some(first), Some(last), _) if whole.is_none_or(|whole| first < whole) => {
                Some(Self { network: first, last: Some(last), mask: None, label, width: names.len() })
            }
            (_, _, whole) => Some(Self { network: whole?, last: None, mask, label, width: names.len() }),
        }
    }

    pub(super) fn network_columns(self) -> impl Iterator<Item = usize> {
        [Some(self.network), self.last, self.mask].into_iter().flatten()
    }

    /// The networks of a row whose cells `cell` gives, without their padding.
    pub(super) fn networks<'a>(self, cell: impl Fn(usize) -> &'a [u8]) -> Result<Network> {
        let filled = |index: Option<usize>| index.map(&cell).filter(|cell| !cell.is_empty());
        let first = cell(self.network);
        match (filled(self.last), filled(self.mask)) {
            (Some(last), _) => range(first, last),
            (_, Some(mask)) if !first.contains(&b'/') => parse::address(first)
                .and_then(|address| parse::masked(address, mask.strip_prefix(b"/").unwrap_or(mask)))
                .map(Network::Prefix),
            _ => parse_cell(first),
        }
    }
}

fn is_pair(name: &str, one: &str, other: &str) -> bool {
    name.strip_prefix(one) == Some(other) || name.strip_suffix(one) == Some(other)
}
