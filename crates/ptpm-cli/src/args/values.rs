//! The values that flags take.

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ptpm::log::{LogFormat, TimeUnit};
use ptpm::{Algorithm, Boundary, Rational, Skip};

#[derive(Debug, Clone, Copy, Default, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Debug, Clone, Copy, Default, ValueEnum)]
pub(crate) enum Notation {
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
    use LogFormat::{Binary, Csv, JsonLines, Plain};
    one_of([("plain", Plain), ("csv", Csv), ("jsonl", JsonLines), ("binary", Binary)])
}

pub(super) fn time_unit() -> impl TypedValueParser<Value = TimeUnit> {
    use TimeUnit::{Microseconds, Milliseconds, Nanoseconds, Seconds};
    one_of([("s", Seconds), ("ms", Milliseconds), ("us", Microseconds), ("ns", Nanoseconds)])
}

/// Reads a number of bytes. `K`, `KB` and `KiB` all mean 1024, as they do for memory elsewhere.
pub(super) fn size(text: &str) -> Result<usize, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|prefix| {
        unit.strip_prefix(prefix).is_some_and(|rest| matches!(rest, "" | "B" | "IB"))
    });
    let bytes = power.zip(number.trim().parse::<Rational>().ok());
    bytes
        .and_then(|(power, number)| {
            (number * Rational::from(1_u64 << (10 * power))).floor().to_integer()
        })
        .ok_or("expected a size such as 500M or 8G")
}
