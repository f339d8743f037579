//! Which values an axis shows, and where each of them lies.

use ptpm::Rational;

use super::ticks::{self, Ticks};
use crate::times::Times;

/// A variable of the matches that the user has chosen as an axis.
#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) name: String,
    /// Its number in a match's region.
    pub(crate) index: usize,
    /// The log's way to write it, if it is `start` or `end`.
    pub(crate) times: Option<Times>,
    /// The ends of the view, as far as the user has set them. The first is the lesser.
    pub(crate) view: [Option<Rational>; 2],
}

/// The least and the greatest of some values.
type Span = [Rational; 2];

/// How far the corners of the matches reach on `N` axes.
#[derive(Debug)]
pub(super) struct Extent<const N: usize> {
    pub(super) variables: [Variable; N],
    all: Option<[Span; N]>,
    /// The same without the corners at time 0.
    later: Option<[Span; N]>,
    unbounded: [bool; N],
}

impl<const N: usize> Extent<N> {
    pub(super) fn new(variables: [Variable; N]) -> Self {
        Self { variables, all: None, later: None, unbounded: [false; N] }
    }

    pub(super) fn add_corner(&mut self, corner: &[Rational; N]) {
        let mut values = self.variables.iter().zip(corner);
        if !values.any(|(variable, value)| variable.times.is_some() && value.is_zero()) {
            widen(&mut self.later, corner);
        }
        widen(&mut self.all, corner);
    }

    pub(super) fn add_unbounded(&mut self, axis: usize) {
        self.unbounded[axis] = true;
    }

    /// Axes that show every corner, unless the user has set another view.
    pub(super) fn axes(&self) -> [Axis; N] {
        // The first match of a log in epoch seconds may reach back to time 0. To show that
        // corner would press all the others into one pixel.
        let far_from_zero = |spans: &&[Span; N]| {
            self.variables.iter().zip(*spans).any(|(variable, [low, high])| {
                variable.times.is_some() && low < high && (high - low) * Rational::from(10) < *low
            })
        };
        let spans = self.later.as_ref().filter(far_from_zero).or(self.all.as_ref());
        std::array::from_fn(|axis| {
            let span = spans.map(|spans| spans[axis].clone()).unwrap_or_default();
            let variable = &self.variables[axis];
            Axis::new(&variable.name, fit(span, self.unbounded[axis], variable), variable.times)
        })
    }
}

fn widen<const N: usize>(spans: &mut Option<[Span; N]>, corner: &[Rational; N]) {
    let spans = spans.get_or_insert_with(|| corner.clone().map(|value| [value.clone(), value]));
    for ([low, high], value) in spans.iter_mut().zip(corner) {
        if value < low {
            *low = value.clone();
        } else if value > high {
            *high = value.clone();
        }
    }
}

/// The view of `span`, with a margin, and with more room where matches go on for ever.
fn fit([low, high]: Span, is_unbounded: bool, variable: &Variable) -> Span {
    let [from, to] = &variable.view;
    let low = from.clone().unwrap_or_else(|| to.iter().cloned().fold(low, Ord::min));
    let high = to.clone().unwrap_or_else(|| high.max(low.clone()));
    let width = match &high - &low {
        width if width.is_positive() => width,
        // A lone value gives no scale. A parameter has its own size, and a time only the second.
        _ if variable.times.is_none() && low.is_positive() => &low * Rational::from(10),
        _ => Rational::from(100),
    };
    let margin = |percent: i32| &width * Rational::decimal(percent, 2);
    // An axis that all but reaches 0 reads more easily when it does.
    let padded = if low < margin(10) { Rational::ZERO } else { &low - margin(3) };
    let headroom = margin(if is_unbounded { 20 } else { 3 });
    [from.clone().unwrap_or(padded), to.clone().unwrap_or(high + headroom)]
}

/// A range of values, whose lower end is below its upper.
#[derive(Debug)]
pub(super) struct Axis {
    pub(super) span: Span,
    name: String,
    times: Option<Times>,
    /// The power of ten that brings the width near 1, where floats are safe.
    scale: Rational,
    scaled_width: f64,
}

impl Axis {
    pub(super) fn new(name: &str, span: Span, times: Option<Times>) -> Self {
        let width = &span[1] - &span[0];
        let scale = ticks::power_of_ten(-ticks::magnitude(&width));
        let scaled_width = (width * &scale).approximate();
        Self { span, name: name.to_owned(), times, scale, scaled_width }
    }

    /// Where `value` lies, from 0 at the lower end to 1 at the upper.
    pub(super) fn share(&self, value: &Rational) -> f64 {
        ((value - &self.span[0]) * &self.scale).approximate() / self.scaled_width
    }

    /// The title, and at most about `most` marks.
    pub(super) fn ticks(&self, most: u8) -> Ticks {
        let dated = self.times.and_then(|times| ticks::dates(&self.name, &self.span, most, times));
        dated.unwrap_or_else(|| ticks::numbers(&self.name, &self.span, most))
    }
}
