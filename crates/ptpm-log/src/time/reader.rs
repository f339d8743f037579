//! Reads the time of one row.

use ptpm_poly::Rational;

use super::calendar;
use super::digits::short_decimal;
use super::kind::TimeKind;
use super::marks::{self, DecimalMarks, may_be_grouped, without_thousands};
use super::repeat::{RepeatedDay, read_time_of_day};
use super::stamp::{Stamp, TimeForm};
#[cfg(feature = "logs")]
use super::strftime::Strftime;
use super::zone::Zone;
use crate::error::{Fault, LogError};
use crate::options::LogOptions;

/// The length of `2024-03-04`.
const DAY_LENGTH: usize = 10;

/// How much a text is like a time, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Unlike,
    /// It begins as times do but cannot be read.
    Faulty,
    Number,
    /// A date or a time of day, which is not what events are named.
    Clock,
}

/// What the times so far have settled for those that follow.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct TimeHabits {
    pub(crate) kind: Option<TimeKind>,
    /// The decimal mark. The other is then a fault.
    mark: Option<u8>,
    /// The digits of the first time with a point, while every point could set off thousands.
    pub(crate) doubtful_point: Option<i64>,
}

/// Reads times in the format and the unit of some options. Each thread clones its own.
#[derive(Debug, Clone)]
pub struct TimeReader {
    format: Option<Strftime>,
    marks: DecimalMarks,
    /// How far the unit moves the decimal point to the left.
    unit_places: u8,
    zone: Option<Zone>,
    last_day: Option<RepeatedDay>,
    pub(crate) habits: TimeHabits,
}

impl TimeReader {
    /// The reader for these options.
    ///
    /// # Errors
    /// If their format could misread a time, or their zone is not known.
    pub fn new(options: &LogOptions) -> Result<Self, LogError> {
        let marks = DecimalMarks::of_options(options);
        let format = options.time_format.as_deref().filter(|_| marks.stated.is_none());
        Ok(Self {
            format: format.map(Strftime::new).transpose().map_err(Fault::without_line)?,
            marks,
            unit_places: options.time_unit.places(),
            zone: Zone::of(options)?,
            last_day: None,
            habits: TimeHabits::default(),
        })
    }

    /// The time that all of `text` is: a number, a date or a time of day, or what the format says.
    /// It does not depend on what was read before.
    ///
    /// # Errors
    /// If it is none. The error has no line yet.
    #[inline]
    pub fn read(&mut self, text: &str) -> Result<Stamp, LogError> {
        if let Some((form, digits, places)) = self.read_repeated(text.as_bytes()) {
            return Ok(Stamp::decimal(form, digits, places));
        }
        self.habits = TimeHabits::default();
        self.read_any_kind(text).map_err(Fault::without_line)
    }

    /// The time that `text` begins with, and its length: what the format says, or without one a
    /// date with a time, such as `2015-07-29 17:41:44,747`. It does not look at what follows.
    pub fn read_prefix(&mut self, text: &[u8]) -> Option<(Stamp, usize)> {
        if let Some(format) = &self.format {
            return format.read_prefix(text);
        }
        let (fields, length) = calendar::date(text).filter(|&(_, length)| length > DAY_LENGTH)?;
        if let Some((form, digits, places)) = self.read_repeated(&text[..length]) {
            return Some((Stamp::decimal(form, digits, places), length));
        }
        let stamp = Stamp::of_fields(&fields)?;
        self.last_day = RepeatedDay::of(&text[..length], &fields);
        Some((stamp, length))
    }

    /// Whether times are read by strftime codes.
    pub fn has_format(&self) -> bool {
        self.format.is_some()
    }

    /// The seconds of `stamp` by itself: in the zone, and the earlier if it comes twice there.
    pub fn instant(&self, stamp: &Stamp) -> Rational {
        let zone = self.zone.as_ref().filter(|_| stamp.form() == TimeForm::Local);
        let offsets = zone.and_then(|zone| zone.offsets(stamp.whole_seconds()?));
        stamp.seconds() - Rational::from(offsets.map_or(0, |(earlier, _)| earlier))
    }

    /// The reader for the cells of a table.
    pub(crate) fn in_table(&self, separator: u8) -> Self {
        Self { marks: DecimalMarks { separator: Some(separator), ..self.marks }, ..self.clone() }
    }

    pub(crate) fn marks(&self) -> DecimalMarks {
        self.marks
    }

    /// If digits with at most a point are certain to be read as just that, and to settle nothing,
    /// the places by which the unit moves the point.
    pub(crate) fn simple_places(&self) -> Option<u8> {
        let is_simple =
            self.habits.kind == Some(TimeKind::Number) && self.marks == DecimalMarks::default();
        is_simple.then_some(self.unit_places)
    }

    /// The same for all numbers that, like `time`, have a point or have none.
    #[inline(always)]
    pub(crate) fn places_if_like(&self, time: &[u8]) -> Option<u8> {
        let TimeHabits { kind, mark, doubtful_point } = self.habits;
        let is_point_settled = mark == Some(b'.') && doubtful_point.is_none();
        let is_simple =
            kind == Some(TimeKind::Number) && (is_point_settled || !time.contains(&b'.'));
        is_simple.then_some(self.unit_places)
    }

    /// The form, digits and places of the log's next time, if it is like the ones before in every
    /// way. Otherwise it is for [`read_next`](Self::read_next).
    #[inline(always)]
    pub(crate) fn read_usual(&self, text: &[u8]) -> Option<(TimeForm, i64, u8)> {
        match self.habits.kind? {
            TimeKind::Calendar => self.read_repeated(text).filter(|time| time.1 >= 0),
            TimeKind::Number => {
                let (digits, places, mark) = short_decimal(text)?;
                let is_settled = || self.habits.doubtful_point.is_none() || may_be_grouped(text);
                let is_usual = mark.is_none() || mark == self.habits.mark && is_settled();
                is_usual.then_some((TimeForm::Number, digits, places + self.unit_places))
            }
            TimeKind::TimeOfDay => {
                let (digits, places) = read_time_of_day(text).filter(|_| self.format.is_none())?;
                Some((TimeForm::TimeOfDay, digits, places))
            }
        }
    }

    #[inline(always)]
    fn read_repeated(&self, text: &[u8]) -> Option<(TimeForm, i64, u8)> {
        self.last_day.as_ref()?.read(text)
    }

    /// Reads the log's next time, and holds it to the habits of those before.
    #[inline(never)]
    pub(crate) fn read_next(&mut self, text: &str) -> Result<Stamp, Fault> {
        if let Some((form, digits, places)) = self.read_usual(text.as_bytes()) {
            return Ok(Stamp::decimal(form, digits, places));
        }
        let stamp = self.read_any_kind(text)?;
        let found = stamp.form().kind().unwrap_or(TimeKind::Number);
        match *self.habits.kind.get_or_insert(found) {
            expected if expected != found => {
                Err(Fault::MixedTimes { time: text.into(), found, expected })
            }
            _ if stamp.is_negative() && found != TimeKind::TimeOfDay => {
                Err(Fault::Negative(text.into()))
            }
            _ => Ok(stamp),
        }
    }

    /// Reads a time that a user typed. The forms that need no format serve as well as the log's.
    pub(crate) fn read_bound(&self, text: &str) -> Result<Stamp, Fault> {
        self.clone().read_next(text).or_else(|fault| {
            let habits = TimeHabits { kind: self.habits.kind, ..TimeHabits::default() };
            let mut usual =
                Self { format: None, marks: DecimalMarks::default(), habits, ..self.clone() };
            usual.read_next(text).map_err(|_| fault)
        })
    }

    pub(crate) fn likeness(&self, text: &str) -> Likeness {
        let begins_with_digit =
            || text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
        match self.clone().read_any_kind(text) {
            Ok(stamp) if stamp.form() == TimeForm::Number => Likeness::Number,
            Err(Fault::NeedsFeature(_)) if begins_with_digit() => Likeness::Clock,
            Ok(_) => Likeness::Clock,
            Err(_) if begins_with_digit() => Likeness::Faulty,
            Err(_) => Likeness::Unlike,
        }
    }

    fn read_any_kind(&mut self, text: &str) -> Result<Stamp, Fault> {
        let bytes = text.as_bytes();
        let (what, fields) = match (&self.format, bytes) {
            (Some(format), _) => return format.read(text),
            (None, [b'0'..=b'9', b'0'..=b'9', _, _, b'-' | b'/', _, _, b'-' | b'/', ..]) => {
                ("dates", calendar::date(bytes))
            }
            (None, [b'0'..=b'9', b':', ..] | [b'0'..=b'9', b'0'..=b'9', b':', ..]) => {
                ("times of day", calendar::time_of_day(bytes))
            }
            (None, _) => return self.read_number(text),
        };
        if !cfg!(feature = "logs") {
            return Err(Fault::NeedsFeature(what));
        }
        let (fields, length) = fields.ok_or_else(|| Fault::UnknownTime(text.into()))?;
        if length < bytes.len() {
            match (fields.offset, calendar::is_zone_name(&bytes[length..])) {
                (Some(_), true) => {}
                (None, true) => return Err(Fault::ZoneName(text.into())),
                (_, false) => return Err(Fault::UnknownTime(text.into())),
            }
        } else if fields.month_and_day.is_some() {
            self.last_day = RepeatedDay::of(bytes, &fields);
        }
        Stamp::of_fields(&fields).ok_or_else(|| {
            match format!(".0{}", fields.decimals.escape_ascii()).parse::<Rational>() {
                Ok(_) => Fault::NoSuchTime(text.into()),
                Err(cause) => Fault::BadNumber(text.into(), cause),
            }
        })
    }

    fn read_number(&mut self, text: &str) -> Result<Stamp, Fault> {
        if let Some(mark) = self.marks.stated {
            self.habits.mark = Some(mark);
            let bare = without_thousands(text, mark.into());
            return self
                .convert(&bare.ok_or_else(|| Fault::OtherMarks(text.into(), mark.into()))?, text);
        }
        let stamp = self.convert(text, text)?;
        let Some(mark) = text.bytes().find(|byte| b".,".contains(byte)) else { return Ok(stamp) };
        if !self.habits.mark.map_or_else(|| self.marks.is_decimal(mark, text), |seen| seen == mark)
        {
            return Err(Fault::Marks(text.into()));
        }
        let is_doubtful =
            mark == b'.' && self.marks.doubts_points() && may_be_grouped(text.as_bytes());
        let digits = short_decimal(text.as_bytes()).filter(|_| is_doubtful).map(|short| short.0);
        self.habits.doubtful_point = match self.habits.mark.replace(mark) {
            None => digits,
            Some(_) => digits.and(self.habits.doubtful_point),
        };
        Ok(stamp)
    }

    /// The seconds in `number`. `text` is how the log wrote it.
    fn convert(&self, number: &str, text: &str) -> Result<Stamp, Fault> {
        if let Some((digits, places, _)) = short_decimal(number.as_bytes()) {
            return Ok(Stamp::decimal(TimeForm::Number, digits, places + self.unit_places));
        }
        let seconds = marks::parse(number, text)? * Rational::decimal(1, self.unit_places);
        Ok(Stamp::exact(TimeForm::Number, seconds))
    }
}

/// Without the feature there is no format.
#[cfg(not(feature = "logs"))]
#[derive(Debug, Clone)]
enum Strftime {}

#[cfg(not(feature = "logs"))]
impl Strftime {
    fn new(_format: &str) -> Result<Self, Fault> {
        Err(Fault::NeedsFeature("times by a format"))
    }

    fn read(&self, _text: &str) -> Result<Stamp, Fault> {
        match *self {}
    }

    fn read_prefix(&self, _text: &[u8]) -> Option<(Stamp, usize)> {
        match *self {}
    }
}
