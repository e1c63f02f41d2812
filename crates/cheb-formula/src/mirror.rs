//! Equations that say nothing new where one variable is zero, as `f(x, y)` beside `f(x, -y)` on the `x`-axis.

use std::collections::HashMap;

use crate::{Formulas, Function, Step};

/// Zero, or whether an expression is negated and its number. Expressions with one number are equal wherever all steps
/// are defined. Proofs rest on that.
type Form = Option<(bool, usize)>;

/// Each expression is a step on the numbers of its arguments, with their signs.
#[derive(Default)]
struct Forms(HashMap<(Step, Vec<Form>), usize>);

impl Forms {
    fn of(&mut self, step: &Step, arguments: Vec<Form>, is_negated: bool) -> Form {
        let (next, step) = (self.0.len(), step.moved(|_| 0, &|j| j));
        Some((is_negated, *self.0.entry((step, arguments)).or_insert(next)))
    }

    fn sum(&mut self, a: Form, b: Form) -> Form {
        let (Some((sign, a)), Some((other, b))) = (a, b) else { return a.or(b) };
        self.of(&Step::Add(0, 0), vec![Some((false, a)), Some((sign != other, b))], sign)
    }

    /// A step that is odd or even in each argument, and zero if one is.
    fn symmetric(&mut self, step: &Step, arguments: &[Form], is_odd: bool) -> Form {
        let arguments: Vec<_> = arguments.iter().copied().collect::<Option<_>>()?;
        let is_negated = is_odd && arguments.iter().fold(false, |all, one| all != one.0);
        self.of(step, arguments.iter().map(|one| Some((false, one.1))).collect(), is_negated)
    }
}

impl Formulas {
    /// An equation that is zero, or another one up to its sign, wherever this variable is zero and all are defined.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn redundant_at_zero(&self, axis: usize) -> Option<usize> {
        use Function::{Abs, Asin, Asinh, Atan, Atanh, Cbrt, Cos, Cosh, Sin, Sinh, Tan, Tanh};
        let (mut known, mut forms) = (Forms::default(), Vec::<Form>::new());
        let negated = |form: Form| form.map(|(sign, number)| (!sign, number));
        for step in &self.steps {
            let arguments: Vec<_> = step.arguments().map(|a| forms[a]).collect();
            forms.push(match *step {
                Step::Variable(j) if j == axis => None,
                Step::Negate(_) => negated(arguments[0]),
                Step::Add(..) => known.sum(arguments[0], arguments[1]),
                Step::Subtract(..) => known.sum(arguments[0], negated(arguments[1])),
                Step::Power(_, n @ 1..) => known.symmetric(step, &arguments, n % 2 == 1),
                Step::Apply(Abs, _) => known.symmetric(step, &arguments, false),
                Step::Multiply(..)
                | Step::Apply(Sin | Tan | Sinh | Tanh | Asin | Atan | Asinh | Atanh | Cbrt, _) => {
                    known.symmetric(step, &arguments, true)
                }
                Step::Apply(Cos | Cosh, _) if arguments[0].is_some() => {
                    known.symmetric(step, &arguments, false)
                }
                _ => known.of(step, arguments, false),
            });
        }
        let numbers: Vec<_> = self.outputs.iter().map(|&k| forms[k].map(|form| form.1)).collect();
        (0..numbers.len()).find(|&i| numbers[i].is_none() || numbers[..i].contains(&numbers[i]))
    }
}
