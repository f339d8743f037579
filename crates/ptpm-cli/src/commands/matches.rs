//! `ptpm match`.

use std::fmt::Write;

use ptpm::{Extreme, Goal, Pta};

use super::Outcome;
use super::sinks::{Count, Each};
use crate::args::{Format, MatchArgs};
use crate::failure::Fallible;
use crate::output::{Console, Json, Style, Text};
use crate::pattern;
use crate::search::{Search, Sink};

pub(super) fn run(args: &MatchArgs, console: &mut Console) -> Fallible<Outcome> {
    let pattern = pattern::load(&args.search.pattern)?;
    let search = Search::open(&args.search, &pattern, console)?;
    let (limit, text) = (args.max_count, Text(search.times()));
    let count = match args.output.format {
        _ if args.output.quiet => {
            let enough = args.search.enough_to_be_quiet().into_iter().chain(limit).min();
            drain(search, Count::up_to(enough), console)?
        }
        _ if args.count => {
            let count = drain(search, Count::up_to(limit), console)?;
            console.line(|out| write!(out, "{count}"))?;
            count
        }
        Format::Text if args.summary => summarize(search, &pattern, limit, &text, console)?,
        Format::Json if args.summary => summarize(search, &pattern, limit, &Json, console)?,
        Format::Text => print(search, limit, &text, console)?,
        Format::Json => print(search, limit, &Json, console)?,
    };
    Ok(Outcome::of_count(count))
}

/// Takes every match into `sink`, and gives their number.
pub(super) fn drain(
    mut search: Search<'_>,
    mut sink: impl Sink,
    console: &mut Console,
) -> Fallible<u64> {
    let mut monitor = search.matcher().monitor();
    search.run(&mut monitor, &mut sink, console)?;
    Ok(sink.count())
}

fn print(
    search: Search<'_>,
    limit: Option<u64>,
    style: &impl Style,
    console: &mut Console,
) -> Fallible<u64> {
    let sink =
        Each::up_to(limit, |found, console| console.line(|out| style.write_match(out, found)));
    drain(search, sink, console)
}

fn summarize(
    search: Search<'_>,
    pattern: &Pta,
    limit: Option<u64>,
    style: &dyn Style,
    console: &mut Console,
) -> Fallible<u64> {
    let both = |name| [Goal::Minimize, Goal::Maximize].map(|goal| Extreme::new(name, goal));
    let mut extremes: Vec<_> = pattern.parameters().iter().map(both).collect();
    let sink = Each::up_to(limit, |found, _| {
        for extreme in extremes.as_flattened_mut() {
            extreme.consider(found);
        }
        Ok(())
    });
    let count = drain(search, sink, console)?;
    console.line(|out| style.write_summary(out, count, &extremes))?;
    Ok(count)
}
