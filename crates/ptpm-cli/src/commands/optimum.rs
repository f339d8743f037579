//! `ptpm min` and `ptpm max`.

use ptpm::Goal;

use super::Outcome;
use super::sinks::Count;
use crate::args::{Format, OptimumArgs};
use crate::failure::{Failure, Fallible};
use crate::output::{Console, Json, Style, Text};
use crate::pattern;
use crate::search::{Search, Sink};

pub(super) fn run(args: &OptimumArgs, goal: Goal, console: &mut Console) -> Fallible<Outcome> {
    let pattern = pattern::load(&args.search.pattern)?;
    // Asked here as well, so that the error does not wait for the log's first event.
    pattern.parameter(&args.parameter).map_err(Failure::new)?;
    let mut search = Search::open(&args.search, &pattern, console)?;
    let mut monitor =
        search.matcher().monitor_optimum(&args.parameter, goal).map_err(Failure::new)?;
    let mut improvements =
        Count::up_to(args.search.enough_to_be_quiet().filter(|_| args.output.quiet));
    search.run(&mut monitor, &mut improvements, console)?;
    if let Some(extreme) = monitor.extreme().filter(|_| !args.output.quiet) {
        console.line(|out| match args.output.format {
            Format::Text => Text(search.times()).write_extreme(out, extreme),
            Format::Json => Json.write_extreme(out, extreme),
        })?;
    }
    Ok(Outcome::of_count(improvements.count()))
}
