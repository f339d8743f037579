//! Settled matches as ticks, which any thread can turn into regions.

use std::sync::Arc;

use ptpm_poly::template::{Extent, Grid, Ticks};
use ptpm_reach::Goal;
use smallvec::SmallVec;

use crate::match_batch::Records;
use crate::matches::Found;
use crate::online::trial::{BOUNDS, FIRST, LINE};
use crate::plan::Plan;

/// A match is a *record* of ticks, which begins like the row that it came from. After its bounds
/// come so many tags: the state that it ended in, the number of the event after its last, the
/// line of its last event, and the slot of its word.
pub(super) const TRAILER: usize = 4;

#[derive(Debug)]
pub(super) struct TickRecords<T> {
    pub(super) plan: Arc<Plan>,
    pub(super) grid: Grid,
    pub(super) cells: Vec<T>,
}

impl<T: Ticks> TickRecords<T> {
    fn width(&self) -> usize {
        BOUNDS + self.plan.slots.bounded + TRAILER
    }

    fn record(&self, index: usize) -> &[T] {
        &self.cells[index * self.width()..][..self.width()]
    }
}

impl<T: Ticks> Records for TickRecords<T> {
    fn len(&self) -> usize {
        self.cells.len() / self.width()
    }

    fn read(&self, index: usize, found: &mut Found) {
        let record = self.record(index);
        let Some((bounds, [_, stop, last_line, _])) =
            record[BOUNDS..].split_last_chunk::<TRAILER>()
        else {
            return;
        };
        found.events = record[FIRST].tag()..stop.tag();
        found.lines = [record[LINE].tag(), last_line.tag()];
        let mut bounds: SmallVec<[T; 16]> = bounds.iter().cloned().collect();
        self.plan.slots.template.facets(&mut bounds, &self.grid, &mut found.facets);
    }

    fn contenders(&self, length: usize, variable: usize, goal: Goal) -> Vec<usize> {
        let slots = &self.plan.slots;
        let slot = slots.variables[variable][usize::from(goal == Goal::Maximize)].slot;
        // The places that lie between ticks, or off the grid, are left to exact numbers.
        let (mut best, mut places, mut unknown) = (None, Vec::new(), Vec::new());
        for index in 0..length {
            let bounds = &self.record(index)[BOUNDS..BOUNDS + slots.bounded];
            match slots.template.extent(slot, bounds, &self.grid) {
                Extent::At(bound) | Extent::Beyond(bound) if best.as_ref() < Some(&bound) => {
                    best = Some(bound);
                    places.clear();
                    places.push(index);
                }
                Extent::Beyond(bound) if best.as_ref() == Some(&bound) => places.push(index),
                Extent::Unknown => unknown.push(index),
                _ => {}
            }
        }
        places.append(&mut unknown);
        places.sort_unstable();
        places
    }
}
