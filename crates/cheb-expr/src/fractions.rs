//! Clears denominators: of rational equations, and of those in sines and cosines once `v = exp(iu)`.

use std::collections::{BTreeMap, BTreeSet};

use cheb_formula::kernel::Builder;
use cheb_formula::{Formulas, Function, Step};
use cheb_poly::{Basis, Coefficient, Equation, System};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use crate::limits::MAX_OPERATIONS;
use crate::program::IMAGINARY;
use crate::recognition::{self, Terms};
use crate::{Error, ErrorKind};

/// A product of integer powers of polynomial steps.
type Product = BTreeMap<usize, i64>;

/// `Σ c_j u_j`, with the constant under `None`.
type Form = BTreeMap<Option<usize>, BigRational>;

/// A program of polynomials in the making, with those of its steps that something is divided by.
#[derive(Default)]
struct Clearing {
    builder: Builder,
    poles: BTreeSet<usize>,
}

impl Clearing {
    fn factor(&mut self, step: Step) -> Product {
        Product::from([(self.builder.push(step), 1)])
    }

    fn number(&mut self, numerator: i32, denominator: i32) -> Product {
        self.factor(Step::Number(Box::new(BigRational::new(numerator.into(), denominator.into()))))
    }

    /// The step for a product without negative powers.
    fn place(&mut self, product: &Product) -> usize {
        let mut place = None;
        for (&factor, &k) in product {
            let k = u32::try_from(k).unwrap_or(u32::MAX);
            let power = if k == 1 { factor } else { self.builder.push(Step::Power(factor, k)) };
            place =
                Some(place.map_or(power, |place| self.builder.push(Step::Multiply(place, power))));
        }
        place.unwrap_or_else(|| self.builder.number(BigRational::one()))
    }

    /// The sum or the difference, over the least common denominator.
    fn combine(&mut self, step: fn(usize, usize) -> Step, a: &Product, b: &Product) -> Product {
        let mut common = Product::new();
        for (&factor, &k) in a.iter().chain(b).filter(|(_, k)| **k < 0) {
            common.entry(factor).and_modify(|least| *least = k.min(*least)).or_insert(k);
        }
        let [a, b] = [a, b].map(|part| self.place(&times(part, &power(&common, -1))));
        times(&self.factor(step(a, b)), &common)
    }

    fn reciprocal(&mut self, a: &Product) -> Product {
        self.poles.extend(a.keys());
        power(a, -1)
    }

    fn chebyshev(&mut self, x: &Product, k: u32, second_kind: bool) -> Product {
        if x.values().all(|&k| k > 0) {
            let step = if second_kind { Step::SecondKind } else { Step::Chebyshev };
            let place = self.place(x);
            return self.factor(step(place, k));
        }
        let twice = times(x, &self.number(2, 1));
        let (mut last, mut next) =
            (Product::new(), if second_kind { twice.clone() } else { x.clone() });
        for _ in 0..k.min(MAX_OPERATIONS as u32) {
            let after = self.combine(Step::Subtract, &times(&twice, &next), &last);
            last = std::mem::replace(&mut next, after);
            if self.builder.steps().len() > MAX_OPERATIONS {
                break;
            }
        }
        last
    }

    /// A sine, cosine or tangent of a form with integer coefficients and no constant.
    fn wave(&mut self, function: Function, form: &Form) -> Option<Product> {
        let mut turn = Product::new();
        for (variable, c) in form {
            let k = c.is_integer().then(|| c.to_i32())??;
            turn.insert(self.builder.push(Step::Variable((*variable)?)), k.into());
        }
        let (back, unit) = (power(&turn, -1), self.factor(Step::Variable(IMAGINARY)));
        let cosine = times(&self.combine(Step::Add, &turn, &back), &self.number(1, 2));
        let sine =
            times(&self.combine(Step::Subtract, &back, &turn), &times(&unit, &self.number(1, 2)));
        match function {
            Function::Cos => Some(cosine),
            Function::Sin => Some(sine),
            Function::Tan => Some(times(&sine, &self.reciprocal(&cosine))),
            _ => None,
        }
    }

    /// The value of a step, unless it is no quotient of polynomials.
    fn value(&mut self, step: &Step, values: &[Option<Product>]) -> Option<Product> {
        let value = |a: usize| values[a].as_ref();
        Some(match *step {
            Step::Add(a, b) => self.combine(Step::Add, value(a)?, value(b)?),
            Step::Subtract(a, b) => self.combine(Step::Subtract, value(a)?, value(b)?),
            Step::Multiply(a, b) => times(value(a)?, value(b)?),
            Step::Negate(a) => times(value(a)?, &self.number(-1, 1)),
            Step::Reciprocal(a) => self.reciprocal(value(a)?),
            Step::Power(a, k) => power(value(a)?, k.into()),
            Step::Chebyshev(a, k) => self.chebyshev(value(a)?, k, false),
            Step::SecondKind(a, k) => self.chebyshev(value(a)?, k, true),
            _ => return None,
        })
    }
}

fn times(a: &Product, b: &Product) -> Product {
    let mut product = a.clone();
    for (&factor, &k) in b {
        product.entry(factor).and_modify(|sum| *sum = sum.saturating_add(k)).or_insert(k);
    }
    product.retain(|_, k| *k != 0);
    product
}

fn power(a: &Product, n: i64) -> Product {
    a.iter().filter(|_| n != 0).map(|(&factor, k)| (factor, k.saturating_mul(n))).collect()
}

/// The linear form that a step is, if it is one.
fn form(step: &Step, forms: &[Option<Form>]) -> Option<Form> {
    let (form, one) = (|a: usize| forms[a].as_ref(), BigRational::one);
    let constant =
        |a: usize| form(a).filter(|f| f.keys().all(Option::is_none)).map(|f| f.values().sum());
    let parts: Vec<(BigRational, &Form)> = match *step {
        Step::Variable(j) if j != IMAGINARY => return Some(Form::from([(Some(j), one())])),
        Step::Number(ref c) => {
            return Some(Form::from_iter((!c.is_zero()).then(|| (None, (**c).clone()))));
        }
        Step::Add(a, b) => vec![(one(), form(a)?), (one(), form(b)?)],
        Step::Subtract(a, b) => vec![(one(), form(a)?), (-one(), form(b)?)],
        Step::Negate(a) => vec![(-one(), form(a)?)],
        Step::Multiply(a, b) => {
            vec![constant(a).zip(form(b)).or_else(|| constant(b).zip(form(a)))?]
        }
        _ => return None,
    };
    let mut sum = Form::new();
    for (factor, part) in parts {
        part.iter().for_each(|(&variable, c)| *sum.entry(variable).or_default() += c * &factor);
    }
    sum.retain(|_, c| !c.is_zero());
    Some(sum)
}

/// Whether the variables occur under functions, which must then be sines, cosines and tangents.
fn is_in_angles(formulas: &Formulas) -> bool {
    formulas
        .steps()
        .iter()
        .zip(formulas.varying())
        .any(|(step, varies)| varies && matches!(step, Step::Apply(..)))
}

/// The estimated operations of [`cleared`].
pub(crate) fn cost(formulas: &Formulas) -> f64 {
    numerators_and_poles(formulas, is_in_angles(formulas))
        .map_or(f64::INFINITY, |program| program.as_ref().map_or(0.0, recognition::cost))
}

/// See [`Equations::to_cleared_system`](crate::Equations::to_cleared_system).
pub(crate) fn cleared(formulas: &Formulas, rounds: bool) -> Result<Option<System>, Error> {
    let (steps, varies, m) = (formulas.steps(), formulas.varying(), formulas.variables());
    let varying = || steps.iter().zip(&varies).filter(|(_, varies)| **varies).map(|(step, _)| step);
    let in_angles = is_in_angles(formulas);
    let Some(program) = numerators_and_poles(formulas, in_angles)? else { return Ok(None) };
    let Some(basis) = recognition::basis(&program) else { return Ok(None) };
    let basis = if in_angles { Basis::Monomial } else { basis };
    let Some(mut terms) = recognition::terms(&program, basis, rounds)? else { return Ok(None) };
    let mut poles = Vec::new();
    for terms in terms.split_off(formulas.equations()) {
        let pole = System::in_variables(basis, m, [vec![terms], vec![Vec::new(); m - 1]].concat())?;
        match &pole.equations()[0] {
            f if f.terms().len() == 0 => {
                return Err(Error::new(ErrorKind::Syntax, "a denominator is identically zero"));
            }
            f => poles.extend((f.total_degree() > 0).then(|| f.clone())),
        }
    }
    let system = System::in_variables(basis, m, terms)?;
    let is_even = |step: &Step| {
        !matches!(step, Step::Reciprocal(_) | Step::Apply(Function::Sin | Function::Tan, _))
    };
    if in_angles && varying().all(is_even) {
        // Sums of cosines with complex coefficients are symmetric about the middle of their exponents.
        let centred = |f| shifted(f, m, |_, least, most| (least + most) / 2);
        return Ok(Some(System::in_variables(
            Basis::Cosine,
            m,
            system.equations().iter().map(centred).collect(),
        )?));
    }
    let is_pole = |j: usize| {
        basis == Basis::Monomial && poles.iter().any(|p| p.terms().len() == 1 && p.degrees()[j] > 0)
    };
    let lowered = |f| shifted(f, m, |j, least, _| if is_pole(j) { least } else { 0 });
    let system = System::in_variables(basis, m, system.equations().iter().map(lowered).collect())?;
    let system = system.away_from(poles);
    Ok(Some(if in_angles {
        system.of_angles(!steps.contains(&Step::Variable(IMAGINARY)))
    } else {
        system
    }))
}

/// The terms, with `by(j, least, most)` taken off the exponent of each variable `j`.
fn shifted(f: &Equation, m: usize, by: impl Fn(usize, i32, i32) -> i32) -> Terms {
    let shift = |j: usize| {
        let exponents = || f.terms().map(|(a, _)| a[j]);
        by(j, exponents().min().unwrap_or(0), exponents().max().unwrap_or(0))
    };
    let shift: Vec<_> = (0..m).map(shift).collect();
    let term = |(a, c): (&[i32], &Coefficient)| {
        (a.iter().zip(&shift).map(|(k, s)| (k - s).into()).collect(), c.exact().unwrap_or_default())
    };
    f.terms().map(term).collect()
}

/// A program of polynomials: the numerator of each equation, and then each factor of a denominator.
fn numerators_and_poles(formulas: &Formulas, in_angles: bool) -> Result<Option<Formulas>, Error> {
    let (mut clearing, m) = (Clearing::default(), formulas.variables());
    let (mut values, mut forms, mut constants) = (Vec::new(), Vec::new(), Vec::new());
    for (step, varies) in formulas.steps().iter().zip(formulas.varying()) {
        // A constant keeps its steps, which may be any function.
        constants.push(if varies {
            0
        } else {
            clearing.builder.push(step.renumbered(&constants, &|j| j))
        });
        values.push(match *step {
            _ if !varies => constants.last().map(|&place| Product::from([(place, 1)])),
            Step::Variable(j) => {
                (j == IMAGINARY || !in_angles).then(|| clearing.factor(step.clone()))
            }
            Step::Apply(function, a) => {
                Option::as_ref(&forms[a]).and_then(|form| clearing.wave(function, form))
            }
            _ => clearing.value(step, &values),
        });
        forms.push(in_angles.then(|| form(step, &forms)).flatten());
        if clearing.builder.steps().len() > MAX_OPERATIONS {
            let message =
                format!("clearing the denominators takes more than {MAX_OPERATIONS} operations");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
    }
    for j in (0..m).filter(|_| in_angles) {
        clearing.poles.insert(clearing.builder.push(Step::Variable(j)));
    }
    let mut outputs = Vec::new();
    for &output in formulas.outputs() {
        let Some(mut numerator) = values[output].clone() else { return Ok(None) };
        numerator.retain(|factor, _| !clearing.poles.contains(factor));
        outputs.push(clearing.place(&numerator));
    }
    outputs.extend(clearing.poles);
    Ok(Some(clearing.builder.finish(&outputs, m, |j| j)))
}
