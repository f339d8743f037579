//! Finds the slow requests in a CSV file, and writes them as `ptpm find --format json` does.

use ptpm::report::{OutputFormat, write_incidents};
use ptpm::search::{Log, SearchBuilder};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/requests.csv");

fn main() -> Result<(), ptpm::Error> {
    let path = std::env::args_os().nth(1).unwrap_or(SAMPLE.into());
    let pattern = ptpm::parse_expr("request response%(>500ms)")?;
    let search = SearchBuilder::new(&pattern).log(Log::path(path)).key("id").ignore_others(true);
    let searched = write_incidents(search.incidents()?, OutputFormat::Json, std::io::stdout())?;
    for note in searched.notes() {
        eprintln!("{note}");
    }
    Ok(())
}
