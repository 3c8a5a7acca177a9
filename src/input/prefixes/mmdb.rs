//! MaxMind DB files (.mmdb), as MaxMind, DB-IP and IPinfo publish them. The maxminddb crate walks
//! the file's search tree, and each distinct record becomes one label.

use std::collections::hash_map::{Entry, HashMap};
use std::fmt;
use std::io::Read;

use maxminddb::{Reader, WithinOptions};
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::loader::Loader;
use super::network::Network;
use crate::input::limits::MAX_RECORD;
use crate::input::source::Source;
use crate::ip::Prefix;
use crate::{Error, Result};

/// A tree has one leaf more than it has nodes. A writer may share equal subtrees, but a file that
/// shares them this often could name more networks than could ever be listed.
const MAX_NETWORKS_PER_NODE: u64 = 64;

/// The format has its mark at its end. It begins with the root of its tree, whose first child node
/// has the number 1, in three bytes or four.
pub(super) fn begins(head: &[u8], extension: &str) -> bool {
    let root = &head[..head.len().min(8)];
    root.windows(3).any(|three| three == [0, 0, 1]) || extension == "mmdb" && head.contains(&0)
}

pub(super) fn read(source: Source, loader: &mut Loader) -> Result<()> {
    // A file on disk is as large as it is, but an archive could unpack without end.
    let (limit, mut bytes) = (source.size_hint().unwrap_or(MAX_RECORD as u64), Vec::new());
    if source.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        let cause =
            format!("the MaxMind DB passes the limit of {} MiB; unpack it into a file", MAX_RECORD >> 20);
        return Err(Error::limit(cause));
    }
    let damaged = |error| Error::invalid(format!("not text, and not a sound MaxMind DB: {error}"));
    let reader = Reader::from_source(bytes).map_err(damaged)?;
    let nodes = u64::from(reader.metadata().node_count);
    let mut labels = HashMap::new();
    // A database may lead 6to4 and Teredo addresses to the records of the IPv4 addresses inside them.
    let all_leaves = WithinOptions::default().include_networks_without_data().include_aliased_networks();
    let leaves = reader.networks(all_leaves).map_err(damaged)?;
    for (count, leaf) in (0..).zip(leaves) {
        if count > MAX_NETWORKS_PER_NODE * nodes {
            let cause = format!(
                "the MaxMind DB has more than the limit of {MAX_NETWORKS_PER_NODE} networks for each node"
            );
            return Err(Error::limit(cause));
        }
        let leaf = leaf.map_err(damaged)?;
        let Some(offset) = leaf.offset() else { continue };
        let label = match labels.entry(offset) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(leaf.decode().map_err(damaged)?.map_or(String::new(), |it| label(&it)))
            }
        };
        let network = leaf.network().map_err(damaged)?;
        loader.bytes = (count.min(nodes), nodes);
        loader
            .add(Network::Prefix((Prefix::new(network.ip(), network.prefix())?, false)), label.as_bytes())?;
    }
    Ok(())
}

/// The field `label` or `name`; or else the country, the city and the plain fields; or else all.
fn label(record: &Data) -> String {
    let text = |path: &[&str]| match path.iter().try_fold(record, |data, name| data.field(name))? {
        Data::Text(text) => Some(text.as_str()),
        _ => None,
    };
    if let Some(label) = text(&["label"]).or_else(|| text(&["name"])) {
        return label.to_owned();
    }
    let country = text(&["country", "iso_code"]).or_else(|| text(&["registered_country", "iso_code"]));
    let region = country.or_else(|| text(&["continent", "names", "en"]));
    let mut parts: Vec<_> = region.into_iter().chain(text(&["city", "names", "en"])).collect();
    record.gather("", 1, &mut parts);
    if parts.is_empty() {
        record.gather("", usize::MAX, &mut parts);
    }
    parts.join(",")
}

/// A record, with its numbers as text.
enum Data {
    Text(String),
    Flag(bool),
    /// A map, or an array with empty names.
    Fields(Vec<(String, Data)>),
}

impl Data {
    fn field(&self, name: &str) -> Option<&Self> {
        let Self::Fields(fields) = self else { return None };
        fields.iter().find(|(key, _)| key == name).map(|(_, value)| value)
    }

    /// Adds the values down to `depth`. A flag such as `is_anonymous` gives its name, if it is set.
    fn gather<'a>(&'a self, name: &'a str, depth: usize, parts: &mut Vec<&'a str>) {
        match self {
            Self::Text(text) if !text.is_empty() => parts.push(text),
            Self::Flag(true) => parts.push(name),
            Self::Fields(fields) if depth > 0 => {
                fields.iter().for_each(|(name, value)| value.gather(name, depth - 1, parts));
            }
            _ => {}
        }
    }
}

impl<'de> Deserialize<'de> for Data {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyData)
    }
}

struct AnyData;

macro_rules! as_text {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Data, E> {
            Ok(Data::Text(value.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for AnyData {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a record")
    }

    as_text!(visit_str: &str, visit_i64: i64, visit_u64: u64, visit_u128: u128, visit_f32: f32, visit_f64: f64);

    fn visit_bool<E>(self, value: bool) -> Result<Data, E> {
        Ok(Data::Flag(value))
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Data, E> {
        Ok(Data::Text(bytes.iter().map(|byte| format!("{byte:02x}")).collect()))
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut items: S) -> Result<Data, S::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.map(|item| Ok((String::new(), item?))).collect::<Result<_, _>>().map(Data::Fields)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Data, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Data::Fields)
    }
}
