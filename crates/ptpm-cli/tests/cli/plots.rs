//! `ptpm plot`. The pictures are read as a person reads them: by the labels on their axes.

use roxmltree::Document;

use crate::common::{Folder, LATE, LOG, alternating, ptpm};

struct Picture(String);

impl Picture {
    fn of(arguments: &str, log: &str) -> Self {
        Self(ptpm(&format!("plot -o - {arguments}"), log).clean())
    }

    /// One attribute of each element of a class.
    fn attributes(&self, class: &str, name: &str) -> Vec<String> {
        let document = Document::parse(&self.0).unwrap();
        let nodes = document.descendants().filter(|node| node.attribute("class") == Some(class));
        nodes.filter_map(|node| node.attribute(name)).map(str::to_owned).collect()
    }

    fn texts(&self) -> Vec<String> {
        let document = Document::parse(&self.0).unwrap();
        let nodes = document.descendants().filter(|node| node.has_tag_name("text"));
        nodes.filter_map(|node| node.text()).map(str::to_owned).collect()
    }

    fn says(&self, text: &str) -> bool {
        self.texts().iter().any(|own| own == text)
    }

    /// The value at a pixel of an axis, to one decimal. The grid has one line for each label.
    fn value(&self, axis: usize, pixel: f64) -> f64 {
        let lines = self.attributes("grid", "d").into_iter().zip(self.texts().into_iter().skip(2));
        let marks: Vec<(f64, f64)> = lines
            .filter(|(line, _)| line.contains(['V', 'H'][axis]))
            .map(|(line, label)| (numbers(&line)[axis], label.parse().unwrap()))
            .collect();
        let [(low_pixel, low), .., (high_pixel, high)] = marks[..] else { panic!("{}", self.0) };
        ((low + (pixel - low_pixel) / (high_pixel - low_pixel) * (high - low)) * 10.0).round()
            / 10.0
    }

    /// The distinct corners of each path of a class, sorted.
    fn shapes(&self, class: &str) -> Vec<Vec<(f64, f64)>> {
        let corners = |path: &String| {
            let pixels = numbers(path);
            let mut corners: Vec<_> =
                pixels.chunks(2).map(|at| (self.value(0, at[0]), self.value(1, at[1]))).collect();
            corners.sort_by(|a, b| a.partial_cmp(b).unwrap());
            corners.dedup();
            corners
        };
        self.attributes(class, "d").iter().map(corners).collect()
    }

    fn dots(&self) -> Vec<(f64, f64)> {
        let [x, y] = ["cx", "cy"].map(|name| numbers(&self.attributes("dot", name).join(" ")));
        x.into_iter().zip(y).map(|(x, y)| (self.value(0, x), self.value(1, y))).collect()
    }
}

fn numbers(path: &str) -> Vec<f64> {
    let parts = path.split(|letter: char| letter.is_alphabetic() || letter == ' ');
    parts.filter(|part| !part.is_empty()).map(|part| part.parse().unwrap()).collect()
}

#[test]
fn the_default_axes_are_start_and_the_first_parameter() {
    let picture = Picture::of("-e 'a%(>p) b%(<q)'", "x 1\na 4\nb 6\n");
    assert_eq!(picture.shapes("fill"), [[(1.0, 0.0), (1.0, 3.0), (4.0, 0.0)]]);
    assert_eq!(picture.shapes("edge")[0], [(1.0, 0.0), (4.0, 0.0)]);
    assert_eq!(picture.shapes("open")[0], picture.shapes("fill")[0]);
    assert!(picture.says("start") && picture.says("p") && picture.says("1 match"));
    assert!(picture.attributes("arrow", "d").is_empty());
    assert!(Picture::of("-e 'a b'", "a 4\nb 6\n").says("end"));
}

#[test]
fn the_other_variables_are_projected_away() {
    // `start + p < 4` and `end = start + q` with `6 <= end < 7` leave `p + 2 < q < 6`.
    let picture = Picture::of("-e '(a%(>p) b $)%(=q)' --axes q,p", "x 1\na 4\nb 6\nx 7\n");
    assert_eq!(picture.shapes("fill"), [[(2.0, 0.0), (5.0, 3.0), (6.0, 0.0), (6.0, 3.0)]]);
}

#[test]
fn a_view_cuts_regions_but_only_infinity_gets_an_arrow() {
    let cut = Picture::of("-e 'a%(>p)' --view start=2..,p=..1", "x 1\na 4\n");
    assert_eq!(cut.shapes("fill"), [[(2.0, 0.0), (2.0, 1.0), (3.0, 1.0), (4.0, 0.0)]]);
    assert!(!cut.says("goes on to infinity"));
    assert!(Picture::of("-e 'a%(<p)' --view p=0..9", "x 1\na 4\n").says("goes on to infinity"));
    assert!(Picture::of("-e 'a%(>p)' --view start=4..5", "x 1\na 4\n").shapes("fill").is_empty());
}

#[test]
fn lines_and_points_stay_visible() {
    let log = "a 1\nb 3\na 5\nb 9\n";
    let lines = Picture::of("-e 'a b%(=p)'", log).shapes("thin");
    assert_eq!(lines, [[(0.0, 2.0), (1.0, 2.0)], [(3.0, 4.0), (5.0, 4.0)]]);
    assert_eq!(Picture::of("-e 'a%(=0) b%(=p)'", log).dots(), [(1.0, 2.0), (5.0, 4.0)]);
    assert_eq!(Picture::of("-e 'a%(=0) b%(=p)' -m 1", log).dots(), [(1.0, 2.0)]);
}

#[test]
fn numbers_that_no_float_holds_are_drawn_like_small_ones() {
    let epoch = "a 1700000000.000000001\nb 1700000000.000000003\na 1700000000.000000005\nb 1700000000.000000009\n";
    let picture = Picture::of("-e 'a b%(=p)'", epoch);
    assert!(picture.says("start − 1700000000, in units of 1e-10"), "{:?}", picture.texts());
    assert_eq!(picture.shapes("thin")[1], [(30.0, 40.0), (50.0, 40.0)]);
    let picture = Picture::of("-e 'a%(=0) b%(=p)'", "a 1e400\nb 3e400\na 5e400\nb 9e400\n");
    assert!(picture.says("p, in units of 1e399"));
    assert_eq!(picture.dots(), [(10.0, 20.0), (50.0, 40.0)]);
}

#[test]
fn a_dated_log_has_dates_on_its_axis() {
    let log = "2024-03-04T22:00:00Z a\n2024-03-05T03:00:00Z a\n";
    let picture = Picture::of("-e '$%(>p)' --until last", log);
    for label in ["start (UTC)", "22:00", "2024-03-04", "00:00", "2024-03-05"] {
        assert!(picture.says(label), "{label} in {:?}", picture.texts());
    }
    let view = "--view start=2024-03-04T23:00:00Z..2024-03-04T23:00:30Z";
    assert!(Picture::of(&format!("-e '$%(>p)' --until last {view}"), log).says("23:00:10"));
    assert!(
        Picture::of("-e '$%(>p)' --until last", "2024-01-01 a\n2024-01-06 a\n").says("2024-01-03")
    );
}

#[test]
fn one_axis_counts_the_matches_that_admit_each_value() {
    let log = "a 0\nb 2\na 3\nb 5\na 6\nb 13\n";
    assert_eq!(Picture::of("-e 'a b%(=p)' --axes p", log).dots(), [(2.0, 2.0), (7.0, 1.0)]);
    // `[2, 7]` twice and `[7, 12]` meet in one value, and open ends do not.
    assert_eq!(Picture::of("-e 'a b%[p - 5, p]' --axes p", log).dots(), [(7.0, 3.0)]);
    assert_eq!(Picture::of("-e 'a b%(p - 5, p]' --axes p", log).dots(), []);
    let rising = Picture::of("-e 'a b%(<p)' --axes p", log);
    assert_eq!(rising.value(1, numbers(&rising.attributes("arrow", "d")[0])[1]), 3.0);
}

#[test]
fn large_sets_are_binned_and_then_thinned() {
    let (pattern, log) = ("-e '((a b)+ $)%(=p)'", alternating(400));
    let binned = Picture::of(pattern, &log);
    assert!(binned.says("20100 matches") && binned.0.contains("matches in a cell"));
    assert!(binned.0.len() < 2_000_000);
    let thinned = Picture::of(&format!("{pattern} --max-memory 1M"), &log);
    assert!(
        thinned.says("20100 matches, of which a random 1 in 4 is drawn"),
        "{:?}",
        thinned.texts()
    );
    ptpm("plot -o - -e a --axes start --max-memory 64K", alternating(2000))
        .fails_with(&["--max-memory"]);
}

#[test]
fn names_are_escaped() {
    let folder = Folder::new().with("a&b.log", "</text>\u{1} 1\n");
    folder.run("plot -e '\"</text>\u{1}\"' a&b.log --output out.svg").clean();
    let picture = Picture(folder.read("out.svg"));
    assert!(picture.says("\"</text>\\u{1}\"") && picture.says("1 match in a&b.log"));
}

#[test]
fn no_match_gives_an_empty_plot_and_status_1() {
    for axes in ["p", "start,p"] {
        let run = ptpm(&format!("plot -o - {LATE} --where 'p > 99' --axes {axes}"), LOG);
        assert_eq!((run.status, &*run.err), (1, "note: nothing matches, so the plot is empty\n"));
        assert!(Picture(run.out).says("0 matches"));
    }
}

#[test]
fn a_faulty_flag_is_explained_and_nothing_is_overwritten() {
    let folder = Folder::new().with("app.log", LOG).with("old.svg", "old");
    for (flags, part) in [
        ("-o old.svg --axes start,q", "start, end, p"),
        ("-o old.svg --axes p,p", "two different"),
        ("-o old.svg --axes start,end,p", "two different"),
        ("-o old.svg --view 0..5", "p=0..5"),
        ("-o old.svg --view end=0..5", "not an axis"),
        ("-o old.svg --view p=5..5", "empty"),
        ("-o old.svg --view p=..x", "p=..x"),
        ("-o plot.png", "SVG"),
        ("-o ./app.log", "reads"),
        ("-o absent/plot.svg", "absent/plot.svg: "),
        ("", "--output"),
    ] {
        folder.run(&format!("plot {LATE} app.log {flags}")).fails_with(&[part]);
    }
    assert_eq!([folder.read("app.log"), folder.read("old.svg")], [LOG, "old"]);
}
