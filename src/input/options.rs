//! How files are read.

use std::fmt;
use std::fs::Metadata;
use std::sync::Arc;

use super::charset::Charset;
use crate::error::IntoMessage;
use crate::{Error, Message, Result};

type OnWarning = dyn Fn(&Warning) + Send + Sync;

/// How files are read. By default compression, a byte-order mark and CRLF are recognised, and
/// warnings are dropped.
///
/// ```
/// let options = strawl::input::Options::new().encoding("latin1")?.on_warning(|it| eprintln!("{it}"));
/// # Ok::<(), strawl::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) raw: bool,
    pub(crate) encoding: Option<Charset>,
    pub(crate) one_thread: bool,
    pub(crate) zero_terminated: bool,
    pub(crate) output: Option<Arc<Metadata>>,
    on_warning: Option<Arc<OnWarning>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes files byte for byte: nothing is decompressed or decoded, whatever else is set.
    pub fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// Decodes files from the encoding with this WHATWG label, such as `latin1`, or from
    /// `utf-32le` or `utf-32be`. A byte-order mark overrules it.
    pub fn encoding(self, label: &str) -> Result<Self> {
        let unknown = || Error::invalid(format!("unknown encoding '{label}'"));
        let encoding = Charset::for_label(label).ok_or_else(unknown)?;
        Ok(Self { encoding: Some(encoding), ..self })
    }

    /// With 1, decompresses on the calling thread; otherwise on a thread beside it.
    pub fn threads(self, threads: usize) -> Self {
        Self { one_thread: threads == 1, ..self }
    }

    /// Calls `on_warning` for each thing that was read although it was ambiguous.
    pub fn on_warning(self, on_warning: impl Fn(&Warning) + Send + Sync + 'static) -> Self {
        Self { on_warning: Some(Arc::new(on_warning)), ..self }
    }

    /// Says that a searched text's records end in a zero byte, which is then no sign of UTF-16.
    pub(crate) fn zero_terminated(self, zero_terminated: bool) -> Self {
        Self { zero_terminated, ..self }
    }

    /// Names the file that results are written to. Streaming that one is then an error, since it
    /// could go on until the disk is full.
    pub fn output(self, output: Option<Metadata>) -> Self {
        Self { output: output.map(Arc::new), ..self }
    }

    pub(crate) fn warn(&self, warning: impl IntoMessage) {
        if let Some(on_warning) = &self.on_warning {
            on_warning(&Warning(warning.into_message()));
        }
    }
}

/// Something that was read although it was ambiguous. It prints as a sentence that names the file.
#[derive(Clone, Debug)]
pub struct Warning(Message);

impl Warning {
    /// What the warning says, as data: its cause, and the settings that would end it.
    pub fn message(&self) -> &Message {
        &self.0
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("raw", &self.raw)
            .field("encoding", &self.encoding)
            .finish_non_exhaustive()
    }
}
