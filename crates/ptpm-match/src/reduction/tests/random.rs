//! Small seeded patterns and words, with many ties and coincidences.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use ptpm_automata::Relation::{Eq, Ge, Gt, Le, Lt};
use ptpm_automata::{Guard, Label, Linear, Pta, Rational, TimedWord};

use super::patterns::{P, X, Y};

/// Choices that are the same on every run.
#[derive(Default)]
pub(crate) struct Dice(u64);

impl Dice {
    pub(crate) fn below(&mut self, sides: usize) -> usize {
        self.0 += 1;
        (BuildHasherDefault::<DefaultHasher>::new().hash_one(self.0) % sides as u64) as usize
    }

    pub(crate) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// A multiple of one half below `limit`.
    pub(crate) fn half(&mut self, limit: usize) -> Rational {
        Rational::decimal(5 * self.below(2 * limit) as i64, 1)
    }

    /// A guard that is there once in `rarity` times.
    pub(crate) fn guard(&mut self, rarity: usize, parameter: Linear) -> Guard {
        if self.below(rarity) > 0 {
            return Guard::default();
        }
        let clocks = self.pick(&[X + 0, X + 0, Y + 0, X - Y]);
        let bound = parameter * self.below(2) + self.below(3);
        Guard::compare(clocks, self.pick(&[Lt, Lt, Le, Le, Eq, Ge, Gt]), bound)
    }

    /// A pattern with one parameter: a path of up to three events, and a few edges at random.
    pub(crate) fn pattern(&mut self) -> Pta {
        let mut builder = Pta::builder();
        _ = (builder.clock("x"), builder.clock("y"), builder.parameter("p"));
        let events = self.pick(&[0, 1, 2, 2, 3, 3]);
        let at: Vec<_> = (0..events + 2).map(|place| builder.location(place.to_string())).collect();
        builder.initial(at[0]).initial(at[self.pick(&[0, 0, 0, 1])]).accepting(at[events + 1]);
        builder.constrain(self.pick(&[Guard::ge(P, 0), Guard::ge(P, 0), Guard::lt(P, 2)]));
        let labels =
            ["a".into(), "a".into(), "b".into(), Label::Any, Label::any_except(["a"]), Label::End];
        let mut edges: Vec<_> =
            (0..events).map(|place| (at[place], self.pick(&labels[..5]), at[place + 1])).collect();
        edges.push((at[events], Label::End, at[events + 1]));
        for _ in 0..self.below(4) {
            edges.push((self.pick(&at), self.pick(&labels), self.pick(&at)));
        }
        for (source, label, target) in edges {
            let edge = builder.edge(source, label, target).guard(self.guard(2, P.into()));
            edge.resets(self.pick(&[None, Some(X), Some(Y)]));
        }
        at.iter().for_each(|&id| _ = builder.invariant(id, self.guard(6, P.into())));
        builder.build().unwrap()
    }

    pub(crate) fn name(&mut self) -> &'static str {
        self.pick(&["a", "a", "a", "b", "b", "c"])
    }

    pub(crate) fn word(&mut self, events: usize) -> TimedWord {
        let mut time = 0;
        let event = |_| {
            time += self.pick(&[0, 0, 1, 1, 2]);
            (self.name(), time)
        };
        TimedWord::from_pairs((0..events).map(event)).unwrap()
    }
}
