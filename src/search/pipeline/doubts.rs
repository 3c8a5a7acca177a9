//! Warnings that may concern many files, and are given once.

use std::collections::BTreeMap;
use std::mem;
use std::path::{Path, PathBuf};

use super::misread::Misread;
use crate::input::Options;
use crate::{Cause, Message, Setting};

/// The files that one warning is about: how many they are, and the first.
#[derive(Default)]
pub(crate) struct Several {
    count: u64,
    first: PathBuf,
}

impl Several {
    pub(crate) fn add(&mut self, path: &Path) {
        if self.count == 0 {
            self.first = path.to_owned();
        }
        self.count += 1;
    }

    /// Says `warning` of the first file, if there is one, and counts the others.
    pub(crate) fn warn(&self, warning: Message, options: &Options) {
        let others = match self.count {
            0 => return,
            1 => String::new(),
            count => format!("the first of {count} such files: "),
        };
        options.warn(warning.after(others).in_file(&self.first));
    }
}

/// The streams in which a match may have been missed.
pub(super) struct Doubts<'a> {
    options: &'a Options,
    counts_containers: bool,
    containers: Several,
    /// How many of the containers are of each kind, in the order in which the kinds were met.
    kinds: Vec<(&'static str, u64)>,
    misreads: BTreeMap<Misread, Several>,
    /// The current stream has been counted among the misreads.
    is_counted: bool,
}

impl<'a> Doubts<'a> {
    pub(super) fn new(options: &'a Options, counts_containers: bool) -> Self {
        Self {
            options,
            counts_containers,
            containers: Several::default(),
            kinds: Vec::new(),
            misreads: BTreeMap::new(),
            is_counted: false,
        }
    }

    pub(super) fn begin_stream(&mut self, name: &Path, container: Option<&'static str>, is_live: bool) {
        self.is_counted = false;
        let Some(kind) = container.filter(|_| self.counts_containers) else { return };
        self.containers.add(name);
        match self.kinds.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, count)) => *count += 1,
            None => self.kinds.push((kind, 1)),
        }
        self.warn_if(is_live);
    }

    pub(super) fn add_misread(&mut self, name: &Path, misread: Misread, is_live: bool) {
        if !mem::replace(&mut self.is_counted, true) {
            self.misreads.entry(misread).or_default().add(name);
            self.warn_if(is_live);
        }
    }

    /// A live stream may never end, so its warnings cannot wait for the end of the run.
    fn warn_if(&mut self, is_live: bool) {
        if is_live {
            self.warn();
        }
    }

    /// Gives the warnings that have been gathered.
    pub(super) fn warn(&mut self) {
        for (misread, files) in mem::take(&mut self.misreads) {
            files.warn(misread.warning(), self.options);
        }
        let kinds = mem::take(&mut self.kinds);
        let Some((first_kind, _)) = kinds.first() else { return };
        let mut text = format!("this is {first_kind}, whose text may be missed: it is searched as it is");
        if kinds.len() > 1 {
            let counts: Vec<_> = kinds.iter().map(|(kind, count)| format!("{kind}: {count}")).collect();
            text += &format!(" ({})", counts.join("; "));
        }
        let warning = Message::new(Cause::Container, text)
            .remedy("convert it with {}", [Setting::Preprocessor])
            .remedy("confirm with {}", [Setting::Raw]);
        mem::take(&mut self.containers).warn(warning, self.options);
    }
}
