//! The K-mers of a reference, for K up to 32, in at most 12 bytes each.
//!
//! A K-mer is a number with two bits for each base. Where both strands are searched, it stands for its
//! reverse complement too: the lesser of the two is *canonical*, and one lookup serves both.
//!
//! A Bloom filter holds the reference's shorter q-mers. Every K-mer of the text holds a q-mer that starts
//! at a multiple of K − q + 1, so only those are tested, and few K-mers are ever looked up. Unlike a search
//! by minimizers, this misses none.

mod build;
mod scan;
mod strategy;
mod table;

pub(super) use strategy::{FORMAT, KmerList, read};
