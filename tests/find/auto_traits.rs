//! A public type can lose an auto trait through a private field, which breaks its users' programs.

use std::panic::{RefUnwindSafe, UnwindSafe};

use strawl::search::{FileTotals, Found, Json, Printer, Record};

const fn crosses_threads_and_panics<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}

// The compiler does the checking.
const _: () = {
    crosses_threads_and_panics::<Record>();
    crosses_threads_and_panics::<Found>();
    crosses_threads_and_panics::<FileTotals>();
    crosses_threads_and_panics::<Printer<Vec<u8>>>();
    crosses_threads_and_panics::<Json<Vec<u8>>>();
};
