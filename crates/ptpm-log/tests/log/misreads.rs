//! Tables that are easy to misread without noticing, and ordinary ones that are easy to refuse.

use ptpm_log::stages::Wanted;

use crate::common::{fails, options, read, reads};
use crate::staged::{Staged, staged};
use crate::streaming::assert_at_once;

#[test]
fn a_row_may_begin_with_a_hash() {
    let numbered = "--key 1 --event 2 --time 3";
    reads(numbered, "#17,open,1\n#17,close,2\n", "1:open@1##17 2:close@2##17");
    reads(numbered, "# tickets\n\n#17,open,1\n18,open,2\n", "3:open@1##17 4:open@2#18");
    reads(numbered, "#17 open 1\n# a remark 5\n#ops shut 2\n", "1:open@1##17 3:shut@2##ops");
    reads("", "#general,1\n#random,2\n", "1:#general@1 2:#random@2");
    reads("", "#general;1\nb;2\n", "1:#general@1 2:b@2");
    reads("--key id", "#id,time,event\n#17,1,a\n18,2,b\n", "2:a@1##17 3:b@2#18");
    reads("--key #", "#,time,event\n#1,1,a\n", "2:a@1##1");
    reads("--key id", "id event time\n#17 a 1\n#no row\n", "2:a@1##17");
    fails("--key id", "id event time\n#17 a x\n", 2, "`x` is not a number");
    fails(numbered, "#17,open,1\n#18,open,x\n19,open,3\n", 2, "`x` is not a number");
    fails("", "#17,1,a\nid,time,event\n", 1, "stands above the header");
    assert_at_once(numbered, b"#17,open,1\n", &["1:open@1##17"]);
}

#[test]
fn a_comment_is_still_no_row() {
    reads("", "# Exported, 2024\na,1\n", "2:a@1");
    reads("", "#old 5\na 6\n", "2:a@6");
    reads("--event 1 --time 2", "#old 5\na 6\n", "2:a@6");
    reads("", "#rate,100\n\ntime,event\n1,a\n", "4:a@1");
    reads("", "time,event\n1,a\n# paused, then, \"resumed\n#end\n2,b\n", "2:a@1 5:b@2");
    reads("", format!("{}a 1\n", "#x\n".repeat(500)), "501:a@1");
}

#[test]
fn a_stray_quote_swallows_no_row() {
    let log = "time,event,note\n1,a,\"begins\n2,b,plain\n3,a,ends\"\n4,b,x\n";
    fails("", log, 2, "never closed before the next row");
    fails("", "time,event,note\n1,a,\"\n2,b,\"\n", 2, "never closed before the next row");
    fails("", "time,event,note\n1,a,\"x\n\n2,b,y\"\n", 2, "never closed before the next row");
    fails("", "note;time;event\n\"x;1;a\ny\";2;b\n", 2, "never closed before the next row");
    reads("", log.replace(',', "\t"), "2:a@1 3:b@2 4:a@3 5:b@4");
    reads("--csv", log, "2:a@1 5:b@4");
    assert_at_once("", b"t\tevent\n1\t\"a\n2\tb\n", &["2:\"a@1", "3:b@2"]);
}

#[test]
fn a_true_cell_with_line_breaks_is_read() {
    reads("", "time,event,note\n1,a,\"Dear all,\nso, well, yes\n\"\n2,b,\n", "2:a@1 5:b@2");
    reads("", "time\tevent\tnote\n1\ta\t\"Error\n\tat x\tat y\"\n2\tb\t\n", "2:a@1 4:b@2");
    reads("", "note,time,event\n\"one\ntwo\",1,a\n", "2:a@1");
    reads("", "time,event,note\n00:00:01,a,\"sums:\n1,2,3\"\n", "2:a@1");
}

#[test]
fn a_title_may_have_words_that_name_columns() {
    for title in [
        "Report name,Event log,Date,2024-03-04,Type,Full",
        "Name,Gearbox,Date,2024-03-04",
        "Type;Test;Time;10:00:00\nby;somebody",
        "Event,Date",
        "date=2024-03-04 name=run",
    ] {
        let log = format!("{title}\ntime,event\n1,a\n");
        assert_eq!(read("", log.as_bytes()), format!("{}:a@1", log.lines().count()));
    }
    fails("", "time,event\nx,a\ntime,event\n1,b\n", 2, "`x` is not a number");
    fails("", "time,event\nx,a\nevent,time\nb,1\n", 2, "`x` is not a number");
}

#[test]
fn a_row_of_units_is_passed_over_if_it_has_the_unit_in_use() {
    reads("", "time,event,rpm\n[s],-,1/min\n1,a,5\n", "3:a@1");
    reads("--ms", "time,event\nms,\n1500,a\n", "3:a@1.5");
    fails("", "time,event\nms,\n1500,a\n", 2, "--time-unit");
}

#[test]
fn a_key_may_have_several_columns_and_a_name_may_hold_a_comma() {
    let keys = |flags, log| staged(flags, &Wanted::default(), log);
    assert_eq!(
        keys("--key u,s", "t,op,u,s\n1,a,7,A\n2,b,,B\n3,c,,\n"),
        "2:a@1#7#A 3:b@2##B 4:c@3#"
    );
    assert_eq!(keys("--key u,s", "t,op,u,s,\"u,s\"\n1,a,7,A,x\n"), "2:a@1#x");
    assert_eq!(keys("--key u,s,v", "t,op,v,\"u,s\"\n1,a,7,x\n"), "2:a@1#x#7");
    assert_eq!(keys("--key u,u", "t,op,u\n1,a,7\n"), "2:a@1#7");
    assert_eq!(keys("--key 1,2 --event 3 --time 4", "7,A,a,1\n"), "1:a@1#7#A");
    assert_eq!(keys("--key u,s.t", r#"{"t":1,"op":"a","u":7,"s":{"t":"A"}}"#), "1:a@1#7#A");
    assert_eq!(keys("--key u,s", r#"{"t":1,"op":"a","u,s":7}"#), "1:a@1#7");
    reads("--key u,s", "t,op,u,s\n1,a,7,A\n", "2:a@1#7\x1fA");
    for given in [&["Time, s"][..], &["Time", " s"]] {
        let word = options("")
            .time_columns(given.iter().copied())
            .reader(&b"\"Time, s\",event\n1,a\n"[..])
            .read_word();
        assert_eq!(word.unwrap(), ptpm_log::parse_word("a 1").unwrap());
    }
}

#[test]
fn numbers_that_may_mean_something_else_get_a_note() {
    let note = |flags, log: &str| {
        let mut staged =
            Staged::new(&options(flags), &Wanted { chunk_size: 1, ..Wanted::default() }, 5);
        staged.feed(log.as_bytes());
        staged.sequencer.notes().first().map(ToString::to_string)
    };
    let told = note("", "time;event\n1.000;a\n2.500;b\n").unwrap();
    assert!(told.contains("1.000") && told.contains("--time-format decimal-comma"), "{told}");
    assert!(note("", "time\tevent\n999\ta\n12.500\tb\n").is_some());
    for sure in ["1.000;a\n2.5;b\n", "0.500;a\n1.000;b\n", "1.000;a\n1000.000;b\n", "1;a\n"] {
        assert_eq!(note("", &format!("time;event\n{sure}")), None);
    }
    assert_eq!(note("--time-format decimal-point", "time;event\n1.000;a\n"), None);
    assert_eq!(note("", "time,event\n1.000,a\n"), None);
    assert!(note("", "time,event\n45355.4166782407,a\n").unwrap().contains("count days"));
    assert_eq!(note("", "time,event\n45355.416678,a\n"), None);
}

#[test]
fn one_time_among_many_alike_shows_that_points_set_off_no_thousands() {
    let notes = |odd_one: &str| {
        let many = "1.500;a\n".repeat(500);
        let mut staged = Staged::new(&options(""), &Wanted::default(), 5);
        staged.feed(format!("time;event\n{many}{odd_one};a\n{many}").as_bytes());
        staged.sequencer.notes().len()
    };
    assert_eq!(["1.500", "1.5", "0.500"].map(notes), [1, 0, 0]);
}
