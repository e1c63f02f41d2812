//! Why to stay in the Chebyshev basis: round one polynomial's coefficients to doubles in each basis,
//! solve both exactly, and see how far the roots have moved.

use std::f64::consts::PI;

use chebyshev_varieties::poly::num_rational::BigRational;
use chebyshev_varieties::poly::{Coefficient, TSeries};
use chebyshev_varieties::{Basis, Error, Options, System, solve};

fn main() -> Result<(), Error> {
    println!("correct digits in the worst root of T_n(x)/3 = 1/7");
    println!("degree  Chebyshev  monomial");
    for n in [10, 20, 30, 40, 50] {
        let share = |denominator: i32| BigRational::new(1.into(), denominator.into());
        let series = TSeries::polynomial(n)?.scaled(&share(3)) - TSeries::new(vec![share(7)]);
        let roots =
            (0..n).map(|k| (((3.0f64 / 7.0).acos() + 2.0 * PI * k as f64) / n as f64).cos());
        let digits = |basis, coefficients: Vec<BigRational>| -> Result<f64, Error> {
            let terms =
                (0..).zip(coefficients).map(|(k, c)| (vec![k], Coefficient::from(c).rounded()));
            let report = solve(&System::from_terms(basis, [terms])?.into(), &Options::default())?;
            let error = |root: f64| {
                report
                    .solutions()
                    .iter()
                    .map(|found| (found.point()[0] - root).norm())
                    .fold(1.0, f64::min)
            };
            Ok(-roots.clone().map(error).fold(1e-14, f64::max).log10())
        };
        let (chebyshev, monomial) = (
            digits(Basis::Tensor, series.coefficients().to_vec())?,
            digits(Basis::Monomial, series.to_monomials())?,
        );
        println!("{n:6}  {chebyshev:9.0}  {monomial:8.0}");
    }
    Ok(())
}
