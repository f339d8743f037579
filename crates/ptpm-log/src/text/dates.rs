//! The forms of timestamps, told by the date that stands before the clock.

use super::fields::{pair, year};

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

const WEEKDAYS: [&[u8]; 7] = [b"Mon ", b"Tue ", b"Wed ", b"Thu ", b"Fri ", b"Sat ", b"Sun "];

/// How the timestamps of a text log are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum StampForm {
    /// `2015-07-29 17:41:44,747`
    Iso,
    /// `Dec 10 06:55:46`
    Syslog,
    /// `Sun Dec 04 04:47:44 2005`
    Ctime,
    /// `10/Oct/2000:13:55:36 -0700`
    Web,
    /// `03-17 16:13:38.811`
    Logcat,
    /// `I0304 10:00:00.123456`
    Glog,
    /// `I20240304 10:00:00.123456`
    GlogWithYear,
    /// `[   12.345678]` at the beginning of the line.
    Seconds,
    /// `17:41:44.747`
    TimeOfDay,
    /// What `--time-format` says.
    Given,
}

/// A date as it is written. Its numbers may be out of range.
pub(super) struct DateText {
    /// A weekday makes it [`StampForm::Ctime`], which it stays only if a year follows the clock.
    pub(super) form: StampForm,
    pub(super) start: usize,
    pub(super) year: Option<i16>,
    pub(super) month_and_day: (u8, u8),
}

impl DateText {
    /// The date that `before`, which is all that stands before a clock, ends with.
    #[inline(always)]
    pub(super) fn ending(before: &[u8]) -> Option<Self> {
        let (&separator, mut text) = before.split_last()?;
        match separator {
            b'T' | b't' => Self::iso(text),
            b':' => Self::web(text),
            b' ' | b'\t' => {
                text = text.trim_ascii_end();
                (Self::iso(text).or_else(|| Self::syslog(text)))
                    .or_else(|| Self::web(text))
                    .or_else(|| Self::numeric(text))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn iso(text: &[u8]) -> Option<Self> {
        let [.., y1, y2, y3, y4, mark @ (b'-' | b'/'), m1, m2, again, d1, d2] = *text else {
            return None;
        };
        let (year, month_and_day) = (year([y1, y2, y3, y4])?, (pair(m1, m2)?, pair(d1, d2)?));
        let start = text.len() - 10;
        (mark == again).then_some(Self {
            form: StampForm::Iso,
            start,
            year: Some(year),
            month_and_day,
        })
    }

    fn syslog(text: &[u8]) -> Option<Self> {
        let (rest, day) = match *text {
            [ref rest @ .., b' ', b' ', ones] => (rest, pair(b'0', ones)?),
            [ref rest @ .., b' ', ones] => (rest, pair(b'0', ones)?),
            [ref rest @ .., b' ', tens, ones] => (rest, pair(tens, ones)?),
            _ => return None,
        };
        let (rest, name) = rest.split_last_chunk()?;
        let month_and_day = (month(name)?, day);
        let (form, start) = match WEEKDAYS.iter().any(|weekday| rest.ends_with(weekday)) {
            true => (StampForm::Ctime, rest.len() - 4),
            false => (StampForm::Syslog, rest.len()),
        };
        Some(Self { form, start, year: None, month_and_day })
    }

    fn web(text: &[u8]) -> Option<Self> {
        let [.., d1, d2, b'/', m1, m2, m3, b'/', y1, y2, y3, y4] = *text else { return None };
        let month_and_day = (month(&[m1, m2, m3])?, pair(d1, d2)?);
        let year = Some(year([y1, y2, y3, y4])?);
        Some(Self { form: StampForm::Web, start: text.len() - 11, year, month_and_day })
    }

    fn numeric(text: &[u8]) -> Option<Self> {
        let (form, length, year, [m1, m2, d1, d2]) = match *text {
            [.., m1, m2, b'-', d1, d2] => (StampForm::Logcat, 5, None, [m1, m2, d1, d2]),
            [.., b'I' | b'W' | b'E' | b'F', m1, m2, d1, d2] => {
                (StampForm::Glog, 5, None, [m1, m2, d1, d2])
            }
            [.., b'I' | b'W' | b'E' | b'F', y1, y2, y3, y4, m1, m2, d1, d2] => {
                (StampForm::GlogWithYear, 9, Some(year([y1, y2, y3, y4])?), [m1, m2, d1, d2])
            }
            _ => return None,
        };
        let month_and_day = (pair(m1, m2)?, pair(d1, d2)?);
        Some(Self { form, start: text.len() - length, year, month_and_day })
    }
}

fn month(name: &[u8; 3]) -> Option<u8> {
    let name = [name[0] & !0x20, name[1] | 0x20, name[2] | 0x20];
    MONTHS.iter().position(|month| month.as_bytes()[..3] == name).map(|place| place as u8 + 1)
}
