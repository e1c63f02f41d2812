//! Global minimisation by critical points: problem 4 of the SIAM hundred-digit challenge.

use chebyshev_varieties::{Error, real_roots};

fn objective(x: f64, y: f64) -> f64 {
    let waves = (50.0 * x).sin().exp()
        + (60.0 * y.exp()).sin()
        + (70.0 * x.sin()).sin()
        + (80.0 * y).sin().sin();
    waves - (10.0 * (x + y)).sin() + (x * x + y * y) / 4.0
}

fn main() -> Result<(), Error> {
    // The waves stay above -3.48, so a value below -3.23 can only be found inside the unit circle.
    let gradient = [
        "50*cos(50*x)*exp(sin(50*x)) + 70*cos(x)*cos(70*sin(x)) - 10*cos(10*(x + y)) + x/2",
        "60*exp(y)*cos(60*exp(y)) + 80*cos(80*y)*cos(sin(80*y)) - 10*cos(10*(x + y)) + y/2",
    ];
    let report = real_roots(&gradient, &[[-1.0, 1.0]; 2])?;
    println!("{} critical points, {}", report.solutions().len(), report.status());

    let points = report.solutions().iter().filter_map(|solution| solution.real_point());
    if let Some((value, at)) =
        points.map(|p| (objective(p[0], p[1]), p)).min_by(|a, b| a.0.total_cmp(&b.0))
    {
        println!("the minimum is {value:.12} at {at:.12?}");
    }
    Ok(())
}
