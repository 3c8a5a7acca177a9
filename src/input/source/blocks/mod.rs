//! Compressed files as blocks that threads can unpack and pack side by side.
//!
//! Each format's module knows where its blocks begin and how they are joined. The codecs themselves are libraries.
//! `unpack` and `pack` hand the blocks to idle threads as [chores](crate::threads::Chore), and keep them in order.

mod bgzf;
mod bzip2;
mod codec;
mod gzip;
mod pack;
mod stretches;
#[cfg(test)]
mod tests;
mod unpack;
mod window;
mod xz;
mod zstd;

pub(super) use pack::Packer;
pub(super) use unpack::{Unpacker, gains_by_unpacker};
