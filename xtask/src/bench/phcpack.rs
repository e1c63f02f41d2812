//! A folder of PHCpack's input files, on one thread each.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::duration;
use super::process::Cheb;
use crate::Outcome;

/// A run is stopped after this long. A file that PHCpack needs longer for is left out of the mean.
const LIMIT: Duration = Duration::from_secs(20);

/// Each program is run so often, or until it has taken so many seconds.
const RUNS: usize = 7;
const ENOUGH: f64 = 1.0;

/// The equations of a file, without the notes and solutions after them, if it starts with their number.
fn equations(file: &Path) -> Option<String> {
    let text = String::from_utf8_lossy(&std::fs::read(file).ok()?).into_owned();
    let count = text.split_whitespace().next()?.parse().ok()?;
    Some(text.split_inclusive(';').take(count).chain(["\n"]).collect())
}

/// The wall time, or `None` if the limit was reached.
fn timed(command: &mut Command) -> Outcome<Option<f64>> {
    let started = Instant::now();
    let mut child = command.stdin(Stdio::null()).stderr(Stdio::null()).spawn()?;
    while child.try_wait()?.is_none() {
        if started.elapsed() > LIMIT {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        }
        std::thread::sleep(started.elapsed() / 100);
    }
    Ok(Some(started.elapsed().as_secs_f64()))
}

fn median(mut run: impl FnMut() -> Outcome<Option<f64>>) -> Outcome<Option<f64>> {
    let mut times = Vec::new();
    while times.len() < RUNS && times.iter().sum::<f64>() < ENOUGH {
        let Some(time) = run()? else { return Ok(None) };
        times.push(time);
    }
    times.sort_by(f64::total_cmp);
    Ok(Some(times[times.len() / 2]))
}

/// Prints a row for each file in PHCpack's format, and the geometric mean of the ratios.
pub(super) fn compare(cheb: &Cheb, files: &[PathBuf]) -> Outcome {
    let systems: Vec<_> = files.iter().filter_map(|file| Some((file, equations(file)?))).collect();
    if systems.is_empty() {
        return Ok(());
    }
    let has_phc = Command::new("phc").arg("--version").stdin(Stdio::null()).output().is_ok();
    let [input, output, answer] =
        ["phc-in", "phc-out", "answer"].map(|name| cheb.folder().join(name));
    println!(
        "| file | roots | status | cheb | phc -b | its regular roots | ratio |\n|{}",
        " --- |".repeat(7)
    );
    let mut ratios = Vec::new();
    for (file, text) in systems {
        let ours = median(|| {
            std::fs::write(&input, &text)?;
            // Some file systems flush a file that was overwritten when it is closed.
            if answer.exists() {
                std::fs::remove_file(&answer)?;
            }
            timed(
                cheb.solve(&input).args(["--threads", "1"]).stdout(std::fs::File::create(&answer)?),
            )
        })?;
        let theirs = median(|| {
            // PHCpack appends to its input, and asks before it overwrites its output.
            std::fs::write(&input, &text)?;
            if output.exists() {
                std::fs::remove_file(&output)?;
            }
            let mut command = Command::new("phc");
            command
                .current_dir(cheb.folder())
                .args(["-b", "-0"])
                .args([&input, &output])
                .stdout(Stdio::null());
            if has_phc { timed(&mut command) } else { Ok(None) }
        })?;
        let found: Value = serde_json::from_slice(&std::fs::read(&answer)?).unwrap_or_default();
        let log = std::fs::read_to_string(&output).unwrap_or_default();
        let regular =
            log.lines().rev().find(|line| line.starts_with("Number of regular solutions"));
        let regular =
            regular.filter(|_| theirs.is_some()).and_then(|line| line.split([':', '.']).nth(1));
        // A refusal counts as a run to the limit.
        let ours = ours.filter(|_| !found.is_null());
        let ratio = theirs.map(|theirs| theirs / ours.unwrap_or(LIMIT.as_secs_f64()));
        let time = |seconds: Option<f64>| seconds.map_or("no answer".into(), duration);
        println!(
            "| {} | {} | {} | {} | {} | {} | {} |",
            file.file_name().unwrap_or_default().display(),
            found["solutions"].as_array().map_or(0, Vec::len),
            found["status"].as_str().unwrap_or(""),
            time(ours),
            time(theirs),
            regular.unwrap_or("").trim(),
            ratio.map_or(String::new(), |ratio| format!("{ratio:.1}×")),
        );
        ratios.extend(ratio);
    }
    if let Some(least) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "\nOn the {} files that PHCpack finishes: {mean:.1}× by the geometric mean, and {least:.1}× at least.",
            ratios.len()
        );
    }
    Ok(())
}
