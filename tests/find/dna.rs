//! `--dna`, `--kmers`, `--bed`, `--paired`, `--min-hits` and `--output`.

use crate::common::Sandbox;

fn read(name: &str, bases: &str) -> String {
    format!("@{name}\n{bases}\n+\n{}\n", "I".repeat(bases.len()))
}

#[test]
fn probes_are_located_on_both_strands() {
    let sandbox = Sandbox::new();
    sandbox.write("genome.fa", ">chr1 test\nttGATT\nACAttT\nGTAATC\n>chr2\nNNGAAUUCATATAT\n");
    sandbox.write("probes.fa", ">probe one\nGATT\nACA\n>EcoRI\nGAATTC\n>twin\ngattaca\n");
    sandbox.sh("gzip < genome.fa | strawl find --dna --bed -f probes.fa").prints(
        "chr1\t2\t9\tprobe\t0\t+\nchr1\t2\t9\ttwin\t0\t+\nchr1\t11\t18\tprobe\t0\t-\nchr1\t11\t18\ttwin\t0\t-\n\
         chr2\t2\t8\tEcoRI\t0\t+\nchr2\t2\t8\tEcoRI\t0\t-\n",
    );
    sandbox
        .sh("strawl find --dna --strand forward --mismatches 1 --bed CTAT genome.fa")
        .prints("chr2\t8\t12\tCTAT\t1\t+\nchr2\t10\t14\tCTAT\t1\t+\n");
    sandbox.sh("strawl find --dna --strand reverse --json -f probes.fa genome.fa | head -1").prints(
        "{\"path\":\"genome.fa\",\"line\":1,\"record\":\"chr1\",\"start\":11,\"end\":18,\"pattern\":\"GATTACA\",\"text\":\"TGTAATC\",\"strand\":\"-\",\"name\":\"probe\",\
         \"rows\":[{\"name\":\"probe\",\"list\":\"probes.fa\",\"list_line\":1},{\"name\":\"twin\",\"list\":\"probes.fa\",\"list_line\":6}]}\n",
    );
    sandbox.sh("strawl find --dna -o -e NNRA -e AAGA genome.fa | tail -2").prints("NNGA\nUUCA\n");
    sandbox
        .sh("strawl replace --dna -e GATTACA --with NNNNNNN genome.fa | head -4 | tr -d '\\n'")
        .prints(">chr1 testttNNNNNNNttNNNNNNN");
}

#[test]
fn each_file_says_what_it_is() {
    let sandbox = Sandbox::new();
    sandbox
        .write("reads", read("GATTACA", "CCCCCCC") + &read("r2", "TGTAATC"))
        .write("lines", "cc\ngattaca\r\n")
        .write("empty", "");
    sandbox
        .sh("strawl find --dna -h GATTACA reads lines empty")
        .prints(&(read("r2", "TGTAATC") + "gattaca\r\n"));
    sandbox.sh("strawl find --dna -cx GATTACA reads lines empty").prints("reads:1\nlines:1\nempty:0\n");
    sandbox.sh("strawl find -c GATTACA reads").ends(0, "1\n", &["looks like FASTQ", "--dna"]);
    sandbox.sh("strawl find -c -f reads lines").ends(
        1,
        "0\n",
        &["reads: this looks like FASTA or FASTQ", "--dna"],
    );
    sandbox.sh("strawl find --dna --bed GATTACA lines").fails(&["lines", "--bed needs FASTA"]);
}

#[test]
fn a_contaminant_is_removed_from_pairs() {
    let sandbox = Sandbox::new();
    sandbox.write("phix.fa", ">ref\nACGGTCATTGCAAGTC\n");
    let [first, second] = [("/1", ["CCCC", "TTACGGTCTT", "CCCC"]), ("/2 x", ["CCCC", "CCCC", "AAGACTTAA"])]
        .map(|(suffix, bases)| [0, 1, 2].map(|number| read(&format!("r{number}{suffix}"), bases[number])));
    sandbox.write("1.fq", first.concat()).write("2.fq", second.concat());
    sandbox.sh("strawl compile --dna --kmers 5 -f phix.fa -o phix; gzip -k 2.fq").prints("");
    sandbox
        .sh("strawl find --set phix -v --paired 1.fq 2.fq.gz")
        .prints(&[&first[0][..], &second[0]].concat());
    sandbox.sh("strawl find --set phix -c --paired 1.fq 2.fq; strawl find --set phix -c --min-hits 2 --paired 1.fq 2.fq").prints("2\n1\n");
    sandbox
        .sh("strawl find --set phix --paired --output a.fq.gz --output b.fq.zst 1.fq 2.fq; zcat a.fq.gz")
        .prints(&first[1..].concat());
    assert!(sandbox.read("b.fq.zst").starts_with(b"\x28\xB5\x2F\xFD"));
    sandbox.sh("strawl find '' b.fq.zst").prints(&second[1..].concat());

    sandbox.write("short.fq", second[..2].concat()).write("other.fq", second[1..].concat());
    sandbox.write("cut.fq", second[0].clone() + "@r1/2\nCCCC\n+\nII\n");
    for (file, words) in [
        ("short.fq", ["short.fq: line 9", "mate of the read 'r2/1'"]),
        ("other.fq", ["other.fq: line 1", "'r1/2' is not the mate of 'r0/1'"]),
        ("cut.fq", ["cut.fq: line 5", "'r1/2' has 4 bases, but 2 qualities"]),
    ] {
        sandbox.sh(&format!("strawl find --set phix --paired --output out 1.fq {file}")).fails(&words);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn an_output_is_kept_after_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("r.fq", read("r", "ACGT")).write("cut.fq", "@r\nACGT\n").write("out", "older");
    for other in ["absent.fq", "cut.fq"] {
        sandbox
            .sh(&format!("strawl find --dna --output out ACGT r.fq {other}"))
            .fails(&[other, "out: not written"]);
        assert_eq!(sandbox.read("out"), b"older");
    }
}

#[test]
fn min_hits_works_with_any_rule_and_record() {
    let sandbox = Sandbox::new();
    sandbox
        .write("text", format!("aaa\naa b\n{} aa aa\n", "x".repeat(2 << 20)))
        .write("table.csv", "p,q\naa,aa\naa,b\n");
    sandbox.sh("strawl find --min-hits 2 -on aa text").prints("1:aa\n3:aa\n3:aa\n");
    sandbox
        .sh("strawl find --min-hits 2 -c -e a -e aa text; strawl find --min-hits 2 -vw aa text")
        .prints("3\naaa\naa b\n");
    sandbox.sh("strawl find --min-hits 2 --docs csv aa table.csv").prints("p,q\naa,aa\n");
}

#[test]
fn a_chromosome_is_not_held() {
    let sandbox = Sandbox::new();
    let genome = "{ echo '>chr'; head -c 300000000 /dev/zero | tr '\\0' C; echo GATTACA; }";
    let search = "(ulimit -v 200000; strawl find -j2 --dna --kmers 7 --bed GATTACA)";
    sandbox.sh(&format!("{genome} | {search}")).prints("chr\t300000000\t300000007\tGATTACA\t0\t+\n");
}

#[test]
fn what_has_no_meaning_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("probes.fa", ">a\nACGT\n>bad one\nAC\nEF\n")
        .write("r.fq", read("r", "ACGT"))
        .write("lines", "ACGT\n");
    for (arguments, words) in [
        ("--dna -f probes.fa r.fq", &["probes.fa: line 3", "'bad'", "'E' at position 3"][..]),
        ("--kmers 3 ACGT r.fq", &["--kmers", "--dna"]),
        ("--strand both ACGT r.fq", &["--strand", "--dna"]),
        ("--dna --kmers 0 ACGT r.fq", &["--kmers", "at least 1"]),
        ("--dna --kmers 5 ACGT r.fq", &["no k-mer"]),
        ("--dna --kmers 31 -f r.fq r.fq", &["r.fq: there is no k-mer"]),
        ("--dna --normalize ACGT r.fq", &["--dna", "--normalize"]),
        ("--dna --bed -v ACGT r.fq", &["--bed", "--invert-match"]),
        ("--dna --paired ACGT r.fq", &["--paired needs two files"]),
        ("--dna --paired ACGT r.fq lines", &["lines", "FASTA or FASTQ"]),
        ("--dna --output a --output b ACGT r.fq", &["--output", "--paired"]),
        ("--dna --output r.fq ACGT r.fq", &["overwrite an input"]),
    ] {
        sandbox.sh(&format!("strawl find {arguments}")).fails(words);
    }
}

#[test]
fn probes_with_one_sequence_are_each_counted() {
    let script =
        "printf '>a\\nGTTT\\n>b\\nGTTT\\n' > list; echo AAAC | strawl find --dna --tally --json -f list";
    let seen = r#""first":{"path":"(standard input)","line":1},"last":{"path":"(standard input)","line":1}"#;
    let printed =
        ["a", "b"].map(|name| format!("{{\"count\":1,\"pattern\":\"GTTT\",\"name\":\"{name}\",{seen}}}\n"));
    Sandbox::new().sh(script).ends(0, &printed.concat(), &[]);
}

#[test]
fn the_first_fault_of_a_list_is_reported() {
    let script =
        "printf '@a\\nAE\\n+\\nII\\nstray\\n@b\\nAC\\n+\\nII\\n' > list; echo AC | strawl find --dna -f list";
    Sandbox::new().sh(script).ends(2, "", &["list: line 1", "'E'"]);
}

#[test]
fn the_gaps_of_an_alignment_get_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("read.fa", ">r\nTGCATACG\n");
    for gap in ["--", ".."] {
        sandbox.write("aligned.fa", format!(">a\nACGTTGCA{gap}TACGGATTTG\n"));
        sandbox.sh("strawl find -c --dna --kmers 7 -f aligned.fa read.fa").ends(1, "0\n", &["'a' has gaps"]);
        sandbox.sh("strawl find -c --dna GCATAC aligned.fa").ends(1, "0\n", &["has gaps"]);
    }
}
