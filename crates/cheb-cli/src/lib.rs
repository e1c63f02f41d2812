//! The `cheb` command. All file and terminal work of the workspace is here.
//!
//! The library is how the Python package gets the command and its file formats. All of it is unstable.

mod certify;
mod failure;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod input;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod matrix;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod output;
mod progress;
mod single;
mod solve;
mod sweep;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod variety;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

use clap::{CommandFactory, Parser, Subcommand};

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use failure::Failure;

const EXAMPLES: &str = "\
Examples:
  cheb solve -e 'T(3,x)*T(2,y) = 1/2' -e 'x^2 + y^2 = 1'
  cheb solve -e 'sin(30*x - y/30) + y' -e 'cos(x/30 - 30*y) - x' --box -1:1
  cheb certify system.json solutions.csv
  cheb curves -e 'y^2 = x^3 - x' --box -2:2
  cheb minimize -e 'x^4 - x^2' --box -2:2
  cheb variety --family tensor -A '1 1 2; 2 1 3' --equations

Exit status:
  0  certified or numerical       2  the input is wrong or past a limit
  1  the machine failed           3  incomplete; what was found is printed
  130  ended at once by a second Ctrl-C";

/// Equations in the Chebyshev basis: all their solutions, with proof, and their geometry.
#[derive(Parser)]
#[command(name = "cheb", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    Certify(certify::Args),
    /// Trace the zero set of one equation in a rectangle, each connected piece once
    #[command(after_help = single::CURVES_EXAMPLES)]
    Curves(single::Args),
    /// Find the least value of a function on a box, and every point where it is taken
    #[command(alias = "minimise", after_help = single::EXTREMUM_EXAMPLES)]
    Minimize(single::Args),
    /// Find the greatest value of a function on a box, and every point where it is taken
    #[command(alias = "maximise", after_help = single::EXTREMUM_EXAMPLES)]
    Maximize(single::Args),
    Variety(variety::Args),
    /// Print a script that completes commands in a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Tuned.
const KEPT_BYTES: usize = 8 << 20;

fn dispatch(command: &Command, out: &mut dyn Write) -> Result<(), Failure> {
    match command {
        Command::Solve(args) => solve::run(args, out),
        Command::Certify(args) => certify::run(args, out),
        Command::Curves(args) => single::curves(args, out),
        Command::Minimize(args) => single::extremum(args, false, out),
        Command::Maximize(args) => single::extremum(args, true, out),
        Command::Variety(args) => variety::run(args, out),
        Command::Completions { shell } => {
            // The generator panics on a write error, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "cheb", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}

/// Runs the command, whose name is the first argument, and returns its exit status. It takes over Ctrl-C and
/// the global thread pool, so a process calls it once.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    // Once glibc has freed a block this large, it keeps smaller ones for reuse, and does not map each anew.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(KEPT_BYTES)));
    let cli = match Cli::try_parse_from(args) {
        Ok(cli) => cli,
        Err(message) => {
            // Help and the version come this way too. Nobody could be told of a failure to print.
            let _ = message.print().and_then(|()| io::stdout().flush());
            return message.exit_code() as u8;
        }
    };
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = dispatch(&cli.command, &mut out);
    let failure = match (outcome.err(), out.flush().map_err(Failure::from).err()) {
        (
            None | Some(Failure::Incomplete(_) | Failure::ShownIncomplete),
            Some(failure @ Failure::Machine(_)),
        )
        | (Some(failure), _) => failure,
        (None, _) => return 0,
    };
    failure.message().into_iter().for_each(failure::say);
    failure.exit_status()
}
