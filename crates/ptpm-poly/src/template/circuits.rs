//! Fourier-Motzkin on the directions alone: which sums of them cancel.

use super::{Combination, Factor, Template};
use crate::interval::Side;
use crate::{Direction, Rational};

/// The circuits of `directions`: the sums of them that cancel and have no part that does. Each
/// is a [`Direction`] whose variables are places in `directions`, and stands for its negation
/// too. Returns `None` as soon as there are more than `limit`.
pub(super) fn find(directions: &[Direction], limit: usize) -> Option<Vec<Direction>> {
    if limit == 0 || directions.len() > u128::BITS as usize {
        return None;
    }
    let support = |sum: &Direction| sum.terms().iter().fold(0_u128, |set, term| set | 1 << term.0);
    let variables = directions.iter().flat_map(Direction::terms).map(|term| term.0 + 1).max();
    let mut sums: Vec<_> =
        (0..directions.len()).map(|place| Direction::of([(place, Rational::ONE)]).0).collect();
    for variable in (0..variables.unwrap_or(0)).rev() {
        let slope = |sum: &Direction| -> Rational {
            let terms = sum.terms().iter();
            terms.map(|(place, factor)| directions[*place].coefficient(variable) * factor).sum()
        };
        let moving = sums.extract_if(.., |sum| !slope(sum).is_zero());
        let moving: Vec<_> = moving.map(|sum| (slope(&sum), sum)).collect();
        if moving.len() * moving.len() > 32 * limit {
            return None;
        }
        for (index, (a_slope, a)) in moving.iter().enumerate() {
            for (b_slope, b) in &moving[..index] {
                sums.push(Direction::of(a.scaled(b_slope).chain(b.scaled(&-a_slope))).0);
            }
        }
        sums.sort_by_key(|sum| sum.terms().len());
        let mut minimal: Vec<u128> = Vec::new();
        sums.retain(|sum| {
            let own = support(sum);
            let is_minimal = minimal.iter().all(|other| other & !own != 0);
            minimal.extend(is_minimal.then_some(own));
            is_minimal
        });
        if sums.len() > limit {
            return None;
        }
    }
    Some(sums)
}

impl Template {
    /// Every minimal combination of bounded slots that cancels.
    pub(super) fn cancelling_combinations(&self) -> Vec<Combination> {
        let opposed = (0..self.directions.len())
            .map(|place| vec![(place, Rational::ONE), (place, -Rational::ONE)]);
        let circuits = self.circuits.iter().flatten().flat_map(|circuit| {
            [Rational::ONE, -Rational::ONE].map(|sign| circuit.scaled(&sign).collect())
        });
        opposed.chain(circuits).filter_map(|terms| Some(whole(self.in_slots(terms)?))).collect()
    }

    /// The ways to write `slot`, whose direction is at `place`, as a combination of others. Each
    /// ends with the slot, so that it cancels if that is taken for its opposite.
    pub(super) fn refute(&self, slot: usize, place: usize) -> Vec<Combination> {
        let own = &self.slots[slot];
        let signed =
            if own.normal.side == Side::Upper { own.multiple.clone() } else { -&own.multiple };
        let derivations = self.expressions(place).into_iter().flatten().filter_map(|terms| {
            let mut terms =
                self.in_slots(terms.map(|(other, factor)| (other, factor * &signed)))?;
            terms.push((slot, Rational::ONE));
            Some(whole(terms))
        });
        derivations.collect()
    }

    /// The minimal ways to write the direction at `place` as a sum of others.
    pub(super) fn expressions(
        &self,
        place: usize,
    ) -> Option<impl Iterator<Item = impl Iterator<Item = (usize, Rational)>>> {
        Some(self.circuits.as_ref()?.iter().filter_map(move |circuit| {
            let own = -&circuit.terms().iter().find(|term| term.0 == place)?.1;
            let others = circuit.terms().iter().filter(move |term| term.0 != place);
            Some(others.map(move |(other, factor)| (*other, factor.over(&own))))
        }))
    }

    /// A sum of directions as a positive sum of slots, if all of those can be bounded.
    fn in_slots(
        &self,
        terms: impl IntoIterator<Item = (usize, Rational)>,
    ) -> Option<Vec<(usize, Rational)>> {
        let in_slot = |(place, factor): (usize, Rational)| {
            let side = if factor.is_negative() { Side::Lower } else { Side::Upper };
            let slot = self.directions[place].1[side as usize]?;
            Some((slot, factor.abs().over(&self.slots[slot].multiple)))
        };
        terms.into_iter().map(in_slot).collect()
    }
}

/// The terms scaled to coprime whole factors.
fn whole(terms: Vec<(usize, Rational)>) -> Combination {
    let gcd = terms.iter().fold(Rational::ZERO, |gcd, term| gcd.gcd(&term.1));
    terms.into_iter().map(|(slot, factor)| (slot, Factor::new(factor.over(&gcd)))).collect()
}
