//! The round values that an axis is marked with, and their labels.

use ptpm_log::TimeKind;
use ptpm_poly::Rational;

use crate::cell::duration::readable;

/// Labels that would be longer are counted from an origin, or in a power of ten.
const LONGEST_LABEL: usize = 10;
const DAY: u32 = 86_400;
/// The steps from a second to a day that a clock makes round.
const CLOCK_STEPS: [u32; 18] =
    [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY];

#[derive(Debug)]
pub(super) struct Marks {
    pub(super) title: String,
    pub(super) marks: Vec<AxisMark>,
}

#[derive(Debug)]
pub(super) struct AxisMark {
    pub(super) value: Rational,
    pub(super) label: String,
    /// A second line for the label, where a new day has begun.
    pub(super) day: Option<String>,
}

pub(super) fn power_of_ten(exponent: i32) -> Rational {
    let factor = if exponent < 0 { Rational::decimal(1, 1) } else { Rational::from(10) };
    let size = exponent.unsigned_abs();
    (0..u32::BITS - size.leading_zeros()).rev().fold(Rational::ONE, |power, bit| {
        let square = &power * &power;
        if size >> bit & 1 == 1 { square * &factor } else { square }
    })
}

/// The exponent of the greatest power of ten that is not above `value`, which is positive.
pub(super) fn magnitude(value: &Rational) -> i32 {
    let digits = |value: &Rational| value.floor().to_string().len() as i32;
    match Rational::ONE.checked_div(value) {
        Some(inverse) if inverse > Rational::ONE => {
            let exponent = -digits(&inverse);
            exponent + i32::from(power_of_ten(exponent + 1) == *value)
        }
        _ => digits(value) - 1,
    }
}

/// The least of 1, 2 and 5 times a power of ten that is not below `least`.
pub(super) fn round_step(least: &Rational) -> Rational {
    let power = power_of_ten(magnitude(least));
    let mut steps = [1, 2, 5].into_iter().map(|factor| &power * Rational::from(factor));
    steps.find(|step| step >= least).unwrap_or_else(|| &power * Rational::from(10))
}

pub(super) fn divided(value: &Rational, divisor: impl Into<Rational>) -> Rational {
    Rational::fraction(value, divisor).unwrap_or_default()
}

fn multiples(step: &Rational, [low, high]: &[Rational; 2]) -> Vec<Rational> {
    let first = -divided(&-low, step).floor() * step;
    let all = std::iter::successors(Some(first), |value| Some(value + step));
    all.take_while(|value| value <= high).collect()
}

/// Marks an axis of numbers.
pub(super) fn numbers(name: &str, span: &[Rational; 2], most: u8) -> Marks {
    let step = round_step(&divided(&(&span[1] - &span[0]), most));
    let values = multiples(&step, span);
    let labels = |origin: &Rational, exponent: i32| -> Vec<String> {
        let scale = power_of_ten(-exponent);
        values.iter().map(|value| ((value - origin) * &scale).to_string()).collect()
    };
    // The origin is round enough to leave three digits at most.
    let (exponent, zero) = (magnitude(&step), Rational::ZERO);
    let coarse = power_of_ten(exponent + 2);
    let origin = divided(&span[0], &coarse).floor() * &coarse;
    let fits = |(origin, exponent): &(&Rational, i32)| {
        labels(origin, *exponent).iter().all(|label| label.len() <= LONGEST_LABEL)
    };
    let plainer = [(&zero, 0), (&origin, 0), (&zero, exponent)].into_iter().find(fits);
    let (origin, exponent) = plainer.unwrap_or((&origin, exponent));
    let mut title = if origin.is_zero() { name.to_owned() } else { format!("{name} − {origin}") };
    if exponent != 0 {
        title += &format!(", in units of 1e{exponent}");
    }
    let marks = labels(origin, exponent).into_iter().zip(&values);
    let marks = marks.map(|(label, value)| AxisMark { value: value.clone(), label, day: None });
    Marks { title, marks: marks.collect() }
}

/// A step that is round on a clock, and of which `span` has at most `most`.
fn clock_step(span: &[Rational; 2], most: u8) -> Rational {
    let least = divided(&(&span[1] - &span[0]), most);
    match CLOCK_STEPS.into_iter().map(Rational::from).find(|step| *step >= least) {
        _ if least < Rational::ONE => round_step(&least),
        Some(step) => step,
        None => round_step(&divided(&least, DAY)) * Rational::from(DAY),
    }
}

fn labelled(
    values: impl IntoIterator<Item = Rational>,
    label: impl Fn(&Rational) -> String,
) -> Vec<AxisMark> {
    values.into_iter().map(|value| AxisMark { label: label(&value), value, day: None }).collect()
}

/// Marks an axis of seconds with their units, if those labels are short.
pub(super) fn durations(name: &str, span: &[Rational; 2], most: u8) -> Option<Marks> {
    let marks = labelled(multiples(&clock_step(span, most), span), readable);
    let is_readable = marks.len() > 1 && marks.iter().all(|mark| mark.label.len() <= LONGEST_LABEL);
    is_readable.then(|| Marks { title: name.to_owned(), marks })
}

/// Marks a logarithmic axis, with the finest of some ladders that has at most `most` rungs in it.
pub(super) fn powers(
    name: &str,
    span: &[Rational; 2],
    most: u8,
    in_seconds: bool,
    has_zero: bool,
) -> Marks {
    let [least, greatest] = span.each_ref().map(magnitude);
    let ladder = |factors: &[u8], clock: &[u32], stride: i32| -> Vec<Rational> {
        let exponents = (least..=greatest).filter(|exponent| exponent % stride == 0);
        let mut values: Vec<_> = exponents
            .flat_map(|exponent| {
                factors.iter().map(move |&factor| power_of_ten(exponent) * Rational::from(factor))
            })
            .collect();
        if in_seconds && !clock.is_empty() {
            values.retain(|value| *value < Rational::from(50));
            let days = (0..=greatest).map(|exponent| power_of_ten(exponent) * Rational::from(DAY));
            values.extend(clock.iter().copied().map(Rational::from).chain(days));
        }
        values.retain(|value| (&span[0]..=&span[1]).contains(&value));
        values
    };
    let ladders: [(&[u8], &[u32]); 2] = [
        (&[1, 2, 5], &[60, 120, 300, 600, 1800, 3600, 7200, 21_600, 43_200]),
        (&[1], &[60, 600, 3600, 21_600]),
    ];
    let mut ladders = ladders.into_iter().map(|(factors, clock)| ladder(factors, clock, 1));
    let fine = ladders.find(|values| values.len() <= most.into());
    let has_units = in_seconds && fine.is_some();
    let values =
        fine.unwrap_or_else(|| ladder(&[1], &[], (greatest - least) / i32::from(most) + 1));
    let label = |value: &Rational| match if has_units { readable(value) } else { value.to_string() }
    {
        label if label.len() <= LONGEST_LABEL => label,
        _ => format!("{}e{}", value * power_of_ten(-magnitude(value)), magnitude(value)),
    };
    let unit = if in_seconds && !has_units { " in seconds" } else { "" };
    let marks = labelled(has_zero.then_some(Rational::ZERO).into_iter().chain(values), label);
    Marks { title: format!("{name}{unit} (log scale)"), marks }
}

/// Marks an axis of dates or times of day, if the log has those and they can label it.
pub(super) fn dates(name: &str, span: &[Rational; 2], most: u8, times: TimeKind) -> Option<Marks> {
    let step = clock_step(span, most);
    let (mut marks, mut last_day) = (Vec::new(), None);
    for value in multiples(&step, span) {
        let Some(text) = times.format(&value) else { continue };
        let text = text.trim_end_matches('Z');
        let (day, clock) =
            text.split_once('T').map_or((None, text), |(day, clock)| (Some(day), clock));
        let is_new = last_day.as_deref() != day;
        last_day = day.map(str::to_owned);
        let (label, day) = match day {
            Some(day) if step >= Rational::from(DAY) => (day, None),
            _ if step >= Rational::from(60) => (clock.strip_suffix(":00").unwrap_or(clock), day),
            _ => (clock, day),
        };
        let day = day.filter(|_| is_new).map(str::to_owned);
        marks.push(AxisMark { value, label: label.to_owned(), day });
    }
    let title = if last_day.is_some() { format!("{name} (UTC)") } else { name.to_owned() };
    let is_readable =
        marks.len() > 1 && marks.iter().all(|mark| mark.label.len() <= 2 * LONGEST_LABEL);
    is_readable.then_some(Marks { title, marks })
}
