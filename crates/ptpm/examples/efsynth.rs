//! The model checker alone: with which timeouts can a watchdog fire before the work is done?

use ptpm::automata::Product;
use ptpm::reach::{Outcome, ZoneGraph};
use ptpm::{Budget, Guard, Pta};

fn main() -> Result<(), ptpm::Error> {
    let mut worker = Pta::builder();
    let (x, busy) = (worker.clock("x"), worker.location("busy"));
    worker.initial(busy).accepting(busy).invariant(busy, Guard::le(x, 5));
    worker.edge(busy, "kick", busy).guard(Guard::ge(x, 2)).reset(x);

    let mut watchdog = Pta::builder();
    let (y, timeout) = (watchdog.clock("y"), watchdog.parameter("timeout"));
    let (armed, fired) = (watchdog.location("armed"), watchdog.location("fired"));
    watchdog.initial(armed).accepting(fired).invariant(armed, Guard::le(y, timeout));
    watchdog.edge(armed, "kick", armed).reset(y);
    watchdog.edge(armed, "fire", fired).guard(Guard::equal(y, timeout));

    let (worker, watchdog) = (worker.build()?, watchdog.build()?);
    let system = Product::new([&worker, &watchdog])?;
    match ZoneGraph::new(system).synthesize(Budget::new(10_000)) {
        Outcome::Exact(values) => println!("it can fire if {}", values.display(&["timeout"])),
        Outcome::Between { under, over } => println!("the answer lies between {under} and {over}"),
    }
    Ok(())
}
