//! Reading a stream of records block by block, for every job.

use std::sync::Arc;

use super::job::Stream;
use crate::Result;
use crate::input::records::blocks::{BlockText, Blocks};
use crate::input::records::parquet;
use crate::input::records::preamble::{Context, Preamble};
use crate::input::records::request::{Request, has_parquet_rows};
use crate::input::{Options, Source};

/// Where a record ends can depend on all the text before it, so one thread at a time has the reader.
pub(crate) struct RecordReader {
    pub preamble: Arc<Preamble>,
    source: Source,
    blocks: Blocks,
}

impl RecordReader {
    /// Reads the top of `stream`. With `skips_binary`, the stream will be skipped if it holds a NUL. Of
    /// Parquet, the columns that are not searched are read only for `whole_rows`.
    pub(crate) fn open(
        stream: Stream,
        request: &Request,
        options: &Options,
        skips_binary: bool,
        whole_rows: bool,
    ) -> Result<Self> {
        let Stream { name, mut source, is_live, .. } = stream;
        if has_parquet_rows(&mut source) {
            let file = parquet::seekable(&mut source)?;
            let (preamble, blocks) = Preamble::of_parquet(file, name.shown(), request, whole_rows)?;
            return Ok(Self { preamble: preamble.into(), source, blocks });
        }
        let context = Context {
            name: name.shown(),
            options,
            cr_ends_lines: !options.raw && source.ends_lines_with_cr()?,
            live: is_live,
            may_lack_fields: name.is_one_of_several || name.member.is_some(),
            container: source.container(),
            skips_binary,
        };
        let (preamble, blocks) = Preamble::read(&mut source, request, &context)?;
        Ok(Self { preamble: preamble.into(), source, blocks })
    }

    /// Has a long FASTA record come in fragments, each with `overlap` bytes of the sequence before it.
    pub(crate) fn split_long_records(&mut self, overlap: usize) {
        self.blocks.split_long_records(&self.preamble.layout, overlap);
    }

    /// Puts the next records in `text`. With the last block it returns whether the stream was read to its end.
    pub(crate) fn next(&mut self, text: &mut BlockText) -> Option<Result<()>> {
        self.blocks.next(&mut self.source, &self.preamble.layout, text)
    }

    /// The same for exactly `count` sequences, or all that are left.
    pub(crate) fn next_counted(&mut self, text: &mut BlockText, count: usize) -> Option<Result<()>> {
        self.blocks.next_counted(&mut self.source, &self.preamble.layout, text, count)
    }
}
