//! What each command does.

mod matches;
mod optimum;
mod plot;
mod sinks;

use clap::CommandFactory;
use ptpm::{Goal, to_dot, to_graphviz};

use crate::args::{Cli, Command, Notation};
use crate::failure::Fallible;
use crate::output::Console;
use crate::pattern;

/// How a command that ran to its end went.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Outcome {
    Success,
    NoMatch,
}

impl Outcome {
    fn of_count(matches: u64) -> Self {
        if matches > 0 { Self::Success } else { Self::NoMatch }
    }
}

pub(crate) fn run(command: &Command, console: &mut Console) -> Fallible<Outcome> {
    match command {
        Command::Match(args) => matches::run(args, console),
        Command::Min(args) => optimum::run(args, Goal::Minimize, console),
        Command::Max(args) => optimum::run(args, Goal::Maximize, console),
        Command::Plot(args) => plot::run(args, console),
        Command::Show(args) => {
            let pattern = pattern::load(&args.pattern)?;
            console.lines(&match args.notation {
                Notation::Dot => to_dot(&pattern),
                Notation::Graphviz => to_graphviz(&pattern),
            });
            Ok(Outcome::Success)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "ptpm", &mut script);
            console.lines(&String::from_utf8_lossy(&script));
            Ok(Outcome::Success)
        }
    }
}
