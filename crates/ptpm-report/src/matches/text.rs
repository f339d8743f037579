//! Matches for people. No function ends its last line.

use std::fmt::Write;

use ptpm_log::TimeKind;
use ptpm_match::{Extreme, Match};
use ptpm_poly::Rational;
use ptpm_reach::Goal;

use crate::cell::buffer::{Utf8, push_text};
use crate::cell::number::push_exact;
use crate::cell::time::TimeWriter;
use crate::wording::matches;

#[inline]
pub(super) fn push_match(out: &mut Vec<u8>, found: &Match, times: TimeKind) {
    let plain = |out: &mut Utf8<'_>, number: &Rational| {
        push_exact(out.0, number);
        Ok(())
    };
    let spell_time = (times != TimeKind::Number).then_some(|time: &Rational| date(times, time));
    push_text(out, |out| found.write_by(out, spell_time, plain));
}

/// What [`TimeKind::format`] gives, but sooner for the usual date.
fn date(times: TimeKind, time: &Rational) -> Option<String> {
    if times == TimeKind::Calendar && time.as_decimal().is_some() {
        return String::from_utf8(TimeWriter::spell(times, time)?).ok();
    }
    times.format(time)
}

pub(super) fn push_extreme(out: &mut Vec<u8>, extreme: &Extreme, times: TimeKind) {
    let Some(best) = extreme.best_match() else { return out.extend_from_slice(b"no match") };
    let goal = if extreme.goal() == Goal::Minimize { "min" } else { "max" };
    let bound = match extreme.value() {
        Some(value) if extreme.is_attained() => format!("= {value} (attained)"),
        Some(value) => format!("= {value} (not attained)"),
        None => "is unbounded".to_owned(),
    };
    push_text(out, |out| write!(out, "{goal} {} {bound}\n  ", extreme.parameter()));
    push_match(out, best, times);
}

pub(super) fn push_summary(
    out: &mut Vec<u8>,
    count: u64,
    extremes: &[[Extreme; 2]],
    times: TimeKind,
) {
    out.extend_from_slice(matches(count).as_bytes());
    for extreme in extremes.as_flattened().iter().filter(|_| count > 0) {
        out.push(b'\n');
        push_extreme(out, extreme, times);
    }
}
