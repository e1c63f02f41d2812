//! Checks that the crates and the Python package work for someone who has no checkout.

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

/// `cargo install --git` would take the crates that it built from another commit for fresh.
fn forget_own_builds() -> Outcome {
    let Ok(builds) = fs::read_dir(target_directory()?.join("outside/debug/.fingerprint")) else {
        return Ok(());
    };
    for build in builds {
        let build = build?;
        if build.file_name().to_string_lossy().starts_with("cheb") {
            fs::remove_dir_all(build.path())?;
        }
    }
    Ok(())
}

/// Git sees only what is committed.
pub(crate) fn check() -> Outcome {
    forget_own_builds()?;
    let (scratch, url) = (tempfile::tempdir()?, format!("file://{}", workspace().display()));
    // The projects below build each package, which is all that cargo's own verification does.
    let mut packaging = cargo();
    packaging.args(["package", "--no-verify", "--allow-dirty", "--quiet"]);
    output_of(packaging.args(LAYERS.iter().flat_map(|layer| ["-p", layer.0])))?;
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
    try_command(&root.join("bin/cheb"))?;
    println!("cargo install --git gives a working cheb");
    check_notices()?;
    install_with_pip(scratch.path(), &url)
}

fn try_command(cheb: &Path) -> Outcome {
    let answer =
        output_of(Command::new(cheb).args(["solve", "-e", "T(3,x) = y", "-e", "x^2 + y^2 = 1"]))?;
    if !answer.starts_with("6 solutions") {
        return Err(format!("the installed cheb answered: {answer}").into());
    }
    Ok(())
}

/// Each library in the wheel must be named in the notices, unless `LICENSE-APACHE` covers it or it asks for none.
fn check_notices() -> Outcome {
    let notices = fs::read_to_string(workspace().join("THIRD-PARTY-LICENSES"))?;
    let arguments =
        "tree -p cheb-python --features module -e normal,no-proc-macro --prefix none -f";
    let libraries = output_of(cargo().args(arguments.split(' ')).arg("{p} {l}"))?;
    for line in libraries.lines() {
        // The parts of a library, such as `gemm-f64`, go by its name.
        let name = line.split(['-', ' ']).next().unwrap_or(line);
        let is_covered =
            (line.contains("Apache-2.0") || line.contains("Unlicense")) && !line.contains(" AND ");
        if !is_covered && !notices.contains(name) {
            return Err(format!("THIRD-PARTY-LICENSES lacks {line}").into());
        }
    }
    Ok(())
}

fn install_with_pip(scratch: &Path, url: &str) -> Outcome {
    let environment = scratch.join("python");
    let program = |name: &str| environment.join("bin").join(name);
    output_of(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    output_of(
        Command::new(program("pip"))
            .args(["install", "--quiet", &format!("git+{url}")])
            .env("CARGO_TARGET_DIR", target_directory()?.join("outside"))
            .env("MATURIN_PEP517_ARGS", "--profile dev"),
    )?;
    try_command(&program("cheb"))?;
    let script = "import chebyshev_varieties as cv; assert len(cv.solve('T(5,x)')) == 5";
    output_of(Command::new(program("python")).args(["-c", script]).current_dir(scratch))?;
    println!("pip install git+URL gives a working module and cheb");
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
