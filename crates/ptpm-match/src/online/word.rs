//! What is remembered of one word.

use ptpm_poly::template::Ticks;

use super::backlog::Backlog;
use super::lookahead::Lookahead;
use super::rules::ORIGIN;
use super::step::Arrival;
use crate::plan::Plan;

/// There is one for each key, so it is kept small.
#[derive(Debug)]
pub(super) struct Word<T> {
    /// The configurations that are awake.
    pub(super) rows: Vec<T>,
    /// Whether a row, awake or with an alarm, may be in a state with a `$` edge.
    pub(super) can_end: bool,
    /// If set, an event that begins no trial only has to be counted.
    pub(super) is_quiet: bool,
    /// How many events the rows have been moved over.
    pub(super) count: u64,
    /// The time of the last of those, or the earliest `start` if there is none.
    pub(super) last: T,
    pub(super) last_line: u64,
    /// The matches that end before this time have been handed over.
    pub(super) settled: T,
    /// Whether that time came from an advance, rather than from an event.
    pub(super) is_advanced: bool,
    pub(super) backlog: Option<Box<Backlog<T>>>,
    pub(super) lookahead: Option<Box<Lookahead<T>>>,
}

impl<T: Ticks> Word<T> {
    /// A word without events, in which no window starts before `floor`.
    pub(super) fn new(plan: &Plan, floor: T) -> Self {
        Self {
            rows: Vec::new(),
            can_end: false,
            is_quiet: false,
            count: 0,
            last: floor.clone(),
            last_line: 0,
            settled: floor,
            is_advanced: false,
            backlog: None,
            lookahead: plan.skipping.as_ref().map(|_| Box::new(Lookahead::new())),
        }
    }

    /// Counts so many events, up to and with `last`, once the rows have been moved over them.
    #[inline(always)]
    pub(super) fn pass(&mut self, events: usize, last: &Arrival<T>) {
        self.count += events as u64;
        (self.last, self.last_line) = (last.time.clone(), last.line);
        (self.settled, self.is_advanced) = (last.time.clone(), false);
    }

    /// The time before which no event may come, and the line of the event that set it.
    #[inline(always)]
    pub(super) fn horizon(&self) -> (&T, u64) {
        match self.lookahead.as_ref().and_then(|ahead| ahead.pending.back()) {
            Some(event) => (&event.time, event.line),
            None => (&self.settled, if self.is_advanced { 0 } else { self.last_line }),
        }
    }

    /// The origin of the trial that begins with the next event, given the upper bound on `start`.
    #[inline(always)]
    pub(super) fn origin(&self, plan: &Plan, line: u64, before: T) -> [T; ORIGIN] {
        let fence = &plan.slots.start[0];
        let after = fence.at_with(&self.last, fence.strict && self.count > 0);
        [T::from_tag(self.count), T::from_tag(line), after, before]
    }

    /// The lower bound on `end` of what has not been handed over.
    #[inline(always)]
    pub(super) fn unsettled(&self, plan: &Plan) -> T {
        let [lower, upper] = &plan.slots.end;
        lower.at_with(&self.settled, if self.is_advanced { !upper.strict } else { lower.strict })
    }

    /// The cells of all its rows, and those of the origins of its crowds.
    pub(super) fn cells(&self) -> (usize, usize) {
        let of_backlog = |backlog: &Backlog<T>| (backlog.sleepers.cells(), backlog.crowds.cells);
        let (asleep, origins) = self.backlog.as_deref().map(of_backlog).unwrap_or_default();
        (self.rows.len() + asleep, origins)
    }
}
