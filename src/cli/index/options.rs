//! What the corpus commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rayon::prelude::*;
use serde::Serialize;

use crate::cli::options::{Reading, Threads, suggest_building};
use crate::cli::output::{Text, warn};
use crate::index::Index;
use crate::input::documents::{Documents, Format};
use crate::{Error, Result};

// The index, or indexes, to query.
#[derive(clap::Args)]
pub(super) struct Indexes {
    /// A saved index, or a folder of them
    index: PathBuf,

    /// Query this index too, with its documents numbered after those before it; may be repeated
    #[arg(long, value_name = "INDEX")]
    also: Vec<PathBuf>,
}

impl Indexes {
    pub(super) fn open(&self) -> Result<Index> {
        let paths = std::iter::once(&self.index).chain(&self.also);
        let remedy = "if it is a corpus, index it first with `strawl index build -o INDEX PATH`";
        let open = |path: &PathBuf| Index::open(path).map_err(|error| suggest_building(error, path, remedy));
        paths.map(open).collect::<Result<Vec<_>>>().map(Index::join)
    }
}

// The documents to read.
#[derive(clap::Args)]
pub(super) struct Docs {
    /// Files and folders [default: standard input]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// What one document is [default: by extension, else file]
    #[arg(long, value_name = "KIND")]
    #[arg(value_parser = PossibleValuesParser::new(["file", "line", "json", "jsonl", "fasta", "fastq", "parquet", "auto"]).try_map(|name| name.parse::<Format>()))]
    docs: Option<Format>,

    /// The field of JSON or Parquet that holds the text; a.b is a nested one [default: text]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,

    /// The records are the elements of the JSON array at PATH
    #[arg(long, value_name = "PATH")]
    each: Option<String>,

    /// Open archives, and read the members whose names match GLOB; may be repeated
    #[arg(long, value_name = "GLOB")]
    member: Vec<String>,

    /// Leave out bad records and report them, instead of stopping
    #[arg(long)]
    skip_bad: bool,

    #[command(flatten)]
    reading: Reading,
}

impl Docs {
    pub(super) fn documents(&self, threads: Threads) -> Result<Documents> {
        let paths = if self.paths.is_empty() { &["-".into()][..] } else { &self.paths };
        let options = self.reading.options()?.threads(threads.count());
        let mut documents = Documents::new(paths).skip_bad(self.skip_bad).options(options);
        if let Some(format) = self.docs {
            documents = documents.format(format);
        }
        documents = self.each.iter().fold(documents, Documents::each);
        documents = self.member.iter().fold(documents, Documents::member);
        match &self.field {
            None => Ok(documents),
            Some(field)
                if matches!(
                    self.docs,
                    None | Some(Format::Jsonl | Format::Json | Format::Parquet | Format::Auto)
                ) =>
            {
                Ok(documents.field(field))
            }
            Some(_) => Err(Error::invalid("--field is for --docs jsonl, json, parquet and auto")),
        }
    }
}

// `--memory SIZE`.
#[derive(clap::Args)]
pub(super) struct Memory {
    /// Stay within SIZE, such as 500M or 8GiB, using temporary files in $TMPDIR; the answers are
    /// the same for any SIZE [default: half of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,
}

impl Memory {
    /// The program, its buffers and its smallest tables need about this much, whatever is asked.
    const LEAST: u64 = 24_000_000;

    pub(super) fn apply<T>(&self, work: T, set: fn(T, u64) -> T) -> T {
        if let Some(bytes) = self.memory.filter(|&bytes| bytes < Self::LEAST) {
            warn(format_args!(
                "--memory is {}, but the work may need {} MB, and is slow with less; a size has a unit, as in 500M or 8G",
                counted(bytes, "byte"),
                Self::LEAST / 1_000_000
            ));
        }
        self.memory.into_iter().fold(work, set)
    }
}

fn size(text: &str) -> Result<u64, &'static str> {
    parse_size::parse_size(text).ok().filter(|&bytes| bytes > 0).ok_or("expected a size such as 500M or 8GiB")
}

pub(super) fn length(text: &str) -> Result<usize, &'static str> {
    crate::cli::options::at_least_one(text).or(Err("expected a number of bytes, at least 1"))
}

/// `1 byte`, `2 bytes`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn warn_of_skipped(skipped: u64) {
    if skipped > 0 {
        warn(format_args!("skipped {}", counted(skipped, "bad record")));
    }
}

/// A document, as JSON shows it.
#[derive(Serialize)]
pub(super) struct Origin<'a> {
    pub doc: usize,
    pub path: Option<Text<'a>>,
    pub line: Option<u64>,
    pub name: Option<Text<'a>>,
}

impl<'a> Origin<'a> {
    pub(super) fn of(index: &'a Index, doc: usize) -> Self {
        match index.document(doc) {
            Some(found) => {
                Self { doc, path: found.path.map(Text), line: found.line, name: found.name.map(Text) }
            }
            None => Self { doc, path: None, line: None, name: None },
        }
    }
}

/// Answers batches of queries. Threads start only when a batch is worth them.
pub(super) struct Workers {
    threads: Threads,
    pool: Option<rayon::ThreadPool>,
}

impl Workers {
    const WORTH_THREADS: usize = 64;

    pub(super) fn new(threads: Threads) -> Self {
        Self { threads, pool: None }
    }

    pub(super) fn map<Q: Sync, A: Send>(&mut self, queries: &[Q], answer: impl Fn(&Q) -> A + Sync) -> Vec<A> {
        if self.pool.is_none() && queries.len() >= Self::WORTH_THREADS && self.threads.count() > 1 {
            self.pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.count()).build().ok();
        }
        match &self.pool {
            Some(pool) => pool.install(|| queries.par_iter().map(&answer).collect()),
            None => queries.iter().map(answer).collect(),
        }
    }
}
