//! Varieties whose dimension, degree and map degree have closed forms.

use chebyshev_varieties::Status;
use chebyshev_varieties::ndarray::Array2;
use chebyshev_varieties::poly::num_bigint::BigInt;
use chebyshev_varieties::poly::num_rational::BigRational;
use chebyshev_varieties::variety::Variety;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::draw::Draw;
use super::judge::{Fault, Faults};
use crate::Outcome;

pub(super) struct Shape {
    pub family: &'static str,
    pub a: Array2<i64>,
    pub degree: i64,
    pub map_degree: i64,
    pub seed: u64,
}

fn gcd(entries: impl IntoIterator<Item = i64>) -> i64 {
    entries.into_iter().fold(0, |common, entry| common.gcd(&entry))
}

fn cross(p: [i64; 2], q: [i64; 2]) -> i64 {
    p[0] * q[1] - p[1] * q[0]
}

/// Twice the area of the convex hull: the shoelace sum over the segments that have every point on
/// their left or between their ends.
fn doubled_area(mut points: Vec<[i64; 2]>) -> i64 {
    points.sort_unstable();
    points.dedup();
    let is_edge = |&(p, q): &([i64; 2], [i64; 2])| {
        points.iter().all(|r| {
            let [u, v] = [p, q].map(|end| [end[0] - r[0], end[1] - r[1]]);
            cross(u, v) > 0 || cross(u, v) == 0 && u[0] * v[0] + u[1] * v[1] <= 0
        })
    };
    let segments = points.iter().flat_map(|&p| points.iter().map(move |&q| (p, q)));
    segments.filter(is_edge).map(|(p, q)| cross(p, q)).sum()
}

/// The degree of the map of a curve `(φ_a(t))_a` is the gcd of the entries, and a hyperplane pulls back
/// to a polynomial of the largest degree.
fn curve(draw: &mut Draw, most: i64) -> (Vec<i64>, i64, i64) {
    let factor = draw.pick(&[1, 1, 1, 2, 3]);
    let row: Vec<_> = (0..draw.integer(1, 3)).map(|_| factor * draw.integer(1, most)).collect();
    let (common, largest) = (gcd(row.clone()), row.iter().copied().max().unwrap_or(0));
    (row, largest / common, common)
}

pub(super) fn shape(draw: &mut Draw) -> Shape {
    let (family, seed) = (draw.pick(&["toric", "tensor", "cosine"]), draw.0.below(1000) as u64);
    // A cosine's map is counted in v = exp(iu), where v and 1/v have one image.
    let fold = if family == "cosine" { 2 } else { 1 };
    let (row, degree, map_degree) = curve(draw, 9);
    let (mut columns, degree, map_degree): (Vec<Vec<i64>>, _, _) = if draw.chance(0.4) {
        (row.iter().map(|&a| vec![a]).collect(), degree, fold * map_degree)
    } else if family == "tensor" || draw.chance(0.2) {
        let (other, other_degree, other_map_degree) = curve(draw, 4);
        let columns = row.iter().map(|&a| vec![a, 0]).chain(other.iter().map(|&b| vec![0, b]));
        (columns.collect(), degree * other_degree, fold * fold * map_degree * other_map_degree)
    } else {
        // By Kushnirenko, degree times map degree is the normalised area of the polygon.
        let lowest = if family == "cosine" { -5 } else { 0 };
        let points: Vec<_> = (0..draw.integer(3, 5))
            .map(|_| [draw.integer(lowest, 5), draw.integer(0, 5)])
            .collect();
        let minors: Vec<_> = (0..points.len())
            .flat_map(|i| (0..i).map(move |k| (i, k)))
            .map(|(i, k)| cross(points[i], points[k]))
            .collect();
        // With no two columns parallel, only -1 fixes them all up to sign.
        if minors.contains(&0) {
            return shape(draw);
        }
        let others = points.iter().map(|p| p.map(|entry| entry * (1 - fold)));
        let map_degree = fold * gcd(minors);
        let area = doubled_area(others.chain(points.clone()).collect());
        (points.iter().map(|p| p.to_vec()).collect(), area / map_degree, map_degree)
    };
    draw.shuffle(&mut columns);
    let a = Array2::from_shape_fn((columns[0].len(), columns.len()), |(i, j)| columns[j][i]);
    Shape { family, a, degree, map_degree, seed }
}

impl Shape {
    fn has_small_equation(&self) -> bool {
        self.a.ncols() == self.a.nrows() + 1 && self.degree <= 9
    }

    /// A point of the variety, from the parameters `t`, or `v` for cosines.
    fn point(&self, t: [i32; 2]) -> Vec<BigRational> {
        let v = t.map(|t| BigRational::from_integer(t.into()));
        let cosine = |v: BigRational| (v.recip() + v) / BigInt::from(2);
        let coordinate = |column: chebyshev_varieties::ndarray::ArrayView1<'_, i64>| {
            let powers = column.iter().zip(&v).map(|(&a, v)| v.pow(a as i32));
            match self.family {
                "toric" => powers.product(),
                "cosine" => cosine(powers.product()),
                _ => powers.map(cosine).product(),
            }
        };
        self.a.columns().into_iter().map(coordinate).collect()
    }

    /// The status is certified if every figure rests on a theorem.
    pub(super) fn check(&self) -> Outcome<(Status, Faults)> {
        let variety = Variety::new(self.family.parse()?, self.a.view())?.with_seed(self.seed);
        let (dimension, degree, map_degree) =
            (variety.dimension()?, variety.degree()?, variety.map_degree()?);
        let mut faults = Faults::new();
        let mut compare = |name: &str, found: String, known: i64| {
            if found != known.to_string() {
                faults.push((Fault::Figure, format!("the {name} is {known}, not {found}")));
            }
        };
        compare("dimension", dimension.value().to_string(), self.a.nrows() as i64);
        compare("degree", degree.value().to_string(), self.degree);
        compare(
            "map degree",
            map_degree.as_ref().map_or("null".into(), |found| found.value().to_string()),
            self.map_degree,
        );
        if self.has_small_equation() {
            let equations = variety.equations()?.into_value();
            compare("number of equations", equations.len().to_string(), 1);
            for equation in equations {
                compare("equation's degree", equation.degree().to_string(), self.degree);
                let point = self.point([101, -37]);
                let term = |(exponent, c): (&[u32], &BigInt)| {
                    exponent
                        .iter()
                        .zip(&point)
                        .fold(BigRational::one() * c, |product, (&k, x)| product * x.pow(k as i32))
                };
                let value =
                    equation.terms().map(term).fold(BigRational::zero(), |sum, term| sum + term);
                compare("equation's value on the variety", value.to_string(), 0);
            }
        }
        let is_proved = degree.method().is_theorem()
            && map_degree.is_some_and(|found| found.method().is_theorem());
        Ok((if is_proved { Status::Certified } else { Status::Numerical }, faults))
    }

    pub(super) fn command(&self) -> String {
        let row = |i| self.a.row(i).iter().map(i64::to_string).collect::<Vec<_>>().join(" ");
        let rows: Vec<_> = (0..self.a.nrows()).map(row).collect();
        let equations = if self.has_small_equation() { " --equations" } else { "" };
        format!(
            "cheb variety --family {} -A '{}'{equations} --seed {}",
            self.family,
            rows.join("; "),
            self.seed
        )
    }
}
