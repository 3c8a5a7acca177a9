//! `strawl dict`, as its users run it.

#[path = "../common/mod.rs"]
mod common;
mod formats;
mod queries;
mod suggest;
