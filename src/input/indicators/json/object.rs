//! A JSON object whose members are read only when they are asked for.

use serde_json::value::RawValue;

use crate::Result;
use crate::input::records::json_file::{Json, Members, scalar};

/// The members that hold a whole file in Base64: a MISP attachment's, and a STIX artifact's.
const FILE_CONTENTS: [&str; 2] = ["data", "payload_bin"];

pub(super) struct Object<'a>(pub Members<'a>);

impl<'a> Object<'a> {
    /// `None` if `value` is no object.
    pub(super) fn of(value: &'a RawValue) -> Result<Option<Self>> {
        Ok(if let Json::Object(members) = Json::of(value)? { Some(Self(members)) } else { None })
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a RawValue> {
        self.0.iter().find(|member| member.0 == name).map(|member| member.1)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The member with this name as text, if it is a string, a number or a truth value.
    pub(super) fn text(&self, name: &str) -> Option<String> {
        scalar(self.get(name)?)
    }

    /// Whether a member is true. Older versions of MISP write `"1"`.
    pub(super) fn is_set(&self, name: &str) -> bool {
        matches!(self.text(name).as_deref(), Some("true" | "1"))
    }

    /// The names and values of the strings, numbers and truth values, without the contents of files.
    pub(super) fn plain_fields(&self) -> impl Iterator<Item = (&str, String)> {
        let members = self.0.iter().filter(|(name, _)| !FILE_CONTENTS.contains(&name.as_str()));
        members.filter_map(|(name, value)| Some((name.as_str(), scalar(value)?)))
    }
}
