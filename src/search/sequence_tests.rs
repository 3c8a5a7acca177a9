//! Searching FASTA and FASTQ, against a search of each whole sequence. Blocks are tiny in tests, so most
//! records come in fragments.

use std::io::{self, Cursor};

use fastrand::Rng;

use super::{Bed, FileTotals, Found, Record, Searcher, Sink, Wants};
use crate::find::tests::edits::{random_case, random_options};
use crate::find::{Match, Semantics, Set, Strand};

/// Writes down what it is given.
struct Log(Wants, Vec<String>);

impl Sink for Log {
    fn wants(&self) -> Wants {
        self.0
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        self.1.push(format!("{} {} {}", record.line(), record.offset(), record.text().escape_ascii()));
        record.matches().try_for_each(|found| self.matched(&found))
    }

    fn matched(&mut self, found: &Found) -> io::Result<()> {
        let (name, place) = (found.record_name().unwrap().escape_ascii(), found.start()..found.end());
        self.1.push(format!(
            "{name} {} {place:?} {} {} {}",
            found.line(),
            found.pattern(),
            found.distance(),
            found.is_reverse()
        ));
        Ok(())
    }

    fn end(&mut self, totals: &FileTotals) -> io::Result<()> {
        self.1.extend(
            matches!(self.0, Wants::Count | Wants::MatchCount).then(|| totals.selected().to_string()),
        );
        self.1.extend((self.0 == Wants::MatchCount).then(|| totals.matches().to_string()));
        Ok(())
    }
}

const WANTS: [Wants; 5] =
    [Wants::Count, Wants::MatchCount, Wants::Matches, Wants::Records, Wants::RecordsAndMatches];

/// A record as it was written.
struct Written {
    name: String,
    line: usize,
    offset: usize,
    raw: Vec<u8>,
    sequence: Vec<u8>,
}

fn write(random: &mut Rng, sequences: Vec<Vec<u8>>, is_fastq: bool, suffix: &str) -> (Vec<u8>, Vec<Written>) {
    let (mut file, mut records, end) = (Vec::new(), Vec::new(), random.choice(["\n", "\n", "\r\n"]).unwrap());
    for (number, sequence) in sequences.into_iter().enumerate() {
        let (name, bases) = (format!("r{number}{suffix}"), String::from_utf8(sequence.clone()).unwrap());
        let mut raw = format!("@{name} a title{end}{bases}{end}+{end}{}{end}", "@".repeat(bases.len()));
        if !is_fastq {
            raw = format!(">{name} a title{end}");
            for line in sequence.chunks(random.choice([1, 7, 60, 100_000]).unwrap()) {
                let aside = random
                    .choice([format!(";ACGT > ACGT{end}"), " \t".into()])
                    .filter(|_| random.u8(..20) == 0);
                raw += &[&aside.unwrap_or_default(), str::from_utf8(line).unwrap(), end].concat();
            }
        }
        let (line, offset) = (1 + crate::simd::count_byte(b'\n', &file), file.len());
        file.extend(raw.bytes());
        records.push(Written { name, line, offset, raw: raw[..raw.len() - 1].into(), sequence });
    }
    (file, records)
}

/// What a sink should be given for groups of records, each of which is selected together.
fn expected(
    set: &Set,
    groups: &[Vec<&Written>],
    wants: Wants,
    (invert, min_hits): (bool, u64),
) -> Vec<String> {
    let (mut log, mut selected, mut count) = (Vec::new(), 0, 0);
    let matches = |record: &Written| -> Vec<Match> {
        let mut starts: Vec<_> = set
            .with_semantics(Semantics::Overlapping)
            .find_iter(&record.sequence)
            .map(|it| it.start())
            .collect();
        starts.dedup();
        set.find_iter(&record.sequence).filter(|_| starts.len() as u64 >= min_hits).collect()
    };
    for group in
        groups.iter().filter(|group| group.iter().any(|record| !matches(record).is_empty()) != invert)
    {
        selected += 1;
        for record @ Written { name, line, offset, raw, .. } in group {
            if matches!(wants, Wants::Records | Wants::RecordsAndMatches) {
                log.push(format!("{line} {offset} {}", raw.escape_ascii()));
            }
            for it in matches(record) {
                count += 1;
                let described = format!(
                    "{name} {line} {:?} {} {} {}",
                    it.range(),
                    it.pattern(),
                    it.distance(),
                    it.is_reverse()
                );
                log.extend(matches!(wants, Wants::Matches | Wants::RecordsAndMatches).then_some(described));
            }
        }
    }
    log.extend(matches!(wants, Wants::Count | Wants::MatchCount).then(|| selected.to_string()));
    log.extend((wants == Wants::MatchCount).then(|| count.to_string()));
    log
}

/// A set, and sequences with many of its matches or none.
fn random_search(random: &mut Rng, count: usize, longest: usize) -> (Set, Vec<Vec<u8>>) {
    loop {
        let (options, (patterns, mut text)) =
            (random_options(random, true), random_case(random, true, 2 * longest));
        text.retain(u8::is_ascii_alphabetic);
        let builder = if random.u8(..5) == 0 {
            Set::builder().dna(Strand::Both).kmers(random.usize(4..9))
        } else {
            options.builder()
        };
        let semantics = random.choice([Semantics::LeftmostLongest, Semantics::Overlapping]).unwrap();
        let Ok(set) = builder.boundary(Default::default()).semantics(semantics).build(patterns) else {
            continue;
        };
        let sequence = |_| {
            let rest = &text[random.usize(..=text.len() / 2)..];
            if random.u8(..3) == 0 {
                b"-".repeat(random.usize(..longest))
            } else {
                rest[..rest.len().min(random.usize(..longest))].to_vec()
            }
        };
        return (set, (0..count).map(sequence).collect());
    }
}

#[test]
fn a_long_record_gives_what_its_whole_sequence_does() {
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let (set, sequences) = random_search(random, 3, 5000);
        let (file, records) = write(random, sequences, false, "");
        let (wants, selection) =
            (random.choice(WANTS).unwrap(), (random.u8(..4) == 0, random.choice([1, 1, 1, 2, 60]).unwrap()));
        let searcher =
            Searcher::new(&set).invert(selection.0).min_hits(selection.1).threads(random.usize(1..4));
        let (mut log, groups) =
            (Log(wants, Vec::new()), records.iter().map(|record| vec![record]).collect::<Vec<_>>());
        searcher.search_reader("genome", Cursor::new(file.clone()), &mut log).unwrap();
        assert_eq!(
            log.1,
            expected(&set, &groups, wants, selection),
            "seed {seed}: {wants:?} {selection:?} {set:?}"
        );

        let (mut bed, mut lines, every) = (Vec::new(), String::new(), set.with_every_occurrence());
        Searcher::new(&set)
            .search_reader("genome", Cursor::new(file), &mut Bed::new(&set, &mut bed))
            .unwrap();
        for (name, it) in
            records.iter().flat_map(|record| every.find_iter(&record.sequence).map(|it| (&record.name, it)))
        {
            let (pattern, strand) =
                (set.spelling(it.pattern()).unwrap(), if it.is_reverse() { '-' } else { '+' });
            lines += &format!(
                "{name}\t{}\t{}\t{}\t{}\t{strand}\n",
                it.start(),
                it.end(),
                pattern.escape_ascii(),
                it.distance()
            );
        }
        assert!(bed == lines.as_bytes(), "seed {seed}: {set:?}");
    }
}

#[test]
fn mates_are_selected_together() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["1", "2"].map(|name| folder.path().join(name));
    for seed in 0..120 {
        let random = &mut Rng::with_seed(seed);
        let (count, is_fastq) = (random.usize(..30), random.u8(..4) > 0);
        let (set, mut sequences) = random_search(random, 2 * count, [60, 600][seed as usize % 2]);
        let halves = [("/1", sequences.split_off(count)), ("/2", sequences)];
        let [first, second] = halves.map(|(suffix, sequences)| write(random, sequences, is_fastq, suffix));
        std::fs::write(&paths[0], &first.0).and_then(|()| std::fs::write(&paths[1], &second.0)).unwrap();
        let (wants, selection) =
            (random.choice(WANTS).unwrap(), (random.bool(), random.choice([1, 1, 3]).unwrap()));
        let searcher =
            Searcher::new(&set).invert(selection.0).min_hits(selection.1).threads(random.usize(1..4));
        let (mut log, pairs) = (
            Log(wants, Vec::new()),
            first.1.iter().zip(&second.1).map(|pair| vec![pair.0, pair.1]).collect::<Vec<_>>(),
        );
        searcher.search_paired(&paths[0], &paths[1], &mut log).unwrap();
        assert!(
            log.1 == expected(&set, &pairs, wants, selection),
            "seed {seed}: {wants:?} {selection:?} {set:?}"
        );

        // Whichever file is cut between two reads, the error names it and the read without a mate.
        let (short, files) = (random.usize(..2), [&first, &second]);
        if let Some(lost) = random.choice(0..count) {
            std::fs::write(&paths[short], &files[short].0[..files[short].1[lost].offset]).unwrap();
            let error = searcher.search_paired(&paths[0], &paths[1], &mut log).unwrap_err();
            assert_eq!(error.path(), Some(&*paths[short]), "seed {seed}");
            assert!(
                error.to_string().ends_with(&format!("mate of the read '{}'", files[1 - short].1[lost].name)),
                "seed {seed}: {error}"
            );
        }
    }
}
