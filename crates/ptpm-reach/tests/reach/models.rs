//! The models that the tests share.

use ptpm_automata::{ClockId, Guard, Label, ParamId, Pta};

pub(crate) const P: ParamId = ParamId::new(0);
pub(crate) const Q: ParamId = ParamId::new(1);

/// Process `id` of Fischer's protocol. It sees the lock free, writes its name within `p`, waits
/// for more than `q`, and enters if its name still stands. It accepts in the critical section.
pub(crate) fn fischer_process(id: usize) -> Pta {
    let mut builder = Pta::builder();
    let x = builder.clock(format!("x{id}"));
    let (write, wait) = (builder.parameter("p"), builder.parameter("q"));
    let [idle, asking, waiting, critical] =
        ["idle", "asking", "waiting", "critical"].map(|name| builder.location(name));
    builder.initial(idle).accepting(critical).invariant(asking, Guard::le(x, write));
    builder.edge(idle, format!("free{id}"), asking).reset(x);
    builder.edge(asking, format!("write{id}"), waiting).reset(x);
    builder.edge(waiting, format!("free{id}"), asking).reset(x);
    builder.edge(waiting, format!("own{id}"), critical).guard(Guard::gt(x, wait));
    builder.edge(critical, format!("release{id}"), idle);
    builder.build().unwrap()
}

/// The lock of Fischer's protocol for processes 1 and 2, with a location for each value.
pub(crate) fn fischer_lock() -> Pta {
    let mut builder = Pta::builder();
    let values = ["0", "1", "2"].map(|name| builder.location(name));
    builder.initial(values[0]).accepting(values[0]);
    for id in 1..=2 {
        builder.accepting(values[id]);
        builder.edge(values[0], format!("free{id}"), values[0]);
        builder.edge(values[id], format!("own{id}"), values[id]);
        for value in values {
            builder.edge(value, format!("write{id}"), values[id]);
            builder.edge(value, format!("release{id}"), values[0]);
        }
    }
    builder.build().unwrap()
}

/// Ticks once each time unit, and may stop at a tick if the time is `p`. So it accepts exactly
/// when `p` is a whole number, which no finite union of polyhedra can say.
pub(crate) fn whole_numbers() -> Pta {
    let mut builder = Pta::builder();
    let (x, time, p) = (builder.clock("x"), builder.clock("time"), builder.parameter("p"));
    let (ticking, stopped) = (builder.location("ticking"), builder.location("stopped"));
    builder.initial(ticking).accepting(stopped).invariant(ticking, Guard::le(x, 1));
    builder.invariant(ticking, Guard::le(time, p));
    builder.edge(ticking, "stop", stopped).guard(Guard::equal(x, 0).and(Guard::equal(time, p)));
    builder.edge(ticking, "tick", ticking).guard(Guard::equal(x, 1)).reset(x);
    builder.build().unwrap()
}

/// Accepts by any one of the guards, which speak of a clock and `p`.
pub(crate) fn choice<const N: usize>(guards: impl Fn(ClockId) -> [Guard; N]) -> Pta {
    let mut builder = Pta::builder();
    let (x, _) = (builder.clock("x"), builder.parameter("p"));
    let (before, after) = (builder.location("before"), builder.location("after"));
    builder.initial(before).accepting(after);
    for guard in guards(x) {
        builder.edge(before, Label::Silent, after).guard(guard);
    }
    builder.build().unwrap()
}
