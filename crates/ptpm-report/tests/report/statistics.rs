//! Statistics, against sorting and exact sums.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use ptpm_log::TimeKind;
use ptpm_poly::Rational;
use ptpm_report::OutputFormat::{Csv, Text};
use ptpm_report::{IncidentColumns, Percentile, Statistics};

use crate::common::{FORMATS, batch, filled, q, row, runner, written};

fn columns() -> IncidentColumns {
    IncidentColumns::new(["p"], TimeKind::Number).keys(["unit", "site"])
}

fn percentiles(list: &str) -> impl Iterator<Item = Percentile> {
    list.split(',').map(|text| text.parse().unwrap())
}

#[test]
fn each_measure_has_a_row_and_empty_cells_are_not_counted() {
    let rows = [("0.02", "1"), ("0.03", ""), ("0", "1"), ("0.07", "0")]
        .map(|(duration, p)| row(&[], "0", duration, p));
    let expected = "\
measure,count,min,p50,p90,p95,p99,max,mean,sum
duration,4,0,0.02,0.07,0.07,0.07,0.07,0.03,0.12
p,3,0,1,1,1,1,1,0.666666666667,2
";
    assert_eq!(written(&mut filled(Statistics::new(&columns()), &rows), Csv), expected);
    let dated = Statistics::new(&IncidentColumns::new(["p"], TimeKind::Calendar))
        .percentiles(percentiles("p50,50%"));
    let expected = "\
measure   count  min   p50   max             mean    sum
duration      4   0s  20ms  70ms             30ms  120ms
p             3   0s    1s    1s  666.666666667ms     2s
";
    assert_eq!(written(&mut filled(dated, &rows), Text), expected);
}

#[test]
fn without_incidents_the_counts_are_0() {
    let mut statistics =
        Statistics::new(&IncidentColumns::new([""; 0], TimeKind::Number)).percentiles([]);
    let expected = [
        "measure   count  min  max  mean  sum\nduration      0    -    -     -    -\n",
        "measure,count,min,max,mean,sum\nduration,0,,,,\n",
        "{\"measure\":\"duration\",\"count\":0,\"min\":null,\"max\":null,\"mean\":null,\"sum\":null}\n",
    ];
    assert_eq!(FORMATS.map(|format| written(&mut statistics, format)), expected);
}

#[test]
fn a_key_gives_way_to_the_columns_of_this_table() {
    let columns =
        IncidentColumns::new(["events"], TimeKind::Number).keys(["count", "start", "p50"]);
    let statistics = Statistics::new(&columns).by_key(true).percentiles(percentiles("50"));
    let csv = written(&mut filled(statistics, &[row(&["a", "b", "c"], "0", "1", "2")]), Csv);
    let expected = [
        "count_,start,p50_,measure,count,min,p50,max,mean,sum",
        "a,b,c,duration,1,1,1,1,1,1",
        "a,b,c,events_,1,2,2,2,2,2",
    ];
    assert!(csv.lines().eq(expected), "{csv}");
}

#[test]
fn a_percentile_is_a_number_from_0_to_100() {
    assert!(percentiles("0, 99.90,P100").map(|one| one.to_string()).eq(["p0", "p99.9", "p100"]));
    for text in ["", "-1", "100.1", "median"] {
        assert!(text.parse::<Percentile>().unwrap_err().to_string().contains("from 0 to 100"));
    }
}

/// Checks the cells from `count` on, by the definitions.
fn check_cells(cells: &[&str], mut values: Vec<Rational>, percents: &[&str]) {
    values.sort();
    assert_eq!(cells[0], values.len().to_string());
    let sum = values.iter().fold(Rational::ZERO, |sum, value| sum + value);
    let Some(mean) = sum.checked_div(&values.len().into()) else {
        return assert!(cells[1..].iter().all(|cell| cell.is_empty()));
    };
    let ranked = ["0"].iter().chain(percents).chain(&["100"]).map(|percent| {
        let is_enough =
            |rank: &usize| Rational::from(100 * rank) >= q(percent) * Rational::from(values.len());
        values[(1..).find(is_enough).unwrap() - 1].clone()
    });
    let expected: Vec<_> = ranked.chain([mean, sum]).collect();
    assert_eq!(cells.len(), 1 + expected.len());
    for (cell, exact) in cells[1..].iter().zip(expected) {
        if exact.to_string().contains('/') {
            assert!((q(cell) - exact).abs() < q("0.5e-12") && !q(cell).to_string().contains('/'));
        } else {
            assert_eq!(*cell, exact.to_string());
        }
    }
}

#[test]
fn statistics_follow_their_definitions() {
    let number = || {
        prop_oneof![
            60 => (0..5000, 0..4_u8).prop_map(|(digits, places)| Rational::decimal(digits, places).to_string()),
            1 => select(&["9e18", "9223372036854775807", "1/3", "1e-25"][..]).prop_map(String::from),
        ]
    };
    let part = || select(&["a", "ab", "b", "é", "a longer name 1", "a longer name 2"][..]);
    let p = prop_oneof![3 => number(), 1 => Just(String::new())];
    let one = (part(), part(), number(), p).prop_map(|(unit, site, duration, p)| {
        row(&[unit, &site[..site.len().min(2)]], "0", &duration, &p)
    });
    let percents = ["99.9", "0", "50", "25", "100", "33.3"];
    let outcome =
        runner(300).run(&(vec(one, 1..60), any::<[bool; 2]>()), |(rows, [by_key, with_plot])| {
            let statistics = Statistics::new(&columns()).by_key(by_key).with_plot(with_plot);
            let statistics = statistics.percentiles(percentiles(&percents.join(",")));
            // Writing the table in between must not disturb what comes later.
            let mut statistics = filled(statistics, &rows[..rows.len() / 2]);
            written(&mut statistics, Csv);
            let csv = written(&mut filled(statistics, &rows[rows.len() / 2..]), Csv);
            let mut expected = BTreeMap::<Vec<&str>, Vec<_>>::new();
            for row in &rows {
                for (measure, value) in [("duration", Some(&row.duration)), ("p", row.p.as_ref())] {
                    let key = row.key.iter().filter(|_| by_key).map(String::as_str);
                    expected
                        .entry(key.chain([measure]).collect())
                        .or_default()
                        .extend(value.cloned());
                }
            }
            prop_assert_eq!(csv.lines().count(), 1 + expected.len());
            for (line, (names, values)) in csv.lines().skip(1).zip(expected) {
                let cells: Vec<_> = line.split(',').collect();
                prop_assert_eq!(&cells[..names.len()], &names);
                check_cells(&cells[names.len()..], values, &percents);
            }
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn a_value_takes_little_more_than_eight_bytes_and_a_key_some_dozens() {
    let mut both = [false, true].map(|by_key| Statistics::new(&columns()).by_key(by_key));
    for thousand in 0..30 {
        let rows: Vec<_> = (0..1000)
            .map(|place| row(&[&format!("{thousand:08}"), &format!("{place:07}")], "0", "1.5", "2"))
            .collect();
        both.iter_mut().for_each(|statistics| statistics.add_batch(&batch(&rows)));
    }
    let [plain, by_key] = both.each_ref().map(|statistics| statistics.memory() / 30_000);
    assert!((16..=18).contains(&plain) && (64..=110).contains(&by_key), "{plain} {by_key}");
    assert_eq!(written(&mut both[1], Csv).lines().count(), 60_001);
}
