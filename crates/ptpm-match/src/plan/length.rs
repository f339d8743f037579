//! The patterns whose matches all have one length, as in `a b%(<p)`.
//!
//! Their matches end in the order in which they begin, so one trial can be run after another.

use super::state::{ENTRY, State};

/// The number of events in each match, if all have the same.
pub(super) fn match_length(states: &[State]) -> Option<usize> {
    let mut depths = vec![None; states.len()];
    let (mut open, mut length) = (vec![(ENTRY, 0)], None);
    while let Some((index, depth)) = open.pop() {
        match depths[index].replace(depth) {
            Some(known) if known == depth => continue,
            Some(_) => return None,
            None => {}
        }
        let state = &states[index];
        if !state.endings.is_empty() && *length.get_or_insert(depth) != depth {
            return None;
        }
        open.extend(state.actions.iter().map(|action| (action.target, depth + 1)));
    }
    length.filter(|&length| length > 0)
}
