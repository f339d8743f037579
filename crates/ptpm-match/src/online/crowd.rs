//! Trials that differ only in their origin, moved as one *crowd*.
//!
//! A crowd's rows have `0 <= start` as their only bound on `start`. Each of its origins is put
//! back in when it matches.

use std::ops::Range;

use ptpm_poly::template::Ticks;

use super::rules::{BOUNDS, FIRST, ORIGIN, Rules};

/// A crowd's rows have this plus its number in place of a first event.
const CROWD: u64 = 1 << 62;

#[derive(Debug)]
pub(super) struct Crowds<T> {
    /// The origins of each crowd, end to end.
    pub(super) origins: Vec<Vec<T>>,
    /// The numbers that are not in use.
    pub(super) vacant: Vec<usize>,
    /// The cells of all the origins.
    pub(super) cells: usize,
}

/// The number of the crowd that `row` belongs to.
#[inline(always)]
pub(super) fn crowd_of<T: Ticks>(row: &[T]) -> Option<usize> {
    row[FIRST].tag().checked_sub(CROWD).map(|number| number as usize)
}

impl<T: Ticks> Crowds<T> {
    /// Joins those of the detached `trials` that are equal but for their origins. All but the
    /// first of each crowd are marked as gone.
    pub(super) fn gather(&mut self, rules: &Rules<T>, rows: &mut [T], trials: &mut [Range<usize>]) {
        let order = |rows: &[T], a: &Range<usize>, b: &Range<usize>| {
            let essence = |span: &Range<usize>| {
                rows[span.clone()].chunks_exact(rules.width()).map(|row| &row[ORIGIN..])
            };
            essence(a).cmp(essence(b))
        };
        trials.sort_unstable_by(|a, b| order(rows, a, b).then(a.start.cmp(&b.start)));
        let mut host = 0..0;
        for trial in trials {
            if order(rows, &host, trial).is_ne() {
                host = trial.clone();
                continue;
            }
            let number = self.found(rules, &mut rows[host.clone()]);
            let guest = &mut rows[trial.clone()];
            match crowd_of(guest) {
                Some(other) => {
                    let mut origins = std::mem::take(&mut self.origins[other]);
                    if origins.len() > self.origins[number].len() {
                        std::mem::swap(&mut origins, &mut self.origins[number]);
                    }
                    self.origins[number].append(&mut origins);
                    self.vacant.push(other);
                }
                None => self.enlist(number, guest),
            }
            rules.mark_gone(guest);
        }
    }

    fn enlist(&mut self, number: usize, trial: &[T]) {
        self.origins[number].extend_from_slice(&trial[..ORIGIN]);
        self.cells += ORIGIN;
    }

    /// The number of the crowd that `trial` is, after making it one if it was not.
    fn found(&mut self, rules: &Rules<T>, trial: &mut [T]) -> usize {
        crowd_of(trial).unwrap_or_else(|| {
            let number = self.vacant.pop().unwrap_or(self.origins.len());
            self.origins.resize_with(self.origins.len().max(number + 1), Vec::new);
            self.enlist(number, trial);
            let anywhere = [T::from_tag(CROWD + number as u64), T::ZERO, T::ZERO, rules.infinite()];
            for row in trial.chunks_exact_mut(rules.width()) {
                row[..ORIGIN].clone_from_slice(&anywhere);
            }
            number
        })
    }

    /// Frees the crowds that have none of `all_rows`.
    pub(super) fn sweep<'a>(&mut self, all_rows: impl Iterator<Item = &'a [T]>)
    where
        T: 'a,
    {
        if self.cells == 0 {
            return;
        }
        let mut is_alive = vec![false; self.origins.len()];
        all_rows.filter_map(crowd_of).for_each(|number| is_alive[number] = true);
        for (number, origins) in self.origins.iter_mut().enumerate() {
            if !is_alive[number] && !origins.is_empty() {
                self.cells -= std::mem::take(origins).len();
                self.vacant.push(number);
            }
        }
    }
}

impl<T: Ticks> Rules<T> {
    /// Whether nothing that `trial` has read or will read ties `start` to anything else.
    pub(super) fn is_detached(&self, trial: &[T]) -> bool {
        trial.chunks_exact(self.width()).all(|row| {
            self.state(row).is_detached
                && row[..ORIGIN] == trial[..ORIGIN]
                && self.plan.slots.coupled.iter().all(|slot| row[BOUNDS + slot] == self.infinite())
        })
    }
}
