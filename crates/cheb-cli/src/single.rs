//! `cheb curves`, `cheb minimize` and `cheb maximize`, which take one equation.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use cheb_plot::Figure;
use chebyshev_varieties::{Options, Status};

use crate::input::{Source, Wanted};
use crate::output::Summary;
use crate::{Failure, input, output, progress, solve};

pub(crate) const CURVES_EXAMPLES: &str = "\
Examples:
  cheb curves -e 'y^2 = x^3 - x' --box -2:2,-3:3 --plot curve.svg
  cheb curves series.npy --box -1:1 -o points.csv";

pub(crate) const EXTREMUM_EXAMPLES: &str = "\
Examples:
  cheb minimize -e 'x^4 - x^2' --box -2:2
  cheb maximize -e 'sin(3*x)*cos(x*y)/(1 + y^2)' --box 0:pi,-1:1 --plot levels.png";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// One equation or function as JSON or text ("-" is standard input), or its Chebyshev coefficients as .npy,
    /// .npz or .csv
    #[arg(value_name = "FILE", required_unless_present = "equations")]
    file: Option<PathBuf>,

    /// The equation or function; repeat for definitions
    #[arg(
        short = 'e',
        long = "equation",
        value_name = "EQUATION",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    equations: Vec<String>,

    /// The box: one LO:HI for all variables, or one for each, with commas
    #[arg(long = "box", value_name = "BOX", allow_hyphen_values = true)]
    region: Option<String>,

    /// Give a name a value, in place of any that the input gives it; repeat for each
    #[arg(long = "set", value_name = "NAME=VALUE")]
    parameters: Vec<String>,

    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,

    /// Also write the points to a .json, .csv or .npy file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Draw the answer in a .svg or .png file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Claim no proofs
    #[arg(long)]
    no_certify: bool,

    /// Taken as by `solve`; nothing here is random
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The number of threads; 0 means all cores
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
}

impl Args {
    fn read(&self, wanted: Wanted) -> Result<(Source, Options), Failure> {
        let files = self.file.as_slice();
        output::check_destinations(self.output.as_deref(), self.plot.as_deref(), files)?;
        let input =
            input::read(files, &self.equations, self.region.as_deref(), &self.parameters, wanted)?;
        let source = input.source(&[]).map_err(Failure::Input)?;
        if source.problem.region().is_none() {
            return Err(Failure::input("a box is needed; give one, as in --box -1:1"));
        }
        Ok((source, solve::on_threads(self.threads).seed(self.seed).certify(!self.no_certify)))
    }

    /// Writes the files and prints. None is skipped because another failed.
    fn deliver(
        &self,
        summary: &Summary,
        picture: impl FnOnce() -> Result<Figure, cheb_plot::Error>,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let saved = self.output.as_ref().map_or(Ok(()), |path| summary.save(path));
        let printed = if self.json { summary.json(out) } else { summary.table(out) };
        self.plot.as_ref().map_or(Ok(()), |path| output::save_picture(picture(), path))?;
        saved?;
        let is_shown = !self.json && io::stdout().is_terminal() && io::stderr().is_terminal();
        match printed.map_err(Failure::from) {
            Err(failure @ Failure::Machine(_)) => Err(failure),
            _ if summary.status > Status::Incomplete => Ok(()),
            _ if is_shown => Err(Failure::ShownIncomplete),
            _ => Err(Failure::Incomplete(summary.notes.join("; "))),
        }
    }
}

pub(crate) fn curves(args: &Args, out: &mut dyn Write) -> Result<(), Failure> {
    let (source, options) = args.read(Wanted::Curve)?;
    let (found, seconds) =
        progress::watch(options, |options| chebyshev_varieties::curves(&source.problem, options))?;
    let summary = Summary::of_curves(&source, &found, seconds);
    args.deliver(&summary, || cheb_plot::curves(&source.problem, &found), out)
}

pub(crate) fn extremum(args: &Args, is_maximum: bool, out: &mut dyn Write) -> Result<(), Failure> {
    let (source, options) = args.read(Wanted::Function)?;
    let search =
        if is_maximum { chebyshev_varieties::maximize } else { chebyshev_varieties::minimize };
    let (found, seconds) = progress::watch(options, |options| search(&source.problem, options))?;
    let summary = Summary::of_extremum(&source, &found, seconds);
    args.deliver(&summary, || cheb_plot::extremum(&source.problem, &found), out)
}
