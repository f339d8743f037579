//! Regions that are few enough to be drawn one by one.

use std::fmt::{self, Display};

use super::canvas::{Canvas, FEW, Pixel, path, stretch};
use super::geometry::{Border, Shape, View};

/// A region that is thinner, in pixels, has no room for dashes, and one that is shorter is a dot.
const THIN: f64 = 5.0;

/// The visible part of a region, on the page.
pub(super) struct Outline {
    corners: Vec<Pixel>,
    /// What leads from each corner to the next.
    borders: Vec<Border>,
}

impl Outline {
    /// Clips `shape` to the view, and marks where it leaves for infinity.
    pub(super) fn place(
        shape: &Shape,
        unbounded: [bool; 2],
        view: &View,
        canvas: &mut Canvas,
    ) -> Option<Self> {
        let polygon = shape.clip(view);
        let corners: Vec<_> =
            polygon.iter().map(|([x, y], _)| [canvas.x(x), canvas.y(y)]).collect();
        for axis in (0..2).filter(|&axis| unbounded[axis]) {
            let far_end = &canvas.axes[axis].span[1];
            let outermost =
                polygon.iter().zip(&corners).filter(|((point, _), _)| point[axis] == *far_end);
            if let Some(stretch) = stretch(outermost.map(|(_, pixel)| pixel[1 - axis])) {
                canvas.point_out(axis, stretch);
            }
        }
        let borders = polygon.iter().map(|(_, line)| line.border).collect();
        (!corners.is_empty()).then_some(Self { corners, borders })
    }

    pub(super) fn corners(&self) -> &[Pixel] {
        &self.corners
    }

    pub(super) fn area(&self) -> f64 {
        self.sides().map(|(a, b, _)| a[0] * b[1] - b[0] * a[1]).sum::<f64>().abs() / 2.0
    }

    fn sides(&self) -> impl Iterator<Item = (Pixel, Pixel, Border)> {
        let next = self.corners.iter().cycle().skip(1);
        let sides = self.corners.iter().zip(next).zip(&self.borders);
        sides.map(|((from, to), border)| (*from, *to, *border))
    }

    /// Its length, and its area divided by that.
    fn size(&self) -> (f64, f64) {
        let [width, height] = [0, 1].map(|axis| {
            stretch(self.corners.iter().map(|corner| corner[axis]))
                .map_or(0.0, |[low, high]| high - low)
        });
        let length = width.hypot(height);
        (length, self.area() / length.max(1.0))
    }

    fn centre(&self) -> Pixel {
        let sum = |axis: usize| self.corners.iter().map(|corner| corner[axis]).sum::<f64>();
        [0, 1].map(|axis| sum(axis) / self.corners.len() as f64)
    }

    fn whole(&self) -> impl Display {
        fmt::from_fn(|f| {
            f.write_str("M")?;
            self.corners.iter().try_for_each(|[x, y]| write!(f, "{x:.1} {y:.1} "))?;
            f.write_str("Z")
        })
    }

    fn sides_that_are(&self, wanted: Border) -> String {
        let sides = self.sides().filter(|(from, to, border)| *border == wanted && from != to);
        sides.map(|([x, y], [u, v], _)| format!("M{x:.1} {y:.1}L{u:.1} {v:.1}")).collect()
    }
}

pub(super) fn draw(outlines: &[Outline], canvas: &mut Canvas) {
    if outlines.len() <= FEW {
        return draw_in_detail(outlines, canvas);
    }
    // Among many, borders would run together and outweigh the regions.
    for outline in outlines {
        match outline.size() {
            (..2.0, _) => canvas.dot(outline.centre(), 1.2),
            _ => canvas.path("flat", outline.whole()),
        }
    }
}

fn draw_in_detail(outlines: &[Outline], canvas: &mut Canvas) {
    let mut borders = [
        (Border::Included, "edge", "bound included"),
        (Border::Excluded, "open", "bound left out"),
    ]
    .map(|kind| (kind, String::new()));
    for outline in outlines {
        match outline.size() {
            (..THIN, _) => canvas.dot(outline.centre(), 3.0),
            (_, ..THIN) => canvas.path("thin", outline.whole()),
            _ => {
                canvas.path("fill", outline.whole());
                for ((border, ..), steps) in &mut borders {
                    *steps += &outline.sides_that_are(*border);
                }
            }
        }
    }
    for ((_, class, meaning), steps) in borders.into_iter().filter(|(_, steps)| !steps.is_empty()) {
        canvas.path(class, steps);
        canvas.explain(path(class, "M0 6L20 6"), meaning);
    }
}
