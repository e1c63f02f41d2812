//! Bounds on the second derivatives of one formula over a box.

use std::cmp::Ordering;

use cheb_arith::Interval;
use cheb_arith::interval::Endpoint;

use crate::Step;
use crate::evaluator::Evaluator;
use crate::taylor::{self, Chebyshevs, Enclosed, identity};

/// The derivatives of one step by its arguments `a` and `b`: by each, and then by `aa`, `ab` and `bb`.
type Partials<E> = ([Interval<E>; 2], [Interval<E>; 3]);

impl<E: Endpoint> Evaluator<'_, E> {
    /// Bounds the Hessian of the first equation, by rows, on the box last evaluated, which must be
    /// [`Whole`](crate::kernel::Domain::Whole). `None` unless every step is known to be analytic there.
    ///
    /// It is the sum over all steps `v = φ(a, b)` of `∂f/∂v · (∇a, ∇b) φ'' (∇a, ∇b)ᵀ`.
    pub fn hessian(&self) -> Option<Vec<Interval<E>>> {
        let (m, steps) = (self.formulas.variables, &self.formulas.steps);
        let zero = self.values[0].constant(0.0);
        let arguments = |index: usize| {
            steps[index].arguments().enumerate().filter(|(_, a)| self.is_varying[*a])
        };
        let (mut gradients, mut chebyshevs) =
            (vec![zero.clone(); steps.len() * m], Chebyshevs::new());
        let mut partials = Vec::with_capacity(self.varying.len());
        for &index in &self.varying {
            let (first, second) = self.partials(index, &mut chebyshevs)?;
            if let Step::Variable(j) = steps[index] {
                gradients[index * m + j] = zero.constant(1.0);
            }
            for (p, a) in arguments(index) {
                for j in 0..m {
                    if !gradients[a * m + j].is_zero() {
                        let term = first[p].times(&gradients[a * m + j]);
                        gradients[index * m + j] = gradients[index * m + j].plus(&term);
                    }
                }
            }
            partials.push((first, second));
        }
        let (mut adjoints, mut hessian) =
            (vec![zero.clone(); steps.len()], vec![zero.clone(); m * m]);
        adjoints[self.formulas.outputs[0]] = zero.constant(1.0);
        let entries =
            |a: usize| gradients[a * m..][..m].iter().enumerate().filter(|g| !g.1.is_zero());
        for (&index, (first, second)) in self.varying.iter().zip(partials).rev() {
            for (p, a) in arguments(index) {
                adjoints[a] = adjoints[a].plus(&adjoints[index].times(&first[p]));
                for (q, b) in arguments(index).filter(|(q, _)| !second[p + q].is_zero()) {
                    let weight = adjoints[index].times(&second[p + q]);
                    for (i, left) in entries(a) {
                        for (j, right) in entries(b) {
                            let both =
                                if (a, i) == (b, j) { left.powi(2) } else { left.times(right) };
                            hessian[i * m + j] = hessian[i * m + j].plus(&weight.times(&both));
                        }
                    }
                }
            }
        }
        Some(hessian)
    }

    fn partials(
        &self,
        index: usize,
        chebyshevs: &mut Chebyshevs<Interval<E>>,
    ) -> Option<Partials<E>> {
        let (values, value) = (&self.values, &self.values[index]);
        let number = |x: f64| value.constant(x);
        let linear = |first: [f64; 2]| Some((first.map(number), [0.0; 3].map(number)));
        let argument = |a: usize| identity(values[a].clone(), 3);
        let jet = match self.formulas.steps[index] {
            Step::Variable(_) | Step::Number(_) | Step::Pi => return linear([0.0; 2]),
            Step::Add(..) => return linear([1.0, 1.0]),
            Step::Subtract(..) => return linear([1.0, -1.0]),
            Step::Negate(_) => return linear([-1.0, 0.0]),
            Step::Min(a, b) => {
                return match values[a].minus(&values[b]).sign()? {
                    Ordering::Less => linear([1.0, 0.0]),
                    Ordering::Greater => linear([0.0, 1.0]),
                    Ordering::Equal => None,
                };
            }
            Step::Multiply(a, b) => {
                return Some(([values[b].clone(), values[a].clone()], [0.0, 1.0, 0.0].map(number)));
            }
            Step::RealPower(a, b) if self.is_varying[b] => {
                let (x, y) = (values[a].is_positive().then_some(&values[a])?, &values[b]);
                let (logarithm, inverse) = (x.ln()?, x.recip()?);
                let lowered = value.times(&inverse);
                let second = [
                    y.times(&y.minus(&number(1.0))).times(&lowered).times(&inverse),
                    lowered.times(&y.times(&logarithm).plus(&number(1.0))),
                    value.times(&logarithm.powi(2)),
                ];
                return Some(([y.times(&lowered), value.times(&logarithm)], second));
            }
            Step::RealPower(a, b) => {
                taylor::real_power(&argument(a), &taylor::constant(values[b].clone(), 3))?
            }
            Step::Reciprocal(a) => taylor::reciprocal(&argument(a))?,
            Step::Power(a, n) => taylor::power(&argument(a), n),
            Step::Chebyshev(a, k) => chebyshevs.of(a, &argument(a), k)[0].clone(),
            Step::SecondKind(a, k) => chebyshevs.of(a, &argument(a), k + 1)[1].clone(),
            Step::Apply(function, a) => taylor::function(function, &argument(a))?,
            Step::Special(ref special, a) => taylor::special(&special.function, &argument(a))?,
        };
        Some(([jet[1].clone(), number(0.0)], [jet[2].plus(&jet[2]), number(0.0), number(0.0)]))
    }
}
