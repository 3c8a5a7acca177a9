//! What a search or a replacement gives to the pipeline: a job for the workers, and a receiver for its results.
//!
//! A *file* is what `-c` and `-m` count. It holds one *stream* of text, or as an archive any number of them.
//! A stream is read in *parts*.

use std::ops::ControlFlow;
use std::path::Path;

use super::misread::Misread;
use crate::input::Source;
use crate::search::files::Name;
use crate::store::original::Original;
use crate::{Error, Result};

/// A stream that has been opened.
pub(crate) struct Stream {
    pub name: Name,
    pub source: Source,
    /// Its text may keep a reader waiting, so whatever has arrived is answered at once.
    pub is_live: bool,
    pub is_stdin: bool,
    /// If files are rewritten in place: the file as it was before any of it was read.
    pub original: Option<Original>,
    /// In a paired search of two files, the second.
    pub mate: Option<Box<Stream>>,
}

/// A part of a stream that a job has worked on.
pub(crate) struct Part<Content> {
    pub content: Content,
    /// The bytes of the stream that it stands for.
    pub len: usize,
    /// The bytes of memory that it holds while it waits for its turn.
    pub weight: usize,
    /// With the last part: whether the stream was read to its end.
    pub end: Option<Result<()>>,
    pub misread: Option<Misread>,
}

/// The work on streams, which any thread may do.
pub(crate) trait Job: Sync {
    /// What the receiver must know about a stream before its first part.
    type Start: Send;
    /// The rest of a stream. It is handed from each part to the next.
    type Reader: Send;
    type Content: Send;
    /// What one thread reuses from part to part.
    type Worker;

    fn worker(&self) -> Self::Worker;

    fn begin(&self, stream: Stream) -> Result<(Self::Start, Self::Reader)>;

    /// Reads the next part and works on it. As early as it can, it calls `hand_on` once: with the reader, so
    /// that another thread can go on, or with `None` if this part is the last.
    fn next_part(
        &self,
        reader: Self::Reader,
        worker: &mut Self::Worker,
        hand_on: &mut dyn FnMut(Option<Self::Reader>),
    ) -> Part<Self::Content>;
}

/// What should follow a part.
pub(crate) enum Next {
    Part,
    /// The rest of the file, with all its streams, is not needed.
    File,
    /// The stream cannot go on.
    Failure(Error),
}

/// Takes a job's results in order, on the calling thread. An error from any method ends the run.
///
/// For an ordinary file it gets `begin_stream`, the parts, `end_stream` and `end_file`. For an archive it gets
/// `begin_archive`, the same three for each member, and `end_file`.
pub(crate) trait Receiver<J: Job> {
    /// A file begins that is not a stream itself.
    fn begin_archive(&mut self, _name: Name) -> Result<()> {
        Ok(())
    }

    fn begin_stream(&mut self, start: J::Start) -> Result<()>;

    /// `is_last` says that the stream has been read to its end.
    fn part(&mut self, content: J::Content, is_last: bool) -> Result<Next>;

    /// `end` is `None` if the rest of the stream was not needed.
    fn end_stream(&mut self, end: Option<Result<()>>) -> Result<()>;

    /// Says whether to go on with the next file.
    fn end_file(&mut self) -> Result<ControlFlow<()>> {
        Ok(ControlFlow::Continue(()))
    }

    /// A file or a member cannot be opened, or an archive is damaged.
    fn failure(&mut self, error: Error) -> Result<()>;

    /// A link leads back to a folder that is being searched.
    fn folder_loop(&mut self, _path: &Path) -> Result<()> {
        Ok(())
    }
}
