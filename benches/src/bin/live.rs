//! A monitor that is left running: how late its alerts are, what it costs while idle, and whether
//! its memory stays flat. It reads `/proc`, so it needs Linux.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// The deadline in `PATTERN` and the lateness together.
const DUE: Duration = Duration::from_millis(200);
const PATTERN: &str = "request ([^response]* $)%(>100ms)";
const HEADER: &str = "time,event,id";

#[derive(Parser)]
struct LiveArgs {
    /// The binary to measure
    #[arg(long, default_value = "target/release/ptpm")]
    ptpm: PathBuf,
    /// How many alerts are timed for each kind of input
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u64).range(1..))]
    alerts: u64,
    /// For how many seconds the idle monitor is watched
    #[arg(long, default_value_t = 10)]
    idle: u64,
    /// How many events go through the pipe, two for each key
    #[arg(long, default_value_t = 100_000_000)]
    events: u64,
}

/// A running `ptpm find`, which does not outlive its measurement.
struct Subject(Child);

impl Subject {
    fn start(args: &LiveArgs, flags: &[&str]) -> Result<Self> {
        let mut command = Command::new(&args.ptpm);
        command.args(["find", "-e", PATTERN, "--key", "id", "--format", "json"]).args(flags);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        child.map(Self).with_context(|| format!("cannot run {}", args.ptpm.display()))
    }

    /// The time that all its threads have spent on a core.
    fn busy_time(&self) -> Result<Duration> {
        let mut nanoseconds = 0;
        for thread in fs::read_dir(format!("/proc/{}/task", self.0.id()))? {
            let text = fs::read_to_string(thread?.path().join("schedstat"))?;
            nanoseconds += text.split(' ').next().unwrap_or_default().parse::<u64>()?;
        }
        Ok(Duration::from_nanos(nanoseconds))
    }

    /// A size in its status, in MiB.
    fn memory(&self, label: &str) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id()))?;
        let line =
            status.lines().find_map(|line| line.strip_prefix(label)).context("it has ended")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? / 1024.0)
    }
}

impl Drop for Subject {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

fn main() -> Result<()> {
    let args = LiveArgs::parse();
    println!("| input | median delay | longest delay | share of a core while idle |");
    println!("| --- | ---: | ---: | ---: |");
    let mut piped = Subject::start(&args, &["--lateness", "100ms", "--live"])?;
    let pipe = piped.0.stdin.take().context("no pipe")?;
    time_alerts("a pipe", piped, pipe, &args)?;
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("log.csv");
    let file = File::create(&path)?;
    let flags = ["--lateness", "100ms", "--follow", &path.to_string_lossy()];
    time_alerts("a followed file", Subject::start(&args, &flags)?, file, &args)?;
    watch_memory(&args)
}

fn time_alerts(
    name: &str,
    mut subject: Subject,
    mut log: impl Write,
    args: &LiveArgs,
) -> Result<()> {
    let mut alerts = BufReader::new(subject.0.stdout.take().context("no pipe")?).lines();
    log.write_all(format!("{HEADER}\n0,response,none\n").as_bytes())?;
    let mut delays = Vec::new();
    for key in 1..=args.alerts {
        // So that the rows fall on all phases of the monitor's own clock.
        sleep(Duration::from_micros(fastrand::u64(20_000..60_000)));
        let written = Instant::now();
        log.write_all(format!("{},request,{key}\n", key * 60).as_bytes())?;
        alerts.next().context("the monitor has ended")??;
        delays.push(written.elapsed().checked_sub(DUE).context("an alert came too soon")?);
    }
    delays.sort();
    let before = subject.busy_time()?;
    sleep(Duration::from_secs(args.idle));
    let share = (subject.busy_time()? - before).as_secs_f64() / args.idle as f64;
    let [median, longest] =
        [delays.len() / 2, delays.len() - 1].map(|place| delays[place].as_millis());
    println!("| {name} | {median} ms | {longest} ms | {:.2}% |", share * 100.0);
    Ok(())
}

/// Ten thousand events a second, of which the responses are written a little out of order.
fn watch_memory(args: &LiveArgs) -> Result<()> {
    println!("\n| events | resident | peak so far | seconds |\n| ---: | ---: | ---: | ---: |");
    let mut subject = Subject::start(args, &["--lateness", "5s", "--count"])?;
    let mut log = BufWriter::with_capacity(1 << 16, subject.0.stdin.take().context("no pipe")?);
    writeln!(log, "{HEADER}")?;
    let (begun, keys) = (Instant::now(), args.events / 2);
    for key in 1..=keys {
        let (asked, answered) = (key * 2, key * 2 + 1 + key % 50);
        for (name, time) in [("request", asked), ("response", answered)] {
            writeln!(log, "{}.{:04},{name},{key:016x}", time / 10_000, time % 10_000)?;
        }
        if key % keys.div_ceil(10) == 0 {
            let (resident, peak) = (subject.memory("VmRSS:")?, subject.memory("VmHWM:")?);
            let seconds = begun.elapsed().as_secs_f64();
            println!("| {} | {resident:.1} MiB | {peak:.1} MiB | {seconds:.1} |", key * 2);
        }
    }
    drop(log.into_inner()?);
    let count = std::io::read_to_string(subject.0.stdout.take().context("no pipe")?)?;
    ensure!(count == "0\n", "every request was answered in time, but it counted {count}");
    Ok(())
}
