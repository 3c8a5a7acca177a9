//! The executor, against the order that one thread gives.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use super::*;
use crate::{Error, Result};

type Schedule<'a> = &'a mut dyn FnMut((u64, Start));

/// Tasks are numbers. The function gives each one's output and its bytes.
struct Numbers<F>(F, Box<dyn Fn() + Sync>);

impl<F: Fn(u64, Schedule) -> (u64, usize) + Sync> Work for Numbers<F> {
    type Task = (u64, Start);
    type Output = u64;
    type Worker = ();

    fn worker(&self) {}

    fn start(task: &Self::Task) -> Start {
        task.1
    }

    fn run(&self, task: Self::Task, (): &mut (), schedule: Schedule) -> (u64, usize) {
        (self.0)(task.0, schedule)
    }

    fn stop(&self) {
        (self.1)();
    }
}

fn run_numbers(
    threads: usize,
    task: impl Fn(u64, Schedule) -> (u64, usize) + Sync,
    mut deliver: impl FnMut(u64) -> Result<ControlFlow<()>>,
) -> Result<()> {
    run(&Numbers(task, Box::new(|| ())), (1, Start::AnyTime), threads, &mut deliver)
}

#[test]
fn a_tree_of_tasks_is_delivered_in_preorder() {
    fn preorder(node: u64) -> Vec<u64> {
        if node >= 300 {
            Vec::new()
        } else {
            [vec![node], preorder(2 * node), preorder(2 * node + 1)].concat()
        }
    }
    for threads in 1..6 {
        let task = |node: u64, schedule: Schedule| {
            for child in [2 * node + 1, 2 * node].into_iter().filter(|&child| child < 300) {
                std::thread::sleep(Duration::from_micros(child * 7 % 5 * 20));
                let kinds = [Start::AnyTime, Start::AnyTime, Start::AnyTime, Start::MayWait, Start::InTurn];
                schedule((child, kinds[child as usize % 5]));
            }
            (Chore::new(move || node).finish(), node as usize % 7 * (1 << 20))
        };
        let mut delivered = Vec::new();
        let deliver = |node| {
            delivered.push(node);
            Ok(Continue(()))
        };
        run_numbers(threads, task, deliver).unwrap();
        assert_eq!(delivered, preorder(1));
    }
}

#[test]
fn endless_work_runs_ahead_only_as_far_as_memory_allows_and_ends_with_the_delivery() {
    for (threads, fails) in [(1, true), (2, false), (4, true)] {
        let started = AtomicUsize::new(0);
        let task = |number, schedule: Schedule| {
            started.fetch_add(1, SeqCst);
            schedule((number + 1, Start::AnyTime));
            (number, 1 << 20)
        };
        let deliver = |number: u64| {
            std::thread::sleep(Duration::from_micros(200));
            assert!(started.load(SeqCst) <= number as usize + 18 + threads);
            match number {
                100 if fails => Err(Error::invalid("stop")),
                100 => Ok(Break(())),
                _ => Ok(Continue(())),
            }
        };
        assert_eq!(run_numbers(threads, task, deliver).is_err(), fails);
    }
}

#[test]
fn an_output_is_delivered_while_the_next_task_waits_for_input() {
    let (sender, input) = mpsc::channel();
    let input = Mutex::new(input);
    let task = |number, schedule: Schedule| {
        if number > 1 {
            lock(&input).recv().unwrap();
        }
        schedule((number + 1, Start::MayWait));
        (number, 0)
    };
    let on_stop = sender.clone();
    let work = Numbers(task, Box::new(move || (0..100).for_each(|_| on_stop.send(()).unwrap())));
    let mut last = 0;
    // Each input arrives only once the output before it has been delivered.
    let mut deliver = |number| {
        last = number;
        Ok(if number < 50 && sender.send(()).is_ok() { Continue(()) } else { Break(()) })
    };
    run(&work, (1, Start::AnyTime), 3, &mut deliver).unwrap();
    assert_eq!(last, 50);
}

#[test]
fn a_panic_in_a_task_a_chore_or_the_delivery_is_passed_on() {
    for failing in ["task", "chore", "delivery"] {
        let check = move |place: &str, number: u64| assert_ne!((place, number), (failing, 9));
        let task = |number, schedule: Schedule| {
            let chore = Chore::new(move || check("chore", number));
            schedule((number + 1, Start::AnyTime));
            check("task", number);
            chore.finish();
            (number, 1 << 20)
        };
        let deliver = |number| {
            check("delivery", number);
            Ok(Continue(()))
        };
        assert!(std::panic::catch_unwind(|| run_numbers(3, task, deliver)).is_err());
    }
}
