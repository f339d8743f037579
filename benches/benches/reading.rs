//! Reading each format on one thread: from bytes to settled columns, and through a `LogReader`.
#![expect(missing_docs, reason = "criterion's macros make public items")]

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ptpm::{Event, Rational};
use ptpm_benches::Workload;
use ptpm_log::stages::{Cut, Cutter, Rows, Sequencer, Wanted};
use ptpm_log::{LogOptions, TimeKind};

const ROWS: usize = 200_000;

fn read_columns(options: &LogOptions, mut log: &[u8], rows: &mut Rows) -> usize {
    let mut cutter = Cutter::new(options, &Wanted::default()).unwrap();
    let (mut sequencer, mut count) = (Sequencer::new(options, 0).unwrap(), 0);
    loop {
        match cutter.cut() {
            Cut::Chunk(mut chunk) => {
                chunk.parse(rows);
                sequencer.settle(Some(chunk), rows);
                count += rows.batch.len();
            }
            Cut::NeedsInput if cutter.read(&mut log) => {}
            Cut::NeedsInput => cutter.end(),
            Cut::Columnar(..) | Cut::End => return count,
        }
    }
}

fn read_records(options: &LogOptions, log: &[u8]) -> usize {
    let (mut reader, mut count) = (options.reader(log), 0);
    while let Some(batch) = reader.next_batch().unwrap() {
        count += batch.map(black_box).count();
    }
    count
}

/// A log whose lines are `row`, with each event's parts in place of `NAME`, `TIME`, `DATE` and `ID`.
fn log(header: &str, row: &str, start: Rational) -> String {
    let line = |(index, event): (usize, Event<'_>)| {
        let time = event.time() + &start;
        let date = TimeKind::Calendar.format(&time).unwrap();
        let id = format!("{:016x}", (index as u64 / 2).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let row = row.replace("TIME", &time.to_string()).replace("DATE", &date);
        row.replace("ID", &id).replace("NAME", event.name())
    };
    header.to_owned()
        + &Workload::Gear.events().take(ROWS).enumerate().map(line).collect::<String>()
}

fn formats(criterion: &mut Criterion) {
    let plain = |digits: i64, places| log("", "NAME TIME\n", Rational::decimal(digits, places));
    let dated = |header, row| log(header, row, Rational::decimal(1_700_000_000_000_001_i64, 6));
    let (header, object) =
        ("time,event,id,host\n", r#"{"time":"DATE","event":"NAME","id":"ID","host":"web-1"}"#);
    let (line, element) = (format!("{object}\n"), format!("{object},\n"));
    let logs = [
        ("plain", plain(0, 0)),
        ("plain-nanosecond-epoch", plain(1_700_000_000_123_456_789, 9)),
        ("plain-17-digits", plain(12_345_678_901, 11)),
        ("csv", dated(header, "DATE,NAME,ID,web-1\n")),
        ("csv-crlf", dated(header, "DATE,NAME,ID,web-1\r\n")),
        ("csv-quoted", dated(header, "\"DATE\",\"NAME\",\"ID\",\"web-1\"\n")),
        ("csv-line-breaks", dated(header, "DATE,NAME,ID,\"web\n1\"\n")),
        ("json-lines", dated("", &line)),
        ("json-array", dated("[", &element).trim_end_matches(",\n").to_owned() + "]"),
        ("logfmt", dated("", "time=DATE event=NAME id=ID host=web-1\n")),
    ];
    let mut group = criterion.benchmark_group("read");
    group.throughput(Throughput::Elements(ROWS as u64));
    for (name, log) in logs {
        let key = (!name.starts_with("plain")).then_some("id");
        let (options, log, mut rows) =
            (LogOptions::new().key_columns(key), log.as_bytes(), Rows::default());
        group.bench_function(name, |bencher| {
            bencher.iter(|| assert_eq!(read_columns(&options, log, &mut rows), ROWS));
        });
        if let "plain" | "csv" = name {
            group.bench_function(format!("{name}-records"), |bencher| {
                bencher.iter(|| assert_eq!(read_records(&options, log), ROWS));
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = formats
}
criterion_main!(benches);
