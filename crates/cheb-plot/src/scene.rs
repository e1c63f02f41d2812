//! A picture in space: shaded surfaces, tubes and balls, inside a box with three axes.

use crate::figure::{Colour, Figure, RESOLUTION};
use crate::furniture::{Caption, LABEL_SIZE, Symbol, TICK_SIZE, polyline, ticks};
use crate::lettering::Text;
use crate::raster::{OVERSAMPLING, Raster, Vector, Vertex};

const SIDE: f32 = 480.0;
const CORNER: [f32; 2] = [36.0, 26.0];

/// Half the box's edge, in the figure's units.
const SCALE: f32 = 140.0;

/// Samples of the depth buffer for each unit of the figure.
const FINE: f32 = RESOLUTION * OVERSAMPLING as f32;

/// Where the viewer stands, in degrees: around from the first axis, and above the floor.
#[derive(Clone, Copy, Debug)]
pub struct View(pub f32, pub f32);

impl View {
    /// From the front left, and a little above.
    pub const USUAL: Self = Self(-58.0, 22.0);
}

/// A picture of a box in space, in the making. Each label that is not empty goes into its legend.
pub struct Scene {
    ranges: [[f64; 2]; 3],
    /// Right, down, and towards the viewer.
    axes: [Vector; 3],
    raster: Raster,
    figure: Figure,
    caption: Caption,
}

impl Scene {
    /// The box is drawn as a cube.
    pub fn new(title: &str, ranges: [[f64; 2]; 3], labels: [&str; 3], view: View) -> Self {
        let ((sin, cos), (rise, run)) =
            (view.0.to_radians().sin_cos(), view.1.to_radians().sin_cos());
        let axes = [[-sin, cos, 0.0], [rise * cos, rise * sin, -run], [run * cos, run * sin, rise]];
        let (raster, figure) = (
            Raster::new((SIDE * FINE) as usize),
            Figure::new(SIDE + 2.0 * CORNER[0] - 14.0, SIDE + 38.0),
        );
        let mut scene = Self { ranges, axes, raster, figure, caption: Caption::default() };
        scene.caption.title = title.into();
        (0..3).for_each(|axis| scene.draw_axis(axis, labels[axis]));
        scene
    }

    fn turn(&self, vector: Vector) -> Vector {
        self.axes.map(|axis| (0..3).map(|k| axis[k] * vector[k]).sum())
    }

    fn in_cube(&self, axis: usize, value: f64) -> f32 {
        let [lo, hi] = self.ranges[axis];
        (2.0 * (value - lo) / (hi - lo) - 1.0) as f32
    }

    /// The place in the depth buffer.
    fn project(&self, point: [f64; 3]) -> Vector {
        self.turn([0, 1, 2].map(|axis| self.in_cube(axis, point[axis])))
            .map(|part| FINE * (SIDE / 2.0 + SCALE * part))
    }

    fn on_page(&self, point: Vector) -> [f32; 2] {
        let turned = self.turn(point);
        [0, 1].map(|axis| CORNER[axis] + SIDE / 2.0 + SCALE * turned[axis])
    }

    /// Grid lines on the two far walls along this axis, and ticks on an edge of the outline.
    fn draw_axis(&mut self, axis: usize, label: &str) {
        const WALL: f32 = 1.04;
        let far = self.axes[2].map(|part| -WALL * part.signum());
        let others = [(axis + 1) % 3, (axis + 2) % 3];
        let edges = |along: f32| {
            let mut hinge = far;
            hinge[axis] = along;
            let [first, second] = others.map(|other| {
                let mut end = hinge;
                end[other] = -end[other];
                end
            });
            [first, hinge, second]
        };
        // The floor's axes are labelled on its near edges, and the upright one on the left.
        let [first, _, second] = edges(0.0).map(|end| self.on_page(end));
        let chosen =
            if if axis == 2 { first[0] < second[0] } else { first[1] > second[1] } { 0 } else { 2 };
        let outward = |along: f32, by: f32| {
            let [from, to] = [1, chosen].map(|k| self.on_page(edges(along)[k]));
            let direction =
                if axis == 2 { [-1.0, 0.0] } else { [to[0] - from[0], to[1] - from[1]] };
            [0, 1].map(|k| to[k] + by * direction[k] / direction[0].hypot(direction[1]))
        };
        let mut furniture = Figure::new(0.0, 0.0);
        if self.axes[2][axis].abs() < 0.99 {
            for (value, text) in ticks(self.ranges[axis], 4.5, 0.0) {
                let along = self.in_cube(axis, value);
                furniture.add(
                    polyline(edges(along).map(|end| self.on_page(end))),
                    Colour::FAINT,
                    Some(0.8),
                );
                furniture.add(
                    polyline([outward(along, 0.0), outward(along, 5.0)]),
                    Colour::INK,
                    Some(0.8),
                );
                let (by, share) = if axis == 2 { (9.0, 1.0) } else { (22.0, 0.5) };
                Text::new(&text, TICK_SIZE).draw(&mut furniture, outward(along, by), share, true);
            }
            Text::new(label, LABEL_SIZE).draw(&mut furniture, outward(0.0, 56.0), 0.5, true);
        }
        for k in 0..3 {
            let colour = if k == chosen { Colour::INK } else { Colour(205, 205, 205, 255) };
            furniture.add(
                polyline([-WALL, WALL].map(|along| self.on_page(edges(along)[k]))),
                colour,
                Some(0.8),
            );
        }
        self.figure.shapes.append(&mut furniture.shapes);
    }

    /// The image of a square grid of `side × side` points, given by rows, each with its colour.
    pub fn surface(&mut self, grid: &[([f64; 3], Colour)], side: usize) {
        let places: Vec<_> = grid.iter().map(|(point, _)| self.project(*point)).collect();
        let vertex = |index: usize| {
            // One-sided differences, since at a fold the two neighbours coincide.
            let tangent = |step: usize, at: usize| {
                let (from, to) =
                    if at + 1 < side { (index, index + step) } else { (index - step, index) };
                [0, 1, 2].map(|axis| places[to][axis] - places[from][axis])
            };
            let (u, v) = (tangent(1, index % side), tangent(side, index / side));
            let normal = [0, 1, 2]
                .map(|k| u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
            let length = normal.iter().map(|part| part * part).sum::<f32>().sqrt().max(1e-30);
            Vertex {
                place: places[index],
                normal: normal.map(|part| part / length),
                colour: grid[index].1,
            }
        };
        let vertices: Vec<_> = (0..places.len()).map(vertex).collect();
        for corner in (0..side * (side - 1)).filter(|corner| corner % side + 1 < side) {
            for triangle in [[0, 1, side], [side + 1, side, 1]] {
                self.raster.triangle(triangle.map(|offset| vertices[corner + offset]));
            }
        }
    }

    /// Adds a surface of this colour to the legend.
    pub fn mention_surface(&mut self, colour: Colour, label: &str) {
        self.caption.mention(Symbol::Patch, colour, label);
    }

    fn shows(&self, point: [f64; 3]) -> bool {
        (0..3).all(|axis| self.in_cube(axis, point[axis]).abs() <= 1.03)
    }

    /// A tube along a line through these points.
    pub fn tube(&mut self, points: &[[f64; 3]], colour: Colour, radius: f32, label: &str) {
        for pair in points.windows(2) {
            if self.shows(pair[0]) && self.shows(pair[1]) {
                let (from, to) = (self.project(pair[0]), self.project(pair[1]));
                let steps =
                    (0..3).map(|axis| (to[axis] - from[axis]).abs()).fold(1.0, f32::max).ceil();
                for share in (0..=steps as u32).map(|step| step as f32 / steps) {
                    self.raster.ball(
                        [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis])),
                        FINE * radius,
                        colour,
                    );
                }
            }
        }
        self.caption.mention(Symbol::Line, colour, label);
    }

    /// A ball at each point.
    pub fn balls(&mut self, points: &[[f64; 3]], colour: Colour, radius: f32, label: &str) {
        for &point in points {
            if self.shows(point) {
                self.raster.ball(self.project(point), FINE * radius, colour);
            }
        }
        self.caption.mention(Symbol::Dot, colour, if points.is_empty() { "" } else { label });
    }

    /// Draws the shaded image and the caption.
    pub fn finish(mut self) -> Figure {
        self.figure.images.extend(self.raster.image().map(|image| (image, CORNER)));
        self.caption.draw(&mut self.figure, CORNER[0] + SIDE / 2.0);
        self.figure
    }
}
