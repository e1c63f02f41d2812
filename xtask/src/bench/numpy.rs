//! Values, products and fits of degree 1000 beside numpy's. Each side times only the call.

use std::f64::consts::PI;
use std::hint::black_box;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use chebyshev_varieties::poly::{FitOptions, Random, TSeries, fit};
use serde_json::{Value, json};

use super::duration;
use crate::{Outcome, workspace};

const DEGREE: usize = 1000;

/// The answers may differ by this fraction of their largest entry.
const AGREEMENT: f64 = 1e-10;

/// The median time of up to 101 runs or about two seconds, as in the peer's script.
fn median_seconds<T>(work: impl Fn() -> T) -> f64 {
    let mut times = Vec::new();
    while times.len() < 3 || (times.len() < 101 && times.iter().sum::<f64>() < 2.0) {
        let started = Instant::now();
        black_box(work());
        times.push(started.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The time and the answer of one of numpy's functions, or `None` if it is not installed.
fn numpy(job: &Value, scratch: &Path) -> Outcome<Option<(f64, Vec<f64>)>> {
    let file = scratch.join("numpy-job.json");
    std::fs::write(&file, job.to_string())?;
    let script = workspace().join("benches/python/series.py");
    let output = match Command::new("python3").arg("-B").arg(script).arg(file).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        output => output?,
    };
    match output.status.code() {
        Some(0) => Ok(Some(serde_json::from_slice(&output.stdout)?)),
        Some(3) => Ok(None),
        _ => Err(format!("numpy failed: {}", String::from_utf8_lossy(&output.stderr)).into()),
    }
}

pub(super) fn compare(scratch: &Path) -> Outcome {
    println!(
        "\n| degree {DEGREE} | cheb-poly | numpy | ratio | difference |\n|{}",
        " --- |".repeat(5)
    );
    let row = |name: &str, seconds: f64, ours: &[f64], job: Value| -> Outcome {
        print!("| {name} | {} | ", duration(seconds));
        let Some((their_seconds, theirs)) = numpy(&job, scratch)? else {
            println!("not installed | | |");
            return Ok(());
        };
        let size = theirs.iter().fold(0.0, |most, value| value.abs().max(most));
        let difference =
            ours.iter().zip(&theirs).fold(0.0, |most, (a, b)| (a - b).abs().max(most)) / size;
        println!(
            "{} | {:.1}× | {difference:.0e} |",
            duration(their_seconds),
            their_seconds / seconds
        );
        if ours.len() == theirs.len() && difference <= AGREEMENT {
            Ok(())
        } else {
            Err(format!("the answers disagree on: {name}").into())
        }
    };
    let mut random = Random::new(0);
    let [f, g] = [(); 2].map(|()| TSeries::new((0..=DEGREE).map(|_| random.normal()).collect()));
    let x: Vec<_> = (0..10_000).map(|_| 2.0 * random.uniform() - 1.0).collect();
    let job = json!(["chebval", x, f.coefficients()]);
    row(
        "values at 10000 points",
        median_seconds(|| f.evaluate_many(&x)),
        &f.evaluate_many(&x),
        job,
    )?;
    let job = json!(["chebmul", f.coefficients(), g.coefficients()]);
    let fast = f.fast_product(&g)?;
    row("fast_product", median_seconds(|| f.fast_product(&g)), fast.coefficients(), job.clone())?;
    row("product by `*`", median_seconds(|| &f * &g), (&f * &g).coefficients(), job)?;

    let options = FitOptions::default().interval([-1.0, 1.0]);
    for count in [2000, 10_000] {
        let equispaced =
            (0..count).map(|k| f64::from(2 * k) / f64::from(count - 1) - 1.0).collect();
        let uniform = (0..count).map(|_| 2.0 * random.uniform() - 1.0).collect();
        let angles = (0..count).map(|_| (PI * random.uniform()).cos()).collect();
        let cases: [(_, Vec<f64>); 3] = [
            ("equispaced points", equispaced),
            ("random points", uniform),
            ("cosines of random angles", angles),
        ];
        for (kind, x) in cases {
            let y: Vec<_> =
                x.iter().map(|x| (50.0 * x).sin() + 1.0 / (1.0 + 25.0 * x * x)).collect();
            let (found, job) = (fit(&x, &y, DEGREE, &options)?, json!(["chebfit", x, y, DEGREE]));
            let name = format!("fit to {count} {kind}, rank {}", found.rank());
            let seconds = median_seconds(|| fit(&x, &y, DEGREE, &options));
            row(&name, seconds, &found.series().evaluate_many(&x), job)?;
        }
    }
    Ok(())
}
