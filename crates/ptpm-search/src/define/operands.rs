//! The columns that travel with the rows until these are in order.

use std::ops::Range;

use super::columns::values::ValueColumn;

/// What the conditions that look back need of each row of a batch. Without such conditions it has
/// no columns.
#[derive(Debug, Clone, Default)]
pub(crate) struct Operands(pub(super) Vec<ValueColumn>);

impl Operands {
    /// Appends some rows of `other`.
    #[inline]
    pub(crate) fn extend_from(&mut self, other: &Self, rows: Range<usize>) {
        if self.0.is_empty() {
            self.0.extend(other.0.iter().map(ValueColumn::emptied));
        }
        for (own, theirs) in self.0.iter_mut().zip(&other.0) {
            own.extend_from(theirs, rows.clone());
        }
    }

    /// Keeps the first `length` rows.
    pub(crate) fn truncate(&mut self, length: usize) {
        self.0.iter_mut().for_each(|column| column.truncate(length));
    }

    pub(crate) fn clear(&mut self) {
        self.truncate(0);
    }

    /// About how many bytes it holds.
    pub(crate) fn bytes(&self) -> usize {
        self.0.iter().map(ValueColumn::bytes).sum()
    }

    /// Just these rows.
    pub(super) fn select(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let mut selected = Self::default();
        rows.into_iter().for_each(|row| selected.extend_from(self, row..row + 1));
        selected
    }
}
