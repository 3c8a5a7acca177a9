//! A JSON object that is one row of a table: which of its fields are the network, and which the label.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::layout::Layout;
use super::network::{Network, is_integer, looks_like_address, parse_cell};
use crate::Result;
use crate::input::records::json_file::{Json, Members, is_container, scalar};

/// The fields that may hold the network, the likeliest first. A header's names are known too.
const NETWORK: [&str; 9] =
    ["cidr", "ip_prefix", "ipv6_prefix", "ipv4Prefix", "ipv6Prefix", "prefix", "network", "ip", "ip_address"];
/// The fields that are the label by themselves. `sblid` is Spamhaus's.
const LABEL: [&str; 3] = ["label", "name", "sblid"];
/// The fields that name an object around networks, if those do not: Microsoft 365's, and Oracle's.
const GROUP: [&str; 4] = ["serviceArea", "region", "location", "description"];
/// AWS lists a prefix under this service as well as under each that uses it.
const ANY_SERVICE: &str = "AMAZON";
/// A label names at most this many services. AWS has about thirty.
const MAX_SERVICES: usize = 256;
/// An object with more fields than this is a collection, and its names are not read as a header.
const MAX_FIELDS: usize = 64;

/// For each network in AWS's list, the services that it is listed under, without the catch-all.
pub(super) type Services = HashMap<String, Vec<String>>;

pub(super) struct Record {
    /// With their text. There are two if the record has a field for each family.
    pub networks: Vec<(Network, String)>,
    pub label: Option<String>,
}

/// Remembers what the last object's field names said, since the next usually has the same.
#[derive(Default)]
pub(super) struct Recogniser {
    names: Vec<String>,
    layout: Option<Layout>,
}

impl Recogniser {
    pub(super) fn record(&mut self, members: &Members, services: &Services) -> Result<Option<Record>> {
        let text = |at: usize| scalar(members[at].1).unwrap_or_default().trim().to_owned();
        let position = |name: &&str| members.iter().position(|(key, _)| key == name);
        let mut known =
            NETWORK.iter().filter_map(position).filter(|&at| looks_like_address(text(at).as_bytes()));
        let first = known.next();
        let layout = if first.is_some_and(|at| text(at).contains('/')) { None } else { self.layout(members) };
        let layout = layout.filter(|layout| {
            let is_end =
                |at: usize| looks_like_address(text(at).as_bytes()) && !text(at).contains(['T', ' ']);
            let is_number =
                |at: usize| is_integer(text(at).as_bytes()) && members[at].0.to_lowercase().contains("ip");
            let fields = [Some(layout.network), layout.last];
            fields.into_iter().flatten().all(|at| is_end(at) || layout.last.is_some() && is_number(at))
                && (first.is_none() || layout.last.is_some() || first == Some(layout.network))
        });
        let (networks, used) = match (layout, first) {
            (Some(layout), _) => {
                let cells: Vec<_> = (0..members.len()).map(text).collect();
                let used: Vec<_> = layout.network_columns().collect();
                let whole = used.iter().map(|&at| &cells[at][..]).collect::<Vec<_>>().join(" ");
                (vec![(layout.networks(|at| cells[at].as_bytes())?, whole)], used)
            }
            (None, Some(first)) => {
                let other_family = known.find(|&at| text(at).contains(':') != text(first).contains(':'));
                let used: Vec<_> = [first].into_iter().chain(other_family).collect();
                let parsed = used.iter().map(|&at| Ok((parse_cell(text(at).as_bytes())?, text(at))));
                (parsed.collect::<Result<_>>()?, used)
            }
            (None, None) => return Ok(None),
        };
        let label = label_of(members, services.get(&networks[0].1))
            .or_else(|| Some(plain_fields(members, &used)).filter(|label| !label.is_empty()));
        Ok(Some(Record { networks, label }))
    }

    fn layout(&mut self, members: &Members) -> Option<Layout> {
        let names = || members.iter().map(|(name, _)| name);
        if members.len() > MAX_FIELDS {
            return None;
        }
        if !names().eq(&self.names) {
            self.names = names().cloned().collect();
            self.layout = Layout::of(names().map(String::as_bytes));
        }
        self.layout
    }
}

fn field(members: &Members, name: &str) -> Option<String> {
    members.iter().rfind(|(key, _)| key == name).and_then(|(_, value)| scalar(value))
}

fn label_of(members: &Members, services: Option<&Vec<String>>) -> Option<String> {
    LABEL.iter().find_map(|name| field(members, name)).or_else(|| {
        let service = services.map(|names| names.join(",")).or_else(|| field(members, "service"))?;
        Some(match field(members, "region").or_else(|| field(members, "scope")) {
            Some(region) => format!("{service} {region}"),
            None => service,
        })
    })
}

/// What an object that encloses networks calls itself.
pub(super) fn name_of(members: &Members) -> Option<String> {
    let name = label_of(members, None).or_else(|| GROUP.iter().find_map(|name| field(members, name)));
    name.filter(|name| !name.is_empty())
}

/// The fields that are neither containers nor `used`, joined by commas.
fn plain_fields(members: &Members, used: &[usize]) -> String {
    let others = members.iter().enumerate().filter(|(at, _)| !used.contains(at));
    others.filter_map(|(_, (_, value))| scalar(value)).collect::<Vec<_>>().join(",")
}

/// The label of a record that has no plain field for one: its tags, as Oracle's have, and the name
/// of what encloses it.
pub(super) fn tagged(members: &Members, enclosing: &str) -> String {
    let tags = members.iter().find(|(key, value)| key == "tags" && is_container(value));
    let tags = tags.and_then(|(_, value)| describe(value).ok()).unwrap_or_default();
    format!("{tags} {enclosing}").trim().to_owned()
}

/// A value as the label of the network that is its field's name.
pub(super) fn describe(value: &RawValue) -> Result<String> {
    Ok(match Json::of(value)? {
        Json::Object(members) => label_of(&members, None).unwrap_or_else(|| plain_fields(&members, &[])),
        Json::Array(items) => items.into_iter().filter_map(scalar).collect::<Vec<_>>().join(","),
        Json::Scalar(text) => text,
        Json::Null => String::new(),
    })
}

pub(super) fn services(items: &[&RawValue]) -> Services {
    let mut services = Services::new();
    for item in items.iter().filter(|item| item.get().contains("_prefix\"")) {
        if let Ok(Json::Object(members)) = Json::of(item)
            && let Some(network) = field(&members, "ip_prefix").or_else(|| field(&members, "ipv6_prefix"))
            && let Some(service) = field(&members, "service").filter(|service| service != ANY_SERVICE)
        {
            let known = services.entry(network).or_default();
            if known.len() < MAX_SERVICES && !known.contains(&service) {
                known.push(service);
            }
        }
    }
    services
}
