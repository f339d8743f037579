//! The numbers of keys, and the places of their words.

/// A word with more rows does not fit on the shelf.
pub(super) const MOST_SHELVED_ROWS: usize = 3;

/// The number of a key. It is given to another once the key is removed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct KeyId(pub(super) u32);

/// Where the word of a key is.
#[derive(Debug, Clone, Copy)]
pub(crate) enum WordPlace {
    Slot(u32),
    Shelf(Shelved),
    Nowhere,
}

/// Where a word is on the shelf: its first cell, and in the lowest bits how many rows it has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shelved(u32);

impl KeyId {
    #[inline(always)]
    pub(crate) fn tag(self) -> u64 {
        self.0.into()
    }

    #[inline(always)]
    pub(crate) fn from_tag(tag: u64) -> Self {
        Self(tag as u32)
    }
}

impl Shelved {
    #[inline(always)]
    pub(super) fn new(start: usize, rows: usize) -> Option<Self> {
        u32::try_from(start * (MOST_SHELVED_ROWS + 1) + rows).ok().map(Self)
    }

    #[inline(always)]
    pub(super) fn start(self) -> usize {
        self.0 as usize / (MOST_SHELVED_ROWS + 1)
    }

    #[inline(always)]
    pub(super) fn rows(self) -> usize {
        self.0 as usize % (MOST_SHELVED_ROWS + 1)
    }
}
