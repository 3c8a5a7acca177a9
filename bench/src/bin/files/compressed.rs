//! Searching a compressed file beside only unpacking it, and writing one beside each format's own tool.

use strawl_bench::{at_least, at_most, race, race_for, row, run as run_one, selected, table, time};

use crate::inputs::{command, make, shell, size};

/// A format, its file, the command that packs it, the commands that unpack it and print nothing, and the target.
const READING: [(&str, &str, &str, &[&str], f64); 5] = [
    (
        "gzip, one stream",
        "proxy.log.gz",
        "gzip",
        &["igzip -t", "libdeflate-gzip -t", "peers/bin/rapidgzip -P2 --count"],
        0.8,
    ),
    ("BGZF", "proxy.log.bgz", "bgzip -@2", &["bgzip -@2 -t"], 0.85),
    ("bzip2", "proxy.log.bz2", "lbzip2 -n2", &["lbzip2 -n2 -t"], 0.85),
    ("xz in several blocks", "proxy.log.xz", "xz -T2", &["xz -T2 -t"], 0.85),
    ("zstd", "proxy.log.zst", "zstd -q", &["zstd -qt"], 1.0),
];

/// Enough for three turns at bzip2 and xz. In a single one, a noisy spell could hit only one side.
const SECONDS: f64 = 10.0;

pub fn run() {
    table("Compressed files, on two threads", &["work", "strawl", "peer", "lead", "on one thread", "size"]);
    for (format, file, packer, unpackers, target) in READING {
        if selected(&format!("compressed reading {format}")) {
            make(file, &format!("{packer} -c < proxy.log > $OUT"));
            reading(format, file, unpackers, target);
        }
    }
    for (suffix, peer, target) in
        [("gz", "pigz -p2", 1.7), ("bgz", "bgzip -@2", 1.0), ("zst", "zstd -q -T2", 1.0)]
    {
        if selected(&format!("compressed writing {suffix}")) {
            writing(suffix, peer, target);
        }
    }
    if selected("compressed pairs deacon") {
        // Deacon's default level is 2, and strawl's is 6.
        [2, 6].into_iter().for_each(pairs);
    }
}

fn reading(format: &str, file: &str, unpackers: &[&str], target: f64) {
    make("domains-1m.indicators", "$STRAWL compile --indicators -f domains-1m.txt -o $OUT");
    let search = |threads: u8, file: &str| {
        command(&format!("strawl find -j{threads} -c --set domains-1m.indicators {file}"))
    };
    let expected = run_one(&mut search(2, "proxy.log"));
    let races = unpackers.iter().map(|unpacker| {
        (unpacker, race_for(SECONDS, [&mut search(2, file), &mut command(&format!("{unpacker} {file}"))]))
    });
    let (unpacker, [ours, peer]) =
        races.min_by(|left, right| left.1[1].seconds.total_cmp(&right.1[1].seconds)).expect("a peer");
    let alone = run_one(&mut search(1, file));
    assert!(peer.status == Some(0) && [ours.text(), alone.text()] == [expected.text(); 2]);
    row(&[
        format!("reading {format}"),
        time(ours.seconds),
        format!("`{}`: {}", unpacker.trim_start_matches("peers/bin/"), time(peer.seconds)),
        at_least(peer.seconds / ours.seconds, target),
        time(alone.seconds),
        "–".into(),
    ]);
}

fn writing(suffix: &str, packer: &str, target: f64) {
    // strawl's output is on the disk before it gets its name, so the peer's must be too.
    let copy = |threads: u8| {
        command(&format!("strawl find -j{threads} -a --regexp= proxy.log --output ours.{suffix}"))
    };
    let [ours, peer] = race([
        &mut copy(2),
        &mut shell(&format!("{packer} -c proxy.log > theirs.{suffix}; sync theirs.{suffix}")),
    ]);
    let alone = run_one(&mut copy(1));
    let read_back = run_one(&mut shell(&format!("{packer} -dc ours.{suffix} | cmp - proxy.log")));
    assert!([&ours, &peer, &alone, &read_back].iter().all(|run| run.status == Some(0)));
    row(&[
        format!("writing `.{suffix}`"),
        time(ours.seconds),
        format!("`{packer}`: {}", time(peer.seconds)),
        at_least(peer.seconds / ours.seconds, target),
        time(alone.seconds),
        at_most(size(&format!("ours.{suffix}")) / size(&format!("theirs.{suffix}")), 1.05),
    ]);
}

/// Deacon looks only at minimizers, so it keeps all the pairs that strawl does, and some more.
fn pairs(level: u8) {
    for (mate, cut) in [(1, "head"), (2, "tail")] {
        let rename = format!("awk 'NR % 4 == 1 {{ $0 = \"@r\" NR \"/{mate}\" }} 1'");
        make(
            &format!("mates-{mate}.fq.gz"),
            &format!("{cut} -n 4000000 reads-2m.fq | {rename} | pigz > $OUT"),
        );
    }
    make("ecoli.kmers", "$STRAWL compile --dna --kmers 31 -f ecoli.fa -o $OUT");
    make("ecoli.minimizers", "crates/bin/deacon index build -q ecoli.fa -o $OUT");
    let inputs = "mates-1.fq.gz mates-2.fq.gz";
    let filter = |threads: u8| {
        command(&format!(
            "strawl find -j{threads} -v --paired --set ecoli.kmers {inputs} --level {level} --output ours-1.fq.gz --output ours-2.fq.gz"
        ))
    };
    let deacon = format!(
        "crates/bin/deacon filter -dq -t2 -a1 -r0 --compression-level {level} ecoli.minimizers {inputs} -o theirs-1.fq.gz -O theirs-2.fq.gz"
    );
    let [ours, peer] = race([&mut filter(2), &mut command(&deacon)]);
    let alone = run_one(&mut filter(1));
    let names = |file: &str| format!("<(zcat {file} | awk 'NR % 4 == 1' | sort)");
    let only_ours =
        run_one(&mut shell(&format!("comm -23 {} {}", names("ours-1.fq.gz"), names("theirs-1.fq.gz"))));
    assert!(ours.status == Some(0) && peer.status == Some(0) && only_ours.text().is_empty());
    row(&[
        format!("`-v --paired --kmers 31`, gzipped in and out at level {level}"),
        time(ours.seconds),
        format!("Deacon: {}", time(peer.seconds)),
        at_least(peer.seconds / ours.seconds, 1.25),
        time(alone.seconds),
        format!("{:.2}×", size("ours-1.fq.gz") / size("theirs-1.fq.gz")),
    ]);
}
