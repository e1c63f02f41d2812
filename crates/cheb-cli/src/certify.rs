//! `cheb certify`.

use std::io::Write;
use std::path::PathBuf;

use crate::output::{self, Answer};
use crate::solve::Common;
use crate::{Failure, input, progress};

const EXAMPLES: &str = "\
Examples:
  cheb certify system.json solutions.json
  cheb certify system.txt roots.npy --box -1:1

The exit status is 0 only if every point approximates a simple solution and none is missing.";

/// Prove which of some points approximate solutions, and whether any solution is missing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The system, in any form that `solve` reads
    #[arg(value_name = "SYSTEM", required = true, num_args = 1..)]
    system: Vec<PathBuf>,

    /// The points, one in each row, as JSON, CSV or .npy, or a list of solutions by PHCpack
    #[arg(value_name = "SOLUTIONS")]
    solutions: PathBuf,

    #[command(flatten)]
    common: Common,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<(), Failure> {
    let inputs = [&args.system[..], std::slice::from_ref(&args.solutions)].concat();
    output::check_destination(args.common.output.as_deref(), output::TABLES, &inputs)?;
    let source = args.common.read(&args.system, &[])?.source(&[]).map_err(Failure::Input)?;
    let points = input::read_points(&args.solutions, source.problem.variables())?;
    let certify = |options: &_| chebyshev_varieties::certify(&source.problem, &points, options);
    let (found, seconds) = progress::watch(args.common.options(), certify)?;
    args.common.deliver(&Answer::of_certification(&source, &found, seconds), out)?;
    match found.points().iter().filter(|point| point.is_none()).count() {
        0 => Ok(()),
        count => Err(Failure::Incomplete(format!(
            "{count} of the {} points are undecided",
            points.len()
        ))),
    }
}
