//! What is remembered of one key.

use std::collections::VecDeque;
use std::ops::Range;

use ptpm_poly::template::Ticks;

use super::groups::Groups;
use super::parked::Parked;
use super::place::KeyId;
use crate::online::trial::{BOUNDS, ORIGIN, Rules, Traits, cell_bytes};

/// The events between one tidying and the next. It doubles each time that little comes of it.
pub(super) const PERIODS: Range<u32> = 8..128;

/// What a slot holds.
#[derive(Debug)]
pub(crate) struct Word<T> {
    pub(crate) id: KeyId,
    /// Whether that key is not the empty one, of the events that have none.
    pub(crate) has_key: bool,
    /// How many events the log had had before its first. Words are closed in this order.
    pub(crate) rank: u64,
    /// The trials that are awake, in the order of their first events.
    pub(crate) rows: Vec<T>,
    /// At least those of the rows.
    pub(crate) traits: Traits,
    /// If set, an event that begins no trial only has to be counted.
    pub(crate) is_quiet: bool,
    /// Whether it has had the one incident that is wanted of it.
    pub(crate) is_done: bool,
    /// How many events the rows have been moved over.
    pub(crate) count: u64,
    /// The time of the last of those, or the earliest `start` if there is none.
    pub(crate) last: T,
    pub(crate) last_line: u64,
    /// What ends before this time has been handed over, and no event may come before it.
    pub(crate) settled: T,
    /// Whether that time came from an advance, rather than from an event.
    pub(crate) is_advanced: bool,
    /// Before this time, an advance changes nothing.
    pub(crate) alarm: T,
    pub(crate) reserve: Option<Box<Reserve<T>>>,
}

/// What a word has besides its rows, once it has many trials.
#[derive(Debug)]
pub(crate) struct Reserve<T> {
    pub(crate) parked: Parked<T>,
    pub(crate) groups: Groups<T>,
    /// In the order of their first events. No two share an event.
    pub(crate) candidates: VecDeque<Candidate<T>>,
    /// The letters since the last tidying, and those of the period before it.
    pub(crate) recent: [u64; 2],
    /// The events with many rows until the next tidying, and between two.
    pub(super) wait: u32,
    pub(super) period: u32,
    /// Sweeping waits until the reserve has doubled to this many bytes, so that it costs a
    /// constant for each.
    pub(super) sweep_at: usize,
    /// What it was last seen to hold.
    pub(crate) accounted: Footprint,
}

/// The longest run so far from one event. It is an incident once no trial that began as early is
/// open.
#[derive(Debug, Clone)]
pub(crate) struct Candidate<T> {
    pub(crate) origin: [T; ORIGIN],
    /// The number of the event after its last, and the line of its last.
    pub(crate) stop: [u64; 2],
    /// The bounds of each piece of its region, end to end.
    pub(crate) pieces: Vec<T>,
}

/// What a cell that is no tag holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cell {
    Time,
    Bound,
}

/// How much some words hold outside their slots.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Footprint {
    /// Those of rows, awake or parked.
    pub(crate) cells: usize,

    pub(crate) bytes: usize,
}

/// What a buffer of rows takes, with what the allocator adds.
#[inline(always)]
pub(crate) fn buffer_bytes<T: Ticks>(capacity: usize) -> usize {
    capacity * cell_bytes::<T>() + if capacity > 0 { 16 } else { 0 }
}

impl<T> Default for Reserve<T> {
    fn default() -> Self {
        let (parked, groups, candidates, accounted) = Default::default();
        Self {
            parked,
            groups,
            candidates,
            recent: [0; 2],
            wait: 0,
            period: 0,
            sweep_at: 0,
            accounted,
        }
    }
}

impl<T: Ticks> Reserve<T> {
    #[inline(never)]
    fn drop_trials(&mut self) {
        (self.parked, self.groups) = Default::default();
    }

    #[inline(always)]
    pub(super) fn bytes(&self, rules: &Rules<T>) -> usize {
        let candidate =
            size_of::<Candidate<T>>() + 16 + rules.plan.slots.bounded * cell_bytes::<T>();
        size_of::<Self>()
            + self.parked.bytes()
            + self.groups.bytes()
            + self.candidates.len() * candidate
    }
}

impl<T: Ticks> Word<T> {
    /// What a slot holds until it is used.
    pub(super) fn vacant() -> Self {
        Self {
            id: KeyId::default(),
            has_key: false,
            rank: 0,
            rows: Vec::new(),
            traits: Traits::NONE,
            is_quiet: true,
            is_done: false,
            count: 0,
            last: T::ZERO,
            last_line: 0,
            settled: T::ZERO,
            is_advanced: false,
            alarm: T::ZERO,
            reserve: None,
        }
    }

    /// Makes this word, which has no trials, one without events.
    #[inline(always)]
    pub(super) fn begin(&mut self, id: KeyId, has_key: bool, alarm: T) {
        (self.id, self.has_key) = (id, has_key);
        (self.rank, self.count, self.last_line) = (u64::MAX, 0, 0);
        (self.is_done, self.is_advanced, self.alarm) = (false, false, alarm);
    }

    /// Counts so many events, the last of them at `time` on `line`.
    #[inline(always)]
    pub(crate) fn pass(&mut self, events: usize, time: &T, line: u64) {
        self.count += events as u64;
        (self.last, self.last_line) = (time.clone(), line);
        (self.settled, self.is_advanced) = (time.clone(), false);
    }

    /// The line of its last event, if that is at the [`settled`](Self::settled) time, or else 0.
    #[inline(always)]
    pub(crate) fn settled_line(&self) -> u64 {
        if self.last == self.settled { self.last_line } else { 0 }
    }

    /// The lower bound on the `start` of a window that begins with the next event.
    #[inline(always)]
    pub(crate) fn earliest_start(&self, rules: &Rules<T>) -> T {
        let fence = &rules.plan.slots.start[0];
        fence.at_with(&self.last, fence.strict && self.count > 0)
    }

    /// The lower bound on `end` of the matches that have not been handed over.
    #[inline(always)]
    pub(crate) fn unsettled(&self, rules: &Rules<T>) -> T {
        let [lower, upper] = &rules.plan.slots.end;
        lower.at_with(&self.settled, if self.is_advanced { !upper.strict } else { lower.strict })
    }

    /// Wakes the parked trials that one of `letters` concerns, or whose alarm is due at `now`.
    #[inline(always)]
    pub(crate) fn wake(&mut self, rules: &Rules<T>, letters: u64, now: &T) -> bool {
        let Some(reserve) = &mut self.reserve else { return false };
        let before = self.rows.len();
        let is_any = reserve.parked.wake(rules, &mut self.rows, letters, now);
        if is_any {
            self.traits = Traits::ALL;
        }
        // Many that wake at once should not have to wait long to go back.
        if self.rows.len() > 2 * before {
            reserve.wait = reserve.wait.min(PERIODS.start);
        }
        is_any
    }

    /// Ends all its trials.
    #[inline(always)]
    pub(crate) fn drop_trials(&mut self) {
        self.rows.clear();
        self.traits = Traits::NONE;
        if let Some(reserve) = &mut self.reserve {
            reserve.drop_trials();
        }
    }

    /// Drops the reserve if the word needs none, and tells what it had and what it has.
    pub(crate) fn account_for_reserve(&mut self, rules: &Rules<T>) -> [Footprint; 2] {
        let Some(reserve) = &mut self.reserve else { return Default::default() };
        let before = reserve.accounted;
        if self.rows.is_empty() && reserve.parked.is_empty() && reserve.candidates.is_empty() {
            self.reserve = None;
            return [before, Footprint::default()];
        }
        reserve.accounted =
            Footprint { cells: reserve.parked.cells(), bytes: reserve.bytes(rules) };
        [before, reserve.accounted]
    }

    /// The same word in other ticks, if `carry` finds them for each cell. None of its trials is
    /// parked, and its alarm is due.
    pub(crate) fn carried<U: Ticks>(
        &self,
        rules: &Rules<T>,
        carry: &mut impl FnMut(&T, Cell) -> Option<U>,
    ) -> Option<Word<U>> {
        // Cells that are laid out like these places of a row, over and over.
        let mut cells = |old: &[T], places: Range<usize>| -> Option<Vec<U>> {
            let cell = |(cell, place): (&T, usize)| match place {
                _ if rules.bound_cells().contains(&place) => carry(cell, Cell::Bound),
                _ if place > rules.set_cell() => carry(cell, Cell::Time),
                _ => Some(U::from_tag(cell.tag())),
            };
            old.iter().zip(places.cycle()).map(cell).collect()
        };
        let rows = cells(&self.rows, 0..rules.width())?;
        let mut reserve = self.reserve.as_ref().map(|_| Box::new(Reserve::default()));
        if let Some((old, new)) = self.reserve.as_ref().zip(reserve.as_mut()) {
            for group in &old.groups.origins {
                let origins = cells(group.as_flattened(), 0..ORIGIN)?;
                new.groups.origins.push(origins.as_chunks().0.to_vec());
            }
            (new.groups.vacant, new.groups.members) =
                (old.groups.vacant.clone(), old.groups.members);
            for Candidate { origin, stop, pieces } in &old.candidates {
                let origin = cells(origin, 0..ORIGIN)?.try_into().ok()?;
                let pieces = cells(pieces, BOUNDS..BOUNDS + 1)?;
                new.candidates.push_back(Candidate { origin, stop: *stop, pieces });
            }
        }
        let settled = carry(&self.settled, Cell::Time)?;
        Some(Word {
            id: self.id,
            has_key: self.has_key,
            rows,
            last: carry(&self.last, Cell::Time)?,
            alarm: settled.clone(),
            settled,
            reserve,
            rank: self.rank,
            traits: self.traits,
            is_quiet: self.is_quiet,
            is_done: self.is_done,
            count: self.count,
            last_line: self.last_line,
            is_advanced: self.is_advanced,
        })
    }
}
