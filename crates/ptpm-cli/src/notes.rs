//! Warnings, notes and statistics: what goes to standard error without ending the run.

use std::collections::{BTreeSet, HashMap};

use ptpm::{Algorithm, Boundary, Matcher, Monitor, Pta, Stats};

use crate::args::SearchArgs;
use crate::failure::{Failure, Fallible};
use crate::output::{Console, quoted};
use crate::spelling::{core, nearest};

/// The most names that get a warning of each kind.
const MOST_NAMES: usize = 10;

/// Warns of a pattern that can never match. It comes before the log, which may never end.
pub(crate) fn on_pattern(pattern: &Pta, boundary: Boundary, console: &Console) -> Fallible<()> {
    // The reduction compiles no tables, and this question needs none.
    let builder = Matcher::builder().algorithm(Algorithm::Reduction).boundary(boundary);
    if builder.build(pattern).map_err(Failure::new)?.never_matches() {
        console.tell("warning: the pattern can never match, whatever the log; check its bounds");
    }
    Ok(())
}

pub(crate) fn on_ties(console: &Console) {
    console.tell(
        "note: the log has equal times, which hide the matches that begin or end among them; \
         --boundary either finds those too",
    );
}

/// Warns where the names in the pattern and those in the log, now read to its end, do not fit.
pub(crate) fn on_events(
    monitor: &Monitor,
    pattern: &Pta,
    args: &SearchArgs,
    console: &mut Console,
) {
    let missing: BTreeSet<_> = monitor.missing_events().collect();
    let others: Vec<_> = monitor.other_events().collect();
    if !missing.is_empty() && others.is_empty() && monitor.stats().events() == 0 {
        return console.tell_last("warning: the log has no events");
    }
    for name in missing.iter().take(MOST_NAMES) {
        let hint = hint(name, &others, args.pattern.expression.is_some()).unwrap_or_default();
        console.tell_last(format_args!("warning: the log has no event {}{hint}", quoted(name)));
    }
    if missing.len() > MOST_NAMES {
        let more = missing.len() - MOST_NAMES;
        console.tell_last(format_args!("warning: it lacks {more} more of the pattern's events"));
    }
    // A log that spells an event in two ways would otherwise lose matches unseen.
    let present = pattern.alphabet().filter(|name| !missing.contains(name));
    let cores: HashMap<_, _> = present.filter_map(|name| Some((core(name)?, name))).collect();
    let alike = others.iter().filter_map(|other| Some((other, cores.get(&core(other)?)?)));
    for (other, name) in alike.take(MOST_NAMES) {
        let [other, name] = [other, name].map(|name| quoted(name));
        console.tell_last(format_args!(
            "warning: the log has {other} as well as {name}, and they count as different events"
        ));
    }
}

/// What may have been meant by a missing event.
fn hint(name: &str, others: &[&str], is_in_expression: bool) -> Option<String> {
    let is_event = |letter: char| others.contains(&&*letter.encode_utf8(&mut [0; 4]));
    if is_in_expression && name.chars().count() > 1 && name.chars().all(is_event) {
        return Some("; to read each letter as an event, pass --letters".to_owned());
    }
    let same_core = || {
        let wanted = Some(core(name)?);
        others.iter().copied().find(|other| core(other) == wanted)
    };
    Some(format!("; did you mean {}?", quoted(nearest(name, others).or_else(same_core)?)))
}

pub(crate) fn stats(stats: &Stats, console: &mut Console) {
    console.tell_last(format_args!(
        "events: {}\nequal times: {}\ntrials run: {}\ntrials skipped: {}\n\
         peak configurations: {}\npath: {}",
        stats.events(),
        stats.ties(),
        stats.trials_run(),
        stats.trials_skipped(),
        stats.peak_configurations(),
        stats.path()
    ));
}
