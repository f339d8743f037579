//! Settled matches as ticks, which any thread can turn into regions.

use std::ops::Range;
use std::sync::Arc;

use ptpm_poly::template::{Extent, Grid, Sketch, Ticks};
use ptpm_reach::Goal;
use smallvec::SmallVec;

use crate::match_batch::Records;
use crate::matches::Found;
use crate::online::trial::{BOUNDS, FIRST, LINE};
use crate::plan::Plan;

/// A match is a *record* of ticks, which begins like the row that it came from. After its bounds
/// come so many tags: the state that it ended in, the number of the event after its last, the
/// line of its last event, and the number of its key.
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

    /// The events, the lines and the bounds of a record.
    #[inline(always)]
    fn record(&self, index: usize) -> (Range<u64>, [u64; 2], &[T]) {
        let record = &self.cells[index * self.width()..][..self.width()];
        let (bounds, trailer) = record[BOUNDS..].split_at(self.plan.slots.bounded);
        (record[FIRST].tag()..trailer[1].tag(), [record[LINE].tag(), trailer[2].tag()], bounds)
    }
}

impl<T: Ticks> Records for TickRecords<T> {
    fn len(&self) -> usize {
        self.cells.len() / self.width()
    }

    fn read(&self, index: usize, found: &mut Found) {
        let bounds;
        (found.events, found.lines, bounds) = self.record(index);
        let mut bounds: SmallVec<[T; 16]> = bounds.iter().cloned().collect();
        self.plan.slots.template.facets(&mut bounds, &self.grid, &mut found.facets);
    }

    fn sketch(&self, index: usize, sketch: &mut Sketch) -> Option<()> {
        let (events, [first, last], bounds) = self.record(index);
        if events.is_empty() || first == 0 || last == 0 {
            return None;
        }
        sketch.sizes.clear();
        sketch.sizes.push((first, 0));
        sketch.sizes.extend((last != first).then_some((last, 0)));
        let mut bounds: SmallVec<[T; 16]> = bounds.iter().cloned().collect();
        self.plan.slots.template.sketch(&mut bounds, &self.grid, sketch)
    }

    fn contenders(&self, length: usize, variable: usize, goal: Goal) -> Vec<usize> {
        let slots = &self.plan.slots;
        let slot = slots.variables[variable][usize::from(goal == Goal::Maximize)].slot;
        // The places that lie between ticks, or off the grid, are left to exact numbers.
        let (mut best, mut places, mut unknown) = (None, Vec::new(), Vec::new());
        for index in 0..length {
            let (.., bounds) = self.record(index);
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
