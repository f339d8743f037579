//! Seeded workloads in the manner of the paper's benchmarks.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use fastrand::Rng;
use ptpm::{Event, Pta, Rational, TimedWord, parse_dot, parse_expr};

/// One of the paper's four benchmarks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Workload {
    /// A gearbox that shifts up and down.
    Gear,
    /// The same with events of the engine among the shifts. Matches are rare.
    Accel,
    /// One event over and over, so that only the timing tells matches apart.
    OnlyTiming,
    /// Two events in turn. The number of matches is quadratic.
    Blowup,
}

impl Workload {
    /// The name that the paper's files have.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gear => "gear",
            Self::Accel => "accel",
            Self::OnlyTiming => "only-timing",
            Self::Blowup => "blowup",
        }
    }

    /// The pattern.
    pub fn pattern(self) -> Pta {
        let parsed = match self {
            Self::Gear => parse_dot(include_str!("../patterns/gear.dot")),
            Self::Accel => parse_dot(include_str!("../patterns/accel.dot")),
            Self::OnlyTiming => parse_expr("a a%(>1) a%(<p0)"),
            Self::Blowup => parse_dot(include_str!("../patterns/blowup.dot")),
        };
        parsed.expect("the patterns are well formed")
    }

    /// An endless log, with gaps uniform in 0.01 to 2.00.
    pub fn events(self) -> impl Iterator<Item = Event<'static>> {
        let (mut rng, mut gear, mut now) = (Rng::with_seed(1), 0_usize, 0_i64);
        (0_usize..).map(move |index| {
            now += rng.i64(1..=200);
            let name = match self {
                Self::OnlyTiming => "a",
                Self::Blowup => ["a", "b"][index % 2],
                Self::Accel if rng.u8(..5) < 2 => ["E", "F", "G", "H"][rng.usize(..4)],
                Self::Gear | Self::Accel => {
                    gear = if gear == 0 || (gear < 3 && rng.bool()) { gear + 1 } else { gear - 1 };
                    ["A", "B", "C", "D"][gear]
                }
            };
            Event::new(name, Rational::decimal(now, 2))
        })
    }

    /// The first `length` events.
    pub fn word(self, length: usize) -> TimedWord {
        collect(self.events().take(length))
    }
}

/// The word of events that are in order.
pub fn collect<'a>(events: impl Iterator<Item = Event<'a>>) -> TimedWord {
    let pairs = events.map(|event| (event.name(), event.time().clone()));
    TimedWord::from_pairs(pairs).expect("the events are in order")
}

/// `word` over and over, each copy shifted to just after the one before.
pub fn repeated(word: &TimedWord) -> impl Iterator<Item = Event<'_>> {
    let period =
        word.iter().next_back().map_or(Rational::ZERO, |last| last.time().floor()) + Rational::ONE;
    (0_u64..).flat_map(move |copy| {
        let shift = &period * Rational::from(copy);
        word.iter().map(move |event| Event::new(event.name(), event.time() + &shift))
    })
}

/// Writes a plain log.
///
/// # Errors
/// If the file cannot be written.
pub fn write_log<'a>(path: &Path, mut events: impl Iterator<Item = Event<'a>>) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    events.try_for_each(|event| writeln!(file, "{} {}", event.name(), event.time()))?;
    file.flush()
}

/// Runs the README's example. It is here because a published crate cannot reach that file.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
