//! The `strawl` command: each subcommand parses, calls the library and prints.
//!
//! This module is public only so that the binary and the Python package can call [`run`].

mod analyze;
mod dict;
mod explain;
mod find;
mod index;
mod ip;
mod options;
mod outcome;
mod output;
mod process;
mod progress;
mod search;
#[cfg(test)]
mod tests;
mod verify;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser, Subcommand};

use crate::{Error, Result};
use outcome::Outcome;
use output::Output;
pub use process::Allocator;

/// String search for when one side is huge
#[derive(Parser)]
#[command(name = "strawl", bin_name = "strawl", version, max_term_width = 100)]
#[command(after_help = "Example:\n  strawl find -f domains.txt proxy.log\n\n\
    Exit status: 0 found or done, 1 nothing found, 2 an error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Lets a script pass `-j` to the commands that work on one thread. The others have their own.
    #[arg(short = 'j', long, value_name = "N", global = true, hide = true)]
    threads: Option<usize>,
}

#[derive(Subcommand)]
enum Command {
    Find(Box<find::Args>),
    Compile(find::CompileArgs),
    Replace(Box<find::ReplaceArgs>),
    Index(index::Args),
    Dedup(index::DedupArgs),
    Dict(dict::Args),
    Ip(ip::Args),
    Analyze(analyze::Args),
    Explain(explain::Args),
    Verify(verify::Args),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  strawl completions bash > strawl.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  strawl man > strawl.1")]
    Man,
}

/// Describing every subcommand to the parser takes a fifth of a short search, so `find` has its own.
#[derive(Parser)]
#[command(name = "strawl", bin_name = "strawl", max_term_width = 100)]
enum FindAlone {
    Find(Box<find::Args>),
}

fn parse(args: Vec<OsString>) -> Result<Command, clap::Error> {
    let mut args = search::respelled(args, Cli::command);
    analyze::pad_negative_numbers(&mut args);
    if args.get(1).is_some_and(|name| name == "find") {
        return FindAlone::try_parse_from(args).map(|FindAlone::Find(args)| Command::Find(args));
    }
    Cli::try_parse_from(args).map(|cli| cli.command)
}

/// Runs the command line `args`, whose first item is the program's name, to its exit status.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    process::prepare();
    let args: Vec<_> = args.into_iter().collect();
    // As in grep, `-h` beside other arguments leaves out the names of files.
    let wants_short_help = args.get(1..).is_some_and(|args| args == ["find", "-h"]);
    let result = match parse(args) {
        _ if wants_short_help => {
            io::stdout().write_all(find::SHORT_HELP.as_bytes()).map(|()| Outcome::Done).map_err(Error::from)
        }
        Ok(command) => dispatch(command, &mut Output::stdout()),
        Err(mut usage) => {
            hide_controls(&mut usage);
            let outcome = if usage.use_stderr() { Outcome::Failed } else { Outcome::Done };
            usage.print().map(|()| outcome).map_err(Error::from)
        }
    };
    let has_failed = output::take_failure();
    let outcome = result.unwrap_or_else(|error| {
        if error.io_error().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return if has_failed { Outcome::Failed } else { Outcome::Done };
        }
        output::report(error);
        Outcome::Failed
    });
    outcome as u8
}

/// A usage error quotes arguments, which may be file names that somebody else chose.
fn hide_controls(usage: &mut clap::Error) {
    let quoted = [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand];
    for kind in quoted {
        if let Some(ContextValue::String(text)) = usage.get(kind).cloned()
            && text.contains(char::is_control)
        {
            usage.insert(kind, ContextValue::String(output::visible(&text)));
            // The tips repeat the argument.
            usage.remove(ContextKind::Suggested);
        }
    }
}

fn dispatch(command: Command, out: &mut Output) -> Result<Outcome> {
    let outcome = match command {
        Command::Find(args) => find::run(*args, out),
        Command::Compile(args) => find::run_compile(args),
        Command::Replace(args) => find::run_replace(*args, out),
        Command::Verify(args) => verify::run(args, out),
        Command::Index(args) => index::run(args, out),
        Command::Dedup(args) => index::run_dedup(args, out),
        Command::Dict(args) => dict::run(args, out),
        Command::Ip(args) => ip::run(args, out),
        Command::Analyze(args) => analyze::run(args, out),
        Command::Explain(args) => explain::run(args, out),
        Command::Completions { shell } => completions(shell, out),
        Command::Man => man(out),
    };
    // What was printed before an error is still delivered.
    let flushed = out.flush();
    outcome.and_then(|outcome| Ok(flushed.map(|()| outcome)?))
}

fn completions(shell: clap_complete::Shell, out: &mut Output) -> Result<Outcome> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "strawl", &mut script);
    out.write_all(&script)?;
    Ok(Outcome::Done)
}

/// One page for the program, with a section for each subcommand.
fn man(out: &mut Output) -> Result<Outcome> {
    fn subcommands(parent: &clap::Command, out: &mut Output) -> io::Result<()> {
        for command in parent.get_subcommands().filter(|command| command.get_name() != "help") {
            let page = clap_mangen::Man::new(command.clone());
            let mut text = Vec::new();
            page.render_synopsis_section(&mut text)?;
            page.render_description_section(&mut text)?;
            page.render_options_section(&mut text)?;
            page.render_extra_section(&mut text)?;
            let title = command.get_bin_name().unwrap_or_default().to_uppercase();
            let text = String::from_utf8_lossy(&text).replace(".SH EXTRA", ".PP").replace(".SH ", ".SS ");
            write!(out, ".SH \"{title}\"\n{text}")?;
            subcommands(command, out)?;
        }
        Ok(())
    }
    let mut program = Cli::command();
    program.build();
    let page = clap_mangen::Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    subcommands(&program, out)?;
    Ok(Outcome::Done)
}
