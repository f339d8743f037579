//! Trials that only wait, set aside so that they cost nothing for each event.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ptpm_poly::template::Ticks;

use crate::online::trial::{FIRST, Rules, cell_bytes, copy_cells};

/// The rows of a trial, behind its alarm.
type Trial<T> = (Reverse<T>, Unordered<T>);

/// Rows that play no part in the order of a heap.
#[derive(Debug)]
struct Unordered<T>(Box<[T]>);

impl<T> PartialEq for Unordered<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Unordered<T> {}

impl<T> PartialOrd for Unordered<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Unordered<T> {
    fn cmp(&self, _: &Self) -> std::cmp::Ordering {
        std::cmp::Ordering::Equal
    }
}

/// A trial comes back when its alarm is due, or with a letter that concerns it.
#[derive(Debug)]
pub(crate) struct Parked<T> {
    /// For each mask of letters, the trials that just those concern. None is empty.
    heaps: Vec<(u64, BinaryHeap<Trial<T>>)>,
    /// The letters that concern any.
    concerns: u64,
    /// The earliest alarm, if there is a trial.
    alarm: Option<T>,
    cells: usize,
    trials: usize,
    /// The number of the first event of the earliest trial, where that is known.
    earliest: Option<u64>,
    /// No trial began later.
    latest: u64,
    woken: Vec<Unordered<T>>,
    awake: Vec<T>,
}

impl<T> Default for Parked<T> {
    fn default() -> Self {
        let (heaps, woken, awake) = Default::default();
        let (alarm, earliest) = (None, Some(u64::MAX));
        Self { heaps, concerns: 0, alarm, cells: 0, trials: 0, earliest, latest: 0, woken, awake }
    }
}

impl<T: Ticks> Parked<T> {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.trials == 0
    }

    #[inline(always)]
    pub(crate) fn cells(&self) -> usize {
        self.cells
    }

    /// Each trial also has its place in a heap, and what the allocator adds.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> usize {
        (self.cells + self.awake.capacity()) * cell_bytes::<T>()
            + self.trials * (size_of::<Trial<T>>() + 16)
            + self.woken.capacity() * size_of::<Unordered<T>>()
    }

    #[inline(always)]
    pub(crate) fn alarm(&self) -> Option<&T> {
        self.alarm.as_ref()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.heaps.iter().flat_map(|(_, heap)| heap).map(|(_, rows)| &*rows.0)
    }

    pub(crate) fn park(&mut self, trial: &[T], concerns: u64, alarm: T) {
        let first = trial[FIRST].tag();
        self.earliest = self.earliest.map(|earliest| earliest.min(first));
        self.latest = self.latest.max(first);
        self.cells += trial.len();
        self.trials += 1;
        self.concerns |= concerns;
        if self.alarm.as_ref().is_none_or(|earliest| alarm < *earliest) {
            self.alarm = Some(alarm.clone());
        }
        let heap = match self.heaps.iter().position(|(own, _)| *own == concerns) {
            Some(place) => &mut self.heaps[place],
            None => self.heaps.push_mut((concerns, BinaryHeap::new())),
        };
        heap.1.push((Reverse(alarm), Unordered(trial.into())));
    }

    /// Puts the trials that one of `letters` concerns, or whose alarm is due at `now`, among
    /// `rows`. Those stay in the order of their first events. Tells whether there were any.
    #[inline(always)]
    pub(crate) fn wake(
        &mut self,
        rules: &Rules<T>,
        rows: &mut Vec<T>,
        letters: u64,
        now: &T,
    ) -> bool {
        let is_any =
            self.concerns & letters != 0 || self.alarm.as_ref().is_some_and(|alarm| alarm <= now);
        if is_any {
            self.wake_some(rules, rows, letters, now);
        }
        is_any
    }

    #[inline(never)]
    fn wake_some(&mut self, rules: &Rules<T>, rows: &mut Vec<T>, letters: u64, now: &T) {
        for (concerns, heap) in &mut self.heaps {
            if *concerns & letters != 0 {
                self.woken.extend(heap.drain().map(|(_, rows)| rows));
            }
            while heap.peek().is_some_and(|(Reverse(alarm), _)| alarm <= now) {
                self.woken.extend(heap.pop().map(|(_, rows)| rows));
            }
        }
        self.woken.sort_by_key(|rows| rows.0[FIRST].tag());
        let cells = self.woken.iter().map(|rows| rows.0.len()).sum();
        self.note_removal(self.woken.len(), cells);
        self.awake.clear();
        self.awake.append(rows);
        rows.reserve(self.awake.len() + cells);
        let mut awake = &self.awake[..];
        for Unordered(trial) in self.woken.drain(..) {
            let earlier = rules.rows(awake).take_while(|row| row[FIRST] < trial[FIRST]).count();
            copy_cells(rows, awake.split_off(..earlier * rules.width()).unwrap_or_default());
            copy_cells(rows, &trial);
        }
        copy_cells(rows, awake);
    }

    /// Drops the trials that `keep` refuses.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&[T]) -> bool) {
        let (mut trials, mut cells) = (0, 0);
        for (_, heap) in &mut self.heaps {
            heap.retain(|(_, Unordered(rows))| {
                let is_kept = keep(rows);
                trials += usize::from(!is_kept);
                cells += if is_kept { 0 } else { rows.len() };
                is_kept
            });
        }
        self.note_removal(trials, cells);
    }

    /// Drops the trials that began after the event `first`.
    #[inline]
    pub(crate) fn drop_later(&mut self, first: u64) {
        if self.latest > first {
            self.retain(|trial| trial[FIRST].tag() <= first);
            self.latest = first;
        }
    }

    fn note_removal(&mut self, trials: usize, cells: usize) {
        self.trials -= trials;
        self.cells -= cells;
        self.heaps.retain(|(_, heap)| !heap.is_empty());
        self.concerns = self.heaps.iter().fold(0, |all, (concerns, _)| all | concerns);
        let tops = self.heaps.iter().filter_map(|(_, heap)| heap.peek());
        self.alarm = tops.map(|(Reverse(alarm), _)| alarm).min().cloned();
        if trials > 0 {
            self.earliest = None;
        }
    }

    /// The number of the first event of the earliest trial, or one that no event has.
    pub(crate) fn earliest(&mut self) -> u64 {
        let found = || self.iter().map(|trial| trial[FIRST].tag()).min().unwrap_or(u64::MAX);
        *self.earliest.insert(self.earliest.unwrap_or_else(found))
    }
}
