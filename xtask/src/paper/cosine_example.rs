//! Example 6.5, against its 129 solutions as found by exact resultants.

use chebyshev_varieties::{Complex64, Options, Report, Status, solve};
use rayon::prelude::*;

use crate::Outcome;

const KNOWN: &str = include_str!("../../data/cosine-example.csv");

pub(super) fn solved(seed: u64) -> Outcome<Report> {
    Ok(solve(&crate::systems::cosine_example()?.into(), &Options::default().seed(seed))?)
}

/// The pairs, those with real `u`, and those with real `v`.
pub(super) fn counts(report: &Report) -> [usize; 3] {
    let solutions = report.solutions();
    let real_v = solutions
        .iter()
        .filter_map(|solution| solution.torus_point())
        .filter(|v| v.iter().all(|v| v.im.abs() < 1e-12));
    [
        solutions.len(),
        solutions.iter().filter(|solution| solution.is_real()).count(),
        real_v.count(),
    ]
}

/// The largest distance in `u`, up to sign and period, from a known solution to the nearest found.
pub(super) fn deviation(report: &Report) -> Outcome<f64> {
    let mut worst = 0.0f64;
    for line in KNOWN.lines().filter(|line| !line.starts_with('#')) {
        let parts = line.split(',').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let distance = |u: &[Complex64], sign: f64| {
            let gaps = u
                .iter()
                .zip(parts.chunks(2))
                .map(|(u, known)| sign * u - Complex64::new(known[0], known[1]));
            gaps.map(|gap| (2.0 * (gap / 2.0).sin()).norm()).fold(0.0, f64::max)
        };
        let distances = report
            .solutions()
            .iter()
            .flat_map(|solution| [1.0, -1.0].map(|sign| distance(solution.point(), sign)));
        worst = worst.max(distances.fold(f64::INFINITY, f64::min));
    }
    Ok(worst)
}

pub(crate) fn cosine_seeds(seeds: u64) -> Outcome {
    let check = |seed| {
        let report = solved(seed)?;
        let (counts, deviation) = (counts(&report), deviation(&report)?);
        if counts == [129, 64, 5] && deviation <= 1e-12 && report.status() == Status::Certified {
            return Ok(deviation);
        }
        Err(format!("seed {seed} gave {counts:?}, {}, off by {deviation:.1e}", report.status())
            .into())
    };
    let worst = (0..seeds)
        .into_par_iter()
        .map(check)
        .collect::<Outcome<Vec<_>>>()?
        .into_iter()
        .fold(0.0, f64::max);
    println!(
        "{seeds} seeds gave 129 certified pairs (64 with real u, 5 with real v), at most {worst:.1e} from the known ones"
    );
    Ok(())
}
