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
mod walk;

use self::walk::{Walk, items};
use super::loader::Loader;
use crate::Result;
use crate::input::list::Entries;
use crate::input::records::json_file;

pub(super) fn read(lines: Entries, loader: &mut Loader) -> Result<()> {
    loader.expect_typed_values();
    json_file::for_each(lines, |value, place| {
        let items = items(value)?;
        let revoked = stix::Revoked::among(&items)?;
        Walk::new(loader, place).each_object(&items, |walk, object| match stix::is_object(object) {
            true => stix::read(object, &revoked, walk),
            false => misp::read(object, walk),
        })
    })
}
