//! Finds the late approvals in a log, and shows what a match can tell.

use ptpm::{constrain, match_set, parse_expr, parse_word};

const LOG: &str = "\
request 1
approve 12.5
request 20
approve 23
request 30
approve 48
";

fn main() -> Result<(), ptpm::Error> {
    let late = constrain(&parse_expr("request approve%(>p)")?, "p >= 10")?;
    let matches = match_set(&late, &parse_word(LOG)?)?;
    for one in &matches {
        let witness = one.witness();
        println!("{one}");
        println!(
            "  for instance from {} to {}, with p = {}",
            witness.start(),
            witness.end(),
            witness.parameters()[0]
        );
    }
    println!("it matches somewhere if {}", matches.parameter_values().display(late.parameters()));
    Ok(())
}
