//! The iterator of `Matcher.search_files`. The search runs on a thread of its own, a little ahead.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use strawl::input::Options;
use strawl::search::{self, Sink, Wants};

use super::Query;
use super::results::Record;
use crate::errors::OrRaise;
use crate::errors::worded;
use crate::files;
use crate::work::{CHECK_EVERY, Stop};

/// The search waits once it is this many messages ahead. Each holds the records of one part of a file.
const AHEAD: usize = 8;

enum Message {
    Records(VecDeque<Record>),
    Warning(String),
    End(strawl::Result<()>),
}

struct Sending {
    sender: SyncSender<Message>,
    path: Arc<OsString>,
    records: VecDeque<Record>,
}

impl Sink for Sending {
    fn wants(&self) -> Wants {
        Wants::RecordsAndMatches
    }

    fn record(&mut self, record: &search::Record) -> io::Result<()> {
        if *self.path != record.path().as_os_str() {
            self.path = Arc::new(record.path().into());
        }
        self.records.push_back(Record::new(self.path.clone(), record));
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.records.is_empty() {
            return Ok(());
        }
        let sent = self.sender.send(Message::Records(std::mem::take(&mut self.records)));
        sent.map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

/// The records of a search, in the order of the files. Dropping it ends the search.
#[pyclass(module = "strawl")]
pub struct Records {
    /// Gone after the end. The lock only makes the type `Sync`.
    messages: Option<Mutex<Receiver<Message>>>,
    ready: VecDeque<Record>,
    stop: Stop,
}

impl Records {
    pub fn start(query: Query) -> PyResult<Self> {
        let ((sender, messages), stop) = (mpsc::sync_channel(AHEAD), Stop::default());
        let warner = sender.clone();
        let warn = move |warning: String| drop(warner.send(Message::Warning(warning)));
        let (warn_of_input, heeded) = (warn.clone(), stop.clone());
        let mut options = Options::new().on_warning(move |warning| warn_of_input(worded(warning.message())));
        if let Some(encoding) = &query.encoding {
            options = options.encoding(encoding).or_raise()?;
        }
        std::thread::Builder::new().spawn(move || {
            let mut sink = Sending { sender, path: Arc::default(), records: VecDeque::new() };
            let ended = query.run(options, &heeded, warn, &mut sink);
            let _ = sink.sender.send(Message::End(ended));
        })?;
        Ok(Self { messages: Some(messages.into()), ready: VecDeque::new(), stop })
    }
}

#[pymethods]
impl Records {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Record>> {
        while self.ready.is_empty()
            && let Some(messages) = &self.messages
        {
            match py
                .detach(|| messages.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(CHECK_EVERY))
            {
                Ok(Message::Records(records)) => self.ready = records,
                Ok(Message::Warning(warning)) => files::warn(py, warning)?,
                Ok(Message::End(ended)) => {
                    self.messages = None;
                    ended.or_raise()?;
                }
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
                Err(RecvTimeoutError::Disconnected) => {
                    self.messages = None;
                    return Err(pyo3::exceptions::PyRuntimeError::new_err(
                        "the search stopped before its end",
                    ));
                }
            }
        }
        Ok(self.ready.pop_front())
    }
}

impl Drop for Records {
    fn drop(&mut self) {
        self.stop.set();
    }
}
