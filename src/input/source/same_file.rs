//! Whether an output is one of the inputs, under any name.

use std::fs::{self, Metadata};
use std::path::Path;

use super::stdin::stdin;
use crate::{Error, Result};

/// Refuses to write `output` over one of the files that it is made from. `-` is standard input,
/// which may be redirected from a file.
pub(crate) fn refuse_overwriting(output: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    let Ok(target) = fs::metadata(output) else { return Ok(()) };
    let is_target = |input: &Path| match cfg!(unix) {
        true if input.as_os_str() == "-" => {
            stdin().and_then(|file| file.metadata()).is_ok_and(|it| is_same_file(&it, &target))
        }
        true => fs::metadata(input).is_ok_and(|input| is_same_file(&input, &target)),
        false => input.canonicalize().is_ok_and(|input| output.canonicalize().is_ok_and(|it| it == input)),
    };
    if inputs.into_iter().any(|input| is_target(input.as_ref())) {
        return Err(Error::invalid("the output would overwrite an input").in_file(output));
    }
    Ok(())
}

/// Whether both are one regular file. A terminal or a pipe may well be both input and output.
#[cfg(unix)]
pub(crate) fn is_same_file(left: &Metadata, right: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    left.is_file() && (left.dev(), left.ino()) == (right.dev(), right.ino())
}

#[cfg(not(unix))]
pub(crate) fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
    false
}
