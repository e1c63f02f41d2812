//! A parameter sweep: a generic system is solved once, and each member then costs one path a solution.

use chebyshev_varieties::homotopy::GenericSystem;
use chebyshev_varieties::{Basis, Options, System};

/// `cos(3u + w) + cos(u - 2w)/2 = level` and `cos(2u + 3w) = cos(u)/3`.
fn at_level(level: f64) -> Result<System, chebyshev_varieties::poly::Error> {
    let first = vec![(vec![3, 1], 1.0), (vec![1, -2], 0.5), (vec![0, 0], -level)];
    System::from_terms(Basis::Cosine, [first, vec![(vec![2, 3], 3.0), (vec![1, 0], -1.0)]])
}

fn main() -> Result<(), chebyshev_varieties::Error> {
    let options = Options::default();
    let generic = GenericSystem::new(&at_level(1.0)?, &options)?;
    println!("{} paths for each level", generic.paths());
    for level in [0.1, 0.4, 0.7, 1.0, 1.3, 1.6] {
        let report = generic.solve(&at_level(level)?, &options)?;
        let real = report.solutions().iter().filter(|solution| solution.is_real()).count();
        println!(
            "level {level:.1}: {real:2} real pairs of {}, {}",
            report.solutions().len(),
            report.status()
        );
    }
    Ok(())
}
