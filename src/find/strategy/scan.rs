//! What passes between a cursor and a strategy: how far the search has come, and the memory that it reuses.

use std::any::Any;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::find::engine::{Hit, Scratch};
use crate::find::keys::FirstPerLine;
use crate::find::rule::{BlockCopy, Frame, Rules};
use crate::find::semantics::Detail;

/// Blocks start small, so that finding the first match costs little more than scanning up to it.
const FIRST_BLOCK: usize = 1 << 10;
/// A block of this size and its work lists stay in the first two levels of cache.
const FULL_BLOCK: usize = 1 << 15;

/// How far a search has come in its text.
pub(crate) struct ScanState {
    /// The starts that no block has covered yet.
    pub starts: Range<usize>,
    /// The length of the next block. It doubles up to [`FULL_BLOCK`].
    pub block_len: usize,
    /// Where the current block lies. It gives each hit its place in the text.
    pub frame: Frame,
    /// The starts in the current block whose matches are not listed yet, because there may be too many.
    pub pending: Range<usize>,
    /// The most matches that a [`HitList`](super::HitList) takes in the next scan.
    pub batch_len: usize,
    /// Set if any one match in each line will do. A hit may then be any part of such a line.
    pub per_line: Option<FirstPerLine>,
    /// The last scan passed over the rest of each line that matched, so shorter blocks would save nothing.
    pub skipped_lines: bool,
    /// Set if only the number of matches is wanted. A strategy may then add to this, and leave matches unlisted.
    pub unlisted: Option<u64>,
    /// Where a pattern's own matches must not overlap: the matches that reach past the last block. Each is
    /// its [`Detail::stranded`] pattern and its end, and they are sorted.
    pub crossing: Vec<(u32, usize)>,
}

impl ScanState {
    #[inline]
    pub(crate) fn new(starts: Range<usize>) -> Self {
        Self {
            starts,
            block_len: FIRST_BLOCK,
            frame: Frame::default(),
            pending: 0..0,
            batch_len: 1,
            per_line: None,
            skipped_lines: false,
            unlisted: None,
            crossing: Vec::new(),
        }
    }

    /// The starts that the next block should cover.
    #[inline]
    pub(crate) fn next_starts(&mut self, rules: &Rules) -> Range<usize> {
        // The look-ahead is scanned again with the next block, so it is kept to a quarter of one.
        let len = self.block_len.max(4 * rules.look_ahead().max(self.frame.looked_ahead));
        self.block_len = FULL_BLOCK.min(2 * self.block_len);
        self.starts.start..self.starts.end.min(self.starts.start.saturating_add(len))
    }
}

/// Memory of a strategy's own that searches reuse.
pub(crate) trait Workspace: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Forgets what has been learnt about one set or one text.
    fn reset(&mut self) {}

    /// Whether it is small enough to be kept for the thread's next search.
    fn is_small(&self) -> bool {
        true
    }
}

/// The workspaces of the strategies that have used one [`Buffers`].
#[derive(Default)]
pub(crate) struct Workspaces(Vec<Box<dyn Workspace>>);

impl Workspaces {
    /// The workspace of this type, which is made when it is first needed.
    #[inline]
    pub(crate) fn get<W: Workspace + Default>(&mut self) -> &mut W {
        let known = self.0.iter().position(|workspace| <dyn Any>::is::<W>(&**workspace));
        let place = known.unwrap_or_else(|| {
            self.0.push(Box::new(W::default()));
            self.0.len() - 1
        });
        <dyn Any>::downcast_mut(&mut *self.0[place]).expect("the type was just checked")
    }
}

/// The memory that searches reuse.
#[derive(Default)]
pub(crate) struct Buffers {
    pub copy: BlockCopy,
    pub engine: Scratch,
    pub own: Workspaces,
    /// The matches that are ready to be reported, in the block's coordinates.
    pub hits: Vec<Hit>,
    /// One for each hit, or none if no match has a distance or a strand.
    pub details: Vec<Detail>,
}

impl Buffers {
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.hits.clear();
        self.details.clear();
        self.engine.reset();
        self.own.0.iter_mut().for_each(|workspace| workspace.reset());
    }

    /// False if a huge pattern or text has made them grow, so that they are not worth keeping.
    #[inline]
    pub(crate) fn is_small(&self) -> bool {
        self.engine.is_small()
            && self.copy.len < 8 * FULL_BLOCK
            && self.own.0.iter().all(|own| own.is_small())
    }
}
