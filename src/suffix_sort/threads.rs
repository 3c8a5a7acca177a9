//! Sharing work between threads.

use crate::store::check_available;

/// The stack that the standard library gives a thread.
pub(super) const STACK: usize = 2 << 20;

/// Runs `task` on each input, each on a thread of its own, and returns the results in order.
pub(crate) fn on_threads<I: Send, T: Send>(
    inputs: impl IntoIterator<Item = I>,
    task: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    std::thread::scope(|scope| {
        let mut inputs = inputs.into_iter();
        let own = inputs.next();
        let others: Vec<_> =
            inputs.inspect(|_| check_available(STACK)).map(|input| scope.spawn(|| task(input))).collect();
        let joined = others.into_iter().map(|thread| thread.join().expect("a worker does not panic"));
        own.map(&task).into_iter().chain(joined).collect()
    })
}

/// Runs `task` on equal shares of `items`.
pub(super) fn in_shares<T: Send>(threads: usize, items: &mut [T], task: impl Fn(&mut [T]) + Sync) {
    on_threads(items.chunks_mut(items.len().div_ceil(threads).max(1)), task);
}
