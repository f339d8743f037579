//! Taking many events at once.

use ptpm_automata::Event;
use ptpm_poly::Rational;

use super::{Backend, Monitor, Settled};
use crate::MatchError;
use crate::online::Gathered;

impl Monitor {
    /// Takes events that are already at hand, and calls `each` with the matches that they settle.
    ///
    /// The matches are those of [`push`](Self::push), in the same order, but this is faster, as
    /// it looks ahead. It draws some hundred events before it calls `each`, so do not give it an
    /// iterator that waits for a live source.
    ///
    /// ```
    /// # use ptpm_match::{MatchError, Monitor};
    /// # fn count(monitor: &mut Monitor) -> Result<usize, MatchError> {
    /// let mut count = 0;
    /// monitor.push_all([("request", 1), ("approve", 3), ("request", 4)], |settled| {
    ///     count += settled.count();
    ///     Ok::<_, MatchError>(())
    /// })?;
    /// # Ok(count) }
    /// ```
    ///
    /// # Errors
    /// As [`push`](Self::push), at the first event that it refuses, which is the last one drawn.
    /// If `each` fails, that is the error, and the monitor has finished.
    pub fn push_all<'e, E: From<MatchError>>(
        &mut self,
        events: impl IntoIterator<Item: Into<Event<'e>>>,
        mut each: impl FnMut(Settled<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut events = events.into_iter();
        let mut hand_over = |monitor: &mut Self| {
            each(Settled { monitor, may_have_any: true }).inspect_err(|_| {
                // Trials were skipped on the strength of events that will now never be taken.
                monitor.stop(MatchError::Finished);
            })
        };
        loop {
            let gathered = self.gather(&mut events);
            while let Some(outcome) = self.run_block() {
                hand_over(self)?;
                outcome.map_err(|error| self.stop(error))?;
            }
            match gathered {
                Gathered::Full => {}
                Gathered::All => return Ok(()),
                Gathered::Before(event) if self.take(None, &event)? => hand_over(self)?,
                Gathered::Before(_) => {}
            }
        }
    }

    /// Draws a block of `events`. It is left empty where events can only be taken one by one.
    #[inline]
    fn gather<'e>(&mut self, events: &mut impl Iterator<Item: Into<Event<'e>>>) -> Gathered<'e> {
        let Self { backend, names, dropped, unkeyed, tracks_extent, extent, .. } = self;
        match (backend, *unkeyed) {
            (Backend::Online(online), Some(word)) if online.takes_blocks(word) => {
                let mut ignore = |time: Rational| {
                    let is_ignored = !time.is_negative();
                    if is_ignored && *tracks_extent {
                        extent.observe(&time);
                    }
                    is_ignored
                };
                let dropped = *dropped;
                online.gather(
                    word,
                    events,
                    #[inline(always)]
                    move |event| {
                        let symbol = names.symbol(event.name());
                        // A clone lets the event stay in registers. A negative time goes on, to be refused.
                        (symbol != dropped || !ignore(event.time().clone())).then_some(symbol)
                    },
                )
            }
            _ => events.next().map_or(Gathered::All, |event| Gathered::Before(event.into())),
        }
    }

    /// Takes events of the block until some matches should be read, unless none is left.
    #[inline]
    fn run_block(&mut self) -> Option<Result<(), MatchError>> {
        let (Backend::Online(online), word) = (&mut self.backend, self.unkeyed?) else {
            return None;
        };
        let outcome = online.run_block(word)?;
        if self.tracks_extent {
            self.extent.observe(&online.horizon(word).0);
        }
        Some(outcome.map_err(|line| self.memory_limit(line)))
    }
}
