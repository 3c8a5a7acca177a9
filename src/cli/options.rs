//! Flags that several commands share.

use std::ffi::OsString;
use std::num::NonZeroUsize;

pub(super) use crate::input::refuse_overwriting;
use crate::store::out_of_memory::address_space_limit;
use crate::{Result, input};

/// `-j N`.
#[derive(clap::Args, Clone, Copy)]
pub(super) struct Threads {
    /// Use N threads; the output is the same for any N [default: all cores]
    #[arg(short = 'j', long = "threads", value_name = "N")]
    threads: Option<usize>,
}

impl Threads {
    /// More than this only cost memory.
    const MOST: usize = 256;
    /// Under `ulimit`, there is one thread for this many bytes, or their stacks would take them all.
    const ADDRESSES: u64 = 32 << 20;

    pub(super) fn count(self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let room = address_space_limit().map_or(u64::MAX, |bytes| bytes / Self::ADDRESSES);
        let most = room.clamp(1, Self::MOST as u64) as usize;
        self.threads.filter(|&threads| threads > 0).unwrap_or_else(cores).min(most)
    }
}

/// `--raw` and `--encoding NAME`.
#[derive(clap::Args, Clone)]
pub(super) struct Reading {
    /// Take files byte for byte: no decompression or decoding; CRs and blank lines count
    #[arg(long)]
    pub raw: bool,

    /// Read files in this encoding, such as latin1, windows-1251, shift_jis or utf-16le
    #[arg(long, value_name = "NAME", conflicts_with = "raw")]
    encoding: Option<String>,
}

impl Reading {
    /// The options for the input module, with its warnings sent to standard error.
    pub(super) fn options(&self) -> Result<input::Options> {
        let options = input::Options::new().raw(self.raw).on_warning(|warning| super::output::warn(warning));
        let options = options.output(super::process::output_file());
        match &self.encoding {
            Some(name) => options.encoding(name),
            None => Ok(options),
        }
    }
}

/// In grep, `-e=a` is the pattern `=a`, but clap drops an `=` after a short flag. So for `-e` and
/// `-f` this doubles it. `program` is built only if an argument looks like that.
pub(super) fn keep_equals_signs(mut args: Vec<OsString>, program: fn() -> clap::Command) -> Vec<OsString> {
    let suspect = |arg: &OsString| {
        arg.as_encoded_bytes().starts_with(b"-")
            && arg.as_encoded_bytes().windows(2).any(|pair| pair == b"e=" || pair == b"f=")
    };
    let program = args.iter().any(suspect).then(program);
    let Some(command) = program.as_ref().and_then(|program| program.find_subcommand(args.get(1)?)) else {
        return args;
    };
    let valued = || {
        command
            .get_arguments()
            .filter(|flag| flag.get_action().takes_values() && !flag.is_require_equals_set())
    };
    let mut rest = args.iter_mut().skip(2);
    while let Some(arg) = rest.next().filter(|arg| *arg != "--") {
        let text = arg.to_string_lossy().into_owned();
        let value_follows = if let Some(long) = text.strip_prefix("--") {
            valued().any(|flag| flag.get_long() == Some(long))
        } else {
            let takes_value = |c| valued().any(|flag| flag.get_short() == Some(c));
            let Some(at) = text.strip_prefix('-').and_then(|flags| flags.find(takes_value)) else { continue };
            let (flags, value) = text.split_at(at + 2);
            if flags.ends_with(['e', 'f'])
                && let Some(value) = clap_lex::OsStrExt::strip_prefix(&**arg, &format!("{flags}="))
            {
                let mut doubled = OsString::from(format!("{flags}=="));
                doubled.push(value);
                *arg = doubled;
            }
            value.is_empty()
        };
        if value_follows {
            rest.next();
        }
    }
    args
}
