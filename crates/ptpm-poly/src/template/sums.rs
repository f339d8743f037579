//! Sums of bounds, laid out so that it is quick to ask whether one of them is negative.

use super::ticks::{Factor, Ticks};
use crate::Rational;

/// Slots with whole, positive factors.
pub(super) type Combination = Box<[(usize, Factor)]>;

#[derive(Debug, Default)]
pub(super) struct Sums {
    /// Nearly every sum has two or three slots, each taken once.
    pairs: Vec<[usize; 2]>,
    triples: Vec<[usize; 3]>,
    /// The others, end to end, so that one flat loop takes them all.
    others: Vec<Term>,
    /// All of them again, for those who need their values.
    pub(super) all: Vec<Combination>,
}

#[derive(Debug)]
struct Term {
    slot: usize,
    factor: Factor,
    ends_its_sum: bool,
}

impl Sums {
    pub(super) fn new<'a>(combinations: impl Iterator<Item = &'a Combination>) -> Self {
        let mut sums = Self::default();
        for terms in combinations {
            sums.all.push(terms.clone());
            let is_plain = terms.iter().all(|term| *term.1.value() == Rational::ONE);
            match &terms[..] {
                [a, b] if is_plain => sums.pairs.push([a.0, b.0]),
                [a, b, c] if is_plain => sums.triples.push([a.0, b.0, c.0]),
                _ => sums.others.extend(terms.iter().zip(1..).map(|((slot, factor), count)| {
                    Term { slot: *slot, factor: factor.clone(), ends_its_sum: count == terms.len() }
                })),
            }
        }
        sums
    }

    #[inline(always)]
    pub(super) fn any_negative<'a, T: Ticks + 'a>(&self, bound: impl Fn(usize) -> &'a T) -> bool {
        let mut sum = T::ZERO;
        self.pairs.iter().any(|&[a, b]| bound(a).plus(bound(b)).is_negative())
            || (self.triples.iter())
                .any(|&[a, b, c]| bound(a).plus(bound(b)).plus(bound(c)).is_negative())
            || self.others.iter().any(|term| {
                sum = sum.plus(&bound(term.slot).times(&term.factor));
                term.ends_its_sum && std::mem::replace(&mut sum, T::ZERO).is_negative()
            })
    }

    /// The same for many polyhedra, with a column for each slot: makes the verdict of each negative
    /// in which some sum is.
    #[inline(always)]
    pub(super) fn mark_negative<T: Ticks>(
        &self,
        columns: &[Vec<T>],
        sums: &mut [T],
        verdicts: &mut [T],
    ) {
        for &[a, b] in &self.pairs {
            mark(verdicts, columns[a].iter().zip(&columns[b]).map(|(a, b)| a.plus(b)));
        }
        for &[a, b, c] in &self.triples {
            let terms = columns[a].iter().zip(&columns[b]).zip(&columns[c]);
            mark(verdicts, terms.map(|((a, b), c)| a.plus(b).plus(c)));
        }
        for terms in self.others.split_inclusive(|term| term.ends_its_sum) {
            sums.fill(T::ZERO);
            for Term { slot, factor, .. } in terms {
                T::add_multiples(sums, &columns[*slot], factor);
            }
            mark(verdicts, sums.iter().cloned());
        }
    }
}

#[inline(always)]
fn mark<T: Ticks>(verdicts: &mut [T], sums: impl Iterator<Item = T>) {
    verdicts.iter_mut().zip(sums).for_each(|(verdict, sum)| *verdict = verdict.and(&sum));
}
