//! Why the command stops, and with which exit status.

use std::fmt::Display;
use std::io;

/// Why the command stops.
#[derive(Debug)]
pub enum Failure {
    /// The input is wrong or past a limit.
    Input(String),
    /// The machine failed.
    Machine(String),
    /// The results are printed, but something is unaccounted for.
    Incomplete(String),
    /// The same, where the terminal already shows why.
    ShownIncomplete,
    /// The reader of standard output has gone.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub(crate) fn exit_status(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Machine(_) => 1,
            Self::Input(_) => 2,
            Self::Incomplete(_) | Self::ShownIncomplete => 3,
        }
    }

    pub(crate) fn message(&self) -> Option<String> {
        match self {
            Self::Input(message) | Self::Machine(message) => Some(format!("error: {message}")),
            Self::Incomplete(message) => Some(format!("incomplete: {message}")),
            Self::ClosedPipe | Self::ShownIncomplete => None,
        }
    }
}

/// An error in writing to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Machine(format!("cannot write the output: {error}")),
        }
    }
}

impl From<chebyshev_varieties::Error> for Failure {
    fn from(error: chebyshev_varieties::Error) -> Self {
        use chebyshev_varieties::Error::{NeedsBox, Solver};
        match error {
            Solver(chebyshev_varieties::roots::Error::Machine(message)) => Self::Machine(message),
            NeedsBox => Self::Input(format!("{error}; give one, as in --box -1:1")),
            other => Self::input(other),
        }
    }
}

/// Writes to standard error, whose own failure nobody could be told of.
pub(crate) fn say(message: impl Display) {
    use io::Write;
    let _ = writeln!(io::stderr(), "{message}");
}
