//! Compiled expressions against their definition, read recursively and with no automaton.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use ptpm_automata::{Label, Pta};
use ptpm_syntax::{parse_dot, parse_expr, to_dot};

use crate::common::{Sample, runner};

/// Each event by the letters that are its names.
const LETTERS: [&str; 7] = ["a", "b", "c", "ab", "ac", "bc", "abc"];

/// How an event is written, and the events that it stands for.
const EVENTS: [(&str, &[&str]); 7] = [
    ("a", &["a", "ab", "ac", "abc"]),
    ("a", &["a", "ab", "ac", "abc"]),
    ("b", &["b", "ab", "bc", "abc"]),
    (".", &LETTERS),
    ("[a b]", &["a", "b", "ab", "ac", "bc", "abc"]),
    ("[^a]", &["b", "c", "bc"]),
    ("[^b c]", &["a"]),
];

/// The places of `.` in [`EVENTS`] and of `*` in [`COUNTS`].
const ANY: usize = 3;
const STAR: usize = 1;

/// How a bound is written, and whether it holds for a duration, `p` and `q`.
type Bound = (&'static str, fn(i32, i32, i32) -> bool);
const BOUNDS: [Bound; 14] = [
    ("(<2)", |d, _, _| d < 2),
    ("(<=3)", |d, _, _| d <= 3),
    ("(>0)", |d, _, _| d > 0),
    ("(=0)", |d, _, _| d == 0),
    ("[0,inf)", |_, _, _| true),
    ("(<p)", |d, p, _| d < p),
    ("(<=p + q)", |d, p, q| d <= p + q),
    ("(=p)", |d, p, _| d == p),
    ("(>=q)", |d, _, q| d >= q),
    ("(>p - 1)", |d, p, _| d > p - 1),
    ("(1,p + 2]", |d, p, _| 1 < d && d <= p + 2),
    ("[p,2*q)", |d, p, q| p <= d && d < 2 * q),
    ("[q/2,4]", |d, _, q| q <= 2 * d && d <= 4),
    ("(q - p,3)", |d, p, q| q - p < d && d < 3),
];

const COUNTS: [(&str, usize, Option<usize>); 10] = [
    ("?", 0, Some(1)),
    ("*", 0, None),
    ("*", 0, None),
    ("*", 0, None),
    ("+", 1, None),
    ("{2}", 2, Some(2)),
    ("{0}", 0, Some(0)),
    ("{1,3}", 1, Some(3)),
    ("{0,2}", 0, Some(2)),
    ("{2,}", 2, None),
];

#[derive(Debug, Clone)]
enum Expr {
    Event(usize),
    End,
    Then(Box<Expr>, Box<Expr>),
    Both(Box<Expr>, Box<Expr>),
    Either(Box<Expr>, Box<Expr>),
    Repeat(Box<Expr>, usize),
    Timed(Box<Expr>, usize),
}

impl Expr {
    /// Where a match that begins at `from` can stop. A place counts the events before it, and
    /// `$` is one more after the last.
    fn stops(&self, sample: &Sample, from: usize) -> BTreeSet<usize> {
        let length = sample.events.len();
        let onward = |expr: &Self, places: &BTreeSet<usize>| -> BTreeSet<usize> {
            places.iter().flat_map(|&place| expr.stops(sample, place)).collect()
        };
        match self {
            Self::Event(kind) => {
                let event = sample.events.get(from).filter(|e| EVENTS[*kind].1.contains(&e.0));
                event.map(|_| from + 1).into_iter().collect()
            }
            Self::End => (from == length).then_some(from + 1).into_iter().collect(),
            Self::Then(e, f) => onward(f, &e.stops(sample, from)),
            Self::Either(e, f) => &e.stops(sample, from) | &f.stops(sample, from),
            Self::Both(e, f) => {
                let (e, f) = (e.stops(sample, from), f.stops(sample, from));
                let lacks_end = |with: &BTreeSet<_>, without: &BTreeSet<_>| {
                    with.contains(&(length + 1)) && without.contains(&length)
                };
                let added = (lacks_end(&e, &f) || lacks_end(&f, &e)).then_some(length + 1);
                e.intersection(&f).copied().chain(added).collect()
            }
            Self::Repeat(e, kind) => {
                let (_, least, most) = COUNTS[*kind];
                let rounds = std::iter::successors(Some([from].into()), |at| Some(onward(e, at)));
                rounds.take(most.unwrap_or(least + length) + 1).skip(least).flatten().collect()
            }
            Self::Timed(e, kind) => {
                let time = |place: usize| match place.checked_sub(1) {
                    None => sample.start,
                    Some(last) => sample.events.get(last).map_or(sample.end, |event| event.1),
                };
                let holds =
                    |&to: &usize| BOUNDS[*kind].1(time(to) - time(from), sample.p, sample.q);
                e.stops(sample, from).into_iter().filter(holds).collect()
            }
        }
    }

    fn matches(&self, sample: &Sample) -> bool {
        self.stops(sample, 0).last().is_some_and(|&stop| stop >= sample.events.len())
    }

    /// Appends events that are likely to match, steered by `dice`.
    fn example(
        &self,
        dice: &mut impl Iterator<Item = i32>,
        most_names: usize,
        names: &mut Vec<&'static str>,
    ) {
        let roll = dice.next().unwrap() as usize;
        match self {
            Self::Event(kind) => {
                let events = EVENTS[*kind].1.iter().filter(|event| event.len() <= most_names);
                names.extend(events.cycle().nth(roll));
            }
            Self::End => {}
            Self::Then(e, f) => {
                [e, f].iter().for_each(|part| part.example(dice, most_names, names))
            }
            Self::Both(e, f) | Self::Either(e, f) => {
                [e, f][roll % 2].example(dice, most_names, names)
            }
            Self::Repeat(e, kind) => {
                let (_, least, most) = COUNTS[*kind];
                (0..(least + roll).min(most.unwrap_or(3)))
                    .for_each(|_| e.example(dice, most_names, names));
            }
            Self::Timed(e, _) => e.example(dice, most_names, names),
        }
    }

    /// The expression with only the brackets that precedence demands around operands of `level`.
    fn text(&self, level: u8) -> impl fmt::Display {
        let (own, text) = match self {
            Self::Either(e, f) => (0, format!("{} | {}", e.text(0), f.text(0))),
            Self::Both(e, f) => (1, format!("{} & {}", e.text(1), f.text(1))),
            Self::Then(e, f) => (2, format!("{} {}", e.text(2), f.text(2))),
            Self::Repeat(e, kind) => (3, format!("{}{}", e.text(3), COUNTS[*kind].0)),
            Self::Timed(e, kind) => (3, format!("{}%{}", e.text(3), BOUNDS[*kind].0)),
            Self::Event(kind) => (3, EVENTS[*kind].0.to_owned()),
            Self::End => (3, "$".to_owned()),
        };
        if own < level { format!("({text})") } else { text }
    }
}

/// The forms that are allowed wherever `inner` is. `before` is what may precede it.
fn compound(
    before: BoxedStrategy<Expr>,
    inner: BoxedStrategy<Expr>,
    counts: usize,
) -> impl Strategy<Value = Expr> {
    let (before, inner) = (before.prop_map(Box::new), inner.prop_map(Box::new));
    prop_oneof![
        3 => (before, inner.clone()).prop_map(|(e, f)| Expr::Then(e, f)),
        1 => (inner.clone(), inner.clone()).prop_map(|(e, f)| Expr::Both(e, f)),
        1 => (inner.clone(), inner.clone()).prop_map(|(e, f)| Expr::Either(e, f)),
        // Two random operands seldom agree, so `&` also gets one that reads anything.
        1 => (inner.clone(), 0..BOUNDS.len(), any::<bool>()).prop_map(|(e, kind, first)| {
            let anything = Box::new(Expr::Repeat(Box::new(Expr::Event(ANY)), STAR));
            let timed = Box::new(Expr::Timed(anything, kind));
            if first { Expr::Both(timed, e) } else { Expr::Both(e, timed) }
        }),
        3 => (inner.clone(), 0..counts).prop_map(|(e, kind)| Expr::Repeat(e, kind)),
        4 => (inner, 0..BOUNDS.len()).prop_map(|(e, kind)| Expr::Timed(e, kind)),
    ]
}

fn expression() -> impl Strategy<Value = Expr> {
    let body = (0..EVENTS.len())
        .prop_map(Expr::Event)
        .prop_recursive(4, 24, 2, |inner| compound(inner.clone(), inner, COUNTS.len()));
    let before = body.clone().boxed();
    // Only `?`, the first of the counts, may apply to what holds a `$`.
    prop_oneof![2 => body, 1 => Just(Expr::End)]
        .prop_recursive(3, 12, 2, move |inner| compound(before.clone(), inner, 1))
}

fn assert_has_no_useless_part(pta: &Pta) {
    let accepting = pta.location_ids().filter(|id| pta.locations()[id.index()].is_accepting());
    let ahead = pta.first_goal_ahead(accepting, |_| true);
    assert!(pta.edges().is_empty() || ahead.iter().all(Option::is_some));
    assert!(pta.edges().iter().all(|edge| *edge.label() != Label::Silent));
    for id in pta.location_ids().filter(|_| !pta.edges().is_empty()) {
        assert!(pta.first_goal_ahead([id], |_| true)[0].is_some());
    }
}

/// The pattern over [`LETTERS`], so that an event of one name stands for one of several.
fn spelt_out(pta: &Pta) -> Pta {
    let mut builder = Pta::builder();
    pta.clocks().iter().for_each(|name| _ = builder.clock(name));
    pta.parameters().iter().for_each(|name| _ = builder.parameter(name));
    for location in pta.locations() {
        let id = builder.location(location.name());
        if location.is_initial() {
            builder.initial(id);
        }
        if location.is_accepting() {
            builder.accepting(id);
        }
    }
    for edge in pta.edges() {
        let reads = |event: &&str| {
            edge.label().reads_set(&event.split_inclusive(|_| true).collect::<Vec<_>>())
        };
        let end = (*edge.label() == Label::End).then_some(Label::End);
        for label in LETTERS.into_iter().filter(reads).map(Label::from).chain(end) {
            let copy = builder.edge(edge.source(), label, edge.target());
            copy.guard(edge.guard().clone()).resets(edge.resets().iter().copied());
        }
    }
    builder.build().unwrap()
}

#[test]
fn a_compiled_expression_matches_what_its_definition_says() {
    check_against_the_definition(1, Pta::clone);
}

#[test]
fn it_also_does_where_events_have_several_names() {
    check_against_the_definition(3, spelt_out);
}

fn check_against_the_definition(most_names: usize, prepare: fn(&Pta) -> Pta) {
    let features = ["", "&", "$%", ")%", "*%", "%(=p)"];
    let tallies = features.map(|_| (Cell::new(0), Cell::new(0)));
    let cases = (expression(), vec(select(&[0, 0, 1, 1, 1, 2, 2, 3][..]), 211));
    let outcome = runner(3000).run(&cases, |(expr, dice)| {
        let text = expr.text(0).to_string();
        let pta = parse_expr(&text).unwrap();
        assert_has_no_useless_part(&pta);
        let printed = prepare(&parse_dot(&to_dot(&pta)).unwrap());
        let pta = prepare(&pta);
        let mut dice = dice.into_iter().cycle();
        for round in 0..24 {
            let mut names = Vec::new();
            expr.example(&mut dice, most_names, &mut names);
            match round % 8 {
                0 => names.push(["a", "b", "c"][round / 8]),
                1 => names.reverse(),
                2 => drop(names.pop()),
                _ => {}
            }
            names.truncate(8);
            let sample = Sample::new(&names, &mut dice);
            let expected = expr.matches(&sample);
            prop_assert_eq!(sample.is_accepted_by(&pta), expected, "{} on {:?}", text, sample);
            prop_assert_eq!(sample.is_accepted_by(&printed), expected, "printed {}", text);
            for (_, (all, hits)) in features.iter().zip(&tallies).filter(|f| text.contains(f.0)) {
                all.update(|all| all + 1);
                hits.update(|hits| hits + u32::from(expected));
            }
        }
        Ok(())
    });
    outcome.unwrap();
    for (feature, (all, hits)) in features.iter().zip(tallies) {
        let (all, hits) = (all.get(), hits.get());
        println!("{hits} of {all} samples match an expression with {feature:?}");
        assert!(all > 2000 && hits > all / 8 && hits < all * 3 / 4);
    }
}
