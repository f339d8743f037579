//! The `ptpm` command: arguments, output and plots around the library of the same name.
//!
//! Every command that reads a log goes through the one loop in [`search`], and differs only in
//! what it does with the matches.

mod args;
mod commands;
mod failure;
mod input;
mod notes;
mod output;
mod pattern;
mod plot;
mod search;
mod spelling;
mod times;

use std::process::ExitCode;

use clap::Parser;

use crate::args::Cli;
use crate::commands::Outcome;
use crate::output::Console;

fn main() -> ExitCode {
    let command = Cli::parse().into_command();
    let mut console = Console::new();
    let outcome = commands::run(&command, &mut console);
    // The matches that came before an error stay valid, so they are written out too.
    let flushed = console.finish();
    match outcome.and_then(|outcome| flushed.map(|()| outcome)) {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::NoMatch) => ExitCode::from(1),
        Err(failure) => match failure.message() {
            Some(message) => {
                console.tell(format_args!("error: {message}"));
                ExitCode::from(2)
            }
            None => ExitCode::SUCCESS,
        },
    }
}
