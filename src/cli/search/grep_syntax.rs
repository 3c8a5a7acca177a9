//! The spellings of flags that grep takes and clap does not: `-NUM`, abbreviated long flags, and a
//! value that begins with `=`.

use std::ffi::{OsStr, OsString};

use clap_lex::OsStrExt;

/// GNU grep's long flags. Only these can be abbreviated, so that no flag which strawl adds can make
/// an abbreviation ambiguous.
const GREP_FLAGS: &str = "after-context basic-regexp before-context binary binary-files byte-offset color \
    context count dereference-recursive devices directories exclude exclude-dir exclude-from \
    extended-regexp file files-with-matches files-without-match fixed-strings group-separator help \
    ignore-case include initial-tab invert-match label line-buffered line-number line-regexp max-count \
    no-filename no-group-separator no-ignore-case no-messages null null-data only-matching perl-regexp \
    quiet recursive regexp silent text version with-filename word-regexp";

/// The one flag of grep's that `name` abbreviates.
fn expanded(name: &str) -> Option<&'static str> {
    let mut flags = GREP_FLAGS.split(' ').filter(|flag| flag.starts_with(name));
    flags.next().filter(|&flag| flag != name && flags.next().is_none())
}

/// Whether an argument may need respelling, judged without knowing the flags.
fn is_suspect(arg: &OsStr) -> bool {
    let text = arg.to_string_lossy();
    match text.strip_prefix("--") {
        Some(long) => expanded(long.split('=').next().unwrap_or_default()).is_some(),
        None => {
            // The digits after these letters are their value, as in the usual `-j1` or `-A3`.
            let mut letters = text.chars().take_while(|c| !"ABCefjm".contains(*c));
            text.starts_with('-')
                && (letters.any(|c| c.is_ascii_digit()) || text.contains("e=") || text.contains("f="))
        }
    }
}

/// `args` as clap must be given them. `program` is built only if an argument may need that.
pub(in crate::cli) fn respelled(args: Vec<OsString>, program: fn() -> clap::Command) -> Vec<OsString> {
    if !args.iter().any(|arg| is_suspect(arg)) {
        return args;
    }
    let (program, mut depth) = (program(), 1);
    let mut command = &program;
    while let Some(inner) = args.get(depth).and_then(|name| command.find_subcommand(name)) {
        (command, depth) = (inner, depth + 1);
    }
    let is_grep = command.get_arguments().any(|flag| flag.get_long() == Some("after-context"));
    let mut rest = args.into_iter();
    let mut out: Vec<_> = rest.by_ref().take(depth).collect();
    while let Some(arg) = rest.next() {
        let value_follows = if arg == "--" {
            out.push(arg);
            break;
        } else if arg.starts_with("--") {
            long(command, &arg, is_grep, &mut out)
        } else if arg.starts_with("-") && arg != "-" {
            short(command, &arg, is_grep, &mut out)
        } else {
            out.push(arg);
            false
        };
        out.extend(rest.by_ref().take(value_follows.into()));
    }
    out.extend(rest);
    out
}

fn with_values(command: &clap::Command) -> impl Iterator<Item = &clap::Arg> {
    command.get_arguments().filter(|flag| flag.get_action().takes_values() && !flag.is_require_equals_set())
}

/// Appends a long flag, and says whether the next argument is its value.
fn long(command: &clap::Command, arg: &OsStr, is_grep: bool, out: &mut Vec<OsString>) -> bool {
    let (flag, value) = arg.split_once("=").map_or((arg, None), |(flag, value)| (flag, Some(value)));
    let given = flag.to_str().map_or("", |flag| &flag[2..]);
    let is_own = command.get_arguments().any(|flag| flag.get_long() == Some(given));
    let name = expanded(given).filter(|_| is_grep && !is_own);
    out.push(name.map_or_else(
        || arg.to_owned(),
        |name| {
            joined(&format!("--{name}{}", if value.is_some() { "=" } else { "" }), value.unwrap_or_default())
        },
    ));
    value.is_none() && with_values(command).any(|flag| flag.get_long() == Some(name.unwrap_or(given)))
}

/// Appends a group of short flags, and says whether the next argument is the value of the last.
fn short(command: &clap::Command, arg: &OsStr, is_grep: bool, out: &mut Vec<OsString>) -> bool {
    let text = arg.to_string_lossy();
    let valued = text.find(|c| with_values(command).any(|flag| flag.get_short() == Some(c)));
    let group = &text[..valued.map_or(text.len(), |at| at + 1)];
    let Some(value) = arg.strip_prefix(group) else {
        out.push(arg.to_owned());
        return false;
    };
    let mut flags = group.to_owned();
    if is_grep
        && let Some(number) = group.split(|c: char| !c.is_ascii_digit()).rfind(|digits| !digits.is_empty())
    {
        out.push(format!("--context={number}").into());
        flags.retain(|c| !c.is_ascii_digit());
    }
    // In grep, `-e=a` is the pattern `=a`, but clap drops one `=` after a short flag.
    if flags.ends_with(['e', 'f']) && value.starts_with("=") {
        flags.push('=');
    }
    out.extend((flags != "-").then(|| joined(&flags, value)));
    valued.is_some() && value.is_empty()
}

fn joined(start: &str, rest: &OsStr) -> OsString {
    [OsStr::new(start), rest].into_iter().collect()
}
