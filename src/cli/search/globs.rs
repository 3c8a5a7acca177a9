//! The flags that choose files and members by their names. The order of `--include` and `--exclude` matters, which
//! clap's derive loses.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches};

use crate::Result;
use crate::cli::options::INPUT;
use crate::input::{Options, list};
use crate::search::Files;

/// Each flag's name, its value's name, and its help.
const FLAGS: [(&str, &str, &str); 7] = [
    ("include", "GLOB", "Search only the files whose names match GLOB"),
    ("exclude", "GLOB", "Skip the files whose names match GLOB"),
    ("exclude-from", "FILE", "Skip the files whose names match a line of FILE"),
    ("exclude-dir", "GLOB", "Skip the folders whose names match GLOB"),
    ("member", "GLOB", "In archives, search only the members whose names match GLOB"),
    ("pre", "COMMAND", "Search what COMMAND FILE prints, in place of each file"),
    ("pre-glob", "GLOB", "Run --pre only for the files that match GLOB"),
];

/// Each flag that was given, with its value, in order.
pub(super) struct Globs(Vec<(&'static str, OsString)>);

impl Globs {
    pub(super) fn apply(&self, mut files: Files, input: &Options) -> Result<Files> {
        for (flag, value) in &self.0 {
            let glob = value.to_string_lossy();
            files = match *flag {
                "include" => files.include(glob),
                "exclude" => files.exclude(glob),
                "exclude-dir" => files.exclude_dir(glob),
                "member" => files.member(glob),
                "pre" => files.preprocessor(value),
                "pre-glob" => files.preprocess_only(glob),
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
