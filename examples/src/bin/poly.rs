//! `cheb-poly` alone: exact algebra, and interpolation of a function.

use cheb_poly::num_rational::BigRational;
use cheb_poly::{Error, InterpolationOptions, Region, Second, TSeries, interpolate};

fn main() -> Result<(), Error> {
    let t = TSeries::<BigRational>::polynomial;
    println!("T2 * T3 = {}", t(2)? * t(3)?);
    println!("T2(T3) = {}", t(2)?.compose(&t(3)?)?);
    println!("T5' = {}", t(5)?.derivative().to_kind::<Second>());

    let options = InterpolationOptions::default().tolerance(1e-12);
    let fit =
        interpolate(|x| (8.0 * x[0]).sin() * x[1].exp(), &Region::cube(2, 0.0, 1.0)?, &options)?;
    println!("sin(8x) exp(y) needs degrees {:?} on the unit square", fit.series().degrees());
    println!("at (0.3, 0.7) it is {:.9}", fit.evaluate(&[0.3, 0.7])?);
    Ok(())
}
