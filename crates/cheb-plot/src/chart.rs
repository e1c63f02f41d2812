//! A flat picture with two axes.

use tiny_skia::{PathBuilder, Rect};

use crate::figure::{Colour, Figure};
use crate::furniture::{Caption, LABEL_SIZE, Symbol, TICK_SIZE, polyline, ticks, trace};
use crate::lettering::Text;

const SIDE: f32 = 440.0;
const TOP: f32 = 42.0;

/// A flat picture in the making. Each label that is not empty goes into its legend.
pub struct Chart {
    ranges: [[f64; 2]; 2],
    left: f32,
    size: [f32; 2],
    figure: Figure,
    caption: Caption,
}

impl Chart {
    /// Both axes have the same scale, unless that would make the picture very narrow.
    pub fn new(title: &str, ranges: [[f64; 2]; 2], labels: [&str; 2]) -> Self {
        let ratio = ((ranges[1][1] - ranges[1][0]) / (ranges[0][1] - ranges[0][0])) as f32;
        let size = match ratio {
            0.4..=1.0 => [SIDE, SIDE * ratio],
            1.0..2.0 => [SIDE / ratio, SIDE],
            _ => [SIDE, SIDE],
        };
        Self::framed(title, ranges, labels, size, 0.0)
    }

    /// For the graph of a function.
    pub fn wide(title: &str, ranges: [[f64; 2]; 2], labels: [&str; 2]) -> Self {
        Self::framed(title, ranges, labels, [640.0, 320.0], 0.0)
    }

    /// For exponents, with the integer points marked if there are not too many.
    pub fn lattice(title: &str, ranges: [[f64; 2]; 2]) -> Self {
        let [width, height] = ranges.map(|[lo, hi]| hi - lo);
        let longest = width.max(height);
        let size = [width, height].map(|side| SIDE * (side / longest).max(0.3) as f32);
        let mut chart = Self::framed(title, ranges, ["$a$_{1}", "$a$_{2}"], size, 1.0);
        if longest < 45.0 {
            let [xs, ys] = ranges.map(|[lo, hi]| lo.ceil() as i32..=hi.floor() as i32);
            let points = xs.flat_map(|x| ys.clone().map(move |y| [x.into(), y.into()]));
            chart.dots(&points.collect::<Vec<_>>(), Colour::GREY, 1.4, "");
        }
        chart
    }

    fn framed(
        title: &str,
        ranges: [[f64; 2]; 2],
        labels: [&str; 2],
        size: [f32; 2],
        least_step: f64,
    ) -> Self {
        let [across, up] = [0, 1].map(|axis| {
            let widest = ticks(ranges[axis], 8.0, least_step)
                .iter()
                .map(|tick| Text::new(&tick.1, TICK_SIZE).width)
                .fold(0.0, f32::max);
            let spacing = if axis == 0 { (widest + 20.0).max(52.0) } else { 52.0 };
            ticks(ranges[axis], (size[axis] / spacing).max(2.0).into(), least_step)
        });
        let widest = up.iter().map(|tick| Text::new(&tick.1, TICK_SIZE).width).fold(20.0, f32::max);
        let left = (widest + 42.0 + (380.0 - size[0]).max(0.0) / 2.0).ceil();
        let figure = Figure::new(
            (left + size[0] + 30.0 + (380.0 - size[0]).max(0.0) / 2.0).ceil(),
            (TOP + size[1] + 60.0).ceil(),
        );
        let mut chart = Self { ranges, left, size, figure, caption: Caption::default() };
        chart.caption.title = title.into();
        let bottom = TOP + size[1];
        for (value, label) in across {
            let x = chart.place([value, 0.0])[0];
            chart.figure.add(polyline([[x, bottom], [x, bottom + 4.0]]), Colour::INK, Some(0.8));
            Text::new(&label, TICK_SIZE).draw(&mut chart.figure, [x, bottom + 15.0], 0.5, true);
        }
        for (value, label) in up {
            let y = chart.place([0.0, value])[1];
            chart.figure.add(polyline([[left, y], [left - 4.0, y]]), Colour::INK, Some(0.8));
            Text::new(&label, TICK_SIZE).draw(&mut chart.figure, [left - 8.0, y], 1.0, true);
        }
        Text::new(labels[0], LABEL_SIZE).draw(
            &mut chart.figure,
            [left + size[0] / 2.0, bottom + 37.0],
            0.5,
            true,
        );
        let label = Text::new(labels[1], LABEL_SIZE);
        let upright = label.width < 22.0;
        label.draw(&mut chart.figure, [left - widest - 25.0, TOP + size[1] / 2.0], 0.5, upright);
        chart
    }

    /// The point in the unit square of the frame.
    fn share(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| {
            (point[axis] - self.ranges[axis][0]) / (self.ranges[axis][1] - self.ranges[axis][0])
        })
    }

    fn place_share(&self, [x, y]: [f64; 2]) -> [f32; 2] {
        [self.left + self.size[0] * x as f32, TOP + self.size[1] * (1.0 - y as f32)]
    }

    fn place(&self, point: [f64; 2]) -> [f32; 2] {
        self.place_share(self.share(point))
    }

    /// Whether the point is within the frame.
    pub fn shows(&self, point: [f64; 2]) -> bool {
        self.share(point).iter().all(|share| (-1e-9..=1.0 + 1e-9).contains(share))
    }

    /// Lines through these points, cut at the frame. A point that is not finite breaks its line.
    pub fn lines(&mut self, lines: &[Vec<[f64; 2]>], colour: Colour, width: f32, label: &str) {
        let mut path = PathBuilder::new();
        for line in lines {
            let mut run: Vec<[f32; 2]> = Vec::new();
            for pair in line.windows(2) {
                let Some(ends) = clip(self.share(pair[0]), self.share(pair[1])) else { continue };
                let [from, to] = ends.map(|end| self.place_share(end));
                if run.last() != Some(&from) {
                    trace(&mut path, simplified(&std::mem::replace(&mut run, vec![from])));
                }
                run.push(to);
            }
            trace(&mut path, simplified(&run));
        }
        self.figure.add(path.finish(), colour, Some(width));
        self.caption.mention(Symbol::Line, colour, label);
    }

    /// Faint lines along both coordinate axes.
    pub fn cross(&mut self) {
        let [[left, right], [bottom, top]] = self.ranges;
        self.lines(
            &[vec![[left, 0.0], [right, 0.0]], vec![[0.0, bottom], [0.0, top]]],
            Colour::GREY,
            0.6,
            "",
        );
    }

    /// A dot at each point within the frame.
    pub fn dots(&mut self, points: &[[f64; 2]], colour: Colour, radius: f32, label: &str) {
        let mut path = PathBuilder::new();
        for [x, y] in
            points.iter().filter(|point| self.shows(**point)).map(|point| self.place(*point))
        {
            path.move_to(x, y);
            path.line_to(x + 0.01, y);
        }
        // A short line with round ends is a dot, and takes far less room than a circle's arcs.
        self.figure.add(path.finish(), colour, Some(2.0 * radius));
        self.caption.mention(Symbol::Dot, colour, label);
    }

    /// A convex polygon inside the frame, with its vertices in any order.
    pub fn polygon(&mut self, vertices: &[[f64; 2]], colour: Colour, label: &str) {
        let mut corners: Vec<_> = vertices.iter().map(|vertex| self.place(*vertex)).collect();
        let [x, y] = [0, 1].map(|axis| {
            corners.iter().map(|corner| corner[axis]).sum::<f32>() / corners.len() as f32
        });
        corners.sort_by(|a, b| (a[1] - y).atan2(a[0] - x).total_cmp(&(b[1] - y).atan2(b[0] - x)));
        let outline = polyline(corners.iter().chain(corners.first()).copied());
        self.figure.add(outline.clone(), colour.faded(55), None);
        self.figure.add(outline, colour, Some(1.8));
        self.caption.mention(Symbol::Patch, colour.faded(130), label);
    }

    /// Boxes, cut at the frame and each large enough to be seen.
    pub fn boxes(&mut self, boxes: &[[[f64; 2]; 2]], colour: Colour, label: &str) {
        let mut path = PathBuilder::new();
        for [xs, ys] in boxes {
            let corner = |x: f64, y: f64| {
                let [across, up] = self.ranges;
                self.place([x.max(across[0]).min(across[1]), y.max(up[0]).min(up[1])])
            };
            let ([left, top], [right, bottom]) = (corner(xs[0], ys[1]), corner(xs[1], ys[0]));
            Rect::from_ltrb(left - 1.5, top - 1.5, right + 1.5, bottom + 1.5)
                .into_iter()
                .for_each(|rect| path.push_rect(rect));
        }
        self.figure.add(path.finish(), colour, None);
        self.caption.mention(Symbol::Patch, colour, if boxes.is_empty() { "" } else { label });
    }

    /// Draws the frame and the caption.
    pub fn finish(mut self) -> Figure {
        let frame = Rect::from_xywh(self.left, TOP, self.size[0], self.size[1]);
        self.figure.add(frame.map(PathBuilder::from_rect), Colour::INK, Some(0.8));
        self.caption.draw(&mut self.figure, self.left + self.size[0] / 2.0);
        self.figure
    }
}

/// The part of a segment inside the unit square.
fn clip(from: [f64; 2], to: [f64; 2]) -> Option<[[f64; 2]; 2]> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for axis in 0..2 {
        let change = to[axis] - from[axis];
        if !change.is_finite() || change == 0.0 && !(0.0..=1.0).contains(&from[axis]) {
            return None;
        }
        if change != 0.0 {
            let (a, b) = (-from[axis] / change, (1.0 - from[axis]) / change);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    let at = |share: f64| {
        if share == 1.0 {
            to
        } else {
            [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
        }
    };
    (enter < leave).then(|| [at(enter), at(leave)])
}

/// Douglas and Peucker's thinning, to a twentieth of a unit.
fn simplified(points: &[[f32; 2]]) -> Vec<[f32; 2]> {
    let mut kept: Vec<_> = points.first().into_iter().copied().collect();
    let mut spans = vec![(0, points.len().saturating_sub(1))];
    while let Some((first, last)) = spans.pop().filter(|span| span.1 > 0) {
        let ([x, y], [dx, dy]) =
            (points[first], [0, 1].map(|axis| points[last][axis] - points[first][axis]));
        let distance = |index: &usize| {
            let [px, py] = [points[*index][0] - x, points[*index][1] - y];
            let along = ((px * dx + py * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
            (px - along * dx).hypot(py - along * dy)
        };
        match (first + 1..last)
            .max_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|far| distance(far) > 0.05)
        {
            Some(far) => spans.extend([(far, last), (first, far)]),
            None => kept.push(points[last]),
        }
    }
    kept
}
