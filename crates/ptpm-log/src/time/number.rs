//! Times that are numbers: their unit, and the marks for decimals and thousands.

use ptpm_poly::{ParseRationalError, Rational};

use crate::LogOptions;
use crate::error::Fault;

/// The most digits that always fit a `u64`.
pub(crate) const MAX_SHORT_DIGITS: usize = 19;

/// `POWERS_OF_TEN[n]` is `10^n`.
pub(crate) const POWERS_OF_TEN: [u64; MAX_SHORT_DIGITS + 1] = {
    let mut powers = [0; MAX_SHORT_DIGITS + 1];
    let mut n = 0;
    while n < powers.len() {
        powers[n] = 10_u64.pow(n as u32);
        n += 1;
    }
    powers
};

#[derive(Debug, Clone)]
pub(super) struct Numbers {
    unit_places: u8,
    mark: Mark,
    /// What separates the cells, if the numbers stand in a table.
    separator: Option<u8>,
}

/// What is known of the decimal mark, which is `.` or `,`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unknown,
    /// An earlier time has it. The other mark is then a fault.
    Seen(char),
    /// The caller named it. The other mark then sets off thousands.
    Stated(char),
}

impl Numbers {
    pub(super) fn new(options: &LogOptions) -> Self {
        let mark = match options.time_format.as_deref() {
            Some("decimal-point") => Mark::Stated('.'),
            Some("decimal-comma") => Mark::Stated(','),
            _ => Mark::Unknown,
        };
        Self { unit_places: options.time_unit.places(), mark, separator: None }
    }

    pub(super) fn unmarked(&self) -> Self {
        Self { mark: Mark::Unknown, separator: None, ..*self }
    }

    pub(super) fn in_table(&mut self, separator: u8) {
        self.separator = Some(separator);
    }

    pub(super) fn has_stated_mark(&self) -> bool {
        matches!(self.mark, Mark::Stated(_))
    }

    pub(super) fn unit_places(&self) -> u8 {
        self.unit_places
    }

    pub(super) fn read(&mut self, text: &str) -> Result<Rational, Fault> {
        if let Mark::Stated(mark) = self.mark {
            let bare = without_thousands(text, mark);
            return self.convert(&bare.ok_or_else(|| Fault::OtherMarks(text.into(), mark))?, text);
        }
        let Some(at) = text.bytes().position(|byte| byte == b'.' || byte == b',') else {
            return self.convert(text, text);
        };
        let mark = char::from(text.as_bytes()[at]);
        let time = self.convert(text, text)?;
        let is_clear = match (self.mark, self.separator) {
            (Mark::Seen(seen), _) => seen == mark,
            _ if mark == '.' => true,
            // Spreadsheets separate by semicolons where the comma is taken for decimals.
            (_, Some(b';')) => true,
            (_, Some(_)) => without_thousands(text, '.').is_none(),
            (_, None) => false,
        };
        self.mark = Mark::Seen(mark);
        if is_clear { Ok(time) } else { Err(Fault::Marks(text.into())) }
    }

    /// The seconds in `number`, whose mark may be either. `text` is how the log wrote it.
    fn convert(&self, number: &str, text: &str) -> Result<Rational, Fault> {
        if let Some((digits, places)) = short_decimal(number.as_bytes()) {
            return Ok(Rational::decimal(digits, places + self.unit_places));
        }
        // `03/04` is a day and a month, not three quarters.
        let padded = |part: &str| part.len() > 1 && part.starts_with('0') && !part.contains('.');
        if number.contains('/') && number.split('/').any(padded) {
            return Err(Fault::UnknownTime(text.into()));
        }
        let parsed: Result<Rational, _> =
            if number.contains(',') { number.replace(',', ".").parse() } else { number.parse() };
        let digit_groups = || text.split(|c: char| !c.is_ascii_digit()).filter(|g| !g.is_empty());
        let has_thousands = |mark| without_thousands(text, mark).is_some_and(|bare| bare != text);
        match parsed {
            Ok(time) if self.unit_places == 0 => Ok(time),
            Ok(time) => Ok(time * Rational::decimal(1, self.unit_places)),
            Err(cause @ ParseRationalError::Malformed) => Err(match text {
                _ if ['.', ','].into_iter().any(has_thousands) => Fault::Marks(text.into()),
                _ if digit_groups().nth(1).is_some() => Fault::UnknownTime(text.into()),
                _ => Fault::NotANumber(text.into(), cause),
            }),
            Err(cause) => Err(Fault::BadNumber(text.into(), cause)),
        }
    }
}

/// The digits and the decimal places of a few digits with at most one mark among them.
fn short_decimal(text: &[u8]) -> Option<(u64, u8)> {
    let (mut digits, mut mark) = (0_u64, None);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits.wrapping_mul(10).wrapping_add((byte - b'0').into()),
            b'.' | b',' if mark.is_none() => mark = Some(at),
            _ => return None,
        }
    }
    let count = text.len() - usize::from(mark.is_some());
    let places = mark.map_or(0, |at| count - at);
    (1..=MAX_SHORT_DIGITS).contains(&count).then_some((digits, places as u8))
}

/// `text` without the marks between its thousands, if it is a number with the decimal mark `mark`
/// whose thousands are set off rightly or not at all.
fn without_thousands(text: &str, mark: char) -> Option<String> {
    let sets_off =
        |c: char| c != mark && matches!(c, '.' | ',' | '\'' | ' ' | '\u{a0}' | '\u{202f}');
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let is_number = text.chars().all(|c| c.is_ascii_digit() || "eE+-.,".contains(c) || sets_off(c));
    let mut groups = whole.split(sets_off);
    let first = groups.next()?;
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    let is_group = |group: &str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
    let grouped = groups.all(|group| leads && is_group(group));
    let ends_well = !fraction.contains(|c| c == mark || sets_off(c));
    (is_number && grouped && ends_well).then(|| text.replace(sets_off, ""))
}
