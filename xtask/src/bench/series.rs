//! Interpolants: their real roots beside ChebPy's, and all their roots beside those of random series.

use chebyshev_varieties::Support;

use super::duration;
use super::peers::Peer;
use super::process::Cheb;
use crate::Outcome;
use crate::systems::{Formula, PLANE, SERIES, interpolants, waves};

pub(super) const UNIT_BOX: &[&str] = &["--box", "-1:1"];

/// Both sides are timed on the solve alone, from the same coefficients.
pub(super) fn beside_chebpy(cheb: &Cheb) -> Outcome {
    println!(
        "\n| interpolant | degree | roots | cheb's solve | its whole process | ChebPy | ratio of solves |\n|{}",
        " --- |".repeat(7)
    );
    let mut ratios = Vec::new();
    for (name, formula, degree) in SERIES {
        let file = cheb.write_arrays(&interpolants(&[&formula], degree))?;
        let ours = cheb.time(&file, UNIT_BOX)?;
        let (roots, solve) = (ours.points.len(), duration(ours.solve));
        print!("| {name} | {degree} | {roots} | {solve} | {} | ", duration(ours.seconds));
        let Some([theirs]) =
            Peer::ChebPy.time(&[file], cheb.folder())?.and_then(|one| <[_; 1]>::try_from(one).ok())
        else {
            println!("not installed | |");
            continue;
        };
        // A root within rounding of an end may be on either side of it.
        if theirs.shared_with(&ours) + 2 < roots.max(theirs.points.len()) {
            return Err(format!("the answers disagree on {name}").into());
        }
        ratios.push(theirs.seconds / ours.solve);
        println!("{} | {:.0}× |", duration(theirs.seconds), theirs.seconds / ours.solve);
    }
    if !ratios.is_empty() {
        let mean = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        println!("\nThe geometric mean of the ratios is {:.0}×.", mean.exp());
    }
    Ok(())
}

pub(super) fn beside_random(cheb: &Cheb) -> Outcome {
    println!(
        "\n| all complex roots: variables | degree | roots | interpolant | random | ratio |\n|{}",
        " --- |".repeat(6)
    );
    let (short, long) = (waves(400), waves(3400));
    let plane: [Formula<'_>; 2] = [&PLANE[0], &PLANE[1]];
    let cases: [(&[Formula<'_>], usize); 4] =
        [(&[&short], 400), (&[&long], 3400), (&plane, 20), (&plane, 32)];
    for (formulas, degree) in cases {
        let m = formulas.len();
        let smooth = cheb.time(&cheb.write_arrays(&interpolants(formulas, degree))?, &[])?;
        let random = cheb.write_system(&Support::Max(degree).random_system(m, 0)?, false)?;
        let (roots, random) = (smooth.points.len(), cheb.time(&random, &[])?.solve);
        let times = [smooth.solve, random].map(duration).join(" | ");
        println!("| {m} | {degree} | {roots} | {times} | {:.1} |", smooth.solve / random);
    }
    Ok(())
}
