//! Bounds on formulas and on their Jacobians over a box.

use super::{Formulas, Function, Step};
use crate::interval::{Endpoint, Interval, Round};

/// Of more poles in one box than this, the later ones are not split.
const MAX_POLES: u32 = 4;

/// How the equations behave on a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Domain {
    /// Some equation is defined nowhere, or (when that is asked) vanishes nowhere.
    Empty,
    /// There may be a pole or the edge of a domain. The values hold where they are defined.
    Partial,
    /// All are defined and Lipschitz, so the Jacobian bounds their differences.
    Whole,
}

#[derive(Clone, Debug)]
pub struct FormulaEvaluator<'a, E> {
    formulas: &'a Formulas,
    values: Vec<Interval<E>>,
    /// The derivative of a sine or cosine, which comes with its value.
    companions: Vec<Interval<E>>,
    adjoints: Vec<Option<Interval<E>>>,
    /// The steps that depend on a variable. The others are evaluated once.
    varying: Vec<usize>,
    is_varying: Vec<bool>,
    is_output: Vec<bool>,
    constants: Domain,
    /// Bit `i` says which side of the `i`-th pole to take; `None` takes both.
    sides: Option<u32>,
    poles: u32,
}

impl<'a, E: Endpoint> FormulaEvaluator<'a, E> {
    /// Works in the type and precision of `zero`.
    pub fn new(formulas: &'a Formulas, zero: &E) -> Self {
        let count = formulas.steps.len();
        let values = vec![Interval::point(zero.clone()); count];
        let mut evaluator = Self {
            formulas,
            companions: values.clone(),
            values,
            adjoints: vec![None; count],
            varying: Vec::new(),
            is_varying: Vec::with_capacity(count),
            is_output: vec![false; count],
            constants: Domain::Whole,
            sides: None,
            poles: 0,
        };
        formulas.outputs.iter().for_each(|&output| evaluator.is_output[output] = true);
        for (index, step) in formulas.steps.iter().enumerate() {
            let varies = matches!(step, Step::Variable(_))
                || step.arguments().any(|a| evaluator.is_varying[a]);
            evaluator.is_varying.push(varies);
            if varies {
                evaluator.varying.push(index);
            } else {
                // A constant such as acos(-1) is on the edge of a domain, but has no derivative to spoil.
                let mut domain = evaluator.step(index, &[]);
                let is_exact = |a: usize| evaluator.values[a].lo == evaluator.values[a].hi;
                let is_finite = evaluator.values[index].width().is_finite();
                if domain == Domain::Partial && is_finite && step.arguments().all(is_exact) {
                    domain = Domain::Whole;
                }
                evaluator.constants = evaluator.constants.min(domain);
            }
        }
        evaluator
    }

    pub fn value(&self, equation: usize) -> &Interval<E> {
        &self.values[self.formulas.outputs[equation]]
    }

    /// The value of a step that depends on no variable, unless some such step may be undefined.
    pub fn constant(&self, step: usize) -> Option<&Interval<E>> {
        (self.constants == Domain::Whole && !self.is_varying[step]).then(|| &self.values[step])
    }

    /// Bounds every equation on the box.
    pub fn evaluate(&mut self, x: &[Interval<E>]) -> Domain {
        self.sweep(x, None, false)
    }

    /// As [`evaluate`](Self::evaluate), but `Empty` as soon as the box is seen to hold no zero. The two
    /// sides of a pole are tried apart, so that a pole is not taken for a change of sign. After
    /// `Partial` the values mean nothing.
    pub fn search(&mut self, x: &[Interval<E>]) -> Domain {
        let domain = self.sweep(x, None, true);
        let splits = domain == Domain::Partial && self.poles > 0;
        if splits
            && (0..1 << MAX_POLES).all(|sides| self.sweep(x, Some(sides), true) == Domain::Empty)
        {
            return Domain::Empty;
        }
        let vanishes = (0..x.len()).all(|i| self.value(i).contains(0.0));
        if vanishes || splits { domain } else { Domain::Empty }
    }

    fn sweep(&mut self, x: &[Interval<E>], sides: Option<u32>, seeks_zero: bool) -> Domain {
        (self.sides, self.poles) = (sides, 0);
        let mut domain = self.constants;
        for place in 0..self.varying.len() {
            let index = self.varying[place];
            domain = domain.min(self.step(index, x));
            if domain == Domain::Empty
                || seeks_zero && self.is_output[index] && !self.values[index].contains(0.0)
            {
                return Domain::Empty;
            }
        }
        domain
    }

    fn pick_side(&mut self, first: Interval<E>, second: Interval<E>) -> Interval<E> {
        self.poles += 1;
        match self.sides.filter(|_| self.poles <= MAX_POLES) {
            Some(sides) if sides >> (self.poles - 1) & 1 == 1 => second,
            Some(_) => first,
            None => first.hull(&second),
        }
    }

    #[inline(always)]
    fn step(&mut self, index: usize, x: &[Interval<E>]) -> Domain {
        let values = &self.values;
        let some = &values[index].lo;
        let positive = |a: usize| values[a].lo > some.exactly(0.0);
        let (value, whole) = match self.formulas.steps[index] {
            Step::Variable(j) => (Some(x[j].clone()), true),
            Step::Number(ref number) => (
                Some(Interval::between(
                    some.rational(number, Round::Down),
                    some.rational(number, Round::Up),
                )),
                true,
            ),
            Step::Pi => (Some(Interval::between(some.pi(Round::Down), some.pi(Round::Up))), true),
            Step::Add(a, b) => (Some(values[a].plus(&values[b])), true),
            Step::Subtract(a, b) => (Some(values[a].minus(&values[b])), true),
            Step::Multiply(a, b) => (Some(values[a].times(&values[b])), true),
            Step::Negate(a) => (Some(values[a].negated()), true),
            Step::Power(a, n) => (Some(values[a].powi(n)), true),
            Step::RealPower(a, b) => (values[a].powf(&values[b]), positive(a)),
            Step::Chebyshev(a, k) => (Some(values[a].chebyshev(k)), true),
            Step::SecondKind(a, k) => {
                let share = values[a].constant(f64::from(k) + 1.0).recip();
                (share.map(|share| values[a].chebyshev_slope(k + 1).times(&share)), true)
            }
            Step::Reciprocal(a) if !values[a].contains(0.0) => (values[a].recip(), true),
            Step::Reciprocal(a) => {
                let zero = some.exactly(0.0);
                let below = Interval::between(values[a].lo.clone(), zero.clone()).recip();
                match (below, Interval::between(zero, values[a].hi.clone()).recip()) {
                    (Some(below), Some(above)) => (Some(self.pick_side(below, above)), false),
                    (below, above) => (below.or(above), false),
                }
            }
            Step::Apply(function, a) => self.apply(index, function, a),
        };
        let Some(value) = value else { return Domain::Empty };
        self.values[index] = value;
        if whole { Domain::Whole } else { Domain::Partial }
    }

    #[inline(always)]
    fn apply(
        &mut self,
        index: usize,
        function: Function,
        argument: usize,
    ) -> (Option<Interval<E>>, bool) {
        let x = &self.values[argument];
        let within = |lo: f64, hi: f64| {
            x.lo > x.lo.exactly(lo) && (hi.is_infinite() || x.hi < x.hi.exactly(hi))
        };
        match function {
            Function::Sin | Function::Cos => {
                let (sine, cosine) = x.sin_cos();
                let (value, slope) = if function == Function::Sin {
                    (sine, cosine)
                } else {
                    (cosine, sine.negated())
                };
                self.companions[index] = slope;
                (Some(value), true)
            }
            Function::Tan => match x.tan_pieces() {
                (before, Some(after)) => (Some(self.pick_side(before, after)), false),
                (only, None) => {
                    let bounded = only.magnitude().double(Round::Up).is_finite();
                    (Some(only), bounded)
                }
            },
            Function::Exp => (Some(x.exp()), true),
            Function::Log => (x.ln(), within(0.0, f64::INFINITY)),
            Function::Sqrt => (x.sqrt(), within(0.0, f64::INFINITY)),
            Function::Sinh => (Some(x.sinh()), true),
            Function::Cosh => (Some(x.cosh()), true),
            Function::Tanh => (Some(x.tanh()), true),
            Function::Asin => (x.asin(), within(-1.0, 1.0)),
            Function::Acos => (x.acos(), within(-1.0, 1.0)),
            Function::Atan => (Some(x.atan()), true),
            Function::Abs => (Some(x.abs()), true),
        }
    }

    /// Bounds the gradient of one equation on the box last evaluated, by a backward sweep. Returns
    /// `Σ |v · ∂f/∂v|` over its steps `v`, which is the scale of its backward error.
    pub fn gradient(&mut self, equation: usize, gradient: &mut [Interval<E>]) -> f64 {
        let output = self.formulas.outputs[equation];
        gradient.fill(self.values[output].constant(0.0));
        let mut scale = 0.0;
        self.adjoints[output] = self.is_varying[output].then(|| self.values[output].constant(1.0));
        for place in (0..self.varying.partition_point(|&index| index <= output)).rev() {
            let index = self.varying[place];
            let Some(adjoint) = self.adjoints[index].take() else { continue };
            let (values, value) = (&self.values, &self.values[index]);
            scale +=
                adjoint.magnitude().double(Round::Near) * value.magnitude().double(Round::Near);
            let mut send = |to: usize, amount: &dyn Fn() -> Interval<E>| {
                if self.is_varying[to] {
                    let slot = &mut self.adjoints[to];
                    *slot = Some(slot.as_ref().map_or_else(amount, |sum| sum.plus(&amount())));
                }
            };
            match self.formulas.steps[index] {
                Step::Variable(j) => gradient[j] = adjoint,
                Step::Number(_) | Step::Pi => {}
                Step::Add(a, b) => [a, b].into_iter().for_each(|to| send(to, &|| adjoint.clone())),
                Step::Subtract(a, b) => {
                    send(a, &|| adjoint.clone());
                    send(b, &|| adjoint.negated());
                }
                Step::Multiply(a, b) => {
                    send(a, &|| adjoint.times(&values[b]));
                    send(b, &|| adjoint.times(&values[a]));
                }
                Step::Negate(a) => send(a, &|| adjoint.negated()),
                Step::Reciprocal(a) => send(a, &|| adjoint.times(&value.powi(2)).negated()),
                Step::Power(_, 0) | Step::Chebyshev(_, 0) => {}
                Step::Power(a, n) => {
                    send(a, &|| {
                        adjoint.times(&values[a].powi(n - 1).scaled(&value.lo.exactly(n.into())))
                    });
                }
                Step::RealPower(a, b) => {
                    let (x, y) = (&values[a], &values[b]);
                    send(a, &|| {
                        adjoint.times(&y.times(&or_all(x.powf(&y.minus(&y.constant(1.0))), x)))
                    });
                    send(b, &|| adjoint.times(&value.times(&or_all(x.ln(), x))));
                }
                Step::Chebyshev(a, k) => send(a, &|| adjoint.times(&values[a].chebyshev_slope(k))),
                Step::SecondKind(a, k) => {
                    // U_k is twice T_k + T_{k-2} + …, up to a constant.
                    let slopes = (1..=k).rev().step_by(2).map(|j| values[a].chebyshev_slope(j));
                    let half = slopes.fold(value.constant(0.0), |sum, slope| sum.plus(&slope));
                    send(a, &|| adjoint.times(&half.plus(&half)));
                }
                Step::Apply(Function::Sin | Function::Cos, a) => {
                    send(a, &|| adjoint.times(&self.companions[index]))
                }
                Step::Apply(function, a) => {
                    send(a, &|| adjoint.times(&slope(function, &values[a], value)))
                }
            }
        }
        scale
    }
}

fn or_all<E: Endpoint>(bound: Option<Interval<E>>, like: &Interval<E>) -> Interval<E> {
    bound.unwrap_or_else(|| like.span(f64::NEG_INFINITY, f64::INFINITY))
}

/// The derivative of `function` on `x`, where it has the values `y`.
fn slope<E: Endpoint>(function: Function, x: &Interval<E>, y: &Interval<E>) -> Interval<E> {
    let one = x.constant(1.0);
    let arcsine = || or_all(one.minus(&x.powi(2)).sqrt().and_then(|root| root.recip()), x);
    match function {
        Function::Sin => x.cos(),
        Function::Cos => x.sin().negated(),
        Function::Tan => one.plus(&y.powi(2)),
        Function::Exp => y.clone(),
        Function::Log => or_all(x.recip(), x),
        Function::Sqrt => or_all(y.plus(y).recip(), x),
        Function::Sinh => x.cosh(),
        Function::Cosh => x.sinh(),
        Function::Tanh => or_all(x.cosh().powi(2).recip(), x),
        Function::Asin => arcsine(),
        Function::Acos => arcsine().negated(),
        Function::Atan => or_all(one.plus(&x.powi(2)).recip(), x),
        Function::Abs if x.contains(0.0) => x.span(-1.0, 1.0),
        Function::Abs if x.lo > x.lo.exactly(0.0) => one,
        Function::Abs => one.negated(),
    }
}
