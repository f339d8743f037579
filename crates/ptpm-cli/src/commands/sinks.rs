//! The two things to do with matches: count them, or look at each.

use std::ops::ControlFlow;

use ptpm::{Match, Settled};

use crate::failure::Fallible;
use crate::output::Console;
use crate::search::Sink;

/// Counts matches up to a limit, without building them.
pub(super) struct Count {
    count: u64,
    limit: u64,
}

impl Count {
    pub(super) fn up_to(limit: Option<u64>) -> Self {
        Self { count: 0, limit: limit.unwrap_or(u64::MAX) }
    }

    #[inline(always)]
    fn flow(&self) -> ControlFlow<()> {
        if self.count < self.limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

impl Sink for Count {
    #[inline(always)]
    fn take(&mut self, settled: Settled<'_>, _: &mut Console) -> Fallible<ControlFlow<()>> {
        self.count += settled.count() as u64;
        Ok(self.flow())
    }

    fn count(&self) -> u64 {
        self.count.min(self.limit)
    }
}

/// Hands each match to a function, up to a limit.
pub(super) struct Each<F> {
    taken: Count,
    visit: F,
}

impl<F: FnMut(&Match, &mut Console) -> Fallible<()>> Each<F> {
    pub(super) fn up_to(limit: Option<u64>, visit: F) -> Self {
        Self { taken: Count::up_to(limit), visit }
    }
}

impl<F: FnMut(&Match, &mut Console) -> Fallible<()>> Sink for Each<F> {
    #[inline(always)]
    fn take(
        &mut self,
        mut settled: Settled<'_>,
        console: &mut Console,
    ) -> Fallible<ControlFlow<()>> {
        while self.taken.flow().is_continue() {
            let Some(found) = &settled.next() else { return Ok(ControlFlow::Continue(())) };
            (self.visit)(found, console)?;
            self.taken.count += 1;
        }
        Ok(ControlFlow::Break(()))
    }

    fn count(&self) -> u64 {
        self.taken.count
    }
}
