//! Guards as a person would write them, with their numbers unscaled.

use ptpm_automata::{Atom, Guard, Linear, Pta, Rational, Variable};

use super::words::joined;

/// The guard as `x - y <= 2*p + 0.5, p >= 10`. It is empty for one that always holds.
pub(super) fn guard(pta: &Pta, guard: &Guard) -> String {
    joined(guard.atoms().iter().map(|atom| comparison(pta, atom)), ", ")
}

/// The clocks stand on the left or, if there are none, the parameters that are added.
fn comparison(pta: &Pta, atom: &Atom) -> String {
    let (linear, relation) = match atom.linear().terms() {
        [(_, first), ..] if first.is_negative() => {
            (atom.linear().clone() * -1, atom.relation().reversed())
        }
        _ => (atom.linear().clone(), atom.relation()),
    };
    let has_clock = linear.clocks().next().is_some();
    let on_left = linear.terms().iter().filter(|(variable, factor)| {
        if has_clock { matches!(variable, Variable::Clock(_)) } else { factor.is_positive() }
    });
    let left = on_left.fold(Linear::default(), |left, (variable, factor)| {
        left + Linear::from(*variable) * factor
    });
    format!("{} {relation} {}", sum(pta, &left), sum(pta, &(left.clone() - linear)))
}

fn sum(pta: &Pta, linear: &Linear) -> String {
    let clocks = linear.clocks().map(|(id, factor)| (factor, Some(&pta.clocks()[id.index()])));
    let parameters =
        linear.parameters().map(|(id, factor)| (factor, Some(&pta.parameters()[id.index()])));
    let mut terms: Vec<_> = clocks.chain(parameters).collect();
    if terms.is_empty() || !linear.constant().is_zero() {
        terms.push((linear.constant(), None));
    }
    terms.sort_by_key(|(factor, _)| factor.is_negative());
    let mut text = String::new();
    for (factor, name) in terms {
        text += match (text.is_empty(), factor.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &match (factor.abs(), name) {
            (size, None) => size.to_string(),
            (size, Some(name)) if size == Rational::ONE => name.clone(),
            (size, Some(name)) => format!("{size}*{name}"),
        };
    }
    text
}
