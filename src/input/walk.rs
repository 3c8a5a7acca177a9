//! The one walk through a folder.

use std::error::Error as _;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::WalkBuilder;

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
pub(crate) fn walk(
    root: &Path,
    links: Links,
    admits: impl Fn(&Path, bool) -> bool + Send + Sync + 'static,
) -> Walk {
    walk_obeying(root, links, false, Arc::new(admits))
}

pub(crate) type Walk = Box<dyn Iterator<Item = (PathBuf, Visit)> + Send>;
pub(crate) type Admits = Arc<dyn Fn(&Path, bool) -> bool + Send + Sync>;

/// The same. With `ignore_files`, it obeys those as ripgrep does, and skips `.git`.
pub(crate) fn walk_obeying(root: &Path, links: Links, ignore_files: bool, admits: Admits) -> Walk {
    let mut builder = WalkBuilder::new(root);
    builder.standard_filters(ignore_files).hidden(false).follow_links(links == Links::All);
    if ignore_files {
        builder.add_custom_ignore_filename(".rgignore");
    }
    builder.sort_by_file_path(|left, right| left.as_os_str().cmp(right.as_os_str()));
    let is_folder = |found: &ignore::DirEntry| found.file_type().is_some_and(|kind| kind.is_dir());
    let admits_entry = admits.clone();
    builder.filter_entry(move |found| {
        !(ignore_files && found.file_name() == ".git") && admits_entry(found.path(), is_folder(found))
    });
    let root = root.to_owned();
    Box::new(builder.build().filter_map(move |found| match found {
        Ok(found) if found.depth() == 0 || is_folder(&found) => None,
        Ok(found) => {
            let is_regular = found.file_type().is_some_and(|kind| kind.is_file());
            let is_file = is_regular || links == Links::ToFiles && found.path().is_file();
            Some((found.into_path(), if is_file { Visit::File } else { Visit::Other }))
        }
        Err(error) => {
            let (path, visit) = failed_visit(error, root.clone())?;
            // A link that leads nowhere counts as a file.
            let is_dangling = path.is_symlink() && !path.exists();
            (!is_dangling || admits(&path, false)).then_some((path, visit))
        }
    }))
}

/// `None` for a line of an ignore file that cannot be read, which git skips too.
fn failed_visit(error: ignore::Error, path: PathBuf) -> Option<(PathBuf, Visit)> {
    match error {
        ignore::Error::WithPath { path, err } => failed_visit(*err, path),
        ignore::Error::WithDepth { err, .. } => failed_visit(*err, path),
        ignore::Error::Loop { child, .. } => Some((child, Visit::Loop)),
        ignore::Error::Io(error) => {
            // The walker's own words would name the path a second time.
            let code = error.source().and_then(|cause| cause.downcast_ref::<io::Error>()?.raw_os_error());
            Some((path, Visit::Failed(code.map_or(error, io::Error::from_raw_os_error).into())))
        }
        _ => None,
    }
}
