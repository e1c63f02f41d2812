//! The `cheb` command. All file and terminal work of the workspace is here.

mod certify;
mod failure;
mod input;
mod matrix;
mod output;
mod progress;
mod solve;
mod sweep;
mod variety;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::Failure;

const EXAMPLES: &str = "\
Examples:
  cheb solve -e 'T(3,x)*T(2,y) = 1/2' -e 'x^2 + y^2 = 1'
  cheb solve -e 'sin(30*x - y/30) + y' -e 'cos(x/30 - 30*y) - x' --box -1:1
  cheb certify system.json solutions.csv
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
    Variety(variety::Args),
    /// Print a script that completes commands in a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

fn run(command: &Command, out: &mut dyn Write) -> Result<(), Failure> {
    match command {
        Command::Solve(args) => solve::run(args, out),
        Command::Certify(args) => certify::run(args, out),
        Command::Variety(args) => variety::run(args, out),
        Command::Completions { shell } => {
            // The generator panics on a write error, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "cheb", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = run(&cli.command, &mut out);
    let failure = match (outcome.err(), out.flush().map_err(Failure::from).err()) {
        (
            None | Some(Failure::Incomplete(_) | Failure::ShownIncomplete),
            Some(failure @ Failure::Machine(_)),
        )
        | (Some(failure), _) => failure,
        (None, _) => return ExitCode::SUCCESS,
    };
    failure.message().into_iter().for_each(failure::say);
    failure.exit_status().into()
}
