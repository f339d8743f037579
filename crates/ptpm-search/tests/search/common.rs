//! Logs to search, and all that a search shows of itself.

use std::io::{self, Cursor, Read, Write};

use proptest::test_runner::{Config, RngSeed};
use ptpm_match::{IncidentBatch, MatchBatch};
use ptpm_search::{Log, SearchBuilder, SearchError, Searched};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Config::default() }
}

pub(crate) fn search(pattern: &str) -> SearchBuilder {
    SearchBuilder::new(&ptpm_syntax::parse_expr(pattern).unwrap())
}

pub(crate) fn log(name: &str, text: impl Into<String>) -> Log {
    Log::reader(name, Cursor::new(text.into()))
}

/// A log that gives so many bytes at a time, as a slow pipe does.
pub(crate) fn trickle(name: &str, text: &str, bytes: usize) -> Log {
    struct Trickle(Cursor<String>, usize);
    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            (&mut self.0).take(self.1 as u64).read(buffer)
        }
    }
    Log::reader(name, Trickle(Cursor::new(text.to_owned()), bytes))
}

/// A line for each result, and then the count and the notes, or else the error.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Transcript {
    pub(crate) results: Vec<String>,
    pub(crate) end: Result<(u64, Vec<String>), String>,
}

impl Transcript {
    fn new(text: Vec<u8>, end: Result<Searched, SearchError>) -> Self {
        let notes =
            |searched: &Searched| searched.notes().iter().map(|it| it.to_string()).collect();
        Self {
            results: String::from_utf8(text).unwrap().lines().map(String::from).collect(),
            end: end.map(|it| (it.count(), notes(&it))).map_err(|error| error.to_string()),
        }
    }

    pub(crate) fn of_matches(search: SearchBuilder) -> Self {
        let format = |batch: &MatchBatch, out: &mut Vec<u8>| {
            batch.for_each(|one| writeln!(out, "{one}").unwrap());
        };
        let mut text = Vec::new();
        let end = search.matches().and_then(|search| search.print(format, append_to(&mut text)));
        Self::new(text, end)
    }

    /// Each line has the key, the start, the end, and the file and lines after an `@`.
    pub(crate) fn of_incidents(search: SearchBuilder) -> Self {
        let format = |batch: &IncidentBatch, out: &mut Vec<u8>| {
            for one in (0..batch.len()).map(|row| batch.get(row)) {
                let [key, file] = [one.key(), one.file()].map(Option::unwrap_or_default);
                let (first, last) = one.lines().unwrap();
                writeln!(out, "{key} {}..{} @{file} {first}-{last}", one.start(), one.end())
                    .unwrap();
            }
        };
        let mut text = Vec::new();
        let end = search.incidents().and_then(|search| search.print(format, append_to(&mut text)));
        Self::new(text, end)
    }
}

fn append_to(text: &mut Vec<u8>) -> impl FnMut(&[u8]) -> Result<(), SearchError> {
    |piece| {
        text.extend_from_slice(piece);
        Ok(())
    }
}
