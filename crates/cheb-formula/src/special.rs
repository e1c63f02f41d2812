//! Special functions as steps.

use std::hash::{Hash, Hasher};

use cheb_arith::special::{Bessel, Cylinder, MAX_BITS, Special};
use cheb_arith::{Big, Interval};
use num_rational::BigRational;

use crate::Formulas;
use crate::evaluator::Evaluator;
use crate::taylor::Enclosed;

/// An order is held to this precision. Tuned.
const ORDER_BITS: u32 = MAX_BITS + 512;

/// A special function, with its name and, for Bessel's, its order.
#[derive(Debug)]
pub struct SpecialFunction {
    name: &'static str,
    order: Option<Formulas>,
    pub(crate) rational_order: Option<BigRational>,
    pub(crate) function: Special,
}

impl SpecialFunction {
    /// A function without an order. Each must always be given the same name, and no other that name.
    pub fn new(name: &'static str, function: Special) -> Self {
        Self { name, order: None, rational_order: None, function }
    }

    /// The Bessel function whose order is the one output of a program without variables. `None` if that may be
    /// undefined, cannot be told from an integer without being known to be one, or is past
    /// [`MAX_ORDER`](cheb_arith::special::MAX_ORDER).
    pub fn bessel(name: &'static str, kind: Cylinder, order: Formulas) -> Option<Self> {
        let (zero, rational_order) = (Big::zero(ORDER_BITS), order.rational_constant());
        let enclosure = match &rational_order {
            Some(exact) => Interval::point(zero).number(Some(exact)),
            None => Evaluator::new(&order, &zero).constant(order.outputs[0])?.clone(),
        };
        let function = Special::Bessel(Bessel::new(kind, &enclosure)?);
        Some(Self { name, order: Some(order), rational_order, function })
    }

    /// The name that it was given.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The program of its order.
    pub fn order(&self) -> Option<&Formulas> {
        self.order.as_ref()
    }

    /// The steps of a recurrence that one evaluation may take.
    pub fn degree(&self) -> u32 {
        self.function.bessel().map_or(0, Bessel::degree)
    }
}

impl PartialEq for SpecialFunction {
    fn eq(&self, other: &Self) -> bool {
        (self.name, &self.order) == (other.name, &other.order)
    }
}

impl Eq for SpecialFunction {}

impl Hash for SpecialFunction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name, &self.order).hash(state);
    }
}
