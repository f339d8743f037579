//! Which trials are incidents, and when that is certain.
//!
//! A run's region has its ends in the gap after its last event. Once that gap is closed by the
//! next event, the region is known. While it is open, the region is at least what it is up to the
//! present and at most what it is if no event ever comes. Where those two have the same tightest
//! point, nothing that comes later can change it.

use std::ops::Range;
use std::sync::Arc;

use ptpm_poly::Rational;
use ptpm_poly::template::{Extent, Ticks};

use super::point::{Point, push_values};
use crate::compiled::Compiled;
use crate::incident::{IncidentBatch, Pick};
use crate::online::trial::{BOUNDS, FIRST, LINE, ORIGIN, Rules, Stepper};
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
    /// The incidents of a gap that has groups, each with the place of its point.
    unsorted: (Vec<([T; ORIGIN], usize)>, Vec<Point<T>>),
}

impl<T: Ticks> Decider<T> {
    pub(crate) fn new(compiled: &Arc<Compiled>, pick: Pick) -> Self {
        let (pieces, boundless, scratch, unsorted) = Default::default();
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
        if word.traits.may_expire() && (!word.key.is_empty() || self.pick == Pick::Longest) {
            alarm = alarm.min(self.drop_expired(stepper, word, now, wants_alarm));
        }
        if self.pick == Pick::Longest {
            self.release(&stepper.rules, word);
        }
        alarm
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
            push_place(&mut self.incidents, word, origin, [word.count, word.last_line]);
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
                    self.nominate(word, cells, open.is_some());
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
            if !self.unsorted.0.is_empty() {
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
        let slots = &rules.plan.slots;
        let last_end = self.boundless.chunks_exact(slots.bounded).map(|piece| {
            match slots.template.extent(slots.end[1].slot, piece, &rules.grid) {
                Extent::At(bound) if bound == rules.infinite() => bound,
                Extent::At(bound) | Extent::Beyond(bound) => {
                    match bound.over(&slots.end[1].multiple, &rules.grid) {
                        Extent::At(end) | Extent::Beyond(end) => end,
                        Extent::Unknown => now.clone(),
                    }
                }
                Extent::Unknown => now.clone(),
            }
        });
        let last_end = last_end.max().unwrap_or_else(|| now.clone());
        let best = Point::of(rules, roles, &self.boundless, &mut self.scratch);
        match &best {
            _ if best
                .is(&Point::of(rules, roles, &self.pieces, &mut self.scratch), &rules.grid) =>
            {
                Verdict::Yes
            }
            Point::Ticks(values) if values[0] >= *now => Verdict::Later(values[0].clone()),
            _ => Verdict::Later(last_end),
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
            return push(&mut self.incidents, rules, word, &origin, stop, &point);
        };
        let (origins, points) = &mut self.unsorted;
        let all = reserve.groups.origins(rules, trial).unwrap_or(std::slice::from_ref(&origin));
        origins.extend(all.iter().map(|origin| (origin.clone(), points.len())));
        points.push(point);
    }

    #[inline(never)]
    fn take_unsorted(&mut self, rules: &Rules<T>, word: &Word<T>) {
        let ((origins, points), stop) = (&mut self.unsorted, [word.count, word.last_line]);
        origins.sort_by_key(|(origin, _)| origin[FIRST].tag());
        for (origin, place) in origins.drain(..) {
            push(&mut self.incidents, rules, word, &origin, stop, &points[place]);
        }
        points.clear();
    }

    /// Makes the run of the trial in `cells` its candidate. Whichever run from that event or an
    /// earlier one is picked in the end, it holds the first event of every later trial. So those
    /// end here, with their candidates, and so does this one if it `is_over`.
    fn nominate(&mut self, word: &mut Word<T>, cells: Range<usize>, is_over: bool) {
        let origin: [T; ORIGIN] = std::array::from_fn(|cell| word.rows[cells.start + cell].clone());
        word.rows.truncate(if is_over { cells.start } else { cells.end });
        let reserve = word.reserve.get_or_insert_default();
        reserve.parked.drop_later(origin[FIRST].tag());
        let mut pieces = Vec::new();
        while let Some(later) =
            reserve.candidates.pop_back_if(|one| one.origin[FIRST] >= origin[FIRST])
        {
            pieces = later.pieces;
        }
        pieces.clone_from(&self.pieces);
        reserve.candidates.push_back(Candidate {
            origin,
            stop: [word.count, word.last_line],
            pieces,
        });
    }

    /// Makes incidents of the candidates that no open trial can lengthen or overtake.
    #[inline]
    pub(crate) fn release(&mut self, rules: &Rules<T>, word: &mut Word<T>) {
        let awake = word.rows.get(FIRST).map_or(u64::MAX, T::tag);
        while let Some(reserve) = &mut word.reserve
            && let Some(Candidate { origin, stop, pieces }) =
                reserve.candidates.pop_front_if(|one| {
                    one.origin[FIRST].tag() < awake
                        && one.origin[FIRST].tag() < reserve.parked.earliest()
                })
        {
            let point = Point::of(rules, &self.compiled.roles, &pieces, &mut self.scratch);
            push(&mut self.incidents, rules, word, &origin, stop, &point);
        }
    }
}

/// Makes `pieces` the region of `trial` after the last event of `word`, up to a bound on `end` if
/// there is one. Tells whether it has any.
#[inline(always)]
fn region<T: Ticks>(
    Stepper { rules, sets, .. }: &Stepper<T>,
    word: &Word<T>,
    trial: &[T],
    upper: Option<&T>,
    pieces: &mut Vec<T>,
) -> bool {
    let slots = &rules.plan.slots;
    pieces.clear();
    for row in rules.rows(trial) {
        for &(ending, _) in &sets[rules.set(row)].endings {
            let at = pieces.len();
            rules.copy_bounds(row, pieces);
            let piece = &mut pieces[at..];
            piece[slots.end[0].slot] = slots.end[0].at(&word.last);
            piece[slots.end[1].slot] = upper.map_or_else(|| rules.infinite(), T::clone);
            if !rules.passes(ending, piece, rules.clocks(row), &T::ZERO) {
                pieces.truncate(at);
            }
        }
    }
    !pieces.is_empty()
}

/// Appends an incident. No guard has `start`, so its upper bound is the time of the first event.
#[inline(always)]
fn push<T: Ticks>(
    out: &mut IncidentBatch,
    rules: &Rules<T>,
    word: &Word<T>,
    origin: &[T; ORIGIN],
    stop: [u64; 2],
    point: &Point<T>,
) {
    point.push_to(out, &origin[BOUNDS + 1], &rules.grid);
    push_place(out, word, origin, stop);
}

/// Appends the key, the events and the lines of an incident.
#[inline(always)]
fn push_place<T: Ticks>(
    out: &mut IncidentBatch,
    word: &Word<T>,
    origin: &[T; ORIGIN],
    [stop, last_line]: [u64; 2],
) {
    out.keys.push_hashed(&word.key, word.hash);
    out.events.push(stop - origin[FIRST].tag());
    out.first_lines.push(origin[LINE].tag());
    out.last_lines.push(last_line);
}
