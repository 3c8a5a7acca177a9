//! Vector code, written once and compiled for each instruction set.
//!
//! A [`Kernel`] is safe code over an [`Isa`], whose values are 64 bytes wide on every processor.
//! A [`Level`] runs it. Having a level is the proof that the processor supports it.

mod bytes;
#[allow(unsafe_code)]
mod gather;
mod isa;
mod level;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
#[allow(unsafe_code)]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub(crate) use bytes::{
    count_byte, equal_mask_16, find_any, find_any_or_control, find_byte, find_counting_lines, rfind_byte,
};
pub(crate) use gather::TopBitsTable;
pub(crate) use isa::{Isa, Kernel, STRIDED, WIDTH};
pub(crate) use level::Level;

// What every processor of the target's kind has, so that it needs no dispatch.
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
use neon as baseline;
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_endian = "little", target_feature = "neon")
)))]
use portable as baseline;
#[cfg(target_arch = "x86_64")]
use x86 as baseline;

use baseline::control_mask_16;
pub(crate) use baseline::same_mask_16;
