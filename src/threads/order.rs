//! The order of an executor's tasks: which to start next, and which outputs are due.
//!
//! A task's place is directly after the task that scheduled it. An output is due once every task before
//! its own has finished.

use std::collections::VecDeque;

/// With this much memory in outputs that are not delivered, only the earliest task may start.
const MOST_HELD: usize = 16 << 20;
/// The same for outputs that are due, for each thread. Delivering is then the slowest step, and running further
/// ahead would only push the outputs out of the cache.
const MOST_DUE_FOR_EACH: usize = 1 << 20;

/// When a task may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    AnyTime,
    /// It may wait for input, until the run is stopped. The thread that delivers takes it only if it is the
    /// earliest, since finished outputs must not wait for that input.
    MayWait,
    /// It may wait for ever. So only the thread that delivers takes it, once all earlier outputs are delivered
    /// and the run is known to go on.
    InTurn,
}

/// A task that has not finished.
struct Slot<Task, Output> {
    id: u64,
    start: Start,
    /// Gone once it has started.
    task: Option<Task>,
    /// The outputs of the finished tasks between this one and the next slot, each with its bytes.
    followers: VecDeque<(Output, usize)>,
}

pub(super) struct Order<Task, Output> {
    due: VecDeque<(Output, usize)>,
    /// There are few: one for each thread, and the tasks that those have scheduled.
    slots: VecDeque<Slot<Task, Output>>,
    next_id: u64,
    held_bytes: usize,
    due_bytes: usize,
    most_due: usize,
}

impl<Task, Output> Order<Task, Output> {
    pub(super) fn new(first: Task, start: Start, threads: usize) -> Self {
        Self {
            due: VecDeque::new(),
            slots: [Slot { id: 0, start, task: Some(first), followers: VecDeque::new() }].into(),
            next_id: 1,
            held_bytes: 0,
            due_bytes: 0,
            most_due: threads * MOST_DUE_FOR_EACH,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.slots.is_empty() && self.due.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.held_bytes > MOST_HELD || self.due_bytes > self.most_due
    }

    /// Whether the earliest task may be waiting for input, so that new work cannot be expected soon.
    pub(super) fn may_be_waiting(&self) -> bool {
        self.slots.front().is_some_and(|slot| slot.start != Start::AnyTime)
    }

    /// Takes the earliest task that has not started, with its id, if the calling thread may start it now.
    pub(super) fn start_next(&mut self, delivers: bool) -> Option<(u64, Task)> {
        let place = self.slots.iter().position(|slot| slot.task.is_some())?;
        let is_earliest = place == 0 && self.due.is_empty();
        let has_room = !self.is_full();
        let slot = &mut self.slots[place];
        let may_start = match slot.start {
            Start::InTurn => is_earliest && delivers,
            Start::MayWait if delivers => is_earliest,
            Start::MayWait | Start::AnyTime => is_earliest || has_room,
        };
        Some((slot.id, slot.task.take_if(|_| may_start)?))
    }

    /// Puts `task` directly after the running task `parent`.
    pub(super) fn schedule(&mut self, parent: u64, task: Task, start: Start) {
        let place = self.place_of(parent);
        let followers = std::mem::take(&mut self.slots[place].followers);
        self.slots.insert(place + 1, Slot { id: self.next_id, start, task: Some(task), followers });
        self.next_id += 1;
    }

    /// Takes the output of the running task `id`, which holds `bytes` of memory. True if it is due.
    pub(super) fn finish(&mut self, id: u64, output: Output, bytes: usize) -> bool {
        let place = self.place_of(id);
        let mut outputs = self.slots.remove(place).expect("the place was just found").followers;
        outputs.push_front((output, bytes));
        self.held_bytes += bytes;
        let earlier = match place.checked_sub(1) {
            Some(before) => &mut self.slots[before].followers,
            None => {
                self.due_bytes += outputs.iter().map(|(_, bytes)| bytes).sum::<usize>();
                &mut self.due
            }
        };
        // Moving the shorter list keeps the cost linear when one slow stream is far behind the others.
        if earlier.len() < outputs.len() {
            std::mem::swap(earlier, &mut outputs);
            outputs.into_iter().rev().for_each(|output| earlier.push_front(output));
        } else {
            earlier.append(&mut outputs);
        }
        place == 0
    }

    pub(super) fn take_due(&mut self) -> Option<Output> {
        let (output, bytes) = self.due.pop_front()?;
        self.held_bytes -= bytes;
        self.due_bytes -= bytes;
        Some(output)
    }

    fn place_of(&self, id: u64) -> usize {
        self.slots.iter().position(|slot| slot.id == id).expect("a running task has a slot")
    }
}
