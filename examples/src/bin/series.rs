//! `cheb-poly` alone: division, a fit, and calculus on approximations.

use cheb_poly::num_rational::BigRational;
use cheb_poly::{Error, FitOptions, Interpolant, InterpolationOptions, Region, TSeries, fit};

fn main() -> Result<(), Error> {
    let t = TSeries::<BigRational>::polynomial;
    let (quotient, remainder) = t(5)?.div_rem(&t(2)?)?;
    println!("T5 / T2 = {quotient}, remainder {remainder}");

    let x: Vec<_> = (0..=200).map(|k| f64::from(k) / 20.0).collect();
    let y: Vec<_> = x.iter().map(|x| x.sin()).collect();
    for degree in [20, 150] {
        let found = fit(&x, &y, degree, &FitOptions::default())?;
        println!("201 equispaced points determine degree {degree}: {}", found.is_full_rank());
    }

    let (square, options) = (Region::cube(2, 0.0, 1.0)?, InterpolationOptions::default());
    let x = Interpolant::coordinate(0, square.clone())?;
    let y = Interpolant::coordinate(1, square)?;
    let f = (1.0 / (1.0 + (&x * &y)?)?)?;
    println!(
        "1/(1 + xy) on the unit square has the integral π²/12 = {:.12}",
        f.integral()?.value()
    );

    let kink = (x - 0.5)?.map(f64::abs, &options.max_degree(1000).keep_unconverged(true))?;
    let integral = kink.integral()?;
    println!(
        "|x - 1/2| has the integral {:.4}; converged: {}",
        integral.value(),
        integral.is_converged()
    );
    Ok(())
}
