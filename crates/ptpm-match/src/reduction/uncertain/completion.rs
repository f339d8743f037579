//! The clock values with which an acyclic timed automaton can still accept.
//!
//! They are found backwards from the accepting locations. In the polyhedra here, variable `k` is
//! minus the value of clock `k`, so that letting the variables grow goes back in time.

use ptpm_automata::{ClockId, Edge, Guard, Linear, LocationId, Pta, Variable};
use ptpm_poly::{Constraint, Polyhedron, Relation, Union};

use crate::reduction::error::ReductionError;

/// The most convex cases that one location may have. Branches can double them again and again.
const MOST_CASES: usize = 256;

/// For each location of `log`, which has no parameters, guards of which one holds exactly when a
/// run that is there can go on to acceptance.
pub(super) fn guards(log: &Pta) -> Result<Vec<Vec<Guard>>, ReductionError> {
    let mut ahead = vec![Union::new(); log.locations().len()];
    for id in last_to_first(log)? {
        let location = &log.locations()[id.index()];
        let invariant = polyhedron(location.invariant());
        if location.is_accepting() {
            ahead[id.index()] = invariant.into();
            continue;
        }
        let mut cases = Union::new();
        for edge in log.edges_from(id) {
            for after in ahead[edge.target().index()].pieces() {
                cases.absorb(before(edge, &invariant, after.clone()));
                if cases.pieces().len() > MOST_CASES {
                    let location = location.name().to_owned();
                    return Err(ReductionError::TangledLog { location, limit: MOST_CASES });
                }
            }
        }
        ahead[id.index()] = cases;
    }
    Ok(ahead.iter().map(|cases| cases.pieces().iter().map(guard).collect()).collect())
}

/// The values from which a run can wait within `invariant`, take `edge` and arrive in `zone`.
fn before(edge: &Edge, invariant: &Polyhedron, mut zone: Polyhedron) -> Polyhedron {
    for clock in edge.resets() {
        zone.add(Constraint::new([(clock.index(), 1)], Relation::Eq, 0));
        zone.eliminate(clock.index());
    }
    zone = zone.intersection(&polyhedron(edge.guard())).intersection(invariant);
    zone.elapse(|_| true);
    zone = zone.intersection(invariant);
    zone.minimize();
    zone
}

fn polyhedron(guard: &Guard) -> Polyhedron {
    let number = |variable| if let Variable::Clock(clock) = variable { clock.index() } else { 0 };
    guard.substitute(|clock| Linear::from(clock) * -1).constraints(number).collect()
}

fn guard(zone: &Polyhedron) -> Guard {
    Guard::from_polyhedron(zone, |clock| ClockId::new(clock) * -1)
}

/// The locations, each after all those that it leads to.
fn last_to_first(log: &Pta) -> Result<Vec<LocationId>, ReductionError> {
    #[derive(Clone, Copy)]
    enum Visit {
        Due,
        Begun,
        Done,
    }
    let mut visits = vec![Visit::Due; log.locations().len()];
    let mut order = Vec::with_capacity(visits.len());
    // Each entry is a location, and whether all that it leads to has been dealt with.
    let mut stack: Vec<_> = log.location_ids().map(|id| (id, false)).collect();
    while let Some((id, is_ready)) = stack.pop() {
        match visits[id.index()] {
            Visit::Due => {
                visits[id.index()] = Visit::Begun;
                stack.push((id, true));
                stack.extend(log.edges_from(id).iter().map(|edge| (edge.target(), false)));
            }
            Visit::Begun if is_ready => {
                visits[id.index()] = Visit::Done;
                order.push(id);
            }
            Visit::Begun => {
                let name = log.locations()[id.index()].name();
                return Err(ReductionError::CyclicLog(name.to_owned()));
            }
            Visit::Done => {}
        }
    }
    Ok(order)
}
