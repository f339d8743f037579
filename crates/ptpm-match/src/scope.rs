//! What both algorithms are asked, and the variables in which they answer.

use ptpm_automata::Boundary;
use ptpm_poly::Rational;

/// The names of the first two variables.
pub(crate) const WINDOW: [&str; 2] = ["start", "end"];
/// The variable of a region that is the start of the window, the paper's t.
pub(crate) const START: usize = 0;
/// The variable that is its end, the paper's t′.
pub(crate) const END: usize = 1;
/// The variable that is the first parameter. The others follow.
pub(crate) const PARAMETERS: usize = 2;

/// The windows that count.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scope {
    pub(crate) boundary: Boundary,
    /// No window starts before this time.
    pub(crate) since: Option<Rational>,
    /// No window ends after this time.
    pub(crate) until: Option<Rational>,
}
