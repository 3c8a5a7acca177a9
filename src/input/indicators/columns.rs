//! Finding the columns of a feed that hold its indicators.

use std::borrow::Cow;

use super::names::is_indicator_name;
use super::shapes::{holds_indicator, is_placeholder, joined_network};
use crate::input::records::table::{Row, Table, plain_name};
use crate::ip::parse;
use crate::{Cause, Message, Setting};

/// The number of lines or rows at the top that are looked at.
pub(super) const SAMPLE: usize = 100;

/// The words in the name of a column that completes the address before it to a network.
const LAST_WORDS: [&str; 5] = ["end", "last", "to", "endip", "stop"];
const LENGTH_WORDS: [&str; 7] = ["prefix", "cidr", "mask", "netmask", "length", "prefixlen", "bits"];

/// A column of indicators.
pub(super) struct Chosen {
    index: usize,
    /// The next column completes its addresses: as the ends of ranges after `-`, or as lengths after `/`.
    joint: Option<u8>,
}

impl Chosen {
    pub(super) fn cell<'a>(&self, row: &'a Row) -> Cow<'a, [u8]> {
        let [cell, next] = [self.index, self.index + 1].map(|index| row.cell(index).trim_ascii());
        match self.joint {
            Some(joint) if !is_placeholder(next) => [cell, &[joint], next].concat().into(),
            _ => cell.into(),
        }
    }
}

/// What joins the addresses in column `index` to the cells after them, if the two are a network.
fn joint(index: usize, header: Option<&Row>, rows: &[Row]) -> Option<u8> {
    let name = plain_name(header.map_or(&[], |header| header.cell(index + 1)));
    let is_named = |words: &[&str]| name.split([' ', '_', '-']).any(|word| words.contains(&word));
    let pairs = || rows.iter().map(|row| [index, index + 1].map(|index| row.cell(index).trim_ascii()));
    let all = |test: &dyn Fn(&[u8], &[u8]) -> bool| {
        !rows.is_empty() && pairs().all(|[cell, next]| parse::try_address(cell).is_some() && test(cell, next))
    };
    let is_joined_by = |joint: u8| {
        all(&|cell, next| joined_network(cell, next).is_some_and(|network| network.contains(&joint)))
    };
    if is_joined_by(b'-') || is_named(&LAST_WORDS) && all(&|_, next| parse::try_address(next).is_some()) {
        return Some(b'-');
    }
    (is_joined_by(b'/')
        || is_named(&LENGTH_WORDS) && all(&|cell, next| parse::prefix(&[cell, b"/", next].concat()).is_ok()))
    .then_some(b'/')
}

/// The column for a feed that begins mostly with text, such as the paths of files. A column of plain words is
/// passed over, since one that is named `Indicator` may only say what kind each row is.
fn least_unlikely(header: Option<&Row>, rows: &[Row]) -> usize {
    let width = rows.iter().map(Row::len).max().unwrap_or(1);
    let rank = |&index: &usize| {
        let cells = || rows.iter().map(|row| row.cell(index));
        let is_named = header.is_some_and(|header| is_indicator_name(header.cell(index)));
        let has_marks = cells().any(|cell| cell.iter().any(|byte| b"\\/.".contains(byte)));
        (is_named && has_marks, cells().filter(|cell| holds_indicator(cell)).count(), has_marks, is_named)
    };
    (0..width).rev().max_by_key(rank).unwrap_or(0)
}

/// The columns that are named like indicators and hold some, and those of networks in two cells; or else
/// the first that holds mostly indicators. Others that may are reported, since they may as well be
/// references or the names of files.
pub(super) fn choose(table: &Table, header: Option<&Row>, rows: &[Row]) -> Vec<Chosen> {
    let all_rows = rows;
    let rows = &rows[..rows.len().min(SAMPLE)];
    let width = rows.iter().chain(header).map(Row::len).max().unwrap_or(1);
    let (mut chosen, mut others, mut first_likely) = (Vec::<Chosen>::new(), Vec::new(), None);
    let mut has_indicators = false;
    for index in 0..width {
        if chosen.last().is_some_and(|last| last.joint.is_some() && last.index + 1 == index) {
            continue;
        }
        let cells =
            || rows.iter().map(|row| row.cell(index).trim_ascii()).filter(|cell| !is_placeholder(cell));
        let (good, filled) = (cells().filter(|cell| holds_indicator(cell)).count(), cells().count());
        let (is_named, joint) =
            (header.is_some_and(|header| is_indicator_name(header.cell(index))), joint(index, header, rows));
        let is_contact =
            chosen.iter().any(|column| column.joint.is_some()) && cells().any(|cell| cell.contains(&b'@'));
        // A column that is empty so far may be filled further down.
        if joint.is_some() || is_named && (good > 0 || filled == 0) && !is_contact {
            chosen.push(Chosen { index, joint });
            has_indicators |= good > 0;
        } else if good > 0 && 2 * good >= filled {
            first_likely.get_or_insert(index);
            others.push(index);
        } else if is_named {
            others.push(index);
        }
    }
    if let Some(index) = first_likely
        .or_else(|| chosen.is_empty().then(|| least_unlikely(header, all_rows)))
        .filter(|_| !has_indicators)
    {
        others.retain(|&other| other != index);
        chosen.push(Chosen { index, joint: None });
    }
    let listed = |indices: &[usize]| {
        let name = |&index: &usize| match header.map(|header| header.cell(index)) {
            Some(name @ [_, ..]) => {
                format!("'{}'", String::from_utf8_lossy(name).trim_start_matches(['#', ' ']))
            }
            _ => (index + 1).to_string(),
        };
        indices.iter().map(name).collect::<Vec<_>>().join(", ")
    };
    let Some(first) = header.or(rows.first()) else { return chosen };
    let is_in_url =
        |row: &Row| row.len() > 1 && !row.has_quotes() && row.cell(0).windows(3).any(|three| three == b"://");
    if !others.is_empty() {
        let (chosen, others) =
            (listed(&chosen.iter().map(|column| column.index).collect::<Vec<_>>()), listed(&others));
        let doubt = format!("the indicators are taken from column {chosen}, and not from {others}");
        table.warn(
            first.line(),
            Message::new(Cause::Ambiguous, doubt).remedy("choose with {}", [Setting::Column]),
        );
    } else if header.is_none() && table.delimiter() != Some(b'\t') && rows.iter().all(is_in_url) {
        let doubt =
            Message::new(Cause::Ambiguous, "the list is taken as a table, so each URL ends at the delimiter")
                .remedy("confirm that with {=1}", [Setting::Column])
                .remedy("keep whole lines with {}", [Setting::Raw]);
        table.warn(first.line(), doubt);
    }
    chosen
}
