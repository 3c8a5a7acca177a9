//! `strawl.Matcher`.

use std::path::PathBuf;
use std::sync::OnceLock;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};
use strawl::find::{Boundary, IndicatorKind, Semantics, Set, Syntax};
use strawl::input::patterns::Patterns;

use crate::batch::Row;
use crate::errors::{OrRaise, worded};
use crate::expression::{deferred, is_expression};
use crate::extract::{self, Describer};
use crate::files::{Column, Paths};
use crate::replace::{Replacements, splice};
use crate::results::{Ragged, list};
use crate::rule::{Amount, Regex, Rule};
use crate::scan::{count, find_all, find_details, find_in_bytes, is_match};
use crate::search::{Query, Records, Target};
use crate::text::{Text, to_str};
use crate::{batch, files, work};

/// Searches texts for any of a list of patterns.
///
/// `patterns` is an iterable or a column of `str` or bytes; a `str` stands for its UTF-8. Of a dictionary
/// it takes the keys alone; to use the values as replacements, give the same dictionary to `replace`.
/// `ignore_case` compares by Unicode simple case folding. `whole_words` wants no letter, mark,
/// digit or `_` on either side of a match. With `indicators`, each pattern matches as the domain,
/// network, hash, URL or mail address that it is, and what `exceptions` match never does.
///
/// `normalize` takes texts with the same NFKC form as equal, `ignore_accents` also those that differ in
/// accents, and `ignore_spacing` any two runs of white space. `unspaced_words` is `whole_words`, where each
/// character of Chinese, Japanese or Thai is a word. `ignore_typography` takes straight and curly quotes as
/// equal, and all dashes, and ignores soft hyphens.
///
/// With `wildcards`, `*` is any run of characters and `?` is any one. With `regex=True` the patterns are regular
/// expressions in Perl's style, and with `regex="extended"` those of `grep -E`. `skip_bad_patterns` leaves out
/// those that cannot be used, with a warning. With `first`, a text has only the matches of the earliest
/// pattern that matches it.
///
/// `ngrams` makes patterns of all runs of that many words of each entry, except those that more than
/// `max_shared` entries have; see `coverage`.
///
/// `edits` allows so many characters to be inserted, deleted or replaced, or a percentage such as "10%".
/// `mismatches` allows only replacing, and `transpositions` makes a swap of two neighbours one edit. Of
/// matches that overlap, the closest is then taken. `dna` searches both strands, or the `strand` "forward"
/// or "reverse", with IUPAC codes; `kmers` makes patterns of all substrings of that length.
///
/// `rows` is a table with a row for each pattern, whose cells are kept as text, and `names` has a name for each.
/// `extract` gives them with the matches.
///
/// Matches are leftmost-longest. Offsets count characters in a `str` and bytes in anything else,
/// so `text[start:end]` is always the match. A matcher is immutable, and threads may share it.
///
/// >>> Matcher(["tea", "teapot"], ignore_case=True).find_all("Tea in a TEAPOT")
/// [(0, 3, 0), (9, 15, 1)]
#[pyclass(module = "strawl", frozen, weakref)]
pub struct Matcher {
    leftmost: Set,
    overlapping: Set,
    /// The names of the cells in the patterns' rows, once they have been needed.
    columns: OnceLock<Vec<String>>,
}

impl Matcher {
    fn from_set(set: &Set, whole_words: bool, unspaced_words: bool, first: bool) -> PyResult<Self> {
        let leftmost = set.with_first_pattern(first).with_boundary(match (unspaced_words, whole_words) {
            (true, _) => Boundary::UnspacedWord,
            (false, true) => Boundary::Word,
            (false, false) => Boundary::Anywhere,
        });
        leftmost.check_edits().or_raise()?;
        Ok(Self {
            overlapping: leftmost.with_semantics(Semantics::Overlapping),
            leftmost,
            columns: OnceLock::new(),
        })
    }

    fn set(&self, overlapping: bool) -> &Set {
        if overlapping { &self.overlapping } else { &self.leftmost }
    }

    fn columns(&self) -> &[String] {
        self.columns.get_or_init(|| self.leftmost.columns().map(String::from).collect())
    }

    fn set_for_details(&self, overlapping: bool, whole_values: bool) -> Set {
        let set = self.set(overlapping);
        if whole_values { set.with_boundary(Boundary::Whole) } else { set.clone() }
    }
}

fn gathered(patterns: &Bound<'_, PyAny>) -> PyResult<Ragged<u8>> {
    let mut joined = Ragged::default();
    batch::for_each(patterns, |pattern| {
        let pattern = pattern.ok_or_else(|| PyTypeError::new_err("a pattern cannot be None or null"))?;
        joined.try_push(pattern.bytes)
    })?;
    Ok(joined)
}

/// A list without patterns yet, which has the rows and the names of those to come.
fn described(rows: Option<&Bound<'_, PyAny>>, names: Option<&Bound<'_, PyAny>>) -> PyResult<Patterns> {
    let mut list = Patterns::new([""; 0]);
    if let Some(rows) = rows {
        let columns = rows.py().import(batch::COLUMNS)?.call_method1("text_columns", (rows,))?;
        for column in columns.try_iter()? {
            let (name, cells): (String, Bound<'_, PyAny>) = column?.extract()?;
            list = list.cells(name, gathered(&cells)?.rows().flatten());
        }
    }
    if let Some(names) = names {
        let mut all = Ragged::default();
        batch::for_each(names, |name| all.try_push(name.map_or(&[], |name| name.bytes)))?;
        list = list.names(all.rows().flatten());
    }
    Ok(list)
}

#[pymethods]
impl Matcher {
    #[new]
    #[pyo3(signature = (patterns, *, rows=None, names=None, ignore_case=false, whole_words=false, indicators=false, exceptions=None,
        normalize=false, ignore_accents=false, ignore_spacing=false, unspaced_words=false,
        edits=None, mismatches=None, transpositions=false, dna=false, strand=None, kmers=None, ignore_typography=false, wildcards=false,
        regex=None, skip_bad_patterns=false, ngrams=None, max_shared=None, first=false))]
    #[expect(clippy::too_many_arguments, reason = "keyword arguments")]
    fn new(
        patterns: &Bound<'_, PyAny>,
        rows: Option<&Bound<'_, PyAny>>,
        names: Option<&Bound<'_, PyAny>>,
        ignore_case: bool,
        whole_words: bool,
        indicators: bool,
        exceptions: Option<&Bound<'_, PyAny>>,
        normalize: bool,
        ignore_accents: bool,
        ignore_spacing: bool,
        unspaced_words: bool,
        edits: Option<Amount>,
        mismatches: Option<Amount>,
        transpositions: bool,
        dna: bool,
        strand: Option<&str>,
        kmers: Option<usize>,
        ignore_typography: bool,
        wildcards: bool,
        regex: Option<Regex>,
        skip_bad_patterns: bool,
        ngrams: Option<usize>,
        max_shared: Option<usize>,
        first: bool,
    ) -> PyResult<Self> {
        let rule = Rule {
            ignore_case,
            indicators,
            normalize,
            ignore_accents,
            ignore_spacing,
            edits,
            mismatches,
            transpositions,
            dna,
            strand,
            kmers,
            ignore_typography,
            wildcards,
            regex,
            skip_bad_patterns,
            ngrams,
            max_shared,
        };
        let builder = rule.builder()?;
        let (py, joined, exceptions) =
            (patterns.py(), gathered(patterns)?, exceptions.map(gathered).transpose()?);
        let is_described = rows.is_some() || names.is_some();
        let described = described(rows, names)?;
        let set = files::with_options(py, None, |options| {
            work::run_or_abandon(py, joined.items.len(), move || {
                let exceptions = exceptions.iter().flat_map(|all| all.rows().flatten());
                let builder = builder.except(exceptions);
                let given = joined.rows().map(Option::unwrap_or_default);
                if !indicators && !is_described {
                    return builder.build(given);
                }
                // The reader of lists is what warns of doubtful entries.
                given.fold(described.options(options), Patterns::pattern).build(builder)
            })
        })?;
        let set = set.or_raise()?;
        if !indicators && !is_described {
            set.warnings().iter().try_for_each(|warning| files::warn(py, worded(warning)))?;
        }
        Self::from_set(&set, whole_words, unspaced_words, first)
    }

    /// A matcher of files, read as `strawl find -f` reads them: a pattern on each line.
    ///
    /// With `column`, a name or a number from 1, the files are tables. A named column's rows are kept
    /// for `row` and `save`, unless `keep_rows` is false. With `indicators`, the files are read as threat
    /// feeds are published, and what the lists in `except_files` name never matches. With `dna`, they may be
    /// FASTA or FASTQ.
    #[classmethod]
    #[pyo3(signature = (paths, *, column=None, encoding=None, ignore_case=false, whole_words=false, keep_rows=true,
        indicators=false, except_files=None, normalize=false, ignore_accents=false, ignore_spacing=false,
        unspaced_words=false, edits=None, mismatches=None, transpositions=false, dna=false,
        strand=None, kmers=None, ignore_typography=false, wildcards=false,
        regex=None, skip_bad_patterns=false, ngrams=None, max_shared=None, first=false))]
    #[expect(clippy::too_many_arguments, reason = "keyword arguments")]
    fn from_files(
        class: &Bound<'_, PyType>,
        paths: Paths,
        column: Option<Column>,
        encoding: Option<&str>,
        ignore_case: bool,
        whole_words: bool,
        keep_rows: bool,
        indicators: bool,
        except_files: Option<Paths>,
        normalize: bool,
        ignore_accents: bool,
        ignore_spacing: bool,
        unspaced_words: bool,
        edits: Option<Amount>,
        mismatches: Option<Amount>,
        transpositions: bool,
        dna: bool,
        strand: Option<&str>,
        kmers: Option<usize>,
        ignore_typography: bool,
        wildcards: bool,
        regex: Option<Regex>,
        skip_bad_patterns: bool,
        ngrams: Option<usize>,
        max_shared: Option<usize>,
        first: bool,
    ) -> PyResult<Self> {
        let rule = Rule {
            ignore_case,
            indicators,
            normalize,
            ignore_accents,
            ignore_spacing,
            edits,
            mismatches,
            transpositions,
            dna,
            strand,
            kmers,
            ignore_typography,
            wildcards,
            regex,
            skip_bad_patterns,
            ngrams,
            max_shared,
        };
        let builder = rule.builder()?;
        let set = files::with_options(class.py(), encoding, |options| {
            let exceptions =
                Patterns::new(except_files.map_or(Vec::new(), |paths| paths.0)).options(options.clone());
            let mut patterns = Patterns::new(paths.0).options(options).keep_rows(keep_rows);
            if let Some(Column(column)) = column {
                patterns = patterns.column(&column).or_raise()?;
            }
            let build = move || patterns.build(exceptions.add_as_exceptions(builder)?);
            work::run_or_abandon(class.py(), usize::MAX, build)?.or_raise()
        })?;
        Self::from_set(&set, whole_words, unspaced_words, first)
    }

    /// Whether any pattern occurs in `text`.
    fn is_match(&self, py: Python<'_>, text: Text<'_>) -> PyResult<bool> {
        let text = text.view();
        work::run(py, text.bytes.len(), |stop| is_match(&self.leftmost, Row::alone(text, stop)))
    }

    /// The number of matches in `text`.
    #[pyo3(signature = (text, *, overlapping=false))]
    fn count(&self, py: Python<'_>, text: Text<'_>, overlapping: bool) -> PyResult<i64> {
        let text = text.view();
        work::run(py, text.bytes.len(), |stop| count(self.set(overlapping), Row::alone(text, stop)))
    }

    /// The matches as `(start, end, pattern_index)`, by start and then by end.
    ///
    /// With `overlapping`, every occurrence of every pattern. Equal patterns have the index of the
    /// first.
    #[pyo3(signature = (text, *, overlapping=false))]
    fn find_all<'py>(
        &self,
        py: Python<'py>,
        text: Text<'_>,
        overlapping: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (text, mut spans) = (text.view(), Vec::new());
        work::run(py, text.bytes.len(), |stop| {
            find_all(self.set(overlapping), Row::alone(text, stop), &mut spans)
        })?;
        list(py, spans, Ok)
    }

    /// As `find_all`, with each match as `(start, end, pattern_index, distance, reverse)`.
    ///
    /// `reverse` says that a pattern's reverse complement matched. With `whole_values`, a match is all of `text`.
    #[pyo3(signature = (text, *, overlapping=false, whole_values=false))]
    fn find_details<'py>(
        &self,
        py: Python<'py>,
        text: Text<'_>,
        overlapping: bool,
        whole_values: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (set, text, mut found) =
            (self.set_for_details(overlapping, whole_values), text.view(), Vec::new());
        work::run(py, text.bytes.len(), |stop| find_details(&set, Row::alone(text, stop), &mut found))?;
        list(py, found, Ok)
    }

    /// The matches as dictionaries of `start`, `end`, `text`, `pattern`, `name`, `row` and `rows`.
    ///
    /// `rows` has the row of each entry with that pattern, if there are several. What is absent is `None`.
    #[pyo3(signature = (text, *, overlapping=false))]
    fn extract<'py>(
        &self,
        py: Python<'py>,
        text: Text<'_>,
        overlapping: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let set = self.set(overlapping);
        let text = text.view();
        let mut spans = Vec::new();
        work::run(py, text.bytes.len(), |stop| find_in_bytes(set, Row::alone(text, stop), &mut spans))?;
        Describer::new(py, set, self.columns()).list(text, &spans)
    }

    /// With `ngrams`: `(entry_index, covered_words, words)` for each entry that shares a run with `text`.
    fn coverage(&self, py: Python<'_>, text: Text<'_>) -> PyResult<Vec<(usize, usize, usize)>> {
        if self.leftmost.matching().ngrams.is_none() {
            return Err(PyValueError::new_err("coverage needs a matcher with ngrams="));
        }
        let text = text.view();
        let all = work::run(py, text.bytes.len(), |_| Ok(self.leftmost.coverage([text.bytes])))?;
        Ok(all.into_iter().map(|entry| (entry.entry, entry.covered, entry.words)).collect())
    }

    /// `text` with its matches replaced, in one pass.
    ///
    /// `replacements` is one string for all patterns, a sequence or a column with one for each, a
    /// mapping from the patterns as they were given, or a function of a match as `extract` gives it.
    /// With `keep_case`, a replacement is written in capitals or with a first capital if its match is.
    /// If equal patterns match and have different replacements, the first is used, with a warning.
    #[pyo3(signature = (text, replacements, *, keep_case=false))]
    fn replace<'py>(
        &self,
        text: Text<'_>,
        replacements: &Bound<'py, PyAny>,
        keep_case: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, text, mut spans) = (replacements.py(), text.view(), Vec::new());
        work::run(py, text.bytes.len(), |stop| {
            find_in_bytes(&self.leftmost, Row::alone(text, stop), &mut spans)
        })?;
        let mut replaced = Vec::new();
        if replacements.is_callable() {
            let mut describer = Describer::new(py, &self.leftmost, self.columns());
            describer.replace(text, &spans, replacements, keep_case, &mut replaced)?;
            return text.same_kind(py, &replaced);
        }
        let source = Replacements::new(&self.leftmost, replacements)?;
        let table = source.table(&spans)?;
        work::run(py, text.bytes.len(), |stop| {
            splice(text.bytes, &spans, &table, keep_case, stop, &mut replaced)
        })?;
        text.same_kind(py, &replaced)
    }

    /// `is_match` for each text of a list or a column, on all cores. Nulls stay null.
    ///
    /// Like the other `_many` methods, it turns an expression of Polars into an expression.
    #[pyo3(signature = (texts, *, threads=None))]
    fn is_match_many<'py>(
        this: &Bound<'py, Self>,
        texts: &Bound<'py, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if is_expression(texts)? {
            return deferred(this, "is_match_many", texts, threads, &[]);
        }
        let set = this.get().set(false);
        batch::with(texts, threads, |batch| batch.searching(set).scalars(|row| is_match(set, row).map(Some)))
    }

    /// `count` for each text of a list or a column, on all cores. Nulls stay null.
    #[pyo3(signature = (texts, *, overlapping=false, threads=None))]
    fn count_many<'py>(
        this: &Bound<'py, Self>,
        texts: &Bound<'py, PyAny>,
        overlapping: bool,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if is_expression(texts)? {
            return deferred(
                this,
                "count_many",
                texts,
                threads,
                &[("overlapping", overlapping.into_bound_py_any(this.py())?)],
            );
        }
        let set = this.get().set(overlapping);
        batch::with(texts, threads, |batch| batch.searching(set).scalars(|row| count(set, row).map(Some)))
    }

    /// `find_all` for each text of a list or a column, on all cores. Nulls stay null.
    ///
    /// In a column, a match is a struct with the fields `start`, `end` and `pattern`.
    #[pyo3(signature = (texts, *, overlapping=false, threads=None))]
    fn find_all_many<'py>(
        this: &Bound<'py, Self>,
        texts: &Bound<'py, PyAny>,
        overlapping: bool,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if is_expression(texts)? {
            return deferred(
                this,
                "find_all_many",
                texts,
                threads,
                &[("overlapping", overlapping.into_bound_py_any(this.py())?)],
            );
        }
        let set = this.get().set(overlapping);
        batch::with(texts, threads, |batch| {
            batch.searching(set).spans("pattern", |row, spans| find_all(set, row, spans))
        })
    }

    /// `find_details` for each text of a list or a column, on all cores. Nulls stay null.
    ///
    /// In a column, a match is a struct with the fields `start`, `end`, `pattern`, `distance` and `reverse`.
    #[pyo3(signature = (texts, *, overlapping=false, whole_values=false, threads=None))]
    fn find_details_many<'py>(
        this: &Bound<'py, Self>,
        texts: &Bound<'py, PyAny>,
        overlapping: bool,
        whole_values: bool,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if is_expression(texts)? {
            let keywords = [
                ("overlapping", overlapping.into_bound_py_any(this.py())?),
                ("whole_values", whole_values.into_bound_py_any(this.py())?),
            ];
            return deferred(this, "find_details_many", texts, threads, &keywords);
        }
        let set = this.get().set_for_details(overlapping, whole_values);
        batch::with(texts, threads, |batch| batch.details(|row, found| find_details(&set, row, found)))
    }

    /// `extract` for each text of a list or a column, on all cores. Nulls stay null.
    ///
    /// In a column, a match is a struct. It has `row` and `rows` only if the matcher has rows.
    #[pyo3(signature = (texts, *, overlapping=false, threads=None))]
    fn extract_many<'py>(
        this: &Bound<'py, Self>,
        texts: &Bound<'py, PyAny>,
        overlapping: bool,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = this.py();
        if is_expression(texts)? {
            return deferred(
                this,
                "extract_many",
                texts,
                threads,
                &[("overlapping", overlapping.into_bound_py_any(py)?)],
            );
        }
        batch::with(texts, threads, |batch| {
            extract::many(batch, py, this.get().set(overlapping), this.get().columns())
        })
    }

    /// `replace` for each text of a list or a column, on all cores. Nulls stay null.
    #[pyo3(signature = (texts, replacements, *, keep_case=false, threads=None))]
    fn replace_many<'py>(
        this: &Bound<'py, Self>,
        texts: &Bound<'py, PyAny>,
        replacements: &Bound<'py, PyAny>,
        keep_case: bool,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if is_expression(texts)? {
            let keywords = [
                ("replacements", replacements.clone()),
                ("keep_case", keep_case.into_bound_py_any(this.py())?),
            ];
            return deferred(this, "replace_many", texts, threads, &keywords);
        }
        let set = this.get().set(false);
        let source =
            (!replacements.is_callable()).then(|| Replacements::new(set, replacements)).transpose()?;
        batch::with(texts, threads, |batch| {
            let found =
                batch.searching(set).ragged(|row, spans| find_in_bytes(set, row, spans).map(|()| true))?;
            let Some(source) = &source else {
                let mut describer = Describer::new(this.py(), set, this.get().columns());
                let mut replaced = Ragged::default();
                for (text, spans) in batch.views().zip(found.rows()) {
                    if let Some((text, spans)) = text.zip(spans) {
                        describer.replace(text, spans, replacements, keep_case, &mut replaced.items)?;
                    }
                    replaced.end_row(text.is_some());
                }
                return batch.texts(replaced, false);
            };
            let table = source.table(&found.items)?;
            let replaced = batch.ragged(|row, replaced| {
                let spans = found.row(row.number).unwrap_or_default();
                splice(row.text.bytes, spans, &table, keep_case, row.stop, replaced).map(|()| true)
            })?;
            batch.texts(replaced, false)
        })
    }

    /// Iterates over the lines or records of files and folders that have a match, as `strawl find` does.
    ///
    /// The `options`, which `count_files` and `tally_files` take too:
    ///
    /// - `docs`: what a record is: "line", "json", "jsonl", "csv", "spaced", "parquet", "fasta" or "fastq".
    ///   With "auto", each file is read as what it is.
    /// - `field`: the columns or JSON fields to search, as their decoded values.
    /// - `whole_values`: a match must be a whole line or value.
    /// - `min_hits`: a record needs matches that start at this many of its positions.
    /// - `min_coverage`: with `ngrams`, a record needs this percentage of the words of one entry.
    /// - `paired`: the two files hold mates, which are selected together and come in turns.
    /// - `include`, `exclude`: globs for the files' names. `member`: for the members of archives.
    /// - `encoding`, `threads`.
    /// - `skip_bad`: an unreadable file or a broken record is a warning. Otherwise the first one
    ///   raises, once all the others have been searched.
    #[pyo3(signature = (paths, *, invert=false, overlapping=false, max_count=None, **options))]
    fn search_files(
        &self,
        paths: Paths,
        invert: bool,
        overlapping: bool,
        max_count: Option<u64>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Records> {
        let mut query =
            Query::new("search_files", Target::Set(self.set(overlapping).clone()), paths, options)?;
        (query.invert, query.max_count) = (invert, max_count);
        Records::start(query)
    }

    /// The number of records with a match in each file. See `search_files`.
    #[pyo3(signature = (paths, *, invert=false, **options))]
    fn count_files<'py>(
        &self,
        py: Python<'py>,
        paths: Paths,
        invert: bool,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let mut query = Query::new("count_files", Target::Set(self.leftmost.clone()), paths, options)?;
        query.invert = invert;
        query.count(py)
    }

    /// How often each pattern occurs in some files, overlaps included. See `search_files`.
    ///
    /// With `missing`, the patterns that never occur are listed too.
    #[pyo3(signature = (paths, *, missing=false, **options))]
    fn tally_files<'py>(
        &self,
        py: Python<'py>,
        paths: Paths,
        missing: bool,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        Query::new("tally_files", Target::Set(self.leftmost.clone()), paths, options)?.tally(
            py,
            &self.leftmost,
            missing,
        )
    }

    /// The table row that the pattern at `index` came from, by its columns' names, or `None`.
    fn row<'py>(&self, py: Python<'py>, index: isize) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.pattern(py, index)?;
        extract::row_of(py, &self.leftmost, index as usize)
    }

    /// What the indicator at `index` is: "domain", "network", "hash", "url", "email" or "text".
    fn kind(&self, py: Python<'_>, index: isize) -> PyResult<Option<&'static str>> {
        self.pattern(py, index)?;
        Ok(self.leftmost.kind(index as usize).map(IndicatorKind::name))
    }

    /// The list that the indicator at `index` was read from and its line there, or `None`.
    fn source(&self, py: Python<'_>, index: isize) -> PyResult<Option<(&str, u64)>> {
        self.pattern(py, index)?;
        Ok(self.leftmost.source(index as usize))
    }

    /// The name of the pattern at `index`, from `names` or from its FASTA or FASTQ record, or `None`.
    fn name<'py>(&self, py: Python<'py>, index: isize) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.pattern(py, index)?;
        self.leftmost.name(index as usize).map(|name| to_str(py, name)).transpose()
    }

    /// Whether the patterns are indicators.
    #[getter]
    fn indicators(&self) -> bool {
        self.leftmost.has_indicators()
    }

    /// The pattern at `index`, as it was given, but always as a `str`. An indicator is in its plain form.
    fn pattern<'py>(&self, py: Python<'py>, index: isize) -> PyResult<Bound<'py, PyAny>> {
        let pattern = usize::try_from(index).ok().and_then(|index| self.leftmost.spelling(index));
        to_str(py, &pattern.ok_or_else(|| PyIndexError::new_err("pattern index out of range"))?)
    }

    /// Whether case is ignored.
    #[getter]
    fn ignore_case(&self) -> bool {
        self.leftmost.ignores_case()
    }

    /// Whether texts with the same NFKC form are equal.
    #[getter]
    fn normalize(&self) -> bool {
        self.leftmost.normalizes()
    }

    /// Whether accents are ignored.
    #[getter]
    fn ignore_accents(&self) -> bool {
        self.leftmost.ignores_accents()
    }

    /// Whether any two runs of white space are equal.
    #[getter]
    fn ignore_spacing(&self) -> bool {
        self.leftmost.ignores_spacing()
    }

    /// Whether kinds of quotes and dashes are equal.
    #[getter]
    fn ignore_typography(&self) -> bool {
        self.leftmost.matching().ignore_typography
    }

    /// Whether a text has only the matches of the earliest pattern that matches it.
    #[getter]
    fn first(&self) -> bool {
        self.leftmost.takes_first_pattern()
    }

    /// Whether only whole words match.
    #[getter]
    fn whole_words(&self) -> bool {
        self.leftmost.boundary() != Boundary::Anywhere
    }

    /// Whether each character of a script without spaces is a word.
    #[getter]
    fn unspaced_words(&self) -> bool {
        self.leftmost.boundary() == Boundary::UnspacedWord
    }

    /// Writes the file that `strawl compile` writes, whole or not at all.
    ///
    /// It holds all options but `whole_words`, `unspaced_words` and `first`, which are chosen on opening.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.leftmost.save(path)).or_raise()
    }

    /// Maps a saved set, in the same time at any size. Processes share its memory.
    #[classmethod]
    #[pyo3(signature = (path, *, whole_words=false, unspaced_words=false, first=false))]
    fn open(
        class: &Bound<'_, PyType>,
        path: PathBuf,
        whole_words: bool,
        unspaced_words: bool,
        first: bool,
    ) -> PyResult<Self> {
        Self::from_set(&class.py().detach(|| Set::open(path)).or_raise()?, whole_words, unspaced_words, first)
    }

    /// Checks every byte of the file that was opened, and raises `ValueError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        files::verify(py, &self.leftmost, Set::verify)
    }

    #[classmethod]
    #[pyo3(signature = (saved, whole_words, unspaced_words=false, first=false))]
    fn _unpickle(
        class: &Bound<'_, PyType>,
        saved: &[u8],
        whole_words: bool,
        unspaced_words: bool,
        first: bool,
    ) -> PyResult<Self> {
        Self::from_set(
            &class.py().detach(|| Set::from_bytes(saved)).or_raise()?,
            whole_words,
            unspaced_words,
            first,
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<impl IntoPyObject<'py>> {
        let (unpickle, (saved,)) = files::reduce::<Self>(py, || self.leftmost.to_bytes())?;
        Ok((unpickle, (saved, self.whole_words(), self.unspaced_words(), self.first())))
    }

    fn __len__(&self) -> usize {
        self.leftmost.len()
    }

    fn __repr__(&self) -> String {
        let options = [
            (self.ignore_case(), ", ignore_case"),
            (self.normalize(), ", normalize"),
            (self.ignore_accents(), ", ignore_accents"),
            (self.ignore_spacing(), ", ignore_spacing"),
            (self.ignore_typography(), ", ignore_typography"),
            (self.first(), ", first"),
            (self.whole_words(), ", whole_words"),
            (self.unspaced_words(), ", unspaced_words"),
        ];
        let mut options: String =
            options.into_iter().filter_map(|(is_set, name)| is_set.then_some(name)).collect();
        options.extend(self.leftmost.edits().map(|edits| format!(", {edits}")));
        options.extend(self.leftmost.strand().map(|strand| format!(", dna, strand {strand}")));
        options.extend(self.leftmost.kmer_len().map(|len| format!(", kmers of {len}")));
        options.extend(self.leftmost.matching().ngrams.map(|len| format!(", ngrams of {len}")));
        let what = match self.leftmost.matching().syntax {
            Syntax::Wildcards => "wildcards",
            Syntax::Extended | Syntax::Perl => "regular expressions",
            _ if self.indicators() => "indicators",
            _ => "patterns",
        };
        format!("<strawl.Matcher of {} {what}{options}>", self.leftmost.len())
    }
}
