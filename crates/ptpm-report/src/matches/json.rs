//! Matches for programs. No function ends its line.

use ptpm_match::{Extreme, Match};
use ptpm_poly::{Bound, Rational};

use crate::cell::number::{push_exact, push_integer};
use crate::cell::text::push_json;

pub(super) fn push_match(out: &mut Vec<u8>, found: &Match) {
    out.push(b'{');
    if found.key().is_some() {
        raw(out, r#""key":"#);
        key(out, found);
        out.push(b',');
    }
    let events = found.events();
    integer(out, r#""events":{"first":"#, events.start as u64 + 1);
    integer(out, r#","count":"#, events.len() as u64);
    match found.lines() {
        Some((first, last)) => {
            integer(out, r#"},"lines":["#, first);
            integer(out, ",", last);
            out.push(b']');
        }
        None => raw(out, r#"},"lines":null"#),
    }
    if let Some(file) = found.file() {
        raw(out, r#","file":"#);
        string(out, file);
    }
    raw(out, r#","constraints":["#);
    constraints(out, found);
    raw(out, r#"],"ranges":{"#);
    joined(out, found.variables(), |out, name| {
        let range = found.range(name).unwrap_or_default();
        string(out, name);
        bound(out, r#":{"lower":"#, range.lower());
        bound(out, r#","upper":"#, range.upper());
        out.push(b'}');
    });
    raw(out, "}}");
}

pub(super) fn push_extreme(out: &mut Vec<u8>, extreme: &Extreme) {
    raw(out, r#"{"parameter":"#);
    string(out, extreme.parameter());
    raw(out, r#","value":"#);
    or_null(out, extreme.value(), number);
    raw(out, if extreme.is_attained() { r#","attained":true"# } else { r#","attained":false"# });
    raw(out, r#","match":"#);
    or_null(out, extreme.best_match(), push_match);
    out.push(b'}');
}

pub(super) fn push_summary(out: &mut Vec<u8>, count: u64, extremes: &[[Extreme; 2]]) {
    integer(out, r#"{"matches":"#, count);
    raw(out, r#","parameters":{"#);
    joined(out, extremes, |out, [least, greatest]| {
        string(out, least.parameter());
        raw(out, r#":{"min":"#);
        push_extreme(out, least);
        raw(out, r#","max":"#);
        push_extreme(out, greatest);
        out.push(b'}');
    });
    raw(out, "}}");
}

/// A key of one column is a string, and one of several is an array of them.
fn key(out: &mut Vec<u8>, found: &Match) {
    let is_array = found.key_parts().nth(1).is_some();
    out.extend(is_array.then_some(b'['));
    joined(out, found.key_parts(), string);
    out.extend(is_array.then_some(b']'));
}

fn constraints(out: &mut Vec<u8>, found: &Match) {
    joined(out, found.bounds(), |out, (direction, interval)| {
        joined(out, interval.relations(), |out, (relation, value)| {
            raw(out, r#"{"terms":{"#);
            joined(out, direction.terms(), |out, (variable, coefficient)| {
                string(out, &found.variables()[*variable]);
                out.push(b':');
                number(out, coefficient);
            });
            raw(out, r#"},"op":""#);
            raw(out, relation.as_str());
            raw(out, r#"","value":"#);
            number(out, value);
            out.push(b'}');
        });
    });
}

#[inline(always)]
fn bound(out: &mut Vec<u8>, before: &str, bound: Option<&Bound>) {
    raw(out, before);
    or_null(out, bound, |out, bound| {
        raw(out, r#"{"value":"#);
        number(out, bound.value());
        if bound.is_strict() {
            raw(out, r#","strict":true}"#);
        } else {
            raw(out, r#","strict":false}"#);
        }
    });
}

#[inline(always)]
fn joined<T>(
    out: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut push: impl FnMut(&mut Vec<u8>, T),
) {
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            out.push(b',');
        }
        push(out, item);
    }
}

#[inline(always)]
fn or_null<T>(out: &mut Vec<u8>, value: Option<T>, push: impl FnOnce(&mut Vec<u8>, T)) {
    match value {
        Some(value) => push(out, value),
        None => raw(out, "null"),
    }
}

#[inline(always)]
fn raw(out: &mut Vec<u8>, text: &str) {
    out.extend_from_slice(text.as_bytes());
}

#[inline(always)]
fn integer(out: &mut Vec<u8>, before: &str, value: u64) {
    raw(out, before);
    push_integer(out, value);
}

fn number(out: &mut Vec<u8>, value: &Rational) {
    out.push(b'"');
    push_exact(out, value);
    out.push(b'"');
}

fn string(out: &mut Vec<u8>, text: &str) {
    push_json(out, text.as_bytes());
}
