//! What is reported about one match, record, file or pattern, key by key. JSON and tables are two ways to write it.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use crate::find::{Row, Semantics, Set};
use crate::ip::parse;
use crate::search::matcher::Target;
use crate::search::results::{Found, Origin, Record};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Count,
    Path,
    Member,
    Line,
    Field,
    Record,
    Start,
    End,
    Pattern,
    Text,
    Distance,
    Strand,
    Name,
    Kind,
    List,
    ListLine,
    Row,
    Rows,
    Prefix,
    Label,
    First,
    Last,
}

/// In the order in which JSON has them.
pub(super) const KEYS: [(Key, &str); 22] = [
    (Key::Count, "count"),
    (Key::Path, "path"),
    (Key::Member, "member"),
    (Key::Line, "line"),
    (Key::Field, "field"),
    (Key::Record, "record"),
    (Key::Start, "start"),
    (Key::End, "end"),
    (Key::Pattern, "pattern"),
    (Key::Text, "text"),
    (Key::Distance, "distance"),
    (Key::Strand, "strand"),
    (Key::Name, "name"),
    (Key::Kind, "kind"),
    (Key::List, "list"),
    (Key::ListLine, "list_line"),
    (Key::Row, "row"),
    (Key::Rows, "rows"),
    (Key::Prefix, "prefix"),
    (Key::Label, "label"),
    (Key::First, "first"),
    (Key::Last, "last"),
];

pub(super) enum Value<'a> {
    Null,
    Number(u64),
    Text(Cow<'a, [u8]>),
    Row(Row<'a>),
    /// All the entries that have this entry's pattern.
    Entries(&'a Set, usize),
    Sighting(Sighting<'a>),
}

/// Where a pattern occurred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sighting<'a> {
    /// The file, or the name of the reader.
    pub path: &'a Path,
    /// As [`Found::member`].
    pub member: Option<&'a [u8]>,
    /// As [`Found::line`].
    pub line: u64,
}

#[derive(Clone, Default)]
pub(super) struct Object<'a> {
    pub count: Option<u64>,
    pub path: Option<&'a Path>,
    pub member: Option<&'a [u8]>,
    pub line: Option<u64>,
    /// The text of a match or a record, and its offsets.
    text: Option<(&'a [u8], Range<u64>)>,
    found: Option<&'a Found<'a>>,
    target: Option<Target<'a>>,
    entry: Option<usize>,
    /// Each entry that has the pattern gets an object of its own.
    is_one_of_repeats: bool,
    pub sightings: Option<[Sighting<'a>; 2]>,
}

impl<'a> Object<'a> {
    pub(super) fn of_file(origin: &'a Origin) -> Self {
        Self { path: Some(&origin.name.path), ..Self::default() }
    }

    pub(super) fn of_entry(set: &'a Set, entry: usize, is_one_of_repeats: bool) -> Self {
        Self { target: Some(Target::Set(set)), entry: Some(entry), is_one_of_repeats, ..Self::default() }
    }

    /// For a record that an inverted search selected.
    pub(super) fn of_record(record: &Record<'a>) -> Self {
        Self {
            member: record.member(),
            line: Some(record.line()),
            text: Some((record.text(), record.offset()..record.offset() + record.text().len() as u64)),
            target: Some(record.origin.target),
            ..Self::of_file(record.origin)
        }
    }

    /// Calls `each` with the objects of a match, of which there is usually one.
    pub(super) fn of_match<E>(
        found: &'a Found,
        mut each: impl FnMut(&Self) -> Result<(), E>,
    ) -> Result<(), E> {
        // As with grep's -o, the empty pattern has no object. An empty value near a pattern is a pair of a join.
        if found.text().is_empty() && found.distance() == 0 {
            return Ok(());
        }
        let target = found.origin.target;
        let object = Self {
            member: found.member(),
            line: Some(found.line()),
            text: Some((found.text(), found.start()..found.end())),
            found: Some(found),
            target: Some(target),
            entry: target.set().map(|_| found.id),
            ..Self::of_file(found.origin)
        };
        // A join lists every pair, also those of left rows that share their key.
        let is_join = |set: &&Set| {
            set.semantics() == Semantics::Overlapping && (set.has_distances() || set.searches_sequences())
        };
        let Some(set) = target.set().filter(is_join) else { return each(&object) };
        set.with_distinct_repeats(found.id).try_for_each(|entry| {
            each(&Self { entry: Some(entry), is_one_of_repeats: true, ..object.clone() })
        })
    }

    /// As [`get`](Self::get), without what JSON leaves out: the list and the line, if there is only one list.
    #[inline(always)]
    pub(super) fn get_for_json(&self, key: Key) -> Option<Value<'a>> {
        if matches!(key, Key::List | Key::ListLine) && !self.target?.set()?.has_several_lists() {
            return None;
        }
        self.get(key)
    }

    /// `None` if the object does not have the key.
    #[inline(always)]
    pub(super) fn get(&self, key: Key) -> Option<Value<'a>> {
        let text = |bytes: &'a [u8]| Value::Text(bytes.into());
        let set = || self.target?.set();
        let source = || set()?.source(self.entry?);
        Some(match key {
            Key::Count => Value::Number(self.count?),
            Key::Path => text(self.path?.as_os_str().as_encoded_bytes()),
            Key::Member => text(self.member?),
            Key::Line => Value::Number(self.line?),
            Key::Field => text(self.found?.field()?),
            Key::Record => text(self.found?.record_name()?),
            Key::Start => Value::Number(self.text.as_ref()?.1.start),
            Key::End => Value::Number(self.text.as_ref()?.1.end),
            Key::Pattern => set()
                .map(|set| self.entry.and_then(|entry| set.spelling(entry)))?
                .map_or(Value::Null, Value::Text),
            Key::Text => text(self.text.as_ref()?.0),
            Key::Distance => {
                Value::Number(self.found.filter(|_| set().is_some_and(Set::has_distances))?.distance() as u64)
            }
            Key::Strand => {
                let found = self.found.filter(|_| set().is_some_and(Set::searches_sequences))?;
                text(if found.is_reverse() { b"-" } else { b"+" })
            }
            Key::Name => text(set()?.name(self.entry?)?),
            Key::Kind => text(set()?.kind(self.entry?)?.name().as_bytes()),
            Key::List => text(source()?.0.as_bytes()),
            Key::ListLine => Value::Number(source()?.1),
            Key::Row => Value::Row(set()?.row(self.entry?)?),
            Key::Rows => return self.repeats(),
            Key::Prefix | Key::Label => return self.of_network(key),
            Key::First => Value::Sighting(self.sightings?[0]),
            Key::Last => Value::Sighting(self.sightings?[1]),
        })
    }

    fn repeats(&self) -> Option<Value<'a>> {
        let set = self.target?.set().filter(|_| !self.is_one_of_repeats)?;
        let entry = self.entry?;
        set.repeats(entry).next().map(|_| Value::Entries(set, entry))
    }

    fn of_network(&self, key: Key) -> Option<Value<'a>> {
        let Some(Target::Networks(table)) = self.target else { return None };
        let entry = self.found.and_then(|found| table.lookup(parse::try_address(found.text())?));
        Some(match entry {
            Some(entry) if key == Key::Prefix => Value::Text(entry.prefix().to_string().into_bytes().into()),
            Some(entry) if !entry.label().is_empty() => Value::Text(entry.label().into()),
            _ => Value::Null,
        })
    }
}
