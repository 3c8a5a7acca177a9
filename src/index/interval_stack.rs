//! The stack of open intervals of a suffix array.
//!
//! A periodic text opens one for each period before it closes any, and they differ by equal steps.
//! So they are kept as arithmetic progressions, and such a text needs a few entries however long it is.

use bytemuck::{Pod, Zeroable};

use super::spill_vec::SpillVec;
use crate::Result;

/// An interval whose end is not reached yet.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct OpenInterval {
    pub len: usize,
    pub rank: usize,
    pub position: usize,
    /// The byte before every suffix so far, or `BOUNDARY` if there is no such byte.
    pub before: usize,
}

impl OpenInterval {
    #[inline]
    fn minus(self, other: Self) -> Self {
        Self {
            len: self.len.wrapping_sub(other.len),
            rank: self.rank.wrapping_sub(other.rank),
            position: self.position.wrapping_sub(other.position),
            before: self.before.wrapping_sub(other.before),
        }
    }
}

/// Any two intervals are a progression, so at worst these take an eighth more room than a list.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Progression {
    last: OpenInterval,
    step: OpenInterval,
    /// How many come before `last`.
    earlier: usize,
}

pub(super) struct IntervalStack {
    innermost: Option<OpenInterval>,
    outer: SpillVec<Progression>,
}

impl IntervalStack {
    pub(super) fn new(memory: usize) -> Self {
        Self { innermost: None, outer: SpillVec::new(memory) }
    }

    #[inline]
    pub(super) fn innermost(&mut self) -> Option<&mut OpenInterval> {
        self.innermost.as_mut()
    }

    // As a call, this stalls on reading `open` in wider pieces than it was just written in.
    #[inline(always)]
    pub(super) fn push(&mut self, open: OpenInterval) -> Result<()> {
        let Some(last) = self.innermost.replace(open) else { return Ok(()) };
        if let Some(run) = self.outer.last_mut() {
            let step = last.minus(run.last);
            if run.earlier == 0 || run.step == step {
                *run = Progression { last, step, earlier: run.earlier + 1 };
                return Ok(());
            }
        }
        self.outer.push(Progression { last, ..Progression::zeroed() })
    }

    /// Takes the innermost interval if its prefix is longer than `len`.
    #[inline]
    pub(super) fn pop_longer(&mut self, len: usize) -> Option<OpenInterval> {
        let closed = self.innermost.take_if(|open| open.len > len)?;
        if let Some(run) = self.outer.last_mut() {
            self.innermost = Some(run.last);
            if run.earlier > 0 {
                run.last = run.last.minus(run.step);
                run.earlier -= 1;
            } else {
                self.outer.truncate(self.outer.len() - 1);
            }
        }
        Some(closed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nth(n: usize) -> OpenInterval {
        OpenInterval { len: 3 * n, rank: n, position: 1_000_000 - 3 * n, before: 97 }
    }

    #[test]
    fn it_acts_as_a_list() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut stack, mut list) = (IntervalStack::new(1 << 20), Vec::<OpenInterval>::new());
        for _ in 0..100_000 {
            match random.u8(..10) {
                0..5 => {
                    let open = nth(list.len() + random.usize(..8) / 7);
                    stack.push(open).unwrap();
                    list.push(open);
                }
                5..9 => {
                    let len = (3 * list.len()).saturating_sub(random.usize(3..40));
                    assert_eq!(stack.pop_longer(len), list.pop_if(|open| open.len > len));
                }
                _ => stack.innermost().into_iter().chain(list.last_mut()).for_each(|open| open.before ^= 1),
            }
            assert_eq!(stack.innermost(), list.last_mut());
        }
        assert!(
            std::iter::from_fn(|| stack.pop_longer(0))
                .eq(list.into_iter().rev().take_while(|open| open.len > 0))
        );
    }

    #[test]
    fn equal_steps_take_one_entry() {
        let mut stack = IntervalStack::new(0);
        (1..100_000).for_each(|n| stack.push(nth(n)).unwrap());
        assert_eq!(stack.outer.len(), 1);
    }
}
