//! What the targets that run whole searches share.

use std::io::Cursor;
use std::sync::LazyLock;

use ptpm::Pta;
use ptpm::search::{Log, SearchBuilder, SearchError};

/// Each `a`, unless it is at the last time of the log.
static PATTERN: LazyLock<Pta> = LazyLock::new(|| ptpm::parse_expr("a .* $%(>0)").unwrap());

/// The incidents, and then the number of bad rows or the error.
fn outcome(search: SearchBuilder) -> Vec<String> {
    let mut found = Vec::new();
    let searched = search.incidents().and_then(|search| {
        search.for_each(|incident| {
            found.push(format!("{:?} {:?} {}", incident.key(), incident.lines(), incident.start()));
            Ok::<_, SearchError>(())
        })
    });
    match searched {
        Ok(searched) => found.push(searched.bad_rows().to_string()),
        Err(error) => found.push(error.to_string()),
    }
    let ending = found.last().unwrap();
    assert!(!ending.contains(|letter: char| letter.is_control() && letter != '\n'), "{ending:?}");
    found
}

/// Checks that `log` gives the same whole and in small chunks. The high bits of `choice` set their
/// size, and whether bad rows are skipped.
pub fn check_any_cut(log: &[u8], choice: u8, set_up: impl Fn(SearchBuilder) -> SearchBuilder) {
    let search = || {
        let search =
            SearchBuilder::new(&PATTERN).log(Log::reader("log", Cursor::new(log.to_vec())));
        set_up(search.threads(1).skip_bad_rows(choice & 4 != 0))
    };
    assert_eq!(outcome(search()), outcome(search().chunk_size(1 + 3 * usize::from(choice >> 3))));
}
