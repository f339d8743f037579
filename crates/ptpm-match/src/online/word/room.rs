//! How the lists with an entry for each key grow.

/// Makes room for so many `more` items. Doubling would ask for far more than a limit on memory may
/// leave, so `list` grows by an eighth.
#[inline(always)]
pub(super) fn make_room<T>(list: &mut Vec<T>, more: usize) {
    if list.capacity() - list.len() < more {
        list.reserve_exact(more + list.len() / 8);
    }
}
