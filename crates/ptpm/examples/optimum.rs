//! Finds the fastest and the slowest response, without building the other matches.

use ptpm::{Matcher, TimedWord, parse_expr};

fn main() -> Result<(), ptpm::Error> {
    let log = [("request", 1), ("response", 3), ("request", 4), ("ping", 6), ("response", 11)];
    let word = TimedWord::from_pairs(log)?;
    let matcher =
        Matcher::builder().ignore_others(true).build(&parse_expr("request response%(=p)")?)?;
    for extreme in [matcher.minimize("p", &word)?, matcher.maximize("p", &word)?] {
        match extreme.best_match() {
            Some(best) => println!("{extreme}, at {best}"),
            None => println!("{extreme}"),
        }
    }
    Ok(())
}
