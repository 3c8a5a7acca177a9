//! A set in a file. `docs/format.md` describes the container around these sections.
//!
//! A file gets the lowest format version that can hold its set, so that older releases open what they can.
//!
//! # Saved layout, version 1
//!
//! | section | contents |
//! |---|---|
//! | 0 | the exact table's seed (`u64`); then as `u32`: flags, the shortest and the longest key, the engine, a pattern, the numbers of tiers and of automata, zero |
//! | 1 | the patterns end to end, then 16 zeroes |
//! | 2 | their offsets (`u32`), one more than there are patterns |
//! | 3, 4 | the same for the keys, which are the patterns after case folding; empty where equal to 1 and 2 |
//! | 5 | the exact table (`u32`) |
//! | five for each tier | window, furthest offset, gram length and stride (`u32`); the shuffle tables or the gram filter; the window filter; bucket offsets; entries |
//! | four for each automaton | a mask for each byte; the longest chain; states; outputs |
//!
//! The flags are, from bit 0: ignores case, ASCII rules, and whether some key holds a high byte, invalid
//! UTF-8, LF, CR or NUL. The engine is 0 for tiers and automata (the pattern is the empty one, or all
//! ones), 1 for that one pattern, and 2 for one automaton.
//!
//! Sections 0 to 2 define the set. The others follow from them through the hash functions and layouts in
//! `src/find/`; a release that changes those raises the version and rebuilds older files from their
//! patterns.
//!
//! # Saved layout, version 2
//!
//! A set that keeps its table's rows has five more sections after those of version 1.
//!
//! | section | contents |
//! |---|---|
//! | runs | five `u32` for each run of consecutive patterns with rows of one table: its first pattern, its length, its first row, the table, and the number of columns in the table's header |
//! | names | a record for each table: the header's names, then `#N` for each further cell of its widest row |
//! | their ends | where each of those records ends (`u64`) |
//! | cells | a record for each row |
//! | their ends | where each of those records ends (`u64`) |
//!
//! A record is its cells end to end, each after its length in LEB128. A pattern that is in no run has no
//! row.
//!
//! # Saved layout, version 3
//!
//! This is for indicators and normalising. It has the sections of version 2, whose last five are empty if
//! it has no rows. Bits 7 to 9 of its flags say that it normalises, ignores accents and ignores spacing;
//! the keys are folded accordingly.
//!
//! A set of indicators has the further sections below. Its patterns are the plain forms. Its keys are
//! listed in `src/find/strategy/indicators/mod.rs`; those of exceptions follow those of the patterns, and
//! the engines hold only the keys of text.
//!
//! | section | contents |
//! |---|---|
//! | summary | seven `u32`: the longest key of each kind; flags, from bit 0: some key begins with a dot, some host is one label |
//! | codes | a byte for each key: 0 text, 1 domain, 2 network, 3 hash, 4 URL, 5 mail address; plus 128 if it is excepted |
//! | two | the URLs' hosts and their offsets, as in sections 1 and 2 |
//! | two | the lists' names, likewise |
//! | two | the exact table of those hosts (`u32`), and its seed (`u64`) |
//! | two | each list's first pattern, and each pattern's line (`u32`) |
//! | four | a prefix table, whose labels are the numbers of keys (`u32`) |
//!
//! # Saved layout, version 4
//!
//! This is for edits, DNA and names, and for *far windows*: those that lie too deep in a long pattern for a
//! tier's entry to hold their offset. After the sections of version 2 comes one `u32`, whose bits say which
//! of the groups below follow, in this order. Bit 10 of the set's flags says that the keys are DNA, and bit
//! 11 that the patterns are K-mers.
//!
//! | bit | group | sections |
//! |---|---|---|
//! | 0 | far windows | one for each tier: for each key, the bytes before the part that its entry describes (`u32`); may be empty |
//! | 1 | names | their bytes; for each name, its end and its first pattern (`u64`) |
//! | 2 | edits, or DNA | the options; the reverse complements; the cuts for each length; where each piece's postings start; the postings; those of the keys that are scanned for; those of the keys without pieces; then the pieces as a set of version 1, with its far windows |
//! | 3 | K-mers | the options; the filter (`u32`); where each bucket starts (`u32`); the entries (`u64`) |
//! | 31 | indicators | as in version 3 |
//!
//! The layouts are in `src/find/strategy/edits/index.rs` and `src/find/strategy/kmers/table.rs`. A set of
//! K-mers has no other patterns: its hash can be undone, so the entries define it.
//!
//! # Saved layout, version 5
//!
//! It has the sections of version 4, and three more groups. Bit 12 of the set's flags says that it ignores
//! typography.
//!
//! | bit | group | sections |
//! |---|---|---|
//! | 4 | sources, after the names | the lists' names and their offsets; each list's first pattern; each pattern's line (`u32`) |
//! | 5 | wildcards or expressions | the syntax (`u32`: 0 wildcards, 1 extended, 2 Perl); the patterns that were left out, and those without a literal (`u32`); each expression's further literals, and their offsets; for each literal its pattern and the next equal literal (`u32`); then the literals as a set of version 1, with its far windows |
//! | 6 | n-grams | N and the most entries that share a run, or 0; the lengths of shorter entries; the filter; where each bucket starts (all `u32`); for each run, half its hash above its offset in the keys (`u64`) |
//!
//! No automaton is saved. The layouts are in `filter.rs` of `src/find/strategy/expressions`, and in
//! `table.rs` of `src/find/strategy/ngrams`.

use std::path::Path;

use super::entries::{Entries, Names, Sources};
use super::keys::KeyIndex;
use super::sections::{SectionReader, SectionWriter};
use super::set::Set;
use super::strategy::{self, Built};
use crate::Result;
use crate::store::rows::{Records, Rows};
use crate::store::{self, Kind, Saved, Writer};

/// From this version on there are sections for rows, which may be empty.
const VERSION_WITH_ROWS: u32 = 2;
/// The version that added normalising and indicators.
const VERSION_WITH_FOLDING: u32 = 3;
/// From this version on, a section of flags after the rows says which groups of sections follow.
const VERSION_WITH_FLAGS: u32 = 4;
/// The version that added the sources of any entries, and ignoring typography.
const VERSION_WITH_SOURCES: u32 = 5;

// The flags, in the order of their groups. A strategy's own group comes last, and has one of the other bits.
const HAS_SKIPS: u32 = 1;
const HAS_NAMES: u32 = 1 << 1;
const HAS_SOURCES: u32 = 1 << 4;

impl Set {
    /// Writes the set to `path`, whole or not at all.
    ///
    /// The file holds the patterns, their [rows](Self::row) and [names](Self::name), the options that decide
    /// what matches, and the tables.
    /// The semantics and the boundary are chosen for each search, and are not saved.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("owls.strawl");
    /// use strawl::find::Set;
    ///
    /// Set::new(["owl"])?.save(&path)?;
    /// assert!(Set::open(&path)?.is_match("an owl"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be written. The file that was there then stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        store::save(path.as_ref(), Kind::Set, |writer| self.write(writer))
    }

    /// Maps a saved set, in the same time at any size. The file must not be changed in place
    /// while the set lives; replacing it with [`save`](Self::save) is fine.
    ///
    /// # Errors
    /// If the file is unreadable, truncated, foreign or from a newer release. Damage inside its
    /// tables is found by [`verify`](Self::verify) only: it can give wrong matches, never a crash.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_saved(Saved::open(path.as_ref())?)
    }

    /// The bytes that [`save`](Self::save) writes.
    ///
    /// # Errors
    /// If the set was opened from a damaged file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        store::to_bytes(Kind::Set, |writer| self.write(writer))
    }

    /// The set in a copy of `bytes`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_saved(Saved::from_bytes(bytes)?)
    }

    /// Checks every byte of the file that the set was opened from, if any.
    ///
    /// # Errors
    /// If the file is damaged.
    pub fn verify(&self) -> Result<()> {
        self.tables.saved.as_ref().map_or(Ok(()), Saved::verify)
    }

    /// The bytes in the entries, and in the tables that have been built.
    #[allow(dead_code, reason = "only the command uses it")]
    pub(crate) fn size(&self) -> usize {
        let mut out = SectionWriter { file: None, size: 0 };
        self.write_sections(&mut out).map_or(0, |_| out.size)
    }

    fn write(&self, writer: &mut Writer) -> Result<()> {
        // Damage must not be given fresh checksums.
        self.verify()?;
        let version = self.write_sections(&mut SectionWriter { file: Some(writer), size: 0 })?;
        writer.set_version(version);
        Ok(())
    }

    /// Returns the format version that the sections have.
    fn write_sections(&self, out: &mut SectionWriter) -> Result<u32> {
        let entries = &self.tables.entries;
        let format = self.tables.strategy.format();
        let key_info = self.query.rules.keys;
        let skips = self.query.keys.write(&entries.patterns, key_info, out)?;
        let has_skips = skips.iter().any(|skips| !skips.is_empty());
        let sources = entries.sources.as_ref().filter(|_| !format.holds_sources);

        let mut version = format.version;
        let mut flags = format.flag;
        for (is_there, since, flag) in [
            (entries.rows.is_some(), VERSION_WITH_ROWS, 0),
            (key_info.options().folding().is_some(), VERSION_WITH_FOLDING, 0),
            (key_info.options().ignore_typography, VERSION_WITH_SOURCES, 0),
            (has_skips, VERSION_WITH_FLAGS, HAS_SKIPS),
            (entries.names.is_some(), VERSION_WITH_FLAGS, HAS_NAMES),
            (sources.is_some(), VERSION_WITH_SOURCES, HAS_SOURCES),
        ] {
            if is_there {
                version = version.max(since);
                flags |= flag;
            }
        }

        if version >= VERSION_WITH_ROWS {
            write_rows(entries.rows.as_ref(), out)?;
        }
        if version >= VERSION_WITH_FLAGS {
            out.value(flags)?;
        }
        if has_skips {
            skips.iter().try_for_each(|skips| out.array(skips))?;
        }
        if let Some(names) = &entries.names {
            out.array(&names.bytes)?;
            out.array(&names.runs)?;
        }
        if let Some(sources) = sources {
            out.patterns(&sources.names)?;
            out.array(&sources.firsts)?;
            out.array(&sources.lines)?;
        }
        self.tables.strategy.write(entries, out)?;
        Ok(version)
    }

    pub(crate) fn from_saved(saved: Saved) -> Result<Self> {
        let file = &mut SectionReader { saved: saved.expect(Kind::Set)?, next: 0 };
        let version = file.saved.version();
        let (patterns, mut keys, key_info) = KeyIndex::read(file)?;
        let mut entries = Entries { patterns, rows: None, names: None, sources: None };
        if version >= VERSION_WITH_ROWS {
            entries.rows = read_rows(file)?;
        }
        let flags = match version {
            VERSION_WITH_FLAGS.. => file.value()?,
            VERSION_WITH_FOLDING if file.next < file.saved.sections() => strategy::FLAG_IN_VERSION_3,
            _ => 0,
        };
        if flags & HAS_SKIPS != 0 {
            keys.read_skips(file)?;
        }
        if flags & HAS_NAMES != 0 {
            entries.names = Some(Names { bytes: file.array()?, runs: file.array()? });
        }
        if flags & HAS_SOURCES != 0 {
            entries.sources =
                Some(Sources { names: file.patterns()?, firsts: file.array()?, lines: file.array()? });
        }
        let flag = flags & !(HAS_SKIPS | HAS_NAMES | HAS_SOURCES);
        let built = strategy::read(flag, Built::new(entries, keys, key_info), file)?;
        let set = Self::assemble(built, Some(file.saved.clone()));
        file.require(set.matching().check().is_ok())?;
        Ok(set)
    }
}

fn write_rows(rows: Option<&Rows>, out: &mut SectionWriter) -> Result<()> {
    let Some(Rows { runs, names, cells }) = rows else {
        return (0..5).try_for_each(|_| out.array::<u8>(&[]));
    };
    out.array(runs)?;
    for records in [names, cells] {
        out.array(&records.bytes)?;
        out.array(&records.ends)?;
    }
    Ok(())
}

fn read_rows(file: &mut SectionReader) -> Result<Option<Rows>> {
    let runs = file.array()?;
    let names = Records { bytes: file.array()?, ends: file.array()? };
    let cells = Records { bytes: file.array()?, ends: file.array()? };
    Ok(Some(Rows { runs, names, cells }).filter(|rows| !rows.runs.is_empty()))
}
