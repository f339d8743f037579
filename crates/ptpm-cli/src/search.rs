//! The one loop that takes a log through a monitor.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use ptpm::log::{LogReader, Record};
use ptpm::reduction::ReductionError;
use ptpm::{Boundary, LogError, MatchError, Matcher, Monitor, Pta, Rational, Settled};

use crate::args::{self, SearchArgs};
use crate::failure::{Failure, Fallible};
use crate::input::{self, Input, STANDARD};
use crate::notes;
use crate::output::{Console, quoted};
use crate::times::{self, Times};

/// What a command does with the matches.
pub(crate) trait Sink {
    /// Takes the matches that one event has settled, and breaks off if it wants no more.
    fn take(&mut self, settled: Settled<'_>, console: &mut Console) -> Fallible<ControlFlow<()>>;

    /// How many it has taken.
    fn count(&self) -> u64;
}

/// A compiled pattern, and a log that has been read up to its first event.
pub(crate) struct Search<'a> {
    args: &'a SearchArgs,
    pattern: &'a Pta,
    matcher: Matcher,
    log_name: String,
    reader: LogReader<Input>,
}

/// Why the loop stopped, before the log's name is put to it.
enum Fault {
    Log(LogError),
    Match(Box<MatchError>),
    Told(Failure),
    /// The sink wants no more.
    Enough,
}

impl From<LogError> for Fault {
    fn from(error: LogError) -> Self {
        Self::Log(error)
    }
}

impl From<MatchError> for Fault {
    fn from(error: MatchError) -> Self {
        Self::Match(error.into())
    }
}

impl<'a> Search<'a> {
    pub(crate) fn open(
        args: &'a SearchArgs,
        pattern: &'a Pta,
        console: &mut Console,
    ) -> Fallible<Self> {
        let path = input::log_path(&args.log);
        if path == STANDARD && args.pattern.automaton.as_deref() == Some(path) {
            return Err(Failure::new("the pattern came on standard input, so name the log's file"));
        }
        if args::is_command(path) && !path.exists() {
            let cause = "there is no such log; if it is meant as a command, the command goes first";
            return Err(Failure::at(path.display(), cause));
        }
        let mut input = Input::open(path)?;
        notes::on_pattern(pattern, args.method.boundary, console)?;
        if path == STANDARD && io::stdin().is_terminal() {
            console.tell("note: reading events from the terminal, such as `login 2.5`");
        }
        console.share_terminal(input.show_progress());
        let log_name = input.name().to_owned();
        let mut reader = args.log.options().reader(input);
        // What `--since` and `--until` mean depends on the kind of time that the log has.
        reader.peek().map_err(|error| Failure::at(&log_name, error))?;
        let builder = args.method.builder().ignore_others(args.log.ignore_others);
        let builder = times::bound_windows(builder, &args.log, &reader)?;
        let matcher = builder.build(pattern).map_err(Failure::new)?;
        Ok(Self { args, pattern, matcher, log_name, reader })
    }

    pub(crate) fn matcher(&self) -> &Matcher {
        &self.matcher
    }

    pub(crate) fn times(&self) -> Times {
        Times::of(&self.reader)
    }

    /// Reads the value of `flag` as the log's own times are read.
    pub(crate) fn parse_time(&self, flag: &str, text: &str) -> Fallible<Rational> {
        times::parse(flag, text, &self.reader)
    }

    /// Takes the log through `monitor` into `sink`, until the log ends or the sink has enough.
    pub(crate) fn run(
        &mut self,
        monitor: &mut Monitor,
        sink: &mut impl Sink,
        console: &mut Console,
    ) -> Fallible<()> {
        let outcome = self.feed(monitor, sink, console);
        console.end_progress();
        match outcome {
            Ok(()) => notes::on_events(monitor, self.pattern, self.args, console),
            Err(Fault::Enough) => {}
            Err(Fault::Log(error)) => return Err(Failure::at(&self.log_name, error)),
            Err(Fault::Match(error)) => {
                return Err(Failure::at(&self.log_name, self.explain(&error)));
            }
            Err(Fault::Told(failure)) => return Err(failure),
        }
        if self.args.stats {
            notes::stats(&monitor.stats(), console);
        }
        Ok(())
    }

    fn feed(
        &mut self,
        monitor: &mut Monitor,
        sink: &mut impl Sink,
        console: &mut Console,
    ) -> Result<(), Fault> {
        let Self { args, pattern, log_name, reader, .. } = self;
        let mut watches_ties = args.method.boundary != Boundary::Either;
        while let Some(mut batch) = reader.next_batch()? {
            let mut take =
                |settled: Settled<'_>| match sink.take(settled, console).map_err(Fault::Told)? {
                    ControlFlow::Continue(()) => Ok(()),
                    ControlFlow::Break(()) => Err(Fault::Enough),
                };
            let outcome = match args.log.key {
                None => monitor.push_all(batch, take),
                Some(_) => batch.try_for_each(|record| match record.key() {
                    Some(key) => take(monitor.push_keyed(key, record)?),
                    None => {
                        check_needs_no_key(&record, args, pattern, log_name)?;
                        take(monitor.push(record)?)
                    }
                }),
            };
            if outcome.is_err() || !reader.is_ready() {
                if watches_ties && monitor.stats().ties() > 0 {
                    watches_ties = false;
                    notes::on_ties(console);
                }
                outcome?;
                // The next batch may be long in coming.
                console.flush().map_err(Fault::Told)?;
            }
        }
        sink.take(monitor.finish()?, console).map(drop).map_err(Fault::Told)
    }

    /// The library's errors know neither the log's dates nor the flags.
    fn explain(&self, error: &MatchError) -> String {
        match error {
            MatchError::OutOfOrder { time, line, previous, previous_line, .. } => format!(
                "{}the time goes back to {} from {}{}{}; pass --sort to put the events in order",
                line.map(|line| format!("line {line}: ")).unwrap_or_default(),
                self.times().spell(time),
                self.times().spell(previous),
                previous_line.map(|line| format!(" on line {line}")).unwrap_or_default(),
                if self.args.log.key.is_some() { ", under the same key" } else { "" },
            ),
            MatchError::MemoryLimit { .. } => format!("{error} with --max-memory SIZE"),
            MatchError::Reduction(ReductionError::Exhausted(budget)) => format!(
                "the reduction used up its budget of {} symbolic states; raise it with --budget N, \
                 or use --algorithm dedicated",
                budget.states()
            ),
            _ => error.to_string(),
        }
    }
}

/// With `--key`, only an event that is ignored may lack one. Any other would be matched in a word
/// where it does not belong, or be lost.
#[inline(never)]
fn check_needs_no_key(
    record: &Record<'_>,
    args: &SearchArgs,
    pattern: &Pta,
    log_name: &str,
) -> Result<(), Fault> {
    let name = record.event().name();
    let remedy = match pattern.alphabet().any(|named| named == name) {
        false if args.log.ignore_others => return Ok(()),
        false => "pass --ignore-others to drop the events that the pattern does not name",
        true => "pick another column with --key",
    };
    let (line, name) = (record.line(), quoted(name));
    let cause = format!("line {line}: the event {name} has no key; fill it in, or {remedy}");
    Err(Fault::Told(Failure::at(log_name, cause)))
}
