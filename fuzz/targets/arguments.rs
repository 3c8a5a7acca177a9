//! The small parsers of the command line, through the command itself. Only values are fuzzed, so
//! no input can name a file.
#![no_main]

use std::ffi::OsStr;
use std::fs::File;
use std::net::{IpAddr, SocketAddr};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;

use strawl_fuzz::Dice;
use strawl_fuzz::reading::file;

const TEXT: &[u8] = b"name,e=f\n=a,an owl\n==,-e=\n\n-f=x,owl owl\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let kind = dice.below(10);
    let value = dice.0.split(|&byte| byte == 0).next().unwrap();
    let (text, path) = (String::from_utf8_lossy(value), file("text", TEXT));
    let (path, joined) = (path.as_os_str().as_bytes(), |flag: &str| [flag.as_bytes(), value].concat());
    match kind {
        0 => check_colors(value, path),
        1 if !value.is_empty() && !value.contains(&b'\n') => {
            let holds = |line: &&[u8]| line.windows(value.len()).any(|window| window == value);
            let count = TEXT.split(|&byte| byte == b'\n').filter(holds).count();
            let flag = joined(["-ce", "-cFe", "-ace"][value.len() % 3]);
            assert_eq!(run("find -j1", &[&flag, path]), (u8::from(count == 0), format!("{count}\n")));
        }
        2 if value != b"-" => {
            let table = file("table", b"0.0.0.0/0 four\n::/0 six\n");
            let (status, answer) = run("ip lookup --", &[table.as_os_str().as_bytes(), value]);
            let address = text.parse::<IpAddr>().or(text.parse::<SocketAddr>().map(|socket| socket.ip()));
            let label = address.map(|it| if it.to_canonical().is_ipv4() { "four\n" } else { "six\n" });
            assert!(status == if answer.is_empty() { 2 } else { 0 } && answer.ends_with(label.unwrap_or("")));
        }
        3 => {
            let (status, answer) = run("analyze xor-max -- 0", &[value]);
            let numbers: Option<Vec<u128>> = text.split_whitespace().map(number).collect();
            let numbers = [numbers.unwrap_or_default(), vec![0]].concat();
            let xors = numbers.iter().flat_map(|left| numbers.iter().map(move |right| left ^ right));
            let expected = (numbers.len() > 1).then(|| xors.max().unwrap().to_string());
            assert_eq!(answer.split_whitespace().next(), expected.as_deref(), "{status}");
        }
        4 => {
            let (status, count) = run("find -j1 -c -f", &[path, &joined("--column="), path]);
            // A header in the last row has no patterns under it.
            let is_last = ["owl", "-f=x"].iter().any(|cell| text.to_lowercase().contains(cell));
            match status {
                0 => assert_ne!(count, "0\n"),
                1 => assert!(is_last && count == "0\n"),
                _ => assert!(count.is_empty()),
            }
        }
        5 => {
            let (status, count) = run("find -j1 -c owl", &[&joined("--encoding="), path]);
            assert!([(0, "2\n"), (1, "0\n"), (2, "")].contains(&(status, &count)));
        }
        6 => {
            let (status, kept) = run("dedup -q -j1 --min-len 99", &[&joined("--memory="), path]);
            assert!(status == 2 && kept.is_empty() || status == 0 && kept.as_bytes() == TEXT);
        }
        8 => {
            let (status, count) = run("find -j1 -c -e ==,-e=owl", &[&joined("--edits="), path]);
            let digits = text.strip_suffix('%').unwrap_or(&text).trim_start_matches('+');
            let is_three =
                text.parse() == Ok(3) || text.ends_with('%') && digits.parse().is_ok_and(|it: u8| it > 33);
            assert!(status == 2 && count.is_empty() || (status == 0) == is_three, "{status}");
        }
        9 => {
            let (status, count) = run("find -j1 -c owl", &[&joined("--field="), path]);
            assert!([(0, "2\n"), (1, "0\n"), (2, "0\n"), (2, "")].contains(&(status, &count)));
        }
        _ => {
            let table = file("table", dice.0);
            let (status, replaced) = run("replace --table", &[table.as_os_str().as_bytes(), path]);
            // No table holds a pattern with a line end unless it has quotes, or another encoding.
            let keeps_lines = !dice.0.iter().any(|byte| matches!(byte, b'"' | 0 | 0x80..));
            assert!(
                status == 2 && replaced.is_empty() || !keeps_lines || replaced.matches('\n').count() == 5
            );
        }
    }
});

/// Whatever `GREP_COLORS` says, it adds nothing to the output but changes of colour.
fn check_colors(colors: &[u8], path: &[u8]) {
    // SAFETY: no other thread reads the environment.
    unsafe { std::env::set_var("GREP_COLORS", OsStr::from_bytes(colors)) };
    let invert = if colors.len().is_multiple_of(2) { "" } else { "v" };
    let (status, colored) = run(&format!("find -j1 --color=always -h{invert}nb -C1 an"), &[path]);
    let uncolored = colored.split("\x1B[").enumerate().map(|(index, piece)| match index {
        0 => piece,
        _ => piece.trim_start_matches(|c| matches!(c, '0'..='9' | ';')).strip_prefix(['m', 'K']).unwrap(),
    });
    let expected = match invert {
        "" => "1-0-name,e=f\n2:9:=a,an owl\n3-19-==,-e=\n",
        _ => "1:0:name,e=f\n2-9-=a,an owl\n3:19:==,-e=\n4:26:\n5:27:-f=x,owl owl\n",
    };
    assert_eq!((status, &*uncolored.collect::<String>()), (0, expected));
}

fn number(word: &str) -> Option<u128> {
    let word = word.to_ascii_lowercase();
    let prefixed = [("0x", 16), ("0b", 2), ("", 10)].into_iter();
    let (digits, radix) =
        prefixed.filter_map(|(prefix, radix)| Some((word.strip_prefix(prefix)?, radix))).next()?;
    u128::from_str_radix(digits, radix).ok()
}

/// The exit status and the standard output of a command. Its standard error is dropped.
fn run(words: &str, values: &[&[u8]]) -> (u8, String) {
    let args = "strawl".split(' ').chain(words.split(' ')).map(str::as_bytes).chain(values.iter().copied());
    let paths = [file("stdout", b""), file("stderr", b"")];
    let redirect = |from, to| {
        // SAFETY: both descriptors are open, and nothing owns the standard ones.
        assert!(unsafe { libc::dup2(from, to) } >= 0)
    };
    let stderr = std::os::fd::AsFd::as_fd(&std::io::stderr()).try_clone_to_owned().unwrap();
    for (path, descriptor) in paths.iter().zip([1, 2]) {
        redirect(File::create(path).unwrap().as_raw_fd(), descriptor);
    }
    let status = strawl::cli::run(args.map(|arg| OsStr::from_bytes(arg).to_owned()));
    redirect(stderr.as_raw_fd(), 2);
    (status, String::from_utf8_lossy(&std::fs::read(&paths[0]).unwrap()).into())
}
