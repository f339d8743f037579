//! How large a pattern may be.

use ptpm_automata::{Guard, Label};

use crate::error::{ParseResult, SyntaxFault};

/// The depth of brackets, of subgraphs, and of operators applied to one another.
pub(crate) const MAX_NESTING: usize = 250;
/// The count in `e{n}` and `e{n,m}`.
pub(crate) const MAX_REPETITION: usize = 10_000;
/// The number of clocks, and that of parameters.
pub(crate) const MAX_VARIABLES: usize = 256;
/// The durations of an expression that are nested or joined by `&`.
pub(crate) const MAX_OPEN_DURATIONS: usize = 128;
/// The locations, edges, resets and guard terms of an automaton, also while it is being built.
const MAX_SIZE: usize = 1_000_000;
/// How many bytes of an event's name count as one part of an automaton.
pub(crate) const NAME_BYTES_PER_PART: usize = 64;

pub(crate) fn check_nesting(depth: usize, at: usize) -> ParseResult<()> {
    if depth <= MAX_NESTING {
        return Ok(());
    }
    let message = format!("the nesting is over the limit of {MAX_NESTING} levels; flatten it");
    Err(SyntaxFault::new(at, message))
}

/// Checks the number of variables of one `kind`, which is "clock" or "parameter".
pub(crate) fn check_variables(count: usize, kind: &str, at: usize) -> ParseResult<()> {
    if count <= MAX_VARIABLES {
        return Ok(());
    }
    let message = format!("the pattern is over the limit of {MAX_VARIABLES} {kind}s; use fewer");
    Err(SyntaxFault::new(at, message))
}

/// A count of the parts made so far, which bounds both time and memory.
#[derive(Debug, Default)]
pub(crate) struct Size(usize);

impl Size {
    pub(crate) fn add(&mut self, parts: usize, at: usize) -> ParseResult<()> {
        self.0 = self.0.saturating_add(parts);
        if self.0 <= MAX_SIZE {
            return Ok(());
        }
        let message = format!(
            "the compiled size is over the limit of {MAX_SIZE} parts (locations, edges, resets \
             and guard terms); repeat less, or split the pattern"
        );
        Err(SyntaxFault::new(at, message))
    }

    pub(crate) fn add_label(&mut self, label: &Label, at: usize) -> ParseResult<()> {
        let names = label.names().map(|name| 1 + name.len() / NAME_BYTES_PER_PART);
        self.add(names.sum::<usize>().max(1), at)
    }

    pub(crate) fn add_guard(&mut self, guard: &Guard, at: usize) -> ParseResult<()> {
        self.add(guard.atoms().iter().map(|atom| atom.linear().terms().len().max(1)).sum(), at)
    }
}
