//! The one walk through a folder.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::Error;

/// Which symbolic links in a folder are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Links {
    None,
    /// Those to files. Those to folders may form a loop.
    ToFiles,
    All,
}

pub(crate) enum Visit {
    File,
    /// A pipe, a device, a socket, or a link that is not followed.
    Other,
    /// A link back to a folder that is being walked.
    Loop,
    /// The error does not name the path.
    Failed(Error),
}

/// Everything below `root` but the folders, each folder's entries in the order of their names.
/// `admits` is asked about each path, and told whether it is a folder.
pub(crate) fn walk<F: Fn(&Path, bool) -> bool + Clone>(
    root: &Path,
    links: Links,
    admits: F,
) -> impl Iterator<Item = (PathBuf, Visit)> + use<F> {
    let walk = WalkDir::new(root).follow_links(links == Links::All);
    let walk = walk.sort_by(|left, right| left.path().as_os_str().cmp(right.path().as_os_str()));
    let (root, admits_entry) = (root.to_owned(), admits.clone());
    let admitted = walk.into_iter().filter_entry(move |found| {
        found.depth() == 0 || admits_entry(found.path(), found.file_type().is_dir())
    });
    admitted.filter_map(move |found| match found {
        Ok(found) if found.depth() == 0 || found.file_type().is_dir() => None,
        Ok(found) => {
            let is_file = found.file_type().is_file() || links == Links::ToFiles && found.path().is_file();
            Some((found.into_path(), if is_file { Visit::File } else { Visit::Other }))
        }
        Err(error) => {
            let path = error.path().unwrap_or(&root).to_owned();
            if error.loop_ancestor().is_some() {
                return Some((path, Visit::Loop));
            }
            // A link that leads nowhere counts as a file.
            if path.is_symlink() && !path.exists() && !admits(&path, false) {
                return None;
            }
            let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
            Some((path, Visit::Failed(cause.into())))
        }
    })
}
