//! Taylor arithmetic in one parameter. A jet holds the first coefficients `f⁽ᵏ⁾/k!` of a function.
//!
//! The recurrences are identities at each point. So if the coefficients of the variables are intervals
//! that hold theirs at every point of a set, the results hold those of the equations there.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use cheb_arith::Interval;
use cheb_arith::interval::Endpoint;
use cheb_arith::special::Special;

pub use crate::enclosed::Enclosed;
use crate::{Formulas, Function, Step};

fn is_zero<C: Enclosed>(c: &C) -> bool {
    c.sign() == Some(Ordering::Equal)
}

fn is_positive<C: Enclosed>(c: &C) -> bool {
    c.sign() == Some(Ordering::Greater)
}

/// The jet of a constant.
pub fn constant<C: Enclosed>(value: C, length: usize) -> Vec<C> {
    let mut jet = vec![value.ratio(0, 1); length];
    jet[0] = value;
    jet
}

/// The jet of the parameter itself, at `value`.
pub fn identity<C: Enclosed>(value: C, length: usize) -> Vec<C> {
    let mut jet = constant(value, length);
    if length > 1 {
        jet[1] = jet[0].ratio(1, 1);
    }
    jet
}

pub(crate) fn sum<C: Enclosed>(a: &[C], b: &[C]) -> Vec<C> {
    a.iter().zip(b).map(|(a, b)| a.plus(b)).collect()
}

pub(crate) fn negation<C: Enclosed>(a: &[C]) -> Vec<C> {
    a.iter().map(C::negated).collect()
}

/// `Σ a[j]·b[last - j]`, where `last` is the last place of `b`.
fn convolution<C: Enclosed>(a: &[C], b: &[C]) -> C {
    let pairs = a.iter().zip(b.iter().rev()).filter(|(a, b)| !is_zero(*a) && !is_zero(*b));
    let total = pairs.map(|(a, b)| a.times(b)).reduce(|sum, term| sum.plus(&term));
    total.unwrap_or_else(|| b[0].ratio(0, 1))
}

pub(crate) fn product<C: Enclosed>(a: &[C], b: &[C]) -> Vec<C> {
    (0..a.len().min(b.len())).map(|k| convolution(a, &b[..=k])).collect()
}

pub(crate) fn power<C: Enclosed>(a: &[C], n: u32) -> Vec<C> {
    let mut result = if n == 0 { constant(a[0].ratio(1, 1), a.len()) } else { a.to_vec() };
    for bit in (0..n.max(1).ilog2()).rev() {
        let square = result[0].powi(2);
        result = product(&result, &result);
        result[0] = square;
        if n >> bit & 1 == 1 {
            result = product(&result, a);
        }
    }
    result[0] = a[0].powi(n);
    result
}

pub(crate) fn reciprocal<C: Enclosed>(a: &[C]) -> Option<Vec<C>> {
    a[0].sign().filter(|sign| sign.is_ne())?;
    let mut result = vec![a[0].recip()];
    let factor = result[0].negated();
    for _ in 1..a.len() {
        result.push(convolution(&a[1..], &result).times(&factor));
    }
    Some(result)
}

fn derivative<C: Enclosed>(a: &[C]) -> Vec<C> {
    a.iter().zip(0..).skip(1).map(|(c, k)| c.times(&c.ratio(k, 1))).collect()
}

/// The next coefficient of `y`, from `y' = u'·factor` and the coefficients of `factor` so far.
fn integral<C: Enclosed>(slope: &[C], factor: &[C]) -> C {
    convolution(slope, factor).times(&factor[0].ratio(1, factor.len() as u32))
}

/// The `y` with this value and `y' = a'·outer`.
fn chain<C: Enclosed>(value: C, a: &[C], outer: &[C]) -> Vec<C> {
    let slope = derivative(a);
    let rest = (1..a.len()).map(|k| integral(&slope, &outer[..k]));
    std::iter::once(value).chain(rest).collect()
}

/// The `y` with this value and `y' = u'·y`.
fn exponential<C: Enclosed>(value: C, u: &[C]) -> Vec<C> {
    let (slope, mut result) = (derivative(u), vec![value]);
    for _ in 1..u.len() {
        result.push(integral(&slope, &result));
    }
    result
}

/// Sine and cosine, or their hyperbolic twins.
fn wave<C: Enclosed>(a: &[C], hyperbolic: bool) -> [Vec<C>; 2] {
    let functions = match hyperbolic {
        true => [Function::Sinh, Function::Cosh],
        false => [Function::Sin, Function::Cos],
    };
    let (slope, [mut odd, mut even]) = (derivative(a), functions.map(|f| vec![a[0].apply(f)]));
    for _ in 1..a.len() {
        let (next_odd, next_even) = (integral(&slope, &even), integral(&slope, &odd));
        odd.push(next_odd);
        even.push(if hyperbolic { next_even } else { next_even.negated() });
    }
    [odd, even]
}

pub(crate) fn real_power<C: Enclosed>(a: &[C], b: &[C]) -> Option<Vec<C>> {
    if let Some(n) = b[0].integer().filter(|_| b[1..].iter().all(is_zero))
        && (n != 0 || a[0].sign().is_some_and(Ordering::is_ne))
    {
        let power = power(a, n.unsigned_abs());
        return if n < 0 { reciprocal(&power) } else { Some(power) };
    }
    let logarithm = function(Function::Log, a)?;
    Some(exponential(a[0].powf(&b[0]), &product(b, &logarithm)))
}

/// `None` unless the function is known to be analytic at the argument.
pub(crate) fn function<C: Enclosed>(function: Function, a: &[C]) -> Option<Vec<C>> {
    let (value, n) = (|| a[0].apply(function), a.len());
    let number = |numerator, denominator| constant(a[0].ratio(numerator, denominator), n);
    Some(match function {
        Function::Sin | Function::Cos | Function::Sinh | Function::Cosh => {
            let [odd, even] = wave(a, matches!(function, Function::Sinh | Function::Cosh));
            if matches!(function, Function::Sin | Function::Sinh) { odd } else { even }
        }
        Function::Tan | Function::Tanh => {
            let [_, even] = wave(a, function == Function::Tanh);
            let secant = reciprocal(&even)?;
            chain(value(), a, &power(&secant, 2))
        }
        Function::Exp => exponential(value(), a),
        Function::Log | Function::Sqrt => {
            let inverse = reciprocal(a).filter(|_| is_positive(&a[0]))?;
            match function {
                Function::Log => chain(value(), a, &inverse),
                _ => exponential(value(), &product(&number(1, 2), &chain(value(), a, &inverse))),
            }
        }
        Function::Asin | Function::Acos => {
            let rest = sum(&number(1, 1), &negation(&power(a, 2)));
            let slope = reciprocal(&self::function(Function::Sqrt, &rest)?)?;
            chain(value(), a, &if function == Function::Asin { slope } else { negation(&slope) })
        }
        Function::Atan => chain(value(), a, &reciprocal(&sum(&number(1, 1), &power(a, 2)))?),
        Function::Abs => match a[0].sign()? {
            Ordering::Greater => a.to_vec(),
            Ordering::Less => negation(a),
            Ordering::Equal => return None,
        },
        Function::Asinh | Function::Acosh => {
            let one =
                if function == Function::Asinh { number(1, 1) } else { negation(&number(1, 1)) };
            (function == Function::Asinh || is_positive(&a[0])).then_some(())?;
            chain(
                value(),
                a,
                &reciprocal(&self::function(Function::Sqrt, &sum(&power(a, 2), &one))?)?,
            )
        }
        Function::Atanh => {
            let rest = sum(&number(1, 1), &negation(&power(a, 2)));
            chain(value(), a, &reciprocal(&rest).filter(|_| is_positive(&rest[0]))?)
        }
        Function::Cbrt => {
            exponential(value(), &product(&number(1, 3), &chain(value(), a, &reciprocal(a)?)))
        }
        Function::Sign => constant(a[0].sign().filter(|sign| sign.is_ne()).map(|_| value())?, n),
        Function::Floor | Function::Round => {
            let above = a[0]
                .plus(&value().negated())
                .plus(&a[0].ratio((function == Function::Round).into(), 2));
            let is_level =
                is_positive(&above) && is_positive(&a[0].ratio(1, 1).plus(&above.negated()));
            is_level.then(|| constant(value(), n))?
        }
    })
}

/// `None` unless the function is known to be analytic at the argument.
pub(crate) fn special<C: Enclosed>(function: &Special, a: &[C]) -> Option<Vec<C>> {
    (function.is_entire() || is_positive(&a[0])).then_some(())?;
    let (mut offset, mut result) = (a.to_vec(), constant(a[0].ratio(0, 1), a.len()));
    offset[0] = result[0].clone();
    for c in a[0].coefficients(function, a.len())?.into_iter().rev() {
        result = product(&result, &offset);
        result[0] = c;
    }
    Some(result)
}

/// The jet of the lesser, if one is so throughout.
fn least<C: Enclosed>(a: &[C], b: &[C], is_constant: bool) -> Option<Vec<C>> {
    let gap = a[0].plus(&b[0].negated());
    match gap.sign() {
        Some(Ordering::Less) => Some(a.to_vec()),
        Some(Ordering::Greater) => Some(b.to_vec()),
        _ => is_constant.then(|| constant(lesser(&a[0], &b[0]), a.len())),
    }
}

/// `min(a, b) = (a + b - |a - b|) / 2`.
pub(crate) fn lesser<C: Enclosed>(a: &C, b: &C) -> C {
    a.plus(b).plus(&a.plus(&b.negated()).apply(Function::Abs).negated()).times(&a.ratio(1, 2))
}

/// The jets of `T_k(a)` and `U_{k-1}(a)` for the steps `a` of one evaluation, by the formulas for
/// `cos kθ` and `sin kθ / sin θ` that double `k` or add one to it. All are kept, so that a dense series
/// takes a few products for each term.
#[derive(Clone, Debug)]
pub(crate) struct Chebyshevs<C>(BTreeMap<(usize, u32), [Vec<C>; 2]>);

impl<C: Enclosed> Chebyshevs<C> {
    pub(crate) fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// `a` is the jet of the step `argument`.
    pub(crate) fn of(&mut self, argument: usize, a: &[C], k: u32) -> &[Vec<C>; 2] {
        if !self.0.contains_key(&(argument, k)) {
            let number = |value| constant(a[0].ratio(value, 1), a.len());
            let less_one = |jet: &[C]| sum(jet, &negation(&number(1)));
            let [mut t, u] = if k == 0 {
                [number(1), number(0)]
            } else if k.is_multiple_of(2) {
                let [t, u] = self.of(argument, a, k / 2);
                let twice = sum(t, t);
                [less_one(&product(&twice, t)), product(&twice, u)]
            } else {
                let [t, u] = self.of(argument, a, k - 1);
                [sum(&product(a, t), &product(&less_one(&power(a, 2)), u)), sum(&product(a, u), t)]
            };
            t[0] = a[0].chebyshev(k, t[0].clone());
            self.0.insert((argument, k), [t, u]);
        }
        &self.0[&(argument, k)]
    }
}

/// Tightens a jet over a set by the mean value theorem, given the jet at a point `p` and the offsets
/// `x - p`, where the segments from `p` lie in the set.
pub fn tighten<E: Endpoint>(over: &mut [Interval<E>], at: &[Interval<E>], offsets: &Interval<E>) {
    for k in (1..over.len()).rev() {
        let slope = over[k].scaled(&offsets.lower().exactly(k as f64));
        let bound = at[k - 1].plus(&slope.times(offsets));
        over[k - 1] = bound.intersection(&over[k - 1]).unwrap_or(bound);
    }
}

impl Formulas {
    /// The jet of each equation from those of the variables, or `None` unless every step is known to
    /// be analytic there.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn jets<C: Enclosed>(&self, x: &[Vec<C>]) -> Option<Vec<Vec<C>>> {
        let (like, length) = (&x[0][0], x[0].len());
        let (varies, mut jets) = (self.varying(), Vec::<Vec<C>>::with_capacity(self.steps.len()));
        let mut chebyshevs = Chebyshevs::new();
        for (step, varies) in self.steps.iter().zip(varies) {
            jets.push(match *step {
                Step::Variable(j) => x[j].clone(),
                Step::Number(ref number) => constant(like.number(Some(number)), length),
                Step::Pi => constant(like.number(None), length),
                Step::Add(a, b) => sum(&jets[a], &jets[b]),
                Step::Subtract(a, b) => sum(&jets[a], &negation(&jets[b])),
                Step::Multiply(a, b) => product(&jets[a], &jets[b]),
                Step::Negate(a) => negation(&jets[a]),
                Step::Reciprocal(a) => reciprocal(&jets[a])?,
                Step::Power(a, n) => power(&jets[a], n),
                Step::RealPower(a, b) => real_power(&jets[a], &jets[b])?,
                Step::Chebyshev(a, k) => chebyshevs.of(a, &jets[a], k)[0].clone(),
                Step::SecondKind(a, k) => chebyshevs.of(a, &jets[a], k + 1)[1].clone(),
                // A constant such as acos(-1) is on the edge of a domain, but has no slope to spoil.
                Step::Apply(f, a) if !varies && is_in_closed_domain(f, &jets[a][0]) => {
                    constant(jets[a][0].apply(f), length)
                }
                Step::Apply(f, a) => function(f, &jets[a])?,
                Step::Min(a, b) => least(&jets[a], &jets[b], !varies)?,
                Step::Special(ref f, a) => special(&f.function, &jets[a])?,
            });
        }
        Some(self.outputs.iter().map(|&output| jets[output].clone()).collect())
    }
}

/// Whether the function is one whose domain has an edge, a kink or a jump, and `x` is known to be in it.
pub(crate) fn is_in_closed_domain<C: Enclosed>(function: Function, x: &C) -> bool {
    let is_at_least_zero = |x: &C| x.sign().is_some_and(Ordering::is_ge);
    match function {
        Function::Abs | Function::Cbrt | Function::Sign | Function::Floor | Function::Round => true,
        Function::Acosh => is_at_least_zero(&x.plus(&x.ratio(1, 1).negated())),
        Function::Sqrt => is_at_least_zero(x),
        Function::Asin | Function::Acos => {
            [x.clone(), x.negated()].iter().all(|x| is_at_least_zero(&x.ratio(1, 1).plus(x)))
        }
        _ => false,
    }
}
