//! Commands that run in the corpus's folder, and the inputs that are made from the corpus when they are first needed.

use std::process::Command;

use strawl_bench::{corpus, strawl};

/// `line` is split at its spaces. A program that is named by a path lies in the corpus.
pub fn command(line: &str) -> Command {
    let (program, arguments) = line.split_once(' ').expect("a program and its arguments");
    let mut command = match program {
        "strawl" => strawl(),
        _ if program.contains('/') => Command::new(corpus(program)),
        _ => Command::new(program),
    };
    command.args(arguments.split(' ')).current_dir(corpus(""));
    command
}

/// A line for bash, in which `$STRAWL` is the command.
pub fn shell(script: &str) -> Command {
    let mut shell = Command::new("bash");
    shell.args(["-ec", script]).env("STRAWL", strawl().get_program()).current_dir(corpus(""));
    shell
}

/// Runs `script`, which writes the file or folder `$OUT`, unless the corpus has `name`.
pub fn make(name: &str, script: &str) {
    if !corpus(name).exists() {
        let made = shell(&format!("OUT=making; rm -rf $OUT; {script}; mv $OUT {name}")).status();
        assert!(made.is_ok_and(|status| status.success()), "{name} cannot be made");
    }
}

pub fn size(name: &str) -> f64 {
    corpus(name).metadata().expect("the file was written").len() as f64
}
