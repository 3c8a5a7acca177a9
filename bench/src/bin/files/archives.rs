//! Many small members, beside ugrep and beside the same files in a folder.

use strawl_bench::{Run, at_least, at_most, race, row, selected, table, time};

use crate::inputs::{command, make};

/// The sum of the counts, which ugrep gives for each member, after its name.
fn count(run: &Run) -> u64 {
    let last_cell = |line: &str| line.rsplit(':').next().and_then(|count| count.parse::<u64>().ok());
    run.text().lines().map(|line| last_cell(line).expect("a count")).sum()
}

pub fn run() {
    table(
        "Archives",
        &[
            "words-1k × proxy.log in 2,000 parts",
            "lines",
            "strawl",
            "`ugrep -z`",
            "a folder of gzipped files",
        ],
    );
    for (name, archive) in [("gzipped files in a tar", "parts.tar"), ("members of a zip", "parts.zip")] {
        if !selected(&format!("archives {name}")) {
            continue;
        }
        make("parts", "mkdir $OUT; split -n l/2000 -d -a 4 proxy.log $OUT/");
        make("parts.gz", "cp -r parts $OUT; gzip $OUT/*");
        make("parts.tar", "tar cf $OUT --sort=name parts.gz");
        make("parts.zip", "zip -qr $OUT.zip parts; mv $OUT.zip $OUT");
        let [ours, peer, folder] = race([
            &mut command(&format!("strawl find -j2 -ch -f words-1k.txt {archive}")),
            &mut command(&format!("greps/bin/ugrep -J2 -z --zmax=2 -chF -f words-1k.txt {archive}")),
            &mut command("strawl find -j2 -rch -f words-1k.txt parts.gz"),
        ]);
        assert_eq!([count(&peer), count(&folder)], [count(&ours); 2]);
        row(&[
            name.into(),
            count(&ours).to_string(),
            time(ours.seconds),
            format!("{}: {}", time(peer.seconds), at_least(peer.seconds / ours.seconds, 2.0)),
            format!("{}: {}", time(folder.seconds), at_most(ours.seconds / folder.seconds, 1.15)),
        ]);
    }
}
