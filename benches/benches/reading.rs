//! Reading each format, and matching what is read.
#![expect(missing_docs, reason = "criterion's macros make public items")]

use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ptpm::log::{LogReader, TimeKind};
use ptpm::{Event, Matcher, Rational};
use ptpm_benches::Workload;

const ROWS: usize = 200_000;

fn count(matcher: &Matcher, log: &[u8]) -> Result<usize, ptpm::Error> {
    let (mut reader, mut monitor, mut count) = (LogReader::new(log), matcher.monitor(), 0);
    while let Some(batch) = reader.next_batch()? {
        monitor.push_all(batch, |settled| {
            count += settled.count();
            Ok::<_, ptpm::Error>(())
        })?;
    }
    Ok(count + monitor.finish()?.count())
}

fn formats(criterion: &mut Criterion) {
    let later =
        |event: &Event<'_>, digits: i64, places| event.time() + Rational::decimal(digits, places);
    let date =
        |event: &Event<'_>| TimeKind::Calendar.format(&later(event, 1_700_000_000_001, 3)).unwrap();
    let log = |header: &str, row: &dyn Fn(&Event<'_>) -> String| {
        Workload::Gear
            .events()
            .take(ROWS)
            .fold(header.to_owned(), |log, event| log + &row(&event) + "\n")
    };
    let logs = [
        ("plain", log("", &|event| format!("{} {}", event.name(), event.time()))),
        (
            "plain-nanosecond-epoch",
            log("", &|event| {
                format!("{} {}", event.name(), later(event, 1_700_000_000_123_456_789, 9))
            }),
        ),
        (
            "plain-17-digits",
            log("", &|event| format!("{} {}", event.name(), later(event, 12_345_678_901, 11))),
        ),
        (
            "csv-rfc3339",
            log("time,host,event,status\n", &|event| {
                format!("{},web-1,{},200", date(event), event.name())
            }),
        ),
        (
            "jsonl-rfc3339",
            log("", &|event| {
                format!(
                    r#"{{"time":"{}","host":"web-1","event":"{}","status":200}}"#,
                    date(event),
                    event.name()
                )
            }),
        ),
    ];
    let matcher = Matcher::new(&Workload::Gear.pattern()).unwrap();
    let mut group = criterion.benchmark_group("read");
    group.throughput(Throughput::Elements(ROWS as u64));
    for (name, log) in logs {
        group.bench_function(name, |bencher| {
            bencher.iter(|| count(&matcher, log.as_bytes()).unwrap())
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = formats
}
criterion_main!(benches);
