//! `strawl ip`, as a user runs it.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod grep;
mod lists;
mod lookup;

use common::Sandbox;

/// A sandbox that holds the example's `table` and `log`.
fn example() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("table", include_str!("../../examples/ip/networks.txt"));
    sandbox.write("log", include_str!("../../examples/ip/access.log"));
    sandbox
}
