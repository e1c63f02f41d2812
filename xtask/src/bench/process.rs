//! Runs the release build of `cheb` on files.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use chebyshev_varieties::ndarray::{ArrayD, Axis, stack};
use chebyshev_varieties::{Complex64, System};
use serde_json::{Value, json};

use crate::{Outcome, cargo, output_of, target_directory};

pub(super) struct Timed {
    pub seconds: f64,
    /// Of those, the solve alone.
    pub solve: f64,
    pub points: Vec<Vec<Complex64>>,
}

impl Timed {
    /// A cosine system's pairs are unfolded into their two points `v`.
    pub(super) fn from_json(answer: &Value, seconds: f64) -> Outcome<Self> {
        let point = |parts: &Value| -> Outcome<Vec<_>> {
            let [re, im] =
                ["re", "im"].map(|part| serde_json::from_value::<Vec<f64>>(parts[part].clone()));
            Ok(re?.into_iter().zip(im?).map(|(re, im)| Complex64::new(re, im)).collect())
        };
        let mut points = Vec::new();
        for solution in answer["solutions"].as_array().ok_or("the answer has no solutions")? {
            match solution.get("v").map(point).transpose()? {
                Some(v) => points.extend([v.iter().map(Complex64::inv).collect(), v]),
                None => points.push(point(solution)?),
            }
        }
        Ok(Self { seconds, solve: seconds, points })
    }

    /// How many of the other's points one of these matches to four digits.
    pub(super) fn shared_with(&self, other: &Self) -> usize {
        let near = |a: &[Complex64], b: &[Complex64]| {
            a.iter().zip(b).all(|(x, y)| (x - y).norm() <= 1e-4 * y.norm().max(1.0))
        };
        other.points.iter().filter(|theirs| self.points.iter().any(|own| near(own, theirs))).count()
    }
}

pub(super) struct Cheb {
    binary: PathBuf,
    folder: tempfile::TempDir,
    files: Cell<usize>,
}

impl Cheb {
    pub(super) fn build() -> Outcome<Self> {
        output_of(cargo().args(["build", "--quiet", "--release", "--package", "cheb-cli"]))?;
        Ok(Self {
            binary: target_directory()?.join("release/cheb"),
            folder: tempfile::tempdir()?,
            files: Cell::new(0),
        })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn write(&self, system: &Value) -> Outcome<PathBuf> {
        let path = self.folder().join(format!("{}.json", self.files.replace(self.files.get() + 1)));
        std::fs::write(&path, system.to_string())?;
        Ok(path)
    }

    /// One array for each equation, stacked.
    pub(super) fn write_arrays(&self, arrays: &[ArrayD<f64>]) -> Outcome<PathBuf> {
        let path = self.folder().join(format!("{}.npy", self.files.replace(self.files.get() + 1)));
        let views: Vec<_> = arrays.iter().map(|array| array.view()).collect();
        ndarray_npy::write_npy(&path, &stack(Axis(0), &views)?)?;
        Ok(path)
    }

    /// All equations must have the same support.
    pub(super) fn write_system(&self, system: &System, in_unit_box: bool) -> Outcome<PathBuf> {
        let (m, equations) = (system.variables(), system.equations());
        let a: Vec<Vec<_>> =
            (0..m).map(|j| equations[0].terms().map(|(a, _)| a[j]).collect()).collect();
        let c: Vec<Vec<_>> =
            equations.iter().map(|f| f.terms().map(|(_, c)| c.rounded().re).collect()).collect();
        self.write(&json!({"basis": system.basis().to_string(), "A": a, "C": c, "box": in_unit_box.then(|| vec![[-1, 1]; m])}))
    }

    /// The command that solves a file and prints JSON.
    pub(super) fn solve(&self, file: &Path) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(["solve", "--json"]).arg(file);
        command
    }

    /// The median wall times of the whole process and of the solve, over up to 21 runs or about three seconds.
    pub(super) fn time(&self, file: &Path, options: &[&str]) -> Outcome<Timed> {
        let (answer, [seconds, solve]) = self.answer("solve", file, options)?;
        Ok(Timed { solve, ..Timed::from_json(&answer, seconds)? })
    }

    /// The JSON that a subcommand prints, and its times as for [`time`](Self::time).
    pub(super) fn answer(
        &self,
        subcommand: &str,
        file: &Path,
        options: &[&str],
    ) -> Outcome<(Value, [f64; 2])> {
        let (mut times, mut solves, mut answer) = (Vec::new(), Vec::new(), Value::Null);
        while times.len() < 21 && times.iter().sum::<f64>() < 3.0 {
            let started = Instant::now();
            let text = output_of(
                Command::new(&self.binary).args([subcommand, "--json"]).arg(file).args(options),
            )?;
            times.push(started.elapsed().as_secs_f64());
            answer = serde_json::from_str(&text)?;
            solves.push(answer["seconds"].as_f64().ok_or("the answer has no time")?);
        }
        let medians = [times, solves].map(|mut times| {
            times.sort_by(f64::total_cmp);
            times[times.len() / 2]
        });
        Ok((answer, medians))
    }

    /// The peak resident memory in megabytes, if GNU time is installed.
    fn megabytes(&self, file: &Path, options: &[&str]) -> Option<f64> {
        let mut command = Command::new("time");
        command
            .args(["-f", "%M"])
            .arg(&self.binary)
            .args(["solve", "--json"])
            .arg(file)
            .args(options)
            .stdout(Stdio::null());
        Some(
            String::from_utf8(command.output().ok()?.stderr).ok()?.trim().parse::<f64>().ok()?
                * 1024.0
                / 1e6,
        )
    }

    pub(super) fn memory(&self, file: &Path, options: &[&str]) -> Outcome<String> {
        Ok(self.megabytes(file, options).map_or("?".into(), |size| format!("{size:.0} MB")))
    }
}
