//! Numbers with units, and linear sums of them and of variables.

use ptpm_automata::{Linear, Rational, Variable};
use ptpm_poly::ParseRationalError;

use crate::cursor::{Cursor, is_word};
use crate::error::{ParseResult, SyntaxFault, cite};

/// Finds the variable of a name that stands at an offset, or says why there is none.
pub(crate) type Resolve<'a> = dyn FnMut(&str, usize) -> ParseResult<Variable> + 'a;

/// Each unit, with its length in seconds as digits and decimal places.
const UNITS: [(&str, i32, u8); 9] = [
    ("ns", 1, 9),
    ("us", 1, 6),
    ("\u{b5}s", 1, 6),
    ("\u{3bc}s", 1, 6),
    ("ms", 1, 3),
    ("s", 1, 0),
    ("min", 60, 0),
    ("h", 3600, 0),
    ("d", 86400, 0),
];

/// Reads a sum such as `2*(p - q) + 250ms`.
pub(crate) fn sum(cursor: &mut Cursor<'_>, resolve: &mut Resolve<'_>) -> ParseResult<Linear> {
    let mut total = product(cursor, resolve)?;
    while let Some('+' | '-') = cursor.peek() {
        let at = cursor.offset();
        total = add(total, &product(cursor, resolve)?, at)?;
    }
    Ok(total)
}

/// The sum of the two, if its numbers are within the limit.
pub(crate) fn add(total: Linear, more: &Linear, at: usize) -> ParseResult<Linear> {
    let total = total + more.clone();
    let changed = |variable| more.terms().binary_search_by_key(&variable, |term| term.0).is_ok();
    check_digits(&total, changed, at)?;
    Ok(total)
}

fn product(cursor: &mut Cursor<'_>, resolve: &mut Resolve<'_>) -> ParseResult<Linear> {
    let mut total = factor(cursor, resolve)?;
    while let Some(operator @ ('*' | '/')) = cursor.peek() {
        let at = cursor.offset();
        cursor.take_char();
        total = multiply(total, operator, factor(cursor, resolve)?, at)?;
    }
    Ok(total)
}

fn multiply(left: Linear, operator: char, right: Linear, at: usize) -> ParseResult<Linear> {
    let fault = |message| SyntaxFault::new(at, message);
    let product = match (operator, left.terms(), right.terms()) {
        ('*', _, []) => left * right.constant(),
        ('*', [], _) => right * left.constant(),
        ('*', ..) => return Err(fault("this product is not linear; one side must be a number")),
        (_, _, []) => {
            let inverse = Rational::ONE.checked_div(right.constant());
            left * inverse.ok_or_else(|| fault("this divides by 0; expected another number"))?
        }
        _ => return Err(fault("this quotient is not linear; divide only by a number")),
    };
    check_digits(&product, |_| true, at)?;
    Ok(product)
}

/// Holds computed numbers to the limit on written ones. Arithmetic then stays quick, and a
/// printed pattern loads again.
fn check_digits(linear: &Linear, changed: impl Fn(Variable) -> bool, at: usize) -> ParseResult<()> {
    let factors = linear.terms().iter().filter(|term| changed(term.0)).map(|term| &term.1);
    factors
        .chain([linear.constant()])
        .try_for_each(|number| rational(&number.to_string(), at).map(drop))
}

fn rational(text: &str, at: usize) -> ParseResult<Rational> {
    text.parse().map_err(|error: ParseRationalError| SyntaxFault::new(at, error.to_string()))
}

fn factor(cursor: &mut Cursor<'_>, resolve: &mut Resolve<'_>) -> ParseResult<Linear> {
    let mut sign = 1;
    while let Some(operator @ ('+' | '-')) = cursor.peek() {
        cursor.take_char();
        sign *= if operator == '-' { -1 } else { 1 };
    }
    let at = cursor.here();
    let value = match cursor.peek() {
        Some('(') => {
            cursor.take_char();
            cursor.descend(at)?;
            let inner = sum(cursor, resolve)?;
            cursor.ascend();
            cursor.expect(")", "`+`, `-`, `*`, `/` or `)`")?;
            inner
        }
        Some('0'..='9' | '.') => number(cursor)?,
        Some(first) if begins_name(first) => resolve(cursor.take_while(is_word), at)?.into(),
        _ => return Err(cursor.expected("a number or a name")),
    };
    Ok(value * sign)
}

/// Whether the name of a clock or a parameter may begin with this character.
pub(crate) fn begins_name(first: char) -> bool {
    first.is_alphabetic() || first == '_'
}

fn number(cursor: &mut Cursor<'_>) -> ParseResult<Linear> {
    let at = cursor.offset();
    let mut text = cursor.take_while(|digit| digit.is_ascii_digit() || digit == '.').to_owned();
    if cursor.rest().starts_with(['e', 'E']) {
        let mut ahead = cursor.clone();
        ahead.take_char();
        let sign = ["-", "+"].into_iter().find(|sign| ahead.eat(sign)).unwrap_or_default();
        let exponent = ahead.take_while(|digit| digit.is_ascii_digit());
        if !exponent.is_empty() {
            text = format!("{text}e{sign}{exponent}");
            *cursor = ahead;
        }
    }
    let value = rational(&text, at)?;
    multiply(value.into(), '*', unit(cursor)?.into(), at)
}

/// The unit that comes next, in seconds, or else 1.
fn unit(cursor: &mut Cursor<'_>) -> ParseResult<Rational> {
    let (at, attached) = (cursor.offset(), cursor.clone().take_while(is_word));
    match UNITS.iter().find(|unit| cursor.eat_word(unit.0)) {
        Some(&(_, digits, places)) => Ok(Rational::decimal(digits, places)),
        None if attached.is_empty() => Ok(Rational::ONE),
        None => {
            let message = format!(
                "{} is not a unit; expected ns, us, ms, s, min, h or d, or `*` before a name",
                cite(attached)
            );
            Err(SyntaxFault::new(at, message))
        }
    }
}
