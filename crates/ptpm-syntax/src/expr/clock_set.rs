//! A set of clocks in one word.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use ptpm_automata::ClockId;

use crate::limits::MAX_OPEN_DURATIONS;

const _: () = assert!(MAX_OPEN_DURATIONS <= u128::BITS as usize);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClockSet(u128);

impl ClockSet {
    pub(super) fn with(self, clock: ClockId) -> Self {
        Self(self.0 | 1 << clock.index())
    }

    pub(super) fn iter(mut self) -> impl Iterator<Item = ClockId> {
        std::iter::from_fn(move || {
            let lowest = ClockId::new(self.0.trailing_zeros() as usize);
            self.0 &= self.0.checked_sub(1)?;
            Some(lowest)
        })
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl FromIterator<ClockId> for ClockSet {
    fn from_iter<I: IntoIterator<Item = ClockId>>(clocks: I) -> Self {
        clocks.into_iter().fold(Self::default(), Self::with)
    }
}

impl BitOr for ClockSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for ClockSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for ClockSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for ClockSet {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
