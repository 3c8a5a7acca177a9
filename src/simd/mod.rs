//! Vector code, written once and compiled for each instruction set.
//!
//! A [`Kernel`] is safe code over an [`Isa`], whose values are 64 bytes wide on every processor.
//! A [`Level`] runs it. Having a level is the proof that the processor supports it.

mod bytes;
#[allow(unsafe_code)]
mod gather;
mod isa;
mod level;
mod portable;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub(crate) use bytes::{
    count_byte, find_any, find_any_or_control, find_byte, find_counting_lines, rfind_byte,
};
pub(crate) use gather::gather_by_top_bits;
pub(crate) use isa::{Isa, Kernel, STRIDED, WIDTH};
pub(crate) use level::Level;
#[cfg(not(target_arch = "x86_64"))]
use portable::{control_mask_16, equal_mask_16};
#[cfg(target_arch = "x86_64")]
use x86::{control_mask_16, equal_mask_16};
