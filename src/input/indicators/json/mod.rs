//! Feeds in JSON: STIX 2 and MISP.
//!
//! Both wrap their content in several ways, such as a bundle, an answer of a server, an array, or one value on
//! each line. So each value is recognised by its own members, at whatever level it stands.

mod misp;
mod object;
mod stix;
mod stix_pattern;
#[cfg(test)]
mod tests;

use serde_json::value::RawValue;

use self::object::Object;
use super::loader::Loader;
use crate::input::list::Entries;
use crate::input::records::json_file::{self, Json, Place};
use crate::{Cause, Error, Message, Result, Setting};

/// Each level is parsed again on the way down, so this bounds the time. MISP's search results have six.
const MAX_LEVELS: usize = 16;

/// Whether a list is JSON. One of lines may begin with `[Adblock]`, `[::1]:80` or a mutex's name in braces.
pub(super) fn begins(head: &[u8]) -> bool {
    match json_file::after_comments(head).trim_ascii_start() {
        [b'{' | b'[', rest @ ..] => {
            matches!(rest.trim_ascii_start(), [] | [b'{' | b'}' | b'"' | b'[' | b']', ..])
        }
        _ => false,
    }
}

pub(super) fn read(lines: Entries, loader: &mut Loader) -> Result<()> {
    loader.expect_typed_values();
    json_file::for_each(lines, |value, place| Walk { loader, place, level: 0 }.value(value))
}

/// Goes through one outermost value.
struct Walk<'a, 'l, 't> {
    loader: &'a mut Loader<'l>,
    place: &'a mut Place<'t>,
    level: usize,
}

impl Walk<'_, '_, '_> {
    /// Reads a value that may be of either format.
    fn value(&mut self, value: &RawValue) -> Result<()> {
        let items = items(value)?;
        let revoked = stix::Revoked::among(&items)?;
        self.each_object(&items, |walk, object| {
            if stix::is_object(object) {
                stix::read(object, &revoked, walk)
            } else if misp::read(object, walk)? {
                Ok(())
            } else {
                Err(unknown_kind())
            }
        })
    }

    /// Calls `each` with every one of `items`, which must be objects, and makes its line the current one.
    fn each_object(
        &mut self,
        items: &[&RawValue],
        mut each: impl FnMut(&mut Self, &Object) -> Result<()>,
    ) -> Result<()> {
        if self.level == MAX_LEVELS {
            return Err(Error::limit(format!(
                "the feed is nested deeper than the limit of {MAX_LEVELS} levels"
            )));
        }
        self.level += 1;
        for item in items {
            self.reach(item);
            each(self, &Object::of(item)?.ok_or_else(unknown_kind)?)?;
        }
        self.level -= 1;
        Ok(())
    }

    fn reach(&mut self, value: &RawValue) {
        self.loader.begin_line(self.place.reach(value));
    }

    /// Makes the plain fields of `object` the row of the entries that follow.
    fn begin_row(&mut self, object: &Object) {
        if self.loader.keeps_rows() {
            let (names, cells): (Vec<_>, Vec<_>) = object.plain_fields().unzip();
            self.loader.begin_table(names.iter().map(|name| name.as_bytes()));
            self.loader.begin_row(cells.iter().map(String::as_bytes));
        }
    }
}

/// The items of an array. Any other value is its own only item, and `null` has none.
fn items(value: &RawValue) -> Result<Vec<&RawValue>> {
    if !value.get().starts_with(['[', 'n']) {
        return Ok(vec![value]);
    }
    Ok(if let Json::Array(items) = Json::of(value)? { items } else { Vec::new() })
}

fn unknown_kind() -> Error {
    let message = Message::new(Cause::OtherFormat, "this JSON is neither STIX 2 nor MISP")
        .remedy("name the field that holds the indicators with {}", [Setting::Column])
        .remedy("write one on each line, as jq -r does", []);
    Error::invalid(message)
}
