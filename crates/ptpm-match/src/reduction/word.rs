//! A word as a timed automaton.

use ptpm_automata::{Guard, Pta, TimedWord};

/// The name of the clock that is never reset.
pub(super) const ABSOLUTE_TIME: &str = "x_abs";

/// The timed automaton that accepts the prefixes of `word`: the paper's TW2PTA.
///
/// Location `i` is reached after `i` events, and the one clock, `x_abs`, is never reset. Time
/// cannot pass the next event, and in a product the automaton blocks every event but that one.
pub fn word_to_pta(word: &TimedWord) -> Pta {
    let mut builder = Pta::builder();
    let now = builder.clock(ABSOLUTE_TIME);
    let mut last = builder.location("0");
    builder.open_alphabet().initial(last).accepting(last);
    for (event, number) in word.iter().zip(1_usize..) {
        let next = builder.location(number.to_string());
        builder.accepting(next).invariant(last, Guard::le(now, event.time()));
        builder.edge(last, event.name(), next).guard(Guard::equal(now, event.time()));
        last = next;
    }
    builder.build().expect("the first location is initial and accepting, and all ids are its own")
}
