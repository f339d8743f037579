//! The paper's skipping: Quick Search, and KMP-style skip values.
//!
//! The paper runs one trial after another and jumps. Here all trials move together, so the same
//! skip values decide which of them are begun at all.

use ptpm_poly::template::Ticks;

use crate::letters::Letters;
use crate::online::events::Events;
use crate::online::trial::{Arrival, Full, Stepper};
use crate::online::word::Word;
use crate::skip::QuickSearch;

/// How many events a trial is run ahead to find its KMP-style skip value.
const MOST_PROBED: usize = 16;

/// Makes `trials` the places of those next `events` of `word` with which a match may begin. Where
/// too few follow to tell, it may.
pub(crate) fn look_ahead<T: Ticks>(
    stepper: &mut Stepper<T>,
    table: &QuickSearch,
    letters: &Letters,
    (word, events): (&Word<T>, &Events<T>),
    trials: &mut Vec<usize>,
) -> Result<(), Full> {
    let name = |letter| letters.names(letter).next();
    let by_letter: Vec<_> = (letters.iter().map(name))
        .map(|name| (table.may_be_last(name), table.shift(name)))
        .collect();
    let (shortest, mut place, mut rows) = (table.shortest(), 0, Vec::new());
    trials.clear();
    while let Some([.., last, beyond]) = events.letters.get(place..=place + shortest) {
        let mut shift = by_letter[beyond.index()].1;
        if by_letter[last.index()].0 {
            trials.push(place);
            if stepper.rules.plan.has_overlap_skips {
                let after = match place.checked_sub(1) {
                    Some(before) => stepper.rules.plan.slots.start[0].at(&events.times[before]),
                    None => word.earliest_start(&stepper.rules),
                };
                shift = shift.max(
                    1 + probe(stepper, after, events, place..place + shortest + 1, &mut rows)?,
                );
            }
        }
        place += shift;
    }
    trials.extend(place..events.len());
    trials.reverse();
    Ok(())
}

/// Runs a trial over the `events` at `places`, given the lower bound on its `start`, and tells how many trials
/// after it cannot match.
fn probe<T: Ticks>(
    stepper: &mut Stepper<T>,
    after: T,
    events: &Events<T>,
    places: std::ops::Range<usize>,
    rows: &mut Vec<T>,
) -> Result<usize, Full> {
    let plan = std::sync::Arc::clone(&stepper.rules.plan);
    rows.clear();
    stepper
        .rules
        .open(rows, [T::ZERO, T::ZERO, after, plan.slots.start[1].at(&events.times[places.start])]);
    let mut most = 0;
    for place in places.take(MOST_PROBED) {
        let event = &Arrival { time: events.times[place].clone(), letter: events.letters[place] };
        stepper.step(rows, event)?;
        for row in stepper.rules.rows(rows) {
            let set = stepper.rules.set(row);
            for member in 0..stepper.sets.states(set).len() {
                let state = &plan.states[stepper.sets.states(set)[member]];
                let escapes = state.escapes.iter().take_while(|checks| {
                    checks.iter().any(|&check| stepper.would_pass(check, row, &event.time))
                });
                most = most.max(state.skips + escapes.count());
            }
        }
    }
    Ok(most)
}
