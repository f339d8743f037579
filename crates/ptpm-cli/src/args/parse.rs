//! From arguments to a command, with a warning wherever one flag takes the place of another.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, CommandFactory, FromArgMatches, Parser};
use ptpm::log::escape::quoted;

use super::commands::{Cli, Command};

/// Repeating a flag of these groups is the usual way to overrule an alias, and loses no data.
const HARMLESS_GROUPS: [&str; 2] = ["Method", "Output"];

/// The command, and the warnings about its flags. Where a flag takes one value, the last counts.
pub(crate) fn parse(args: &[OsString]) -> Result<(Command, Vec<String>), clap::Error> {
    match Cli::try_parse_from(args) {
        Ok(cli) => Ok((cli.into_command(), Vec::new())),
        // A repeated flag is a conflict too, so the usual command line is parsed only once.
        Err(error) if error.kind() == ErrorKind::ArgumentConflict => {
            let matches = Cli::command().args_override_self(true).try_get_matches_from(args)?;
            Ok((Cli::from_arg_matches(&matches)?.into_command(), replaced_values(args)))
        }
        Err(error) => Err(error),
    }
}

fn replaced_values(args: &[OsString]) -> Vec<String> {
    let is_watched = |arg: &Arg| {
        let is_harmless = arg.get_help_heading().is_some_and(|it| HARMLESS_GROUPS.contains(&it));
        matches!(arg.get_action(), ArgAction::Set)
            && !arg.is_positional()
            && (!is_harmless || arg.get_id() == "plot")
    };
    let keep_all = |command: clap::Command| {
        command.mut_args(|arg| if is_watched(&arg) { arg.action(ArgAction::Append) } else { arg })
    };
    let mut top = Cli::command().args_override_self(true);
    top.build();
    let all = keep_all(top.clone()).mut_subcommands(keep_all);
    let Ok(matches) = all.try_get_matches_from(args) else { return Vec::new() };
    let below = matches.subcommand().and_then(|(name, it)| Some((top.find_subcommand(name)?, it)));
    let (command, matches) = below.unwrap_or((&top, &matches));
    let warning = |arg: &Arg| {
        let mut values = matches.get_raw(arg.get_id().as_str())?;
        let (last, long) = (values.next_back()?, arg.get_long()?);
        values.find(|value| *value != last)?;
        let flag = arg.get_short().map_or(format!("--{long}"), |short| format!("-{short}"));
        let remedy = match long {
            "expression" => "; to find either, join them with `|`",
            "time" => "; to join two columns, write --time A,B",
            _ => "",
        };
        let last = quoted(&last.to_string_lossy());
        Some(format!("{flag} is given more than once, and only the last counts: {last}{remedy}"))
    };
    command.get_arguments().filter(|arg| is_watched(arg)).filter_map(warning).collect()
}
