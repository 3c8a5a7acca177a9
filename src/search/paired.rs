//! Searching two files of reads whose records are mates.
//!
//! One thread at a time reads a block of the first file, and as many records of the second. A worker then
//! searches both, and selects the pairs.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::delivery::Delivery;
use super::files::{Entry, Kind};
use super::folder_handle::FolderHandle;
use super::matcher::{Matcher, Scanner};
use super::open_file::{OpenFile, Records};
use super::plan::{Keep, Plan};
use super::records::replay::Replay;
use super::records::select::{Buffers, Searched};
use super::results::Totals;
use crate::input::records::block::{FaultKind, widened};
use crate::input::records::fasta;
use crate::input::records::lines::locate;
use crate::input::records::preamble::Preamble;
use crate::progress::Reporter;
use crate::threads::ordered::Stages;
use crate::{Error, Result};

/// What ends the search: the file that it is about, the line in the block, and the cause.
type Failure = (usize, u32, Error);

/// One block of each file.
struct Job<'a> {
    scanner: Box<dyn Scanner + 'a>,
    buffers: [Buffers; 2],
    ends: [Option<Result<()>>; 2],
    searched: [Searched; 2],
    failure: Option<Failure>,
}

/// Searches the mates in `entries`. Any broken record ends that, since the pairs after it are in doubt.
pub(super) fn run(
    plan: &Plan,
    matcher: &Matcher,
    entries: [Entry; 2],
    mut delivery: Delivery,
    progress: &Reporter,
) -> Result<Totals> {
    let [first, second] = entries.map(|entry| open(entry, plan));
    let (mut files, keep) = ([first?, second?], plan.keep(false, false, false));
    let preambles = files.each_ref().map(|(_, file, _)| file.preamble.clone());
    let (abandoned, size) = (files.each_ref().map(|(_, file, _)| file.abandoned.clone()), files[0].2);
    let names = files.each_ref().map(|(name, ..)| name.clone());
    let mut replays = preambles.clone().map(|preamble| Replay::new(plan, keep, preamble));
    let mut scanner = matcher.scanner();
    delivery.begin(names[0].clone(), false, false);
    delivery.other_mate = names[1].clone();
    let may_wait = files.iter().any(|(_, file, _)| file.stream.may_wait());
    let abandon = may_wait.then_some(|| abandoned.iter().for_each(|flag| flag.store(true, Relaxed)));
    let stages = Stages {
        new_job: || {
            let (buffers, ends, searched, failure) = Default::default();
            Job { scanner: matcher.scanner(), buffers, ends, searched, failure }
        },
        read: |Job { buffers: [first_text, second_text], ends, .. }: &mut Job| {
            let [(_, first, _), (_, second, _)] = &mut files;
            let end = first.blocks.next(&mut first.stream, &first.preamble.layout, &mut first_text.text);
            // At the end, one more record shows whether the second file is longer.
            let wanted = first_text.text.count(&first.preamble.layout) + usize::from(end.is_some());
            *ends = [
                end,
                second.blocks.next_counted(
                    &mut second.stream,
                    &second.preamble.layout,
                    &mut second_text.text,
                    wanted,
                ),
            ];
            ends[0].is_none() && !matches!(ends[1], Some(Err(_)))
        },
        work: |job: &mut Job| search(plan, keep, &preambles, job),
        deliver: |job: &mut Job| {
            progress.report("searching", replays[0].offset, size)?;
            deliver_pairs(&job.searched, keep, &mut replays, &mut *scanner, &mut delivery)?;
            if plan.line_buffered {
                delivery.flush()?;
            }
            if delivery.is_satisfied() {
                return Ok(false);
            }
            // A file that broke off explains why its mate seems longer.
            for (mate, end) in job.ends.iter_mut().enumerate() {
                let line = replays[mate].line + u64::from(job.searched[mate].lines);
                end.take().unwrap_or(Ok(())).map_err(|error| locate(error, &names[mate], line))?;
            }
            if let Some((mate, line, error)) = job.failure.take() {
                return Err(error.in_file(&names[mate]).at_line(replays[mate].line + u64::from(line)));
            }
            replays.iter_mut().zip(&job.searched).for_each(|(replay, searched)| replay.pass(searched));
            Ok(true)
        },
    };
    let searched = stages.run(plan.threads, abandon);
    searched.and_then(|()| Ok(delivery.end()?)).and(delivery.flush().map_err(Error::from))?;
    let found = delivery.found();
    delivery.notices.finish(found, matcher.describe())
}

/// A file's name, its records and the length of its text.
fn open(mut entry: Entry, plan: &Plan) -> Result<(PathBuf, Records, u64)> {
    if let Kind::Failed(error) = entry.kind {
        return Err(error);
    }
    let (file, start) = OpenFile::open(&mut entry, plan, &mut FolderHandle::default())?;
    let refusal = || Error::invalid("--paired needs FASTA or FASTQ").in_file(&entry.name);
    let records =
        file.into_records().filter(|records| records.preamble.layout.has_sequences()).ok_or_else(refusal)?;
    Ok((entry.name, records, start.size))
}

/// Searches the blocks of a job, and keeps the pairs that are selected, up to the first that is wrong.
fn search(plan: &Plan, keep: Keep, preambles: &[Arc<Preamble>; 2], job: &mut Job) {
    let Job { scanner, buffers, searched, failure, .. } = job;
    *searched = [0, 1].map(|mate| buffers[mate].search(plan, keep, &preambles[mate].layout, &mut **scanner));
    let pairs;
    (pairs, *failure) = good_pairs(buffers);
    let [first, second] = &mut *buffers;
    first.matched.truncate(pairs);
    first.matched.iter_mut().zip(&second.matched).for_each(|(own, other)| *own |= other);
    second.matched.clone_from(&first.matched);
    buffers
        .iter_mut()
        .zip(searched)
        .for_each(|(buffers, searched)| buffers.keep_selected(plan, keep, searched));
}

/// The number of pairs before the first that is wrong, and what is wrong with that.
fn good_pairs(buffers: &mut [Buffers; 2]) -> (usize, Option<Failure>) {
    let faults =
        buffers.each_mut().map(|buffers| std::mem::take(&mut buffers.block.faults).into_iter().next());
    let whole = [0, 1]
        .map(|mate| faults[mate].as_ref().map_or(buffers[mate].block.records.len(), |fault| fault.records));
    let read = |mate: usize, index: usize| {
        let record = buffers[mate].block.records.get(index)?;
        Some((fasta::name(&buffers[mate].text.records()[widened(&record.raw)]), record.line))
    };
    let shown = |name: &[u8]| format!("{:.80}", String::from_utf8_lossy(name));
    let pairs = whole[0].min(whole[1]);
    for (index, (first, _), (second, line)) in
        (0..pairs).filter_map(|index| Some((index, read(0, index)?, read(1, index)?)))
    {
        if !are_mates(first, second) {
            let cause = format!(
                "the read '{}' is not the mate of '{}'; the files are out of step",
                shown(second),
                shown(first)
            );
            return (index, Some((1, line, Error::invalid(cause))));
        }
    }
    for (mate, fault) in faults.into_iter().enumerate() {
        if let Some(fault) = fault.filter(|fault| fault.records == pairs)
            && let FaultKind::Broken(error) = fault.kind
        {
            return (pairs, Some((mate, fault.line, error)));
        }
    }
    let lone = [0, 1].into_iter().find_map(|mate| Some((1 - mate, read(mate, pairs)?.0)));
    let ending = |(short, name): (usize, _)| {
        (
            short,
            buffers[short].block.lines,
            Error::invalid(format!("the file ends before the mate of the read '{}'", shown(name))),
        )
    };
    (pairs, lone.map(ending))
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

/// Delivers the selected pairs, each read before its mate.
fn deliver_pairs(
    searched: &[Searched; 2],
    keep: Keep,
    replays: &mut [Replay; 2],
    scanner: &mut dyn Scanner,
    delivery: &mut Delivery,
) -> Result<()> {
    if matches!(keep, Keep::Any | Keep::Count) {
        delivery.count(searched[0].selected, searched[0].matches + searched[1].matches);
        return Ok(());
    }
    for (first, second) in replays[0].kept(&searched[0]).zip(replays[1].kept(&searched[1])) {
        if !delivery.select(first.ordinal, None)? {
            break;
        }
        for ((replay, searched), kept) in replays.iter_mut().zip(searched).zip([first, second]) {
            let delivered = replay.selected(&searched.kept, &kept, scanner, delivery);
            delivery.turn_to_other_mate();
            delivered?;
        }
    }
    Ok(())
}
