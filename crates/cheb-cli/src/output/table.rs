//! The answer for people: a summary and a table.

use std::io::{self, Write};

use chebyshev_varieties::Status;

use super::decimal::{bound, number};
use super::{Answer, Entry, Row, decimal};

/// More boxes of one kind, or undecided points, than this are only counted.
const LISTED: usize = 10;

fn coordinate(solution: &Entry<'_>, j: usize) -> String {
    let z = solution.point[j];
    let [re, im] =
        solution.digits.map_or_else(|| [number(z.re), number(z.im)], |digits| digits[j].clone());
    let re = if re.starts_with('-') { re } else { format!(" {re}") };
    match im.strip_prefix('-') {
        _ if im == "0" => re,
        Some(size) => format!("{re} - {size}i"),
        None => format!("{re} + {im}i"),
    }
}

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn summary(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let solutions = &answer.solutions;
    let real = solutions.iter().filter(|solution| solution.is_real).count();
    let is_cut = answer.first == Some(solutions.len()) && answer.status > Status::Incomplete;
    if is_cut {
        write!(out, "the {} least real solution(s) in the box", solutions.len())?;
    } else if answer.is_in_box {
        write!(out, "{} in the box", plural(real, "real solution"))?;
    } else if solutions.iter().any(|solution| solution.is_pair) {
        write!(out, "{} ±u modulo 2π, {real} real", plural(solutions.len(), "pair"))?;
    } else if solutions.iter().any(|solution| solution.torus_point.is_some()) {
        write!(out, "{} modulo 2π, {real} real", plural(solutions.len(), "solution"))?;
    } else {
        write!(out, "{}, {real} real", plural(solutions.len(), "solution"))?;
    }
    let total: usize = solutions.iter().map(|solution| solution.multiplicity.unwrap_or(1)).sum();
    if total > solutions.len() {
        write!(out, ", {total} with multiplicity")?;
    }
    writeln!(out, " ({}, {:.3} s)", answer.method, answer.seconds)?;
    let notes = &answer.notes;
    match answer.status {
        Status::Certified if is_cut => {
            writeln!(out, "certified: it is proved that there are no others up to the last")
        }
        Status::Certified => writeln!(out, "certified: it is proved that there are no others"),
        status if notes.is_empty() => writeln!(out, "{status}: no proof was asked for"),
        status => writeln!(out, "{status}: {}", notes.join("; ")),
    }?;
    if let Some(dimension) = answer.dimension.filter(|&dimension| dimension > 0) {
        writeln!(out, "the solution set has dimension {dimension}")?;
    }
    let unproved = solutions.iter().filter(|one| one.is_real && !one.is_realness_proved).count();
    if unproved > 0 && answer.status == Status::Certified {
        let some = plural(unproved, "solution");
        writeln!(out, "note: {some} shown as real may have imaginary parts within the radius")?;
    }
    remarks(answer).iter().try_for_each(|remark| writeln!(out, "note: {remark}"))
}

/// What a reader should know that does not weaken the status.
pub(super) fn remarks(answer: &Answer<'_>) -> Vec<String> {
    let miss = answer.nearest_miss.as_ref().map(|miss| {
        let names = answer.variables.iter().enumerate();
        let point: Vec<_> = names.map(|(j, name)| format!("{name} = {}", coordinate(miss, j).trim())).collect();
        format!(
            "the nearest miss is {}, with a relative residual of {:.0e}; the data are taken as exact",
            point.join(", "),
            miss.residual
        )
    });
    answer.remarks.iter().cloned().chain(miss).collect()
}

/// A summary and a table of the solutions.
///
/// # Errors
///
/// Those of the writer.
pub fn table(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    summary(answer, out)?;
    if let Some(given) = &answer.given {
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
    solutions(&[answer], out)?;
    boxes("unresolved boxes", answer.unresolved, out)?;
    boxes("boxes where an equation is undefined", answer.undefined, out)
}

/// One table for all values of a sweep, and then what there is to say of those that are not certified.
///
/// # Errors
///
/// Those of the writer.
pub fn sweep_table(rows: &[Row<'_>], seconds: f64, out: &mut dyn Write) -> io::Result<()> {
    let answers: Vec<_> = rows.iter().flatten().collect();
    let total = answers.iter().map(|answer| answer.solutions.len()).sum();
    writeln!(
        out,
        "{} for {} ({seconds:.3} s)",
        plural(total, "solution"),
        plural(rows.len(), "value")
    )?;
    let status = |row: &Row<'_>| row.as_ref().map_or(Status::Incomplete, |answer| answer.status);
    let counts =
        [Status::Certified, Status::Numerical, Status::Incomplete].into_iter().filter_map(|kind| {
            let count = rows.iter().filter(|row| status(row) == kind).count();
            (count > 0).then(|| format!("{kind} for {count}"))
        });
    writeln!(out, "{}", counts.collect::<Vec<_>>().join(", "))?;
    answers[0].remarks.iter().try_for_each(|remark| writeln!(out, "note: {remark}"))?;
    solutions(&answers, out)?;
    let mut gap = "\n";
    for row in rows {
        let (parameters, notes) = match row {
            Ok(answer) => (&answer.parameters[..], answer.notes.clone()),
            Err((parameter, failure)) => {
                (std::slice::from_ref(parameter), Vec::from_iter(failure.message()))
            }
        };
        if !notes.is_empty() {
            let values: Vec<_> =
                parameters.iter().map(|one| format!("{} = {}", one.name, one.value)).collect();
            let gap = std::mem::take(&mut gap);
            writeln!(out, "{gap}{}: {}: {}", values.join(", "), status(row), notes.join("; "))?;
        }
    }
    Ok(())
}

fn solutions(answers: &[&Answer<'_>], out: &mut dyn Write) -> io::Result<()> {
    let (names, parameters) = (answers[0].variables, &answers[0].parameters);
    let all = || answers.iter().flat_map(|answer| &answer.solutions);
    if all().next().is_none() {
        return Ok(());
    }
    let error = |solution: &Entry<'_>| decimal::printing_error(solution.point, solution.digits);
    let has_clusters = all().any(|solution| solution.cluster_radius.is_some());
    let mut grid = Grid::new(parameters.len() + names.len() + 3 + usize::from(has_clusters));
    parameters.iter().for_each(|parameter| grid.push(parameter.name));
    names.iter().for_each(|name| grid.push(&format!(" {name}")));
    let headings =
        ["mult", "residual", "radius"].into_iter().chain(has_clusters.then_some("cluster"));
    headings.for_each(|heading| grid.push(heading));
    for answer in answers {
        let solutions = &answer.solutions;
        let radii = decimal::radii(solutions, error);
        // Real solutions are what most readers look for, so they come first.
        let rows = |real| solutions.iter().zip(&radii).filter(move |row| row.0.is_real == real);
        for (solution, radius) in rows(true).chain(rows(false)) {
            answer
                .parameters
                .iter()
                .for_each(|parameter| grid.push(&format!("{:?}", parameter.value)));
            (0..names.len()).for_each(|j| grid.push(&coordinate(solution, j)));
            grid.push(&solution.multiplicity.map_or("?".into(), |count| count.to_string()));
            grid.push(&format!("{:.0e}", solution.residual));
            grid.push(&radius.map_or("-".into(), bound));
            if has_clusters {
                let size =
                    solution.cluster_radius.map(|size| decimal::sum_up(size, error(solution)));
                grid.push(&size.map_or("-".into(), bound));
            }
        }
    }
    writeln!(out)?;
    grid.write(out)
}

/// Cells, row after row, kept in one string until the widths of the columns are known.
pub(super) struct Grid {
    cells: String,
    widths: Vec<usize>,
    column: usize,
}

impl Grid {
    pub(super) fn new(columns: usize) -> Self {
        Self { cells: String::new(), widths: vec![0; columns], column: 0 }
    }

    pub(super) fn push(&mut self, cell: &str) {
        self.widths[self.column] = self.widths[self.column].max(cell.chars().count());
        self.column = (self.column + 1) % self.widths.len();
        self.cells.push_str(cell);
        self.cells.push(if self.column == 0 { '\n' } else { '\t' });
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = String::new();
        self.cells.lines().try_for_each(|row| {
            line.clear();
            for (cell, width) in row.split('\t').zip(&self.widths) {
                line.push_str(cell);
                line.extend(std::iter::repeat_n(' ', width + 2 - cell.chars().count()));
            }
            writeln!(out, "{}", line.trim_end())
        })
    }
}

pub(super) fn boxes(heading: &str, cells: &[Vec<[f64; 2]>], out: &mut dyn Write) -> io::Result<()> {
    if !cells.is_empty() {
        writeln!(out, "\n{heading}: {}", cells.len())?;
    }
    for cell in cells.iter().take(LISTED) {
        let intervals: Vec<_> = cell.iter().copied().map(decimal::interval).collect();
        writeln!(out, "  {}", intervals.join(" × "))?;
    }
    if cells.len() > LISTED { writeln!(out, "  … (--json lists them all)") } else { Ok(()) }
}
