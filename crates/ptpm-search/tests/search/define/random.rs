//! Random logs with random definitions give the incidents of a plain reading.

use proptest::prelude::*;
use proptest::sample::select;
use ptpm_match::Algorithm;
use ptpm_poly::Rational;

use super::plain_reading::{Claim, PlainReader, PlainRow, Quantity};
use super::run::{incidents, search};
use crate::common::seeded;

const SIGNS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

fn quantities() -> impl Strategy<Value = Quantity> {
    let leaf = prop_oneof![
        3 => select(vec!["x", "y"]).prop_map(Quantity::Cell),
        1 => select(vec!["0", "1", "2.5", "3", "4e18"]).prop_map(Quantity::Number),
    ];
    leaf.prop_recursive(2, 4, 2, |inner| {
        prop_oneof![
            3 => (inner.clone(), select(vec!['+', '-', '*', '/']), inner.clone())
                .prop_map(|(left, sign, right)| Quantity::Computed(left.into(), sign, right.into())),
            1 => inner.clone().prop_map(|one| Quantity::Abs(one.into())),
            2 => inner.prop_map(|one| Quantity::Prev(one.into())),
        ]
    })
}

fn claims() -> impl Strategy<Value = Claim> {
    let word = || {
        (any::<bool>()).prop_map(|is_last| {
            if is_last { Quantity::Prev(Quantity::Cell("w").into()) } else { Quantity::Cell("w") }
        })
    };
    let text = || select(vec!["on", "off", "1"]).prop_map(Quantity::Text);
    let number = select(vec!["1", "2.5"]).prop_map(Quantity::Number);
    let leaf = prop_oneof![
        5 => (quantities(), select(&SIGNS[..]), quantities()).prop_map(|(left, sign, right)| Claim::Compare(left, sign, right)),
        2 => (word(), select(&SIGNS[..]), prop_oneof![text(), word(), Just(Quantity::Cell("x"))]).prop_map(|(left, sign, right)| Claim::Compare(left, sign, right)),
        1 => (quantities(), prop::collection::vec(number, 1..3)).prop_map(|(one, items)| Claim::In(one, items)),
        1 => (word(), prop::collection::vec(text(), 1..3)).prop_map(|(one, items)| Claim::In(one, items)),
        1 => prop_oneof![quantities(), word()].prop_map(Claim::IsEmpty),
        2 => prop_oneof![quantities(), word()].prop_map(Claim::Changes),
        1 => select(vec!["o", "ff"]).prop_map(Claim::Contains),
    ];
    leaf.prop_recursive(3, 6, 2, |inner| {
        prop_oneof![
            (inner.clone(), any::<bool>(), inner.clone())
                .prop_map(|(left, is_and, right)| Claim::Join(left.into(), is_and, right.into())),
            inner.clone().prop_map(|one| Claim::Not(one.into())),
            (any::<bool>(), inner).prop_map(|(rises, one)| Claim::Edge(rises, one.into())),
        ]
    })
}

fn rows() -> impl Strategy<Value = Vec<PlainRow>> {
    let number = || {
        prop_oneof![
            30 => select(vec!["", "", "0", "1", "1.0", "2.5", "3", "-2", "10", "NaN"]),
            1 => select(vec!["9000000000000000000", "0.0000000000000000001", "bad"]),
        ]
    };
    let word = select(vec!["", "on", "off", "1", "1.0", "10", "9"]);
    let row = (select(vec!["k", "l"]), select(vec!["", "a", "e"]), number(), number(), word);
    prop::collection::vec(
        row.prop_map(|(key, event, x, y, w)| PlainRow { key, event, x, y, w }),
        1..14,
    )
}

/// Each pattern, with the names that each of its events must have and must lack.
type Labels = &'static [(&'static [&'static str], &'static [&'static str])];
const PATTERNS: [(&str, Labels); 6] = [
    ("a", &[(&["a"], &[])]),
    ("a b", &[(&["a"], &[]), (&["b"], &[])]),
    ("a & b", &[(&["a", "b"], &[])]),
    ("[^a b]", &[(&[], &["a", "b"])]),
    (". (b & [^c])", &[(&[], &[]), (&["b"], &["c"])]),
    ("e [^a]", &[(&["e"], &[]), (&[], &["a"])]),
];

/// The log in one of four formats, with the line of its first row.
fn write(rows: &[(usize, &PlainRow)], format: usize) -> (String, u64) {
    let line = |&(time, row): &(usize, &PlainRow)| {
        let PlainRow { key, event, x, y, w } = row;
        match format {
            0 => format!("{time},{key},{event},{x},{y},{w}\n"),
            1 => {
                format!(
                    r#"{{"time":{time},"key":"{key}","event":"{event}","x":"{x}","y":"{y}","w":"{w}"}}"#
                ) + "\n"
            }
            3 => format!("time={time} key={key} event={event} x={x} y={y} w=\"{w}\"\n"),
            _ => format!("{time}.0 {key},{event},{x},{y},{w}\n"),
        }
    };
    let header = if format == 0 { "time,key,event,x,y,w\n" } else { "" };
    (
        header.to_owned() + &rows.iter().map(line).collect::<String>(),
        if format == 0 { 2 } else { 1 },
    )
}

/// It never holds, and gives a text log its columns.
const GROUPS: &str = "z = / (?<key>.),(?<event>.?),(?<x>.*),(?<y>.*),(?<w>.*)/ and 1 = 0";

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn definitions_mean_what_a_plain_reading_says(
        claims in [claims(), claims(), claims()],
        rows in rows(),
        (pattern, labels) in select(&PATTERNS[..]),
        (holds, is_keyed, is_reversed) in any::<(bool, bool, bool)>(),
        (format, chunk_size) in (0..4_usize, select(vec![1, 40, 1 << 16])),
    ) {
        let named: Vec<_> = ["a", "b", "c"].into_iter().zip(&claims).collect();
        let mut reader = PlainReader::new(&named, holds, pattern.contains('e'));
        let key = |row: &PlainRow| if is_keyed { row.key } else { "" };
        let names: Vec<_> = rows.iter().map(|row| reader.names(key(row), row)).collect();
        let mut expected = Vec::new();
        for own in ["", "k", "l"] {
            let is_event = |&row: &usize| key(&rows[row]) == own && names[row].as_ref().is_some_and(|names| !names.is_empty());
            let events: Vec<_> = (0..rows.len()).filter(is_event).collect();
            let reads = |(&row, (all, none)): (&usize, &(&[&str], &[&str]))| {
                let has = |name| names[row].iter().flatten().any(|own| own == name);
                all.iter().all(has) && !none.iter().any(has)
            };
            let runs = events.windows(labels.len()).filter(|run| run.iter().zip(labels).all(reads));
            expected.extend(runs.map(|run| (run[0], run[run.len() - 1])));
        }
        expected.sort_unstable();

        let mut timed: Vec<_> = rows.iter().enumerate().collect();
        if is_reversed {
            timed.reverse();
        }
        let (log, first_line) = write(&timed, format);
        let texts: Vec<_> = named.iter().map(|(name, claim)| format!("{name} = {claim}")).collect();
        let texts: Vec<_> = texts.iter().map(|text| &**text).chain((format == 2).then_some(GROUPS)).collect();
        for (algorithm, threads) in [(Algorithm::Dedicated, 1), (Algorithm::Dedicated, 7), (Algorithm::Reduction, 2)] {
            let search = search(pattern, &texts, &log).hold(holds).sort(is_reversed).skip_bad_rows(true);
            let search = if is_keyed { search.key("key") } else { search };
            let (found, searched) = incidents(search.algorithm(algorithm).threads(threads).chunk_size(chunk_size)).unwrap();
            let row = |line: u64, time: &Rational| {
                let row = timed[(line - first_line) as usize].0;
                assert_eq!(*time, Rational::from(row as u64));
                row
            };
            let mut found: Vec<_> = found.iter().map(|one| (row(one.lines().unwrap().0, one.start()), row(one.lines().unwrap().1, one.end()))).collect();
            found.sort_unstable();
            prop_assert_eq!(&found, &expected, "{:?} on\n{}", texts, log);
            prop_assert_eq!(searched.bad_rows() as usize, names.iter().filter(|names| names.is_none()).count());
        }
    }
}
