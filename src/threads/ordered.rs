//! Work on the parts of a stream side by side, with the results in the stream's order.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};

use crate::Result;

/// The parts that the calling thread does alone. A small input is done sooner than a thread is started.
const PARTS_ALONE: usize = 2;
/// The jobs that go round for each thread: one to work on, and one that waits for its turn.
const JOBS_FOR_EACH: usize = 2;

/// The steps that each part goes through. A job holds one part, and is then used again.
pub(crate) struct Stages<New, Read, Work, Deliver> {
    pub new_job: New,
    /// Reads the next part, and says whether more follow. One thread at a time does this.
    pub read: Read,
    pub work: Work,
    /// Runs on the calling thread, in order, and says whether to go on.
    pub deliver: Deliver,
}

/// What a worker needs to take the next part.
struct Intake<Job, Read> {
    read: Read,
    spare: Receiver<Job>,
    /// For each part in order, where its job will arrive.
    due: Sender<Receiver<Job>>,
}

impl<Job: Send, New, Read, Work, Deliver> Stages<New, Read, Work, Deliver>
where
    New: Fn() -> Job,
    Read: FnMut(&mut Job) -> bool + Send,
    Work: Fn(&mut Job) + Sync,
    Deliver: FnMut(&mut Job) -> Result<bool>,
{
    /// Takes every part through the stages. `abandon` must end a `read` that waits for input.
    pub(crate) fn run(self, threads: usize, abandon: impl FnOnce()) -> Result<()> {
        let Self { new_job, mut read, work, mut deliver } = self;
        let mut job = new_job();
        let mut alone = |read: &mut Read, deliver: &mut Deliver, parts: usize| -> Result<bool> {
            for _ in 0..parts {
                let more = read(&mut job);
                work(&mut job);
                if !(deliver(&mut job)? && more) {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        if !alone(&mut read, &mut deliver, if threads > 1 { PARTS_ALONE } else { usize::MAX })? {
            return Ok(());
        }
        let ((recycle, spare), (due, in_order)) = (mpsc::channel(), mpsc::channel());
        let intake = Mutex::new(Some(Intake { read, spare, due }));
        std::thread::scope(|scope| {
            let worker = || while take_one(&intake, &work).is_some() {};
            let spawned =
                (0..threads).map_while(|_| std::thread::Builder::new().spawn_scoped(scope, worker).ok());
            let jobs = JOBS_FOR_EACH * spawned.count();
            if jobs == 0 {
                // The system has no more threads.
                let intake = intake.lock().unwrap_or_else(PoisonError::into_inner).take();
                return intake.map_or(Ok(()), |mut intake| {
                    alone(&mut intake.read, &mut deliver, usize::MAX).map(drop)
                });
            }
            (0..jobs).for_each(|_| drop(recycle.send(new_job())));
            // A job fails to arrive only if its worker has panicked, which the scope then passes on.
            let mut delivered = Ok(true);
            for mut job in in_order.into_iter().map_while(|due| due.recv().ok()) {
                delivered = deliver(&mut job);
                if !matches!(delivered, Ok(true)) {
                    break;
                }
                let _ = recycle.send(job);
            }
            drop(recycle);
            abandon();
            delivered.map(drop)
        })
    }
}

/// Reads one part and works on it. `None` if there is nothing more to do.
fn take_one<Job>(
    intake: &Mutex<Option<Intake<Job, impl FnMut(&mut Job) -> bool>>>,
    work: &impl Fn(&mut Job),
) -> Option<()> {
    let (done, arrival) = mpsc::channel();
    let mut job;
    {
        let mut intake = intake.lock().ok()?;
        let Intake { read, spare, due } = intake.as_mut()?;
        job = spare.recv().ok()?;
        due.send(arrival).ok()?;
        if !read(&mut job) {
            *intake = None;
        }
    }
    work(&mut job);
    done.send(job).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    /// The squares of the numbers below `parts`, until delivering `failing` fails.
    fn squares(threads: usize, parts: u64, failing: u64) -> (Vec<u64>, bool) {
        let (mut next, mut delivered) = (0, Vec::new());
        let stages = Stages {
            new_job: || 0,
            read: |job: &mut u64| {
                (*job, next) = (next, next + 1);
                next < parts
            },
            work: |job: &mut u64| {
                std::thread::sleep(std::time::Duration::from_micros(*job * 7 % 5 * 50));
                *job *= *job;
            },
            deliver: |job: &mut u64| {
                delivered.push(*job);
                if *job == failing * failing { Err(Error::invalid("stop")) } else { Ok(true) }
            },
        };
        let succeeded = stages.run(threads, || ()).is_ok();
        (delivered, succeeded)
    }

    #[test]
    fn parts_are_delivered_in_order_until_one_fails() {
        let expected = |count: u64| (0..count).map(|number| number * number).collect::<Vec<_>>();
        for threads in 1..5 {
            for parts in [1, 2, 3, 40] {
                assert_eq!(squares(threads, parts, 99), (expected(parts), true));
            }
            assert_eq!(squares(threads, u64::MAX, 20), (expected(21), false));
        }
    }
}
