//! The flags that choose the files in folders.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches};

use crate::Result;
use crate::cli::options::INPUT;
use crate::input::{Options, list};
use crate::search::{Files, Folders};

#[derive(clap::Args)]
#[command(next_help_heading = INPUT)]
pub(in crate::cli) struct FileChoice {
    /// Search folders, without following the symbolic links in them
    #[arg(short, long)]
    pub recursive: bool,
    /// Search folders, following all symbolic links
    #[arg(short = 'R', long)]
    dereference_recursive: bool,
    #[command(flatten)]
    globs: Globs,
    /// In folders, obey .gitignore and .ignore as ripgrep does, and skip .git
    #[arg(long)]
    gitignore: bool,
    /// In folders, search only the files of this type, such as rust or py
    #[arg(short = 't', long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// In folders, skip the files of this type
    #[arg(long, value_name = "TYPE")]
    type_not: Vec<String>,
}

impl FileChoice {
    pub(in crate::cli) fn is_recursive(&self) -> bool {
        self.recursive || self.dereference_recursive
    }

    /// Without `paths`, it is standard input, or in a recursive search the current folder.
    pub(in crate::cli) fn files(&self, paths: &[PathBuf], input: &Options) -> Result<Files> {
        let folders = match () {
            () if self.dereference_recursive => Folders::SearchAllLinks,
            () if self.recursive => Folders::SearchWithoutLinks,
            () => Folders::Refuse,
        };
        let files = match paths {
            [] if self.is_recursive() => Files::here(),
            [] => Files::new(["-"]),
            paths => Files::new(paths),
        };
        let files = self
            .type_not
            .iter()
            .fold(self.types.iter().fold(files, Files::include_type), Files::exclude_type);
        self.globs.apply(files.folders(folders).gitignore(self.gitignore), input)
    }
}

/// Each flag's name, its value's name, and its help.
const FLAGS: [(&str, &str, &str); 4] = [
    ("include", "GLOB", "Search only the files whose names match GLOB"),
    ("exclude", "GLOB", "Skip the files whose names match GLOB"),
    ("exclude-from", "FILE", "Skip the files whose names match a line of FILE"),
    ("exclude-dir", "GLOB", "Skip the folders whose names match GLOB"),
];

/// Each flag that was given, with its value, in order. The order matters, and clap's derive loses it.
struct Globs(Vec<(&'static str, OsString)>);

impl Globs {
    fn apply(&self, mut files: Files, input: &Options) -> Result<Files> {
        for (flag, value) in &self.0 {
            let glob = value.to_string_lossy();
            files = match *flag {
                "include" => files.include(glob),
                "exclude" => files.exclude(glob),
                "exclude-dir" => files.exclude_dir(glob),
                _ => {
                    let mut globs = Vec::new();
                    // Spaces at a line's end and empty files are usual here, and get no warning.
                    list::for_each(value, &Options::new().raw(input.raw), |_, line| {
                        globs.push(String::from_utf8_lossy(line.trim_ascii_end()).into_owned());
                        Ok(())
                    })?;
                    globs.into_iter().filter(|glob| !glob.is_empty()).fold(files, Files::exclude)
                }
            };
        }
        Ok(files)
    }
}

impl clap::FromArgMatches for Globs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |(flag, ..): (&'static str, _, _)| {
            let values = matches.get_many::<OsString>(flag).into_iter().flatten();
            matches.indices_of(flag).into_iter().flatten().zip(values.map(move |value| (flag, value.clone())))
        };
        let mut all: Vec<_> = FLAGS.into_iter().flat_map(given).collect();
        all.sort();
        Ok(Self(all.into_iter().map(|(_, flag)| flag).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|globs| *self = globs)
    }
}

impl clap::Args for Globs {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(FLAGS.map(|(name, value, help)| {
            let flag =
                Arg::new(name).long(name).value_name(value).value_parser(clap::value_parser!(OsString));
            flag.action(ArgAction::Append).help(help).help_heading(INPUT)
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}
