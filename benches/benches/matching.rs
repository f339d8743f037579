//! The matchers on words that are already in memory.
#![expect(missing_docs, reason = "criterion's macros make public items")]

use std::fmt::Write;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use ptpm::{Algorithm, Event, Matcher, MatcherBuilder, Pta, Rational, Skip, TimedWord, parse_expr};
use ptpm_benches::Workload::{Accel, Blowup, Gear, OnlyTiming};
use ptpm_benches::collect;

const EVENTS: usize = 200_000;
const SKIPS: [Skip; 4] = [Skip::Auto, Skip::None, Skip::NonParametric, Skip::Parametric];

/// Times counting, by the event. For a quadratic pattern it is by the match.
fn time_count(
    criterion: &mut Criterion,
    [group, name]: [&str; 2],
    builder: &MatcherBuilder,
    pta: &Pta,
    word: &TimedWord,
) {
    let matcher = builder.build(pta).unwrap();
    let units = matcher.count(word).unwrap().max(word.len() as u64);
    (criterion.benchmark_group(group).throughput(Throughput::Elements(units)))
        .bench_function(BenchmarkId::new(name, word.len()), |bencher| {
            bencher.iter(|| matcher.count(word).unwrap())
        });
}

fn skipping(criterion: &mut Criterion) {
    for (workload, length) in
        [(Gear, EVENTS), (Accel, EVENTS), (OnlyTiming, EVENTS), (Blowup, 2000)]
    {
        let (pta, word) = (workload.pattern(), workload.word(length));
        for skip in SKIPS {
            let (name, builder) =
                (format!("{}/{skip:?}", workload.name()), Matcher::builder().skip(skip));
            time_count(criterion, ["count", &name], &builder, &pta, &word);
            criterion.bench_function(&format!("compile/{name}"), |bencher| {
                bencher.iter(|| builder.build(&pta).unwrap())
            });
        }
    }
    let (long, word) = (parse_expr("a{20} b").unwrap(), OnlyTiming.word(EVENTS));
    for skip in SKIPS {
        time_count(
            criterion,
            ["count", &format!("long/{skip:?}")],
            &Matcher::builder().skip(skip),
            &long,
            &word,
        );
    }
    let expression = parse_expr("A B%(<p)").unwrap();
    time_count(
        criterion,
        ["count", "gear/expression"],
        &Matcher::builder(),
        &expression,
        &Gear.word(EVENTS),
    );
}

fn numbers(criterion: &mut Criterion) {
    let offsets = [
        ("short", Rational::ZERO),
        ("nanosecond-epoch", Rational::decimal(1_700_000_000_123_456_789_i64, 9)),
        ("17-digits", Rational::decimal(12_345_678_901_i64, 11)),
        ("50-digits", "1e49".parse().unwrap()),
    ];
    for (name, offset) in offsets {
        let events = Gear.events().map(|event| Event::new(event.name(), event.time() + &offset));
        time_count(
            criterion,
            ["numbers", name],
            &Matcher::builder(),
            &Gear.pattern(),
            &collect(events.take(EVENTS)),
        );
    }
    let fallback = Matcher::builder().eliminate_at_run_time();
    time_count(criterion, ["numbers", "fallback"], &fallback, &Gear.pattern(), &Gear.word(EVENTS));
}

fn reduction(criterion: &mut Criterion) {
    let builder = Matcher::builder().algorithm(Algorithm::Reduction);
    let sizes = [(Gear, 1000), (Gear, 10_000), (Accel, 1000), (Accel, 10_000), (Blowup, 100)];
    for (workload, length) in sizes {
        time_count(
            criterion,
            ["reduction", workload.name()],
            &builder,
            &workload.pattern(),
            &workload.word(length),
        );
    }
}

fn optimum(criterion: &mut Criterion) {
    let matcher = Matcher::new(&Blowup.pattern()).unwrap();
    for length in [100_000, 1_000_000] {
        let word = Blowup.word(length);
        (criterion.benchmark_group("minimize").throughput(Throughput::Elements(length as u64)))
            .bench_function(BenchmarkId::new("blowup", length), |bencher| {
                bencher.iter(|| matcher.minimize("p0", &word).unwrap())
            });
    }
}

fn printing(criterion: &mut Criterion) {
    for (workload, length) in [(Gear, EVENTS), (Blowup, 500)] {
        let (matcher, word) = (Matcher::new(&workload.pattern()).unwrap(), workload.word(length));
        let mut line = String::new();
        let mut print = || {
            let mut monitor = matcher.monitor();
            for event in word.iter() {
                for one in monitor.push(event).unwrap() {
                    line.clear();
                    write!(line, "{one}").unwrap();
                }
            }
        };
        (criterion
            .benchmark_group("print")
            .throughput(Throughput::Elements(matcher.count(&word).unwrap())))
        .bench_function(workload.name(), |bencher| bencher.iter(&mut print));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = skipping, numbers, reduction, optimum, printing
}
criterion_main!(benches);
