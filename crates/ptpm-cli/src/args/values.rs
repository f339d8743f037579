//! The values that flags take.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ptpm::log::{LogFormat, TimeUnit};
use ptpm::report::OutputFormat;
use ptpm::{Algorithm, Boundary, Pick, Rational, Skip};

#[derive(Debug, Clone, Copy, Default, ValueEnum)]
pub(crate) enum MatchFormat {
    #[default]
    Text,
    Json,
}

#[derive(Debug, Clone, Copy, Default, ValueEnum)]
pub(crate) enum DotForm {
    #[default]
    Dot,
    Graphviz,
}

/// Reads one of the library's enums, which know nothing of the command line, by these names.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|choice| choice.0)).try_map(move |name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

pub(super) fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    one_of([("dedicated", Algorithm::Dedicated), ("reduction", Algorithm::Reduction)])
}

pub(super) fn boundary() -> impl TypedValueParser<Value = Boundary> {
    one_of([("closed", Boundary::Closed), ("open", Boundary::Open), ("either", Boundary::Either)])
}

pub(super) fn skip() -> impl TypedValueParser<Value = Skip> {
    use Skip::{Auto, NonParametric, None, Parametric};
    one_of([
        ("auto", Auto),
        ("none", None),
        ("non-parametric", NonParametric),
        ("parametric", Parametric),
    ])
}

pub(super) fn log_format() -> impl TypedValueParser<Value = LogFormat> {
    one_of([
        ("plain", LogFormat::Plain),
        ("csv", LogFormat::Csv),
        ("jsonl", LogFormat::JsonLines),
        ("json", LogFormat::JsonArray),
        ("logfmt", LogFormat::Logfmt),
        ("text", LogFormat::Text),
        ("parquet", LogFormat::Parquet),
        ("arrow", LogFormat::Arrow),
        ("binary", LogFormat::Binary),
    ])
}

pub(super) fn time_unit() -> impl TypedValueParser<Value = TimeUnit> {
    use TimeUnit::{Microseconds, Milliseconds, Nanoseconds, Seconds};
    one_of([("s", Seconds), ("ms", Milliseconds), ("us", Microseconds), ("ns", Nanoseconds)])
}

pub(super) fn pick() -> impl TypedValueParser<Value = Pick> {
    use Pick::{Disjoint, Each, First, Longest};
    one_of([("each", Each), ("disjoint", Disjoint), ("first", First), ("longest", Longest)])
}

pub(super) fn table_format() -> impl TypedValueParser<Value = OutputFormat> {
    use OutputFormat::{Csv, Json, Text};
    one_of([("text", Text), ("csv", Csv), ("json", Json)])
}

/// The value stands in the error already, so it needs no caret.
pub(super) fn duration(text: &str) -> Result<Rational, String> {
    ptpm::search::parse_duration(text).map_err(|error| error.message().to_owned())
}
