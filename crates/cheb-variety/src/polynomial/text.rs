//! Polynomials as text.

use std::{fmt, str::FromStr};

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::arithmetic::check_degree;
use super::{Polynomial, check_variables};
use crate::Error;

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        for (place, (exponent, coefficient)) in self.terms().enumerate() {
            let signs = if place == 0 { ["", "-"] } else { [" + ", " - "] };
            f.write_str(signs[usize::from(coefficient.is_negative())])?;
            let mut joint = "";
            if exponent.is_empty() || !coefficient.magnitude().is_one() {
                write!(f, "{}", coefficient.magnitude())?;
                joint = "*";
            }
            for (name, &k) in (1..).zip(exponent).filter(|(_, k)| **k > 0) {
                write!(f, "{joint}x{name}")?;
                if k > 1 {
                    write!(f, "^{k}")?;
                }
                joint = "*";
            }
        }
        Ok(())
    }
}

impl FromStr for Polynomial {
    type Err = Error;

    /// Reads a sum of products of integers and powers of `x1, x2, …`, without brackets.
    fn from_str(text: &str) -> Result<Self, Error> {
        let marked = text.trim().replace('-', "+-");
        let terms = marked.strip_prefix('+').unwrap_or(&marked).split('+').map(term);
        Ok(Self::from_terms(terms.collect::<Result<Vec<_>, _>>()?))
    }
}

fn term(text: &str) -> Result<(Vec<u32>, BigInt), Error> {
    let invalid = || Error::Invalid(format!("`{}` is not a term such as 3*x1^2*x2", text.trim()));
    let (sign, product) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (mut exponent, mut coefficient) = (Vec::<u32>::new(), BigInt::from(sign));
    for factor in product.split('*').map(str::trim) {
        let Some(power) = factor.strip_prefix('x') else {
            coefficient *= factor.parse::<BigInt>().map_err(|_| invalid())?;
            continue;
        };
        let (name, k) = power.split_once('^').unwrap_or((power, "1"));
        let name: usize = name.trim().parse().ok().filter(|&name| name > 0).ok_or_else(invalid)?;
        let k: u32 = k.trim().parse().map_err(|_| invalid())?;
        check_variables(name)?;
        check_degree(super::total(&exponent) + u64::from(k))?;
        exponent.resize(exponent.len().max(name), 0);
        exponent[name - 1] += k;
    }
    Ok((exponent, coefficient))
}
