//! How time and memory grow, what the second core gains, and where the methods cross.

use std::path::PathBuf;

use chebyshev_varieties::Support;

use super::duration;
use super::process::Cheb;
use super::series::UNIT_BOX;
use crate::Outcome;
use crate::systems::{PLANE, interpolants, ripples, waves};

type Family<'a> = &'a dyn Fn(usize) -> Outcome<PathBuf>;

pub(super) fn growth(cheb: &Cheb) -> Outcome {
    println!(
        "\n| work | degree | roots | solve | exponent | memory | gain from the second core |\n|{}",
        " --- |".repeat(7)
    );
    let random =
        |m, degree| cheb.write_system(&Support::Euclidean(degree).random_system(m, 0)?, false);
    let line = |degree| cheb.write_arrays(&interpolants(&[&waves(degree)], degree));
    let plane = |degree| {
        let [f, g] = ripples(degree);
        cheb.write_arrays(&interpolants(&[&f, &g], degree))
    };
    let tail = |degree| cheb.write_arrays(&interpolants(&[&PLANE[0], &PLANE[1]], degree));
    let rows: [(&str, Family<'_>, &[&str], &[usize]); 7] = [
        ("all roots, random, 1 variable", &|n| random(1, n), &[], &[2000, 20_000]),
        ("all roots, random, 2 variables", &|n| random(2, n), &[], &[30, 60, 100]),
        ("box, random, 1 variable", &|n| random(1, n), UNIT_BOX, &[1000, 1_000_000]),
        ("box, interpolant, 1 variable", &line, UNIT_BOX, &[1000, 30_000, 1_000_000]),
        ("box, random, 2 variables", &|n| random(2, n), UNIT_BOX, &[100, 1000]),
        ("box, interpolants, 2 variables", &plane, UNIT_BOX, &[100, 1000]),
        ("box, the same functions at any degree", &tail, UNIT_BOX, &[100, 1000]),
    ];
    for (name, family, options, degrees) in rows {
        let mut last: Option<[f64; 2]> = None;
        for &degree in degrees {
            let file = family(degree)?;
            let on = |threads| cheb.time(&file, &[options, &["--threads", threads]].concat());
            let (two, one) = (on("2")?, on("1")?);
            let exponent =
                last.replace([degree as f64, two.solve]).map_or(String::new(), |[n, time]| {
                    format!("{:.2}", (two.solve / time).ln() / (degree as f64 / n).ln())
                });
            let (roots, time, memory) =
                (two.points.len(), duration(two.solve), cheb.memory(&file, options)?);
            let gain = one.solve / two.solve;
            println!(
                "| {name} | {degree} | {roots} | {time} | {exponent} | {memory} | {gain:.2}× |"
            );
        }
    }
    Ok(())
}

pub(super) fn choice(cheb: &Cheb) -> Outcome {
    let random = |m, degree| cheb.write_system(&Support::Total(degree).random_system(m, 0)?, false);
    let smooth = |degree| cheb.write_arrays(&interpolants(&[&PLANE[0], &PLANE[1]], degree));
    let line = cheb.write_arrays(&interpolants(&[&waves(1700)], 1700))?;
    let complex = [
        ("total degree 4 in 2 variables", random(2, 4)?),
        ("total degree 10 in 2 variables", random(2, 10)?),
        ("total degree 4 in 3 variables", random(3, 4)?),
        ("interpolants of degree 8 in 2 variables", smooth(8)?),
    ];
    let in_box = [
        ("interpolant of degree 1700", line),
        ("interpolants of degree 20 in 2 variables", smooth(20)?),
        ("total degree 10 in 3 variables", random(3, 10)?),
        ("total degree 2 in 7 variables", random(7, 2)?),
    ];
    for (title, first, options, rows) in
        [("all roots", "eigen", &[][..], complex), ("box", "subdivision", UNIT_BOX, in_box)]
    {
        println!("\n| {title} | {first} | homotopy | auto |\n|{}", " --- |".repeat(4));
        for (name, file) in rows {
            let time = |method| {
                Ok(duration(cheb.time(&file, &[options, &["--method", method]].concat())?.solve))
            };
            let times =
                [first, "homotopy", "auto"].map(time).into_iter().collect::<Outcome<Vec<_>>>()?;
            println!("| {name} | {} |", times.join(" | "));
        }
    }
    Ok(())
}
