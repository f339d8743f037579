//! Tests of the reduction, and the patterns that the skip tables are also tested on.

mod definition;
mod paper;
pub(crate) mod patterns;
pub(crate) mod random;
mod slips;
mod uncertain;

use ptpm_automata::{Boundary, Pta, Rational, TimedWord};
use ptpm_reach::Budget;

use super::{Piece, pieces};
use crate::scope::Scope;

const BOUNDARIES: [Boundary; 3] = [Boundary::Closed, Boundary::Open, Boundary::Either];

pub(crate) fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

/// The word whose names and times alternate in `text`.
fn word(text: &str) -> TimedWord {
    let parts: Vec<_> = text.split_whitespace().collect();
    TimedWord::from_pairs(parts.chunks(2).map(|pair| (pair[0], number(pair[1])))).unwrap()
}

fn scope(boundary: Boundary) -> Scope {
    Scope { boundary, ..Scope::default() }
}

pub(crate) fn matches(pattern: &Pta, word: &TimedWord, boundary: Boundary) -> Vec<Piece> {
    pieces(pattern, word, &scope(boundary), Budget::default()).unwrap()
}

/// Each piece as its events and its constraints.
fn show(pieces: &[Piece]) -> Vec<String> {
    let names = ["start", "end", "p", "q"];
    let line = |piece: &Piece| format!("{:?}: {}", piece.events, piece.region.display(&names));
    pieces.iter().map(line).collect()
}

fn holds(pieces: &[Piece], point: &[Rational]) -> bool {
    pieces.iter().any(|piece| piece.region.contains(point))
}
