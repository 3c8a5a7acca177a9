//! Whether an output is one of the inputs, under any name.

use std::fs::{File, Metadata};
use std::path::Path;

use same_file::Handle;

use crate::{Error, Result};

/// Refuses to write `output` over one of the files that it is made from. `-` is standard input,
/// which may be redirected from a file.
pub(crate) fn refuse_overwriting(output: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    // Opening a pipe could wait for ever, and a pipe or a terminal may well be both input and output.
    let regular = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let open = |input: &Path| if input.as_os_str() == "-" { Handle::stdin().ok() } else { regular(input) };
    let Some(target) = regular(output) else { return Ok(()) };
    if inputs.into_iter().any(|input| open(input.as_ref()).is_some_and(|input| input == target)) {
        return Err(Error::invalid("the output would overwrite an input").in_file(output));
    }
    Ok(())
}

/// Whether `file` is the regular file that results are [written to](crate::input::Options::output).
#[cfg(unix)]
pub(crate) fn is_output(file: &File, output: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|it| it.is_file() && (it.dev(), it.ino()) == (output.dev(), output.ino()))
}

/// Metadata does not identify a file here, so only standard output can be recognised.
#[cfg(not(unix))]
pub(crate) fn is_output(file: &File, _output: &Metadata) -> bool {
    let file = file.try_clone().and_then(Handle::from_file);
    file.is_ok_and(|file| Handle::stdout().is_ok_and(|output| file == output))
}
