//! A part of a condition, and the checks that it is of the sort that its place needs.

use super::tree::{Condition, Operand};
use crate::error::{ParseResult, SyntaxFault};
use crate::limits::check_nesting;

/// A bracket may hold a condition or an operand, and only what follows it tells which is needed.
pub(super) enum Sorted {
    Condition(Condition),
    Operand(Operand),
}

pub(super) struct Phrase {
    pub(super) at: usize,
    /// That of its tree.
    pub(super) depth: usize,
    pub(super) body: Sorted,
}

impl Phrase {
    /// A phrase around parts of which the deepest has the depth `below`.
    pub(super) fn new(at: usize, below: usize, body: Sorted) -> ParseResult<Self> {
        check_nesting(below, at)?;
        Ok(Self { at, depth: below + 1, body })
    }

    pub(super) fn condition(self) -> ParseResult<Condition> {
        let message = match self.body {
            Sorted::Condition(condition) => return Ok(condition),
            Sorted::Operand(Operand::Text(_)) => {
                "text is no condition; compare a column with it, as in `bad = level = \"WARN\"`, \
                 or search the line, as in `bad = /WARN/`"
            }
            Sorted::Operand(_) => {
                "a value is no condition; compare it, as in `fast = speed > 120` or `on = brake = 1`"
            }
        };
        Err(SyntaxFault::new(self.at, message))
    }

    pub(super) fn operand(self) -> ParseResult<Operand> {
        match self.body {
            Sorted::Operand(operand) => Ok(operand),
            Sorted::Condition(Condition::Matches { column: None, .. }) => Err(SyntaxFault::new(
                self.at,
                "a regex is no value; search a cell with `x ~ /regex/`",
            )),
            Sorted::Condition(_) => Err(SyntaxFault::new(
                self.at,
                "a condition is no value; join it with `and` or `or`",
            )),
        }
    }

    /// The operand, unless it is quoted text, which `user` cannot take.
    pub(super) fn unquoted(self, user: &str) -> ParseResult<Box<Operand>> {
        let at = self.at;
        match self.operand()? {
            Operand::Text(_) => {
                let message = format!("{user} cannot take text; put a column's name in backticks");
                Err(SyntaxFault::new(at, message))
            }
            operand => Ok(Box::new(operand)),
        }
    }

    /// The operand, if it can be compared with `left`.
    pub(super) fn compared_with(self, left: &Operand) -> ParseResult<Operand> {
        let at = self.at;
        let right = self.operand()?;
        match (left, &right) {
            (Operand::Text(_), other) | (other, Operand::Text(_)) if other.is_numeric() => {
                let message = "this compares a number with text; leave out the quotes of a \
                               number, or put a column's name in backticks";
                Err(SyntaxFault::new(at, message))
            }
            _ => Ok(right),
        }
    }
}
