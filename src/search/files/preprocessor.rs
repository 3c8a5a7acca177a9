//! Searching what a command prints for a file, in place of the file.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use ignore::overrides::{Override, OverrideBuilder};

use crate::{Error, ErrorKind, Result};

/// A message quotes this many bytes of what a failed command wrote on standard error.
const QUOTED: u64 = 500;

pub(crate) struct Preprocessor {
    command: PathBuf,
    globs: Override,
}

impl Preprocessor {
    /// Without `globs`, it is for every file. They are ripgrep's: `!` excludes, and braces list alternatives.
    pub(super) fn new(command: &Path, globs: &[String]) -> Result<Self> {
        let invalid = |error: ignore::Error| Error::invalid(error.to_string());
        let mut builder = OverrideBuilder::new(".");
        for glob in globs {
            builder.add(glob).map_err(invalid)?;
        }
        Ok(Self { command: command.to_owned(), globs: builder.build().map_err(invalid)? })
    }

    pub(crate) fn is_for(&self, path: &Path) -> bool {
        !self.globs.matched(path, false).is_ignore()
    }

    /// Starts the command with `path` as its argument and, as ripgrep does, as its standard input.
    pub(crate) fn start(&self, path: &Path) -> Result<Printed> {
        let looks_like_flag = path.as_os_str().as_encoded_bytes().starts_with(b"-");
        let argument = if looks_like_flag { Path::new(".").join(path) } else { path.to_owned() };
        // A second pipe would need a thread to empty it.
        let messages = tempfile::tempfile()?;
        let mut command = Command::new(&self.command);
        command.arg(argument).stdin(File::open(path)?).stdout(Stdio::piped()).stderr(messages.try_clone()?);
        let child = command.spawn().map_err(|error| {
            let context = format!("the preprocessor {} cannot be started: ", self.command.display());
            Error::from(error).map_message(|message| message.after(context))
        })?;
        Ok(Printed { command: self.command.clone(), child, messages })
    }
}

/// What a preprocessor prints. If the command fails, an error takes the place of the end.
pub(crate) struct Printed {
    command: PathBuf,
    child: Child,
    messages: File,
}

impl Printed {
    fn check_status(&mut self) -> Result<()> {
        let status = self.child.wait()?;
        if status.success() {
            return Ok(());
        }
        let mut said = Vec::new();
        self.messages.rewind()?;
        (&self.messages).take(QUOTED).read_to_end(&mut said)?;
        let said = String::from_utf8_lossy(said.trim_ascii());
        let colon = if said.is_empty() { "" } else { ": " };
        let command = self.command.display();
        Err(Error::new(ErrorKind::Io, format!("the preprocessor {command} failed ({status}){colon}{said}")))
    }
}

impl Read for Printed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.child.stdout.as_mut().expect("it was piped").read(out)?;
        if count == 0 && !out.is_empty() {
            self.check_status()?;
        }
        Ok(count)
    }
}

impl Drop for Printed {
    /// The search may end before the command does. Killing a command that has been waited for does nothing.
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
