//! Polynomial systems as a problem: searched by Chebyshev models, and proved on the exact coefficients.

use std::sync::OnceLock;

use cheb_poly::System;
use cheb_roots::internal::{
    Big, Enclosure, Endpoint, Kind, Point, Polynomials, Prover, Real, Round, Run,
};
use cheb_roots::{Formulas, Interval};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::cell::{self, Cell};
use crate::descent::{self, sampler};
use crate::model::{self, Frame, Model, ModelExaminer, Source};
use crate::problem::{Pass, Problem, Proof};
use crate::root::Root;
use crate::search::{Candidate, Patience, search};

pub(crate) struct SeriesProblem<'a> {
    /// Real, and in no root-system basis.
    system: &'a System,
    prover: Prover<'a>,
    degrees: Vec<usize>,
    whole: &'a Cell,
    /// Needed only where something is singular or on the boundary.
    formulas: OnceLock<Formulas>,
}

impl<'a> SeriesProblem<'a> {
    /// `None` if the system is not polynomial, or its dense arrays would be too large.
    pub(crate) fn new(
        system: &'a System,
        polynomials: &'a Polynomials,
        whole: &'a Cell,
    ) -> Option<Self> {
        let degrees = polynomials.degrees();
        let words =
            degrees.iter().fold(degrees.len(), |words, degree| words.saturating_mul(degree + 1));
        let fits =
            words <= model::MAX_WORDS && degrees.iter().all(|&degree| degree < model::MAX_LENGTH);
        // Past this many zeros for each term, intervals on the terms are faster than dense arrays.
        let terms: usize = polynomials.equations.iter().map(|f| f.exponents().len()).sum();
        let is_sparse = degrees.len() > 3 && words > 200 * terms;
        (fits && !is_sparse && polynomials.kind != Kind::Laurent).then(|| Self {
            system,
            prover: Prover::new(polynomials),
            degrees,
            whole,
            formulas: OnceLock::new(),
        })
    }

    fn proof(&self, candidate: &Candidate, enclosure: &Enclosure) -> Option<Root> {
        enclosure.is_same_as(&enclosure.conjugate()).then_some(())?;
        let point: Vec<_> = enclosure.centre.rounded.iter().map(|x| x.re).collect();
        let printed = complex(&point);
        let errors: Vec<_> =
            (0..point.len()).map(|j| enclosure.distance_bound(&printed, j)).collect();
        let cell_of = |radius: &dyn Fn(usize) -> f64| -> Cell {
            point.iter().enumerate().map(|(j, &x)| Interval::point(x).widened(&radius(j))).collect()
        };
        let mut root = Root {
            enclosure: cell_of(&|j| errors[j]),
            sole_in: cell_of(&|j| 0.5 * enclosure.outer[j].exp2()),
            point,
        };
        let reach =
            |j: usize| (root.sole_in[j] - Interval::point(root.point[j])).magnitude().log2();
        let both = cell::hull(&candidate.cell, &root.enclosure);
        if let Some(sole_in) =
            candidate.sole_in.as_ref().filter(|sole_in| cell::is_within(&both, sole_in))
        {
            root.sole_in.clone_from(sole_in);
        } else if !(cell::is_within(&both, &root.sole_in) && enclosure.isolates(&printed, reach)) {
            root.sole_in = cell::inflated(&both, 1.0);
            (cell::meets(&candidate.cell, &root.enclosure) && self.is_injective(&root.sole_in))
                .then_some(())?;
        }
        Some(root)
    }
}

fn complex(point: &[f64]) -> Point {
    point.iter().map(Complex64::from).collect::<Vec<_>>().into()
}

impl Source for SeriesProblem<'_> {
    const IS_POLYNOMIAL: bool = true;

    fn model(&self, frames: &[Frame], wanted: f64) -> Option<Model> {
        Some(model::expand(self.prover.system(), frames, wanted))
    }
}

impl Problem for SeriesProblem<'_> {
    fn formulas(&self) -> &Formulas {
        self.formulas.get_or_init(|| {
            Formulas::from_system(self.system).expect("the system is real and expanded")
        })
    }

    fn search(&self, cell: &Cell, pass: Pass, run: &Run) -> (Vec<Candidate>, Vec<Cell>) {
        let examiner = ModelExaminer::new(
            self,
            self.whole,
            self.degrees.iter().max().map_or(1, |degree| degree + 1),
        );
        let frames = Frame::around(cell);
        let node = ModelExaminer::<Self>::node(
            model::expand(self.prover.system(), &frames, 1e-12),
            frames,
            pass == Pass::First,
        );
        // A generic system takes a few nodes for each coefficient, and more in more variables.
        let usual = self
            .degrees
            .iter()
            .fold(8, |nodes: usize, degree| nodes.saturating_mul(2 * degree + 1));
        let (nodes, cost) = match pass {
            Pass::First => (usual.clamp(3000, 3_000_000), Patience::FULL_COST),
            Pass::Close => (1500, Patience::FULL_COST / 1000),
            Pass::Patient => (100_000, Patience::FULL_COST / 100),
        };
        let big = Big::zero(256);
        let probe = |part: &Cell| match pass {
            Pass::First => descent::probe(&mut sampler(self.formulas(), &0.0), &0.0, part, cell),
            _ => descent::probe(&mut sampler(self.formulas(), &big), &big, part, cell),
        };
        search(&examiner, vec![node], Patience { nodes, cost }, &probe, run)
    }

    fn prove(&self, candidates: &[Candidate], _: Pass) -> Vec<Proof> {
        let points: Vec<_> =
            candidates.iter().map(|candidate| complex(&cell::middle(&candidate.cell))).collect();
        let pairs = candidates.par_iter().zip(self.prover.enclose(&points));
        let proof = |(candidate, enclosure): (_, Option<Enclosure>)| {
            enclosure.and_then(|e| self.proof(candidate, &e))
        };
        pairs
            .with_min_len(16)
            .map(|pair| proof(pair).map_or(Proof::Undecided, Proof::Root))
            .collect()
    }

    fn is_injective(&self, cell: &Cell) -> bool {
        let markov: f64 = self.degrees.iter().map(|&d| (d * d) as f64).sum();
        let model = model::expand(self.prover.system(), &Frame::around(cell), 1e-6 / markov);
        model::is_injective(&model, markov)
    }

    fn sharpen(&self, root: &Root, bits: u32) -> Option<Cell<Big>> {
        let rough = self.prover.enclose(&[complex(&root.point)]).pop()??;
        let sharp = self
            .prover
            .sharpen(&rough, bits)
            .filter(|sharp| sharp.is_same_as(&sharp.conjugate()))?;
        let interval = |(j, sole_in): (usize, &Interval)| {
            let centre = sharp.centre.coordinate(j).re;
            let x = Interval::point(centre.clone())
                .widened(&centre.exactly(1.0).shift(sharp.inner[j].ceil() as i64));
            let [lo, hi] = x.ends();
            (sole_in.contains(lo.double(Round::Down)) && sole_in.contains(hi.double(Round::Up)))
                .then_some(x)
        };
        root.sole_in.iter().enumerate().map(interval).collect()
    }

    fn residuals(&self, roots: &[Root]) -> Vec<f64> {
        self.prover.residuals(&roots.iter().map(|root| complex(&root.point)).collect::<Vec<_>>())
    }
}
