//! Which trials are incidents, and when that is certain.
//!
//! A run's region has its ends in the gap after its last event. Once that gap is closed by the
//! next event, the region is known. While it is open, the region is at least what it is up to the
//! present and at most what it is if no event ever comes. Where those two have the same tightest
//! point, nothing that comes later can change it.

use std::ops::Range;
use std::sync::Arc;

use ptpm_poly::Rational;
use ptpm_poly::template::Ticks;

use super::output::{push, push_place, push_values};
use super::point::Point;
use super::region::{last_end, region};
use crate::compiled::Compiled;
use crate::incident::{IncidentBatch, Pick};
use crate::online::trial::{BOUNDS, FIRST, ORIGIN, Rules, Stepper};
use crate::online::word::{Candidate, Word};

/// Whether a trial has an incident in a gap.
enum Verdict<T> {
    No,
    Yes,
    /// That is not certain before this alarm.
    Later(T),
}

#[derive(Debug)]
pub(crate) struct Decider<T> {
    compiled: Arc<Compiled>,
    pick: Pick,
    /// Whether the pattern has no parameter, and a trial ends at its first run.
    is_plain: bool,
    pub(crate) incidents: IncidentBatch,
    /// A value that lay between ticks, if a finer scale would spare the next such the slow way.
    pub(crate) between_ticks: Option<Rational>,
    /// The region of the trial at hand, as the bounds of each piece.
    pieces: Vec<T>,
    /// The same if no event ever comes.
    boundless: Vec<T>,
    scratch: Vec<T>,
    /// The incidents of a gap that has groups, each with a place in `points`.
    unsorted: Vec<([T; ORIGIN], usize)>,
    points: Vec<Point<T>>,
}

impl<T: Ticks> Decider<T> {
    pub(crate) fn new(compiled: &Arc<Compiled>, pick: Pick) -> Self {
        let (pieces, boundless, scratch, unsorted, points) = Default::default();
        let incidents = IncidentBatch::new(&compiled.columns);
        let is_plain = compiled.roles.is_empty() && pick != Pick::Longest;
        Self {
            compiled: Arc::clone(compiled),
            pick,
            is_plain,
            incidents,
            between_ticks: None,
            pieces,
            boundless,
            scratch,
            unsorted,
            points,
        }
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> usize {
        self.incidents.len() * (96 + 8 * self.incidents.parameters.len())
    }

    /// Decides on the runs that end with the last event of `word`, given the bound on `end`.
    #[inline(always)]
    pub(crate) fn close_gap(&mut self, stepper: &mut Stepper<T>, word: &mut Word<T>, upper: T) {
        self.decide(stepper, word, upper, None);
    }

    /// Decides on those that are certain at `now`. If it `wants_alarm`, gives one for the next.
    #[inline(always)]
    pub(crate) fn poll(
        &mut self,
        stepper: &mut Stepper<T>,
        word: &mut Word<T>,
        now: &T,
        wants_alarm: bool,
    ) -> T {
        let mut alarm = stepper.rules.infinite();
        if word.traits.may_end() && !self.take_only(stepper, word) {
            let upper = stepper.rules.plan.slots.end[1].at(now);
            alarm = self.decide(stepper, word, upper, Some((now, wants_alarm)));
        }
        // Only the earliest trial keeps a key from being freed, or a candidate from being final.
        if word.traits.may_expire() && (word.has_key || self.pick == Pick::Longest) {
            alarm = alarm.min(self.drop_expired(stepper, word, now, wants_alarm));
        }
        if self.pick == Pick::Longest {
            self.release(&stepper.rules, word);
        }
        alarm
    }

    /// Whether an incident has no parameter to show, and leaves nothing to remember of its key.
    pub(crate) fn forgets_keys_at_once(&self) -> bool {
        self.is_plain && self.pick != Pick::First
    }

    /// Decides the commonest case at once: the only row of a word ends an incident at its last
    /// event, and there is no parameter to show.
    #[inline(always)]
    fn take_only(&mut self, Stepper { rules, sets, .. }: &Stepper<T>, word: &mut Word<T>) -> bool {
        let is_so = self.is_plain
            && word.rows.len() == rules.width()
            && word.reserve.is_none()
            && sets[rules.set(&word.rows)].ends_surely;
        if let Some(origin) = word.rows.first_chunk().filter(|_| is_so) {
            push_values(
                &mut self.incidents,
                &origin[BOUNDS + 1],
                std::slice::from_ref(&word.last),
                &rules.grid,
            );
            push_place(&mut self.incidents, origin, [word.count, word.last_line]);
            word.drop_trials();
            word.is_done = self.pick == Pick::First;
        }
        is_so
    }

    /// Drops the earliest trials while they have expired, and gives an alarm for the next.
    #[inline(never)]
    fn drop_expired(
        &mut self,
        stepper: &mut Stepper<T>,
        word: &mut Word<T>,
        now: &T,
        wants_alarm: bool,
    ) -> T {
        let (mut next, mut alarm) = (0, stepper.rules.infinite());
        while let Some(cells) = stepper.rules.trial_at(&word.rows, next) {
            let trial = &word.rows[cells.clone()];
            // One that has a region waits for an earlier trial to be decided.
            if stepper.is_alive(trial, false, now)
                || region(stepper, word, trial, None, &mut self.pieces)
            {
                alarm = if wants_alarm { stepper.expires_at(trial, false, now) } else { alarm };
                break;
            }
            next = cells.end;
        }
        word.rows.drain(..next);
        alarm
    }

    /// Goes through the trials. The gap is `open` at some time, or else closed.
    #[inline(never)]
    fn decide(
        &mut self,
        stepper: &mut Stepper<T>,
        word: &mut Word<T>,
        upper: T,
        open: Option<(&T, bool)>,
    ) -> T {
        let (mut next, mut alarm, mut is_any_gone) = (0, stepper.rules.infinite(), false);
        let takes_one = matches!(self.pick, Pick::Disjoint | Pick::First);
        while let Some(cells) = stepper.rules.trial_at(&word.rows, next) {
            next = cells.end;
            let trial = &word.rows[cells.clone()];
            let has_region = region(stepper, word, trial, Some(&upper), &mut self.pieces);
            let is_timed = stepper.rules.plan.is_end_timed;
            let verdict = match open {
                Some((now, _)) if has_region && (is_timed || self.pick == Pick::Longest) => {
                    self.verdict(stepper, word, trial, now)
                }
                _ if has_region => Verdict::Yes,
                Some((now, wants_alarm)) if is_timed && (wants_alarm || takes_one) => {
                    let alarm = stepper.ends_at(trial, now);
                    if alarm < stepper.rules.infinite() {
                        Verdict::Later(alarm)
                    } else {
                        Verdict::No
                    }
                }
                _ => Verdict::No,
            };
            let rules = &stepper.rules;
            match (verdict, self.pick) {
                (Verdict::No, _) => {}
                // An earlier run that ends with the same event goes first.
                (Verdict::Later(time), _) if takes_one => return time,
                (Verdict::Later(time), _) => alarm = alarm.min(time),
                (Verdict::Yes, Pick::Each) => {
                    self.take_each(rules, word, cells.clone());
                    rules.mark_gone(&mut word.rows[cells]);
                    is_any_gone = true;
                }
                (Verdict::Yes, Pick::Longest) => {
                    word.nominate(cells, &self.pieces, open.is_some());
                    break;
                }
                // One that is parked until a later end may be such a run.
                (Verdict::Yes, _)
                    if is_timed && open.is_some() && word.wake(rules, !0, &T::ZERO) =>
                {
                    next = 0;
                }
                (Verdict::Yes, _) => {
                    self.take_each(rules, word, cells);
                    word.drop_trials();
                    word.is_done = self.pick == Pick::First;
                }
            }
        }
        if is_any_gone {
            stepper.rules.remove_gone(&mut word.rows);
            if !self.unsorted.is_empty() {
                self.take_unsorted(&stepper.rules, word);
            }
        }
        alarm
    }

    /// Whether `trial`, which has a region by `now`, has all of it that counts.
    #[inline(never)]
    fn verdict(
        &mut self,
        stepper: &mut Stepper<T>,
        word: &Word<T>,
        trial: &[T],
        now: &T,
    ) -> Verdict<T> {
        if self.pick == Pick::Longest && stepper.is_alive(trial, true, now) {
            return Verdict::Later(stepper.expires_at(trial, true, now));
        }
        let (rules, roles) = (&stepper.rules, &self.compiled.roles);
        // Without parameters the point is the earliest end, which later ends do not change.
        if roles.is_empty() || !rules.plan.is_end_timed {
            return Verdict::Yes;
        }
        region(stepper, word, trial, None, &mut self.boundless);
        let best = Point::of(rules, roles, &self.boundless, &mut self.scratch);
        match &best {
            _ if best
                .is(&Point::of(rules, roles, &self.pieces, &mut self.scratch), &rules.grid) =>
            {
                Verdict::Yes
            }
            Point::Ticks(values) if values[0] >= *now => Verdict::Later(values[0].clone()),
            _ => Verdict::Later(last_end(rules, &self.boundless).unwrap_or_else(|| now.clone())),
        }
    }

    /// Makes an incident of the trial in `cells`, or of each that it stands for.
    #[inline(always)]
    fn take_each(&mut self, rules: &Rules<T>, word: &Word<T>, cells: Range<usize>) {
        let trial = &word.rows[cells];
        let point = Point::of(rules, &self.compiled.roles, &self.pieces, &mut self.scratch);
        if self.between_ticks.is_none() {
            self.between_ticks = point.finer_decimal(&rules.grid);
        }
        let origin = std::array::from_fn(|cell| trial[cell].clone());
        let Some(reserve) = word.reserve.as_ref().filter(|reserve| !reserve.groups.is_empty())
        else {
            let stop = [word.count, word.last_line];
            return push(&mut self.incidents, rules, &origin, stop, &point);
        };
        let Self { unsorted: origins, points, .. } = self;
        let all = reserve.groups.origins(rules, trial).unwrap_or(std::slice::from_ref(&origin));
        origins.extend(all.iter().map(|origin| (origin.clone(), points.len())));
        points.push(point);
    }

    #[inline(never)]
    fn take_unsorted(&mut self, rules: &Rules<T>, word: &Word<T>) {
        let (origins, points, stop) =
            (&mut self.unsorted, &mut self.points, [word.count, word.last_line]);
        origins.sort_by_key(|(origin, _)| origin[FIRST].tag());
        for (origin, place) in origins.drain(..) {
            push(&mut self.incidents, rules, &origin, stop, &points[place]);
        }
        points.clear();
    }

    /// Makes incidents of the candidates that no open trial can lengthen or overtake.
    #[inline]
    pub(crate) fn release(&mut self, rules: &Rules<T>, word: &mut Word<T>) {
        while let Some(Candidate { origin, stop, pieces }) = word.final_candidate() {
            let point = Point::of(rules, &self.compiled.roles, &pieces, &mut self.scratch);
            push(&mut self.incidents, rules, &origin, stop, &point);
        }
    }
}
