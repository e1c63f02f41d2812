//! Tasks for the workspace, run as `cargo xtask`.

mod audit;
mod bench;
mod compat;
mod layers;
mod package;
mod paper;
mod systems;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Tasks for the chebyshev-varieties workspace.
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Recompute the paper's examples and figures, and write an HTML report under target/
    ReproducePaper {
        /// Only this section, from 1 to 6
        #[arg(value_parser = clap::value_parser!(u8).range(1..=6))]
        section: Option<u8>,
    },
    /// Solve the paper's Example 6.5 with many seeds, and compare each answer with the known one
    CosineSeeds {
        #[arg(default_value_t = 1000)]
        seeds: u64,
    },
    /// Solve generated problems with known answers, and check every claim exactly
    Audit(audit::Args),
    /// Time the cheb command beside each peer that is installed
    Bench(bench::Args),
    /// Check that each crate depends only on what its layer allows, and that no stray file is tracked
    Layers,
    /// Check that programs and files made for the last release still work
    Compat,
    /// Package the crates, and install and use them from outside the checkout
    Package,
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(workspace());
    command
}

/// The standard output of a command that must succeed.
fn output_of(command: &mut Command) -> Outcome<String> {
    let output = command.stderr(std::process::Stdio::inherit()).output()?;
    if output.status.success() {
        Ok(String::from_utf8(output.stdout)?)
    } else {
        Err(format!("{command:?} failed: {}", output.status).into())
    }
}

fn metadata() -> Outcome<serde_json::Value> {
    Ok(serde_json::from_str(&output_of(cargo().args([
        "metadata",
        "--no-deps",
        "--format-version=1",
    ]))?)?)
}

fn target_directory() -> Outcome<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().ok_or("cargo names no target directory")?.into())
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::ReproducePaper { section } => paper::reproduce(section),
        Task::CosineSeeds { seeds } => paper::cosine_seeds(seeds),
        Task::Audit(args) => audit::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Layers => layers::check(),
        Task::Compat => compat::check(),
        Task::Package => package::check(),
    };
    outcome
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
