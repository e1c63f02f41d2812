//! One function whose zero curves or whose extrema are known by construction.

use chebyshev_varieties::{Curves, Extremum, Options, Problem, Status, Template};
use malachite_base::num::arithmetic::traits::{Abs, Square};
use malachite_base::rounding_modes::RoundingMode::Nearest;

use super::case::{NAMES, box_of, box_text};
use super::draw::Draw;
use super::exact::{Q, of_double, ratio, rounded, ten_to, text};
use super::judge::{Fault, Faults};
use super::{End, Verdict};
use crate::Outcome;

/// How far a point may be from its curve, and two points of a curve from each other, in units.
const OFF_CURVE: f64 = 1e-9;
const LONGEST_CHORD: f64 = 0.3;

/// Increasing functions of `#` that keep zero where it is.
const WRAPPERS: [&str; 6] = ["#", "#", "#", "atan(#)", "(#)*exp(x/UNIT/4)", "asinh(#)"];

pub(super) struct Single {
    function: String,
    region: Vec<[Q; 2]>,
    /// The natural size of each variable. What is known is in these units.
    units: Vec<Q>,
    known: Known,
}

enum Known {
    /// They do not meet, and their centres are in the box.
    Circles(Vec<Circle>),
    /// The zeros include those outside the box. With `is_apart`, nothing else comes near their value.
    Extremum { is_maximum: bool, value: Q, zeros: Vec<Vec<Q>>, is_apart: bool },
}

#[derive(Clone)]
struct Circle {
    centre: [Q; 2],
    radius: Q,
}

impl Circle {
    fn squared_distance(&self, [x, y]: [&Q; 2]) -> Q {
        (x - &self.centre[0]).square() + (y - &self.centre[1]).square()
    }

    fn meets(&self, other: &Self) -> bool {
        let distance = self.squared_distance(other.centre.each_ref());
        ((&self.radius - &other.radius).square()..=(&self.radius + &other.radius).square())
            .contains(&distance)
    }

    /// Its open pieces in the box, or `None` for one loop. Each side cuts off a cap, and two caps overlap if
    /// their corner is inside.
    fn pieces(&self, sides: &[[Q; 2]]) -> Option<usize> {
        let cuts = |j: usize| {
            sides[j].iter().filter(move |end| (*end - &self.centre[j]).abs() < self.radius)
        };
        let corners = sides[0].iter().flat_map(|x| sides[1].iter().map(move |y| [x, y]));
        let overlaps =
            corners.filter(|&corner| self.squared_distance(corner) < (&self.radius).square());
        let caps = cuts(0).count() + cuts(1).count();
        (caps > 0).then(|| caps - overlaps.count())
    }

    /// Twelve rational points.
    fn points(&self) -> impl Iterator<Item = [Q; 2]> {
        let turns = |(c, s): (i64, i64)| [[c, s], [-s, c], [-c, -s], [s, -c]];
        [(5, 0), (4, 3), (3, 4)].into_iter().flat_map(turns).map(|direction| {
            [0, 1].map(|j| &self.centre[j] + &self.radius * ratio(direction[j], 5))
        })
    }
}

fn variable(j: usize, units: &[Q]) -> String {
    if units[j] == 1 { NAMES[j].into() } else { format!("{}/{}", NAMES[j], text(&units[j])) }
}

fn wrapped(wrapper: &str, inner: &str, units: &[Q]) -> String {
    wrapper.replace("UNIT", &text(&units[0])).replace('#', inner)
}

fn units(draw: &mut Draw, m: usize) -> Vec<Q> {
    (0..m).map(|_| ten_to(if draw.chance(0.2) { draw.integer(-12, 12) } else { 0 })).collect()
}

/// Nothing, or a little either way.
fn nudge(draw: &mut Draw) -> Q {
    ten_to(-draw.integer(2, 25)) * Q::from(draw.integer(-1, 1))
}

fn holds(sides: &[[Q; 2]], point: &[Q]) -> bool {
    sides.iter().zip(point).all(|([lo, hi], x)| lo <= x && x <= hi)
}

/// Circles that may be tiny, nested closely, or tangent to the box or through its corner.
pub(super) fn curves(draw: &mut Draw) -> Single {
    let mut circles: Vec<Circle> = Vec::new();
    for _ in 0..draw.integer(1, 4) {
        let tiny = if draw.chance(0.3) { draw.integer(1, 9) } else { 0 };
        let mut circle = Circle {
            centre: [(); 2].map(|()| draw.number()),
            radius: ratio(draw.integer(1, 30), 10) * ten_to(-tiny),
        };
        if let Some(last) = circles.last().filter(|_| draw.chance(0.3)) {
            let radius = &last.radius * (Q::from(1) + ten_to(-draw.integer(1, 3)));
            circle = Circle { radius, ..last.clone() };
        }
        if !circles.iter().any(|other| other.meets(&circle)) {
            circles.push(circle);
        }
    }
    let mut region = vec![[Q::from(-4), Q::from(4)]; 2];
    for _ in 0..draw.integer(0, 2) {
        let circle = draw.pick(&circles);
        let point = draw.pick(&circle.points().collect::<Vec<_>>());
        for j in (0..2).filter(|&j| point[j] != circle.centre[j]) {
            let mut side = region[j].clone();
            side[usize::from(point[j] > circle.centre[j])] =
                &point[j] + &circle.radius * nudge(draw);
            let is_around =
                |circle: &Circle| side[0] < circle.centre[j] && circle.centre[j] < side[1];
            if circles.iter().all(is_around) && &side[1] - &side[0] > ratio(1, 10) {
                region[j] = side;
            }
        }
    }
    let units = units(draw, 2);
    let factor = |circle: &Circle| {
        let [x, y] =
            [0, 1].map(|j| format!("({} - {})^2", variable(j, &units), text(&circle.centre[j])));
        format!("({x} + {y} - {}^2)", text(&circle.radius))
    };
    let product = circles.iter().map(factor).collect::<Vec<_>>().join("*");
    let function = wrapped(draw.pick(&WRAPPERS), &product, &units);
    Single { function, region, units, known: Known::Circles(circles) }
}

/// A sum of squares of products, in sheared coordinates. Some zeros are on a face or just outside it, some are flat
/// or kinks, and some are raised a little into decoys.
pub(super) fn extrema(draw: &mut Draw) -> Single {
    let (m, is_hard) = (draw.pick(&[1, 1, 2, 2, 3, 4]), draw.chance(0.3));
    let units = units(draw, m);
    let (mut terms, mut zeros) = (Vec::new(), vec![Vec::<Q>::new()]);
    for j in 0..m {
        let shear = if j > 0 { ratio(draw.integer(-2, 2), 3) } else { Q::default() };
        let u = format!(
            "{} - {}*{}",
            variable(j, &units),
            text(&shear),
            variable(j.max(1) - 1, &units)
        );
        let roots = draw.roots(if m > 2 { 2 } else { 4 }, is_hard && j == 0);
        let mut factors: Vec<_> = roots
            .iter()
            .map(|(root, k)| format!("({u} - {})^{}", text(root), 2 * k.min(&2)))
            .collect();
        if draw.chance(0.3) {
            factors.push(format!(
                "(({u} - {})^2 + 1e-{})",
                text(&draw.number()),
                draw.integer(1, 6)
            ));
        }
        terms.push(factors.join("*"));
        let extended = |zero: &Vec<Q>, root: &Q| {
            [zero.clone(), vec![root + &shear * zero.last().cloned().unwrap_or_default()]].concat()
        };
        zeros = zeros
            .iter()
            .flat_map(|zero| roots.iter().map(|root| extended(zero, &root.0)))
            .collect();
    }
    let (kept, other) = (draw.pick(&zeros), draw.pick(&zeros));
    let mut region = Vec::new();
    for j in 0..m {
        let mut side = [-1, 1].map(|sign| &kept[j] + ratio(sign * draw.integer(1, 60), 10));
        if draw.chance(0.3) {
            let end = &other[j] + if is_hard { nudge(draw) } else { Q::default() };
            side[usize::from(end > kept[j])] = end.clone();
            if end == kept[j] && draw.chance(0.5) {
                // The slope does not vanish on this face, and the other zeros are lost.
                terms.push(format!("({} - {})", variable(j, &units), text(&end)));
                zeros.retain(|zero| zero[j] == end);
            }
        }
        region.push(side);
    }
    let wrapper = if draw.chance(0.1) { "sqrt(#)" } else { draw.pick(&WRAPPERS) };
    let (is_maximum, value) = (draw.chance(0.3), draw.number());
    let sign = if is_maximum { '-' } else { '+' };
    let function =
        format!("{} {sign} ({})", text(&value), wrapped(wrapper, &terms.join(" + "), &units));
    Single {
        function,
        region,
        units,
        known: Known::Extremum { is_maximum, value, zeros, is_apart: !is_hard },
    }
}

impl Single {
    fn scaled_region(&self) -> Vec<[Q; 2]> {
        self.region
            .iter()
            .zip(&self.units)
            .map(|(side, unit)| side.each_ref().map(|end| end * unit))
            .collect()
    }

    pub(super) fn command(&self) -> String {
        let name = match self.known {
            Known::Circles(_) => "curves",
            Known::Extremum { is_maximum: true, .. } => "maximize",
            Known::Extremum { .. } => "minimize",
        };
        format!("cheb {name} -e '{}' --box '{}'", self.function, box_text(&self.scaled_region()))
    }

    pub(super) fn run(&self, options: &Options) -> Outcome<Verdict> {
        let template =
            Template::whole(&self.function).single().variables(&NAMES[..self.units.len()]);
        let problem = Problem::from(template.equations()?).in_box(box_of(&self.scaled_region())?);
        let (status, notes, faults) = match &self.known {
            Known::Circles(circles) => {
                let found = chebyshev_varieties::curves(&problem, options)?;
                (found.status(), found.notes().to_vec(), self.judge_curves(circles, &found))
            }
            Known::Extremum { is_maximum, value, zeros, is_apart } => {
                let search = if *is_maximum {
                    chebyshev_varieties::maximize
                } else {
                    chebyshev_varieties::minimize
                };
                let found = search(&problem, options)?;
                (
                    found.status(),
                    found.notes().to_vec(),
                    self.judge_extremum(value, zeros, *is_apart, &found),
                )
            }
        };
        Ok(Verdict { end: End::of(status, &notes), remark: format!("{notes:?}"), faults })
    }

    fn is_unresolved(&self, point: &[Q], boxes: &[Vec<[f64; 2]>]) -> bool {
        boxes.iter().any(|cell| {
            (0..point.len()).all(|j| {
                let x = &point[j] * &self.units[j];
                cell[j][0] <= x && x <= cell[j][1]
            })
        })
    }

    fn judge_curves(&self, circles: &[Circle], found: &Curves) -> Faults {
        let mut faults = Faults::new();
        let loops = circles.iter().filter(|circle| circle.pieces(&self.region).is_none()).count();
        let open: usize = circles.iter().filter_map(|circle| circle.pieces(&self.region)).sum();
        let closed = found.curves().iter().filter(|curve| curve.is_closed()).count();
        let counts = [closed, found.curves().len() - closed];
        if found.status() == Status::Certified && counts != [loops, open] {
            faults.push((
                Fault::Figure,
                format!("{counts:?} closed and open pieces, for {:?}", [loops, open]),
            ));
        }
        let double = |x: &Q| rounded(x, Nearest);
        let units = [0, 1].map(|j| double(&self.units[j]));
        let points = found.curves().iter().flat_map(|curve| curve.points());
        let points: Vec<_> = points.map(|point| [0, 1].map(|j| point[j] / units[j])).collect();
        let distance = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let shapes: Vec<_> = circles
            .iter()
            .map(|circle| (circle.centre.each_ref().map(double), double(&circle.radius)))
            .collect();
        let is_on = |point: &[f64; 2], (centre, radius): &([f64; 2], f64)| {
            (distance(point, centre) - radius).abs() <= OFF_CURVE
        };
        let stray = points.iter().find(|point| !shapes.iter().any(|shape| is_on(point, shape)));
        faults.extend(stray.map(|point| (Fault::Invented, format!("{point:?} is on no curve"))));
        for (circle, shape) in circles.iter().zip(&shapes) {
            for known in circle.points().filter(|point| holds(&self.region, point)) {
                let place = known.each_ref().map(double);
                let is_near = |point: &[f64; 2]| {
                    is_on(point, shape)
                        && distance(point, &place) <= LONGEST_CHORD.min(shape.1) + OFF_CURVE
                };
                if !points.iter().any(is_near) && !self.is_unresolved(&known, found.unresolved()) {
                    faults.push((Fault::Missing, format!("no curve passes {place:?}")));
                }
            }
        }
        faults
    }

    fn judge_extremum(
        &self,
        value: &Q,
        zeros: &[Vec<Q>],
        is_apart: bool,
        found: &Extremum,
    ) -> Faults {
        let mut faults = Faults::new();
        if !(found.value().lo() <= *value && *value <= found.value().hi()) {
            faults.push((Fault::Figure, format!("{:?} does not hold {value}", found.value())));
        }
        let balls: Vec<_> = found
            .points()
            .iter()
            .zip(found.radii())
            .filter_map(|(point, radius)| Some((point, (*radius)?)))
            .collect();
        let is_in = |zero: &[Q], (point, radius): (&Vec<f64>, f64)| {
            (0..zero.len()).all(|j| {
                of_double(point[j]).is_some_and(|x| (x - &zero[j] * &self.units[j]).abs() <= radius)
            })
        };
        let inside: Vec<_> = zeros.iter().filter(|zero| holds(&self.region, zero)).collect();
        for zero in &inside {
            if !balls.iter().any(|&ball| is_in(zero, ball))
                && !self.is_unresolved(zero, found.unresolved())
            {
                faults.push((Fault::Missing, format!("{zero:?}, in units, is in no ball or box")));
            }
        }
        if found.status() == Status::Certified
            && (balls.len() < inside.len() || is_apart && balls.len() > inside.len())
        {
            faults.push((Fault::Figure, format!("{} points for {}", balls.len(), inside.len())));
        }
        faults
    }
}

#[test]
fn a_circle_falls_into_the_pieces_that_a_box_leaves() {
    let circle = Circle { centre: [0.into(), 0.into()], radius: 5.into() };
    let pieces = |x: [i64; 2], y: [i64; 2]| circle.pieces(&[x.map(Q::from), y.map(Q::from)]);
    assert_eq!(pieces([-5, 5], [-5, 6]), None);
    assert_eq!(pieces([-4, 4], [-4, 4]), Some(4));
    assert_eq!(pieces([-3, 9], [-4, 9]), Some(2));
    assert_eq!(pieces([-3, 9], [-3, 9]), Some(1));
    assert_eq!(pieces([-3, 3], [-3, 3]), Some(0));
}
