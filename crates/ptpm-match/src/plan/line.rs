//! The patterns that are a plain sequence of events, as `a [b c]%(<p) .` is.

use super::state::{ENTRY, State, StateId};

/// The states in order, if each has one way on whatever the event, and the last has one way to end.
pub(super) fn line_of(states: &[State]) -> Option<Box<[StateId]>> {
    let mut line = vec![ENTRY];
    while line.len() <= states.len() {
        let state = &states[*line.last()?];
        match (&state.actions[..], &state.endings[..]) {
            ([], [_]) if line.len() > 1 => return Some(line.into()),
            ([first, others @ ..], []) => {
                let way = (first.check, &first.resets, first.target);
                others
                    .iter()
                    .all(|one| (one.check, &one.resets, one.target) == way)
                    .then_some(())?;
                line.push(first.target);
            }
            _ => break,
        }
    }
    None
}
