//! What the proof of completeness adds to the solve of a sparse tensor system.

use chebyshev_varieties::poly::Random;
use chebyshev_varieties::{Basis, System};

use super::duration;
use super::process::Cheb;
use crate::Outcome;

/// The number of variables, the highest degree in one, and the number of terms.
const SHAPES: [[usize; 3]; 6] =
    [[2, 8, 4], [2, 16, 5], [2, 26, 6], [3, 4, 4], [3, 6, 5], [3, 7, 6]];

pub(super) fn cost(cheb: &Cheb) -> Outcome {
    println!(
        "\n| variables | terms | roots | certified | `--no-certify` | ratio |\n|{}",
        " --- |".repeat(6)
    );
    for [m, degree, terms] in SHAPES {
        let mut random = Random::new(1);
        let mut exponent = || (0..m).map(|_| random.below(degree + 1) as i64).collect::<Vec<_>>();
        let support: Vec<_> = (0..terms).map(|_| exponent()).chain([vec![0; m]]).collect();
        let equation = |_| support.iter().map(|a| (a.clone(), random.normal())).collect::<Vec<_>>();
        let file =
            cheb.write_system(&System::from_terms(Basis::Tensor, (0..m).map(equation))?, false)?;
        let (with, without) = (cheb.time(&file, &[])?, cheb.time(&file, &["--no-certify"])?);
        let (roots, ratio) = (with.points.len(), with.solve / without.solve);
        let [with, without] = [with.solve, without.solve].map(duration);
        println!("| {m} | {terms} | {roots} | {with} | {without} | {ratio:.2} |");
    }
    Ok(())
}
