//! The zone of dates that have no offset.

use crate::error::{Fault, LogError};
use crate::options::LogOptions;

/// A time zone, or one offset for all dates.
#[derive(Debug, Clone)]
pub(super) enum Zone {
    /// So many seconds ahead of UTC.
    Fixed(i64),
    #[cfg(feature = "zones")]
    Named(jiff::tz::TimeZone),
}

impl Zone {
    /// The zone that `options` name, if they do.
    pub(super) fn of(options: &LogOptions) -> Result<Option<Self>, LogError> {
        let zone =
            options.timezone.as_deref().map(str::trim).map(|name| match fixed_offset(name) {
                Some(offset) => Ok(Self::Fixed(offset)),
                None => Self::named(name),
            });
        zone.transpose().map_err(Fault::without_line)
    }

    #[cfg(feature = "zones")]
    fn named(name: &str) -> Result<Self, Fault> {
        let zones = jiff::tz::db();
        // A machine's own database may lack the old names, or be empty.
        let zone = zones.get(name).or_else(|_| jiff::tz::TimeZoneDatabase::bundled().get(name));
        zone.ok().filter(|zone| !zone.is_unknown()).map(Self::Named).ok_or_else(|| {
            let names: Vec<_> = zones.available().map(|name| name.to_string()).collect();
            let city = format!("/{}", name.replace(' ', "_").to_lowercase());
            let of_city = names.iter().find(|known| known.to_lowercase().ends_with(&city));
            let nearest =
                of_city.map(String::as_str).or_else(|| crate::spelling::nearest(name, &names));
            Fault::UnknownZone { zone: name.into(), hint: crate::shown::Hint::of(nearest) }
        })
    }

    #[cfg(not(feature = "zones"))]
    fn named(_name: &str) -> Result<Self, Fault> {
        Err(Fault::NeedsOtherFeature("dates in a named zone", "zones"))
    }

    /// How far a wall clock is ahead of UTC the first and the last time that it shows `local`
    /// seconds, unless it skips them.
    #[cfg_attr(not(feature = "zones"), expect(unused_variables))]
    pub(super) fn offsets(&self, local: i64) -> Option<(i64, i64)> {
        match self {
            &Self::Fixed(offset) => Some((offset, offset)),
            #[cfg(feature = "zones")]
            Self::Named(zone) => {
                use jiff::tz::AmbiguousOffset::{Fold, Gap, Unambiguous};
                match zone.to_ambiguous_timestamp(super::stamp::wall_clock(local)?).offset() {
                    Unambiguous { offset } => {
                        Some((offset.seconds().into(), offset.seconds().into()))
                    }
                    Fold { before, after } => {
                        Some((before.seconds().into(), after.seconds().into()))
                    }
                    Gap { .. } => None,
                }
            }
        }
    }
}

/// The seconds in `UTC`, `+05:30`, `-0400`, `+1` or `UTC+1`.
fn fixed_offset(name: &str) -> Option<i64> {
    if let "UTC" | "utc" | "GMT" | "Z" = name {
        return Some(0);
    }
    let (sign, digits) = name.strip_prefix("UTC").unwrap_or(name).split_at_checked(1)?;
    let sign = [("+", 1), ("-", -1)].into_iter().find(|known| known.0 == sign)?.1;
    let packed = || digits.split_at_checked(2).filter(|(_, minutes)| !minutes.is_empty());
    let (hours, minutes) = digits.split_once(':').or_else(packed).unwrap_or((digits, "00"));
    let value =
        |text: &str| text.parse::<u8>().ok().filter(|_| !text.starts_with('+')).map(i64::from);
    let is_offset = value(hours)? < 24 && value(minutes)? < 60 && minutes.len() == 2;
    is_offset.then_some(sign * (value(hours)? * 3600 + value(minutes)? * 60))
}
