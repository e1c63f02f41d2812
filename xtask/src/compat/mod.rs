//! Checks the two promises against the last release: programs keep working, and saved files open.

mod reexports;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::layers::LAYERS;
use crate::{Outcome, cargo, output_of, target_directory, workspace};

/// The commit of the last release, and its version.
const RELEASE: &str = "e5da4fe";
const VERSION: &str = "0.1.0";

/// The flags with which `cargo-semver-checks` itself asks for rustdoc's JSON.
const JSON_FLAGS: &str = "-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";

fn run(command: &mut Command) -> Outcome {
    match command.status()? {
        status if status.success() => Ok(()),
        status => Err(format!("{command:?} failed: {status}").into()),
    }
}

pub(crate) fn check() -> Outcome {
    run(cargo().args(["semver-checks", "--version"]))
        .or(Err("this needs `cargo install --locked cargo-semver-checks`"))?;
    let scratch = target_directory()?.join("compat");
    let release = unpack(&scratch)?;
    interfaces(&release, &scratch)?;
    examples(&release)?;
    run(cargo().args(["test", "--workspace", "--test", "released"]))?;
    run(cargo().args([
        "test",
        "-p",
        "cheb-poly",
        "--features",
        "serde",
        "--test",
        "series",
        "saved_",
    ]))?;
    println!("the interfaces, the examples and the saved files of release {RELEASE} all hold");
    Ok(())
}

/// The sources of the release. They get another version, so that cargo never takes them for today's.
fn unpack(scratch: &Path) -> Outcome<PathBuf> {
    let (folder, archive) = (scratch.join("release"), scratch.join("release.tar"));
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    output_of(
        Command::new("git").current_dir(workspace()).args(["archive", RELEASE, "-o"]).arg(&archive),
    )?;
    output_of(Command::new("tar").arg("-xf").arg(archive).current_dir(&folder))?;
    let manifest = folder.join("Cargo.toml");
    fs::write(
        &manifest,
        fs::read_to_string(&manifest)?.replace(&format!("{VERSION}\""), "0.0.0\""),
    )?;
    Ok(folder)
}

/// Rustdoc's description of each published library of a workspace, by the name of its package.
fn descriptions(root: &Path, scratch: &Path) -> Outcome<Vec<(&'static str, Value)>> {
    let build = scratch.join("build");
    let libraries = LAYERS.iter().map(|layer| layer.0);
    let libraries: Vec<_> =
        libraries.filter(|name| root.join(format!("crates/{name}/src/lib.rs")).exists()).collect();
    let mut command = cargo();
    command
        .current_dir(root)
        .args(["doc", "--no-deps", "--features", "serde", "--target-dir"])
        .arg(&build);
    command.args(libraries.iter().flat_map(|name| ["-p", name]));
    // The format is unstable, and this is how a stable toolchain is asked for it.
    run(command.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", JSON_FLAGS))?;
    let read = |name: &'static str| {
        let file = build.join(format!("doc/{}.json", name.replace('-', "_")));
        let description = serde_json::from_slice(&fs::read(&file)?)?;
        // Both workspaces write here, so a file that is left would pass for the other's.
        fs::remove_file(file)?;
        Ok((name, description))
    };
    libraries.into_iter().map(read).collect()
}

/// Runs `cargo-semver-checks` on each library of the release.
fn interfaces(release: &Path, scratch: &Path) -> Outcome {
    let sides = [descriptions(release, scratch)?, descriptions(workspace(), scratch)?];
    let mut broken = Vec::new();
    for (name, _) in &sides[0] {
        let mut command = cargo();
        command.args(["semver-checks", "--release-type", "minor"]).stdin(Stdio::null());
        for (crates, side) in sides.iter().zip(["baseline", "current"]) {
            let place = crates.iter().position(|other| other.0 == *name);
            let crates: Vec<_> = crates.iter().map(|one| &one.1).collect();
            let linked = reexports::link(&crates, place.ok_or(format!("{name} is gone"))?);
            let file = scratch.join(format!("{side}.json"));
            fs::write(&file, serde_json::to_vec(&linked)?)?;
            command.arg(format!("--{side}-rustdoc")).arg(file);
        }
        println!("{name}");
        broken.extend(run(&mut command).is_err().then_some(*name));
    }
    if broken.is_empty() {
        Ok(())
    } else {
        Err(format!("these have changed: {}", broken.join(", ")).into())
    }
}

/// Runs the examples and the README of the release on today's crates, against its own snapshots.
fn examples(release: &Path) -> Outcome {
    let today = fs::read_to_string(workspace().join("Cargo.toml"))?;
    let root = workspace().display().to_string().replace('\\', "/");
    let adapt = |line: &str| match line.split(" = ").next() {
        Some("members") => "members = [\"examples\"]\n".into(),
        Some("version") => "version = \"0.0.0\"\n".into(),
        _ => line.replace("path = \"", &format!("path = \"{root}/")) + "\n",
    };
    fs::write(release.join("Cargo.toml"), today.lines().map(adapt).collect::<String>())?;
    fs::copy(workspace().join("Cargo.lock"), release.join("Cargo.lock"))?;
    let mut command = cargo();
    command.current_dir(release).args(["test", "--target-dir"]).arg(target_directory()?);
    run(command.env("INSTA_UPDATE", "no"))
}
