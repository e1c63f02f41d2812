//! Divides short models in two or three variables into eight cells at a time, and drops those without a root.
//!
//! Most cells of a search end here, at far less cost than as nodes. Those that are left become nodes again.
//! The thresholds are tuned, and only steer.

use std::cmp::Reverse;

use cheb_arith::number::{Arithmetic, Lanes, WIDTH};
use smallvec::SmallVec;

use super::bounds::independence;
use super::cuts::{Cut, HALVINGS, LONGEST};
use super::node::{Node, move_along};
use super::octet::{Octet, Sums, Support};
use super::restriction::{Restriction, norm_growth};
use super::{Frame, Tensors};
use crate::bound::Bound;
use crate::search::Findings;

/// The most coefficients of one equation.
const MOST_WORDS: usize = 2200;

/// A cell is left to be narrowed once its combinations are within the first share of being linear, or its
/// equations within the second.
const NARROWABLE: f64 = 0.02;
const FLAT: f64 = 4e-3;

/// It is also left once an error is this share of the variation of a series or a combination, well before a fresh
/// model is due.
const ROUGH: f64 = 1e-4;

/// The least radius that is divided here, in the coordinates of the fresh model.
pub(super) const LEAST_RADIUS: f64 = 1.0 / (1 << 14) as f64;

/// The most divisions in a row.
const MOST_DEPTH: usize = 16;

/// The work after which all open cells become nodes, which other threads can take.
const MOST_WORK: u64 = 400_000;

/// The work of a division, that for each of its coefficients, and that of a new node. Measured.
const DIVISION_WORK: u64 = 200;
const COEFFICIENT_WORK: u64 = 6;
const NODE_WORK: u64 = 1000;

type Cuts = SmallVec<[Cut; HALVINGS]>;

/// What a node knows of a cell beside its series.
#[derive(Clone, Copy)]
struct Part<const M: usize> {
    local: [Frame; M],
    errors: [Bound; M],
    markov_factors: [Bound; M],
    restrictions: u32,
}

struct Thinning<'a, const M: usize> {
    node: &'a Node,
    findings: &'a mut Findings<Node>,
    /// The work at which it stops dividing.
    limit: u64,
}

/// Opens the parts of the node that may hold a root. Returns `false`, and opens none, if halving suits it better.
/// `octets` is scratch space.
pub(super) fn thin(node: &Node, octets: &mut Vec<Octet>, findings: &mut Findings<Node>) -> bool {
    let (shape, limit) = (node.model.tensors.shape(), findings.spent + MOST_WORK);
    if shape.iter().any(|n| !(2..=LONGEST).contains(n))
        || shape.iter().product::<usize>() > MOST_WORDS
    {
        return false;
    }
    octets.resize_with(MOST_DEPTH, Octet::default);
    match shape.len() {
        2 => Thinning::<2> { node, findings, limit }.run(octets),
        3 => Thinning::<3> { node, findings, limit }.run(octets),
        _ => false,
    }
}

impl<const M: usize> Thinning<'_, M> {
    fn run(&mut self, octets: &mut [Octet]) -> bool {
        let (model, (first, deeper)) = (&self.node.model, octets.split_at_mut(1));
        let mut part = Part {
            local: std::array::from_fn(|axis| self.node.local[axis]),
            errors: std::array::from_fn(|i| model.errors[i]),
            markov_factors: std::array::from_fn(|axis| model.markov_factors[axis]),
            restrictions: 0,
        };
        let series: [_; M] = std::array::from_fn(|i| model.tensors.equation(i));
        let strides = strides::<M>(&model.tensors);
        let (whole, mut degree) = (Support::whole(model.tensors.shape()), 1usize);
        whole.lines(2, |[a, b], n| {
            let is_term = |c: &usize| {
                series.iter().any(|series| series[a * strides[0] + b * strides[1] + c] != 0.0)
            };
            degree = ((degree + 1).saturating_sub(a + b)..n)
                .rfind(is_term)
                .map_or(degree, |c| a + b + c);
        });
        let (support, mut sums) = (whole.up_to(degree), Sums::default());
        let rows = |[a, b]: [usize; 2]| {
            (a * strides[0] + b * strides[1]..).map(|place| series.map(|series| series[place]))
        };
        first[0].divide((support, rows), &[], &mut sums);
        let cell = Lane { octet: &first[0], sums: &sums, lane: 0 };
        let Some(cuts) = cell.cuts(&part) else { return false };
        let support = self.trim(&cell, &mut part);
        self.divide((&cell, support), part, &cuts, deeper);
        true
    }

    fn divide(
        &mut self,
        (parent, support): (&Lane<'_, M>, Support),
        mut whole: Part<M>,
        cuts: &[Cut],
        octets: &mut [Octet],
    ) {
        let length = |cut: &Cut| support.shape[cut.axis + 3 - M];
        let restrictions: SmallVec<[_; HALVINGS]> =
            cuts.iter().map(|cut| (cut.axis + 3 - M, cut.matrices())).collect();
        let (mut growth, mut rounding) = (Bound::of(1.0), Bound::default());
        for &(axis, _) in &restrictions {
            rounding += growth * Restriction::accurate_error(support.shape[axis]);
            growth = growth * norm_growth(support.shape[axis]);
        }
        (0..M).for_each(|i| whole.errors[i] += rounding * parent.norm(i));
        whole.restrictions += cuts.len() as u32;

        let ((own, deeper), mut sums) = (octets.split_at_mut(1), Sums::default());
        own[0].divide((support, |row| parent.row(row)), &restrictions, &mut sums);
        let octet = &own[0];
        self.findings.spent += DIVISION_WORK + COEFFICIENT_WORK * (M * octet.terms) as u64;
        let is_empty = Lanes::dispatch(
            #[inline(always)]
            || {
                let mut all = [false; WIDTH];
                for lane in 0..WIDTH {
                    all[lane] = Lane { octet, sums: &sums, lane }.is_empty(&whole.errors);
                }
                all
            },
        );
        for lane in (0..WIDTH).filter(|&lane| !is_empty[lane]) {
            let cell = Lane { octet, sums: &sums, lane };
            let mut part = whole;
            for cut in cuts {
                let [alpha, beta] = cut.part(lane);
                let place = (&mut part.local[cut.axis], &mut part.markov_factors[cut.axis]);
                move_along(place, alpha, beta, length(cut));
            }
            let support = self.trim(&cell, &mut part);
            let goes_on = self.findings.spent < self.limit && !cell.is_narrowable();
            match goes_on.then(|| cell.cuts(&part)).flatten() {
                Some(cuts) if !deeper.is_empty() => {
                    self.divide((&cell, support), part, &cuts, deeper)
                }
                _ => self.open((&cell, support), &part),
            }
        }
    }

    /// Moves the highest total degrees into the errors, where they hardly add to them. Returns what is left.
    fn trim(&self, cell: &Lane<'_, M>, part: &mut Part<M>) -> Support {
        let norms: [f64; M] = std::array::from_fn(|i| cell.sums.norms[i].0[cell.lane]);
        let share = independence(
            (0..M).map(|j| [cell.sums.combined[j].0[cell.lane], cell.weighed(j, norms)]),
        );
        let allowed: [f64; M] =
            std::array::from_fn(|i| self.node.allowance(share * norms[i], part.errors[i]));
        let (mut degree, mut tails) = (cell.octet.support.degree, [0.0; M]);
        for shell in cell.octet.shells::<M>()[2..].iter().rev() {
            let longer: [f64; M] = std::array::from_fn(|i| tails[i] + shell[i].0[cell.lane]);
            if !(0..M).all(|i| longer[i] <= allowed[i]) {
                break;
            }
            (degree, tails) = (degree - 1, longer);
        }
        for (error, tail) in part.errors.iter_mut().zip(tails) {
            *error += Bound::computed(tail, cell.depth());
        }
        cell.octet.support.up_to(degree)
    }

    fn open(&mut self, (cell, support): (&Lane<'_, M>, Support), part: &Part<M>) {
        let mut tensors = Tensors::zeros(support.shape[3 - M..].to_vec(), M);
        let strides = strides::<M>(&tensors);
        for (i, series) in tensors.equations_mut().enumerate() {
            support.lines(2, |[a, b], n| {
                let row = &mut series[a * strides[0] + b * strides[1]..][..n];
                row.iter_mut().zip(cell.row([a, b])).for_each(|(to, c)| *to = c[i]);
            });
        }
        let mut node = self.node.with(tensors);
        node.local.copy_from_slice(&part.local);
        node.model.errors.copy_from_slice(&part.errors);
        node.model.markov_factors.copy_from_slice(&part.markov_factors);
        node.age += part.restrictions;
        self.findings.spent += NODE_WORK;
        self.findings.open.push(node);
    }
}

/// The strides of the first two axes of a [`Support`].
fn strides<const M: usize>(tensors: &Tensors) -> [usize; 2] {
    [if M == 3 { tensors.stride(0) } else { 0 }, tensors.stride(M - 2)]
}

/// One cell of an octet.
struct Lane<'a, const M: usize> {
    octet: &'a Octet,
    sums: &'a Sums<M>,
    lane: usize,
}

impl<const M: usize> Lane<'_, M> {
    /// The coefficients from the start of a row on.
    #[inline(always)]
    fn row(&self, [a, b]: [usize; 2]) -> impl Iterator<Item = [f64; M]> {
        let entries = &self.octet.entries::<M>()[self.octet.start([a, b])..];
        let lane = self.lane % WIDTH;
        entries.iter().map(move |entry| std::array::from_fn(|i| entry[i].0[lane]))
    }

    #[inline(always)]
    fn norm(&self, equation: usize) -> Bound {
        Bound::computed(self.sums.norms[equation].0[self.lane], self.depth())
    }

    /// The most roundings in a sum over a whole series.
    fn depth(&self) -> usize {
        2 * self.octet.terms
    }

    /// As `|T_a| ≤ 1`, a series has no zero if its constant outweighs its other coefficients and its error. That
    /// is tried on each equation and on each combination, whose error also covers the rounding of its coefficients.
    #[inline(always)]
    fn is_empty(&self, errors: &[Bound; M]) -> bool {
        let (Sums { weights, combined, constants, .. }, l) = (self.sums, self.lane);
        let outweighs = |constant: f64, norm: Bound, error: Bound| {
            (norm.without(constant) + error).is_below(constant.abs())
        };
        let own = &self.octet.entries::<M>()[0];
        // Without branches, the lanes are tested together.
        let mut is_empty = false;
        for j in 0..M {
            let mut error = Bound::default();
            for i in 0..M {
                error += (errors[i] + self.norm(i).roundings(M)) * weights[j][i].0[l];
            }
            let norm = Bound::computed(combined[j].0[l], self.depth());
            is_empty |= outweighs(own[j].0[l], self.norm(j), errors[j])
                | outweighs(constants[j].0[l], norm, error);
        }
        is_empty
    }

    /// What these sizes of the equations add up to in a combination.
    fn weighed(&self, combination: usize, sizes: [f64; M]) -> f64 {
        (0..M).map(|i| self.sums.weights[combination][i].0[self.lane].abs() * sizes[i]).sum()
    }

    fn is_narrowable(&self) -> bool {
        let (Sums { combined, constants, slope, .. }, l) = (self.sums, self.lane);
        let most = (1.0 + NARROWABLE) * slope.0[l].abs();
        (0..M).all(|j| combined[j].0[l] - constants[j].0[l].abs() < most)
    }

    /// Cuts along the axes where the equations vary most, unless the cell is better off as a node.
    fn cuts(&self, part: &Part<M>) -> Option<Cuts> {
        let (shells, l) = (self.octet.shells::<M>(), self.lane);
        let (mut weights, mut is_flat) = ([0.0; M], true);
        for i in 0..M {
            let variation = self.sums.norms[i].0[l] - shells[0][i].0[l];
            let of_combination = self.sums.combined[i].0[l] - self.sums.constants[i].0[l].abs();
            let errors = part.errors.map(Bound::estimate);
            (errors[i] < ROUGH * variation && self.weighed(i, errors) <= ROUGH * of_combination)
                .then_some(())?;
            is_flat &= variation < (1.0 + FLAT) * shells[1][i].0[l];
            for (weight, moment) in weights.iter_mut().zip(&self.sums.moments[i][3 - M..]) {
                *weight += moment.0[l] / variation;
            }
        }
        let mut cuts: [_; M] = std::array::from_fn(|axis| Cut { axis, first: 0, count: 0 });
        for _ in 0..HALVINGS {
            let axis = (0..M).fold(0, |best, j| if weights[j] > weights[best] { j } else { best });
            weights[axis] *= 0.5;
            cuts[axis].count += 1;
            (!is_flat && part.local[axis].radius >= LEAST_RADIUS).then_some(())?;
        }
        // In this order fewer matrices are needed.
        cuts.sort_by_key(|cut| Reverse(cut.count));
        (1..M).for_each(|j| cuts[j].first = cuts[j - 1].first + cuts[j - 1].count);
        Some(cuts.into_iter().filter(|cut| cut.count > 0).collect())
    }
}
