//! Carrying a running engine over to another scale or width.

use ptpm_poly::template::{Grid, Scale, Ticks};

use super::backlog::Backlog;
use super::crowd::Crowds;
use super::engine::{Closing, Engine};
use super::lookahead::Lookahead;
use super::rules::{BOUNDS, ORIGIN, Rules};
use super::sleep::{Dormitory, Sleepers};
use super::step::Arrival;
use super::word::Word;

impl<T: Ticks> Engine<T> {
    /// The same engine on ticks of type `U` at `scale`, if all that it holds fits them.
    pub(super) fn rescaled<U: Ticks>(&self, scale: Scale) -> Option<Engine<U>> {
        let old = &self.machine;
        let mut rules = Rules::new(&old.rules.plan, scale)?;
        if let Some(cutoff) = &old.rules.cutoff {
            rules.cut_off(cutoff)?;
        }
        let grid = rules.grid.clone();
        let carry = Carry { old: &old.rules, grid: &grid };
        let mut new = Engine::new(rules, self.free_bytes);
        new.words = self.words.iter().map(|word| carry.word(word)).collect::<Option<_>>()?;
        new.machine.tally = old.tally;
        new.block.length = self.block.length;
        new.block.slots = carry.events(&self.block.slots[..self.block.length])?;
        (new.block.taken, new.block.trials) = (self.block.taken, self.block.trials.clone());
        let (records, width) = (&old.queue.cells[old.queue.head..], old.queue.width);
        new.machine.queue.cells =
            carry.cells(records, width, BOUNDS + old.rules.plan.slots.bounded, width)?;
        if let Some(Closing { next_word, upper }) = &self.closing {
            new.closing = Some(Closing { next_word: *next_word, upper: carry.bound(upper)? });
            new.machine.scratch.room = old.scratch.room;
        }
        Some(new)
    }
}

struct Carry<'a, T> {
    old: &'a Rules<T>,
    grid: &'a Grid,
}

impl<T: Ticks> Carry<'_, T> {
    fn time<U: Ticks>(&self, time: &T) -> Option<U> {
        U::input(time.decode(&self.old.grid)?.value(), self.grid)
    }

    fn bound<U: Ticks>(&self, bound: &T) -> Option<U> {
        match bound.decode(&self.old.grid) {
            Some(bound) => U::encode(&bound, self.grid),
            None => Some(U::infinite(self.grid)),
        }
    }

    /// Runs of `width` cells, each with bounds up to `tags` and with times from `times` on.
    fn cells<U: Ticks>(
        &self,
        cells: &[T],
        width: usize,
        tags: usize,
        times: usize,
    ) -> Option<Vec<U>> {
        let carry = |(cell, place): (&T, usize)| match place {
            _ if (BOUNDS..tags).contains(&place) => self.bound(cell),
            _ if place >= times => self.time(cell),
            _ => Some(U::from_tag(cell.tag())),
        };
        cells.iter().zip((0..width).cycle()).map(carry).collect()
    }

    fn rows<U: Ticks>(&self, rows: &[T]) -> Option<Vec<U>> {
        self.cells(rows, self.old.width(), self.old.state_cell(), self.old.state_cell() + 1)
    }

    fn word<U: Ticks>(&self, word: &Word<T>) -> Option<Word<U>> {
        Some(Word {
            rows: self.rows(&word.rows)?,
            can_end: word.can_end,
            is_quiet: word.is_quiet,
            count: word.count,
            last: self.time(&word.last)?,
            last_line: word.last_line,
            settled: self.time(&word.settled)?,
            is_advanced: word.is_advanced,
            backlog: match &word.backlog {
                Some(backlog) => Some(Box::new(self.backlog(backlog)?)),
                None => None,
            },
            lookahead: match &word.lookahead {
                Some(ahead) => Some(Box::new(self.lookahead(ahead)?)),
                None => None,
            },
        })
    }

    fn backlog<U: Ticks>(&self, backlog: &Backlog<T>) -> Option<Backlog<U>> {
        let dormitories = backlog.sleepers.0.iter().map(|old| {
            let (states, alarms) = (old.states.clone(), old.alarms.clone());
            Some(Dormitory { states, rows: self.rows(old.rows())?, head: 0, alarms })
        });
        let Crowds { origins, vacant, cells } = &backlog.crowds;
        let origins = origins.iter().map(|origins| self.cells(origins, ORIGIN, ORIGIN, ORIGIN));
        Some(Backlog {
            sleepers: Sleepers(dormitories.collect::<Option<_>>()?),
            crowds: Crowds {
                origins: origins.collect::<Option<_>>()?,
                vacant: vacant.clone(),
                cells: *cells,
            },
            schedule: backlog.schedule,
            is_shuffled: backlog.is_shuffled,
        })
    }

    fn events<'e, U: Ticks>(
        &self,
        events: impl IntoIterator<Item = &'e Arrival<T>>,
    ) -> Option<Vec<Arrival<U>>>
    where
        T: 'e,
    {
        let carry = |old: &Arrival<T>| {
            Some(Arrival { symbol: old.symbol, time: self.time(&old.time)?, line: old.line })
        };
        events.into_iter().map(carry).collect()
    }

    fn lookahead<U: Ticks>(&self, ahead: &Lookahead<T>) -> Option<Lookahead<U>> {
        Some(Lookahead {
            pending: self.events(&ahead.pending)?.into(),
            next_trial: ahead.next_trial,
        })
    }
}
