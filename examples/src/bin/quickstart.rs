//! The facade: one call for all complex solutions, and one for the real ones in a box.

use chebyshev_varieties::{Error, complex_roots, real_roots};

fn main() -> Result<(), Error> {
    let all = complex_roots(&["T(3,x)*T(2,y) = 1/2", "x^2 + y^2 = 1"])?;
    println!("{} complex solutions, {}", all.solutions().len(), all.status());

    let real = real_roots(&["sin(4*x*y) = x", "exp(x) + y^2 = 2"], &[[-2.0, 2.0]; 2])?;
    println!("{} real solutions, {}", real.solutions().len(), real.status());
    for point in real.solutions().iter().filter_map(|solution| solution.real_point()) {
        println!("{point:.10?}");
    }
    Ok(())
}
