//! Fourier-Motzkin on the directions alone: which sums of them cancel.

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
