//! Where replaced text goes.

pub(super) mod destination;
pub(super) mod in_place;
