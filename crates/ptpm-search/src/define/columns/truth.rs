//! SQL's logic of three values.

/// In this order, `and` is the least of its parts and `or` the greatest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::define) enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    pub(in crate::define) const ALL: [Self; 3] = [Self::False, Self::Unknown, Self::True];
}

impl From<bool> for Truth {
    #[inline(always)]
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl From<Option<bool>> for Truth {
    #[inline(always)]
    fn from(holds: Option<bool>) -> Self {
        holds.map_or(Self::Unknown, Self::from)
    }
}

/// A function of two truths.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::define) enum Connective {
    And,
    Or,
    /// The first, and not the second.
    Unless,
    /// Of a truth and the last known one.
    Rises,
    Falls,
    Flips,
    /// The first is true where a value is known, and the second where it is unlike the last.
    Changes,
    /// Whether the first is unknown. The second does not count.
    IsUnknown,
}

impl Connective {
    #[inline(always)]
    pub(in crate::define) fn of(self, first: Truth, second: Truth) -> Truth {
        use Truth::{False, True, Unknown};
        match self {
            Self::And => first.min(second),
            Self::Or => first.max(second),
            Self::Unless => first.min([True, Unknown, False][second as usize]),
            Self::IsUnknown => (first == Unknown).into(),
            _ if first == Unknown => Unknown,
            Self::Rises => (first == True && second != True).into(),
            Self::Falls => (first == False && second == True).into(),
            Self::Flips => (second != Unknown && second != first).into(),
            Self::Changes => (second == True).into(),
        }
    }

    pub(in crate::define) fn of_columns(self, first: &[Truth], second: &[Truth]) -> Vec<Truth> {
        let table = Truth::ALL.map(|first| Truth::ALL.map(|second| self.of(first, second)));
        first
            .iter()
            .zip(second)
            .map(|(&first, &second)| table[first as usize][second as usize])
            .collect()
    }
}
