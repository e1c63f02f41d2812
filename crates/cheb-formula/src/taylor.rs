//! Taylor arithmetic in one parameter. A jet holds the first coefficients `f⁽ᵏ⁾/k!` of a function.
//!
//! The recurrences are identities at each point. So if the coefficients of the variables are intervals
//! that hold theirs at every point of a set, the results hold those of the equations there.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};
use num_rational::BigRational;

use crate::{Formulas, Function, Step};

/// What a jet is made of: an enclosure of a real number, which may be exact.
pub trait Enclosed: Clone {
    /// `numerator / denominator`, in the precision of `self`.
    fn ratio(&self, numerator: u32, denominator: u32) -> Self;
    /// A number or, for `None`, π.
    fn number(&self, value: Option<&BigRational>) -> Self;
    /// The sign, if it is known.
    fn sign(&self) -> Option<Ordering>;
    /// The value, if it is known to be an integer of moderate size.
    fn integer(&self) -> Option<i32>;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The negative.
    fn negated(&self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// The `n`-th power.
    fn powi(&self, n: u32) -> Self;
    /// The reciprocal of a number whose sign is known and not zero.
    fn recip(&self) -> Self;
    /// The power of a positive number.
    fn powf(&self, exponent: &Self) -> Self;
    /// The function of a number in its domain.
    fn apply(&self, function: Function) -> Self;
    /// `T_k`, given an enclosure of it that may be much too wide.
    fn chebyshev(&self, k: u32, rough: Self) -> Self;
}

impl<E: Endpoint> Enclosed for Interval<E> {
    fn ratio(&self, numerator: u32, denominator: u32) -> Self {
        let numerator = self.constant(numerator.into());
        match denominator {
            1 => numerator,
            _ => Enclosed::recip(&self.constant(denominator.into())).times(&numerator),
        }
    }

    fn number(&self, value: Option<&BigRational>) -> Self {
        let end = |round| {
            value.map_or_else(|| self.lower().pi(round), |x| self.lower().rational(x, round))
        };
        Self::between(end(Round::Down), end(Round::Up))
    }

    fn sign(&self) -> Option<Ordering> {
        let zero = self.lower().exactly(0.0);
        self.lower()
            .partial_cmp(&zero)
            .filter(|&sign| self.upper().partial_cmp(&zero) == Some(sign))
    }

    fn integer(&self) -> Option<i32> {
        let value = self.lower().double(Round::Near) as i32;
        (*self == self.constant(value.into())).then_some(value)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::plus(self, other)
    }

    fn negated(&self) -> Self {
        Self::negated(self)
    }

    fn times(&self, other: &Self) -> Self {
        Self::times(self, other)
    }

    fn powi(&self, n: u32) -> Self {
        Self::powi(self, n)
    }

    fn recip(&self) -> Self {
        Self::recip(self).unwrap_or_else(|| self.everything())
    }

    fn powf(&self, exponent: &Self) -> Self {
        Self::powf(self, exponent).unwrap_or_else(|| self.everything())
    }

    fn apply(&self, function: Function) -> Self {
        let value = match function {
            Function::Sin => Some(self.sin()),
            Function::Cos => Some(self.cos()),
            Function::Tan => Some(self.tan()),
            Function::Exp => Some(self.exp()),
            Function::Log => self.ln(),
            Function::Sqrt => self.sqrt(),
            Function::Sinh => Some(self.sinh()),
            Function::Cosh => Some(self.cosh()),
            Function::Tanh => Some(self.tanh()),
            Function::Asin => self.asin(),
            Function::Acos => self.acos(),
            Function::Atan => Some(self.atan()),
            Function::Abs => Some(self.abs()),
        };
        value.unwrap_or_else(|| self.everything())
    }

    fn chebyshev(&self, k: u32, rough: Self) -> Self {
        if k < 2 || self.is_thin_for(k) { rough } else { Self::chebyshev(self, k) }
    }
}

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
    })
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
            });
        }
        Some(self.outputs.iter().map(|&output| jets[output].clone()).collect())
    }
}

/// Whether the function is one whose domain has an edge or a kink, and `x` is known to be in it.
pub(crate) fn is_in_closed_domain<C: Enclosed>(function: Function, x: &C) -> bool {
    let is_at_least_zero = |x: &C| x.sign().is_some_and(Ordering::is_ge);
    match function {
        Function::Abs => true,
        Function::Sqrt => is_at_least_zero(x),
        Function::Asin | Function::Acos => {
            [x.clone(), x.negated()].iter().all(|x| is_at_least_zero(&x.ratio(1, 1).plus(x)))
        }
        _ => false,
    }
}
