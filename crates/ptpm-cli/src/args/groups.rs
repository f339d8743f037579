//! The groups of flags that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use ptpm::log::{LogFormat, LogOptions, TimeUnit};
use ptpm::{Algorithm, Boundary, Budget, Matcher, MatcherBuilder, Skip};

use super::values;

// What every command that reads a log takes. A doc comment would become their help text.
#[derive(Debug, Args)]
pub(crate) struct SearchArgs {
    #[command(flatten)]
    pub(crate) pattern: PatternArgs,
    #[command(flatten)]
    pub(crate) log: LogArgs,
    #[command(flatten)]
    pub(crate) method: MethodArgs,
    /// Report events, trials and peak configurations on standard error
    #[arg(long, help_heading = "Output")]
    pub(crate) stats: bool,
}

impl SearchArgs {
    /// After how many matches `--quiet` stops. Statistics are of the whole log, so they read on.
    pub(crate) fn enough_to_be_quiet(&self) -> Option<u64> {
        (!self.stats).then_some(1)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Pattern")]
pub(crate) struct PatternArgs {
    /// The pattern as an expression, such as 'request approve%(>p)'
    #[arg(short, long, value_name = "EXPR", conflicts_with = "automaton")]
    pub(crate) expression: Option<String>,
    /// The pattern as an automaton in a DOT file
    #[arg(short = 'f', long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) automaton: Option<PathBuf>,
    /// Read each letter of the expression as an event, as MONAA does
    #[arg(long, conflicts_with = "automaton")]
    pub(crate) letters: bool,
    /// Constrain or fix parameters, as in 'p >= 10, q = 2'
    #[arg(long = "where", value_name = "CONSTRAINTS", allow_hyphen_values = true)]
    pub(crate) constraints: Vec<String>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Log")]
pub(crate) struct LogArgs {
    /// The log: plain, CSV, TSV or JSON Lines, perhaps gzipped [default: standard input]
    #[arg(value_hint = ValueHint::FilePath, help_heading = None::<&str>)]
    pub(crate) log: Option<PathBuf>,
    /// The log, in place of LOG
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "log")]
    pub(crate) input: Option<PathBuf>,
    /// The format of the log, which is otherwise told from its content
    #[arg(long, value_name = "FORMAT", value_parser = values::log_format())]
    input_format: Option<LogFormat>,
    /// The same as --input-format binary: ParamMONAA's binary words
    #[arg(short, long, conflicts_with = "input_format")]
    binary: bool,
    /// The column of the event: a name, a number from 1, or a dotted JSON path
    #[arg(long, value_name = "COL")]
    event: Option<String>,
    /// The column of the time, or several to join, as in Date,Time
    #[arg(long, value_name = "COL[,COL]")]
    time: Option<String>,
    /// The form of the times: strftime codes such as '%d/%m/%Y %H:%M', decimal-comma or
    /// decimal-point
    #[arg(long, value_name = "FMT")]
    time_format: Option<String>,
    /// The unit of times that are numbers; results are in seconds
    #[arg(long, value_name = "UNIT", value_parser = values::time_unit(), default_value = "s")]
    time_unit: TimeUnit,
    /// Match the events of each value in this column on their own
    #[arg(long, value_name = "COL")]
    pub(crate) key: Option<String>,
    /// Drop the events that the pattern does not name
    #[arg(long)]
    pub(crate) ignore_others: bool,
    /// Sort the events by time first, which holds the log in memory
    #[arg(long)]
    pub(crate) sort: bool,
    /// No match starts before this time, or `first` [default: first, if times are not numbers]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub(crate) since: Option<String>,
    /// No match ends after this time, or `last`
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub(crate) until: Option<String>,
    // ParamMONAA's choices of a text log and of a kind of number. They change nothing.
    #[arg(short, long, hide = true)]
    ascii: bool,
    #[arg(short, long, hide = true)]
    rational: bool,
    #[arg(short = 'F', long, hide = true)]
    float: bool,
}

impl LogArgs {
    pub(crate) fn options(&self) -> LogOptions {
        let mut options = LogOptions::new().time_unit(self.time_unit).sort(self.sort);
        if let Some(format) = self.input_format.or(self.binary.then_some(LogFormat::Binary)) {
            options = options.format(format);
        }
        if let Some(column) = &self.event {
            options = options.event_column(column);
        }
        if let Some(columns) = &self.time {
            options = options.time_columns(columns.split(',').map(str::trim));
        }
        if let Some(format) = &self.time_format {
            options = options.time_format(format);
        }
        if let Some(column) = &self.key {
            options = options.key_column(column);
        }
        options
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct MethodArgs {
    /// Whether events at the very start and end belong to a window
    #[arg(long, value_name = "KIND", value_parser = values::boundary(), default_value = "closed")]
    pub(crate) boundary: Boundary,
    /// The online matcher, or the much slower model checker
    #[arg(long, value_name = "NAME", value_parser = values::algorithm(), default_value = "dedicated")]
    algorithm: Algorithm,
    /// How to skip trials that cannot match; the result is the same
    #[arg(short, long, value_name = "MODE", value_parser = values::skip(), default_value = "auto")]
    skip: Skip,
    /// The most memory for open trials, keys and plots, such as 500M or 8G
    #[arg(long, value_name = "SIZE", value_parser = values::size, default_value = "2G")]
    pub(crate) max_memory: usize,
    /// The most symbolic states that the reduction may compute
    #[arg(long, value_name = "N", default_value_t = Budget::default().states())]
    budget: usize,
}

impl MethodArgs {
    pub(crate) fn builder(&self) -> MatcherBuilder {
        Matcher::builder()
            .boundary(self.boundary)
            .algorithm(self.algorithm)
            .skip(self.skip)
            .max_memory(self.max_memory)
            .budget(Budget::new(self.budget))
    }
}
