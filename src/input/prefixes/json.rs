//! JSON Lines of prefixes, and the documents that AWS and Google Cloud publish.

use std::collections::{BTreeMap, HashMap};

use serde_json::value::RawValue;

use super::networks::parse_cell;
use super::sink::Sink;
use crate::input::Entries;
use crate::input::limits::{Depth, extend_record};
use crate::input::records::lines::locate;
use crate::simd::count_byte;
use crate::{Error, Result};

/// The fields that may hold the network, the likeliest first.
const NETWORK: [&str; 9] =
    ["cidr", "ip_prefix", "ipv6_prefix", "ipv4Prefix", "ipv6Prefix", "prefix", "network", "ip", "ip_address"];
/// The fields that are the label by themselves. `sblid` is Spamhaus's.
const LABEL: [&str; 3] = ["label", "name", "sblid"];
/// The arrays of a cloud's document.
const LISTS: [&str; 2] = ["prefixes", "ipv6_prefixes"];
/// AWS lists a prefix under this service as well as under each that uses it.
const ANY_SERVICE: &str = "AMAZON";
/// A label names at most this many services. AWS has about thirty.
const MAX_SERVICES: usize = 256;

type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn begins(head: &[u8]) -> bool {
    match head.trim_ascii_start() {
        [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [] | [b'{' | b'"' | b']', ..]),
        text => text.starts_with(b"{"),
    }
}

/// Streams while each line is a whole value, and takes the rest as one document once one is not.
pub(super) fn read(lines: Entries, sink: &mut Sink) -> Result<()> {
    let (name, mut lines) = (lines.name().to_owned(), lines.keep_blank());
    let (mut document, mut first_line, mut depth) = (Vec::new(), 0, Depth::default());
    while let Some((number, line)) = lines.next_line()? {
        sink.bytes.0 += line.len() as u64 + 1;
        if document.is_empty() {
            first_line = number;
            Depth::check(line).map_err(|error| locate(error, &name, number))?;
            match serde_json::from_slice::<&RawValue>(line) {
                Ok(value) => {
                    let mut walk = Walk { text: line, counted: 0, line: number, sink };
                    walk.top(value).map_err(|error| locate(error, &name, sink.line))?;
                    continue;
                }
                Err(_) if matches!(line.trim_ascii(), [] | [b'#' | b';', ..]) => continue,
                Err(_) => {}
            }
        }
        depth.follow(line).map_err(|error| locate(error, &name, number))?;
        let added = extend_record(&mut document, line).and_then(|()| extend_record(&mut document, b"\n"));
        added.map_err(|error| locate(error, &name, first_line))?;
    }
    let mut walk = Walk { text: document.trim_ascii_end(), counted: 0, line: first_line, sink };
    for value in serde_json::Deserializer::from_slice(walk.text).into_iter() {
        let value = value.map_err(|error| not_json(&error, first_line).in_file(&name))?;
        walk.top(value).map_err(|error| locate(error, &name, walk.sink.line))?;
    }
    Ok(())
}

fn not_json(error: &serde_json::Error, first_line: u64) -> Error {
    let text = error.to_string();
    let cause = text.split(" at line ").next().unwrap_or_default();
    let line = first_line + error.line().saturating_sub(1) as u64;
    let begun =
        if line > first_line { format!(", in the text from line {first_line} on") } else { String::new() };
    Error::invalid(format!("not valid JSON: {cause}{begun}")).at_line(line)
}

/// Goes through the values of one text in order, and knows the line of each.
struct Walk<'a, 'o> {
    text: &'a [u8],
    /// An offset in the text, and its line.
    counted: usize,
    line: u64,
    sink: &'a mut Sink<'o>,
}

impl<'a> Walk<'a, '_> {
    fn top(&mut self, value: &'a RawValue) -> Result<()> {
        self.reach(value);
        let Ok(object) = serde_json::from_str::<Object>(value.get()) else { return self.list(value) };
        let mut lists: Vec<_> = LISTS.iter().filter_map(|&name| object.get(name).copied()).collect();
        lists.sort_by_key(|list| list.get().as_ptr());
        if lists.is_empty() {
            return self.entry(&object, &HashMap::new());
        }
        lists.into_iter().try_for_each(|list| self.list(list))
    }

    fn list(&mut self, list: &'a RawValue) -> Result<()> {
        let wrong = |_| Error::invalid("expected an object with a 'cidr' field, or an array of them");
        let items: Vec<&RawValue> = serde_json::from_str(list.get()).map_err(wrong)?;
        let services = services(&items);
        for item in items {
            self.reach(item);
            match serde_json::from_str::<String>(item.get()) {
                Ok(network) => self.sink.add(parse_cell(network.trim().as_bytes())?, b"")?,
                Err(_) => self.entry(&serde_json::from_str(item.get()).map_err(wrong)?, &services)?,
            }
        }
        Ok(())
    }

    fn entry(&mut self, object: &Object, services: &HashMap<String, Vec<String>>) -> Result<()> {
        let Some((field, network)) = network(object) else {
            // Spamhaus ends its lists with such a record.
            if scalar(object, "type").is_some_and(|kind| kind == "metadata") {
                return Ok(());
            }
            return Err(Error::invalid("the object has no 'cidr' field, and no 'prefixes' array"));
        };
        let service =
            services.get(&network).map(|names| names.join(",")).or_else(|| scalar(object, "service"));
        let cloud =
            service.map(|service| match scalar(object, "region").or_else(|| scalar(object, "scope")) {
                Some(region) => format!("{service} {region}"),
                None => service,
            });
        let label = LABEL.iter().find_map(|name| scalar(object, name)).or(cloud).unwrap_or_else(|| {
            let mut others: Vec<_> = object.iter().filter(|(name, _)| *name != field).collect();
            others.sort_by_key(|(_, value)| value.get().as_ptr());
            others.into_iter().filter_map(|(name, _)| scalar(object, name)).collect::<Vec<_>>().join(",")
        });
        self.sink.add(parse_cell(network.trim().as_bytes())?, label.as_bytes())
    }

    fn reach(&mut self, value: &RawValue) {
        let offset = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        self.line += count_byte(b'\n', &self.text[self.counted..offset]) as u64;
        (self.counted, self.sink.line) = (offset, self.line);
    }
}

/// For each network in AWS's list, the services that it is listed under, without the catch-all.
fn services(items: &[&RawValue]) -> HashMap<String, Vec<String>> {
    let mut services = HashMap::<_, Vec<_>>::new();
    for object in items.iter().filter_map(|item| serde_json::from_str::<Object>(item.get()).ok()) {
        if let Some(("ip_prefix" | "ipv6_prefix", network)) = network(&object)
            && let Some(service) = scalar(&object, "service").filter(|service| service != ANY_SERVICE)
        {
            let known = services.entry(network).or_default();
            if known.len() < MAX_SERVICES && !known.contains(&service) {
                known.push(service);
            }
        }
    }
    services
}

fn network(object: &Object) -> Option<(&'static str, String)> {
    NETWORK.into_iter().find_map(|field| Some((field, scalar(object, field)?)))
}

/// A field's string, number or truth value, as text.
fn scalar(object: &Object, field: &str) -> Option<String> {
    let text = object.get(field)?.get();
    if text.starts_with(['{', '[', 'n']) {
        return None;
    }
    Some(serde_json::from_str(text).unwrap_or_else(|_| text.to_owned()))
}
