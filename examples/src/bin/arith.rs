//! `cheb-arith` alone: how near `exp(π√163)` is to an integer, with every digit proved.

use cheb_arith::Interval;

fn main() -> Result<(), &'static str> {
    for bits in [64, 200] {
        let number = |x: f64| Interval::new(x, x).map(|x| x.with_bits(bits)).ok_or("not a number");
        let pi = number(-1.0)?.acos().ok_or("outside the domain")?;
        let value = (pi * number(163.0)?.sqrt().ok_or("outside the domain")?).exp();
        println!(
            "{bits} bits: {}",
            value.decimal(33).as_deref().unwrap_or("too few for 33 digits")
        );
    }
    Ok(())
}
