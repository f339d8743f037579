use std::io::{Seek, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use ptpm_log::LogFormat;
use ptpm_log::stages::{Cut, Cutter, EventUse, Wanted};

use crate::common::{Pieces, options, seeded};
use crate::staged::{Staged, cut_up, skipping, staged};

fn cells(names: &[&str]) -> Wanted {
    let cells = names.iter().map(|&name| name.into()).collect();
    Wanted { event: EventUse::Unread, cells, ..Wanted::default() }
}

#[test]
fn the_rows_after_a_bad_one_are_read() {
    assert_eq!(skipping("", "a 1\nb\nc 2024-03-04\nd -1\ne 2\n"), "1:a@1 [2] [3] [4] 5:e@2");
    assert_eq!(
        skipping("", "event,time\na,x\nb,1\nc,2,3\n\"d\"x,3\ne,4"),
        "[2] 3:b@1 [4] [5] 6:e@4"
    );
    assert_eq!(skipping("", "event,time\na,1\n\"b,2\nc,3\n"), "2:a@1 [3] 4:c@3");
    assert_eq!(
        skipping("", "{\"t\":1,\"op\":\"a\"}\n{\n{\"t\":2,\"op\":\"b\"}"),
        "1:a@1 [2] 3:b@2"
    );
    assert_eq!(skipping("", b"a 1\n\xc2\xf5\xee\xe4 2\nb\xe9 3\n"), "1:a@1 [2] 3:bé@3");
}

#[test]
fn text_in_another_code_page_spoils_one_object_of_an_array() {
    let log = b"[{\"t\":1,\"op\":\"a\"},\n{\"t\":2,\n\"op\":\"\xc2\xf5\xee\xe4\"},{\"t\":3,\"op\":\"\xe9\"}]";
    assert_eq!(skipping("", log), "1:a@1 [2] 3:é@3");
    assert!(staged("", &Wanted::default(), log).contains("iconv"));
}

#[test]
fn lines_that_each_close_a_quote_and_open_one_are_bad_rows_one_by_one() {
    let log = "event,time\na,1\n".to_owned() + &"x\",\"y\n".repeat(300);
    let mut staged = Staged::new(&options(""), &Wanted::default(), 0);
    // Most are told before the log ends, so none was read on to its end.
    assert!(staged.feed(log.as_bytes()).matches("never closed").count() > 200);
}

#[test]
fn a_line_over_the_limit_is_one_bad_row() {
    let log = format!("a 1\n{} 2\r\nb 3\n", "x".repeat(17 << 20));
    let all = cut_up("", &Wanted::default(), log.as_bytes(), 1 << 20, 1);
    assert_eq!(all, "1:a@1 [line 2: the line is over the limit of 16 MiB; shorten it] 3:b@3");
}

#[test]
fn cells_are_the_same_in_every_format() {
    for log in [
        "time,v,w\n1,2.5,x y\n2,,NaN\n",
        "\n{\"time\":1,\"v\":2.5,\"w\":\"x y\"}\n{\"time\":2,\"w\":null}\n",
        "[\n{\"time\":1,\"v\":2.5,\"w\":\"x y\"},\n{\"time\":2,\"w\":\"\"}]",
        "\ntime=1 v=2.5 w=\"x y\"\ntime=2 v=\n",
    ] {
        assert_eq!(staged("", &cells(&["V", "w"]), log), "2:@1=2.5=x y 3:@2=?=?");
    }
    assert_eq!(staged("", &cells(&["event"]), "a 1\n"), "1:@1=a");
    assert_eq!(staged("", &cells(&["v"]), "t v w\n1 5 6\n"), "2:@1=5");
    assert_eq!(staged("--time 1", &cells(&["3"]), "1,5,6\n"), "1:@1=6");
    assert_eq!(staged("", &cells(&["2"]), "time,1,2\n1,5,6\n"), "2:@1=6");
    let lines = Wanted { whole_lines: true, event: EventUse::MayBeEmpty, ..Wanted::default() };
    assert_eq!(staged("", &lines, "t,event\n1,\n2,\"b\"\n"), "2:@1<1,> 3:b@2<2,\"b\">");
}

#[test]
fn an_unknown_column_gets_the_nearest_name() {
    assert!(staged("", &cells(&["evnt"]), "a 1\n").contains("did you mean `event`?"));
    for log in ["time,speed\n1,2\n", "{\"time\":1,\"speed\":2}", "time=1 speed=2"] {
        let all = staged("", &cells(&["sped"]), log);
        assert!(all.contains("`sped`") && all.contains("did you mean `speed`?"), "{all}");
    }
    assert!(
        staged("", &cells(&["speed"]), "t,Speed (km/h)\n1,2\n").contains("mean `Speed (km/h)`")
    );
    assert_eq!(staged("", &cells(&["v"]), "{\"t\":1}\n{\"t\":2,\"v\":[3]}"), "1:@1=? 2:@2=[3]");
}

#[test]
fn cells_have_the_decimal_marks_of_their_table() {
    let numbers = |flags, log: &str| {
        let mut cutter = Cutter::new(&options(flags), &cells(&["v"])).unwrap();
        assert!(cutter.read(&mut log.as_bytes()));
        let (Cut::Chunk(mut chunk), mut rows) = (cutter.cut(), Default::default()) else {
            panic!()
        };
        chunk.parse(&mut rows);
        let (numbers, others) = rows.cells[0].numbers();
        let show = |row| {
            assert_eq!(numbers.get(row), rows.cells[0].number(row));
            numbers
                .get(row)
                .map_or(if others.contains(&row) { "!" } else { "?" }.into(), |n| n.to_string())
        };
        (0..numbers.len()).map(show).collect::<Vec<String>>().join(" ")
    };
    assert_eq!(
        numbers("", "t;v\n1;-1,234\n2;1e-2\n3;\n4;x\n5;+3\n6;1.234,5\n"),
        "-1.234 0.01 ? ! 3 !"
    );
    assert_eq!(numbers("", "t\tv\n1\t1,234\n2\t-0,5\n3\t-1,234\n4\t--1\n"), "! -0.5 ! !");
    assert_eq!(
        numbers("--time-format decimal-comma", "t;v\n1;-1.234\n2;1.234,5\n"),
        "-1234 1234.5"
    );
}

#[test]
fn the_key_file_is_the_name_of_the_log_unless_it_is_a_column() {
    let wanted = Wanted { file: Some("x.log".into()), ..Wanted::default() };
    assert_eq!(staged("--key file", &wanted, "a 1\n"), "1:a@1#x.log");
    assert_eq!(staged("--key file,id", &wanted, "t,op,id\n1,a,7\n"), "2:a@1#x.log#7");
    assert_eq!(staged("--key file", &wanted, "t,op,file\n1,a,y\n"), "2:a@1#y");
    assert_eq!(staged("--key id,file", &wanted, "t=1 op=a id=7\n"), "1:a@1#7#x.log");
}

#[test]
fn a_file_that_follows_another_may_repeat_the_header_or_not() {
    for (next, expected) in [
        ("b,2\n", "1:b@2"),
        ("event,time\nb,2\n", "2:b@2"),
        ("\u{feff}Title\n\nevent,time\r\nb,2\r\n", "4:b@2"),
        ("time,event\n2,b\n", "2:b@2"),
        ("#b,2\n", "1:#b@2"),
    ] {
        for first in ["event,time\na,1\nc,1", "event,time\n"] {
            let mut log = Staged::new(&options(""), &Wanted::default(), 0);
            assert_eq!(log.feed(first.as_bytes()), if first.len() > 11 { "2:a@1" } else { "" });
            log.cutter.begin_file();
            log.cutter.begin_file();
            assert_eq!(log.feed(Pieces(next.as_bytes(), vec![1])), expected);
            assert_eq!(log.feed(&b""[..]), "");
        }
    }
}

#[test]
fn a_bad_row_at_the_top_of_a_following_file_holds_nothing_up() {
    let mut log = Staged::new(&options("--key id"), &Wanted::default(), 0);
    assert_eq!(log.feed(&b"time,event,id\n1,a,x\n"[..]), "2:a@1#x");
    log.cutter.begin_file();
    let all = log.feed(&b"of a line\n2,b,y\n"[..]);
    assert!(all.starts_with("[line 1: ") && all.ends_with("] 2:b@2#y"), "{all}");
}

#[test]
fn a_long_quoted_cell_is_not_parsed_again_for_each_chunk() {
    let cell = "  \"\"name\"\": \"\"value\"\",\n".repeat(20_000);
    let log = format!("time,event,note\n1,a,\"{cell}\"\n2,b,\n");
    // Each chunk would otherwise cost as much as all before it, which would take many minutes.
    assert_eq!(cut_up("", &Wanted::default(), log.as_bytes(), 64, 0), "2:a@1 20003:b@2");
}

#[test]
fn few_chunks_are_parsed_twice() {
    let log = "time,note,event\n".to_owned() + &"1.5,\"x\ny\nz\",a\n".repeat(2000);
    let mut staged = Staged::new(&options(""), &Wanted { chunk_size: 100, ..Wanted::default() }, 4);
    assert_eq!(staged.feed(log.as_bytes()).split(' ').count(), 2000);
    assert!(staged.redone < 10, "{}", staged.redone);
}

#[test]
fn a_file_whose_chunks_read_themselves_gives_the_same() {
    let row = |n| format!("{n},e{},{}\r\n", n % 3, if n == 9000 { "\"x\ny\"" } else { "z" });
    let log =
        (0..12_000).map(row).fold("time,event,note\n".to_owned(), |log, row| log + &row) + "x";
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(format!("read before{log}").as_bytes()).unwrap();
    for chunk_size in [1, 1000] {
        file.seek(std::io::SeekFrom::Start(11)).unwrap();
        let mut staged = Staged::new(&options(""), &Wanted { chunk_size, ..Wanted::default() }, 3);
        staged.run(|cutter| cutter.read_file(&file));
        assert_eq!(staged.end(), cut_up("", &Wanted::default(), log.as_bytes(), 1 << 20, 0));
        assert_eq!(staged.cutter.position(), log.len() as u64);
    }
}

#[test]
fn columnar_files_are_told_from_text_that_begins_like_them() {
    let first = |log: &[u8]| cut_up("", &Wanted::default(), Pieces(log, vec![1]), 100, 0);
    assert_eq!(first(b"PAR1\x15\x04"), "Parquet 5");
    assert_eq!(first(b"ARROW1\0\0"), "Arrow 7");
    assert_eq!(first(b"\xff\xff\xff\xff\x10"), "Arrow 4");
    for name in ["PAR1", "PARE", "ARROW1", "BZh9", "[]"] {
        assert_eq!(first(format!("{name} 5\n").as_bytes()), format!("1:{name}@5"));
    }
}

#[test]
fn a_text_log_has_the_lines_that_other_tools_count() {
    let text = |log: &[u8]| {
        let mut cutter =
            Cutter::new(&options("").format(LogFormat::Text), &Wanted::default()).unwrap();
        let (mut input, mut all) = (Pieces(log, vec![1]), String::new());
        loop {
            match cutter.cut() {
                Cut::Chunk(mut chunk) => all += chunk.text().0,
                Cut::NeedsInput if cutter.read(&mut input) => {}
                Cut::NeedsInput => cutter.end(),
                _ => return all,
            }
        }
    };
    assert_eq!(text(b"one\r\n1%\r2%\r\n\0\x81\xe9\nlast"), "one\n1% 2%\n\0\u{81}é\nlast\n");
    assert_eq!(text(b"one\rtwo\r"), "one\ntwo\n");
}

/// A cell that is mostly `good`, and may be padded, quoted or broken.
fn cell(good: &'static str) -> impl Strategy<Value = String> {
    let odd = "( |\"|\"\"|,|;|\t|\n|\r\n|#|é|\0|Total|1|,5|\\.|x{70}){0,3}";
    (prop_oneof![12 => good, 1 => odd], 0..12).prop_map(|(text, form)| match form {
        0..3 => format!("\"{}\"", text.replace('"', "\"\"")),
        3 => format!(" {text} "),
        _ => text,
    })
}

fn table() -> impl Strategy<Value = String> {
    let numbers = "[0-9]{1,4}([.,][0-9]{1,3})?|[0-9]{1,20}";
    let dates = "2024-0[23]-(04|04|04|30)[TT ][0-2][0-9]:[0-6][0-9]:[0-6][0-9](\\.[0-9]{1,10})?(Z|Z|Z|\\+01:00| PM|)";
    let row = |time| {
        (
            cell("[a-c]{1,2}|[a-z]{14,17}"),
            cell(time),
            cell("[a-z\n]{0,2}|[a-z\"]{0,80}"),
            cell("[0-9]{0,3}"),
        )
    };
    let rows = prop_oneof![vec(row(numbers), 0..25), vec(row(dates), 0..25)];
    (rows, select(vec![",", ";", "\t"]), select(vec!["", "", "", "+"]), "\n|\r\n").prop_map(
        |(rows, separator, spare, end)| {
            let line =
                |(a, b, c, d)| [a, b, c, d].join(separator) + &spare.replace('+', separator) + &end;
            let header = ["event", "time", "note", "id"].join(separator) + "\n";
            rows.into_iter().map(line).fold(header, |log, line| log + &line)
        },
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    /// A chunk of one short line leaves no room for the fast path, and has no date to repeat.
    #[test]
    fn a_table_gives_the_same_rows_and_faults_however_it_is_cut(
        log in table(),
        flags in select(vec!["", "--key id", "--key note,id --csv", "--timezone +01:00"]),
        chunk_size in 1..300_usize,
        ahead in 0..4_usize,
        sizes in vec(1..200_usize, 1..4),
    ) {
        let (wanted, log) = (Wanted { cells: vec!["id".into()], ..Wanted::default() }, log.as_bytes());
        let by_line = cut_up(flags, &wanted, log, 1, 0);
        prop_assert_eq!(&cut_up(flags, &wanted, log, 1 << 16, 0), &by_line);
        prop_assert_eq!(&cut_up(flags, &wanted, Pieces(log, sizes), chunk_size, ahead), &by_line);
    }

    #[test]
    fn a_plain_log_gives_the_same_rows_and_faults_however_it_is_cut(
        lines in vec("[1-3] [0-9]|[1-3] [0-9]|a 5|5 a|12 13|1 2\\.5|1 2,5|a 10:00:00|x|#", 0..12),
        chunk_size in 1..30_usize,
        ahead in 0..6_usize,
    ) {
        let log = format!("1 2\n1 2\n{}", lines.join("\n"));
        let read = |chunk_size, ahead| cut_up("", &Wanted::default(), log.as_bytes(), chunk_size, ahead);
        prop_assert_eq!(read(chunk_size, ahead), read(1 << 16, 0));
    }
}
