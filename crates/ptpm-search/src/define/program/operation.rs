//! The operations of a program.

use ptpm_poly::Rational;
use ptpm_syntax::condition::{Arithmetic, Comparator};

use crate::define::columns::recall::Recall;
use crate::define::columns::truth::{Connective, Truth};
use crate::define::sheet::Reading;
use crate::define::sources::Origin;

/// The place of an operation in its program. Each comes after those whose results it takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::define) struct OperationId(pub(super) usize);

impl OperationId {
    pub(in crate::define) fn index(self) -> usize {
        self.0
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(in crate::define) enum Operation {
    Truth(Truth),
    /// `None` is unknown.
    Number(Option<Rational>),
    Read(Origin, Reading),
    /// Whether the regex at this place matches.
    Matched(usize),
    Recall(Recall, OperationId),
    Compute(OperationId, Arithmetic, OperationId),
    Abs(OperationId),
    /// True where there is a number, and else unknown.
    Known(OperationId),
    /// Whether a number is one of these, which are sorted.
    Among(OperationId, Vec<Rational>),
    CompareNumbers(OperationId, Comparator, OperationId),
    CompareCells(OperationId, Comparator, OperationId),
    Logic(OperationId, Connective, OperationId),
}

impl Operation {
    pub(super) fn inputs(&self) -> impl Iterator<Item = OperationId> + use<> {
        let inputs = match *self {
            Self::Truth(_) | Self::Number(_) | Self::Read(..) | Self::Matched(_) => [None, None],
            Self::Recall(_, one) | Self::Abs(one) | Self::Known(one) | Self::Among(one, _) => {
                [Some(one), None]
            }
            Self::Compute(left, _, right)
            | Self::CompareNumbers(left, _, right)
            | Self::CompareCells(left, _, right)
            | Self::Logic(left, _, right) => [Some(left), Some(right)],
        };
        inputs.into_iter().flatten()
    }
}

/// A place where a condition needs the cells of a column to be numbers.
#[derive(Debug)]
pub(in crate::define) struct NumberCheck {
    pub(in crate::define) origin: Origin,
    pub(in crate::define) column: String,
    /// The name that the condition defines.
    pub(in crate::define) user: String,
    /// False for the rows whose own cells settle the condition before it gets to this place.
    pub(in crate::define) is_reached: OperationId,
}
