//! The other programs, each run only if it is installed.

use std::fmt;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use chebyshev_varieties::Complex64;
use serde_json::Value;

use super::process::Timed;
use crate::{Outcome, workspace};

#[derive(Clone, Copy)]
pub(super) enum Peer {
    ChebPy,
    Ibex,
    ShavingIbex,
    SciPy,
    NumPy,
    Phc,
    YRoots,
}

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ChebPy => "ChebPy",
            Self::Ibex => "IBEX",
            Self::ShavingIbex => "IBEX with shaving",
            Self::SciPy => "SciPy",
            Self::NumPy => "numpy",
            Self::Phc => "PHCpack",
            Self::YRoots => "YRoots",
        })
    }
}

impl Peer {
    /// One result for each file, or `None` if the peer is not installed. The time is infinite where it gave up.
    pub(super) fn time(self, files: &[PathBuf], scratch: &Path) -> Outcome<Option<Vec<Timed>>> {
        if matches!(self, Self::Phc) {
            return files.iter().map(|file| phcpack(file, scratch)).collect();
        }
        let mut command = Command::new("python3");
        command
            .current_dir(scratch)
            .arg("-B")
            .arg(workspace().join("benches/python/peers.py"))
            .arg(self.to_string().to_lowercase())
            .args(files);
        let output = match command.output() {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            output => output?,
        };
        match output.status.code() {
            Some(0) => {}
            Some(3) => return Ok(None),
            _ => {
                return Err(
                    format!("{self} failed: {}", String::from_utf8_lossy(&output.stderr)).into()
                );
            }
        }
        let timed = |line: &str| {
            let answer: Value = serde_json::from_str(line)?;
            Timed::from_json(&answer, answer["seconds"].as_f64().unwrap_or(f64::INFINITY))
        };
        String::from_utf8(output.stdout)?
            .lines()
            .filter(|line| line.starts_with('{'))
            .map(timed)
            .collect::<Outcome<_>>()
            .map(Some)
    }
}

/// A cosine system as Laurent polynomials in `v`, which is the form that PHCpack does best with.
fn laurent(system: &Value) -> Outcome<String> {
    let (a, c): (Vec<Vec<i64>>, Vec<Vec<f64>>) = (
        serde_json::from_value(system["A"].clone())?,
        serde_json::from_value(system["C"].clone())?,
    );
    let mut text = format!("{}\n", c.len());
    for row in c {
        for (column, sign) in (0..row.len()).flat_map(|column| [(column, 1), (column, -1)]) {
            text += &format!(" {:+}", row[column] / 2.0);
            for (j, k) in a
                .iter()
                .map(|exponents| sign * exponents[column])
                .enumerate()
                .filter(|(_, k)| *k != 0)
            {
                text += &format!("*v{j}^{k}");
            }
        }
        text += ";\n";
    }
    Ok(text)
}

/// The median of five runs. PHCpack appends its solutions to its input, so each gets a fresh file.
fn phcpack(file: &Path, scratch: &Path) -> Outcome<Option<Timed>> {
    let (system, mut runs) = (serde_json::from_slice(&std::fs::read(file)?)?, Vec::new());
    for run in 0..5 {
        let (input, output) =
            (scratch.join(format!("phc-in-{run}")), scratch.join(format!("phc-out-{run}")));
        std::fs::write(&input, laurent(&system)?)?;
        let started = Instant::now();
        match Command::new("phc")
            .current_dir(scratch)
            .args(["-b", "-t2"])
            .args([&input, &output])
            .stdin(Stdio::null())
            .output()
        {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            outcome => outcome?,
        };
        let (seconds, mut points) = (started.elapsed().as_secs_f64(), Vec::new());
        for block in std::fs::read_to_string(&input)?.split("the solution for t").skip(1) {
            let coordinate = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
                [name, ":", re, im] if name.starts_with('v') => {
                    Some(Complex64::new(re.parse().ok()?, im.parse().ok()?))
                }
                _ => None,
            };
            points.push(block.lines().filter_map(coordinate).collect());
        }
        runs.push(Timed { seconds, solve: seconds, points });
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(Some(runs.swap_remove(2)))
}
