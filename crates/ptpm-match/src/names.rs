//! From the names of events to symbols, with a record of the names that came.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::matcher::Compiled;
use crate::plan::Symbol;

/// Of the names that the pattern lacks, this many are remembered, each this long at most.
const MOST_OTHERS: usize = 4096;
const LONGEST_OTHER: usize = 256;
const UNSEEN: Symbol = Symbol::MAX;

#[derive(Debug)]
pub(crate) struct Names {
    compiled: Arc<Compiled>,
    seen: FxHashMap<Box<str>, Symbol>,
    others: usize,
    /// The same for names of one byte, which need no hashing.
    letters: [Symbol; 256],
}

impl Names {
    pub(crate) fn new(compiled: Arc<Compiled>) -> Self {
        Self { compiled, seen: FxHashMap::default(), others: 0, letters: [UNSEEN; 256] }
    }

    #[inline(always)]
    pub(crate) fn symbol(&mut self, name: &str) -> Symbol {
        match name.as_bytes() {
            &[letter] if let symbol @ ..UNSEEN = self.letters[usize::from(letter)] => symbol,
            _ => self.look_up(name),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.seen.get(name) {
            return symbol;
        }
        let alphabet = &self.compiled.alphabet;
        let named = alphabet.get_index_of(name);
        let symbol = named.unwrap_or(alphabet.len());
        if named.is_some() || (self.others < MOST_OTHERS && name.len() <= LONGEST_OTHER) {
            self.others += usize::from(named.is_none());
            self.seen.insert(name.into(), symbol);
            if let &[letter] = name.as_bytes() {
                self.letters[usize::from(letter)] = symbol;
            }
        }
        symbol
    }

    pub(crate) fn missing(&self) -> impl Iterator<Item = &str> {
        self.compiled.pattern.alphabet().filter(|name| !self.seen.contains_key(*name))
    }

    pub(crate) fn others(&self) -> impl Iterator<Item = &str> {
        let others = self.seen.iter().filter(|entry| *entry.1 == self.compiled.alphabet.len());
        let mut others: Vec<_> = others.map(|entry| &**entry.0).collect();
        others.sort_unstable();
        others.into_iter()
    }
}
