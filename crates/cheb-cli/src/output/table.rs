//! The answer for people: a summary and a table.

use std::io::{self, Write};

use chebyshev_varieties::{Solution, Status};

use super::Answer;

/// More unresolved boxes, or undecided points, than this are only counted.
const LISTED: usize = 10;

/// About fifteen significant digits.
fn number(x: f64) -> String {
    match x.abs() {
        0.0 => "0".into(),
        size if (1e-3..1e6).contains(&size) => {
            format!("{x:.*}", (14.0 - size.log10().floor().max(-1.0)) as usize)
        }
        _ => format!("{x:.14e}"),
    }
}

fn coordinate(solution: &Solution, j: usize) -> String {
    let z = solution.point()[j];
    let [re, im] =
        solution.digits().map_or_else(|| [number(z.re), number(z.im)], |digits| digits[j].clone());
    let re = if re.starts_with('-') { re } else { format!(" {re}") };
    match im.strip_prefix('-') {
        _ if im == "0" => re,
        Some(size) => format!("{re} - {size}i"),
        None => format!("{re} + {im}i"),
    }
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn summary(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (report, solutions) = (answer.report, answer.report.solutions());
    let real = solutions.iter().filter(|solution| solution.is_real()).count();
    if answer.source.problem.region().is_some() {
        write!(out, "{} in the box", plural(real, "real solution"))?;
    } else if solutions.iter().any(|solution| solution.torus_point().is_some()) {
        write!(out, "{} ±u modulo 2π, {real} real", plural(solutions.len(), "pair"))?;
    } else {
        write!(out, "{}, {real} real", plural(solutions.len(), "solution"))?;
    }
    let total: usize = solutions.iter().map(|solution| solution.multiplicity().unwrap_or(1)).sum();
    if total > solutions.len() {
        write!(out, ", {total} with multiplicity")?;
    }
    writeln!(out, " ({}, {:.3} s)", report.method(), answer.seconds)?;
    let notes: Vec<_> = report.notes().iter().map(ToString::to_string).collect();
    match report.status() {
        Status::Certified => writeln!(out, "certified: it is proved that there are no others"),
        status if notes.is_empty() => writeln!(out, "{status}: no proof was asked for"),
        status => writeln!(out, "{status}: {}", notes.join("; ")),
    }
}

pub(crate) fn table(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    summary(answer, out)?;
    if let Some(given) = answer.given {
        let undecided: Vec<_> = (1..)
            .zip(given)
            .filter(|(_, found)| found.is_none())
            .map(|(number, _)| number.to_string())
            .collect();
        writeln!(
            out,
            "{} of {} proved to approximate a solution",
            given.len() - undecided.len(),
            plural(given.len(), "point")
        )?;
        if !undecided.is_empty() {
            let more = if undecided.len() > LISTED { ", …" } else { "" };
            writeln!(
                out,
                "undecided: {}{more}",
                undecided[..undecided.len().min(LISTED)].join(", ")
            )?;
        }
    }
    let names = answer.source.problem.variables();
    let heading = names
        .iter()
        .map(|name| format!(" {name}"))
        .chain(["mult", "residual", "radius"].map(String::from));
    let mut rows = vec![heading.collect::<Vec<_>>()];
    // Real solutions are what most readers look for, so they come first.
    let (real, others): (Vec<_>, Vec<_>) =
        answer.report.solutions().iter().partition(|solution| solution.is_real());
    for solution in real.into_iter().chain(others) {
        let evidence = [
            solution.multiplicity().map_or("?".into(), |multiplicity| multiplicity.to_string()),
            format!("{:.0e}", solution.residual()),
            // Rounded up, so that the printed radius is still a bound.
            solution.radius().map_or("-".into(), |radius| format!("{:.1e}", 1.05 * radius)),
        ];
        rows.push((0..names.len()).map(|j| coordinate(solution, j)).chain(evidence).collect());
    }
    if rows.len() > 1 {
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
        writeln!(out)?;
        for row in &rows {
            let cells: Vec<_> =
                row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
            writeln!(out, "{}", cells.join("  ").trim_end())?;
        }
    }
    let unresolved = answer.report.unresolved();
    if !unresolved.is_empty() {
        writeln!(out, "\nunresolved boxes: {}", unresolved.len())?;
    }
    for cell in unresolved.iter().take(LISTED) {
        writeln!(
            out,
            "  {}",
            cell.iter().map(|[lo, hi]| format!("[{lo:?}, {hi:?}]")).collect::<Vec<_>>().join(" × ")
        )?;
    }
    if unresolved.len() > LISTED { writeln!(out, "  … (--json lists them all)") } else { Ok(()) }
}
