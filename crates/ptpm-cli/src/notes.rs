//! Warnings, notes and statistics: what goes to standard error without ending the run.

use ptpm::{Algorithm, Boundary, Matcher, Monitor, Pta, Stats};

use crate::args::SearchArgs;
use crate::failure::{Failure, Fallible};
use crate::output::{Console, quoted};

/// The most missing events that get a warning of their own.
const MOST_MISSING: usize = 10;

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

/// Warns of the events that the pattern names and the log, now read to its end, never had.
pub(crate) fn on_events(monitor: &Monitor, args: &SearchArgs, console: &mut Console) {
    let missing: Vec<_> = monitor.missing_events().collect();
    if missing.is_empty() {
        return;
    }
    let others: Vec<_> = monitor.other_events().collect();
    if others.is_empty() && monitor.stats().events() == 0 {
        return console.tell_last("warning: the log has no events");
    }
    for name in missing.iter().take(MOST_MISSING) {
        let is_event = |letter: char| others.contains(&&*letter.encode_utf8(&mut [0; 4]));
        let hint =
            if args.pattern.expression.is_some() && name.len() > 1 && name.chars().all(is_event) {
                "; to read each letter as an event, pass --letters".to_owned()
            } else {
                let near = nearest(name, &others).map(quoted);
                near.map(|near| format!("; did you mean {near}?")).unwrap_or_default()
            };
        console.tell_last(format_args!("warning: the log has no event {}{hint}", quoted(name)));
    }
    if missing.len() > MOST_MISSING {
        let more = missing.len() - MOST_MISSING;
        console.tell_last(format_args!("warning: it lacks {more} more of the pattern's events"));
    }
}

/// The candidate that takes the fewest edits, if those are at most a third of the letters. Case
/// is free.
fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let near = candidates.iter().filter_map(|&candidate| {
        let (own, other) = (name.chars().count(), candidate.chars().count());
        let most = own.max(other) / 3;
        let edits = (own.abs_diff(other) <= most)
            .then(|| strsim::osa_distance(&name, &candidate.to_lowercase()))?;
        (edits <= most).then_some((edits, candidate))
    });
    near.min().map(|(_, candidate)| candidate)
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
