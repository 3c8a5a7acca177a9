//! Removing named drafts before a signal ends the command.
//!
//! Until a draft has a name there is nothing to remove, and signals keep their default action.

use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::{io, mem, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
use signal_hook::iterator::Signals;

use crate::store::named;

const ENDING: [c_int; 5] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];

pub(super) fn prepare() {
    // A write past `ulimit -f` then fails as one to a full disk does.
    // SAFETY: ignoring a signal installs no handler.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    named::CHECKPOINT.get_or_init(|| checkpoint);
}

/// The watching thread may be slow to wake, so a writer also looks for itself before it commits.
fn checkpoint() {
    static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
        let received = Arc::default();
        // Without a watcher the result is still whole; a signal may only leave a draft behind.
        let _ = watch(&received);
        received
    });
    match RECEIVED.load(Ordering::SeqCst) {
        0 => {}
        signal => end(signal as c_int),
    }
}

fn watch(received: &Arc<AtomicUsize>) -> io::Result<()> {
    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    // The thread comes first: a signal that is caught and never acted on could not end anything.
    thread::Builder::new().name("signals".into()).spawn(move || signals.forever().for_each(end))?;
    for signal in ENDING.into_iter().filter(|&signal| !is_ignored(signal)) {
        handle.add_signal(signal)?;
        signal_hook::flag::register_usize(signal, received.clone(), signal as usize)?;
    }
    Ok(())
}

/// Dies of `signal`, so that the shell knows the cause.
fn end(signal: c_int) {
    named::abandon_all();
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    signal_hook::low_level::exit(128 + signal)
}

/// What `nohup` or a shell has the command ignore stays ignored.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeroes is a valid `sigaction`, and without a new action the call only fills it.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
