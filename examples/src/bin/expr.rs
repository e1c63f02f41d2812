//! `cheb-expr` alone: text to values, bounds and an exact system, and an error with its place.

use cheb_expr::{Equations, Interval};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let equations = Equations::parse("T₃(x)·y = 0.1\nx² + y² = 1")?;
    print!("{equations}");
    let formulas = equations.formulas()?;
    println!("at (0.5, 0.5): {:.3?}", formulas.values(&[0.5, 0.5])?);
    let side = Interval::new(0.0, 0.5).ok_or("not an interval")?;
    let bounds = formulas.enclose(&[side, side])?.ok_or("not defined")?;
    println!("on [0, 0.5]², the second lies in [{:.3}, {:.3}]", bounds[1].lo(), bounds[1].hi());
    println!("basis: {}", equations.to_system()?.ok_or("not polynomial")?.basis());

    if let Err(error) = Equations::parse("x + y\nsine(x) = y") {
        println!("{error}");
    }
    Ok(())
}
