//! Takes the searched blocks of pairs in order, and delivers each read before its mate.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::{io, mem};

use super::job::{PairSearch, SearchedPairs, Start};
use super::mates::Failure;
use crate::input::records::lines::locate;
use crate::search::files::Name;
use crate::search::pipeline::{Next, Receiver};
use crate::search::results::{Origin, Totals};
use crate::search::select::delivery::Delivery;
use crate::search::select::plan::{Keep, Plan};
use crate::search::select::records::replay::Replay;
use crate::search::select::records::select::Searched;
use crate::search::selection::Selector;
use crate::search::sink::Sink;
use crate::{Error, Result};

pub(crate) struct PairSequencer<'a> {
    plan: &'a Plan<'a>,
    selector: Selector<'a>,
    delivery: Delivery<'a>,
    /// The origin of the mate that is not being delivered at the moment.
    other_origin: Arc<Origin<'a>>,
    /// One for each file.
    replays: Vec<Replay<'a>>,
    keep: Keep,
    is_live: bool,
    pairs: u64,
}

impl<'a> PairSequencer<'a> {
    pub(crate) fn new(plan: &'a Plan, sink: &'a mut dyn Sink) -> Self {
        let origin = Arc::new(plan.origin(Name::default()));
        Self {
            plan,
            selector: plan.selector(),
            delivery: Delivery::new(plan, sink, origin.clone()),
            other_origin: origin,
            replays: Vec::new(),
            keep: Keep::Any,
            is_live: false,
            pairs: 0,
        }
    }

    /// The pairs before a failure are delivered, so this flushes the sink in either case.
    pub(crate) fn finish(mut self, outcome: Result<()>) -> Result<Totals> {
        let flushed = self.delivery.finish();
        outcome.and(flushed.map_err(Error::from))?;
        Ok(Totals::of_search(self.delivery.counted.selected > 0, 0, self.plan.matcher.describe()))
    }

    fn deliver(&mut self, blocks: &[Searched], pairs: usize) -> io::Result<()> {
        let Self { selector, delivery, other_origin, replays, keep, .. } = self;
        let files = blocks.len();
        if matches!(keep, Keep::Any | Keep::Count) {
            let reads: u64 = blocks.iter().map(|block| block.selected).sum();
            delivery.count(reads / 2, blocks.iter().map(|block| block.matches).sum());
            return Ok(());
        }
        let mut kept: Vec<_> = replays.iter().zip(blocks).map(|(replay, block)| replay.kept(block)).collect();
        for _ in 0..pairs {
            let (Some(first), Some(second)) = (kept[0].next(), kept[files - 1].next()) else { break };
            let is_selected = first.is_selected && delivery.select(first.ordinal)?;
            for (file, read) in [(0, first), (files - 1, second)] {
                let delivered = match keep {
                    _ if is_selected => replays[file].selected(&blocks[file].kept, &read, selector, delivery),
                    Keep::Everything => delivery.pass_record(read.line, read.ordinal),
                    _ => Ok(()),
                };
                mem::swap(&mut delivery.origin, other_origin);
                delivered?;
            }
        }
        Ok(())
    }
}

impl<'a> Receiver<PairSearch<'a>> for PairSequencer<'a> {
    fn begin_stream(&mut self, Start { origins, preambles, keep, is_live }: Start<'a>) -> Result<()> {
        origins.iter().try_for_each(|origin| self.delivery.begin_file(origin))?;
        let [first, second] = origins;
        self.delivery.begin_stream(first)?;
        self.other_origin = second;
        self.replays = preambles.into_iter().map(|preamble| Replay::new(self.plan, keep, preamble)).collect();
        self.keep = keep;
        self.is_live = is_live;
        Ok(())
    }

    fn part(
        &mut self,
        SearchedPairs { blocks, pairs, ends, failure }: SearchedPairs,
        _: bool,
    ) -> Result<Next> {
        self.deliver(&blocks, pairs)?;
        self.pairs += pairs as u64;
        if self.is_live || self.plan.line_buffered {
            self.delivery.flush()?;
        }
        if self.delivery.is_satisfied() {
            return Ok(Next::File);
        }
        let names = [&self.delivery.origin, &self.other_origin].map(|origin| origin.name.shown());
        // A file that broke off explains why its mate seems longer.
        for (file, end) in ends.into_iter().enumerate() {
            let line = self.replays[file].line + u64::from(blocks[file].lines);
            end.unwrap_or(Ok(())).map_err(|error| locate(error, names[file], line))?;
        }
        if let Some(Failure { file, line, error }) = failure {
            return Err(error.in_file(names[file]).at_line(self.replays[file].line + u64::from(line)));
        }
        self.replays.iter_mut().zip(&blocks).for_each(|(replay, block)| replay.pass(block));
        Ok(Next::Part)
    }

    fn end_stream(&mut self, _: Option<Result<()>>) -> Result<()> {
        Ok(())
    }

    fn end_file(&mut self) -> Result<ControlFlow<()>> {
        self.delivery.end_file(&self.delivery.origin.clone(), self.pairs)?;
        Ok(ControlFlow::Continue(()))
    }

    fn failure(&mut self, error: Error) -> Result<()> {
        Err(error)
    }
}
