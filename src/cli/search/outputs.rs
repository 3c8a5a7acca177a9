//! Where results go: standard output, a file, a file for each mate, or a folder.

use std::path::{Path, PathBuf};

use super::one_format::{Checked, named_format};
use super::printing::{FileForm, Printing, Shape};
use crate::cli::output::{Output, delimited_as_named};
use crate::input::source::compression::Compression;
use crate::search::{Files, Folder, FolderFile, Mates, Sink};
use crate::{Error, Result};

pub(in crate::cli) enum Outputs<'a> {
    Stdout(&'a mut Output),
    Files(Vec<Output>),
    Folder(Box<Folder<'a>>),
}

/// Whether an output's name asks for a folder with a file for each input.
pub(in crate::cli) fn names_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator) || path.is_dir()
}

/// Refuses a level where none of `outputs` can be compressed.
pub(in crate::cli) fn check_level<'p>(
    level: Option<u32>,
    mut outputs: impl Iterator<Item = &'p PathBuf>,
) -> Result<()> {
    if level.is_some() && !outputs.any(|path| names_folder(path) || Compression::named_by(path).is_some()) {
        return Err(Error::invalid(
            "--level needs an --output that is compressed, such as FILE.gz, or a FOLDER/",
        ));
    }
    Ok(())
}

impl<'a> Outputs<'a> {
    /// Begins the outputs `paths` for a search of `inputs`. `None` if there are no paths.
    pub(in crate::cli) fn open(
        paths: &[PathBuf],
        inputs: &Files,
        printing: &Printing<'a>,
        level: Option<u32>,
    ) -> Result<Option<Self>> {
        Ok(Some(match paths {
            [] => return Ok(None),
            [path] if names_folder(path) => {
                let printing =
                    Printing { is_for_folder: true, file_form: FileForm::Whole, ..printing.clone() };
                // A table is written as each file's name says.
                let is_table = matches!(printing.shape, Shape::Table(_));
                let new_sink = move |file: FolderFile| {
                    let delimited = delimited_as_named(file.input());
                    printing.sink(file, delimited, None)
                };
                let folder = Folder::create(path, inputs, new_sink)?.share_formatter(!is_table);
                Self::Folder(level.into_iter().fold(folder, Folder::level).into())
            }
            _ => {
                let mut files: Vec<_> =
                    paths.iter().map(|path| Output::file(path, level)).collect::<Result<_>>()?;
                if printing.file_form == FileForm::Mixed {
                    files.iter_mut().for_each(Output::take_any_format);
                }
                Self::Files(files)
            }
        }))
    }

    pub(in crate::cli) fn sink(&mut self, printing: &Printing<'a>) -> Box<dyn Sink + '_> {
        fn sink_of<'s>(out: &'s mut Output, printing: &Printing<'s>) -> Box<dyn Sink + 's> {
            let delimited = out.delimited();
            let Some(path) = out.path().map(Path::to_owned) else {
                return printing.sink(out, delimited, None);
            };
            let sink = printing.sink(out, delimited, named_format(&path));
            if !printing.writes_bare_records() {
                return sink;
            }
            Box::new(Checked::new(sink, path, matches!(printing.shape, Shape::Annotated)))
        }
        match self {
            Self::Stdout(out) => sink_of(out, printing),
            Self::Files(files) => match &mut files[..] {
                [first, second] => Box::new(Mates([sink_of(first, printing), sink_of(second, printing)])),
                files => sink_of(&mut files[0], printing),
            },
            Self::Folder(folder) => Box::new(folder),
        }
    }

    /// The one output, for a report on all inputs together.
    pub(in crate::cli) fn only(&mut self) -> Result<&mut Output> {
        match self {
            Self::Stdout(out) => Ok(out),
            Self::Files(files) if files.len() == 1 => Ok(&mut files[0]),
            _ => {
                Err(Error::invalid("--tally, --missing and --count-table write one file, also with --paired"))
            }
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self, Self::Stdout(out) if out.is_terminal())
    }

    /// Puts all the files and folders in place, or none.
    pub(in crate::cli) fn commit_all(all: impl IntoIterator<Item = Self>) -> Result<()> {
        let mut files = Vec::new();
        let mut folders = Vec::new();
        for outputs in all {
            match outputs {
                Self::Stdout(out) => std::io::Write::flush(out)?,
                Self::Files(more) => files.extend(more),
                Self::Folder(folder) => folders.push(folder.finish()?),
            }
        }
        Output::commit_all(files, folders)
    }
}
