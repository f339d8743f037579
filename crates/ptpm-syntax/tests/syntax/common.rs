//! What several tests share.

use proptest::test_runner::{Config, RngSeed, TestRunner};
use ptpm_automata::{Boundary, Pta, Rational, TimedWord};
use ptpm_syntax::to_dot;

pub(crate) fn runner(cases: u32) -> TestRunner {
    let rng_seed = RngSeed::Fixed(5);
    TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() })
}

/// Whether the pattern accepts `word`, written as `a 1, b 2.5`, at `start end parameters…`.
pub(crate) fn accepts(pta: &Pta, word: &str, point: &str) -> bool {
    let number = |text: &str| text.parse::<Rational>().unwrap();
    let events = word.split(", ").filter_map(|event| event.rsplit_once(' '));
    let word = TimedWord::from_pairs(events.map(|(name, time)| (name, number(time)))).unwrap();
    let point: Vec<_> = point.split(' ').map(number).collect();
    assert_eq!(point.len(), 2 + pta.parameters().len());
    pta.accepts(&word, &point[0], &point[1], &point[2..], Boundary::Closed)
}

/// The edges as `to_dot` prints them, without the quotes.
pub(crate) fn edges(pta: &Pta) -> Vec<String> {
    let dot = to_dot(pta);
    let lines = dot.lines().filter(|line| line.contains(" -> "));
    lines.map(|line| line.trim().replace(['"', ';'], "").replace("label=", "")).collect()
}

/// A graph with the initial node `a`, the accepting node `b`, and `statements`.
pub(crate) fn graph(statements: &str) -> String {
    format!("digraph {{ a [init=1]; b [match=1]\n{statements}\n}}")
}

/// A window that holds all its events, and values for the parameters `p` and `q`.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub(crate) start: i32,
    pub(crate) events: Vec<(&'static str, i32)>,
    pub(crate) end: i32,
    pub(crate) p: i32,
    pub(crate) q: i32,
}

impl Sample {
    /// `numbers` gives `start`, `p` and `q`, then the gap before each event and before `end`.
    pub(crate) fn new(names: &[&'static str], numbers: &mut impl Iterator<Item = i32>) -> Self {
        let mut next = || numbers.next().unwrap();
        let (start, p, q) = (next(), next(), next());
        let mut now = start;
        let timed = names.iter().map(|&name| {
            now += next();
            (name, now)
        });
        let events = timed.collect();
        Self { start, events, end: (now + next()).max(start + 1), p, q }
    }

    pub(crate) fn is_accepted_by(&self, pta: &Pta) -> bool {
        let word = TimedWord::from_pairs(self.events.iter().copied()).unwrap();
        let value = |name: &String| Rational::from(if name == "p" { self.p } else { self.q });
        let values: Vec<_> = pta.parameters().iter().map(value).collect();
        pta.accepts(&word, &self.start.into(), &self.end.into(), &values, Boundary::Closed)
    }
}
