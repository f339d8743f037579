//! The name that a misspelt one may stand for.

/// Comparing two names takes the product of their lengths.
const MAX_LENGTH: usize = 256;

/// The one of `names` that is fewest slips from `wanted`, if those are few, or else the only one
/// that holds it, as `Speed (km/h)` and `car.speed` hold `speed`.
pub fn nearest<'a>(wanted: &str, names: &'a [impl AsRef<str>]) -> Option<&'a str> {
    let names = names.iter().map(AsRef::as_ref);
    let wanted = Some(wanted).filter(|wanted| wanted.len() <= MAX_LENGTH)?.to_lowercase();
    let most_slips = (wanted.chars().count() / 3).max(1);
    let near = names.clone().filter(|name| name.len().abs_diff(wanted.len()) <= 4 * most_slips);
    let slips = near.map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name));
    let fewest = slips.filter(|&(slips, _)| slips <= most_slips).min_by_key(|&(slips, _)| slips);
    fewest.map(|(_, name)| name).or_else(|| {
        let mut holders = names.clone().filter(|name| name.to_lowercase().contains(&wanted));
        holders.next().filter(|_| holders.next().is_none())
    })
}
