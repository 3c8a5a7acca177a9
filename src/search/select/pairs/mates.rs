//! Checking that the reads of a block are mates.

use crate::input::records::block::{Fault, FaultKind, widened};
use crate::input::records::fasta;
use crate::search::select::records::select::Buffers;
use crate::{Cause, Error, Message, Setting};

/// What ends a paired search. Any broken record does, since the pairs after it are in doubt.
pub(crate) struct Failure {
    /// The file that it is about, and the line in that file's block.
    pub file: usize,
    pub line: u32,
    pub error: Error,
}

/// Where read `mate` of a pair lies, given the number of files: its file, and its number in that file's block.
pub(crate) fn place(files: usize, pair: usize, mate: usize) -> (usize, usize) {
    if files == 1 { (0, 2 * pair + mate) } else { (mate, pair) }
}

/// Takes a parsed block of each file. Returns the number of pairs before the first that is wrong, and what is
/// wrong with that one.
pub(crate) fn good_pairs(blocks: &mut [Buffers]) -> (usize, Option<Failure>) {
    let is_broken = |fault: &Fault| !matches!(fault.kind, FaultKind::Doubt(_));
    let mut faults: Vec<_> = blocks.iter_mut().map(|it| it.block.faults.drain(..).find(is_broken)).collect();
    let is_interleaved = blocks.len() == 1;
    let mut pair = 0;
    let failure = loop {
        let places = [0, 1].map(|mate| place(blocks.len(), pair, mate));
        let broken = places
            .iter()
            .find_map(|&(file, index)| Some((file, faults[file].take_if(|it| it.records <= index)?)));
        if let Some((file, fault)) = broken
            && let FaultKind::Broken(error) = fault.kind
        {
            break Some(Failure { file, line: fault.line, error });
        }
        let reads = places.map(|(file, index)| {
            let record = blocks[file].block.records.get(index)?;
            Some((fasta::name(&blocks[file].text.records()[widened(&record.raw)]), record.line))
        });
        let (file, line, cause) = match reads {
            [None, None] => break None,
            [Some((first, _)), Some((second, _))] if are_mates(first, second) => {
                pair += 1;
                continue;
            }
            [Some((first, _)), Some((second, line))] => {
                let cause = format!("the read '{}' is not the mate of '{}'", shown(second), shown(first));
                (
                    places[1].0,
                    line,
                    if is_interleaved { cause } else { cause + "; the files are out of step" },
                )
            }
            [Some((lone, _)), None] | [None, Some((lone, _))] => {
                let short = places[usize::from(reads[0].is_some())].0;
                (
                    short,
                    blocks[short].block.lines,
                    format!("the file ends before the mate of the read '{}'", shown(lone)),
                )
            }
        };
        let mut message = Message::new(Cause::Syntax, cause);
        if is_interleaved {
            message = message
                .remedy("{} needs two files, unless each read is followed by its mate", [Setting::Paired]);
        }
        break Some(Failure { file, line, error: Error::invalid(message) });
    };
    (pair, failure)
}

fn shown(name: &[u8]) -> String {
    format!("{:.80}", String::from_utf8_lossy(name))
}

/// Whether two names are equal, or end in `/1` and `/2`, `.1` and `.2`, or `_1` and `_2`.
fn are_mates(first: &[u8], second: &[u8]) -> bool {
    match (first, second) {
        _ if first == second => true,
        ([stem @ .., b'/', one], [other_stem @ .., b'/', other]) => {
            stem == other_stem && one.is_ascii_digit() && other.is_ascii_digit()
        }
        ([stem @ .., b'1'], [other_stem @ .., b'2']) => {
            stem == other_stem && matches!(stem.last(), Some(b'.' | b'_'))
        }
        _ => false,
    }
}
