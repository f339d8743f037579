//! What keeps the cost of an event from growing with the number of trials.
//!
//! Once a word has several rows they are tidied every few events. Those that have missed their
//! deadline are dropped, trials that are alike become one, and those that only wait are parked.

use ptpm_poly::template::Ticks;

use super::one::{PERIODS, Reserve, Word};
use crate::online::trial::{FIRST, ORIGIN, Stepper, cell_bytes};

/// A word with fewer rows awake than this is not worth tidying.
const FEW_ROWS: usize = 4;
/// A row is compared with at most this many of earlier trials that might outdo it.
const MOST_EARLIER: usize = 8;

/// What the purpose of a run allows and asks of tidying.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tidying {
    /// Whether a trial is of no interest where an earlier one matches as well.
    pub(crate) earliest_wins: bool,
    /// Whether something waits for trials to expire. If not, a sweep finds them soon enough.
    pub(crate) wakes_to_expire: bool,
}

/// Tidies `word` if that is due, after the event at `now`.
#[inline(always)]
pub(crate) fn tidy<T: Ticks>(stepper: &mut Stepper<T>, word: &mut Word<T>, now: &T, how: Tidying) {
    if word.rows.len() >= FEW_ROWS * stepper.rules.width() {
        let reserve = word.reserve.get_or_insert_default();
        reserve.wait = reserve.wait.saturating_sub(1);
        if reserve.wait == 0 {
            tidy_now(stepper, &mut word.rows, reserve, now, how);
        }
    }
}

#[inline(never)]
fn tidy_now<T: Ticks>(
    stepper: &mut Stepper<T>,
    rows: &mut Vec<T>,
    reserve: &mut Reserve<T>,
    now: &T,
    how: Tidying,
) {
    let before = rows.len();
    for row in rows.chunks_exact_mut(stepper.rules.width()) {
        if stepper.is_alive(row, false, now) {
            stepper.rules.forget_old_resets(&stepper.sets, row, now);
        } else {
            stepper.rules.mark_gone(row);
        }
    }
    stepper.rules.remove_gone(rows);
    if how.earliest_wins {
        drop_outdone(stepper, rows, now);
    } else {
        form_groups(stepper, rows, reserve, now);
    }
    stepper.rules.remove_gone(rows);
    // The first time, nothing is known of the letters that are frequent.
    if reserve.period > 0 {
        park(stepper, rows, reserve, now, how.wakes_to_expire);
    }
    reserve.recent = [0, reserve.recent[0]];
    let period = if rows.len() * 8 <= before * 7 { 0 } else { reserve.period * 2 };
    reserve.period = period.clamp(PERIODS.start, PERIODS.end);
    reserve.wait = reserve.period;
    if reserve.bytes(&stepper.rules) >= reserve.sweep_at {
        sweep(stepper, rows, reserve, now);
    }
}

fn drop_outdone<T: Ticks>(Stepper { rules, sets, .. }: &Stepper<T>, rows: &mut [T], now: &T) {
    let (width, mut kept, mut count) = (rules.width(), [0; MOST_EARLIER], 0);
    for at in (0..rows.len()).step_by(width) {
        let (before, row) = rows[..at + width].split_at_mut(at);
        let mut earlier = kept.iter().take(count).map(|&at| &before[at..at + width]);
        if earlier.any(|one| one[FIRST] != row[FIRST] && rules.outdoes(sets, one, row, now)) {
            rules.mark_gone(row);
        } else {
            kept[count % MOST_EARLIER] = at;
            count += 1;
        }
    }
}

fn form_groups<T: Ticks>(
    Stepper { rules, sets, .. }: &Stepper<T>,
    rows: &mut [T],
    reserve: &mut Reserve<T>,
    now: &T,
) {
    // Nothing that such a trial has read or will read ties `start` to anything else.
    let is_detached = |trial: &[T]| {
        rules.rows(trial).all(|row| {
            sets[rules.set(row)].start.is_none()
                && row[..ORIGIN] == trial[..ORIGIN]
                && rules.has_free_start(row, now)
        })
    };
    let detached = rules.trials(rows).filter(|trial| is_detached(&rows[trial.clone()]));
    let mut detached: Vec<_> = detached.collect();
    reserve.groups.gather(rules, rows, &mut detached);
}

fn park<T: Ticks>(
    stepper: &mut Stepper<T>,
    rows: &mut Vec<T>,
    reserve: &mut Reserve<T>,
    now: &T,
    wakes_to_expire: bool,
) {
    let (frequent, mut next) = (reserve.recent[0] | reserve.recent[1], 0);
    while let Some(cells) = stepper.rules.trial_at(rows, next) {
        next = cells.end;
        let trial = &mut rows[cells];
        let Some((concerns, mut alarm)) = stepper.rest(trial, frequent, now) else { continue };
        if wakes_to_expire {
            alarm = alarm.min(stepper.expires_at(trial, false, now));
        }
        if alarm > *now {
            reserve.parked.park(trial, concerns, alarm);
            stepper.rules.mark_gone(trial);
        }
    }
    stepper.rules.remove_gone(rows);
    // A burst that is over should not keep its room.
    if rows.capacity() > 1024 + 8 * rows.len() {
        rows.shrink_to(2 * rows.len());
    }
}

/// Frees the parked trials that have expired or been cut off, and the groups that have died.
fn sweep<T: Ticks>(stepper: &mut Stepper<T>, rows: &[T], reserve: &mut Reserve<T>, now: &T) {
    reserve.parked.retain(|trial| stepper.is_alive(trial, false, now));
    let rules = &stepper.rules;
    reserve.groups.sweep(rules, reserve.parked.iter().chain(rules.rows(rows)));
    reserve.sweep_at = 2 * (reserve.bytes(rules) + rows.len() * cell_bytes::<T>());
}
