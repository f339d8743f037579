//! The cost of patterns whose open trials could pile up, against that of `a b`, and how it grows
//! with the log.
//!
//! Usage: `growth [EVENTS]`. Each case is a whole run of the `ptpm` beside this program, on one
//! thread, on EVENTS events (a million by default) and on ten times as many. Peak memory comes
//! from GNU `time`.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

/// A log with about one event a second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Traffic {
    /// These letters, each as often as it stands here.
    Mixed(&'static str),
    /// `a`, `b` and `x`, with a `c` once in 5,000 events.
    RareC,
    /// The same in a table, under twenty keys.
    Keyed,
}

const EVEN: Traffic = Traffic::Mixed("abcx");
const ONLY_A: Traffic = Traffic::Mixed("a");
const HALF_A: Traffic = Traffic::Mixed("ax");
const SOME_A: Traffic = Traffic::Mixed("aaaxxxxxxx");

const COUNT: &str = "match -c";
const FIND: &str = "find -c";
const DISJOINT: &str = "find -c --pick disjoint";
const LONGEST: &str = "find -c --pick longest";

/// A pattern, perhaps with `where` and a constraint; its log; and the commands that run it.
const CASES: &[(&str, Traffic, &[&str])] = &[
    ("a b", Traffic::RareC, &[COUNT, FIND]),
    // Funnels.
    ("a (.* b .* c)%(<1h)", Traffic::RareC, &[COUNT, FIND]),
    ("a (.* b)%(<10min) (.* c)%(<10min)", Traffic::RareC, &[COUNT, FIND]),
    ("a (.* b .* z)%(<p)", EVEN, &["min p", FIND]),
    ("(a .* b .* c)%(<1h)", Traffic::RareC, &[COUNT, DISJOINT]),
    ("(a .* b .* c)%(<p) where p <= 1h", Traffic::RareC, &[COUNT, FIND]),
    ("(a .* b .* x .* a .* c)%(<30min)", Traffic::RareC, &[COUNT]),
    ("a .* b .* c", Traffic::RareC, &[FIND, LONGEST]),
    ("a (.* b .* c)%(<1h)", Traffic::Keyed, &[COUNT, FIND]),
    ("a ((.* b .* c) & [^z]*)%(<1h)", Traffic::RareC, &[COUNT]),
    // Waits.
    ("a (.* b)%(>p)", EVEN, &["max p", FIND]),
    ("a (.* b)%(>2d)", EVEN, &[COUNT, FIND]),
    ("a (.* b)%[1h,1h+1]", EVEN, &[COUNT, FIND]),
    ("a (.* b)%(>p) where p >= 2d", EVEN, &[FIND]),
    ("(a .* c)%(=p)", Traffic::RareC, &["max p"]),
    ("a .* b (.* c)%(=p)", Traffic::RareC, &["max p", "min p", FIND]),
    ("a [^b]* b ([^c]* c)%(=p)", Traffic::RareC, &[FIND]),
    ("(a (.* b)%(>5) .* c)%(<1h)", Traffic::RareC, &[COUNT]),
    ("a (.* b)%(>1min) (.* c)%(>1min)", Traffic::RareC, &[COUNT]),
    ("a (.* b)%[10,20] (.* c)%[10,20]", Traffic::RareC, &[COUNT]),
    // Absences.
    ("a ([^b]* $)%(>p)", HALF_A, &["max p", FIND]),
    ("a ([^b]* $)%(=p)", HALF_A, &["max p", LONGEST]),
    ("a (.* b)%(<5) ([^z]* $)%(=1h)", EVEN, &[COUNT, FIND]),
    ("a ([^c]* $)%(>10min)", Traffic::RareC, &[COUNT, FIND]),
    ("a ([^c]* $)%(>10min)", Traffic::Keyed, &[FIND, "find -c --lateness 5s"]),
    ("$%(>p)", EVEN, &["max p"]),
    // Bursts and trains.
    ("a (.* a){49}%(<=2min)", SOME_A, &[COUNT, FIND]),
    ("(a (.* a){4})%(<=1min)", SOME_A, &[COUNT, DISJOINT]),
    ("a (.* a){9}%(<=p)", SOME_A, &["min p", FIND]),
    ("a a%[t - j, t + j]+", ONLY_A, &[LONGEST]),
    ("a a%[t - j, t + j]{4}", ONLY_A, &[FIND]),
    (".%(<1.5)+", EVEN, &[LONGEST]),
    // Alternatives.
    ("(a | a a)* b", ONLY_A, &[COUNT]),
    ("(a | b) [^c]* c", Traffic::RareC, &[COUNT]),
    ("a (.* (b | x))%(<5) (.* c)%(<1h)", Traffic::RareC, &[COUNT]),
    ("a ([^c]* c)%(<10min) | a ([^c]* $)%(>10min)", Traffic::RareC, &[FIND]),
];

fn main() -> Result<()> {
    let events = std::env::args().nth(1).map_or(Ok(1_000_000), |text| text.parse::<u64>())?;
    let folder = tempfile::tempdir()?;
    let (mut logs, mut simplest) = (HashMap::new(), None);
    println!("| pattern | log | command | ns an event | times `a b` | 10× the log | MiB then |");
    println!("| --- | --- | --- | ---: | ---: | ---: | ---: |");
    for &(pattern, log, commands) in CASES {
        if !logs.contains_key(&log) {
            let path = |size| folder.path().join(format!("{}-{size}", logs.len()));
            let paths = [events, 10 * events].map(|size| log.write(path(size), size));
            logs.insert(log, paths.into_iter().collect::<Result<Vec<_>>>()?);
        }
        for command in commands {
            let run = |size: usize| measure(command, pattern, log, &logs[&log][size]);
            let short = [run(0)?.0, run(0)?.0, run(0)?.0].into_iter().min().unwrap_or_default();
            let (long, kibibytes) = run(1)?;
            println!(
                "| `{}` | {} | `{command}` | {} | {:.1} | {:.1} | {} |",
                pattern.replace('|', "\\|"),
                log.name(),
                short.as_nanos() / u128::from(events),
                short.div_duration_f64(*simplest.get_or_insert(short)),
                long.div_duration_f64(short),
                kibibytes.div_ceil(1024),
            );
        }
    }
    Ok(())
}

/// The time of one run, and its peak memory in KiB.
fn measure(command: &str, pattern: &str, log: Traffic, path: &Path) -> Result<(Duration, u64)> {
    let mut run = Command::new("time");
    run.args(["-f", "%M"]).arg(std::env::current_exe()?.with_file_name("ptpm"));
    run.args(command.split(' ')).args(["-j", "1"]).arg(path);
    match pattern.split_once(" where ") {
        Some((pattern, constraint)) => run.args(["-e", pattern, "--where", constraint]),
        None => run.args(["-e", pattern]),
    };
    if log == Traffic::Keyed {
        run.args(["--key", "key"]);
    }
    let begun = Instant::now();
    let output = run.output().context("cannot run GNU time")?;
    let (time, errors) = (begun.elapsed(), String::from_utf8_lossy(&output.stderr));
    ensure!(matches!(output.status.code(), Some(0 | 1)), "{command} {pattern}: {errors}");
    Ok((time, errors.lines().last().unwrap_or_default().parse()?))
}

impl Traffic {
    fn name(self) -> &'static str {
        match self {
            Self::Mixed(letters) => letters,
            Self::RareC => "rare c",
            Self::Keyed => "keyed",
        }
    }

    fn write(self, path: PathBuf, events: u64) -> Result<PathBuf> {
        let (mut file, mut rng, mut now) =
            (BufWriter::new(File::create(&path)?), Rng::with_seed(1), 0);
        if self == Self::Keyed {
            writeln!(file, "event,time,key")?;
        }
        for _ in 0..events {
            now += rng.u64(1..=200);
            let letters = match self {
                Self::Mixed(letters) => letters,
                _ if rng.u32(..5000) == 0 => "c",
                _ => "abx",
            };
            let name = char::from(letters.as_bytes()[rng.usize(..letters.len())]);
            let (whole, hundredths) = (now / 100, now % 100);
            match self {
                Self::Keyed => writeln!(file, "{name},{whole}.{hundredths:02},{}", rng.u8(..20))?,
                _ => writeln!(file, "{name} {whole}.{hundredths:02}")?,
            }
        }
        file.flush()?;
        Ok(path)
    }
}
