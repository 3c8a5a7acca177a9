//! Formatting a part's results on the worker that found them.
//!
//! The results name offsets and line numbers, which depend on all the parts before. So every part reports its
//! size as soon as it has been searched, and a part that is worth formatting waits for the reports of the
//! earlier ones. Those began sooner and never wait for a later part, so the wait is short.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::delivery::{Counted, Delivery};
use super::plan::Plan;
use crate::search::formatter::Formatter;
use crate::search::results::{Found, Origin, Record};
use crate::search::sink::{Sink, Wants};
use crate::threads::lock;

/// Fewer results than this are formatted sooner than a worker's wait would end.
const FEWEST_RESULTS: usize = 16;
/// Formatted results wait in memory, so a part whose results may take more than this is left to the sink.
const MOST_BYTES: usize = 8 << 20;
/// What one result is expected to take, apart from its file's name and its text.
const BYTES_FOR_EACH: usize = 128;

/// The formatter, if `results` records and matches of one part should be formatted by their worker.
pub(crate) fn formatter_for<'a>(
    plan: &'a Plan,
    origin: &Origin,
    results: usize,
) -> Option<&'a dyn Formatter> {
    let bytes = results * (origin.name.shown().as_os_str().len() + BYTES_FOR_EACH);
    plan.formatter.as_deref().filter(|_| results >= FEWEST_RESULTS && bytes <= MOST_BYTES)
}

pub(crate) struct Formatted {
    pub counted: Counted,
    pub text: Vec<u8>,
}

impl Formatted {
    /// Formats what `deliver` gives to its delivery. `None` if the formatter fails.
    pub(crate) fn of(
        plan: &Plan,
        formatter: &dyn Formatter,
        origin: &Arc<Origin>,
        deliver: impl FnOnce(&mut Delivery) -> io::Result<()>,
    ) -> Option<Self> {
        let mut sink = Formatting { formatter, wants: plan.wants, text: Vec::new() };
        let mut delivery = Delivery::new(plan, &mut sink, origin.clone());
        deliver(&mut delivery).ok()?;
        let counted = delivery.counted;
        drop(delivery);
        Some(Self { counted, text: sink.text })
    }
}

/// A formatter as a sink.
struct Formatting<'a> {
    formatter: &'a dyn Formatter,
    wants: Wants,
    text: Vec<u8>,
}

impl Sink for Formatting<'_> {
    fn wants(&self) -> Wants {
        self.wants
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.formatter.record(record, &mut self.text)
    }

    fn unselected(&mut self, record: &Record) -> io::Result<()> {
        self.formatter.unselected(record, &mut self.text)
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        self.formatter.matched(found, &mut self.text)
    }
}

/// The bytes and the line ends in some text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    pub bytes: u64,
    pub lines: u64,
}

/// The sizes of one stream's parts.
#[derive(Default)]
pub(crate) struct Extents {
    reported: Mutex<Reported>,
    changed: Condvar,
}

#[derive(Default)]
struct Reported {
    /// The first `parts` parts have all reported, and `sum` is their size.
    parts: u64,
    sum: Extent,
    later: BTreeMap<u64, Extent>,
    waiting: usize,
}

/// One part's duty to report its size. It reports when it is dropped, so that a panic leaves no other part waiting.
pub(crate) struct Report {
    extents: Option<Arc<Extents>>,
    index: u64,
    pub extent: Extent,
}

impl Report {
    /// `extents` is `None` if no part of the stream is formatted.
    pub(crate) fn new(extents: Option<Arc<Extents>>, index: u64) -> Self {
        Self { extents, index, extent: Extent::default() }
    }

    /// Reports, and returns the size of all the earlier parts.
    pub(crate) fn extent_before(self) -> Extent {
        let extents = self.extents.as_ref().expect("a stream that has a formatter has extents");
        let mut reported = lock(&extents.reported);
        reported.waiting += 1;
        while reported.parts < self.index {
            reported = extents.changed.wait(reported).unwrap_or_else(PoisonError::into_inner);
        }
        reported.waiting -= 1;
        reported.sum
    }
}

impl Drop for Report {
    fn drop(&mut self) {
        let Some(extents) = &self.extents else { return };
        let reported = &mut *lock(&extents.reported);
        reported.later.insert(self.index, self.extent);
        while let Some(next) = reported.later.remove(&reported.parts) {
            reported.parts += 1;
            reported.sum =
                Extent { bytes: reported.sum.bytes + next.bytes, lines: reported.sum.lines + next.lines };
        }
        if reported.waiting > 0 {
            extents.changed.notify_all();
        }
    }
}
