//! What the future of a run asks of its present, found by walking back from acceptance.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use ptpm_automata::{Atom, ClockId, Edge, Guard, Label, Pta, Rational, Relation};

use super::simple::after_resets;

/// Beyond these sizes a location's deadlines are weakened, which is always sound.
const MOST_DEADLINES: usize = 8;
const MOST_ATOMS: usize = 16;

/// What lies ahead of one location.
#[derive(Debug, Clone, Default)]
pub(super) struct Outlook {
    /// The clocks that may be read before they are reset.
    pub(super) live: BTreeSet<ClockId>,
    pub(super) has_endings: bool,
    /// A run can be accepted only if one of these holds now. Waiting makes none of them true.
    deadlines: Vec<BTreeSet<Atom>>,
}

impl Outlook {
    /// The outlook of each location of a [simplified](super::simple::simplified) pattern.
    pub(super) fn of_all(pattern: &Pta) -> Vec<Self> {
        let mut outlooks = vec![Self::default(); pattern.locations().len()];
        let mut incoming = vec![Vec::new(); outlooks.len()];
        pattern.edges().iter().for_each(|edge| incoming[edge.target().index()].push(edge));
        let mut changed = IndexSet::new();
        for (index, location) in pattern.locations().iter().enumerate() {
            if location.is_accepting() {
                outlooks[index].deadlines.push(BTreeSet::new());
                changed.insert(index);
            }
        }
        while let Some(target) = changed.pop() {
            let ahead = outlooks[target].clone();
            for edge in &incoming[target] {
                if outlooks[edge.source().index()].admit(edge, &ahead) {
                    changed.insert(edge.source().index());
                }
            }
        }
        outlooks
    }

    /// Whether no run from here is accepted.
    pub(super) fn is_hopeless(&self) -> bool {
        self.deadlines.is_empty()
    }

    pub(super) fn deadlines(&self) -> impl Iterator<Item = Guard> {
        self.deadlines.iter().map(|atoms| atoms.iter().cloned().collect())
    }

    /// Allows for the runs that take `edge` to a location with the outlook `ahead`. Tells
    /// whether that changed anything.
    fn admit(&mut self, edge: &Edge, ahead: &Self) -> bool {
        self.has_endings |= *edge.label() == Label::End;
        let known = self.live.len();
        let read = edge.guard().atoms().iter().flat_map(|atom| atom.linear().clocks());
        self.live.extend(read.map(|(clock, _)| clock));
        self.live.extend(ahead.live.iter().filter(|clock| !edge.resets().contains(clock)));
        let mut changed = self.live.len() > known;
        for deadline in ahead.deadlines() {
            let guard = edge.guard().clone().and(after_resets(&deadline, edge.resets()));
            // A guard keeps a comparison of numbers only if it is false.
            if guard.atoms().iter().all(|atom| !atom.linear().terms().is_empty()) {
                let atoms = guard.atoms().iter().filter_map(unhelped_by_waiting);
                changed |= self.allow(atoms.take(MOST_ATOMS).collect());
            }
        }
        changed
    }

    fn allow(&mut self, mut deadline: BTreeSet<Atom>) -> bool {
        if self.deadlines.iter().any(|known| known.is_subset(&deadline)) {
            return false;
        }
        self.deadlines.retain(|known| !deadline.is_subset(known));
        if self.deadlines.len() == MOST_DEADLINES {
            deadline.retain(|atom| self.deadlines.iter().all(|known| known.contains(atom)));
            self.deadlines.clear();
        }
        self.deadlines.push(deadline);
        true
    }
}

/// The part of `atom` that holds now if the atom is to hold at any later time.
fn unhelped_by_waiting(atom: &Atom) -> Option<Atom> {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let slope: Rational = atom.linear().clocks().map(|(_, factor)| factor.clone()).sum();
    let relation = match (slope.sign(), atom.relation()) {
        (Equal, _) | (Greater, Relation::Lt | Relation::Le) => atom.relation(),
        (Less, Relation::Gt | Relation::Ge) => atom.relation(),
        (Greater, Relation::Eq) => Relation::Le,
        (Less, Relation::Eq) => Relation::Ge,
        _ => return None,
    };
    Guard::compare(atom.linear().clone(), relation, 0).atoms().first().cloned()
}
