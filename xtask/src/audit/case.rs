//! A problem with its known answer, as a call of the library and as a command.

use chebyshev_varieties::{
    Basis, Complex64, Equations, Method, Options, Problem, Region, System, certify, expr, solve,
};
use malachite_base::rounding_modes::RoundingMode::Nearest;
use serde_json::json;

use super::claims::{Claim, Claims};
use super::exact::{Q, Z, rounded, text};
use crate::Outcome;

pub(super) const NAMES: [&str; 7] = ["x", "y", "z", "z1", "z2", "z3", "z4"];

/// The terms of one equation.
pub(super) type Terms = Vec<(Vec<i64>, f64)>;

pub(super) enum Input {
    /// Equations in the first of [`NAMES`].
    Text(Vec<String>),
    Series(Basis, Vec<Terms>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Multiplicity {
    Of(usize),
    /// The equations are not smooth there, so the notion does not apply.
    Undefined,
    /// The point is a sample from a curve of solutions.
    OnCurve,
}

#[derive(Clone, Debug)]
pub(super) struct Root {
    pub point: Vec<Z>,
    /// Other points that stand for the same solution: `±u + 2πk` for cosines without a box.
    pub images: Vec<Vec<Z>>,
    pub multiplicity: Multiplicity,
}

impl Root {
    pub(super) fn new(point: Vec<Z>, multiplicity: usize) -> Self {
        Self { point, images: Vec::new(), multiplicity: Multiplicity::Of(multiplicity) }
    }

    pub(super) fn real(x: Q, multiplicity: usize) -> Self {
        Self::new(vec![x.into()], multiplicity)
    }

    pub(super) fn is_real(&self) -> bool {
        self.point.iter().all(|z| z.im == 0)
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &Vec<Z>> {
        std::iter::once(&self.point).chain(&self.images)
    }
}

pub(super) struct Case {
    pub input: Input,
    /// Without a box, all solutions. With one, at least all the real ones in it.
    pub roots: Vec<Root>,
    /// How far a root may be from what is written, relative to its size or its unit. Zero if exact.
    pub error: Q,
    /// The natural size of each variable.
    pub units: Vec<Q>,
    pub region: Option<Vec<[Q; 2]>>,
    /// Whether the solver is given all of space. The box then only has to hold all roots.
    pub is_unbounded: bool,
    pub method: Option<Method>,
    pub digits: Option<u32>,
    pub seed: u64,
    /// The points to certify, in place of solving.
    pub points: Option<Vec<Vec<Complex64>>>,
}

/// A box, read from text as the command reads it.
pub(super) fn box_of(sides: &[[Q; 2]]) -> Outcome<Region> {
    let (mut nearest, mut outer, mut inner) = (Vec::new(), Vec::new(), Vec::new());
    for [lo, hi] in sides {
        let (lo, hi) = (expr::enclosed_constant(&text(lo))?, expr::enclosed_constant(&text(hi))?);
        nearest.push([lo.0, hi.0]);
        outer.push([lo.1[0], hi.1[1]]);
        inner.push([lo.1[1], hi.1[0]]);
    }
    Ok(Region::new(nearest)?.rounded_from(&outer).rounded_around(&inner))
}

pub(super) fn box_text(sides: &[[Q; 2]]) -> String {
    sides.iter().map(|[lo, hi]| format!("{}:{}", text(lo), text(hi))).collect::<Vec<_>>().join(",")
}

impl Case {
    pub(super) fn new(input: Input, roots: Vec<Root>, units: Vec<Q>) -> Self {
        let error = Q::default();
        Self {
            input,
            roots,
            error,
            units,
            region: None,
            is_unbounded: false,
            method: None,
            digits: None,
            seed: 0,
            points: None,
        }
    }

    pub(super) fn problem(&self) -> Outcome<Problem> {
        let mut problem: Problem = match &self.input {
            Input::Text(equations) => {
                Equations::with_variables(equations, &NAMES[..self.units.len()])?.into()
            }
            Input::Series(basis, terms) => System::from_terms(*basis, terms.clone())?.into(),
        };
        if self.is_unbounded {
            problem =
                problem.in_box(Region::cube(self.units.len(), f64::NEG_INFINITY, f64::INFINITY)?);
        } else if let Some(region) = &self.region {
            problem = problem.in_box(box_of(region)?);
        }
        Ok(self.method.into_iter().fold(problem, Problem::method))
    }

    pub(super) fn run(&self, problem: &Problem, options: Options) -> Outcome<Claims> {
        let options = self.digits.into_iter().fold(options.seed(self.seed), Options::digits);
        let Some(points) = &self.points else { return Ok(Claims::of(&solve(problem, &options)?)) };
        let found = certify(problem, points, &options)?;
        let given = found.points().iter().map(|found| found.as_ref().map(Claim::of)).collect();
        Ok(Claims { given, ..Claims::of(found.report()) })
    }

    pub(super) fn unit_doubles(&self) -> Vec<f64> {
        self.units.iter().map(|unit| rounded(unit, Nearest)).collect()
    }

    fn json(&self) -> serde_json::Value {
        let m = self.units.len();
        match &self.input {
            Input::Text(equations) => json!({"variables": &NAMES[..m], "equations": equations}),
            Input::Series(basis, equations) => {
                let terms = || (0..m).flat_map(|i| equations[i].iter().map(move |term| (i, term)));
                let a = |j: usize| terms().map(|(_, term)| term.0[j]).collect::<Vec<_>>();
                let c = |row| {
                    terms().map(|(i, term)| if i == row { term.1 } else { 0.0 }).collect::<Vec<_>>()
                };
                let (a, c): (Vec<_>, Vec<_>) = (0..m).map(|i| (a(i), c(i))).unzip();
                json!({"basis": basis.to_string(), "A": a, "C": c})
            }
        }
    }

    /// A line for bash that does what [`run`](Self::run) does.
    pub(super) fn command(&self) -> String {
        let mut line = match (&self.points, &self.input) {
            (Some(points), _) => {
                let pairs = |point: &Vec<Complex64>| point.iter().map(|z| [z.re, z.im]).collect();
                let points: Vec<Vec<_>> = points.iter().map(pairs).collect();
                format!("cheb certify <(echo '{}') <(echo '{}')", self.json(), json!(points))
            }
            (None, Input::Text(equations)) => {
                format!("cheb solve -e '{}'", equations.join("' -e '"))
            }
            (None, Input::Series(..)) => format!("cheb solve <(echo '{}')", self.json()),
        };
        if self.is_unbounded {
            line += " --box -inf:inf";
        } else if let Some(region) = &self.region {
            line += &format!(" --box '{}'", box_text(region));
        }
        line.extend(self.method.map(|method| format!(" --method {method}")));
        line.extend(self.digits.map(|digits| format!(" --digits {digits}")));
        line + &format!(" --seed {}", self.seed)
    }
}
