//! Results for people.

use std::fmt::{self, Write};

use ptpm::{Extreme, Goal, Match};

use super::Style;
use crate::times::Times;

/// Text, with points in time as the log writes them.
pub(crate) struct Text(pub(crate) Times);

impl Style for Text {
    #[inline]
    fn write_match(&self, out: &mut String, found: &Match) -> fmt::Result {
        found.write_to(out, |time| self.0.date(time))
    }

    fn write_extreme(&self, out: &mut String, extreme: &Extreme) -> fmt::Result {
        let Some(best) = extreme.best_match() else { return out.write_str("no match") };
        let goal = if extreme.goal() == Goal::Minimize { "min" } else { "max" };
        write!(out, "{goal} {}", extreme.parameter())?;
        match extreme.value() {
            Some(value) if extreme.is_attained() => writeln!(out, " = {value} (attained)")?,
            Some(value) => writeln!(out, " = {value} (not attained)")?,
            None => writeln!(out, " is unbounded")?,
        }
        out.push_str("  ");
        self.write_match(out, best)
    }

    fn write_summary(
        &self,
        out: &mut String,
        count: u64,
        extremes: &[[Extreme; 2]],
    ) -> fmt::Result {
        out.push_str(&matches(count));
        for extreme in extremes.as_flattened().iter().filter(|_| count > 0) {
            out.push('\n');
            self.write_extreme(out, extreme)?;
        }
        Ok(())
    }
}

/// A number of matches, with its noun.
pub(crate) fn matches(count: u64) -> String {
    format!("{count} {}", if count == 1 { "match" } else { "matches" })
}
