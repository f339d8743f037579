//! Searches of logs that are given as text.

use ptpm_match::Incident;
use ptpm_search::{SearchBuilder, SearchError, Searched};

use crate::common;

pub(super) fn search(pattern: &str, definitions: &[&str], log: &str) -> SearchBuilder {
    let search = common::search(pattern).log(common::log("t.log", log)).threads(1);
    definitions.iter().fold(search, |search, &definition| search.define(definition))
}

pub(super) fn incidents(search: SearchBuilder) -> Result<(Vec<Incident>, Searched), SearchError> {
    let mut found = Vec::new();
    let searched = search.incidents()?.for_each(|incident| {
        found.push(incident.clone());
        Ok::<_, SearchError>(())
    })?;
    Ok((found, searched))
}

/// The first line of each incident, in order.
pub(super) fn lines(search: SearchBuilder) -> Vec<u64> {
    let mut lines: Vec<_> =
        incidents(search).unwrap().0.iter().map(|one| one.lines().unwrap().0).collect();
    lines.sort_unstable();
    lines
}

pub(super) fn error(search: SearchBuilder) -> String {
    incidents(search).unwrap_err().to_string()
}

/// Each incident as `key start..end`, or the error. It must be the same however the log is cut.
pub(super) fn spans(search: impl Fn() -> SearchBuilder) -> Result<Vec<String>, String> {
    let run = |search: SearchBuilder| {
        let (search, mut spans) = (search.incidents()?, Vec::new());
        let kind = search.time_kind();
        search.for_each(|incident| {
            let [start, end] = [incident.start(), incident.end()]
                .map(|time| kind.format(time).unwrap_or(time.to_string()));
            let key: String = incident.key_parts().flat_map(|part| [part, " "]).collect();
            spans.push(if start == end { key + &start } else { format!("{key}{start}..{end}") });
            Ok::<_, SearchError>(())
        })?;
        Ok(spans)
    };
    let run = |search| run(search).map_err(|error: SearchError| error.to_string());
    let whole = run(search());
    for (threads, chunk_size) in [(1, 1), (3, 1), (2, 70)] {
        assert_eq!(
            run(search().threads(threads).chunk_size(chunk_size)),
            whole,
            "chunks of {chunk_size}"
        );
    }
    whole
}
