//! Many keys that come and go give the incidents that each gives alone.

use std::io::Cursor;

use proptest::prelude::*;
use ptpm::search::{Log, SearchBuilder, SearchError};
use ptpm::{Event, Finder, Incident, Pick, Rational, TimedWord, parse_expr};

use crate::common::check;

const KEYS: usize = 7;

/// Patterns without parameters, in which a key mostly has one trial at a time.
fn pattern() -> impl Strategy<Value = String> {
    let part = |parts: &'static [&'static str]| prop::sample::select(parts);
    let head = part(&["a", "a", "a", "(a | c)", "a%(<1)", "a c?"]);
    let wait = part(&["", "", "c*", ".*", "[^b]*", "c%(<2)?", "c"]);
    let last = part(&["b", "b", "b%(>1)", "(b | c c)", "b+", "b b?"]);
    let bound = part(&["", "", "%(<4)", "%(>2)", "%[1, 5]", "%(=0)"]);
    (head, wait, last, bound)
        .prop_map(|(head, wait, last, bound)| format!("{head} ({wait} {last}){bound}"))
}

/// The key, the name and the time of each row.
fn rows() -> impl Strategy<Value = Vec<(usize, &'static str, Rational)>> {
    let name = prop::sample::select(vec!["a", "a", "b", "b", "b", "c"]);
    prop::collection::vec((0..KEYS, name, 0..4_i64), 0..120).prop_map(|rows| {
        let mut quarters = 0;
        let mut later = |gap| {
            quarters += gap;
            Rational::decimal(quarters * 25, 2)
        };
        rows.into_iter().map(|(key, name, gap)| (key, name, later(gap))).collect()
    })
}

/// Keys of every length that is compared or stored in a way of its own.
fn key_text(key: usize) -> String {
    format!("{key:x>width$}", width = [1, 8, 8, 12, 16, 17, 40][key])
}

fn cells(key: &str, one: &Incident) -> ((u64, u64), String) {
    let text = format!("{key} {} {} {}", one.start(), one.end(), one.events());
    (one.lines().unwrap(), text)
}

#[test]
fn interleaved_keys_give_what_each_gives_alone() {
    let how = (prop::sample::select(vec![Pick::Each, Pick::Disjoint]), 1..2000_usize);
    check(400, 50, (pattern(), rows(), how), |(pattern, rows, (pick, chunk_size))| {
        let pta = parse_expr(&pattern)?;
        let finder = Finder::builder().pick(pick).build(&pta)?;
        let mut alone = Vec::new();
        for key in 0..KEYS {
            let mut word = TimedWord::new();
            for ((_, name, time), line) in rows.iter().zip(2..).filter(|(row, _)| row.0 == key) {
                word.push(Event::new(name, time.clone()).at_line(line))?;
            }
            alone.extend(finder.find(&word)?.iter().map(|one| cells(&key_text(key), one)));
        }

        let line = |(key, name, time): &(_, _, _)| format!("{time},{name},{}\n", key_text(*key));
        let csv = "time,event,id\n".to_owned() + &rows.iter().map(line).collect::<String>();
        let search = SearchBuilder::new(&pta).log(Log::reader("pipe", Cursor::new(csv)));
        let mut together = Vec::new();
        search.key("id").pick(pick).chunk_size(chunk_size).incidents()?.for_each(|one| {
            together.push(cells(one.key().unwrap(), &one));
            Ok::<_, SearchError>(())
        })?;

        alone.sort();
        together.sort();
        prop_assert_eq!(&together, &alone);
        Ok(alone.len() > 2)
    });
}

#[test]
fn thousands_of_open_requests_each_meet_their_own_response() {
    const REQUESTS: u64 = 20_000;
    let latency = |id: u64| 1 + 2 * (id * id % 3001);
    let both = |id| [(2 * id, "request", id), (2 * id + latency(id), "response", id)];
    let mut rows: Vec<_> = (0..REQUESTS).flat_map(both).collect();
    rows.sort_unstable();
    let lines = rows.iter().map(|(time, name, id)| format!("{time},{name},{id}\n"));
    let csv = "time,event,id\n".to_owned() + &lines.collect::<String>();

    let (pta, mut found) = (parse_expr("request response").unwrap(), Vec::new());
    let search = SearchBuilder::new(&pta).log(Log::reader("pipe", Cursor::new(csv))).key("id");
    let gather = |one: Incident| {
        found.push((one.key().unwrap().to_owned(), one.end() - one.start()));
        Ok::<_, SearchError>(())
    };
    search.incidents().unwrap().for_each(gather).unwrap();

    let responses = rows.iter().filter(|row| row.1 == "response");
    assert!(found.into_iter().eq(responses.map(|row| (row.2.to_string(), latency(row.2).into()))));
}

#[test]
fn time_that_goes_back_is_told_by_the_last_row_of_a_key_that_finished_long_before() {
    // Each of 300 keys finishes three times. The long gaps change how a block's keys are kept.
    let time = |pair: u64| 10 * pair + pair / 400 * (1 << 30);
    let both =
        |pair| format!("{},a,{id}\n{},b,{id}\n", time(pair), time(pair) + 1, id = pair % 300);
    let csv = "time,event,id\n".to_owned() + &(0..900).map(both).collect::<String>();
    let pta = parse_expr("a b").unwrap();
    for (id, chunk_size) in (0..300).step_by(23).zip([300, 1000, 5000].into_iter().cycle()) {
        let log = Log::reader("pipe", Cursor::new(format!("{csv}0,a,{id}\n")));
        let search = SearchBuilder::new(&pta).log(log).key("id").chunk_size(chunk_size);
        let error = search.incidents().unwrap().for_each(|_| Ok::<_, SearchError>(())).unwrap_err();
        let last = format!("from {} on line {}", time(600 + id) + 1, 2 * (600 + id) + 3);
        assert!(error.to_string().contains(&last), "{error}, and not {last}");
    }
}
