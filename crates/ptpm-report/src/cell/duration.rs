//! Durations for people, such as `250ms` and `1h5min3.5s`.

use ptpm_poly::Rational;

use super::number::push_exact;

/// The units that are counted off, each with its seconds. They are those of patterns.
const LARGE_UNITS: [(u32, &str); 3] = [(86_400, "d"), (3600, "h"), (60, "min")];
/// The units below a second, each with how many of it make one.
const SMALL_UNITS: [(u32, &str); 3] = [(1000, "ms"), (1_000_000, "us"), (1_000_000_000, "ns")];

/// Appends so many `seconds` with their units. Nothing is rounded, and there is no space in it.
pub(crate) fn push_readable(out: &mut Vec<u8>, seconds: &Rational) {
    let mut push = |count: &Rational, unit: &str| {
        push_exact(out, count);
        out.extend_from_slice(unit.as_bytes());
    };
    if seconds.is_positive() && *seconds < Rational::ONE {
        let is_reached = |(count, _): &(u32, _)| seconds * Rational::from(*count) >= Rational::ONE;
        let (count, unit) = SMALL_UNITS.into_iter().find(is_reached).unwrap_or(SMALL_UNITS[2]);
        return push(&(seconds * Rational::from(count)), unit);
    }
    let mut rest = seconds.clone();
    for (length, unit) in LARGE_UNITS.map(|(length, unit)| (Rational::from(length), unit)) {
        if rest >= length {
            let count = rest.floor().checked_div(&length).unwrap_or_default().floor();
            push(&count, unit);
            rest -= &(count * length);
        }
    }
    if seconds.is_zero() || !rest.is_zero() {
        push(&rest, "s");
    }
}

/// The same as a string.
#[cfg(any(feature = "plot", test))]
pub(crate) fn readable(seconds: &Rational) -> String {
    let mut text = Vec::new();
    push_readable(&mut text, seconds);
    String::from_utf8_lossy(&text).into_owned()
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
