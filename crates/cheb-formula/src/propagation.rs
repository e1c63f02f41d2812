//! Forward-backward propagation, from "each equation is zero" to the variables, and shaving.
//!
//! Each bound holds its step at every zero in the box. So it stays true as the box shrinks, and only the steps
//! whose arguments have moved are evaluated again.

use cheb_arith::Interval;
use cheb_arith::interval::Endpoint;

use crate::evaluator::{Domain, Evaluator};
use crate::narrowing::{Mark, Narrowing, has_moved};
use crate::taylor::Chebyshevs;
use crate::{Function, Step};

/// The most rounds on a box, and on one slice of it. Tuned.
const ROUNDS: usize = 12;
const SLICE_ROUNDS: usize = 6;

impl<E: Endpoint> Evaluator<'_, E> {
    /// Narrows a box without losing a zero, by propagating bounds forward and then back from the value 0. `None`
    /// means that it holds no zero. The values mean nothing afterwards.
    pub fn narrow(&mut self, x: &mut [Interval<E>]) -> Option<()> {
        (self.sweep(x, true) != Domain::Empty).then_some(())?;
        let zero = x[0].constant(0.0);
        self.narrow_to(x, &zero)
    }

    /// As [`narrow`](Self::narrow), but keeps the points where the equations are at most `ceiling`.
    pub fn narrow_below(&mut self, x: &mut [Interval<E>], ceiling: f64) -> Option<()> {
        (self.evaluate(x) != Domain::Empty).then_some(())?;
        let below = x[0].span(f64::NEG_INFINITY, ceiling);
        self.narrow_to(x, &below)
    }

    fn narrow_to(&mut self, x: &mut [Interval<E>], wanted: &Interval<E>) -> Option<()> {
        for &index in &self.varying {
            let is_tight = has_domain(&self.formulas.steps[index]);
            self.marks[index] = Mark { is_tight, has_moved: false };
        }
        let outputs = &self.formulas.outputs;
        outputs.iter().try_for_each(|&output| self.narrowing().restrict(output, wanted))?;
        self.propagate(x, ROUNDS)
    }

    /// Directly after [`narrow`](Self::narrow) or after itself: cuts one side at these rising places, narrows each
    /// slice apart, and keeps the hull of what is left. `None` means that nothing is.
    ///
    /// Slices are tried from each end until one resists, and those between are taken as one.
    pub fn shave(&mut self, x: &mut [Interval<E>], axis: usize, cuts: &[E]) -> Option<()> {
        let Some(&variable) =
            self.varying.iter().find(|&&index| self.formulas.steps[index] == Step::Variable(axis))
        else {
            return Some(());
        };
        let (start, whole) = (self.values.clone(), x.to_vec());
        let end = |k: usize| match k {
            0 => whole[axis].lower(),
            _ => cuts.get(k - 1).unwrap_or(whole[axis].upper()),
        };
        let mut hull: Option<Vec<Interval<E>>> = None;
        let mut resists = |first: usize, last: usize| {
            self.values.clone_from(&start);
            self.marks.fill(Mark::default());
            self.values[variable] = Interval::between(end(first).clone(), end(last).clone());
            self.marks[variable].has_moved = true;
            let is_left = self.forward().and_then(|()| self.propagate(x, SLICE_ROUNDS)).is_some();
            match &mut hull {
                _ if !is_left => {}
                Some(hull) => {
                    hull.iter_mut().zip(&self.values).for_each(|(all, one)| *all = all.hull(one))
                }
                None => hull = Some(self.values.clone()),
            }
            is_left
        };
        let first = (0..=cuts.len()).find(|&k| resists(k, k + 1))?;
        let last = (first + 1..=cuts.len()).rfind(|&k| resists(k, k + 1));
        if let Some(last) = last.filter(|&last| last > first + 1) {
            resists(first + 1, last);
        }
        self.values = hull?;
        x.clone_from_slice(&whole);
        self.read_variables(x);
        Some(())
    }

    fn narrowing(&mut self) -> Narrowing<'_, E> {
        Narrowing { values: &mut self.values, marks: &mut self.marks, is_varying: &self.is_varying }
    }

    fn propagate(&mut self, x: &mut [Interval<E>], rounds: usize) -> Option<()> {
        for _ in 0..rounds {
            if !self.backward()? {
                break;
            }
            self.forward()?;
        }
        self.read_variables(x);
        Some(())
    }

    fn read_variables(&self, x: &mut [Interval<E>]) {
        for &index in &self.varying {
            if let Step::Variable(j) = self.formulas.steps[index] {
                x[j] = self.values[index].clone();
            }
        }
    }

    /// Says whether a variable has moved.
    fn backward(&mut self) -> Option<bool> {
        let (steps, mut has_moved) = (&self.formulas.steps, false);
        for place in (0..self.varying.len()).rev() {
            let index = self.varying[place];
            if std::mem::take(&mut self.marks[index].is_tight) {
                let value = self.values[index].clone();
                self.narrowing().arguments(&steps[index], &value)?;
                has_moved |=
                    self.marks[index].has_moved && matches!(steps[index], Step::Variable(_));
            }
        }
        Some(has_moved)
    }

    fn forward(&mut self) -> Option<()> {
        self.chebyshevs = Chebyshevs::new();
        for place in 0..self.varying.len() {
            let index = self.varying[place];
            if self.formulas.steps[index].arguments().any(|a| self.marks[a].has_moved) {
                let known = self.values[index].clone();
                (self.step(index, &[]) != Domain::Empty).then_some(())?;
                let both = self.values[index].intersection(&known)?;
                self.marks[index].is_tight |= both != self.values[index];
                self.marks[index].has_moved |= has_moved(&both, &known);
                self.values[index] = both;
            }
        }
        self.marks.iter_mut().for_each(|mark| mark.has_moved = false);
        Some(())
    }
}

/// Whether the step may narrow its argument though nothing is asked of its value.
fn has_domain(step: &Step) -> bool {
    use Function::{Acos, Acosh, Asin, Atanh, Log, Sqrt};
    matches!(
        step,
        Step::RealPower(..)
            | Step::Special(..)
            | Step::Apply(Log | Sqrt | Asin | Acos | Acosh | Atanh, _)
    )
}
