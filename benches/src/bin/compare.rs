//! Times whole processes of `ptpm`, ParamMONAA and MONAA on the same files.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use ptpm_benches::Workload::{self, Accel, Blowup, Gear, OnlyTiming};
use ptpm_benches::{repeated, write_log};

/// There are up to this many rounds, as many as begin within the patience.
const ROUNDS: usize = 9;
const PATIENCE: Duration = Duration::from_secs(30);
/// The runs of ptpm before, and again after, each run of the peer.
const OUR_RUNS: usize = 3;
/// The runs of each of the peer's modes on a shorter log. The one fastest run picks the mode.
const TRIAL_RUNS: usize = 3;

/// Times ptpm and its peers on the same files, checks their counts, and prints the ratios.
#[derive(Parser)]
struct Arguments {
    /// The folder with the paper's `logs/` and `patterns/`
    #[arg(long)]
    data: PathBuf,
    /// The ptpm binary, built with --release
    #[arg(long, default_value = "target/release/ptpm")]
    ptpm: PathBuf,
    /// ParamMONAA's binary
    #[arg(long)]
    pmonaa: Option<PathBuf>,
    /// MONAA's binary
    #[arg(long)]
    monaa: Option<PathBuf>,
    /// Run each peer once, and check its count on the shorter log only
    #[arg(long)]
    quick: bool,
}

/// A program with its pattern and log.
struct Invocation<'a> {
    program: &'a Path,
    pattern: &'a Path,
    log: &'a Path,
}

impl Invocation<'_> {
    fn command(&self, flags: &[&str]) -> Result<Command> {
        let mut command = Command::new(self.program);
        command.args(flags).args([OsStr::new("-f"), self.pattern.as_os_str()]);
        command.stdin(File::open(self.log)?).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(command)
    }

    fn time_once(&self, flags: &[&str]) -> Result<Duration> {
        let (mut command, begun) = (self.command(flags)?, Instant::now());
        let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
        ensure!(matches!(status.code(), Some(0 | 1)), "{command:?} ended with {status}");
        Ok(begun.elapsed())
    }

    /// The median seconds of `peer`, of this job on all cores, and of this job on one thread. They
    /// take turns, so that a machine whose speed drifts slows all.
    fn race(
        &self,
        flags: &[&str],
        peer: &Self,
        peer_flags: &[&str],
        rounds: usize,
    ) -> Result<[f64; 3]> {
        let (begun, [mut theirs, mut ours, mut single]) =
            (Instant::now(), <[Vec<_>; 3]>::default());
        for _ in (0..rounds).take_while(|_| begun.elapsed() < PATIENCE) {
            for run in 0..2 * OUR_RUNS {
                if run == OUR_RUNS {
                    theirs.push(peer.time_once(peer_flags)?);
                }
                ours.push(self.time_once(flags)?);
                single.push(self.time_once(&[flags, &["--threads", "1"]].concat())?);
            }
        }
        Ok([theirs, ours, single].map(|mut times| {
            times.sort();
            (times[(times.len() - 1) / 2] + times[times.len() / 2]).as_secs_f64() / 2.0
        }))
    }

    /// The number of lines of output that begin with `prefix`.
    fn count(&self, flags: &[&str], prefix: &str) -> Result<usize> {
        let mut child = self.command(flags)?.stdout(Stdio::piped()).spawn()?;
        let lines = BufReader::new(child.stdout.take().context("no output")?).lines();
        let count = lines.map_while(Result::ok).filter(|line| line.starts_with(prefix)).count();
        child.wait()?;
        Ok(count)
    }
}

impl Arguments {
    /// The longest of the paper's logs, repeated, or a generated one where there is none.
    fn write_log(&self, workload: Workload, events: usize, path: &Path) -> Result<()> {
        let size = match workload {
            OnlyTiming => return Ok(write_log(path, workload.events().take(events))?),
            Blowup => 1000,
            Gear | Accel => 10_000,
        };
        let source = self.data.join(format!("logs/{}-{size}.txt", workload.name()));
        let text =
            fs::read_to_string(&source).with_context(|| format!("cannot read {source:?}"))?;
        Ok(write_log(path, repeated(&ptpm::parse_word(&text)?).take(events))?)
    }

    /// Prints the rows of one workload. `modes` are the peer's ways to run, of which the fastest is timed.
    fn compare(
        &self,
        peer: &Path,
        modes: &[Vec<&'static str>],
        workload: Workload,
        suffix: &str,
        events: usize,
    ) -> Result<()> {
        let (folder, name) = (tempfile::tempdir()?, format!("{}{suffix}", workload.name()));
        let (pattern, log) =
            (&self.data.join(format!("patterns/{name}.dot")), &folder.path().join("log"));
        let [ours, theirs] = [&self.ptpm, peer].map(|program| Invocation { program, pattern, log });
        let quiet = |mode: &[&'static str]| [mode, &["-q"]].concat();

        self.write_log(workload, events / if workload == Blowup { 4 } else { 20 }, log)?;
        let trials = modes
            .iter()
            .cycle()
            .take(if self.quick { 1 } else { TRIAL_RUNS } * modes.len())
            .map(|mode| Ok((theirs.time_once(&quiet(mode))?, mode)));
        let (_, mode) = trials.collect::<Result<Vec<_>>>()?.into_iter().min().context("no mode")?;

        let check_counts = || {
            let (count, peer_count) = (ours.count(&[], "")?, theirs.count(mode, "====")?);
            // MONAA works in floats, and may misjudge a gap that equals a bound.
            let slack = if suffix.is_empty() { 0 } else { count / 50 };
            ensure!(
                count.abs_diff(peer_count) <= slack,
                "{name} has {count} matches, but {peer_count} for the peer"
            );
            Ok(count)
        };
        check_counts()?;

        self.write_log(workload, events, log)?;
        let count = if self.quick { ours.count(&[], "")? } else { check_counts()? };
        let rounds = if self.quick { 1 } else { ROUNDS };
        for (task, our_flags, their_flags) in
            [("counting", &["--count"][..], &quiet(mode)), ("printing", &[], mode)]
        {
            let [theirs, all, single] = ours.race(our_flags, &theirs, their_flags, rounds)?;
            let [all, single] = [all, single]
                .map(|ours| format!("{:.1} ms | **{:.1}×**", ours * 1e3, theirs / ours));
            let mode = mode.join(" ");
            println!(
                "| {name} | {task} | {events} | {count} | {mode} | {theirs:.2} s | {all} | {single} |"
            );
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    println!(
        "| workload | task | events | matches | peer's mode | peer | all cores | ratio | one thread | ratio |"
    );
    println!("| --- | --- | ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: |");
    if let Some(peer) = &arguments.pmonaa {
        let skips = ["none", "non-parametric", "parametric"];
        let modes: Vec<_> = skips
            .into_iter()
            .flat_map(|skip| ["-r", "-F"].map(|numbers| vec!["-s", skip, numbers]))
            .collect();
        for (workload, events) in
            [(Gear, 1_000_000), (Accel, 2_000_000), (OnlyTiming, 400_000), (Blowup, 1500)]
        {
            arguments.compare(peer, &modes, workload, "", events)?;
        }
    }
    if let Some(peer) = &arguments.monaa {
        for workload in [Gear, Accel, OnlyTiming] {
            arguments.compare(peer, &[vec![]], workload, "-np", 5_000_000)?;
        }
    }
    Ok(())
}
