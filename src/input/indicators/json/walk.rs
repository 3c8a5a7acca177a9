//! Going down through the objects of a feed, while keeping track of the line.

use serde_json::value::RawValue;

use super::object::Object;
use crate::input::indicators::loader::Loader;
use crate::input::records::json_file::{Json, Place};
use crate::{Cause, Error, Message, Result, Setting};

/// Each level is parsed again on the way down, so this bounds the time. MISP's search results have six.
const MAX_LEVELS: usize = 16;

/// Goes through one outermost value.
pub(super) struct Walk<'a, 'l, 't> {
    pub loader: &'a mut Loader<'l>,
    place: &'a mut Place<'t>,
    level: usize,
}

impl<'a, 'l, 't> Walk<'a, 'l, 't> {
    pub(super) fn new(loader: &'a mut Loader<'l>, place: &'a mut Place<'t>) -> Self {
        Self { loader, place, level: 0 }
    }

    /// Calls `each` with every one of `items`, which must be objects, and makes its line the current one.
    pub(super) fn each_object(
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

    pub(super) fn reach(&mut self, value: &RawValue) {
        self.loader.begin_line(self.place.reach(value));
    }

    /// Makes the plain fields of `object` the row of the entries that follow.
    pub(super) fn begin_row(&mut self, object: &Object) {
        if self.loader.needs_rows() {
            let (names, cells): (Vec<_>, Vec<_>) = object.plain_fields().unzip();
            self.loader.begin_table(names.iter().map(|name| name.as_bytes()));
            self.loader.begin_row(cells.iter().map(String::as_bytes));
        }
    }
}

/// The items of an array. Any other value is its own only item, and `null` has none.
pub(super) fn items(value: &RawValue) -> Result<Vec<&RawValue>> {
    if !value.get().starts_with(['[', 'n']) {
        return Ok(vec![value]);
    }
    Ok(if let Json::Array(items) = Json::of(value)? { items } else { Vec::new() })
}

pub(super) fn unknown_kind() -> Error {
    let message = Message::new(Cause::OtherFormat, "this JSON is neither STIX 2 nor MISP")
        .remedy("name the field that holds the indicators with {}", [Setting::Column])
        .remedy("write one on each line, as jq -r does", []);
    Error::invalid(message)
}
