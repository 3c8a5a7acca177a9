//! The workers' job in a paired search: read a block of pairs, search it, and keep the selected pairs.

use std::sync::Arc;

use super::mates::{Failure, good_pairs, place};
use crate::input::records::preamble::Preamble;
use crate::search::pipeline::{Job, Part, RecordReader, Stream};
use crate::search::results::Origin;
use crate::search::select::plan::{Keep, Plan};
use crate::search::select::records::select::{Buffers, Searched};
use crate::search::selection::Selector;
use crate::{Error, Message, Result, Setting};

/// A block of interleaved reads is cut by their number, which is chosen for about this many bytes.
const INTERLEAVED_BLOCK: usize = 192 << 10;

pub(crate) struct PairSearch<'a>(pub &'a Plan<'a>);

pub(crate) struct Reader {
    files: Vec<RecordReader>,
    keep: Keep,
    /// For one file: the number of pairs in its next block.
    pairs_in_block: usize,
}

pub(crate) struct Start<'a> {
    /// Of the first reads and of their mates.
    pub origins: [Arc<Origin<'a>>; 2],
    pub preambles: Vec<Arc<Preamble>>,
    pub keep: Keep,
    pub is_live: bool,
}

pub(crate) struct SearchedPairs {
    pub blocks: Vec<Searched>,
    pub pairs: usize,
    /// For each file that has ended, whether it was read to its end.
    pub ends: Vec<Option<Result<()>>>,
    pub failure: Option<Failure>,
}

impl<'a> PairSearch<'a> {
    fn open(&self, mut stream: Stream) -> Result<(Origin<'a>, RecordReader)> {
        let Self(plan) = *self;
        let origin = plan.origin_of(&stream);
        let request = plan.request.settled(&mut stream.source, plan.finds_sequences)?;
        let reader =
            (!request.is_lines()).then(|| RecordReader::open(stream, &request, &plan.options, false, false));
        let Some(reader) = reader.transpose()?.filter(|reader| reader.preamble.layout.has_sequences()) else {
            let refusal = Message::conflict("{} needs FASTA or FASTQ", [Setting::Paired]);
            return Err(Error::invalid(refusal).in_file(origin.name.shown()));
        };
        Ok((Origin { preamble: Some(reader.preamble.clone()), ..origin }, reader))
    }
}

impl Reader {
    /// Reads the same number of first reads and of mates, unless a file ends.
    fn read(&mut self, buffers: &mut [Buffers]) -> Vec<Option<Result<()>>> {
        match (&mut self.files[..], buffers) {
            ([first, second], [first_buffers, second_buffers]) => {
                let end = first.next(&mut first_buffers.text);
                // At the end, one more record shows whether the second file is longer.
                let wanted = first_buffers.text.count(&first.preamble.layout) + usize::from(end.is_some());
                vec![end, second.next_counted(&mut second_buffers.text, wanted)]
            }
            (files, buffers) => {
                let end = files[0].next_counted(&mut buffers[0].text, 2 * self.pairs_in_block);
                let pair_len = buffers[0].text.records().len() / self.pairs_in_block;
                self.pairs_in_block = (INTERLEAVED_BLOCK / pair_len.max(1)).max(1);
                vec![end]
            }
        }
    }
}

impl<'a> Job for PairSearch<'a> {
    type Start = Start<'a>;
    type Reader = Reader;
    type Content = SearchedPairs;
    type Worker = (Selector<'a>, [Buffers; 2]);

    fn worker(&self) -> Self::Worker {
        (self.0.selector(), Default::default())
    }

    fn begin(&self, mut stream: Stream) -> Result<(Start<'a>, Reader)> {
        let mate = stream.mate.take();
        let is_live = stream.is_live || mate.as_ref().is_some_and(|mate| mate.is_live);
        let (origin, reader) = self.open(stream)?;
        let (mate_origin, mate_reader) = mate.map(|mate| self.open(*mate)).transpose()?.unzip();
        let mate_origin = Origin { is_second_mate: true, ..mate_origin.unwrap_or_else(|| origin.clone()) };
        let files: Vec<_> = [reader].into_iter().chain(mate_reader).collect();
        let preambles = files.iter().map(|file| file.preamble.clone()).collect();
        let keep = self.0.keep(&origin, false);
        let start = Start { origins: [origin.into(), mate_origin.into()], preambles, keep, is_live };
        Ok((start, Reader { files, keep, pairs_in_block: 1 }))
    }

    fn next_part(
        &self,
        mut reader: Reader,
        (selector, buffers): &mut Self::Worker,
        hand_on: &mut dyn FnMut(Option<Reader>),
    ) -> Part<SearchedPairs> {
        let Self(plan) = *self;
        let keep = reader.keep;
        let preambles: Vec<_> = reader.files.iter().map(|file| file.preamble.clone()).collect();
        let buffers = &mut buffers[..preambles.len()];
        let ends = reader.read(buffers);
        let goes_on = ends[0].is_none() && !matches!(ends.last(), Some(Some(Err(_))));
        hand_on(goes_on.then_some(reader));

        let search = |(buffers, preamble): (&mut Buffers, &Arc<Preamble>)| {
            buffers.search(plan, keep, &preamble.layout, selector)
        };
        let mut blocks: Vec<_> = buffers.iter_mut().zip(&preambles).map(search).collect();
        let (pairs, failure) = good_pairs(buffers);
        let files = buffers.len();
        for pair in 0..pairs {
            let places = [0, 1].map(|mate| place(files, pair, mate));
            let matched = places.iter().any(|&(file, index)| buffers[file].matched[index]);
            places.iter().for_each(|&(file, index)| buffers[file].matched[index] = matched);
        }
        for ((buffers, searched), preamble) in buffers.iter_mut().zip(&mut blocks).zip(&preambles) {
            buffers.matched.truncate(place(files, pairs, 0).1);
            buffers.keep_selected(plan, keep, &preamble.layout, searched);
        }
        Part {
            len: blocks[0].len,
            weight: blocks.iter().map(Searched::weight).sum(),
            content: SearchedPairs { blocks, pairs, ends, failure },
            end: (!goes_on).then_some(Ok(())),
            misread: None,
        }
    }
}
