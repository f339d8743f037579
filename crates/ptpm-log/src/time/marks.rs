//! The marks for decimals and thousands in the numbers of a log.

use ptpm_automata::columns::NumberColumn;
use ptpm_poly::Rational;

/// How the numbers of a log mark their decimals. The default is a point and nothing else.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DecimalMarks(());

impl DecimalMarks {
    /// The number that `text` is, if it is one beyond doubt.
    pub fn number(self, text: &str) -> Option<Rational> {
        text.parse().ok()
    }

    /// Appends that number to `column`, and tells whether there is one. This is the fast way.
    pub fn push_number(self, text: &str, column: &mut NumberColumn) -> bool {
        self.number(text).map(|number| column.push(&number)).is_some()
    }
}
