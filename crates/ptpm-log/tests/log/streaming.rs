use std::io::{self, ErrorKind, Read};

use ptpm_log::{LogError, LogReader, TimeKind};

use crate::common::{options, read, show};

/// A pipe that holds these bytes and would then block.
struct Live<'a>(Option<&'a [u8]>);

impl Read for Live<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.take().expect("waited for input while holding a record").read(buffer)
    }
}

/// The records in `bytes`, which must all be handed over before the input is read again.
pub(crate) fn assert_at_once(flags: &str, bytes: &[u8], expected: &[&str]) {
    let mut reader = options(flags).reader(Live(Some(bytes)));
    for expected in expected {
        assert_eq!(show(&reader.next_record().unwrap().unwrap()), *expected);
    }
}

fn batch(reader: &mut LogReader<impl Read>) -> Result<Vec<String>, LogError> {
    Ok(reader.next_batch()?.into_iter().flatten().map(|record| show(&record)).collect())
}

#[test]
fn a_complete_record_is_never_held_back() {
    assert_at_once("", b"a 1\n", &["1:a@1"]);
    assert_at_once("", b"1 a\r", &["1:a@1"]);
    assert_at_once("", b"#\na 1\nb 2\nc 3", &["2:a@1", "3:b@2"]);
    assert_at_once("--binary", b"a\0\0\0\0\0\0\xf0\x3f", &["1:a@1"]);
    if cfg!(feature = "logs") {
        assert_at_once("", b"Title\nevent,time\na,1\n\"b", &["3:a@1"]);
        assert_at_once("", b"a,1\n", &["1:a@1"]);
        assert_at_once("", b"{\"event\":\"a\",\"t\":1}\n", &["1:a@1"]);
        assert_at_once("", b"\xff\xfea\0 \x001\0\n\0", &["1:a@1"]);
    }
}

#[test]
fn the_reader_is_ready_until_all_that_one_read_completes_is_taken() {
    let log = "a 1\n".repeat(3000) + "b 2";
    let mut reader = LogReader::new(Live(Some(log.as_bytes())));
    assert!(!reader.is_ready());
    let mut records = batch(&mut reader).unwrap().len();
    while reader.is_ready() {
        records += batch(&mut reader).unwrap().len();
    }
    assert_eq!(records, 3000);

    let mut reader = LogReader::new(b"a 1\nb".chain(&b" 2"[..]));
    assert_eq!(batch(&mut reader).unwrap(), ["1:a@1"]);
    assert_eq!(batch(&mut reader).unwrap(), ["2:b@2"]);
    assert!(reader.next_batch().unwrap().is_none());
}

#[test]
fn a_batch_goes_on_from_a_peek_or_a_single_record() {
    let mut reader = LogReader::new(Live(Some(b"a 1\nb 2\nc 3\n")));
    assert_eq!(reader.time_kind(), None);
    assert_eq!(show(&reader.next_record().unwrap().unwrap()), "1:a@1");
    assert_eq!(reader.time_kind(), Some(TimeKind::Number));
    assert_eq!(show(&reader.peek().unwrap().unwrap()), "2:b@2");
    assert_eq!(batch(&mut reader).unwrap(), ["2:b@2", "3:c@3"]);
}

#[test]
fn an_error_is_never_followed_by_a_clean_end() {
    let mut reader = LogReader::new(&b"a 1\nb\nc 3\n"[..]);
    assert_eq!(batch(&mut reader).unwrap(), ["1:a@1"]);
    assert_eq!(batch(&mut reader).unwrap_err().line(), Some(2));
    assert_eq!(reader.next_record().unwrap_err().line(), Some(2));
}

#[test]
fn a_failed_read_does_not_end_the_line_and_an_interrupted_one_is_repeated() {
    struct Failing(Vec<ErrorKind>);
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.0.pop().map_or(Ok(0), |kind| Err(kind.into()))
        }
    }
    let log = |kind| b"a 1\nb 2".chain(Failing(vec![kind])).chain(&b"5"[..]);
    assert_eq!(read("", log(ErrorKind::Interrupted)), "1:a@1 2:b@25");
    assert_eq!(read("", log(ErrorKind::TimedOut)), "1:a@1 ! cannot read the log: timed out");
}
