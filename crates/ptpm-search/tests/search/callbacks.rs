//! Notes as data, stopping, and inputs that stay open. A fault here may show as a test that hangs.

use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Duration;

use ptpm_reach::Goal;
use ptpm_search::{Log, Note, NoteKind, SearchError};

use crate::common::{log, search};

/// A log that has `text` and stays open while its writer lives.
fn open_pipe(text: &str) -> (Log, io::PipeWriter) {
    let (reader, mut writer) = io::pipe().unwrap();
    writer.write_all(text.as_bytes()).unwrap();
    (Log::reader("pipe", reader), writer)
}

fn kinds(notes: &[Note]) -> Vec<NoteKind> {
    notes.iter().map(Note::kind).collect()
}

#[test]
fn each_way_to_run_a_search_gives_its_answer() {
    let open = || search("a b%(=p)").log(log("log", "a 1\nb 3\na 4\nb 9\n")).matches().unwrap();
    assert_eq!(open().count().unwrap().count(), 2);
    assert_eq!(open().match_set().unwrap().0[1].lines(), Some((3, 4)));
    assert_eq!(open().optimum("p", Goal::Maximize).unwrap().0.to_string(), "p <= 5");
    assert_eq!(
        open().summary().unwrap().0[0].each_ref().map(|it| it.to_string()),
        ["p >= 2", "p <= 5"]
    );
    assert!(open().optimum("q", Goal::Maximize).is_err());
    assert!(search("a").matches().unwrap_err().to_string().contains("no log"));
}

#[test]
fn notes_wait_for_the_end_unless_somebody_listens() {
    let noisy = || search("a | missing").log(log("log", "a 1\na 1\na soon\n")).skip_bad_rows(true);
    let early = [NoteKind::EqualTimes, NoteKind::BadRow];
    let late = [NoteKind::BadRowCount, NoteKind::MissingEvent];
    assert_eq!(kinds(noisy().matches().unwrap().count().unwrap().notes()), [early, late].concat());
    let (sender, heard) = mpsc::channel();
    let search = noisy().on_note(move |note| sender.send(note).unwrap());
    assert_eq!(kinds(search.matches().unwrap().count().unwrap().notes()), late);
    assert_eq!(kinds(&heard.iter().collect::<Vec<_>>()), early);
}

#[test]
fn a_search_can_be_cancelled_while_its_pipe_is_silent() {
    for (text, threads) in [("", 1), ("a 1\n", 1), ("a 1\n", 4)] {
        let ((log, _open), mut polls) = (open_pipe(text), 0..);
        let search =
            search("a").log(log).threads(threads).stop_when(move || polls.next() > Some(3));
        assert!(search.matches().and_then(|search| search.count()).unwrap_err().is_cancelled());
    }
}

#[test]
fn enough_results_end_a_search_whose_reading_thread_is_blocked() {
    let (log, _open) = open_pipe(&(1..3000).map(|time| format!("a {time}\n")).collect::<String>());
    let search = search("a").log(log).threads(3).chunk_size(100).max_count(2990);
    assert_eq!(search.matches().unwrap().count().unwrap().count(), 2990);
}

#[test]
fn a_live_search_that_is_stopped_ends_with_what_it_was_sent() {
    let (log, _open) = open_pipe("a 1\nb 2\na 3\nb 4\nhalf a li");
    let search = search("a b").log(log).live(true).lateness(3600).stop_when(|| true);
    let searched = search.incidents().unwrap().count().unwrap();
    assert_eq!((searched.count(), searched.notes()), (2, &[][..]));
}

#[test]
fn a_slow_reader_of_the_results_raises_no_false_alarm() {
    // The reply is waiting all the while that the first alert is being handed over.
    let (log, mut writer) = open_pipe("time,event,id\n1,ask,x\n2,ask,y\n");
    let search = search("ask ([^reply]* $)%(>0.3)").key("id").log(log).live(true).lateness(0);
    let (mut writer, mut keys) = (Some(&mut writer), Vec::new());
    let search = search.max_count(2).incidents().unwrap();
    let searched = search.for_each(|alert| {
        keys.extend(alert.key().map(String::from));
        if let Some(writer) = writer.take() {
            writer.write_all(b"2.2,reply,y\n3,ask,z\n").unwrap();
            std::thread::sleep(Duration::from_millis(600));
        }
        Ok::<_, SearchError>(())
    });
    assert_eq!((searched.unwrap().bad_rows(), keys), (0, vec!["x".into(), "z".into()]));
}
