//! Printing patterns, and loading them again.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use ptpm_automata::{ClockId, Guard, Label, Linear, ParamId, Pta, Rational, Relation};
use ptpm_syntax::{constrain, parse_dot, parse_expr, to_dot, to_graphviz};

use crate::common::{Sample, runner};

const NAMES: [&str; 4] = ["$", ".", "say \"é\"\\", "a b"];

/// A guard over `x`, `y`, `q` and `p`, or without `clocks` over the last two.
fn guard(clocks: bool) -> impl Strategy<Value = Guard> {
    use Relation::{Eq, Ge, Gt, Le, Lt};
    let factor = select(&["0", "0", "0", "1", "-1", "0.5", "-2/3"][..]);
    let factors = vec(factor.prop_map(|text| text.parse::<Rational>().unwrap()), 4);
    let atom = (factors, select(&[Lt, Le, Le, Eq, Ge, Gt][..]), -1..4);
    let atom = atom.prop_map(move |(factors, relation, constant)| {
        let clocks = (0..2).filter(|_| clocks).map(|index| ClockId::new(index) * &factors[index]);
        let parameters = (0..2).map(|index| ParamId::new(index) * &factors[2 + index]);
        let sum = clocks.chain(parameters).fold(Linear::default(), |sum, term| sum + term);
        Guard::compare(sum, relation, constant)
    });
    let some =
        vec(atom, 1..3).prop_map(|atoms| atoms.into_iter().fold(Guard::default(), Guard::and));
    prop_oneof![3 => Just(Guard::default()), 1 => some]
}

fn automaton() -> impl Strategy<Value = Pta> {
    let label = prop_oneof![
        3 => select(&NAMES[..]).prop_map(Label::from),
        3 => vec(select(&NAMES[..]), 0..3).prop_map(Label::any_except),
        1 => select(vec![Label::End, Label::End, Label::Silent]),
    ];
    let edge = (0..3_usize, label, 0..3_usize, guard(true), vec(0..2_usize, 0..2));
    (vec(edge, 4..12), guard(true), guard(false)).prop_map(|(edges, invariant, constraint)| {
        let mut builder = Pta::builder();
        let clocks = ["x", "p0"].map(|name| builder.clock(name));
        for name in ["q", "p"] {
            builder.parameter(name);
        }
        let at = ["node", "1 \"", "Ünï"].map(|name| builder.location(name));
        builder.initial(at[0]).initial(at[1]).accepting(at[1]).accepting(at[2]);
        builder.invariant(at[1], invariant).constrain(constraint);
        for (source, label, target, guard, resets) in edges {
            let resets = resets.into_iter().map(|clock| clocks[clock]);
            builder.edge(at[source], label, at[target]).guard(guard).resets(resets);
        }
        builder.build().unwrap()
    })
}

#[test]
fn a_printed_pattern_has_the_same_matches() {
    let (all, hits) = (Cell::new(0), Cell::new(0));
    let cases = (automaton(), vec(vec(select(&NAMES[..]), 0..4), 16), vec(0..3, 41));
    let outcome = runner(500).run(&cases, |(pta, words, dice)| {
        let dot = to_dot(&pta);
        let again = parse_dot(&dot).unwrap();
        prop_assert_eq!(again.parameters(), pta.parameters());
        prop_assert_eq!(to_dot(&again), dot);
        let mut dice = dice.into_iter().cycle();
        for sample in words.iter().map(|names| Sample::new(names, &mut dice)) {
            let expected = sample.is_accepted_by(&pta);
            prop_assert_eq!(sample.is_accepted_by(&again), expected, "{:?}", sample);
            all.update(|all| all + 1);
            hits.update(|hits| hits + u32::from(expected));
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(hits.get() > all.get() / 5, "{hits:?} of {all:?}");
}

#[test]
fn any_name_survives_printing_and_shows_no_control_character() {
    let pieces: Vec<_> = "\\|\"|'|“|”| |\n|\r|\x1b|é|u{41}|$|.|,|a|1|#|²".split('|').collect();
    let name = vec(select(pieces), 0..5).prop_map(|pieces| pieces.concat());
    let outcome = runner(1000).run(&vec(name, 4), |names| {
        let mut builder = Pta::builder();
        let only = builder.location(&names[0]);
        builder.initial(only).accepting(only).event(&names[1]);
        builder.edge(only, names[2].as_str(), only);
        builder.edge(only, Label::any_except(&names[2..]), only);
        if let Some(label) = Label::combination(&names[..2], &names[3..]) {
            builder.edge(only, label, only);
        }
        let pta = builder.build().unwrap();
        for text in [to_dot(&pta), to_graphviz(&pta)] {
            prop_assert!(!text.contains(['\r', '\x1b']));
        }
        prop_assert_eq!(parse_dot(&to_dot(&pta)), Ok(pta));
        Ok(())
    });
    outcome.unwrap();
}

fn example() -> Pta {
    constrain(&parse_expr(r#"[a "<&\\>"] ([^b c]* b)%[1/3, 2*p - 1)"#).unwrap(), "3 <= p").unwrap()
}

#[test]
fn dot_is_printed_as_a_person_would_write_it() {
    let expected = r#"digraph pattern {
  graph [clocks="x0", parameters="p", where="p >= 3"];
  s0 [init=1];
  s1;
  s2;
  done [match=1];
  s0 -> s1 [label="a", reset="x0"];
  s0 -> s1 [label="<&\\>", reset="x0"];
  s1 -> s1 [label=".", except="b, c"];
  s1 -> s2 [label="b", guard="x0 >= 1/3, x0 < 2*p - 1"];
  s2 -> done [label="$"];
}
"#;
    assert_eq!(to_dot(&example()), expected);
}

#[test]
fn a_drawing_shows_several_names_as_an_expression_does() {
    let drawing = to_graphviz(&parse_expr("(a & b) (a & [^b c])").unwrap());
    assert!(drawing.contains(r#""a &amp; b""#) && drawing.contains(r#""a &amp; [^b c]""#));
}

#[test]
fn a_drawing_shows_guards_resets_and_constraints_in_its_labels() {
    let drawing = to_graphviz(&example());
    for expected in [
        r#"label="parameters: p\nwhere p ≥ 3""#,
        r#"0 -> 1 [label="a, \"<&amp;\\\\>\"\nx0 := 0"];"#,
        r#"1 -> 1 [label="(any but b c)"];"#,
        r#"1 -> 2 [label="b\nx0 ≥ 1/3, x0 < 2*p - 1"];"#,
        r#"3 [label="done", peripheries=2];"#,
        "entry0 -> 0;",
    ] {
        assert!(drawing.contains(expected), "{expected} in {drawing}");
    }
}
