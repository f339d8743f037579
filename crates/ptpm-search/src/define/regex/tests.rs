//! The shortcuts agree with the regex crate on each line alone.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use regex_automata::meta;

use super::compiled::CompiledRegex;

/// A regex in which each `(?<>` still needs its name.
fn regexes() -> impl Strategy<Value = String> {
    let atoms = prop::sample::select(vec![
        "a",
        "b",
        "ab",
        "ba",
        " ",
        "=",
        "é",
        "1",
        r"\w",
        r"\d",
        r"\S",
        r"\s",
        ".",
        "[ab]",
        "[^a]",
        "(?s:.)",
        "^",
        "$",
        r"\A",
        r"\z",
        r"\b",
        r"\B",
        r"\n",
        "(?i:a)",
        "(?-u:\\w)",
        "",
    ]);
    atoms.prop_map(String::from).prop_recursive(4, 16, 4, |inner| {
        let counts = vec!["*", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{0,2}?", "{2,}"];
        prop_oneof![
            4 => prop::collection::vec(inner.clone(), 2..5).prop_map(|parts| parts.concat()),
            3 => (inner.clone(), prop::sample::select(counts)).prop_map(|(part, count)| format!("(?:{part}){count}")),
            3 => inner.clone().prop_map(|part| format!("(?<>{part})")),
            1 => (inner.clone(), inner).prop_map(|(one, other)| format!("({one}|{other})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn lines_and_cells_have_the_groups_that_the_regex_crate_finds(
        regex in regexes(),
        lines in prop::collection::vec("[aab1 =A]{0,9}|[ab é]{0,6}", 0..60),
    ) {
        let parts = regex.split("(?<>").enumerate();
        let regex: String = parts.map(|(n, part)| if n == 0 { part.into() } else { format!("(?<g{n}>{part}") }).collect();
        let plain = meta::Regex::new(&regex).unwrap();
        let for_lines = CompiledRegex::new(&regex, false, true).unwrap();
        let (mut rows, mut groups, mut captures) = (Vec::new(), Vec::new(), plain.create_captures());
        for (row, line) in lines.iter().enumerate() {
            plain.captures(line, &mut captures);
            if captures.is_match() {
                rows.push(row);
                let text = |name| captures.get_group_by_name(name).map_or("", |span| line[span.range()].trim());
                groups.extend(for_lines.groups().iter().map(|name| text(name)));
            }
        }

        let for_cells = CompiledRegex::new(&regex, false, false).unwrap();
        let in_cells = for_cells.search_each(lines.iter().map(|line| Some(&**line)));
        prop_assert_eq!((&in_cells.rows, &in_cells.groups), (&rows, &groups));

        let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
        let mut found = Vec::new();
        let in_lines = for_lines.search_lines(&text, |line| found.push(text[..line.start].matches('\n').count()));
        prop_assert_eq!((&found, &in_lines.groups), (&rows, &groups));
    }
}

#[test]
fn a_line_that_takes_much_backtracking_still_gets_its_groups() {
    let regex = CompiledRegex::new(r"(?<head>a*)a*a*a*a*a*=(?<tail>b)", false, false).unwrap();
    let line = format!("{}=c aa=b", "a".repeat(5000));
    assert_eq!(regex.search_each([Some(&*line)].into_iter()).groups, ["aa", "b"]);
}
