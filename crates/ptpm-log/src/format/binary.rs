//! ParamMONAA's binary words: one event byte and a little-endian `f64` to a record.

use std::fmt::Write;

use ptpm_poly::Rational;

use crate::LogOptions;
use crate::error::Fault;
use crate::record::Rows;
use crate::time::{POWERS_OF_TEN, Times};

const RECORD: usize = 9;

#[derive(Default)]
pub(super) struct Binary {
    bytes: Vec<u8>,
    parsed: usize,
    decimal: String,
}

impl Binary {
    /// Takes a chunk, once every whole record before it has been parsed.
    pub(super) fn push(&mut self, chunk: Option<&[u8]>) -> Result<(), Fault> {
        self.bytes.drain(..self.parsed);
        self.parsed = 0;
        match chunk {
            Some(bytes) => self.bytes.extend(bytes),
            None if self.bytes.is_empty() => {}
            None => return Err(Fault::ShortRecord(self.bytes.len())),
        }
        Ok(())
    }

    pub(super) fn parse(
        &mut self,
        options: &LogOptions,
        number: &mut u64,
        times: &mut Times,
        rows: &mut Rows,
    ) -> Result<(), Fault> {
        let given = [
            (options.event.is_some(), "--event"),
            (!options.time.is_empty(), "--time"),
            (options.key.is_some(), "--key"),
            (options.time_format.is_some(), "--time-format"),
        ];
        if let Some((_, flag)) = given.into_iter().find(|(is_given, _)| *is_given) {
            return Err(Fault::BinaryOption(flag));
        }
        let (records, _) = self.bytes[self.parsed..].as_chunks::<RECORD>();
        for &[event, ref float @ ..] in records.iter().take(Rows::CAPACITY) {
            let float = f64::from_le_bytes(*float);
            let time = match (short_decimal(float), times.simple_places()) {
                (Some((digits, places)), Some(unit)) => Rational::decimal(digits, places + unit),
                _ if !float.is_finite() => return Err(Fault::NotFinite(float)),
                _ => {
                    self.decimal.clear();
                    // Writing to a string cannot fail, and this form is the shortest decimal.
                    let _ = write!(self.decimal, "{float:?}");
                    times.read(&self.decimal)?
                }
            };
            rows.push(char::from(event).encode_utf8(&mut [0; 2]), "", time, *number);
            *number += 1;
            self.parsed += RECORD;
        }
        Ok(())
    }
}

/// The digits and places of the shortest decimal of `float`, if it has few of both.
///
/// Both operands of the division are exact, so its result is the float nearest to the decimal.
/// No two decimals of 15 digits share a float, so one that passes the test is the shortest.
fn short_decimal(float: f64) -> Option<(i64, u8)> {
    (0..=9).find_map(|places| {
        let power = POWERS_OF_TEN[usize::from(places)] as f64;
        let digits = (float * power + 0.5) as i64;
        let is_short = (0..10_i64.pow(15)).contains(&digits);
        (is_short && digits as f64 / power == float).then_some((digits, places))
    })
}
