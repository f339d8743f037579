//! `ptpm match`, `min`, `max` and `plot`.

use std::io::Write;

use ptpm::Goal;
use ptpm::report::{MatchPrinter, match_plot, wording, write_matches};
use ptpm::search::{MatchSearch, Searched};

use super::drawing::{Destination, caption};
use crate::args::commands::{MatchArgs, OptimumArgs, OutputArgs, PlotArgs};
use crate::args::values::MatchFormat;
use crate::console::Console;
use crate::failure::{Failure, Fallible};
use crate::pattern;
use crate::search::{enough, open_matches};

pub(crate) fn print(args: &MatchArgs, console: &mut Console) -> Fallible<Searched> {
    let MatchArgs { windows, output, .. } = args;
    let pattern = pattern::load(&windows.search.pattern)?;
    let max_count = enough(&windows.search, args.max_count, output.quiet);
    let search = open_matches(windows, &pattern, max_count, console)?;
    let printer = printer(output, &search);
    if output.quiet {
        Ok(search.count()?)
    } else if args.count {
        let searched = search.count()?;
        writeln!(console, "{}", searched.count())?;
        Ok(searched)
    } else if args.summary {
        let ((extremes, searched), mut text) = (search.summary()?, Vec::new());
        printer.write_summary(searched.count(), &extremes, &mut text);
        console.write_all(&text)?;
        Ok(searched)
    } else {
        Ok(write_matches(search, printer, console)?)
    }
}

pub(crate) fn optimum(args: &OptimumArgs, goal: Goal, console: &mut Console) -> Fallible<Searched> {
    let OptimumArgs { parameter, windows, output } = args;
    let pattern = pattern::load(&windows.search.pattern)?;
    // Asked here as well, so that the error does not wait for the log's first event.
    pattern.parameter(parameter).map_err(Failure::new)?;
    let max_count = enough(&windows.search, None, output.quiet);
    let search = open_matches(windows, &pattern, max_count, console)?;
    let (printer, mut text) = (printer(output, &search), Vec::new());
    let (extreme, searched) = search.optimum(parameter, goal)?;
    if !output.quiet {
        printer.write_extreme(&extreme, &mut text);
        console.write_all(&text)?;
    }
    Ok(searched)
}

pub(crate) fn plot(args: &PlotArgs, console: &mut Console) -> Fallible<Searched> {
    let common = &args.windows.search;
    let pattern = pattern::load(&common.pattern)?;
    let destination = Destination::new("-o", &args.output, common)?;
    let search = open_matches(&args.windows, &pattern, args.max_count, console)?;
    let mut plot = match_plot(&search, args.axes.as_deref(), &args.view)?;
    let searched = search.for_each(|found| plot.add(found).map_err(Failure::new))?;
    destination.write(&plot.draw(&caption(common, wording::matches(searched.count()))), console)?;
    Ok(searched)
}

fn printer(args: &OutputArgs, search: &MatchSearch) -> MatchPrinter {
    match args.format {
        MatchFormat::Text => MatchPrinter::text(search.time_kind()),
        MatchFormat::Json => MatchPrinter::json(),
    }
}
