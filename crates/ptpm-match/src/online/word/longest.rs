//! The candidates of a word, for the longest pick.

use std::ops::Range;

use ptpm_poly::template::Ticks;

use super::one::{Candidate, Word};
use crate::online::trial::{FIRST, ORIGIN};

impl<T: Ticks> Word<T> {
    /// Makes the run of the trial in `cells`, whose region is `pieces`, its candidate. Whichever
    /// run from that event or an earlier one is picked in the end, it holds the first event of
    /// every later trial. So those end here, with their candidates, and so does this one if it
    /// `is_over`.
    pub(crate) fn nominate(&mut self, cells: Range<usize>, pieces: &[T], is_over: bool) {
        let origin: [T; ORIGIN] = std::array::from_fn(|cell| self.rows[cells.start + cell].clone());
        self.rows.truncate(if is_over { cells.start } else { cells.end });
        let reserve = self.reserve.get_or_insert_default();
        reserve.parked.drop_later(origin[FIRST].tag());
        let is_overtaken = |one: &mut Candidate<T>| one.origin[FIRST] >= origin[FIRST];
        let overtaken = std::iter::from_fn(|| reserve.candidates.pop_back_if(is_overtaken));
        let mut own = overtaken.last().map(|one| one.pieces).unwrap_or_default();
        pieces.clone_into(&mut own);
        let stop = [self.count, self.last_line];
        reserve.candidates.push_back(Candidate { origin, stop, pieces: own });
    }

    /// Takes out the first candidate, if no open trial can lengthen or overtake it.
    #[inline]
    pub(crate) fn final_candidate(&mut self) -> Option<Candidate<T>> {
        let (awake, reserve) =
            (self.rows.get(FIRST).map_or(u64::MAX, T::tag), self.reserve.as_mut()?);
        reserve.candidates.pop_front_if(|one| {
            one.origin[FIRST].tag() < awake && one.origin[FIRST].tag() < reserve.parked.earliest()
        })
    }
}
