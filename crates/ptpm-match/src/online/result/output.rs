//! From ticks to the columns of incidents.

use ptpm_automata::columns::NumberColumn;
use ptpm_poly::template::{Grid, Ticks};

use super::point::{Point, exact};
use crate::incident::IncidentBatch;
use crate::online::trial::{BOUNDS, FIRST, LINE, ORIGIN, Rules};
use crate::online::word::Word;

/// Appends an incident. No guard has `start`, so its upper bound is the time of the first event.
#[inline(always)]
pub(super) fn push<T: Ticks>(
    out: &mut IncidentBatch,
    rules: &Rules<T>,
    word: &Word<T>,
    origin: &[T; ORIGIN],
    stop: [u64; 2],
    point: &Point<T>,
) {
    let (start, grid) = (&origin[BOUNDS + 1], &rules.grid);
    match point {
        Point::Ticks(values) => push_values(out, start, values, grid),
        Point::Exact(values) => push_values(out, &exact(start, grid), values, &Grid::exact()),
    }
    push_place(out, word, origin, stop);
}

/// Appends the key, the events and the lines of an incident.
#[inline(always)]
pub(super) fn push_place<T: Ticks>(
    out: &mut IncidentBatch,
    word: &Word<T>,
    origin: &[T; ORIGIN],
    [stop, last_line]: [u64; 2],
) {
    out.keys.push_hashed(&word.key, word.hash);
    out.events.push(stop - origin[FIRST].tag());
    out.first_lines.push(origin[LINE].tag());
    out.last_lines.push(last_line);
}

/// Appends the numbers of an incident, given its end and the cells of its parameters.
#[inline(always)]
pub(super) fn push_values<T: Ticks>(out: &mut IncidentBatch, start: &T, values: &[T], grid: &Grid) {
    let [end, cells @ ..] = values else { return };
    push_number(&mut out.start, start, grid);
    push_number(&mut out.end, end, grid);
    push_number(&mut out.duration, &end.minus(start), grid);
    out.parameters.iter_mut().zip(cells).for_each(|(column, cell)| push_number(column, cell, grid));
}

/// Appends a number, or an empty cell for one that is infinite.
#[inline(always)]
pub(crate) fn push_number<T: Ticks>(column: &mut NumberColumn, number: &T, grid: &Grid) {
    match number.as_decimal(grid) {
        _ if *number == T::infinite(grid) => column.push_empty(),
        Some((digits, places)) => column.push_decimal(digits, places),
        None => column.push(number.finite(grid, false).value()),
    }
}
