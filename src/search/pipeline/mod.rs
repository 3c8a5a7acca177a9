//! The way from files to results that searching, searching pairs and replacing share.
//!
//! Worker threads open the files, unpack archives into their members, and read each stream part by part
//! (`tasks`). What is done with a part is up to a [`Job`]. The calling thread takes the parts in order
//! (`delivering`) and hands them to the job's [`Receiver`].

mod audit;
mod delivering;
mod doubts;
mod job;
mod misread;
mod notices;
mod opening;
mod record_reader;
mod tasks;

pub(crate) use audit::Audit;
pub(crate) use delivering::run;
pub(crate) use doubts::Several;
pub(crate) use job::{Job, Next, Part, Receiver, Stream};
pub(crate) use misread::{Misreads, Watch};
pub use notices::Notice;
pub(crate) use notices::{Notices, OnNotice};
pub(crate) use opening::Opening;
pub(crate) use record_reader::RecordReader;
