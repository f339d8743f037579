//! Trials that differ only in their origin, moved as one *group*.
//!
//! A group's rows have `0 <= start` as their only bound on `start`, the first event of its
//! earliest trial, and its number in place of a line. Each origin is put back in when it matches.

use std::ops::Range;

use ptpm_poly::template::Ticks;

use crate::online::trial::{BOUNDS, FIRST, LINE, ORIGIN, Rules, cell_bytes};

#[derive(Debug)]
pub(crate) struct Groups<T> {
    /// The origins of each group.
    pub(super) origins: Vec<Vec<[T; ORIGIN]>>,
    /// The numbers that are not in use.
    pub(super) vacant: Vec<usize>,
    /// How many origins there are in all.
    pub(super) members: usize,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { origins: Vec::new(), vacant: Vec::new(), members: 0 }
    }
}

/// The number of the group that `row` belongs to. Any other row has an upper bound on `start`.
#[inline(always)]
fn number_of<T: Ticks>(rules: &Rules<T>, row: &[T]) -> Option<usize> {
    (row[BOUNDS + 1] == rules.infinite()).then(|| row[LINE].tag() as usize)
}

impl<T: Ticks> Groups<T> {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.members == 0
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        self.members * ORIGIN * cell_bytes::<T>() + self.origins.len() * 48
    }

    /// The origins that `trial` stands for, if it is a group.
    #[inline(always)]
    pub(crate) fn origins(&self, rules: &Rules<T>, trial: &[T]) -> Option<&[[T; ORIGIN]]> {
        number_of(rules, trial).map(|number| &self.origins[number][..])
    }

    /// Joins those of `trials` that are equal but for their origins, on which nothing else may
    /// depend. All but the first of each group are marked as gone.
    pub(super) fn gather(&mut self, rules: &Rules<T>, rows: &mut [T], trials: &mut [Range<usize>]) {
        let order = |rows: &[T], a: &Range<usize>, b: &Range<usize>| {
            let essence =
                |span: &Range<usize>| rules.rows(&rows[span.clone()]).map(|row| &row[ORIGIN..]);
            essence(a).cmp(essence(b))
        };
        trials.sort_by(|a, b| order(rows, a, b));
        let mut host = 0..0;
        for trial in trials {
            if order(rows, &host, trial).is_ne() {
                host = trial.clone();
                continue;
            }
            let number = self.found(rules, &mut rows[host.clone()]);
            let guest = &mut rows[trial.clone()];
            match number_of(rules, guest) {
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
        self.origins[number].push(std::array::from_fn(|cell| trial[cell].clone()));
        self.members += 1;
    }

    /// The number of the group that `trial` is, after making it one if it was not.
    fn found(&mut self, rules: &Rules<T>, trial: &mut [T]) -> usize {
        number_of(rules, trial).unwrap_or_else(|| {
            let number = self.vacant.pop().unwrap_or(self.origins.len());
            self.origins.resize_with(self.origins.len().max(number + 1), Vec::new);
            self.enlist(number, trial);
            let anywhere =
                [trial[FIRST].clone(), T::from_tag(number as u64), T::ZERO, rules.infinite()];
            for row in trial.chunks_exact_mut(rules.width()) {
                row[..ORIGIN].clone_from_slice(&anywhere);
            }
            number
        })
    }

    /// Frees the groups that have none of `all_rows`.
    pub(super) fn sweep<'a>(&mut self, rules: &Rules<T>, all_rows: impl Iterator<Item = &'a [T]>) {
        if self.is_empty() {
            return;
        }
        let mut is_alive = vec![false; self.origins.len()];
        all_rows.filter_map(|row| number_of(rules, row)).for_each(|number| is_alive[number] = true);
        for (number, origins) in self.origins.iter_mut().enumerate() {
            if !is_alive[number] && !origins.is_empty() {
                self.members -= std::mem::take(origins).len();
                self.vacant.push(number);
            }
        }
    }
}
