//! Results for programs, one object a line.
//!
//! It is written by hand for two reasons. Numbers go straight into the buffer, and JSON libraries
//! pass on the control characters above U+007E, on which terminals act.

use std::fmt::{self, Write};

use ptpm::{Bound, Extreme, Match, Rational};

use super::Style;
use super::escape::is_hidden;

pub(crate) struct Json;

impl Style for Json {
    fn write_match(&self, out: &mut String, found: &Match) -> fmt::Result {
        out.push('{');
        if let Some(key) = found.key() {
            out.push_str(r#""key":"#);
            string(out, key)?;
            out.push(',');
        }
        let events = found.events();
        integer(out, r#""events":{"first":"#, events.start as u64 + 1);
        integer(out, r#","count":"#, events.len() as u64);
        match found.lines() {
            Some((first, last)) => {
                integer(out, r#"},"lines":["#, first);
                integer(out, ",", last);
                out.push(']');
            }
            None => out.push_str(r#"},"lines":null"#),
        }
        out.push_str(r#","constraints":["#);
        constraints(out, found)?;
        out.push_str(r#"],"ranges":{"#);
        joined(out, found.variables(), |out, name| {
            let range = found.range(name).unwrap_or_default();
            string(out, name)?;
            bound(out, r#":{"lower":"#, range.lower())?;
            bound(out, r#","upper":"#, range.upper())?;
            out.write_char('}')
        })?;
        out.write_str("}}")
    }

    fn write_extreme(&self, out: &mut String, extreme: &Extreme) -> fmt::Result {
        out.push_str(r#"{"parameter":"#);
        string(out, extreme.parameter())?;
        out.push_str(r#","value":"#);
        or_null(out, extreme.value(), number)?;
        write!(out, r#","attained":{},"match":"#, extreme.is_attained())?;
        or_null(out, extreme.best_match(), |out, best| self.write_match(out, best))?;
        out.write_char('}')
    }

    fn write_summary(
        &self,
        out: &mut String,
        count: u64,
        extremes: &[[Extreme; 2]],
    ) -> fmt::Result {
        integer(out, r#"{"matches":"#, count);
        out.push_str(r#","parameters":{"#);
        joined(out, extremes, |out, [least, greatest]| {
            string(out, least.parameter())?;
            out.push_str(r#":{"min":"#);
            self.write_extreme(out, least)?;
            out.push_str(r#","max":"#);
            self.write_extreme(out, greatest)?;
            out.write_char('}')
        })?;
        out.write_str("}}")
    }
}

fn constraints(out: &mut String, found: &Match) -> fmt::Result {
    joined(out, found.bounds(), |out, (direction, interval)| {
        joined(out, interval.relations(), |out, (relation, value)| {
            out.push_str(r#"{"terms":{"#);
            joined(out, direction.terms(), |out, (variable, coefficient)| {
                string(out, &found.variables()[*variable])?;
                out.push(':');
                number(out, coefficient)
            })?;
            out.push_str(r#"},"op":""#);
            out.push_str(relation.as_str());
            out.push_str(r#"","value":"#);
            number(out, value)?;
            out.write_char('}')
        })
    })
}

#[inline]
fn bound(out: &mut String, before: &str, bound: Option<&Bound>) -> fmt::Result {
    out.push_str(before);
    or_null(out, bound, |out, bound| {
        out.push_str(r#"{"value":"#);
        number(out, bound.value())?;
        out.write_str(if bound.is_strict() { r#","strict":true}"# } else { r#","strict":false}"# })
    })
}

#[inline]
fn joined<T>(
    out: &mut String,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut String, T) -> fmt::Result,
) -> fmt::Result {
    items.into_iter().enumerate().try_for_each(|(place, item)| {
        if place > 0 {
            out.push(',');
        }
        write(out, item)
    })
}

#[inline]
fn or_null<T>(
    out: &mut String,
    value: Option<T>,
    write: impl FnOnce(&mut String, T) -> fmt::Result,
) -> fmt::Result {
    match value {
        Some(value) => write(out, value),
        None => out.write_str("null"),
    }
}

#[inline]
fn integer(out: &mut String, before: &str, value: u64) {
    out.push_str(before);
    out.push_str(itoa::Buffer::new().format(value));
}

fn number(out: &mut String, value: &Rational) -> fmt::Result {
    out.push('"');
    value.write_to(out)?;
    out.write_char('"')
}

fn string(out: &mut String, text: &str) -> fmt::Result {
    out.push('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => out.extend(['\\', letter]),
            _ if is_hidden(letter) => {
                for unit in letter.encode_utf16(&mut [0; 2]) {
                    write!(out, "\\u{unit:04x}")?;
                }
            }
            _ => out.push(letter),
        }
    }
    out.write_char('"')
}
