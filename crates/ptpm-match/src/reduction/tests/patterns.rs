//! The patterns of the paper, and a short way to write others.

use ptpm_automata::{ClockId, Guard, Label, ParamId, Pta};

pub(crate) const X: ClockId = ClockId::new(0);
pub(crate) const Y: ClockId = ClockId::new(1);
pub(crate) const P: ParamId = ParamId::new(0);
const Q: ParamId = ParamId::new(1);
const R: ParamId = ParamId::new(2);

/// An edge written as `source label target`, with its guard and the clock that it resets.
pub(crate) type Step<'a> = (&'a str, Guard, Option<ClockId>);

pub(crate) fn free(edge: &str) -> Step<'_> {
    (edge, Guard::default(), None)
}

/// The PTA from location `0` to `done`, whose locations have ids in order of appearance. The
/// labels `$`, `.` and `-` are the end, any event and no event.
pub(crate) fn pta<'a>(parameters: usize, steps: impl IntoIterator<Item = Step<'a>>) -> Pta {
    let mut builder = Pta::builder();
    _ = ["x", "y"].map(|name| builder.clock(name));
    ["p", "q", "r"][..parameters].iter().for_each(|name| _ = builder.parameter(*name));
    let first = builder.location("0");
    for (edge, guard, reset) in steps {
        let [source, label, target] = edge.split(' ').collect::<Vec<_>>().try_into().unwrap();
        let (source, target) = (builder.location(source), builder.location(target));
        let label = match label {
            "$" => Label::End,
            "." => Label::Any,
            "-" => Label::Silent,
            name => name.into(),
        };
        builder.edge(source, label, target).guard(guard).resets(reset);
    }
    let done = builder.location("done");
    builder.initial(first).accepting(done);
    builder.build().unwrap()
}

/// The pattern without guards that has these edges.
pub(crate) fn untimed<const N: usize>(edges: [&str; N]) -> Pta {
    pta(0, edges.map(free))
}

pub(crate) fn intro() -> Pta {
    let first = ("0 a 1", Guard::gt(X, P), Some(X));
    let (second, third) = (("1 a 2", Guard::lt(X, Q), Some(X)), ("2 a 3", Guard::lt(X, Q), None));
    pta(2, [first, second, third, free("3 $ done")])
}

pub(crate) fn running() -> Pta {
    let (first, second) = (("0 a 1", Guard::gt(X, 1), None), ("1 a 2", Guard::lt(X, P), Some(X)));
    pta(1, [first, second, ("2 $ done", Guard::lt(X, 1), None)])
}

pub(crate) fn gear() -> Pta {
    let first = ("0 A 1", Guard::default(), Some(X));
    pta(1, [first, ("1 B 2", Guard::lt(X, P), None), free("2 $ done")])
}

/// `A` to `D` are the gears, and `F` is a high engine speed.
pub(crate) fn accel() -> Pta {
    let gears = ["0 A 1", "1 B 2", "2 C 3", "h0 A h1", "h1 B h2", "h2 C h3"].map(free);
    let high = ["0 F h0", "1 F h1", "2 F h2", "3 F h3", "4 F h4"].map(free);
    let top = ["3 D 4", "h3 D h4"].map(|edge| (edge, Guard::le(X, P), Some(X)));
    pta(1, gears.into_iter().chain(high).chain(top).chain([("h4 $ done", Guard::gt(X, 1), None)]))
}

pub(crate) fn blowup() -> Pta {
    let (first, second) = (("0 a 1", Guard::default(), Some(Y)), ("1 b 2", Guard::lt(X, P), None));
    let again = ("2 a 1", Guard::ge(Y, R).and(Guard::lt(Y, Q)), Some(Y));
    pta(3, [first, second, again, ("2 $ done", Guard::equal(X, P), None)])
}

pub(crate) fn only_timing() -> Pta {
    let (first, second) =
        (("0 a 1", Guard::default(), Some(X)), ("1 a 2", Guard::gt(X, 1), Some(X)));
    pta(1, [first, second, ("2 a 3", Guard::lt(X, P), None), free("3 $ done")])
}
