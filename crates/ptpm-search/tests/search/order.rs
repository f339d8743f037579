//! Lateness, sorting and several logs give what the one sorted log gives.

use proptest::prelude::*;
use proptest::sample::select;
use ptpm_match::Pick;
use ptpm_search::SearchBuilder;

use crate::common::{Transcript, log, search, seeded, trickle};

const PATTERNS: [&str; 4] = ["a b", "a ([^b]* $)%(>3)", "(a .* b)%(<=p)", ". $%(>2)"];
const PICKS: [Pick; 4] = [Pick::Each, Pick::Disjoint, Pick::First, Pick::Longest];

#[derive(Debug, Clone, Copy)]
struct Entry {
    name: &'static str,
    key: u8,
    /// In tenths of a second.
    time: u32,
    delay: u32,
    log: usize,
}

fn entries() -> impl Strategy<Value = Vec<Entry>> {
    let entry = (select(&["a", "b", "x"]), 0..3_u8, 0..60_u32, 0..=50_u32, 0..3_usize);
    let entry = entry.prop_map(|(name, key, time, delay, log)| Entry {
        name,
        key,
        time: time * 5,
        delay,
        log,
    });
    prop::collection::vec(entry, 0..80)
}

fn table<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> String {
    let row = |it: &Entry| format!("{},{},k{}\n", f64::from(it.time) / 10.0, it.name, it.key);
    "time,event,id\n".to_owned() + &entries.into_iter().map(row).collect::<String>()
}

/// The incidents without their lines, which follow the order of the file.
fn incidents(search: SearchBuilder) -> Vec<String> {
    let Transcript { results, end } = Transcript::of_incidents(search.key("id"));
    end.unwrap();
    let mut found: Vec<_> = results.iter().map(|it| it.split('@').next().unwrap().into()).collect();
    found.sort();
    found
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn logs_that_are_shuffled_within_the_lateness_give_the_incidents_of_the_sorted_log(
        mut entries in entries(),
        (pattern, pick) in (select(&PATTERNS), select(&PICKS)),
        (logs, lateness, bytes) in (1..=3_usize, 0..=5_u32, 1..400_usize),
    ) {
        entries.sort_by_key(|it| it.time + it.delay.min(lateness * 10));
        let with_logs = |search: SearchBuilder| {
            let own = |log| table(entries.iter().filter(|it| it.log % logs == log));
            (0..logs).fold(search, |search, log| search.log(trickle("log", &own(log), bytes)))
        };
        let mut sorted = entries.clone();
        sorted.sort_by_key(|it| (it.time, it.log % logs));
        let plain = || search(pattern).pick(pick);
        let expected = incidents(plain().log(log("log", table(&sorted))));
        prop_assert_eq!(&incidents(with_logs(plain().lateness(lateness))), &expected);
        prop_assert_eq!(&incidents(with_logs(plain().sort(true))), &expected);
        if lateness == 0 {
            prop_assert_eq!(&incidents(with_logs(plain())), &expected);
        }
    }
}

#[test]
fn long_batches_are_put_in_order_too() {
    // The first half is in order, and in the second every seventh row comes five rows late.
    let mut times: Vec<u32> = (0..30_000).collect();
    times[15_000..].chunks_mut(7).for_each(|times| times[..6].rotate_left(1));
    let text: String = times.iter().map(|time| format!("a {time}\n")).collect();
    for search in [search("a a%(=1)").lateness(5), search("a a%(=1)").sort(true)] {
        let search = search.log(log("log", &text)).chunk_size(16 << 10);
        assert_eq!(search.matches().unwrap().count().unwrap().count(), 29_999);
    }
}

#[test]
fn a_late_row_ends_the_search_after_what_was_certain() {
    let text = "a 1\nb 2\na 10\nb 8\na 3.5\nb 11\n";
    let late = || search("a b").log(log("app.log", text)).lateness(5);
    let message = "app.log: line 5: the time goes back to 3.5 from 10 on line 3, which is more \
                   than the lateness of 5s; this row needs --lateness 6.5s";
    let strict = Transcript::of_incidents(late());
    assert_eq!(
        strict,
        Transcript { results: vec![" 1..2 @ 1-2".into()], end: Err(message.into()) }
    );
    let lenient = Transcript::of_incidents(late().skip_bad_rows(true));
    assert_eq!(lenient.results, [" 1..2 @ 1-2", " 10..11 @ 3-6"]);
    let notes = vec![format!("skipped a row: {message}"), "skipped 1 bad row in all".into()];
    assert_eq!(lenient.end, Ok((2, notes)));
    assert!(
        Transcript::of_incidents(late().lateness("6.5".parse::<ptpm_poly::Rational>().unwrap()))
            .end
            .is_ok()
    );
}

#[test]
fn messages_name_the_log_of_each_line() {
    let two =
        |first: &str, second: &str| search("a b").log(log("one", first)).log(log("two", second));
    let end = |search| Transcript::of_incidents(search).end.unwrap_err();
    assert!(end(two("a 1\n", "b 2\nb soon\n")).starts_with("two: line 2: "));
    let back = end(two("a 1\n", "b 5\nb 2\n"));
    assert!(back.starts_with("two: line 2: the time goes back to 2 from 5 on line 1;"), "{back}");
    let kinds = end(two("a 1\n", "b 10:00:00\n"));
    assert!(kinds.starts_with("two: its first time is a time of day, but that of one"), "{kinds}");
}

#[test]
fn held_rows_count_against_the_memory_limit() {
    let text: String = (0..20_000).map(|time| format!("a {time}\n")).collect();
    let limited = |search: SearchBuilder| {
        let search = search.log(log("log", &text)).chunk_size(4096).max_memory(200 << 10);
        Transcript::of_incidents(search).end
    };
    for (search, flag) in
        [(search("b").sort(true), "--sort"), (search("b").lateness(99_999), "--lateness")]
    {
        let error = limited(search).unwrap_err();
        assert!(
            [flag, "200 KiB", "--max-memory"].iter().all(|part| error.contains(part)),
            "{flag}: {error}"
        );
    }
    assert!(limited(search("b").lateness(100)).is_ok());
}
