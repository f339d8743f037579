use crate::common::{fails, read, reads};
use crate::streaming::assert_at_once;

#[test]
fn pairs_come_in_any_order_with_or_without_quotes() {
    let log = r#"ts=1 msg="GET \"/\" \u00e9" url=/?a=b id=7
# a comment

  cached msg=done	ts="2.5" note="time=9, event, ts" id=
ts=3 msg="C:\dir \"x\"""#;
    reads("--key id", log, "1:GET \"/\" é@1#7 4:done@2.5 5:C:\\dir \"x\"@3");
    reads("--event http.step --time AT", "at=1970-01-01T00:00:01Z http.step=a\n", "1:a@1");
    assert_at_once("", b"time=1 event=a\n", &["1:a@1"]);
}

#[test]
fn a_name_with_an_equals_sign_does_not_make_a_log_logfmt() {
    reads("", "x=1 5\nx=2 6\n", "1:x=1@5 2:x=2@6");
    reads("--event 2 --time 3", "a=1 b=2 5\n", "1:b=2@5");
    reads("", "rate=100 unit=s\n\ntime,event\n1,a\n", "4:a@1");
}

#[test]
fn a_bad_line_is_an_error_with_its_line() {
    for (line, words) in [
        ("t=2 op=\"b", "never closed"),
        ("t=2 op=\"b\"c", "text follows a closing quote"),
        ("t=2 op=b =3", "a value has no name"),
        ("t=2 t=3 op=b", "`t` comes twice"),
        ("panic: out of range", "the time is missing"),
        ("t=2", "the event is missing"),
    ] {
        fails("", format!("t=1 op=a\n{line}\nt=3 op=\"c\"\n"), 2, words);
    }
    fails("", "at=1 what=a\nat=2 what=b\n", 1, "The columns are `at`, `what`");
    assert!(read("--key di", &b"t=1 op=a id=7"[..]).contains("key `di` (did you mean `id`?)"));
}
