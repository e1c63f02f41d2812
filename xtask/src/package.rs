//! Checks that the crates work for someone who has no checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::layers::LAYERS;
use crate::{Outcome, cargo, output_of, target_directory, workspace};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Every build shares one directory, unoptimised, so that outside crates are compiled few times.
fn outside(folder: &Path) -> Outcome<Command> {
    let mut command = cargo();
    command.current_dir(folder).env("CARGO_TARGET_DIR", target_directory()?.join("outside"));
    command.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
    Ok(command)
}

/// Git sees only what is committed.
pub(crate) fn check() -> Outcome {
    let (scratch, url) = (tempfile::tempdir()?, format!("file://{}", workspace().display()));
    // The projects below build each package, which is all that cargo's own verification does.
    output_of(cargo().args(["package", "--workspace", "--no-verify", "--allow-dirty", "--quiet"]))?;
    let mut patches = String::from("[patch.crates-io]\n");
    for (name, _) in LAYERS {
        let archive = target_directory()?.join(format!("package/{name}-{VERSION}.crate"));
        output_of(Command::new("tar").arg("-xzmf").arg(archive).current_dir(scratch.path()))?;
        let folder = scratch.path().join(format!("{name}-{VERSION}"));
        // Every crate but `cheb-poly` links malachite.
        if let Some(file) = ["README.md", "LICENSE-MIT", "LICENSE-APACHE"]
            .into_iter()
            .chain((name != "cheb-poly").then_some("THIRD-PARTY-LICENSES"))
            .find(|file| !folder.join(file).is_file())
        {
            return Err(format!("the package {name} lacks {file}").into());
        }
        patches += &format!("{name} = {{ path = {:?} }}\n", folder.display().to_string());
    }
    for (name, _) in LAYERS.iter().filter(|layer| layer.0 != "cheb-cli") {
        use_alone(scratch.path(), name, &format!("{name} = \"{VERSION}\"\n\n{patches}"))?;
        use_alone(scratch.path(), name, &format!("{name} = {{ git = {url:?} }}\n"))?;
        println!("{name} builds and runs on its own, packaged and by git");
    }
    let root = scratch.path().join("installed");
    output_of(
        outside(scratch.path())?
            .args([
                "install", "--quiet", "--debug", "--locked", "--git", &url, "cheb-cli", "--root",
            ])
            .arg(&root),
    )?;
    let answer = output_of(Command::new(root.join("bin/cheb")).args([
        "solve",
        "-e",
        "T(3,x) = y",
        "-e",
        "x^2 + y^2 = 1",
    ]))?;
    if !answer.starts_with("6 solutions") {
        return Err(format!("the installed cheb answered: {answer}").into());
    }
    println!("cargo install --git gives a working cheb");
    Ok(())
}

/// Runs the crate's example as a new project that has this one dependency.
fn use_alone(scratch: &Path, name: &str, dependency: &str) -> Outcome {
    let (project, example) =
        (scratch.join("project"), name.strip_prefix("cheb-").unwrap_or("quickstart"));
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        "[package]\nname = \"newcomer\"\nedition = \"2024\"\n\n[workspace]\n\n[dependencies]\n{dependency}"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::copy(workspace().join("Cargo.lock"), project.join("Cargo.lock"))?;
    fs::write(
        project.join("src/main.rs"),
        fs::read(workspace().join(format!("examples/src/bin/{example}.rs")))?,
    )?;
    let printed = output_of(outside(&project)?.args(["run", "--quiet"]))?;
    let snapshot =
        fs::read_to_string(workspace().join(format!("examples/tests/snapshots/{example}.snap")))?;
    if printed.trim().is_empty() || !snapshot.trim_end().ends_with(printed.trim_end()) {
        return Err(
            format!("outside the checkout, the example of {name} printed:\n{printed}").into()
        );
    }
    Ok(())
}
