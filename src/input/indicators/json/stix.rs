//! STIX 2.0 and 2.1: indicators and observable objects, alone, in a bundle or in a TAXII envelope.

use std::collections::HashSet;

use serde_json::value::RawValue;

use super::object::Object;
use super::stix_pattern::{self, Comparison};
use super::walk::{Walk, items};
use crate::Result;
use crate::input::indicators::loader::Declared;
use crate::input::indicators::report::LeftOut;
use crate::input::records::json_file::scalar;

/// The observables that have neither a `value` nor `hashes`, each with the property that identifies it, if a
/// log could hold that. A file is among them for when it has no hashes.
const IDENTIFIED_BY: [(&str, &str); 12] = [
    ("artifact", "url"),
    ("autonomous-system", "number"),
    ("directory", "path"),
    ("email-message", "message_id"),
    ("file", "name"),
    ("mutex", "name"),
    ("network-traffic", ""),
    ("process", "command_line"),
    ("software", "cpe"),
    ("user-account", "account_login"),
    ("windows-registry-key", "key"),
    ("x509-certificate", "serial_number"),
];

/// The properties whose values are text, even if they look like a host, as `setup.exe` and `com.app.id` do.
const TEXT_PROPERTIES: [&str; 11] = [
    "account_login",
    "command_line",
    "cpe",
    "data",
    "display_name",
    "id",
    "key",
    "message_id",
    "name",
    "path",
    "subject",
];

/// The identifiers of the revoked objects in an array. A server may send the earlier versions of one too.
#[derive(Default)]
pub(super) struct Revoked(HashSet<String>);

impl Revoked {
    pub(super) fn among(objects: &[&RawValue]) -> Result<Self> {
        let mut revoked = Self::default();
        for value in objects.iter().filter(|value| objects.len() > 1 && value.get().contains("\"revoked\"")) {
            let object = Object::of(value)?.filter(|object| object.is_set("revoked"));
            revoked.0.extend(object.and_then(|object| object.text("id")));
        }
        Ok(revoked)
    }

    fn has(&self, object: &Object) -> bool {
        object.is_set("revoked")
            || !self.0.is_empty() && object.text("id").is_some_and(|id| self.0.contains(&id))
    }
}

/// Whether an object that stands outside any bundle is STIX.
pub(super) fn is_object(object: &Object) -> bool {
    let Some(kind) = object.text("type") else { return is_envelope(object) };
    let has_identifier = |id: String| id.strip_prefix(&kind).is_some_and(|uuid| uuid.starts_with("--"));
    kind == "bundle"
        || kind == "indicator" && object.has("pattern")
        || object.has("spec_version")
        || object.text("id").is_some_and(has_identifier)
}

/// A TAXII server's answer has no type of its own.
fn is_envelope(object: &Object) -> bool {
    let Some(Ok(objects)) = object.get("objects").map(items) else {
        return object.0.len() == 1 && object.has("more");
    };
    let first = objects.first().map(|first| Object::of(first));
    first.is_none_or(|first| matches!(first, Ok(Some(first)) if first.has("type") && is_object(&first)))
}

pub(super) fn read(object: &Object, revoked: &Revoked, walk: &mut Walk) -> Result<()> {
    let kind = object.text("type").unwrap_or_else(|| "bundle".into());
    match (kind.as_str(), object.get("objects")) {
        ("bundle", Some(objects)) => read_all(&items(objects)?, walk),
        ("indicator", _) => read_indicator(object, revoked.has(object), walk),
        ("observed-data", Some(_)) if revoked.has(object) => {
            walk.loader.leave_out(LeftOut::Withdrawn, kind.as_bytes());
            Ok(())
        }
        // STIX 2.0 keeps observables only here, under keys that mean nothing.
        ("observed-data", Some(objects)) => match Object::of(objects)? {
            Some(Object(members)) => read_all(&Vec::from_iter(members.iter().map(|member| member.1)), walk),
            None => read_all(&items(objects)?, walk),
        },
        _ => read_observable(&kind, object, walk),
    }
}

fn read_all(objects: &[&RawValue], walk: &mut Walk) -> Result<()> {
    let revoked = Revoked::among(objects)?;
    walk.each_object(objects, |walk, object| read(object, &revoked, walk))
}

fn read_indicator(indicator: &Object, is_revoked: bool, walk: &mut Walk) -> Result<()> {
    let pattern = indicator.text("pattern").unwrap_or_default();
    // STIX 2.0 has no other language, and so does not name one.
    let is_stix = indicator.text("pattern_type").is_none_or(|name| name.eq_ignore_ascii_case("stix"));
    let reason = match is_stix.then(|| stix_pattern::alternatives(&pattern)) {
        _ if is_revoked => LeftOut::Withdrawn,
        None => LeftOut::OtherLanguage,
        Some(None) => LeftOut::Invalid,
        Some(Some(alternatives)) => {
            walk.begin_row(indicator);
            for Comparison { object_type, property, value } in &alternatives.comparisons {
                walk.loader.take_declared(value.as_bytes(), declared(object_type, property))?;
            }
            if alternatives.are_all {
                return Ok(());
            }
            LeftOut::Compound
        }
    };
    walk.loader.leave_out(reason, pattern.as_bytes());
    Ok(())
}

/// Reads an object if it is an observable. The others, such as malware and relationships, have no values.
fn read_observable(kind: &str, object: &Object, walk: &mut Walk) -> Result<()> {
    let identifier = IDENTIFIED_BY.iter().find(|known| known.0 == kind).map(|known| known.1);
    let hashes = object.get("hashes").map(Object::of).transpose()?.flatten();
    let hashes = hashes.iter().flat_map(|hashes| &hashes.0);
    let mut values: Vec<_> = hashes.filter_map(|(_, hash)| Some(("hashes", scalar(hash)?))).collect();
    // A vendor's own object, such as a tag, may have a value that nobody observed.
    let is_custom = kind.starts_with("x-") && !kind.ends_with("hostname");
    let has_value = object.has("value");
    let property = if has_value { Some("value").filter(|_| !is_custom) } else { identifier };
    if values.is_empty() {
        values.extend(property.and_then(|property| Some((property, object.text(property)?))));
    }
    if !values.is_empty() {
        walk.begin_row(object);
    } else if has_value || identifier.is_some() {
        let id = object.text("id");
        walk.loader.leave_out(LeftOut::Descriptive, id.as_deref().unwrap_or(kind).as_bytes());
    }
    values.iter().try_for_each(|(property, value)| {
        walk.loader.take_declared(value.as_bytes(), declared(kind, property))
    })
}

/// What the last property of a path says about its value.
fn declared(object_type: &str, property: &str) -> Declared {
    match (object_type, property) {
        ("domain-name" | "hostname", "value") => Declared::Host,
        ("mac-addr", _) => Declared::Text,
        _ if TEXT_PROPERTIES.contains(&property) => Declared::Text,
        _ => Declared::Indicator,
    }
}
