//! Boxes in many variables, beside IBEX's contractors.

use std::path::PathBuf;

use serde_json::json;

use super::duration;
use super::peers::Peer;
use super::process::Cheb;
use crate::Outcome;

/// A name, equation `i` of `n`, and the side of the box.
type Family = (&'static str, fn(usize, usize) -> String, [f64; 2]);

/// Variable `k`, which is 0 past either end.
fn x(k: usize, n: usize) -> String {
    if (1..=n).contains(&k) { format!("x{k}") } else { "0".into() }
}

fn joined(
    indices: impl Iterator<Item = usize>,
    separator: &str,
    term: fn(usize) -> String,
) -> String {
    indices.map(term).collect::<Vec<_>>().join(separator)
}

/// Problems 26 to 31 of Moré, Garbow and Hillstrom, "Testing unconstrained optimization software" (1981), but for 29.
const FAMILIES: [Family; 5] = [
    (
        "trigonometric",
        |i, n| {
            format!(
                "{n}-{}+{i}*(1-cos(x{i}))-sin(x{i})",
                joined(1..=n, "-", |j| format!("cos(x{j})"))
            )
        },
        [0.01, 6.0],
    ),
    (
        "Brown's almost linear",
        |i, n| match i < n {
            true => format!("x{i}+{}-{}", joined(1..=n, "+", |j| format!("x{j}")), n + 1),
            false => joined(1..=n, "*", |j| format!("x{j}")) + "-1",
        },
        [-100.0, 100.0],
    ),
    (
        "discrete boundary value",
        |i, n| {
            format!(
                "2*x{i}-{}-{}+(x{i}+{i}/{m}+1)^3/(2*{m}^2)",
                x(i - 1, n),
                x(i + 1, n),
                m = n + 1
            )
        },
        [-100.0, 100.0],
    ),
    (
        "Broyden's tridiagonal",
        |i, n| format!("(3-2*x{i})*x{i}-{}-2*{}+1", x(i - 1, n), x(i + 1, n)),
        [-100.0, 100.0],
    ),
    (
        "Broyden's banded",
        |i, n| {
            let band = (i.saturating_sub(5).max(1)..=n.min(i + 1)).filter(|&j| j != i);
            format!("x{i}*(2+5*x{i}^2)+1-{}", joined(band, "-", |j| format!("x{j}*(1+x{j})")))
        },
        [-100.0, 100.0],
    ),
];

const SIZES: [usize; 3] = [5, 8, 12];

pub(super) fn families(cheb: &Cheb) -> Outcome {
    let mut rows = Vec::new();
    for ((name, equation, side), n) in FAMILIES.into_iter().flat_map(|one| SIZES.map(|n| (one, n)))
    {
        let (variables, equations): (Vec<_>, Vec<_>) =
            (1..=n).map(|i| (x(i, n), equation(i, n))).unzip();
        let system = json!({"variables": variables, "equations": equations, "box": vec![side; n]});
        rows.push((format!("{name}, {n}"), cheb.write(&system)?));
    }
    compare(cheb, &rows)
}

/// Both sides are timed without starting their process. IBEX gets the better of its two strategies.
pub(super) fn compare(cheb: &Cheb, rows: &[(String, PathBuf)]) -> Outcome {
    println!("\n| system | roots | cheb | IBEX | ratio |\n|{}", " --- |".repeat(5));
    let mut ratios = Vec::new();
    for (name, file) in rows {
        let ours = cheb.time(file, &["--threads", "1"])?;
        print!("| {name} | {} | {} | ", ours.points.len(), duration(ours.solve));
        let mut runs = Vec::new();
        for peer in [Peer::Ibex, Peer::ShavingIbex] {
            runs.extend(
                peer.time(std::slice::from_ref(file), cheb.folder())?.into_iter().flatten(),
            );
        }
        match runs.iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)) {
            None => println!("not installed | |"),
            Some(theirs) if theirs.seconds.is_infinite() => println!("gave up | |"),
            Some(theirs) if theirs.shared_with(&ours) < ours.points.len() => {
                return Err(format!("the answers disagree on {name}").into());
            }
            Some(theirs) => {
                ratios.push(theirs.seconds / ours.solve);
                println!("{} | {:.1}× |", duration(theirs.seconds), theirs.seconds / ours.solve);
            }
        }
    }
    ratios.sort_by(f64::total_cmp);
    if let Some(least) = ratios.first() {
        let (count, median) = (ratios.len(), ratios[(ratios.len() - 1) / 2]);
        println!(
            "\nOn the {count} that IBEX finishes: {median:.1}× by the median, and {least:.1}× at least."
        );
    }
    Ok(())
}
