//! Times the whole `cheb` process beside its peers, on the same input in one run.

mod contractors;
mod extrema;
mod kernel;
mod numpy;
mod peers;
mod phcpack;
mod process;
mod proofs;
mod scaling;
mod series;

use std::path::PathBuf;

use chebyshev_varieties::Support;
use serde_json::json;

use crate::Outcome;
use crate::systems::{SIAM_GRADIENT, cosine_example, interpolants, ripples, waves};
use peers::Peer;
use process::{Cheb, Timed};

type Table = fn(&Cheb) -> Outcome;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Only the rows whose name holds this text; "chebpy", "complex", "extrema", "ibex", "kernel",
    /// "numpy", "proofs", "scaling" and "choice" name the other tables
    #[arg(default_value = "")]
    only: String,

    /// A folder of JSON systems with boxes, to be timed together against YRoots, or of PHCpack's input
    /// files, each to be timed against `phc -b`. Nothing else is then run. With "ibex", each JSON system is
    /// timed against IBEX
    #[arg(long, value_name = "FOLDER")]
    suite: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let cheb = Cheb::build()?;
    let dense = |support: Support, variables, in_box| {
        cheb.write_system(&support.random_system(variables, 0)?, in_box)
    };
    let siam = cheb.write(
        &json!({"variables": ["x", "y"], "equations": SIAM_GRADIENT, "box": [[-1, 1], [-1, 1]]}),
    )?;
    let euclidean = dense(Support::Euclidean(30), 2, false)?;
    let [f, g] = ripples(60);
    let mut rows: Vec<(&str, Vec<PathBuf>, &[&str], Peer)> = vec![
        ("all roots, Euclidean degree 30", vec![euclidean.clone()], &[], Peer::SciPy),
        ("the same with --method eigen", vec![euclidean], &["--method", "eigen"], Peer::SciPy),
        (
            "one variable, degree 2000",
            vec![dense(Support::Total(2000), 1, false)?],
            &[],
            Peer::NumPy,
        ),
        (
            "one variable, interpolant of degree 1700",
            vec![cheb.write_arrays(&interpolants(&[&waves(1700)], 1700))?],
            &[],
            Peer::NumPy,
        ),
        (
            "cosine system of Example 6.5",
            vec![cheb.write_system(&cosine_example()?, false)?],
            &[],
            Peer::Phc,
        ),
        (
            "box, Euclidean degree 30",
            vec![dense(Support::Euclidean(30), 2, true)?],
            &[],
            Peer::YRoots,
        ),
        (
            "box, total degree 10 in 3 variables",
            vec![dense(Support::Total(10), 3, true)?],
            &[],
            Peer::YRoots,
        ),
        (
            "box, interpolants of degree 60",
            vec![cheb.write_arrays(&interpolants(&[&f, &g], 60))?],
            series::UNIT_BOX,
            Peer::YRoots,
        ),
        ("box, SIAM problem 4", vec![siam], &[], Peer::YRoots),
    ];
    if let Some(folder) = &args.suite {
        let mut files = std::fs::read_dir(folder.canonicalize()?)?
            .map(|entry| Ok(entry?.path()))
            .collect::<Outcome<Vec<_>>>()?;
        files.sort();
        if args.only == "ibex" {
            let named = |file: &PathBuf| {
                (file.file_stem().unwrap_or_default().display().to_string(), file.clone())
            };
            return contractors::compare(&cheb, &files.iter().map(named).collect::<Vec<_>>());
        }
        phcpack::compare(&cheb, &files)?;
        files.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
        rows = vec![("box, the suite", files, &[], Peer::YRoots)];
    }
    rows.retain(|row| row.0.contains(&args.only) && !row.1.is_empty());
    if !rows.is_empty() {
        println!(
            "| work | roots | cheb | memory | peer | its time | ratio | its roots that are ours |\n|{}",
            " --- |".repeat(8)
        );
    }
    let mut disagreements = Vec::new();
    for (name, files, options, peer) in rows {
        let ours =
            files.iter().map(|file| cheb.time(file, options)).collect::<Outcome<Vec<_>>>()?;
        let total = |runs: &[Timed]| {
            (
                runs.iter().map(|run| run.seconds).sum::<f64>(),
                runs.iter().map(|run| run.points.len()).sum::<usize>(),
            )
        };
        let (seconds, roots) = total(&ours);
        print!(
            "| {name} | {roots} | {} | {} | {peer} | ",
            duration(seconds),
            cheb.memory(&files[0], options)?
        );
        let Some(theirs) = peer.time(&files, cheb.folder())? else {
            println!("not installed | | |");
            continue;
        };
        let shared: usize =
            ours.iter().zip(&theirs).map(|(ours, theirs)| theirs.shared_with(ours)).sum();
        let (their_seconds, their_roots) = total(&theirs);
        println!(
            "{} | {:.1}× | {shared} of {their_roots} |",
            duration(their_seconds),
            their_seconds / seconds
        );
        // Peers lose or blur a few roots, but must be solving the same problem.
        disagreements.extend((100 * shared < 95 * roots.max(their_roots)).then_some(name));
    }
    let tables: [(&str, Table); 9] = [
        ("chebpy", series::beside_chebpy),
        ("complex", series::beside_random),
        ("extrema", extrema::beside_critical_points),
        ("ibex", contractors::families),
        ("kernel", |_| kernel::report()),
        ("numpy", |cheb| numpy::compare(cheb.folder())),
        ("proofs", proofs::cost),
        ("scaling", scaling::growth),
        ("choice", scaling::choice),
    ];
    for (_, table) in
        tables.into_iter().filter(|table| table.0.contains(&args.only) && args.suite.is_none())
    {
        table(&cheb)?;
    }
    if disagreements.is_empty() {
        Ok(())
    } else {
        Err(format!("the answers disagree on: {}", disagreements.join("; ")).into())
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..0.002 => format!("{:.2} ms", 1e3 * seconds),
        ..1.0 => format!("{:.1} ms", 1e3 * seconds),
        _ => format!("{seconds:.2} s"),
    }
}
