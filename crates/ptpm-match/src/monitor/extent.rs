//! The stretch of time that a log covers.

use ptpm_poly::Rational;

/// The earliest and the latest of the times that were observed.
#[derive(Debug, Default)]
pub(super) struct Extent(Option<[Rational; 2]>);

impl Extent {
    pub(super) fn observe(&mut self, time: &Rational) {
        match &mut self.0 {
            Some([_, latest]) if *time >= *latest => *latest = time.clone(),
            Some([earliest, _]) if *time < *earliest => *earliest = time.clone(),
            Some(_) => {}
            None => self.0 = Some([time.clone(), time.clone()]),
        }
    }

    pub(super) fn earliest(&self) -> Option<&Rational> {
        self.0.as_ref().map(|[earliest, _]| earliest)
    }

    pub(super) fn latest(&self) -> Option<&Rational> {
        self.0.as_ref().map(|[_, latest]| latest)
    }
}
