//! Bounds on formulas over a box.

use std::f64::consts::LOG2_E;

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::special::{Bessel, Special};

use crate::narrowing::Mark;
use crate::taylor::{Chebyshevs, Enclosed, identity, is_in_closed_domain};
use crate::{Formulas, Function, Step};

/// Of more poles in one box than this, the later ones are not split. Tuned.
const MAX_POLES: u32 = 4;

/// Sums and products are followed so far down for their sign. A limit.
const SIGN_DEPTH: u32 = 12;

/// `1 - |tanh x|` is above 2 to the power of minus this times `|x|`, since it exceeds `2 / ln 2`.
const TANH_BITS: f64 = 3.0;

/// How the equations behave on a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Domain {
    /// Some equation is defined nowhere, or (when that is asked) vanishes nowhere.
    Empty,
    /// There may be a point, such as a pole, where one is undefined. The values hold where they are defined.
    Pole,
    /// There may be a jump, or the edge of a domain. The values hold where they are defined.
    Jump,
    /// There may be the edge of a domain, up to which they are continuous. The values hold where they
    /// are defined.
    Edge,
    /// All are defined and Lipschitz, so the Jacobian bounds their differences.
    Whole,
}

/// The storage of one thread, and the bounds on each step over the last box.
#[derive(Clone, Debug)]
pub struct Evaluator<'a, E> {
    pub(crate) formulas: &'a Formulas,
    pub(crate) values: Vec<Interval<E>>,
    /// The derivative of a step, where it comes with the value.
    pub(crate) companions: Vec<Interval<E>>,
    pub(crate) chebyshevs: Chebyshevs<Interval<E>>,
    pub(crate) adjoints: Vec<Option<Interval<E>>>,
    /// The steps that depend on a variable. The others are evaluated once.
    pub(crate) varying: Vec<usize>,
    pub(crate) is_varying: Vec<bool>,
    pub(crate) marks: Vec<Mark>,
    is_output: Vec<bool>,
    constants: Domain,
    /// Of the first `split` poles that are met, bit `i` of `sides` says which side of the `i`-th to take.
    split: u32,
    sides: u32,
    poles: u32,
    /// Whether the exponent of a negative base is taken to be the integer nearest to it.
    rounds_exponents: bool,
}

impl<'a, E: Endpoint> Evaluator<'a, E> {
    /// Works in the type and precision of `zero`.
    pub fn new(formulas: &'a Formulas, zero: &E) -> Self {
        let count = formulas.steps.len();
        let values = vec![Interval::point(zero.clone()); count];
        let mut evaluator = Self {
            formulas,
            companions: values.clone(),
            values,
            chebyshevs: Chebyshevs::new(),
            adjoints: vec![None; count],
            varying: Vec::new(),
            is_varying: formulas.varying(),
            marks: vec![Mark::default(); count],
            is_output: vec![false; count],
            constants: Domain::Whole,
            split: 0,
            sides: 0,
            rounds_exponents: false,
            poles: 0,
        };
        formulas.outputs.iter().for_each(|&output| evaluator.is_output[output] = true);
        for (index, step) in formulas.steps.iter().enumerate() {
            if evaluator.is_varying[index] {
                evaluator.varying.push(index);
            } else {
                // A constant such as acos(-1) is on the edge of a domain, but has no derivative to spoil.
                let mut domain = evaluator.step(index, &[]);
                let is_exact =
                    |a: usize| evaluator.values[a].lower() == evaluator.values[a].upper();
                if domain >= Domain::Jump && step.arguments().all(is_exact) {
                    domain = Domain::Whole;
                }
                evaluator.constants = evaluator.constants.min(domain);
            }
        }
        if evaluator.constants == Domain::Pole && formulas.has_undefined_constant() {
            evaluator.constants = Domain::Empty;
        }
        evaluator
    }

    /// A negative base has powers only where the exponent is an integer, which no descent lands on.
    /// This takes the nearest integer instead, so the results bound nothing.
    #[must_use]
    pub fn rounding_exponents(self) -> Self {
        Self { rounds_exponents: true, ..self }
    }

    /// Makes each constant an interval that also holds that of other formulas, so that all bounds and
    /// contractions hold for both. `None` unless they differ only in their numbers, and all constants are defined.
    pub fn covering(mut self, other: &Formulas) -> Option<Self> {
        let is_alike = |pair: (&Step, &Step)| {
            matches!(pair, (Step::Number(_), Step::Number(_))) || pair.0 == pair.1
        };
        let (own, steps) = (self.formulas, &other.steps);
        (own.outputs == other.outputs && own.steps.len() == steps.len()).then_some(())?;
        own.steps.iter().zip(steps).all(is_alike).then_some(())?;
        let other = Evaluator::new(other, &self.values[0].lower().exactly(0.0));
        (self.constants.min(other.constants) == Domain::Whole).then_some(())?;
        self.values.iter_mut().zip(&other.values).for_each(|(own, other)| *own = own.hull(other));
        Some(self)
    }

    /// The largest `|log2|` of the size of any step on the last box, of the numerator or denominator of
    /// a number, and of how near a `tanh` or an error function is to its limit. A step that may be zero is left
    /// out, unless only underflow can have made it so.
    pub fn dynamic_range(&self, log2: impl Fn(&E) -> f64) -> f64 {
        let may_be_zero = |a: usize| self.values[a].contains(0.0);
        let range = |(step, value): (&Step, &Interval<E>)| {
            let size = value.ends().map(|end| log2(end).abs()).into_iter().fold(0.0, f64::max);
            match *step {
                Step::Number(ref number) => number.numer().bits().max(number.denom().bits()) as f64,
                Step::Apply(Function::Tanh, a) if !may_be_zero(a) => {
                    size.max(TANH_BITS * self.values[a].doubles().magnitude())
                }
                Step::Special(ref special, a)
                    if matches!(special.function, Special::Erf | Special::Erfc)
                        && !may_be_zero(a) =>
                {
                    size.max(LOG2_E * self.values[a].doubles().magnitude().powi(2))
                }
                _ if !value.contains(0.0) => size,
                Step::Multiply(..)
                | Step::Power(..)
                | Step::RealPower(..)
                | Step::Reciprocal(_)
                | Step::Apply(Function::Exp, _)
                    if !step.arguments().any(may_be_zero) =>
                {
                    f64::INFINITY
                }
                _ => 0.0,
            }
        };
        self.formulas.steps.iter().zip(&self.values).map(range).fold(0.0, f64::max)
    }

    /// The bounds on one step.
    pub(crate) fn step_value(&self, step: usize) -> &Interval<E> {
        &self.values[step]
    }

    /// The number of equations.
    pub fn equations(&self) -> usize {
        self.formulas.equations()
    }

    /// The bounds on one equation.
    pub fn value(&self, equation: usize) -> &Interval<E> {
        &self.values[self.formulas.outputs[equation]]
    }

    /// The value of a step that depends on no variable, unless some such step may be undefined.
    pub fn constant(&self, step: usize) -> Option<&Interval<E>> {
        (self.constants == Domain::Whole && !self.is_varying[step]).then(|| &self.values[step])
    }

    /// Bounds every equation on the box.
    pub fn evaluate(&mut self, x: &[Interval<E>]) -> Domain {
        self.sweep(x, false)
    }

    /// After a box was found to be `Edge`: whether all of it lies within the closed domain of every step. Then the
    /// equations are continuous on it, and their gradients, which may be unbounded, bound their differences.
    pub fn is_defined_throughout(&self) -> bool {
        use Function::{Acos, Acosh, Asin, Sqrt};
        let is_defined = |&index: &usize| match self.formulas.steps[index] {
            Step::Apply(Sqrt, a) => self.is_not_negative(a, SIGN_DEPTH),
            Step::Apply(function @ (Asin | Acos | Acosh), a) => {
                is_in_closed_domain(function, &self.values[a])
            }
            Step::RealPower(a, b) if self.integer_exponent(a, b).is_none() => {
                self.is_not_negative(a, SIGN_DEPTH)
            }
            Step::Special(ref special, a) => {
                special.function.is_entire() || self.values[a].is_positive()
            }
            _ => true,
        };
        self.constants == Domain::Whole && self.varying.iter().all(is_defined)
    }

    /// The bounds of a product of squares are rounded to just below zero, so its factors are looked at.
    fn is_not_negative(&self, step: usize, depth: u32) -> bool {
        let lower = self.values[step].lower();
        *lower >= lower.exactly(0.0)
            || depth > 0
                && matches!(self.formulas.steps[step], Step::Add(..) | Step::Multiply(..))
                && self.formulas.steps[step].arguments().all(|a| self.is_not_negative(a, depth - 1))
    }

    /// As [`evaluate`](Self::evaluate), but `Empty` as soon as the box is seen to hold no zero. The two
    /// sides of a pole are tried apart, so that a pole is not taken for a change of sign. Unless the
    /// result is `Whole`, the values mean nothing.
    pub fn search(&mut self, x: &[Interval<E>]) -> Domain {
        let domain = self.sweep(x, true);
        if domain == Domain::Empty
            || (0..x.len().min(self.equations())).any(|i| !self.value(i).contains(0.0))
        {
            return Domain::Empty;
        }
        let poles = self.poles.min(MAX_POLES);
        let is_empty = |sides| {
            (self.split, self.sides) = (poles, sides);
            let mut x = x.to_vec();
            // The last sweep sees a denominator that has been pinned to zero.
            self.narrow(&mut x).is_none() || self.sweep(&x, true) == Domain::Empty
        };
        if domain < Domain::Whole && (0..1 << poles).all(is_empty) { Domain::Empty } else { domain }
    }

    /// Sides that have been chosen hold for this one sweep.
    pub(crate) fn sweep(&mut self, x: &[Interval<E>], seeks_zero: bool) -> Domain {
        (self.poles, self.chebyshevs) = (0, Chebyshevs::new());
        let mut domain = self.constants;
        for place in 0..self.varying.len() {
            let index = self.varying[place];
            domain = domain.min(self.step(index, x));
            if domain == Domain::Empty
                || seeks_zero && self.is_output[index] && !self.values[index].contains(0.0)
            {
                domain = Domain::Empty;
                break;
            }
        }
        self.split = 0;
        domain
    }

    fn pick_side(&mut self, first: Interval<E>, second: Interval<E>) -> Interval<E> {
        self.poles += 1;
        match self.poles <= self.split {
            true if self.sides >> (self.poles - 1) & 1 == 1 => second,
            true => first,
            false => first.hull(&second),
        }
    }

    #[inline(always)]
    pub(crate) fn step(&mut self, index: usize, x: &[Interval<E>]) -> Domain {
        let values = &self.values;
        let whole = |value| Some((value, Domain::Whole));
        let result = match self.formulas.steps[index] {
            Step::Variable(j) => whole(x[j].clone()),
            Step::Number(ref number) => whole(values[index].number(Some(number))),
            Step::Pi => whole(values[index].number(None)),
            Step::Add(a, b) => whole(values[a].plus(&values[b])),
            Step::Subtract(a, b) => whole(values[a].minus(&values[b])),
            Step::Multiply(a, b) => whole(values[a].times(&values[b])),
            Step::Negate(a) => whole(values[a].negated()),
            Step::Power(a, n) => whole(values[a].powi(n)),
            Step::RealPower(a, b) => match self.integer_exponent(a, b) {
                Some(n) if n < 0 => self.reciprocal(&values[a].powi(n.unsigned_abs())),
                Some(n) => whole(values[a].powi(n.unsigned_abs())),
                None => real_power(&values[a], &values[b]),
            },
            Step::Chebyshev(a, k) if is_by_products(&values[a], k) => {
                let [t, u] = self.chebyshevs.of(a, std::slice::from_ref(&values[a]), k);
                self.companions[index] = u[0].times(&u[0].ratio(k, 1));
                whole(t[0].clone())
            }
            Step::Chebyshev(a, k) => whole(values[a].chebyshev(k)),
            Step::SecondKind(a, k) if is_by_products(&values[a], k) => {
                let mut own = Chebyshevs::new();
                let [_, u] = own.of(a, &identity(values[a].clone(), 2), k + 1);
                self.companions[index] = u[1].clone();
                whole(u[0].clone())
            }
            Step::SecondKind(a, k) => {
                whole(values[a].chebyshev_slope(k + 1).times(&values[a].ratio(1, k + 1)))
            }
            Step::Reciprocal(a) => self.reciprocal(&values[a].clone()),
            Step::Apply(function, a) => self.apply(index, function, a),
            Step::Min(a, b) => whole(values[a].least(&values[b])),
            Step::Special(ref special, a) => {
                let (function, x) = (&special.function, &values[a]);
                let domain = match function.bessel().is_some_and(Bessel::is_finite_at_zero) {
                    _ if function.is_entire() || x.is_positive() => Domain::Whole,
                    true => Domain::Edge,
                    false => Domain::Pole,
                };
                function.coefficients(x, 2).map(|mut both| {
                    self.companions[index] = both.remove(1);
                    (both.remove(0), domain)
                })
            }
        };
        let Some((value, domain)) = result else { return Domain::Empty };
        self.values[index] = value;
        domain
    }

    /// The exponent of a real power, if it is a constant integer other than 0.
    pub(crate) fn integer_exponent(&self, base: usize, exponent: usize) -> Option<i32> {
        let y = &self.values[exponent];
        if self.rounds_exponents && self.values[base].sign().is_some_and(|sign| sign.is_lt()) {
            return Some(y.middle().double(Round::Near).round() as i32);
        }
        y.integer().filter(|&n| n != 0 && !self.is_varying[exponent])
    }

    #[inline(always)]
    fn reciprocal(&mut self, x: &Interval<E>) -> Option<(Interval<E>, Domain)> {
        if !x.contains(0.0) {
            return Some((x.recip()?, Domain::Whole));
        }
        let zero = x.lower().exactly(0.0);
        let below = Interval::between(x.lower().clone(), zero.clone()).recip();
        match (below, Interval::between(zero, x.upper().clone()).recip()) {
            (Some(below), Some(above)) => Some((self.pick_side(below, above), Domain::Pole)),
            (below, above) => Some((below.or(above)?, Domain::Pole)),
        }
    }

    #[inline(always)]
    fn apply(
        &mut self,
        index: usize,
        function: Function,
        argument: usize,
    ) -> Option<(Interval<E>, Domain)> {
        let x = &self.values[argument];
        let unless = |is_inside: bool, other| if is_inside { Domain::Whole } else { other };
        let is_small = || x.is_strictly_within(&x.span(-1.0, 1.0));
        Some(match function {
            Function::Sin | Function::Cos => {
                let (sine, cosine) = x.sin_cos();
                let (value, slope) = if function == Function::Sin {
                    (sine, cosine)
                } else {
                    (cosine, sine.negated())
                };
                self.companions[index] = slope;
                (value, Domain::Whole)
            }
            Function::Tan => match x.tan_pieces() {
                (before, Some(after)) => (self.pick_side(before, after), Domain::Pole),
                (only, None) => {
                    let domain = unless(only.is_bounded(), Domain::Pole);
                    (only, domain)
                }
            },
            Function::Log => (x.ln()?, unless(x.is_positive(), Domain::Pole)),
            Function::Sqrt => (x.sqrt()?, unless(x.is_positive(), Domain::Edge)),
            Function::Asin => (x.asin()?, unless(is_small(), Domain::Edge)),
            Function::Acos => (x.acos()?, unless(is_small(), Domain::Edge)),
            Function::Acosh => {
                (x.acosh()?, unless(*x.lower() > x.lower().exactly(1.0), Domain::Edge))
            }
            Function::Atanh => (x.atanh()?, unless(is_small(), Domain::Pole)),
            Function::Cbrt => (x.cbrt(), unless(!x.contains(0.0), Domain::Edge)),
            Function::Sign | Function::Floor | Function::Round => self.level(x.apply(function)),
            _ => (x.apply(function), Domain::Whole),
        })
    }

    /// One of these integers. Up to three are tried apart, so that a jump is not taken for a change of sign.
    fn level(&mut self, all: Interval<E>) -> (Interval<E>, Domain) {
        let [first, last] = all.ends().map(|end| Interval::point(end.clone()));
        let count = all.width() + 1.0;
        let later = match count {
            1.0 if first == last => return (all, Domain::Whole),
            2.0 => last,
            3.0 => self.pick_side(first.plus(&all.constant(1.0)), last),
            _ => return (all, Domain::Jump),
        };
        (self.pick_side(first, later), Domain::Jump)
    }
}

/// Whether `T_k` or `U_k` is computed by products, which in big floats cost far less than a cosine.
pub(crate) fn is_by_products<E: Endpoint>(x: &Interval<E>, k: u32) -> bool {
    x.lower().precision() > 53 && x.is_thin_for(k)
}

/// `x^y` wherever it is defined: for a negative `x`, at the integers among the exponents.
fn real_power<E: Endpoint>(x: &Interval<E>, y: &Interval<E>) -> Option<(Interval<E>, Domain)> {
    let zero = x.lower().exactly(0.0);
    if x.is_positive() {
        return Some((x.powf(y)?, Domain::Whole));
    }
    let (first, last) = (y.lower().double(Round::Down).ceil(), y.upper().double(Round::Up).floor());
    let integers = Interval::new(first, last).and_then(|n| y.intersection(&y.span(n.lo(), n.hi())));
    let of_negative = integers.filter(|_| *x.lower() < zero).and_then(|integers| {
        let size = x.negated().powf(&integers)?;
        Some(match (first == last, first % 2.0 == 0.0) {
            (true, true) => size,
            (true, false) => size.negated(),
            (false, _) => size.hull(&size.negated()),
        })
    });
    let value = x.powf(y).into_iter().chain(of_negative).reduce(|a, b| a.hull(&b))?;
    Some((value, if x.contains(0.0) && *y.lower() <= zero { Domain::Pole } else { Domain::Edge }))
}
