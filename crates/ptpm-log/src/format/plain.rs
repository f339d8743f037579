//! Plain logs: `event time` or `time event`, one to a line.

use super::columns::column_number;
use super::scan::scan;
use super::{Place, is_filler, trim};
use crate::error::Fault;
use crate::record::Rows;
use crate::time::{Likeness, Times};
use crate::{LogFormat, LogOptions, TimeKind};

const BLANKS: [char; 2] = [' ', '\t'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Order {
    EventFirst,
    TimeFirst,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Plain {
    /// `None` while every line so far reads both ways.
    order: Option<Order>,
    /// Whether the caller named the format, whose own order is `event time`.
    is_stated: bool,
}

impl Plain {
    /// The parser, unless the options ask for more than an event and a time in some order.
    pub(super) fn new(options: &LogOptions) -> Option<Self> {
        let event = options.event.as_deref().map(column_number);
        let time: Vec<_> = options.time.iter().map(|column| column_number(column)).collect();
        let order = match (event, &time[..]) {
            _ if options.key.is_some() => return None,
            (None, []) => None,
            (None | Some(Some(0)), [] | [Some(1)]) => Some(Order::EventFirst),
            (None | Some(Some(1)), [] | [Some(0)]) => Some(Order::TimeFirst),
            _ => return None,
        };
        Some(Self { order, is_stated: options.format == Some(LogFormat::Plain) })
    }

    /// The parser for the lines below a header such as `time event`.
    pub(super) fn below_header(time_is_first: bool) -> Self {
        let order = if time_is_first { Order::TimeFirst } else { Order::EventFirst };
        Self { order: Some(order), is_stated: true }
    }

    /// The name in `line`, in the order that fits best, and how much the rest is like a time.
    pub(super) fn best_reading<'a>(&self, line: &'a str, times: &Times) -> (&'a str, Likeness) {
        let orders = [Order::TimeFirst, Order::EventFirst].into_iter();
        let allowed = orders.filter(|&order| self.order.is_none_or(|known| known == order));
        let readings = allowed.map(|order| reading(line, order, times));
        readings.max_by_key(|reading| reading.1).unwrap_or(("", Likeness::Unlike))
    }

    pub(super) fn parse(
        &mut self,
        text: &str,
        place: &mut Place,
        times: &mut Times,
        rows: &mut Rows,
    ) -> Result<(), Fault> {
        loop {
            match (self.order, times.simple_places()) {
                (Some(Order::EventFirst), Some(unit)) => {
                    scan::<false>(text, place, unit, &mut rows.rows);
                }
                (Some(Order::TimeFirst), Some(unit)) => {
                    scan::<true>(text, place, unit, &mut rows.rows);
                }
                _ => {}
            }
            let Some((line, next)) = place.line_in(text).filter(|_| !rows.is_full()) else {
                return Ok(());
            };
            let line = trim(line);
            if !is_filler(line) {
                let order = self.order.map_or_else(|| self.choose_order(line, times), Ok)?;
                let not_plain = || Fault::NotPlain(line.into());
                let (name, time) = split(line, order).ok_or_else(not_plain)?;
                let time = times.read(time).map_err(|fault| {
                    if has_surplus(time, &fault, times) { not_plain() } else { fault }
                })?;
                if name.contains('\0') || lacks_event(line, name, times) {
                    return Err(not_plain());
                }
                let start = name.as_ptr().addr() - text.as_ptr().addr();
                rows.push_at(start..start + name.len(), 0, time, place.line);
            }
            *place = next;
        }
    }

    /// The order of `line`, which becomes the log's if the line shows it.
    fn choose_order(&mut self, line: &str, times: &Times) -> Result<Order, Fault> {
        let (first, after) = reading(line, Order::EventFirst, times);
        let (last, before) = reading(line, Order::TimeFirst, times);
        let is_whole = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let order = match (before, after) {
            // Earlier lines were taken as `event time`, so this one may not turn that round.
            _ if before > after && times.kind().is_none() => Order::TimeFirst,
            (Likeness::Number, Likeness::Number) if is_whole(first) => {
                match self.is_stated || !is_whole(last) {
                    true => Order::EventFirst,
                    // ParamMONAA's events are single characters, digits among them.
                    false if first.len() == 1 => return Ok(Order::EventFirst),
                    false => return Err(Fault::EitherOrder(line.into())),
                }
            }
            (Likeness::Number | Likeness::Clock, _) if before >= after => {
                return Err(Fault::EitherOrder(line.into()));
            }
            _ => Order::EventFirst,
        };
        Ok(*self.order.insert(order))
    }
}

/// The name in `line` if it has this order, and how much the rest is like a time.
fn reading<'a>(line: &'a str, order: Order, times: &Times) -> (&'a str, Likeness) {
    split(line, order).map_or(("", Likeness::Unlike), |(name, time)| (name, times.likeness(time)))
}

/// The name and the time of a trimmed line. A time may hold spaces. So may a name, if it is in
/// quotes or the line's only tab sets it off.
fn split(line: &str, order: Order) -> Option<(&str, &str)> {
    let only_tab = || line.split_once('\t').filter(|(_, rest)| !rest.contains('\t'));
    let (name, time) = match order {
        Order::EventFirst => (line.strip_prefix('"'))
            .and_then(|rest| rest.split_once('"').filter(|(_, time)| time.starts_with(BLANKS)))
            .or_else(only_tab)
            .or_else(|| line.split_once(BLANKS))?,
        Order::TimeFirst => (line.strip_suffix('"'))
            .and_then(|rest| rest.rsplit_once('"').filter(|(time, _)| time.ends_with(BLANKS)))
            .or_else(only_tab)
            .or_else(|| line.rsplit_once(BLANKS))
            .map(|(time, name)| (name, time))?,
    };
    let (name, time) = (trim(name), trim(time));
    let unquoted = time.strip_prefix('"').and_then(|time| time.strip_suffix('"'));
    (!name.is_empty()).then_some((name, unquoted.unwrap_or(time)))
}

/// Whether `time`, which gave `fault`, is several words and not a time in some unknown form.
fn has_surplus(time: &str, fault: &Fault, times: &Times) -> bool {
    matches!(fault, Fault::NotANumber(..) | Fault::UnknownTime(_) | Fault::Marks(_))
        && time.split_once(BLANKS).is_some_and(|(word, _)| times.likeness(word) != Likeness::Faulty)
}

/// Whether the line is a date alone, whose clock or offset was taken for a name.
fn lacks_event(line: &str, name: &str, times: &Times) -> bool {
    times.kind() == Some(TimeKind::Calendar)
        && (!name.starts_with(char::is_alphabetic) || ["Z", "UTC", "GMT"].contains(&name))
        && times.likeness(line) == Likeness::Clock
}
