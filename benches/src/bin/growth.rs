//! Time and peak memory of the patterns whose live state could grow.
//!
//! Each case runs in a process of its own, so that the peak is its own. The peak is read from
//! `/proc`, and is left out where there is none.

use std::fmt::Write;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use ptpm::{Matcher, Rational, parse_expr};
use ptpm_benches::Workload;

#[derive(Clone, Copy)]
enum Log {
    Generated(Workload),
    /// Gear, with a `Z` for every so manyth event.
    RareZ(usize),
    /// A request and its response under each key.
    Keyed,
}

const CASES: [(&str, Log, &str); 7] = [
    ("A (.* Z)%(<5)", Log::Generated(Workload::Gear), "Gear, no Z"),
    ("A (.* D)%(<5)", Log::Generated(Workload::Gear), "Gear"),
    ("A .* Z", Log::Generated(Workload::Gear), "Gear, no Z"),
    ("(a | a a)* b", Log::Generated(Workload::OnlyTiming), "only a"),
    ("A ([^Z]* Z)%(=p)", Log::RareZ(500_000), "Gear, Z once in 500,000"),
    ("A ([^Z]* $)%(=1d)", Log::Generated(Workload::Gear), "Gear, no Z"),
    ("request response%(=p)", Log::Keyed, "two events a key"),
];

fn main() -> Result<()> {
    if let [_, case, events] = &std::env::args().collect::<Vec<_>>()[..] {
        return run(CASES.get(case.parse::<usize>()?).context("no such case")?, events.parse()?);
    }
    println!("| pattern | log | events | matches | ns an event | peak memory |");
    println!("| --- | --- | ---: | ---: | ---: | ---: |");
    for (case, (_, log, _)) in CASES.iter().enumerate() {
        let sizes =
            if matches!(log, Log::Keyed) { [200_000, 2_000_000] } else { [1_000_000, 10_000_000] };
        for events in sizes {
            let arguments = [case, events].map(|number| number.to_string());
            ensure!(
                Command::new(std::env::current_exe()?).args(arguments).status()?.success(),
                "a case failed"
            );
        }
    }
    Ok(())
}

fn run(&(pattern, log, about): &(&str, Log, &str), events: usize) -> Result<()> {
    let mut monitor = Matcher::new(&parse_expr(pattern)?)?.monitor();
    let (begun, mut matches, mut key) = (Instant::now(), 0, String::new());
    let workload = if let Log::Generated(workload) = log { workload } else { Workload::Gear };
    for (event, number) in workload.events().zip(1..=events) {
        let settled = match log {
            Log::RareZ(period) if number % period == 0 => monitor.push(("Z", event.time()))?,
            Log::Keyed => {
                key.clear();
                write!(key, "{:032x}", number.div_ceil(2))?;
                let time = Rational::decimal(1_700_000_000_000 + number as i64, 3);
                monitor.push_keyed(&key, (["response", "request"][number % 2], time))?
            }
            _ => monitor.push(event)?,
        };
        matches += settled.count();
    }
    matches += monitor.finish()?.count();
    let each = begun.elapsed().as_nanos() / events as u128;
    let peak = peak_mebibytes().map(|size| format!("{size} MiB")).unwrap_or_default();
    println!(
        "| `{}` | {about} | {events} | {matches} | {each} | {peak} |",
        pattern.replace('|', "\\|")
    );
    Ok(())
}

fn peak_mebibytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()?.div_ceil(1024))
}
