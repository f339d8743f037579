//! Durations for people, such as `250ms` and `1h5min3.5s`.

use std::fmt::Write;

use ptpm_poly::Rational;

/// The units that are counted off, each with its seconds. They are those of patterns.
const LARGE_UNITS: [(u32, &str); 3] = [(86_400, "d"), (3600, "h"), (60, "min")];
/// The units below a second, each with how many of it make one.
const SMALL_UNITS: [(u32, &str); 3] = [(1000, "ms"), (1_000_000, "us"), (1_000_000_000, "ns")];

/// So many `seconds` with their units. Nothing is rounded, and there is no space in it.
pub(crate) fn readable(seconds: &Rational) -> String {
    if seconds.is_positive() && *seconds < Rational::ONE {
        let [milli, micro, nano] =
            SMALL_UNITS.map(|(count, unit)| (seconds * Rational::from(count), unit));
        let (size, unit) =
            [milli, micro].into_iter().find(|size| size.0 >= Rational::ONE).unwrap_or(nano);
        return format!("{size}{unit}");
    }
    let (mut text, mut rest) = (String::new(), seconds.clone());
    for (length, unit) in LARGE_UNITS.map(|(length, unit)| (Rational::from(length), unit)) {
        if rest >= length {
            let count = rest.floor().checked_div(&length).unwrap_or_default().floor();
            rest = rest - &count * length;
            let _ = write!(text, "{count}{unit}");
        }
    }
    if text.is_empty() || !rest.is_zero() {
        let _ = write!(text, "{rest}s");
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_duration_has_the_units_that_it_needs() {
        for (seconds, expected) in [
            ("0", "0s"),
            ("0.0000000005", "0.5ns"),
            ("0.000001", "1us"),
            ("0.060125", "60.125ms"),
            ("59.999", "59.999s"),
            ("600", "10min"),
            ("3600.25", "1h0.25s"),
            ("93784.5", "1d2h3min4.5s"),
        ] {
            assert_eq!(super::readable(&seconds.parse().unwrap()), expected);
        }
    }
}
