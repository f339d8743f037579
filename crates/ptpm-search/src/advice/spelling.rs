//! Names that may have been meant as others.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Names that are shorter differ in earnest even by their case, as `a` and `A` do.
const SHORTEST_CORE: usize = 3;

/// The candidate that takes the fewest edits, if those are at most a third of the letters. Case
/// is free.
pub(crate) fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let near = candidates.iter().filter_map(|&candidate| {
        let (own, other) = (name.chars().count(), candidate.chars().count());
        let most = own.max(other) / 3;
        let edits = (own.abs_diff(other) <= most)
            .then(|| strsim::osa_distance(&name, &candidate.to_lowercase()))?;
        (edits <= most).then_some((edits, candidate))
    });
    near.min().map(|(_, candidate)| candidate)
}

/// What a person reads in a name: it has no case, accents, width, colour codes or marks around it.
pub(crate) fn core(name: &str) -> Option<String> {
    let mut parts = name.split('\u{1b}');
    let first = parts.next();
    let uncoloured =
        first.into_iter().chain(parts.filter_map(|part| Some(part.split_once('m')?.1)));
    let letters =
        uncoloured.flat_map(|part| part.nfkd()).filter(|&letter| !is_combining_mark(letter));
    let folded: String = letters.flat_map(char::to_lowercase).collect();
    let core = folded.trim_matches(|letter: char| !letter.is_alphanumeric());
    (core.chars().count() >= SHORTEST_CORE).then(|| core.to_owned())
}
