//! `cheb variety`: the dimension, degree, equations and singular locus of the variety of a matrix.

mod export;
mod plain;
mod report;
mod singular;

use std::io::Write;
use std::path::PathBuf;

use chebyshev_varieties::variety::{Family, Variety};
use num_rational::BigRational;

pub use self::export::Format;
use self::report::Report;
use crate::{Failure, matrix, output};

const EXAMPLES: &str = "\
Examples:
  cheb variety --family tensor -A '1 1 2; 2 1 3' --equations
  cheb variety --family cosine -A '[[1, 0, 2], [0, 1, 3]]' --singular --plot sextic.png
  cheb variety --family U -A '5 7' --format macaulay2";

/// Find the dimension, degree, equations and singular locus of the variety of a matrix
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// toric, tensor (with one row, a T-curve), U, cosine, or a root system such as A2
    #[arg(long, default_value = "tensor")]
    family: Family,
    /// The matrix, with one exponent in each column: '1 1 2; 2 1 3', as in Julia, numpy or Macaulay2, or
    /// the name of a file that holds it
    #[arg(short = 'A', long, allow_hyphen_values = true)]
    matrix: String,
    #[command(flatten)]
    request: Request,
    /// Draw the variety in a .svg or .png file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// What is asked of a variety, and in which form.
#[derive(Debug, Default, clap::Args)]
pub struct Request {
    /// Find generators of the ideal
    #[arg(long)]
    pub equations: bool,
    /// Find the singular locus
    #[arg(long)]
    pub singular: bool,
    /// For a curve: count the real points on the hyperplane through the origin with this normal
    #[arg(long, value_name = "NORMAL", allow_hyphen_values = true)]
    pub hyperplane: Option<String>,
    /// For a curve: find the discriminant of the hyperplanes through the origin
    #[arg(long)]
    pub discriminant: bool,
    /// For a curve: find a polynomial that recovers the parameter
    #[arg(long)]
    pub inverse: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print only the equations, for another program
    #[arg(long, value_enum, conflicts_with_all = ["json", "hyperplane", "discriminant", "inverse"])]
    pub format: Option<Format>,
    /// The seed of the random points and primes
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
}

/// Prints all that can be found. If something was past a limit, it then fails with the reason.
pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<(), Failure> {
    output::check_destination(
        args.plot.as_deref(),
        output::PICTURES,
        &[PathBuf::from(&args.matrix)],
    )?;
    let a = matrix::read(&args.matrix)?;
    let variety = Variety::from_rationals(args.family, a.view())
        .map_err(Failure::input)?
        .with_seed(args.request.seed);
    let described = describe(&variety, &args.request, out);
    let drawn = args
        .plot
        .as_ref()
        .map_or(Ok(()), |path| output::save_picture(cheb_plot::variety(&variety), path));
    drawn.and(described)
}

/// Writes all that can be found of what is asked.
///
/// # Errors
///
/// A question does not fit the variety, a figure was past a limit, or the writer fails.
pub fn describe(variety: &Variety, args: &Request, out: &mut dyn Write) -> Result<(), Failure> {
    if let Some(format) = args.format {
        let text = export::export(variety, format, args.singular).map_err(Failure::input)?;
        return Ok(out.write_all(text.as_bytes())?);
    }
    let normal = args
        .hyperplane
        .as_deref()
        .map(|text| normal(text, variety.matrix().ncols()))
        .transpose()?;
    if (normal.is_some() || args.discriminant || args.inverse) && variety.curve().is_none() {
        return Err(Failure::input(
            "--hyperplane, --discriminant and --inverse need a T-curve or a U-curve: \
             one nonzero row in the tensor, cosine or U family",
        ));
    }
    let report = Report::new(variety, args, normal.as_deref());
    if args.json {
        serde_json::to_writer(&mut *out, &report).map_err(std::io::Error::from)?;
        writeln!(out)?;
    } else {
        plain::write(&report, variety.family(), out)?;
    }
    if report.refused.is_empty() { Ok(()) } else { Err(Failure::input(report.refused.join("; "))) }
}

fn normal(text: &str, length: usize) -> Result<Vec<BigRational>, Failure> {
    let entries =
        matrix::parse(text).map_err(|fault| Failure::input(format!("in --hyperplane, {fault}")))?;
    if entries.len() != length || !entries.shape().contains(&1) {
        return Err(Failure::input(format!(
            "--hyperplane needs {length} number(s), one for each column of A"
        )));
    }
    Ok(entries.into_iter().collect())
}
