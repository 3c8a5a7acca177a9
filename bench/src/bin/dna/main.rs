//! DNA: locating probes beside seqkit, and selecting reads by k-mers beside BBDuk and Deacon.

use std::collections::BTreeSet;
use std::process::Command;

use strawl_bench::{Run, at_least, corpus, megabytes, race, row, run, selected, strawl, table, time};

fn find(flags: &str, list: &str, text: &str) -> Command {
    let mut command = strawl();
    command.arg("find").args(flags.split(' ')).args([list, text].map(corpus));
    command
}

fn report(work: &str, found: usize, ours: &Run, (name, peer): (&str, &Run), target: f64) {
    let cost = |run: &Run| format!("{}, {}", time(run.seconds), megabytes(run.peak));
    let lead = at_least(peer.seconds / ours.seconds, target);
    row(&[work.into(), found.to_string(), cost(ours), format!("{name}: {}", cost(peer)), lead]);
}

fn main() {
    table("DNA", &["work", "found", "strawl", "against", "lead"]);
    if selected("probes") {
        [0, 2].into_iter().for_each(probes);
    }
    if selected("k-mers bbduk") {
        beside_bbduk();
    }
    if selected("k-mers saved deacon") {
        beside_deacon();
    }
}

fn probes(mismatches: u8) {
    let mut seqkit = Command::new("seqkit");
    seqkit.args(["locate", "-j1", "--bed", "-m", &mismatches.to_string(), "-f"]);
    seqkit.args(["probes-300.fa", "ecoli.fa"].map(corpus));
    let flags = format!("-j1 --dna --bed --mismatches {mismatches} -f");
    let [ours, peer] = race([&mut find(&flags, "probes-300.fa", "ecoli.fa"), &mut seqkit]);
    // seqkit writes 0 for every distance.
    let places = |run: &Run| -> BTreeSet<_> {
        let rows = run.text().lines().map(|line| line.split('\t').collect::<Vec<_>>());
        rows.map(|cells| [0, 1, 2, 3, 5].map(|at| cells[at].to_owned())).collect()
    };
    assert!(places(&ours) == places(&peer), "seqkit disagrees");
    let work = format!("`--bed --mismatches {mismatches}`, 300 probes × *E. coli*");
    report(&work, places(&ours).len(), &ours, ("`seqkit locate`", &peer), 30.0);
}

fn read_names(fastq: &str) -> BTreeSet<String> {
    fastq.lines().step_by(4).map(String::from).collect()
}

/// All programs write the reads to files, so that the benchmark's own memory does not count as theirs.
fn written(name: &str) -> BTreeSet<String> {
    let fastq = std::fs::read_to_string(corpus(name)).expect("the reads were written");
    std::fs::remove_file(corpus(name)).expect("the file can be removed");
    read_names(&fastq)
}

fn beside_bbduk() {
    let mut bbduk = Command::new("bbduk.sh");
    bbduk
        .args(["-Xmx1g", "threads=1", "k=31", "maskmiddle=f", "overwrite=t"])
        .stderr(std::process::Stdio::null());
    for (key, name) in [("ref", "ecoli.fa"), ("in", "reads-2m.fq"), ("outm", "theirs.fq")] {
        bbduk.arg(format!("{key}={}", corpus(name).display()));
    }
    let mut ours = find("-j1 --dna --kmers 31 -f", "ecoli.fa", "reads-2m.fq");
    let [ours, peer] = race([ours.arg("--output").arg(corpus("ours.fq")), &mut bbduk]);
    let names = written("ours.fq");
    assert!(names == written("theirs.fq"), "BBDuk disagrees");
    report("`--kmers 31` of *E. coli* × two million reads", names.len(), &ours, ("BBDuk", &peer), 5.0);
    let less = at_least(peer.peak as f64 / ours.peak as f64, 4.0);
    row(&["the same, by memory".into(), "–".into(), megabytes(ours.peak), megabytes(peer.peak), less]);
}

/// Deacon looks only at minimizers, so it misses some reads, but it must select no others.
fn beside_deacon() {
    let deacon = || Command::new(corpus("crates/bin/deacon"));
    let (genome, set, index) = (corpus("ecoli.fa"), corpus("ecoli.strawl"), corpus("ecoli.deacon"));
    run(strawl().args(["compile", "--dna", "--kmers", "31", "-f"]).arg(&genome).arg("-o").arg(&set)).text();
    run(deacon().args(["index", "build", "-q"]).arg(&genome).arg("-o").arg(&index)).text();

    let [mut one, mut two] =
        ["-j1 --set", "-j2 --set"].map(|flags| find(flags, "ecoli.strawl", "reads-2m.fq"));
    let mut peer = deacon();
    peer.args(["filter", "-q", "-t1", "-a1", "-r0"]).arg(&index).arg(corpus("reads-2m.fq"));
    let [one, two, peer] = race([
        one.arg("--output").arg(corpus("ours.fq")),
        two.arg("--output").arg(corpus("ours-2.fq")),
        peer.arg("-o").arg(corpus("theirs.fq")),
    ]);
    let (ours, theirs) = (written("ours.fq"), written("theirs.fq"));
    assert!(ours == written("ours-2.fq") && theirs.is_subset(&ours), "Deacon selects other reads");
    let name = format!("Deacon, which finds {}", theirs.len());
    report("the same from a saved set", ours.len(), &one, (&name, &peer), 1.0);
    report("the same on two threads", ours.len(), &two, ("one thread", &one), 1.7);
}
