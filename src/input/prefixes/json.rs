//! JSON of any shape that holds prefixes.
//!
//! No two providers agree on a shape, so the whole value is walked. A network is found as a record
//! (an object with a field such as `cidr`), in an array of strings, as a field's value or as its
//! name. One that has no label of its own takes it from the names on the way down to it.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::json_record::{self, Recogniser, Services};
use super::loader::{Doubt, Loader};
use super::network::{Network, looks_like_address, parse_cell};
use crate::input::list::Entries;
use crate::input::records::json_file::{self, Json, Members, Place, is_container, scalar};
use crate::{Error, Result, ip};

/// The arrays of AWS's and Google's documents. All that they hold must be networks.
const LISTS: [&str; 2] = ["prefixes", "ipv6_prefixes"];
/// The endings of field names that say that they hold networks, and nothing about whose they are.
const PLURALS: [&str; 10] =
    ["prefixes", "cidrs", "addresses", "ranges", "networks", "subnets", "blocks", "ips", "v4", "v6"];
/// Field names that only wrap a document's content.
const WRAPPERS: [&str; 8] =
    ["values", "value", "properties", "result", "results", "data", "items", "entries"];

/// Each level is parsed again on the way down, so this bounds the time. Azure's has five.
const MAX_LEVELS: usize = 32;
/// A joined label stops growing at this length. Azure lists a prefix under up to a dozen names.
const MAX_JOINED: usize = 4096;
/// So much of an enclosing name is copied into the label of each network under it.
const MAX_INHERITED: usize = 256;

pub(super) fn read(lines: Entries, loader: &mut Loader) -> Result<()> {
    let (mut recogniser, mut total) = (Recogniser::default(), 0);
    json_file::for_each(lines, |value, place| {
        loader.bytes.0 += value.get().len() as u64 + 1;
        let (listed, index) = (Vec::new(), HashMap::new());
        let mut walk = Walk { loader, place, recogniser: &mut recogniser, found: 0, listed, index };
        walk.value(value, Path { label: "", key: None, level: 0, in_array: false }, &Services::new())?;
        total += walk.found;
        if walk.found == 0 && !may_be_empty(value)? {
            walk.loader.line = walk.place.reach(value);
            // A record with lists may be of another kind, such as one for a service's host names.
            if total == 0 || !value.get().contains('[') {
                return Err(no_network());
            }
            walk.loader.doubt(Doubt::Skipped, "the record has no network, and is skipped");
        }
        walk.finish()
    })
}

/// Whether an outermost value that has no network is as it should be.
fn may_be_empty(value: &RawValue) -> Result<bool> {
    Ok(match Json::of(value)? {
        Json::Array(items) => items.is_empty(),
        Json::Object(members) => members.iter().any(|(name, value)| match value.get() {
            // Spamhaus ends its lists with such a record.
            "\"metadata\"" => name == "type",
            text => text.starts_with('[') && is_plural(name),
        }),
        Json::Scalar(_) | Json::Null => false,
    })
}

fn no_network() -> Error {
    Error::invalid("the value has no network: no 'cidr' field, and no array of prefixes")
}

fn is_plural(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    PLURALS.iter().any(|plural| name.ends_with(plural))
}

/// Whether a string is a prefix or a range, even if a faulty one. A date or a time is neither.
fn is_network(text: &str) -> bool {
    let (bytes, first) = (text.as_bytes(), text.split(['/', '-']).next().unwrap_or_default());
    first.len() < text.len()
        && looks_like_address(bytes)
        && (parse_cell(bytes).is_ok()
            || (first.matches('.').count() == 3 || first.contains("::"))
                && text[first.len()..].starts_with('/')
                && text.ends_with(|last: char| last.is_ascii_digit()))
}

fn is_address(text: &str) -> bool {
    ip::parse::try_address(text.as_bytes()).is_some()
}

/// The way down to a value.
#[derive(Clone, Copy)]
struct Path<'a> {
    /// The name of the nearest object that has one, and the field names below it that say something.
    label: &'a str,
    /// The nearest field's name.
    key: Option<&'a str>,
    level: usize,
    in_array: bool,
}

impl Path<'_> {
    /// Without a better label, even `ipv6_addresses` is one.
    fn label(&self) -> &str {
        self.key.filter(|key| self.label.is_empty() && !LISTS.contains(key)).unwrap_or(self.label)
    }
}

/// Goes through one outermost value.
struct Walk<'a, 'o, 't> {
    loader: &'a mut Loader<'o>,
    place: &'a mut Place<'t>,
    recogniser: &'a mut Recogniser,
    found: u64,
    /// The networks that take their labels from their paths, with their lines. A document lists a
    /// prefix under each service that uses it, so the labels of one are joined.
    listed: Vec<(Network, String, u64)>,
    index: HashMap<String, usize>,
}

impl Walk<'_, '_, '_> {
    /// Returns whether the value was a record.
    fn value(&mut self, value: &RawValue, path: Path, services: &Services) -> Result<bool> {
        self.loader.line = self.place.reach(value);
        if path.level > MAX_LEVELS {
            let cause = format!("an address is nested deeper than the limit of {MAX_LEVELS} levels");
            return ip::addresses(value.get()).next().map_or(Ok(false), |_| Err(Error::limit(cause)));
        }
        if !is_container(value) {
            return self.lone_scalar(scalar(value).unwrap_or_default().trim(), path).map(|()| false);
        }
        match Json::of(value)? {
            Json::Object(members) => self.object(&members, path, services),
            Json::Array(items) => self.array(&items, path).map(|()| false),
            Json::Scalar(_) | Json::Null => Ok(false),
        }
    }

    /// A bare address outside a list or a record may be a version, or the server that answered.
    fn lone_scalar(&mut self, text: &str, path: Path) -> Result<()> {
        if is_network(text) {
            return self.list(text, path.label());
        }
        let is_version = path.key.is_some_and(|key| key.to_ascii_lowercase().contains("version"));
        if !is_version && ip::addresses(text).next().is_some_and(|(place, _)| place.start <= 1) {
            let doubt = format_args!("'{text:.60}' is skipped: it is no prefix, and in no list of networks");
            self.loader.doubt(Doubt::Skipped, doubt);
        }
        Ok(())
    }

    fn object(&mut self, members: &Members, path: Path, services: &Services) -> Result<bool> {
        let record = self.recogniser.record(members, services)?;
        let is_record = record.is_some();
        if let Some(record) = record {
            self.found += 1;
            let is_bare = record.label.is_none() && !path.label.is_empty();
            let label = record.label.unwrap_or_else(|| json_record::tagged(members, path.label));
            for (networks, text) in record.networks {
                if is_bare {
                    self.join(networks, text, &label)
                } else {
                    self.loader.add(networks, label.as_bytes())?
                }
            }
            if !members.iter().any(|(_, value)| is_container(value)) {
                return Ok(true);
            }
        }
        let name = json_record::name_of(members).map(|name| format!("{name:.MAX_INHERITED$}"));
        // Azure's `properties` belong to the object around them, which has the name.
        let is_wrapped =
            !path.in_array && !path.label.is_empty() && path.key.is_some_and(|key| WRAPPERS.contains(&key));
        let label = name.as_deref().filter(|_| !is_wrapped).unwrap_or(path.label);
        for (key, value) in members.iter().filter(|(_, value)| !is_record || is_container(value)) {
            self.loader.line = self.place.reach(value);
            if is_record && !(is_plural(key) && value.get().starts_with('[')) {
                // What a record says about its network, such as the block that it is in, is no entry.
                if ip::addresses(value.get()).next().is_some() {
                    let doubt =
                        format_args!("the addresses in '{key:.60}' are skipped: the record has its own");
                    self.loader.doubt(Doubt::Skipped, doubt);
                }
            } else if is_network(key) || is_address(key) {
                self.found += 1;
                self.loader.add(parse_cell(key.as_bytes())?, json_record::describe(value)?.as_bytes())?;
            } else {
                let says_nothing = is_plural(key) || WRAPPERS.contains(&key.as_str());
                let longer =
                    if says_nothing { label.to_owned() } else { format!("{label} {key:.MAX_INHERITED$}") };
                let path = Path {
                    label: longer.trim_start(),
                    key: Some(key),
                    level: path.level + 1,
                    in_array: false,
                };
                self.value(value, path, &Services::new())?;
            }
        }
        Ok(is_record)
    }

    fn array(&mut self, items: &[&RawValue], path: Path) -> Result<()> {
        let text_of = |item: &RawValue| scalar(item).map(|text| text.trim().to_owned());
        let is_entry =
            |item: &&RawValue| text_of(item).is_some_and(|text| is_network(&text) || is_address(&text));
        if let [first, label @ ..] = items
            && path.in_array
            && is_entry(first)
            && !label.iter().any(|item| is_entry(item) || is_container(item))
        {
            // A row of a table, such as `["10.0.0.0/8", "campus"]`.
            let label: Vec<_> = label.iter().filter_map(|item| scalar(item)).collect();
            let label = if label.is_empty() { path.label().to_owned() } else { label.join(",") };
            return self.list(&text_of(first).unwrap_or_default(), &label);
        }
        if path.in_array
            && matches!(items, [a, b, ..] if [a, b].iter().all(|it| text_of(it).is_some_and(|it| is_address(&it))))
        {
            self.loader.doubt(
                Doubt::AddressAsLabel,
                "each address of this array is taken alone; a range is written FIRST-LAST",
            );
        }
        let is_strict = path.level == 0 || path.key.is_some_and(|key| LISTS.contains(&key));
        let is_list = is_strict || items.iter().any(is_entry);
        let services = if is_strict { json_record::services(items) } else { Services::new() };
        let (mut has_records, mut first_empty) = (false, None);
        for &item in items {
            let found_before = self.found;
            self.loader.line = self.place.reach(item);
            match text_of(item).filter(|_| is_list) {
                Some(text) if is_strict || looks_like_address(text.as_bytes()) => {
                    self.list(&text, path.label())?
                }
                Some(text) => self
                    .loader
                    .doubt(Doubt::Skipped, format_args!("'{text:.60}' is no network, and is skipped")),
                None => {
                    let path = Path { level: path.level + 1, in_array: true, ..path };
                    has_records |= self.value(item, path, &services)?;
                    if self.found == found_before && !may_be_empty(item)? {
                        first_empty.get_or_insert(item);
                    }
                }
            }
        }
        // Among records, one without a network is broken.
        let Some(item) = first_empty.filter(|_| has_records) else { return Ok(()) };
        self.loader.line = self.place.reach(item);
        if is_strict {
            return Err(no_network());
        }
        self.loader.doubt(Doubt::Skipped, "the record has no network, and is skipped");
        Ok(())
    }

    fn list(&mut self, text: &str, label: &str) -> Result<()> {
        self.found += 1;
        self.join(parse_cell(text.as_bytes())?, text.to_owned(), label);
        Ok(())
    }

    fn join(&mut self, networks: Network, text: String, label: &str) {
        let at = *self.index.entry(text).or_insert(self.listed.len());
        match self.listed.get_mut(at) {
            None => self.listed.push((networks, label.to_owned(), self.loader.line)),
            Some((_, joined, _)) => {
                let is_known = label.is_empty() || format!(",{joined},").contains(&format!(",{label},"));
                if !is_known && joined.len() < MAX_JOINED {
                    joined.extend([if joined.is_empty() { "" } else { "," }, label]);
                }
            }
        }
    }

    fn finish(self) -> Result<()> {
        self.listed.into_iter().try_for_each(|(networks, label, line)| {
            self.loader.line = line;
            self.loader.add(networks, label.as_bytes()).map_err(|error| self.loader.locate(error))
        })
    }
}
