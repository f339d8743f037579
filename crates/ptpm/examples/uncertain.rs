//! How long did Alice stay? The building-entrance case of section 5 of Waga, André and Hasuo,
//! "Parametric Timed Pattern Matching", ACM TOSEM 32(1), 2023.
//!
//! Alice and Bob came in at 10 and 12, and the log does not say which was which. The paper gives
//! no times, so these are made up.

use ptpm::{Guard, Matcher, Pta, UncertainLog, parse_expr};

fn main() -> Result<(), ptpm::Error> {
    let mut log = Pta::builder();
    let now = log.clock("now");
    let (first, last) = (log.location("0"), log.location("6"));
    log.initial(first).accepting(last);
    for (source, event, time, target) in [
        ("0", "BobEnter", 1, "1"),
        ("1", "AliceEnter", 3, "2"),
        ("2", "BobLeft", 6, "3"),
        ("3", "AliceLeft", 8, "4"),
        ("4", "BobEnter", 10, "Bob first"),
        ("Bob first", "AliceEnter", 12, "5"),
        ("4", "AliceEnter", 10, "Alice first"),
        ("Alice first", "BobEnter", 12, "5"),
        ("5", "AliceLeft", 15, "6"),
    ] {
        let (source, target) = (log.location(source), log.location(target));
        log.edge(source, event, target).guard(Guard::equal(now, time));
    }
    let stay = Matcher::new(&parse_expr("AliceEnter ([BobEnter BobLeft]* AliceLeft)%(=p)")?)?;
    let matches = stay.match_uncertain(&UncertainLog::from_automaton(&log.build()?)?)?;
    matches.iter().for_each(|one| println!("{one}"));

    // The usual doubts need no automaton.
    let log = UncertainLog::builder()
        .one_of(["AliceEnter", "BobEnter"], 10)
        .between("AliceLeft", 14, 16)
        .build()?;
    println!(
        "with a vague exit: {}",
        stay.match_uncertain(&log)?.parameter_values().display(&["p"])
    );
    Ok(())
}
