//! The files to search: the operands, what is under them, and the globs that choose among them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::{Arg, ArgAction, ArgMatches};
use globset::{GlobBuilder, GlobMatcher};
use walkdir::WalkDir;

use super::Flags;
use crate::{Error, Result};

/// A file to search, or the reason why one cannot be.
pub(super) struct Entry {
    pub path: PathBuf,
    /// What the output calls it.
    pub name: PathBuf,
    /// Whether its lines are printed with that name.
    pub named: bool,
    pub kind: Kind,
}

pub(super) enum Kind {
    Regular,
    /// A pipe, a terminal or a device: opening or reading it may wait for ever.
    Live,
    /// A folder, without `-r`.
    Folder,
    Failed(Error),
    /// A link back to a folder that is being searched.
    Loop,
}

/// `--include`, `--exclude` and `--exclude-dir`. Their order matters, which clap's derive loses.
pub(super) struct Globs {
    /// Each glob, and whether it includes.
    files: Vec<(String, bool)>,
    folders: Vec<(String, bool)>,
}

impl clap::FromArgMatches for Globs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |id: &'static str| {
            let globs = matches
                .get_many::<String>(id)
                .into_iter()
                .flatten()
                .map(move |glob| (glob.clone(), id == "include"));
            matches.indices_of(id).into_iter().flatten().zip(globs)
        };
        let mut files: Vec<_> = given("include").chain(given("exclude")).collect();
        files.sort();
        let folders =
            given("exclude-dir").map(|(_, (glob, _))| (glob.trim_end_matches('/').to_owned(), false));
        Ok(Self { files: files.into_iter().map(|(_, glob)| glob).collect(), folders: folders.collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|globs| *self = globs)
    }
}

impl clap::Args for Globs {
    fn augment_args(command: clap::Command) -> clap::Command {
        let flags = [
            ("include", "Search only the files whose names match GLOB"),
            ("exclude", "Skip the files whose names match GLOB"),
            ("exclude-dir", "Skip the folders whose names match GLOB"),
        ];
        command.args(flags.map(|(name, help)| {
            Arg::new(name)
                .long(name)
                .value_name("GLOB")
                .action(ArgAction::Append)
                .help(help)
                .help_heading("Files")
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

#[derive(Clone)]
struct Filter(Vec<(GlobMatcher, bool)>);

impl Filter {
    fn new(globs: &[(String, bool)]) -> Result<Self> {
        let compile = |(glob, includes): &(String, bool)| {
            // In grep's globs braces are plain characters, and two stars are one.
            let mut plain =
                glob.replace(r"\{", "{").replace(r"\}", "}").replace('{', r"\{").replace('}', r"\}");
            while plain.contains("**") {
                plain = plain.replace("**", "*");
            }
            let built = GlobBuilder::new(&plain).backslash_escape(true).allow_unclosed_class(true).build();
            Ok((built.map_err(Error::invalid)?.compile_matcher(), *includes))
        };
        globs.iter().map(compile).collect::<Result<_>>().map(Self)
    }

    /// The last glob that matches one of `names` decides; if none does, the opposite of the first.
    fn admits<'a>(&self, names: impl Iterator<Item = &'a Path> + Clone) -> bool {
        let last = self.0.iter().rfind(|(glob, _)| names.clone().any(|name| glob.is_match(name)));
        last.map_or_else(|| self.0.first().is_none_or(|first| !first.1), |last| last.1)
    }

    /// An operand is matched whole, and from after each of its slashes.
    fn admits_operand(&self, path: &Path) -> bool {
        self.admits(
            std::iter::successors(Some(path.components()), |rest| {
                let mut rest = rest.clone();
                rest.next().map(|_| rest).filter(|rest| !rest.as_path().as_os_str().is_empty())
            })
            .map(|rest| rest.as_path()),
        )
    }

    fn admits_entry(&self, entry: &walkdir::DirEntry) -> bool {
        self.admits(std::iter::once(Path::new(entry.file_name())))
    }
}

pub(super) type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

/// The files under `paths`, each folder's in the order of their names.
pub(super) fn entries<'a>(paths: &'a [PathBuf], flags: &'a Flags) -> Result<Entries<'a>> {
    let (files, folders) = (Filter::new(&flags.globs.files)?, Filter::new(&flags.globs.folders)?);
    let walker = Walker { flags, files, folders, several: paths.len() > 1 };
    Ok(match paths {
        [] if walker.recursive() => walker.tree(Path::new("."), true),
        [] => walker.operand(Path::new("-")),
        paths => Box::new(paths.iter().flat_map(move |path| walker.operand(path))),
    })
}

#[derive(Clone)]
struct Walker<'a> {
    flags: &'a Flags,
    files: Filter,
    folders: Filter,
    several: bool,
}

impl<'a> Walker<'a> {
    fn recursive(&self) -> bool {
        self.flags.recursive || self.flags.dereference_recursive
    }

    fn operand(&self, path: &Path) -> Entries<'a> {
        let named = self.flags.with_filename || self.several && !self.flags.no_filename;
        let (name, kind) = if path.as_os_str() == "-" {
            (self.flags.label.clone().unwrap_or_else(|| "(standard input)".into()).into(), Kind::Live)
        } else {
            let kind = match fs::metadata(path) {
                Err(error) => Kind::Failed(Error::from(error).in_file(path)),
                Ok(about)
                    if !(if about.is_dir() { &self.folders } else { &self.files }).admits_operand(path) =>
                {
                    return Box::new(std::iter::empty());
                }
                Ok(about) if about.is_dir() && self.recursive() => return self.tree(path, false),
                Ok(about) if about.is_dir() => Kind::Folder,
                Ok(about) if about.is_file() => Kind::Regular,
                Ok(_) => Kind::Live,
            };
            (path.to_owned(), kind)
        };
        Box::new(std::iter::once(Entry { path: path.to_owned(), name, named, kind }))
    }

    /// With `implied`, the root is the current folder, which nobody named and the names leave out.
    fn tree(&self, root: &Path, implied: bool) -> Entries<'a> {
        let Self { flags, files, folders, .. } = self.clone();
        let entry = move |path: PathBuf, kind| {
            let name = if implied { path.strip_prefix(".").unwrap_or(&path) } else { &path }.to_owned();
            Entry { path, name, named: !flags.no_filename, kind }
        };
        let walk = WalkDir::new(root).follow_links(flags.dereference_recursive);
        let walk = walk.sort_by(|left, right| left.path().as_os_str().cmp(right.path().as_os_str()));
        let for_links = files.clone();
        let chosen = walk.into_iter().filter_entry(move |found| {
            found.depth() == 0
                || if found.file_type().is_dir() { &folders } else { &files }.admits_entry(found)
        });
        Box::new(chosen.filter_map(move |found| match found {
            Ok(found) => found.file_type().is_file().then(|| entry(found.into_path(), Kind::Regular)),
            // A link that leads nowhere counts as a file.
            Err(error)
                if error.loop_ancestor().is_none()
                    && error.path().is_some_and(|path| {
                        path.is_symlink()
                            && !path.exists()
                            && !for_links.admits(path.file_name().map(Path::new).into_iter())
                    }) =>
            {
                None
            }
            Err(error) => {
                let mut failed = entry(error.path().map(Path::to_owned).unwrap_or_default(), Kind::Loop);
                if error.loop_ancestor().is_none() {
                    let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
                    failed.kind = Kind::Failed(Error::from(cause).in_file(&failed.name));
                }
                Some(failed)
            }
        }))
    }
}
