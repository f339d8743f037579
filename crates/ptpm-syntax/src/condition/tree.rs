//! A definition as it was written.

use std::cmp::Ordering;

use ptpm_poly::Rational;

use crate::error::{SyntaxError, SyntaxFault};

/// `NAME = CONDITION`.
#[derive(Debug, Clone)]
pub struct Definition {
    /// What the rows are called for which the condition holds.
    pub name: String,
    /// Its depth is bounded, so it is safe to walk by recursion.
    pub condition: Condition,
    pub(super) source: String,
}

impl Definition {
    /// An error with a caret at the offset `at`, for a fault that only a later stage can see.
    pub fn error_at(&self, at: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxFault::new(at, message).locate(&self.source)
    }
}

/// The name of a column or the text of a regex.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spanned {
    /// It has no quotes or slashes around it.
    pub text: String,
    /// Where `text` begins in the definition, in bytes.
    pub at: usize,
}

/// What is true, false or unknown for a row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Condition {
    /// `left < right` and the like. A [numeric](Operand::is_numeric) side never meets quoted text.
    Compare(Operand, Comparator, Operand),
    /// `x in (1, 2)`, with one item or more. Each can be compared with `x`.
    In(Operand, Vec<Operand>),
    /// `x is empty`.
    IsEmpty(Operand),
    /// `column ~ /regex/`, or without a column `/regex/`, which is about the whole line.
    Matches {
        /// The column that is searched.
        column: Option<Spanned>,
        /// It has not been checked yet.
        regex: Spanned,
        /// Whether `i` follows the regex.
        ignores_case: bool,
    },
    /// `not c`.
    Not(Box<Condition>),
    /// Two or more, joined by `and`.
    All(Vec<Condition>),
    /// Two or more, joined by `or`.
    Any(Vec<Condition>),
    /// `changes(x)`.
    Changes(Operand),
    /// `prev(c)`.
    Prev(Box<Condition>),
    /// `rises(c)`.
    Rises(Box<Condition>),
    /// `falls(c)`.
    Falls(Box<Condition>),
    /// `changes(c)`.
    Flips(Box<Condition>),
}

/// What is a number, a text or unknown for a row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Operand {
    /// A cell, which is whatever it is compared with.
    Column(Spanned),
    /// `12.5`.
    Number(Rational),
    /// `"WARN"`.
    Text(String),
    /// `left + right` and the like. `-x` is `0 - x`. Neither side is quoted text.
    Computed(Box<Operand>, Arithmetic, Box<Operand>),
    /// `abs(x)`.
    Abs(Box<Operand>),
    /// `prev(x)`, where `x` is not quoted text.
    Prev(Box<Operand>),
}

impl Operand {
    /// Whether it is a number whatever the log holds.
    pub fn is_numeric(&self) -> bool {
        match self {
            Self::Column(_) | Self::Text(_) => false,
            Self::Number(_) | Self::Computed(..) | Self::Abs(_) => true,
            Self::Prev(inner) => inner.is_numeric(),
        }
    }
}

/// An operation on two numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
}

/// A way to compare two values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparator {
    /// `=` or `==`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

impl Comparator {
    /// Whether it holds if the left side stands in this `order` to the right.
    #[inline]
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}
