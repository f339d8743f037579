//! `ptpm plot`.

use std::path::Path;

use ptpm::Rational;

use super::Outcome;
use super::matches::drain;
use super::sinks::Each;
use crate::args::PlotArgs;
use crate::failure::{Failure, Fallible};
use crate::input::{self, STANDARD};
use crate::output::{self, Console, clipped, printable, quoted};
use crate::pattern;
use crate::plot::{Caption, Plot, Profile, Regions, Variable};
use crate::search::Search;

/// The variables of a match that are times. The parameters follow them.
const WINDOW: [&str; 2] = ["start", "end"];

pub(super) fn run(args: &PlotArgs, console: &mut Console) -> Fallible<Outcome> {
    let pattern = pattern::load(&args.search.pattern)?;
    check_output(args)?;
    let search = Search::open(&args.search, &pattern, console)?;
    let mut variables = choose_axes(args.axes.as_deref(), &search)?;
    for range in &args.view {
        set_view(range.trim(), &mut variables, &search)?;
    }
    let max_memory = args.search.method.max_memory;
    let mut plot: Box<dyn Plot> = match &variables[..] {
        [only] => Box::new(Profile::new(only.clone(), max_memory)),
        [x, y] if x.index != y.index => Box::new(Regions::new([x.clone(), y.clone()], max_memory)),
        _ => {
            return Err(Failure::new("--axes takes one name or two different ones, as in start,p"));
        }
    };
    let count = drain(search, Each::up_to(args.max_count, |found, _| plot.add(found)), console)?;
    let svg = plot.draw(caption(args, count));
    if args.output == Path::new(STANDARD) {
        console.lines(&svg);
    } else {
        let name = printable(&args.output.to_string_lossy());
        std::fs::write(&args.output, svg).map_err(|error| Failure::at(name, error))?;
    }
    if count == 0 {
        console.tell_last("note: nothing matches, so the plot is empty");
    }
    Ok(Outcome::of_count(count))
}

fn check_output(args: &PlotArgs) -> Fallible<()> {
    let extension = args.output.extension().unwrap_or_default();
    if ["png", "pdf", "jpg", "jpeg"].iter().any(|other| extension.eq_ignore_ascii_case(other)) {
        return Err(Failure::new(
            "plots are SVG; give -o a file that ends in .svg, and convert that",
        ));
    }
    let Ok(output) = args.output.canonicalize() else { return Ok(()) };
    let inputs =
        [Some(input::log_path(&args.search.log)), args.search.pattern.automaton.as_deref()];
    if inputs
        .into_iter()
        .flatten()
        .any(|input| input.canonicalize().is_ok_and(|input| input == output))
    {
        return Err(Failure::new("-o names a file that this command reads; write to another"));
    }
    Ok(())
}

fn choose_axes(axes: Option<&str>, search: &Search<'_>) -> Fallible<Vec<Variable>> {
    let known = search.matcher().variables();
    let names = match axes {
        Some(axes) => axes.split(',').map(str::trim).collect(),
        None => vec![WINDOW[0], known.get(WINDOW.len()).map_or(WINDOW[1], String::as_str)],
    };
    let variable = |name: &str| {
        let index = known.iter().position(|own| own == name).ok_or_else(|| {
            let (name, known) = (quoted(name), known.join(", "));
            Failure::new(format_args!("--axes: there is no variable {name}; choose among {known}"))
        })?;
        let times = WINDOW.contains(&name).then(|| search.times());
        Ok(Variable { name: name.to_owned(), index, times, view: [None, None] })
    };
    names.into_iter().map(variable).collect()
}

/// Applies one `NAME=FROM..TO`.
fn set_view(range: &str, variables: &mut [Variable], search: &Search<'_>) -> Fallible<()> {
    let fail = |cause: &str| Failure::at(format_args!("--view {}", quoted(range)), cause);
    let parts =
        range.split_once('=').and_then(|(name, ends)| Some((name.trim(), ends.split_once("..")?)));
    let (name, (from, to)) =
        parts.ok_or_else(|| fail("expected a range such as p=0..5 or start=100.."))?;
    let variable = variables.iter_mut().find(|variable| variable.name == name);
    let variable = variable.ok_or_else(|| fail("that is not an axis of the plot; see --axes"))?;
    let is_dated = variable.times.is_some_and(|times| times.are_dated());
    let [from, to] = [from, to].map(|text| match text.trim() {
        "" => Ok(None),
        text if is_dated => search.parse_time("--view", text).map(Some),
        text => text.parse::<Rational>().map(Some).map_err(|error| fail(&error.to_string())),
    });
    variable.view = [from?, to?];
    match &variable.view {
        [from, Some(to)] if to <= from.as_ref().unwrap_or(&Rational::ZERO) => {
            Err(fail("the range is empty; put the lesser end first"))
        }
        _ => Ok(()),
    }
}

fn caption(args: &PlotArgs, count: u64) -> Caption {
    let file_name = |path: &Path| {
        let name = path.file_name().filter(|_| path != STANDARD)?;
        Some(clipped(&name.to_string_lossy(), 50))
    };
    let pattern = &args.search.pattern;
    let title = pattern.expression.clone().or_else(|| file_name(pattern.automaton.as_deref()?));
    let mut title = title.unwrap_or_else(|| "pattern".to_owned());
    if !pattern.constraints.is_empty() {
        title += &format!(" where {}", pattern.constraints.join(", "));
    }
    let log = file_name(input::log_path(&args.search.log)).map(|name| format!(" in {name}"));
    Caption {
        title: title.split_whitespace().collect::<Vec<_>>().join(" "),
        subtitle: output::matches(count) + &log.unwrap_or_default(),
    }
}
