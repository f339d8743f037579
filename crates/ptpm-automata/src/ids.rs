//! Typed positions in a PTA's lists.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $name {
            /// The one that was declared at this position, counted from 0.
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// The position at which it was declared, counted from 0.
            pub const fn index(self) -> usize {
                self.0
            }
        }
    };
}

id!(
    /// A clock of a [`Pta`](crate::Pta).
    ClockId
);
id!(
    /// A parameter of a [`Pta`](crate::Pta).
    ParamId
);
id!(
    /// A location of a [`Pta`](crate::Pta).
    LocationId
);
