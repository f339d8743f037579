//! Constraints as a person would write them.

use std::fmt::{self, Write};

use crate::{Direction, Interval, Polyhedron, Rational, Relation, Union};

impl Direction {
    /// Writes that the direction lies in `interval`: `1 < x + y <= 2`, or `x + 1 < y` where a
    /// coefficient is negative. `spell` may give a bound another text, such as a date.
    #[doc(hidden)]
    pub fn write_within(
        &self,
        out: &mut impl Write,
        interval: &Interval,
        names: &[impl AsRef<str>],
        spell: impl Fn(&Rational) -> Option<String>,
    ) -> fmt::Result {
        self.write_within_by(out, interval, names, spell, |out, number| number.write_to(out))
    }

    /// The same, where `plain` writes numbers as they print.
    #[doc(hidden)]
    #[inline(always)]
    pub fn write_within_by<W: Write>(
        &self,
        out: &mut W,
        interval: &Interval,
        names: &[impl AsRef<str>],
        spell: impl Fn(&Rational) -> Option<String>,
        plain: impl Fn(&mut W, &Rational) -> fmt::Result,
    ) -> fmt::Result {
        let write_number = |out: &mut W, value: &Rational, text: Option<String>| match text {
            Some(text) => out.write_str(&text),
            None => plain(out, value),
        };
        if self.terms().iter().any(|term| term.1.is_negative()) {
            for (place, (relation, value)) in interval.relations().enumerate() {
                if place > 0 {
                    out.write_str(", ")?;
                }
                self.write_balanced(out, (relation, value), names, spell(value), write_number)?;
            }
            return Ok(());
        }
        let mut relations = interval.relations().peekable();
        if let Some((relation, value)) = relations.next_if(|pair| pair.0 > Relation::Eq) {
            write_number(out, value, spell(value))?;
            write_relation(out, relation.reversed())?;
        }
        self.write_terms(out, false, names)?;
        relations.try_for_each(|(relation, value)| {
            write_relation(out, relation)?;
            write_number(out, value, spell(value))
        })
    }

    /// Writes one constraint with each term on the side where it is positive, smaller side first.
    fn write_balanced<W: Write>(
        &self,
        out: &mut W,
        (relation, value): (Relation, &Rational),
        names: &[impl AsRef<str>],
        mut text: Option<String>,
        write_number: impl Fn(&mut W, &Rational, Option<String>) -> fmt::Result,
    ) -> fmt::Result {
        let swapped = relation > Relation::Eq;
        let constant_joins_negatives = text.is_some() || value.is_positive();
        for negatives in [swapped, !swapped] {
            self.write_terms(out, negatives, names)?;
            if negatives == constant_joins_negatives && (text.is_some() || !value.is_zero()) {
                out.write_str(" + ")?;
                write_number(out, &value.abs(), text.take())?;
            }
            if negatives == swapped {
                write_relation(out, if swapped { relation.reversed() } else { relation })?;
            }
        }
        Ok(())
    }

    /// Writes the sum of the positive terms, or that of the negative ones without their sign.
    #[inline(always)]
    fn write_terms(
        &self,
        out: &mut impl Write,
        negatives: bool,
        names: &[impl AsRef<str>],
    ) -> fmt::Result {
        let terms = self.terms().iter().filter(|term| term.1.is_negative() == negatives);
        for (place, (variable, coefficient)) in terms.enumerate() {
            if place > 0 {
                out.write_str(" + ")?;
            }
            if !matches!(coefficient.as_decimal(), Some((1 | -1, 0))) {
                let size = coefficient.abs();
                if size != Rational::ONE {
                    write!(out, "{size}*")?;
                }
            }
            match names.get(*variable) {
                Some(name) => out.write_str(name.as_ref())?,
                None => write!(out, "x{variable}")?,
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn write_relation(out: &mut impl Write, relation: Relation) -> fmt::Result {
    match relation {
        Relation::Lt => out.write_str(" < "),
        Relation::Le => out.write_str(" <= "),
        Relation::Eq => out.write_str(" = "),
        other => write!(out, " {other} "),
    }
}

impl Polyhedron {
    /// The constraints with a name for each variable. Variables without one are `x0`, `x1`, ….
    pub fn display(&self, names: &[impl AsRef<str>]) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            if self.rows.is_empty() {
                return f.write_str(if self.known_empty { "false" } else { "true" });
            }
            for (place, (direction, interval)) in self.rows.iter().enumerate() {
                if place > 0 {
                    f.write_str(", ")?;
                }
                direction.write_within(f, interval, names, |_| None)?;
            }
            Ok(())
        })
    }
}

impl Union {
    /// The pieces, joined by `or`, with a name for each variable.
    pub fn display(&self, names: &[impl AsRef<str>]) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let Some((first, rest)) = self.pieces().split_first() else {
                return f.write_str("false");
            };
            write!(f, "{}", first.display(names))?;
            rest.iter().try_for_each(|piece| write!(f, " or {}", piece.display(names)))
        })
    }
}

macro_rules! format_without_names {
    ($($format:ident for $set:ty),*) => {$(
        impl fmt::$format for $set {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}", self.display(&[""; 0]))
            }
        }
    )*};
}
format_without_names!(
    Display for Polyhedron, Debug for Polyhedron, Display for Union, Debug for Union
);
