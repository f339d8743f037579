//! Moving a stretch of rows that all take one edge: as columns while many are left, then one by one.

use ptpm_poly::template::Ticks;

use super::columns::Columns;
use super::rules::{FIRST, Rules, close_up};
use super::sets::Move;

/// Moves the row at `read` along `edge`, and those after it that have its states and are alone in
/// their trials. It puts those that live from `write` on, and gives where both places have got to.
#[inline(never)]
pub(super) fn move_alike<T: Ticks>(
    (rules, columns): (&Rules<T>, &mut Columns<T>),
    edge: &Move,
    rows: &mut [T],
    (mut read, mut write): (usize, usize),
    now: &T,
) -> (usize, usize) {
    let (width, set) = (rules.width(), rules.set(&rows[read..]));
    while rules.set(&rows[read..]) == set
        && let cells @ 1.. = Columns::alike(rules, &rows[read..])
    {
        columns.take(rules, edge, &mut rows[read..][..cells], now);
        if write == read && columns.count() * width == cells {
            write += cells;
        } else {
            for from in columns.living().map(|place| read + place * width) {
                let (done, row) = rows[..from + width].split_at_mut(from);
                close_up(done, write, row);
                write += width;
            }
        }
        read += cells;
    }
    while let Some((before, after)) = rows.split_at_mut_checked(read + width) {
        let (done, row) = before.split_at_mut(read);
        if rules.set(row) != set || after.get(FIRST) == Some(&row[FIRST]) {
            break;
        }
        if rules.take(edge, row, now) {
            close_up(done, write, row);
            write += width;
        }
        read += width;
    }
    (read, write)
}
