//! Picking one item from each of some short lists.

use smallvec::SmallVec;

pub(super) type Few<T> = SmallVec<[T; 2]>;

/// Each way to pick one item from every list.
pub(super) fn combinations<T: Copy>(lists: Few<Few<T>>) -> impl Iterator<Item = Few<T>> {
    let mut picks: Few<usize> = lists.iter().map(|_| 0).collect();
    let mut done = lists.iter().any(SmallVec::is_empty);
    std::iter::from_fn(move || {
        if done {
            return None;
        }
        let combination = lists.iter().zip(&picks).map(|(list, &pick)| list[pick]).collect();
        done = lists.iter().zip(&mut picks).rev().all(|(list, pick)| {
            *pick = (*pick + 1) % list.len();
            *pick == 0
        });
        Some(combination)
    })
}
