//! The `cheb` command.

fn main() -> std::process::ExitCode {
    cheb_cli::run(std::env::args_os()).into()
}
