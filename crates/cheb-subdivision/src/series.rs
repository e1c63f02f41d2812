//! Polynomial systems as a problem: searched by Chebyshev models, and proved on the exact coefficients
//! or, if those are many, on accurate models.

use std::sync::OnceLock;

use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_poly::{Basis, System};
use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::{Enclosure, Point, Prover};
use num_complex::Complex64;
use num_rational::BigRational;
use rayon::prelude::*;

use crate::cell::Cell;
use crate::descent;
use crate::long::LongSeries;
use crate::model::{ACCURACY_FLOOR, Anchor, Frame, Halvings, Model, ModelExaminer, Source};
use crate::problem::{Pass, Problem};
use crate::root::{Root, WANTED_ERROR, is_narrow};
use crate::search::{Candidate, Found, SearchLimits, search};
use crate::work::Work;
use crate::{cell, formulas, long, model};

/// With more terms than this, a proof on a model is cheaper than one on the system. Tuned.
const MANY_TERMS: usize = 6000;

/// With more terms than this, a system is too long to be used as a program. A limit.
const MAX_PROGRAM_TERMS: usize = 30_000;

/// In more than three variables, intervals on the terms are faster than dense arrays that have this many
/// entries for each, and on any wide box. Tuned.
const SPARSE: usize = 200;

/// A long series with so many degrees for each term is cheaper as a program than as fresh models. Tuned.
const DEGREES_PER_TERM: usize = 4000;

/// The relative error of a model that is good enough to show that equations are nearly linear, and
/// that of one to search a short system on. Tuned.
const ROUGH_ERROR: f64 = 1e-4;
const FINE_ERROR: f64 = 1e-12;

/// A cell is cut at ±1 if Chebyshev polynomials grow by more than this many bits beyond. Tuned.
const MODERATE_GROWTH: f64 = 20.0;

/// The relative error of a model that is to show that a cell holds at most one root. Tuned.
const INJECTIVITY_ERROR: f64 = ROUGH_ERROR / 1e4;

/// The least and the most nodes before a first search looks for singular zeros, and those before a later
/// one does. Tuned.
const FIRST_NODES: [usize; 2] = [3000, 3_000_000];
const LATER_NODES: usize = 1500;

/// A proved radius allows for the worst rounding at each step of a recurrence. It overestimates by about
/// the first figure for each step, and in a long series by the second for each pair of steps. Tuned.
const OVERESTIMATION: [f64; 2] = [24.0, 256.0];

pub(crate) struct SeriesProblem<'a> {
    /// Real, and in no root-system basis.
    system: &'a System,
    degrees: Vec<usize>,
    terms: usize,
    long: Option<LongSeries<'a>>,
    halvings: Halvings,
    /// These are made only if they are needed, which most long series never do.
    polynomials: &'a OnceLock<Polynomials>,
    prover: OnceLock<Prover<'a>>,
    formulas: OnceLock<Option<Formulas>>,
}

impl<'a> SeriesProblem<'a> {
    /// `None` if the system is not polynomial, or intervals on its terms will do better in a box that is so wide or not.
    pub(crate) fn new(
        system: &'a System,
        is_wide: bool,
        polynomials: &'a OnceLock<Polynomials>,
    ) -> Option<Self> {
        let (m, equations) = (system.variables(), system.equations());
        let larger =
            |a: Vec<usize>, b: Vec<usize>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
        let degrees = equations.iter().map(cheb_poly::Equation::degrees).reduce(larger)?;
        let words = degrees.iter().fold(m, |words, degree| words.saturating_mul(degree + 1));
        let terms: usize = equations.iter().map(|f| f.terms().len()).sum();
        let is_long = m == 1 && system.basis() == Basis::Tensor && degrees[0] >= long::LEAST_DEGREE;
        let fits =
            words <= model::MAX_WORDS && degrees.iter().all(|&degree| degree < model::MAX_LENGTH);
        let is_sparse = m > 3 && (is_wide || words > SPARSE * terms);
        (is_long || fits && !is_sparse && system.basis() != Basis::Cosine).then(|| Self {
            system,
            terms,
            long: is_long.then(|| LongSeries::new(&equations[0], degrees[0])),
            halvings: Halvings::up_to(degrees.iter().max().map_or(1, |degree| degree + 1)),
            degrees,
            polynomials,
            prover: OnceLock::new(),
            formulas: OnceLock::new(),
        })
    }

    fn polynomials(&self) -> &'a Polynomials {
        self.polynomials
            .get_or_init(|| Polynomials::of(self.system).expect("the system is expanded"))
    }

    fn prover(&self) -> &Prover<'a> {
        self.prover.get_or_init(|| Prover::new(self.polynomials()))
    }

    /// The cells that a first search starts from. Beyond ±1 Chebyshev polynomials grow so fast that one
    /// model would say nothing of what lies within.
    fn patches(&self, whole: &Cell) -> Vec<Cell> {
        let growth =
            |(x, &degree): (&Interval, &usize)| degree as f64 * x.magnitude().max(1.0).acosh();
        let bits =
            whole.iter().zip(&self.degrees).map(growth).sum::<f64>() / std::f64::consts::LN_2;
        if self.system.basis() != Basis::Tensor
            || whole.len() > 3
            || bits < MODERATE_GROWTH && !self.wants_anchors()
        {
            return vec![whole.clone()];
        }
        whole.iter().fold(vec![Vec::new()], |cells, x| {
            let parts = [[f64::MIN, -1.0], [-1.0, 1.0], [1.0, f64::MAX]].map(|[lo, hi]| {
                let part =
                    x.intersection(&Interval::between(lo, hi)).filter(|part| part.width() > 0.0)?;
                // Halving finds a part of a large system faster than a fresh model does.
                Some(if lo == -1.0 && self.wants_anchors() {
                    Interval::between(lo, hi)
                } else {
                    part
                })
            });
            let extend = |cell: &Cell| parts.map(|part| Some([&cell[..], &[part?]].concat()));
            cells.iter().flat_map(extend).flatten().collect()
        })
    }

    fn search_models(
        &self,
        cells: Vec<Cell>,
        searched: &Cell,
        pass: Pass,
        work: &Work<'_>,
    ) -> Found {
        let examiner = ModelExaminer::new(self, searched, &self.halvings);
        let first_model = |frames: &[Frame]| match self.system.basis() {
            Basis::Tensor
                if pass == Pass::First && frames.iter().all(|frame| *frame == Frame::UNIT) =>
            {
                Some(model::on_unit_box(self.system, &self.degrees))
            }
            _ if work.run.proceed("expanding the series", 0, None, 0) => {
                self.model(frames, if self.wants_anchors() { ROUGH_ERROR } else { FINE_ERROR })
            }
            _ => None,
        };
        let models: Vec<_> =
            cells.par_iter().map(|cell| first_model(&Frame::around(cell))).collect();
        let (mut found, mut nodes, mut usual) = (Found::default(), Vec::new(), 0);
        for (model, cell) in models.into_iter().zip(cells) {
            let Some(model) = model else {
                found.open.push(cell);
                continue;
            };
            // A generic system takes a few nodes for each coefficient, and more in more variables.
            usual += model
                .tensors
                .shape()
                .iter()
                .fold(8, |nodes: usize, n| nodes.saturating_mul(2 * n))
                .min(1 << 40);
            found.spent += model.cost;
            nodes.push(examiner.node(
                model,
                Frame::around(&cell),
                pass == Pass::First && self.long.is_none(),
            ));
        }
        let limits = match pass {
            Pass::First => {
                SearchLimits { nodes: usual.clamp(FIRST_NODES[0], FIRST_NODES[1]), work: work.most }
            }
            Pass::Again(work) => SearchLimits { nodes: LATER_NODES, work },
        };
        let probe =
            |part: &Cell| descent::probe_series(self.formulas()?, part, pass == Pass::First);
        found.append(search(&examiner, nodes, limits, &probe, work));
        self.prove(&mut found, work);
        found
    }

    fn prove(&self, found: &mut Found, work: &Work<'_>) {
        let candidates = std::mem::take(&mut found.candidates);
        let proofs: Vec<_> = if self.wants_anchors() {
            let prove = |candidate| {
                work.run
                    .proceed("proving the roots", 0, None, 0)
                    .then(|| self.proof_on_model(candidate))?
            };
            candidates.par_iter().map(prove).collect()
        } else if candidates.is_empty() {
            Vec::new()
        } else {
            let points: Vec<_> =
                candidates.iter().map(|one| complex(&cell::middle(&one.cell))).collect();
            let pairs = candidates.par_iter().zip(self.prover().enclose(&points)).with_min_len(16);
            pairs.map(|(candidate, enclosure)| self.proof(candidate, &enclosure?)).collect()
        };
        for (proof, candidate) in proofs.into_iter().zip(candidates) {
            match proof {
                Some(root) => found.roots.push(root),
                None => found.stalled.push(candidate.cell),
            }
        }
    }

    /// A root that the candidate holds no other than, from a fresh model around it.
    fn proof_on_model(&self, candidate: &Candidate) -> Option<Root> {
        let around = cell::inflated(&cell::inflated(&candidate.cell, 1.0), 0.0);
        let frames = Frame::around(&around);
        let wanted =
            |frame: &Frame| WANTED_ERROR * frame.middle.abs().max(ACCURACY_FLOOR) / frame.radius;
        let model = self.model(&frames, frames.iter().map(wanted).fold(ROUGH_ERROR, f64::min))?;
        let sole_in = match &candidate.sole_in {
            Some(wide) if cell::is_within(&around, wide) => wide,
            _ => model::is_injective(&model).then_some(&around)?,
        };
        Anchor::fresh(model, &frames).root(&candidate.cell, sole_in)
    }

    /// The root of the enclosure, if the candidate holds no other.
    fn proof(&self, candidate: &Candidate, enclosure: &Enclosure) -> Option<Root> {
        let (bounds, own) = enclosure.real_doubles()?;
        let point: Vec<_> = enclosure.centre().rounded.iter().map(|x| x.re).collect();
        let residual = enclosure.residual_at(&complex(&point).rounded);
        let mut root = Root { point: point.into(), residual, ..Root::of(&bounds, &[]) };
        root.is_accurate = is_narrow(&root.enclosure, self.overestimation());
        let both = cell::hull(&candidate.cell, &root.enclosure);
        let known = [candidate.sole_in.clone(), own]
            .into_iter()
            .flatten()
            .find(|cell| cell::is_within(&both, cell));
        let sole_in = known.or_else(|| {
            let around = cell::inflated(&both, 1.0);
            self.is_injective(&around).then_some(around)
        });
        Some(Root { sole_in: sole_in?.into(), ..root })
    }
}

fn complex(point: &[f64]) -> Point {
    point.iter().map(Complex64::from).collect()
}

impl Source for SeriesProblem<'_> {
    const IS_POLYNOMIAL: bool = true;

    fn model(&self, frames: &[Frame], wanted: f64) -> Option<Model> {
        model::expand(self.polynomials(), frames, wanted)
    }

    fn least_width(&self, _: usize) -> f64 {
        0.0
    }

    fn wants_anchors(&self) -> bool {
        self.long.is_some() || self.terms > MANY_TERMS && self.system.basis() == Basis::Tensor
    }
}

impl Problem for SeriesProblem<'_> {
    fn formulas(&self) -> Option<&Formulas> {
        let make = || {
            (self.terms <= MAX_PROGRAM_TERMS).then(|| Formulas::from_system(self.system).ok())?
        };
        self.formulas.get_or_init(make).as_ref()
    }

    fn search(&self, cell: &Cell, pass: Pass, work: &Work<'_>) -> Found {
        let Some(long) = &self.long else {
            let cells = if pass == Pass::First { self.patches(cell) } else { vec![cell.clone()] };
            return self.search_models(cells, cell, pass, work);
        };
        let mut found = match pass {
            Pass::First => long.search(cell[0], || &self.polynomials().equations[0], work.run),
            Pass::Again(_) => Found { stalled: vec![cell.clone()], ..Found::default() },
        };
        if self.degrees[0] < DEGREES_PER_TERM * self.terms && !found.stalled.is_empty() {
            let pieces = long.pieces(std::mem::take(&mut found.stalled), &mut found.open);
            found.append(self.search_models(pieces, cell, pass, work));
        }
        found
    }

    fn is_injective(&self, cell: &Cell) -> bool {
        self.model(&Frame::around(cell), INJECTIVITY_ERROR)
            .is_some_and(|model| model::is_injective(&model))
    }

    fn sharpen(&self, root: &Root, bits: u32) -> Option<Cell<Big>> {
        let sole_in =
            (!root.sole_in.is_empty()).then(|| cell::lifted(&root.sole_in, &Big::zero(bits)))?;
        if let Some(long) = &self.long {
            return Some(vec![long.sharpen(root.point[0], &sole_in[0], bits)?]);
        }
        let by_newton = || {
            let rough = self.prover().enclose(&[complex(&root.point)]).pop()??;
            let (sharp, _) = self.prover().sharpen(&rough, bits)?.real_boxes()?;
            cell::is_within(&sharp, &sole_in).then_some(sharp)
        };
        // Newton's method starts in doubles, which may lead it away from a root of mixed scales.
        by_newton().or_else(|| formulas::sharpen(self.formulas()?, root, bits))
    }

    fn overestimation(&self) -> f64 {
        let steps = (self.degrees.iter().sum::<usize>() + 2) as f64;
        match self.system.basis() {
            _ if self.long.is_some() => OVERESTIMATION[1] * steps * steps,
            Basis::Tensor => OVERESTIMATION[0] * steps / ACCURACY_FLOOR,
            _ => OVERESTIMATION[0] * steps,
        }
    }

    fn size(&self) -> usize {
        self.terms + self.degrees.iter().sum::<usize>()
    }

    fn vanishes_at(&self, point: &[f64]) -> bool {
        if self.system.basis() != Basis::Tensor
            || point.iter().any(|x| ![-1.0, 0.0, 1.0].contains(x))
        {
            return self.formulas().is_some_and(|formulas| formulas::vanishes_at(formulas, point));
        }
        // At these points T_k is cos(kπ), cos(kπ/2) or 1, however long the series.
        let factor = |(&k, &x): (&i32, &f64)| [1, 0, -1, 0][(k as usize * (1.0 - x) as usize) % 4];
        self.system.equations().iter().all(|f| {
            let signs =
                f.terms().map(|(a, c)| (a.iter().zip(point).map(factor).product::<i32>(), c));
            let terms = signs.filter(|term| term.0 != 0).map(|(sign, c)| {
                let value = c.exact().unwrap_or_default().re;
                if sign < 0 { -value } else { value }
            });
            terms.sum::<BigRational>() == BigRational::default()
        })
    }

    fn residuals(&self, points: &[&[f64]]) -> Vec<f64> {
        match &self.long {
            Some(long) => long.residuals(points.iter().map(|point| point[0]).collect()),
            None => self
                .prover()
                .residuals(&points.iter().map(|point| complex(point)).collect::<Vec<_>>()),
        }
    }
}
