//! Too many regions to outline, binned into small cells that are shaded by their number.

use super::canvas::{Canvas, Pixel, stretch};

/// The side of a cell, in pixels. It keeps the file under 2 MB even if no two neighbours agree.
const CELL: f64 = 2.0;
/// From few regions to many. The palest still stands out as a single cell on white.
const SHADES: [&str; 5] = ["#8dbbea", "#5a9bdc", "#2f78c4", "#1a5597", "#0d3261"];

/// How many regions touch each cell of the frame.
pub(super) struct Raster {
    origin: Pixel,
    rows: usize,
    /// For each column, by how much the number changes at each row. So a region costs one step
    /// for each column, whatever its height.
    changes: Vec<Vec<i64>>,
}

impl Raster {
    pub(super) fn new([origin, end]: [Pixel; 2]) -> Self {
        let [columns, rows] =
            [0, 1].map(|axis| ((end[axis] - origin[axis]) / CELL).ceil() as usize);
        Self { origin, rows, changes: vec![vec![0; rows + 1]; columns] }
    }

    /// Counts a convex polygon in each cell that it touches, so that none is too small to show.
    pub(super) fn add(&mut self, corners: &[Pixel]) {
        let in_cells =
            |corner: &Pixel| [0, 1].map(|axis| (corner[axis] - self.origin[axis]) / CELL);
        let corners: Vec<_> = corners.iter().map(in_cells).collect();
        let Some([left, right]) = stretch(corners.iter().map(|corner| corner[0])) else { return };
        let cell = |place: f64, count: usize| (place as usize).min(count - 1);
        for column in cell(left, self.changes.len())..=cell(right, self.changes.len()) {
            let strip = [column as f64, column as f64 + 1.0].map(|x| x.clamp(left, right));
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            let heights = sides.filter_map(|(from, to)| heights_within(strip, *from, *to));
            if let Some([top, bottom]) = stretch(heights.flatten()) {
                self.changes[column][cell(top, self.rows)] += 1;
                self.changes[column][cell(bottom, self.rows) + 1] -= 1;
            }
        }
    }

    /// Counts a point in its cell.
    pub(super) fn add_point(&mut self, point: Pixel) {
        let [column, row] = [0, 1].map(|axis| ((point[axis] - self.origin[axis]) / CELL) as usize);
        let (column, row) = (column.min(self.changes.len() - 1), row.min(self.rows - 1));
        self.changes[column][row] += 1;
        self.changes[column][row + 1] -= 1;
    }

    /// Shades the cells, and explains the shades as numbers of `things`.
    pub(super) fn draw(mut self, canvas: &mut Canvas, things: &str) {
        for column in &mut self.changes {
            (1..column.len()).for_each(|row| column[row] += column[row - 1]);
        }
        let counts = self.changes;
        let floors = floors(counts.iter().flatten().copied());
        let shade = |count: &i64| floors.iter().rposition(|floor| floor <= count);
        let mut strokes = vec![String::new(); floors.len()];
        for (x, column) in counts.iter().enumerate() {
            let mut y = 0;
            for run in column.chunk_by(|a, b| shade(a) == shade(b)) {
                if let Some(shade) = shade(&run[0]) {
                    strokes[shade] += &format!("M{x} {y}v{}", run.len());
                }
                y += run.len();
            }
        }
        let [x, y] = self.origin;
        canvas.add(format_args!(
            r#"<g transform="translate({} {y}) scale({CELL})" shape-rendering="crispEdges">"#,
            x + CELL / 2.0
        ));
        // Fewer shades are spread over the whole range.
        let colour = |shade: usize| SHADES[(2 * shade + 1) * SHADES.len() / (2 * floors.len())];
        for (shade, steps) in strokes.iter().enumerate().filter(|(_, steps)| !steps.is_empty()) {
            canvas.add(format_args!(r#"<path stroke="{}" d="{steps}"/>"#, colour(shade)));
        }
        canvas.add("</g>");
        for (shade, floor) in floors.iter().enumerate() {
            let swatch = format!(r#"<path fill="{}" d="M0 0h20v12H0z"/>"#, colour(shade));
            match floors.get(shade + 1).map(|next| next - 1) {
                Some(last) if last == *floor => canvas.explain(swatch, floor),
                // Ranges of long numbers would not fit on the line.
                Some(_) if floors[floors.len() - 1] > 999 => {
                    canvas.explain(swatch, format_args!("{floor}+"))
                }
                Some(last) => canvas.explain(swatch, format_args!("{floor}–{last}")),
                None => canvas.explain(swatch, format_args!("{floor} or more {things} in a cell")),
            }
        }
    }
}

/// The heights at which a side enters and leaves a strip, if it meets it.
fn heights_within([left, right]: [f64; 2], [x, y]: Pixel, [u, v]: Pixel) -> Option<[f64; 2]> {
    let (first, last) = (x.min(u).max(left), x.max(u).min(right));
    let height = |at: f64| y + (v - y) * (at - x) / (u - x);
    (first <= last).then(|| if x == u { [y, v] } else { [height(first), height(last)] })
}

/// The least count of each shade. They rise by about the same factor, from the least to the
/// greatest count that occurs.
fn floors(counts: impl Iterator<Item = i64>) -> Vec<i64> {
    let counts = counts.filter(|&count| count > 0).map(|count| count as f64);
    let [least, greatest] = stretch(counts).unwrap_or([1.0; 2]);
    let factor = ((greatest + 1.0) / least).powf(1.0 / SHADES.len() as f64);
    let mut floors = vec![least as i64];
    for shade in 1..SHADES.len() {
        let floor = (least * factor.powi(shade as i32)).round().min(greatest) as i64;
        // Two digits are enough for a legend.
        let floor = floor - floor % 10_i64.pow(floor.ilog10().saturating_sub(1));
        floors.extend(Some(floor).filter(|floor| floors.last() < Some(floor)));
    }
    floors
}
