//! Adding up traffic by the labels of a prefix table.

use std::collections::HashMap;
use std::sync::Arc;
use std::{fmt, io};

use crate::input::records::one_field::OneField;
use crate::input::records::preamble::Preamble;
use crate::ip::{IpTable, Prefix, parse};
use crate::search::results::{Found, Record};
use crate::search::sink::{Sink, Unused, Wants};
use crate::{Cause, Error, Message, Result};

/// A sum is kept in billionths, so that adding decimals makes no error.
const UNIT: i128 = 1_000_000_000;

/// A count, or a sum with up to nine decimals. It prints without the zeros that end those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Amount(i128);

impl Amount {
    /// The amount, if it is a whole number.
    pub fn to_integer(self) -> Option<i128> {
        (self.0 % UNIT == 0).then_some(self.0 / UNIT)
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / UNIT as f64
    }

    /// Logs write a dash where there is no number, which counts as zero.
    fn parse(text: &[u8]) -> Option<Self> {
        let text = str::from_utf8(text).ok()?.trim();
        if matches!(text, "" | "-") {
            return Some(Self(0));
        }
        let number = text.parse::<f64>().ok().filter(|number| number.abs() < 1e20)?;
        let decimal = || number.trunc() as i128 * UNIT + (number.fract() * UNIT as f64).round() as i128;
        Some(Self(text.parse::<i128>().map_or_else(|_| decimal(), |whole| whole * UNIT)))
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:09}", (self.0 / UNIT).abs(), (self.0 % UNIT).abs());
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// An entry's label, or its prefix if it has none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Label(&'a [u8]),
    Prefix(Prefix),
}

#[derive(Default)]
struct Total {
    amount: Amount,
    /// The number of the last record that was added to it, from 1.
    record: u64,
}

/// Counts how often the addresses of each label occur, as `strawl ip grep --tally` does, or sums a field over the
/// records that have them. An entry without a label stands for itself. One tally may serve several searches.
///
/// ```
/// use strawl::search::{LabelTally, Searcher};
///
/// let table = strawl::ip::IpTable::new([("10.0.0.0/8".parse()?, "office")])?;
/// let flows = &b"from to bytes\n10.1.1.1 192.0.2.1 100\n10.2.2.2 10.1.1.1 50\n"[..];
/// let mut tally = LabelTally::new(&table).sum("bytes");
/// Searcher::for_networks(&table).expect_field("bytes").search_reader("flows", flows, &mut tally)?;
/// let (label, bytes) = &tally.totals()?[0];
/// assert_eq!((&label[..], bytes.to_integer()), (&b"office"[..], Some(150)));
/// # Ok::<(), strawl::Error>(())
/// ```
pub struct LabelTally<'a> {
    table: &'a IpTable,
    totals: hashbrown::HashMap<Key<'a>, Total>,
    summed: Option<Summed>,
}

/// The field that is summed.
struct Summed {
    name: String,
    /// Its reader for the file that the last record was of.
    reader: Option<(Arc<Preamble>, OneField)>,
    records: u64,
    is_in_any_record: bool,
}

impl Summed {
    fn amount(&mut self, record: &Record) -> Result<Amount> {
        let missing = || {
            Error::invalid(Message::new(
                Cause::MissingField,
                format!("there is no field '{}' to sum", self.name),
            ))
        };
        let preamble = record.origin.preamble.as_ref().ok_or_else(missing)?;
        let reader = match &mut self.reader {
            Some((known, reader)) if Arc::ptr_eq(known, preamble) => reader,
            other => {
                let reader = OneField::new(&preamble.layout, &self.name).ok_or_else(missing)?;
                &mut other.insert((preamble.clone(), reader)).1
            }
        };
        self.records += 1;
        let mut sum = Amount::default();
        for value in reader.values(record.text()) {
            self.is_in_any_record = true;
            let no_number =
                || format!("'{:.60}' in '{}' is no number", String::from_utf8_lossy(value), self.name);
            sum.0 += Amount::parse(value).ok_or_else(|| Error::syntax(no_number()))?.0;
        }
        Ok(sum)
    }
}

impl<'a> LabelTally<'a> {
    /// For searches with `table`.
    pub fn new(table: &'a IpTable) -> Self {
        Self { table, totals: hashbrown::HashMap::new(), summed: None }
    }

    /// Sums this field instead of counting, with each record once for each of its labels. The search must read
    /// records, as it does with [`Searcher::expect_field`](crate::search::Searcher::expect_field).
    #[must_use]
    pub fn sum(self, field: impl Into<String>) -> Self {
        let summed = Summed { name: field.into(), reader: None, records: 0, is_in_any_record: false };
        Self { summed: Some(summed), ..self }
    }

    /// Each label that occurred with its amount, the greatest first and then by label.
    ///
    /// # Errors
    ///
    /// If there were records to sum, and none of them had the field.
    pub fn totals(&self) -> Result<Vec<(Vec<u8>, Amount)>> {
        if let Some(Summed { name, records: 1.., is_in_any_record: false, .. }) = &self.summed {
            let text = format!("none of the selected records has a value in '{name}'");
            return Err(Error::invalid(Message::new(Cause::MissingField, text)));
        }
        let mut by_label = HashMap::<Vec<u8>, Amount>::new();
        for (key, total) in &self.totals {
            let label = match key {
                Key::Label(label) => label.to_vec(),
                Key::Prefix(prefix) => prefix.to_string().into(),
            };
            by_label.entry(label).or_default().0 += total.amount.0;
        }
        let mut totals = Vec::from_iter(by_label);
        totals.sort_unstable_by(|left, right| (right.1, &left.0).cmp(&(left.1, &right.0)));
        Ok(totals)
    }

    fn total_of(&mut self, found: &Found) -> Result<&mut Total> {
        let table = self.table;
        let key = match table.label(found.id as u32) {
            [] => parse::try_address(found.text())
                .and_then(|address| table.lookup(address))
                .map(|entry| Key::Prefix(entry.prefix())),
            label => Some(Key::Label(label)),
        };
        let key = key.ok_or_else(|| Error::invalid("the tally is of another table than the search"))?;
        Ok(self.totals.entry(key).or_default())
    }
}

impl Sink for LabelTally<'_> {
    fn wants(&self) -> Wants {
        if self.summed.is_some() { Wants::RecordsAndMatches } else { Wants::Matches }
    }

    fn unused(&self) -> Unused {
        Unused { line_numbers: self.summed.is_none(), ..Unused::ALL }
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.total_of(found)?.amount.0 += UNIT;
        Ok(())
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        let Some(summed) = &mut self.summed else { return Ok(()) };
        let located = |error: Error| error.in_file(record.origin.name.shown()).at_line(record.line());
        let amount = summed.amount(record).map_err(located)?;
        let number = summed.records;
        for found in record.matches() {
            let total = self.total_of(&found)?;
            if std::mem::replace(&mut total.record, number) != number {
                total.amount.0 = total.amount.0.saturating_add(amount.0);
            }
        }
        Ok(())
    }
}

impl fmt::Debug for LabelTally<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LabelTally").field("labels", &self.totals.len()).finish_non_exhaustive()
    }
}
