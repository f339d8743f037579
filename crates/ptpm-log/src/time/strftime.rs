//! Times in a form that the caller gives with strftime codes.

use jiff::civil::Date;
use jiff::fmt::strtime::BrokenDownTime;
use ptpm_poly::Rational;

use super::TimeKind;
use super::calendar::midnight;
use crate::error::Fault;

pub(super) fn read(format: &str, text: &str) -> Result<(TimeKind, Rational), Fault> {
    seconds(format, text).map_err(|cause| {
        // The cause may quote the text.
        let cause = cause.to_string().replace(|c: char| !c.is_ascii_graphic(), " ");
        let cause = cause.chars().take(300).collect();
        Fault::Unfit { time: text.into(), format: format.into(), cause }
    })
}

fn seconds(format: &str, text: &str) -> Result<(TimeKind, Rational), Box<dyn std::error::Error>> {
    let fields = BrokenDownTime::parse(format, text)?;
    if fields.meridiem().is_none() && ["%I", "%l", "%-I"].iter().any(|code| format.contains(code)) {
        return Err("a 12-hour clock needs %p".into());
    }
    if fields.iana_time_zone().is_some() && fields.offset().is_none() {
        return Err("the names of time zones are not known; use an offset and %z".into());
    }
    let nanoseconds = fields.subsec_nanosecond().unwrap_or(0);
    let fraction = match nanoseconds {
        0 => Rational::ZERO,
        _ => Rational::decimal(nanoseconds, 9),
    };
    if let Some(timestamp) = fields.timestamp() {
        return Ok((TimeKind::Calendar, Rational::from(timestamp.as_second()) + fraction));
    }

    let field = |value: Option<i8>| i64::from(value.unwrap_or(0));
    let clock = field(fields.hour()) * 3600 + field(fields.minute()) * 60 + field(fields.second());
    let offset = fields.offset().map_or(0, |offset| i64::from(offset.seconds()));
    let (kind, day) = match (fields.year().or(fields.iso_week_year()), fields.month(), fields.day())
    {
        (None, None, None) if fields.day_of_year().is_none() && fields.weekday().is_none() => {
            if [fields.hour(), fields.minute(), fields.second()] == [None; 3] {
                return Err("it has no code for a date or a time, such as %Y or %H".into());
            }
            (TimeKind::TimeOfDay, 0)
        }
        // Syslog leaves out the year.
        (None, Some(month), Some(day)) => {
            (TimeKind::Calendar, midnight(Date::new(1970, month, day)?))
        }
        _ => (TimeKind::Calendar, midnight(fields.to_date()?)),
    };
    Ok((kind, Rational::from(day + clock - offset) + fraction))
}
