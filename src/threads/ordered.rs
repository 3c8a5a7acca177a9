//! Work on the parts of a stream side by side, with the results in the stream's order.

use super::queue::Queue;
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

impl<Job: Send, New, Read, Work, Deliver> Stages<New, Read, Work, Deliver>
where
    New: Fn() -> Job,
    Read: FnMut(&mut Job) -> bool + Send,
    Work: Fn(&mut Job) + Sync,
    Deliver: FnMut(&mut Job) -> Result<bool>,
{
    /// Takes every part through the stages. If `read` may wait for input, `abandon` is given, and ends that wait.
    pub(crate) fn run(self, threads: usize, abandon: Option<impl FnOnce()>) -> Result<()> {
        let Self { new_job, mut read, work, mut deliver } = self;
        let mut job = new_job();
        for _ in 0..if threads > 1 { PARTS_ALONE } else { usize::MAX } {
            let more = read(&mut job);
            work(&mut job);
            if !(deliver(&mut job)? && more) {
                return Ok(());
            }
        }
        // Finished parts must not wait for input, so the thread that delivers them never reads a live one.
        let may_wait = abandon.is_some();
        let spare = (0..threads).map(|_| (0..JOBS_FOR_EACH).map(|_| new_job()).collect());
        let queue = &Queue::new(read, spare.collect(), &work);
        std::thread::scope(|scope| {
            let spawn = |helper| std::thread::Builder::new().spawn_scoped(scope, move || queue.help(helper));
            let helpers = (usize::from(!may_wait)..threads).map_while(|helper| spawn(helper).ok()).count();
            let delivered = queue.deliver(deliver, !may_wait || helpers == 0);
            abandon.into_iter().for_each(|abandon| abandon());
            delivered
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    /// The squares of the numbers below `parts`, until delivering `failing` fails.
    fn squares((threads, live): (usize, bool), parts: u64, failing: u64) -> (Vec<u64>, bool) {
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
        let succeeded = stages.run(threads, live.then_some(|| ())).is_ok();
        (delivered, succeeded)
    }

    #[test]
    fn parts_are_delivered_in_order_until_one_fails() {
        let expected = |count: u64| (0..count).map(|number| number * number).collect::<Vec<_>>();
        for threads in (1..5).flat_map(|threads| [(threads, false), (threads, true)]) {
            for parts in [1, 2, 3, 40] {
                assert_eq!(squares(threads, parts, 99), (expected(parts), true));
            }
            assert_eq!(squares(threads, u64::MAX, 20), (expected(21), false));
        }
    }

    #[test]
    fn a_part_is_delivered_while_the_next_waits_for_input() {
        let (sender, input) = std::sync::mpsc::channel();
        let mut delivered = 0;
        sender.send(()).unwrap();
        let stages = Stages {
            new_job: || (),
            read: move |(): &mut ()| input.recv().is_ok(),
            work: |(): &mut ()| (),
            // Each part arrives only once the one before it has been delivered.
            deliver: |(): &mut ()| {
                delivered += 1;
                Ok(delivered < 50 && sender.send(()).is_ok())
            },
        };
        stages.run(3, Some(|| (0..100).for_each(|_| sender.send(()).unwrap()))).unwrap();
        assert_eq!(delivered, 50);
    }

    #[test]
    fn a_panic_in_any_stage_is_passed_on() {
        for (stage, live) in (0..3).flat_map(|stage| [(stage, false), (stage, true)]) {
            let (mut next, check) = (0, |at: u32, job: u32| assert_ne!((at, job), (stage, 9)));
            let stages = Stages {
                new_job: || 0,
                read: |job: &mut u32| {
                    (*job, next) = (next, next + 1);
                    check(0, *job);
                    true
                },
                work: |job: &mut u32| check(1, *job),
                deliver: |job: &mut u32| {
                    check(2, *job);
                    Ok(true)
                },
            };
            let run = std::panic::AssertUnwindSafe(|| stages.run(3, live.then_some(|| ())));
            assert!(std::panic::catch_unwind(run).is_err());
        }
    }
}
