//! One pattern, where reading is most of the work.
//!
//! Linux caches a file in pieces of the size in which it was written. That decides whether mapping or reading is faster.

use std::io::Write;
use std::process::Command;

use strawl_bench::{at_least, corpus, race, read, row, strawl, time};

use crate::{inputs, rows};

pub fn one_pattern() {
    let columns = ["the file was written in", "strawl", "ripgrep", "`rg --no-mmap`", "lead"];
    let all = [("pieces of 16 MiB".into(), 16 << 20), ("pieces of 4 KiB".into(), 4 << 10)];
    for (name, piece) in rows("One pattern", &columns, all) {
        let mut file = tempfile::NamedTempFile::new_in(corpus("")).expect("the corpus folder is writable");
        read("code.txt").chunks(piece).for_each(|piece| file.write_all(piece).expect("the disk has room"));
        file.as_file().sync_all().expect("the disk has room");
        let search = |mut command: Command, first: &str| {
            command.args([first, "-j1", "-acF", "-f"]).arg(inputs::path("one.txt")).arg(file.path());
            command
        };
        let ripgrep = |flag| search(Command::new(corpus("greps/bin/rg")), flag);
        let [ours, mapping, reading] =
            race([&mut search(strawl(), "find"), &mut ripgrep("--mmap"), &mut ripgrep("--no-mmap")]);
        assert_eq!([mapping.text(), reading.text()], [ours.text(); 2], "ripgrep disagrees");
        let lead = at_least(mapping.seconds.min(reading.seconds) / ours.seconds, 1.0);
        row(&[name, time(ours.seconds), time(mapping.seconds), time(reading.seconds), lead]);
    }
}
