//! Conditions on the cells of tables.

use ptpm_log::{LogFormat, LogOptions};

use super::run::{error, incidents, lines, search, spans};

/// The rows, counted from 1, for which `condition` holds in a table with the columns `x` and `y`.
fn rows(condition: &str, cells: &[&str], hold: bool) -> Vec<u64> {
    let log: String =
        cells.iter().zip(1..).map(|(cells, time)| format!("{time};{cells}\n")).collect();
    let search = search("a", &[&format!("a = {condition}")], &format!("time;x;y\n{log}"));
    lines(search.hold(hold)).iter().map(|line| line - 1).collect()
}

#[test]
fn arithmetic_is_exact_at_any_size() {
    assert_eq!(rows("x + y = 0.3", &["0.1;0.2", "0.1;0.20000000000000000001"], false), [1]);
    assert_eq!(rows("x / 3 * 3 = y", &["1;1", "1;0.9999999999999999"], false), [1]);
    assert_eq!(rows("x * y > 9223372036854775807", &["4294967296;2147483648", "3;4"], false), [1]);
    assert_eq!(
        rows("x - y < -9223372036854775807", &["-9223372036854775807;1", "0;1"], false),
        [1]
    );
    assert_eq!(rows("abs(x) = 1e30 and y = 12.5", &["-1e30;12,5", "1e30;12"], false), [1]);
    assert_eq!(rows("x / y is empty", &["1;0", "1;2", ";2"], false), [1, 3]);
    assert_eq!(rows("not x / 0 > 1", &["1;0"], false), [0; 0]);
}

#[test]
fn unknown_cells_follow_the_logic_of_sql() {
    let cells = [";1", "NaN;0", "null;1", "5;", "0;"];
    assert_eq!(rows("x > 1 or y = 1", &cells, false), [1, 3, 4]);
    assert_eq!(rows("not (x > 1 and y = 1)", &cells, false), [2, 5]);
    assert_eq!(rows("x not in (5, 6)", &cells, false), [5]);
    assert_eq!(rows("x != 'a' or not x ~ /a/", &cells, false), [4, 5]);
    assert_eq!(rows("x is empty", &cells, false), [1, 2, 3]);
}

#[test]
fn two_cells_compare_as_numbers_as_dates_or_as_text() {
    let dates = "2024-03-04T10:00:00+02:00;2024-03-04 09:00:00";
    assert_eq!(
        rows("x < y", &["9;10", "9a;10a", dates, "9:00:00;10:00:00", "a;b"], false),
        [1, 3, 4, 5]
    );
    assert_eq!(rows("x = y", &["1.0;1", "01;1x"], false), [1]);
    assert_eq!(rows("x = '007'", &["7;", "007;"], false), [2]);
    assert_eq!(rows("x < '2024-03-04T09:00:00Z'", &[dates, "2024-03-04 09:00:00;"], false), [1]);
    assert_eq!(rows("x in ('ON', 1)", &["ON;", "1.0;", "2;"], false), [1, 2]);
}

#[test]
fn looking_back_passes_over_unknown_cells() {
    let cells = ["7;", "7.0;", ";", "2;", ";", "9;"];
    assert_eq!(rows("changes(x)", &cells, false), [4, 6]);
    assert_eq!(rows("not changes(x)", &cells, false), [1, 2]);
    assert_eq!(rows("prev(x) = 7", &cells, false), [2, 3, 4]);
    assert_eq!(rows("x > prev(prev(x)) + 1", &cells, false), [6]);
    assert_eq!(rows("rises(x > 5)", &cells, false), [1, 6]);
    assert_eq!(rows("falls(x > 5)", &cells, false), [4]);
    assert_eq!(rows("falls(x < 5)", &cells, false), [6]);
    assert_eq!(rows("x > 5", &cells, true), [1, 2, 3, 6]);
}

#[test]
fn a_cell_that_is_no_number_is_a_bad_row_where_it_is_reached() {
    let log = "time,kind,value\n1,temp,70\n2,door,open\n3,temp,n/a\n4,temp,20\n5,temp,80\n";
    let hot = || search("hot", &["hot = kind = 'temp' and rises(value > 50)"], log);
    let message = spans(hot).unwrap_err();
    assert!(
        message.contains("line 4") && message.contains("`n/a` in the column `value`"),
        "{message}"
    );
    assert_eq!(spans(|| hot().skip_bad_rows(true)).unwrap(), ["1", "5"]);
    assert!(error(search("hot", &["hot = value > 50"], log)).contains("line 3"));
}

#[test]
fn keys_remember_in_the_order_of_time() {
    let log = "time,id,x\n3,a,9\n1,a,9\n2,b,9\n2,a,1\n4,b,8\n";
    let up = || search("up", &["up = rises(x > 5)"], log).key("id");
    for mut found in [spans(|| up().sort(true)).unwrap(), spans(|| up().lateness(2)).unwrap()] {
        found.sort();
        assert_eq!(found, ["a 1", "a 3", "b 2"]);
    }
}

#[test]
fn a_definition_takes_the_place_of_its_name_in_the_event_column() {
    let log = "time,event,amount\n1,pay,3\n2,pay,700\n3,,900\n4,ship,\n5,note,\n";
    let definitions = ["pay = amount > 500"];
    assert_eq!(lines(search("pay", &definitions, log)), [3, 4]);
    assert_eq!(lines(search("pay ship", &definitions, log)), [4]);
    assert_eq!(lines(search("[^pay]", &definitions, log)), [0; 0]);
    let named = LogOptions::new().event_column("event");
    assert_eq!(lines(search("[^pay]", &definitions, log).log_options(named)), [5, 6]);
}

#[test]
fn ignoring_others_keeps_defined_names() {
    let log = "time,event,x\n1,a,0\n2,noise,0\n3,b,0\n4,a,0\n5,noise,1\n6,b,0\n";
    assert_eq!(lines(search("a b", &["stop = x = 1"], log).ignore_others(true)), [2]);
}

#[test]
fn groups_in_cells_are_keys_times_and_operands() {
    let log = r#"{"ts": 1, "host": "h", "msg": "open f1 at 10"}
{"ts": 2, "host": "i", "msg": "open f1 at 11"}
{"ts": 3, "host": "h", "msg": "idle"}
{"ts": 4, "host": "h", "msg": "close f1 at 15 after 7ms"}
{"ts": 5, "host": "i", "msg": "close f1 at 19 after 2ms"}
"#;
    let definitions = [
        r"open = msg ~ /open (?<file>\w+) at (?<when>\d+)/",
        r"close = msg ~ /close (?<file>\w+) at (?<when>\d+) after (?<ms>\d+)/ and ms > 5",
    ];
    let slow = || search("open close", &definitions, log).key("file,host");
    assert_eq!(spans(slow).unwrap(), ["f1 h 1..4"]);
    let by_group = || slow().log_options(LogOptions::new().time_columns(["when"]));
    assert_eq!(spans(by_group).unwrap(), ["f1 h 10..15"]);
    let json = LogOptions::new().format(LogFormat::JsonLines);
    assert_eq!(lines(search("a", &["a = /close/ and host = 'i'"], log).log_options(json)), [5]);
}

#[test]
fn sixty_four_definitions_are_the_most() {
    let log: String = (0..64).map(|x| format!("{x},{x}\n")).collect();
    let texts: Vec<_> = (0..65).map(|n| format!("d{n} = x >= {n}")).collect();
    let with = |count| {
        search(
            "(d62 & [^d63]) d63",
            &texts[..count].iter().map(|text| &**text).collect::<Vec<_>>(),
            &format!("time,x\n{log}"),
        )
    };
    assert_eq!(lines(with(64)), [64]);
    assert!(error(with(65)).contains("limit of 64"));
}

#[test]
fn slips_are_pointed_out() {
    let log = "time,speed\n1,5\n";
    let message = error(search("a", &["a = sped > 1"], log));
    assert!(message.contains("`sped`") && message.contains("`speed`"), "{message}");
    let message = error(search("fast fst", &["fast = speed > 1"], log));
    assert!(message.contains("`fst` has no definition (did you mean `fast`?)"), "{message}");
    let message = error(search("a", &["a = speed ~ /5(x/"], log));
    assert!(message.ends_with("\n  a = speed ~ /5(x/\n                ^"), "{message}");
    let (_, searched) =
        incidents(search("a | b", &["a = speed > 1", "b = rises(speed > 9)"], log)).unwrap();
    let [note] = searched.notes() else { panic!("{:?}", searched.notes()) };
    assert!(note.is_warning() && note.to_string().contains("`b`"), "{note}");
}
