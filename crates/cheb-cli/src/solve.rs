//! `cheb solve`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use chebyshev_varieties::arith::number::{Arithmetic, Lanes};
use chebyshev_varieties::roots::solver::MAX_THREADS;
use chebyshev_varieties::{Method, Options, Problem, Status};
use rayon::ThreadPoolBuilder;

use crate::output::{Answer, Entry};
use crate::sweep::Sweep;
use crate::{Failure, input, output, progress};

const EXAMPLES: &str = "\
Examples:
  cheb solve system.json                      every isolated complex solution
  cheb solve system.txt --box -1:1,0:2*pi     every real solution in a box
  cheb solve -e 'T(5,x) = y' -e 'x^2 + y^2 = 1' --digits 50
  cheb solve -e 'besselj(n,x)' --set n=2.5 --box 1:inf --first 10
  cheb solve -e '1 - x*cot(x) = Bi' --box 0:10 --sweep Bi=0.1:10:100 --plot roots.svg
  cheb solve f.npy g.npy --box -1:1 -o roots.csv";

/// Find every isolated complex solution, or every real solution in a box
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A system as JSON, text, PHCpack or msolve input ("-" is standard input), or coefficient arrays
    /// as .npy, .npz or .csv, one for each equation
    #[arg(value_name = "FILE", required_unless_present = "equations")]
    files: Vec<PathBuf>,

    /// An equation; repeat for each
    #[arg(
        short = 'e',
        long = "equation",
        value_name = "EQUATION",
        conflicts_with = "files",
        allow_hyphen_values = true
    )]
    equations: Vec<String>,

    /// How to solve
    #[arg(long, value_enum, default_value_t = Choice::Auto)]
    method: Choice,

    /// Solve for each value of a parameter: NAME=FROM:TO:COUNT, or NAME=A,B,C
    #[arg(long, value_name = "VALUES")]
    sweep: Option<String>,

    /// Only the N least roots, of one variable in a box such as 0:inf
    #[arg(long, value_name = "N")]
    first: Option<usize>,

    /// Claim no proofs
    #[arg(long)]
    no_certify: bool,

    /// Draw the solutions in a .svg or .png file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    common: Common,
}

/// The options that `solve` and `certify` share.
#[derive(clap::Args)]
pub(crate) struct Common {
    /// Only real solutions in this box: one LO:HI for all variables, or one for each, with commas;
    /// an end may be inf
    #[arg(long = "box", value_name = "BOX", allow_hyphen_values = true)]
    region: Option<String>,

    /// Give a name a value, in place of any that the system gives it; repeat for each
    #[arg(long = "set", value_name = "NAME=VALUE")]
    parameters: Vec<String>,

    /// Print JSON instead of a table
    #[arg(long)]
    pub json: bool,

    /// Also write the solutions to a .json, .csv or .npy file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Refine proved solutions to this many correct digits
    #[arg(long, value_name = "N")]
    digits: Option<u32>,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The number of threads; 0 means all cores
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// The cheapest method, and a second if it comes up short
    Auto,
    /// A nullspace and an eigenvalue problem
    Eigen,
    /// Path tracking from a generic system
    Homotopy,
    /// Subdivision of the box
    Subdivision,
    /// Aberth's iteration, for one variable
    Aberth,
}

/// Options for so many threads. This one becomes one of the workers, which saves waking another for each parallel step.
pub(crate) fn on_threads(threads: usize) -> Options {
    let pool = ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    // If this fails, the solver tries again and says why.
    if threads <= MAX_THREADS && pool.build_global().is_ok() {
        // Asking the processor what it can do is slow on a virtual machine, so a worker does it while the input is read.
        rayon::spawn(|| Lanes::dispatch(|| ()));
    }
    Options::default().threads(threads)
}

impl Common {
    pub(crate) fn options(&self) -> Options {
        let options = on_threads(self.threads).seed(self.seed);
        self.digits.into_iter().fold(options, Options::digits)
    }

    pub(crate) fn read(
        &self,
        files: &[PathBuf],
        equations: &[String],
    ) -> Result<input::Input, Failure> {
        input::read(
            files,
            equations,
            self.region.as_deref(),
            &self.parameters,
            input::Wanted::System,
        )
    }

    /// Whether the table and the messages go to one screen.
    pub(crate) fn is_shown(&self) -> bool {
        !self.json && io::stdout().is_terminal() && io::stderr().is_terminal()
    }

    /// Says so if digits were asked for, and some of these solutions have none.
    pub(crate) fn mention_missing_digits<'a>(
        &self,
        solutions: impl Iterator<Item = &'a Entry<'a>>,
    ) {
        let without = solutions.filter(|solution| solution.digits.is_none()).count();
        if self.digits.is_some() && without > 0 {
            crate::failure::say(format_args!(
                "note: the digits of {without} of the solutions could not be vouched for, so they are doubles"
            ));
        }
    }

    /// Writes the file and prints. Neither is skipped because the other failed.
    pub(crate) fn deliver(&self, answer: &Answer<'_>, out: &mut dyn Write) -> Result<(), Failure> {
        let saved = self.output.as_ref().map_or(Ok(()), |path| output::save(&[answer], path));
        let printed =
            if self.json { output::json(answer, out) } else { output::table(answer, out) };
        saved?;
        self.mention_missing_digits(answer.solutions.iter());
        match printed.map_err(Failure::from) {
            Ok(()) if self.is_shown() => verdict(answer).map_err(|_| Failure::ShownIncomplete),
            Ok(()) | Err(Failure::ClosedPipe) => verdict(answer),
            Err(failure) => Err(failure),
        }
    }
}

fn verdict(answer: &Answer<'_>) -> Result<(), Failure> {
    if answer.status > Status::Incomplete {
        return Ok(());
    }
    Err(Failure::Incomplete(answer.notes.join("; ")))
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> Result<(), Failure> {
    output::check_destinations(args.common.output.as_deref(), args.plot.as_deref(), &args.files)?;
    let options = args.common.options().certify(!args.no_certify);
    let input = args.common.read(&args.files, &args.equations)?;
    let method = match args.method {
        Choice::Auto => None,
        Choice::Eigen => Some(Method::Eigen),
        Choice::Homotopy => Some(Method::Homotopy),
        Choice::Subdivision => Some(Method::Subdivision),
        Choice::Aberth => Some(Method::Aberth),
    };
    let source = |parameter: Option<[&str; 2]>| {
        let mut source = input.source(parameter.as_slice())?;
        source.problem = method.into_iter().fold(source.problem, Problem::method);
        source.problem = args.first.into_iter().fold(source.problem, Problem::first);
        source.first = args.first;
        Ok(source)
    };
    if let Some(values) = &args.sweep {
        let sweep = Sweep::read(values, &input)?;
        return sweep.run(&source, options, &args.common, args.plot.as_deref(), out);
    }
    let source = source(None).map_err(Failure::Input)?;
    let (report, seconds) =
        progress::watch(options, |options| chebyshev_varieties::solve(&source.problem, options))?;
    if let Some(reason) = source.parameter_outside_box().filter(|_| report.solutions().is_empty()) {
        crate::failure::say(format_args!("note: {reason}"));
    }
    let delivered = args.common.deliver(&Answer::new(&source, &report, seconds), out);
    if let Some(path) = &args.plot {
        output::save_picture(cheb_plot::solutions(&source.problem, &report), path)?;
    }
    // The process is about to end, and freeing each solution would only delay that.
    std::mem::forget(report);
    delivered
}
