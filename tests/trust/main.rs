//! Every command at its limits, short of memory, and interrupted or failing while it writes.

#![cfg(target_os = "linux")]

#[path = "../common/mod.rs"]
mod common;

mod endless;
mod interrupted;
mod numbers;
mod outputs;

use common::Sandbox;

/// A folder with a small `list`, a prefix `table`, and a saved file of each kind made from them.
fn furnished() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("list", "ab\nabc\n").write("table", "10.0.0.0/8 office\n");
    let build = "strawl compile -f list -o set && strawl index build -o index list \
        && strawl dict build -o dict list && strawl ip build -o networks table";
    sandbox.sh(build).prints("");
    sandbox
}
