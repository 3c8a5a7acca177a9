//! MISP's events, feeds, search results and warning lists.

use serde_json::value::RawValue;

use super::object::Object;
use super::walk::{Walk, items, unknown_kind};
use crate::input::indicators::loader::{Declared, Loader};
use crate::input::indicators::report::LeftOut;
use crate::input::records::json_file::scalar;
use crate::{Error, Result};

/// The members of an event or an object that hold its attributes.
const HOLDERS: [&str; 2] = ["Object", "Attribute"];

/// Reads any of MISP's objects, and refuses all others.
pub(super) fn read(object: &Object, walk: &mut Walk) -> Result<()> {
    if let Some(list) = object.get("list").filter(|list| is_warning_list(object, list)) {
        read_warning_list(object, list, walk)
    } else if is_attribute(object) || is_event(object) || HOLDERS.iter().any(|name| object.has(name)) {
        read_part(object, false, walk)
    } else if let Some(content) = object.get("response").or_else(|| object.get("Event")) {
        walk.each_object(&items(content)?, |walk, inner| read(inner, walk))
    } else if is_manifest(object) {
        walk.loader.leave_out(LeftOut::Manifest, object.0[0].0.as_bytes());
        Ok(())
    } else {
        Err(unknown_kind())
    }
}

/// An event may have no attributes.
fn is_event(object: &Object) -> bool {
    object.has("info") && ["uuid", "date", "threat_level_id"].iter().any(|name| object.has(name))
}

/// Other feeds have a `type` and a `value` too, so outside an event an attribute needs more.
fn is_attribute(object: &Object) -> bool {
    let has_all = |names: [&str; 2]| names.iter().all(|name| object.has(name));
    has_all(["type", "value"])
        && (object.has("to_ids") || object.has("event_id") || has_all(["category", "uuid"]))
}

/// A feed's `manifest.json` describes each of its events under the event's UUID.
fn is_manifest(object: &Object) -> bool {
    let is_uuid = |name: &str| name.len() == 36 && name.split('-').count() == 5;
    !object.0.is_empty()
        && object.0.iter().all(|(name, event)| is_uuid(name) && event.get().contains("\"info\""))
}

fn is_warning_list(object: &Object, list: &RawValue) -> bool {
    let marks = ["name", "version", "description", "type", "matching_attributes"];
    list.get().starts_with('[') && marks.iter().filter(|name| object.has(name)).count() >= 2
}

/// Reads an attribute, or anything that holds attributes.
fn read_part(part: &Object, is_in_deleted: bool, walk: &mut Walk) -> Result<()> {
    let is_deleted = is_in_deleted || part.is_set("deleted");
    if part.has("type") || part.has("value") {
        return read_attribute(part, is_deleted, walk);
    }
    for (name, value) in &part.0 {
        if HOLDERS.contains(&name.as_str()) {
            walk.each_object(&items(value)?, |walk, inner| read_part(inner, is_deleted, walk))?;
        } else if name == "ShadowAttribute" {
            walk.each_object(&items(value)?, |walk, proposal| {
                walk.loader
                    .leave_out(LeftOut::Proposed, proposal.text("value").unwrap_or_default().as_bytes());
                Ok(())
            })?;
        }
    }
    Ok(())
}

fn read_attribute(attribute: &Object, is_deleted: bool, walk: &mut Walk) -> Result<()> {
    let kind = attribute.text("type").unwrap_or_default();
    let value = attribute.text("value").unwrap_or_default();
    if is_deleted {
        walk.loader.leave_out(LeftOut::Withdrawn, value.as_bytes());
        return Ok(());
    }
    walk.begin_row(attribute);
    let kinds = if kind == "malware-sample" { Some(("filename", "md5")) } else { kind.split_once('|') };
    let Some((first_kind, second_kind)) = kinds else { return take(&kind, &value, walk.loader) };
    // A file's name may have a bar of its own.
    let halves = if first_kind == "filename" { value.rsplit_once('|') } else { value.split_once('|') };
    match halves {
        // The hash identifies the file, and other files have the same name.
        Some((_, hash)) if first_kind == "filename" => take(second_kind, hash, walk.loader),
        Some((first, second)) => {
            take(first_kind, first, walk.loader)?;
            take(second_kind, second, walk.loader)
        }
        None => take(first_kind, &value, walk.loader),
    }
}

fn take(kind: &str, value: &str, loader: &mut Loader) -> Result<()> {
    match declared(kind) {
        Ok(declared) => return loader.take_declared(value.as_bytes(), declared),
        Err(reason) => loader.leave_out(reason, value.as_bytes()),
    }
    Ok(())
}

/// What an attribute of this type holds, or why it is no entry. The types are those of `describeTypes.json`.
fn declared(kind: &str) -> Result<Declared, LeftOut> {
    let is_in = |kinds: &str| kinds.split(' ').any(|known| known == kind);
    let is_hash = kind.starts_with("sha") || kind.ends_with("hash") || kind.contains("md5");
    if is_in("domain hostname onion-address") {
        Ok(Declared::Host)
    } else if is_hash || is_in(INDICATORS) || kind.contains("-fingerprint") {
        Ok(Declared::Indicator)
    } else if is_in(NUMBERS) {
        Err(LeftOut::Number)
    } else if is_in(RULES) {
        Err(LeftOut::OtherLanguage)
    } else if is_in(PROSE) {
        Err(LeftOut::Descriptive)
    } else if is_in(TEXTS) {
        Ok(Declared::Text)
    } else {
        Ok(Declared::Anything)
    }
}

const INDICATORS: &str = "ip ip-src ip-dst url email email-src email-dst";
/// The types whose values may look like a host without being one.
const TEXTS: &str = "filename email-attachment email-subject pdb mutex regkey user-agent mobile-application-id \
    windows-scheduled-task windows-service-name windows-service-displayname";
const NUMBERS: &str = "port AS counter integer float size-in-bytes";
const RULES: &str = "yara snort suricata sigma bro zeek kusto-query gene stix2-pattern filename-pattern";
/// `value` is the second half of `regkey|value`, which means nothing without its key.
const PROSE: &str = "comment text link other value attachment email-body cortex anonymised datetime boolean \
    http-method mime-type process-state threat-actor campaign-name campaign-id malware-type \
    target-org target-location target-external whois-registrar whois-creation-date pgp-public-key pgp-private-key \
    first-name middle-name last-name gender nationality date-of-birth place-of-birth passport-country \
    passport-expiration issue-date-of-the-visa primary-residence country-of-residence special-service-request \
    travel-details payment-details place-port-of-original-embarkation place-port-of-clearance \
    place-port-of-onward-foreign-destination";

fn read_warning_list(object: &Object, list: &RawValue, walk: &mut Walk) -> Result<()> {
    walk.begin_row(object);
    let declared = match object.text("type").as_deref() {
        Some("regex") => None,
        Some("hostname") => Some(Declared::Host),
        // MISP compares these whole. A list of popular sites must not hide what others host below them.
        Some("string") if walk.loader.reads_exceptions() => Some(Declared::Exact),
        _ => Some(Declared::Anything),
    };
    for item in items(list)? {
        walk.reach(item);
        let value = scalar(item).ok_or_else(|| Error::syntax("an item of a warning list is no string"))?;
        match declared {
            Some(declared) => walk.loader.take_declared(value.as_bytes(), declared)?,
            None => walk.loader.leave_out(LeftOut::OtherLanguage, value.as_bytes()),
        }
    }
    Ok(())
}
