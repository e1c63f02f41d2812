//! The dependency direction of docs/architecture.md, and what may stand at the top level.

use std::process::Command;

use serde_json::Value;

use crate::{Outcome, metadata, output_of, workspace};

/// Each published crate, with the crates of the workspace that it may use.
pub(crate) const LAYERS: [(&str, &[&str]); 14] = [
    ("cheb-arith", &[]),
    ("cheb-poly", &[]),
    ("cheb-polytope", &["cheb-arith"]),
    ("cheb-formula", &["cheb-arith", "cheb-poly"]),
    ("cheb-ideal", &["cheb-arith", "cheb-poly", "cheb-polytope"]),
    ("cheb-variety", &["cheb-arith", "cheb-ideal", "cheb-poly", "cheb-polytope"]),
    ("cheb-roots", &["cheb-arith", "cheb-formula", "cheb-ideal", "cheb-poly"]),
    (
        "cheb-homotopy",
        &["cheb-arith", "cheb-formula", "cheb-ideal", "cheb-poly", "cheb-polytope", "cheb-roots"],
    ),
    (
        "cheb-solve",
        &[
            "cheb-formula",
            "cheb-homotopy",
            "cheb-ideal",
            "cheb-poly",
            "cheb-polytope",
            "cheb-roots",
        ],
    ),
    ("cheb-subdivision", &["cheb-arith", "cheb-formula", "cheb-poly", "cheb-roots"]),
    ("cheb-expr", &["cheb-arith", "cheb-formula", "cheb-poly"]),
    (
        "chebyshev-varieties",
        &[
            "cheb-arith",
            "cheb-expr",
            "cheb-formula",
            "cheb-homotopy",
            "cheb-ideal",
            "cheb-poly",
            "cheb-polytope",
            "cheb-roots",
            "cheb-solve",
            "cheb-subdivision",
            "cheb-variety",
        ],
    ),
    ("cheb-plot", &["chebyshev-varieties"]),
    ("cheb-cli", &["cheb-plot", "chebyshev-varieties"]),
];

/// The compiled part of the Python package, which is published as a wheel and not as a crate.
const PYTHON: (&str, &[&str]) =
    ("cheb-python", &["cheb-arith", "cheb-cli", "cheb-plot", "chebyshev-varieties"]);

/// Outside crates that only one of ours may use: dense factorisations, files and terminals, and Python.
const RESERVED: [(&str, &[&str]); 3] = [
    ("cheb-python", &["numpy", "pyo3"]),
    ("cheb-solve", &["faer", "ndarray-linalg"]),
    ("cheb-cli", &["clap", "csv", "indicatif", "ndarray-npy", "signal-hook", "tempfile", "zip"]),
];

/// The files at the top level, apart from hidden ones. Other programs leave theirs wherever they are run.
const TOP_FILES: [&str; 8] = [
    "Cargo.lock",
    "Cargo.toml",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "README.md",
    "THIRD-PARTY-LICENSES",
    "pyproject.toml",
    "rustfmt.toml",
];

fn strays(paths: &str) -> impl Iterator<Item = String> {
    let is_stray =
        |path: &&str| !(path.contains('/') || path.starts_with('.') || TOP_FILES.contains(path));
    paths.lines().filter(is_stray).map(|name| format!("{name} does not belong at the top level"))
}

fn violations(metadata: &Value) -> Vec<String> {
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let mut found = Vec::new();
    let has_layer = |package: &&Value| package["publish"].is_null() || package["name"] == PYTHON.0;
    for package in list(&metadata["packages"]).iter().filter(has_layer) {
        let name = package["name"].as_str().unwrap_or_default();
        let Some((_, allowed)) = LAYERS.iter().chain([&PYTHON]).find(|layer| layer.0 == name)
        else {
            found.push(format!("{name} has no layer"));
            continue;
        };
        for dependency in
            list(&package["dependencies"]).iter().filter(|dependency| dependency["kind"] != "dev")
        {
            let used = dependency["name"].as_str().unwrap_or_default();
            let is_reserved =
                RESERVED.iter().any(|(owner, crates)| *owner != name && crates.contains(&used));
            if is_reserved || dependency["path"].is_string() && !allowed.contains(&used) {
                found.push(format!("{name} may not use {used}"));
            } else if used == "pyo3" && dependency["optional"] != true {
                found.push(format!("{name} would make the Rust build need Python"));
            }
        }
    }
    found
}

pub(crate) fn check() -> Outcome {
    let mut found = violations(&metadata()?);
    // Outside a repository there is nothing to commit a stray file to.
    if let Ok(tracked) = output_of(Command::new("git").current_dir(workspace()).arg("ls-files")) {
        found.extend(strays(&tracked));
    }
    match found[..] {
        [] => println!("the {} crates keep to their layers", LAYERS.len() + 1),
        ref found => return Err(found.join("; ").into()),
    }
    Ok(())
}

#[test]
fn a_crate_may_not_use_a_higher_one_or_a_terminal() {
    let uses = serde_json::json!([
        {"name": "cheb-roots", "path": "p"},
        {"name": "cheb-solve", "path": "p"},
        {"name": "cheb-expr", "path": "p", "kind": "dev"},
        {"name": "indicatif"},
    ]);
    let metadata =
        serde_json::json!({"packages": [{"name": "cheb-homotopy", "dependencies": uses}]});
    assert_eq!(
        violations(&metadata),
        ["cheb-homotopy may not use cheb-solve", "cheb-homotopy may not use indicatif"]
    );
}

#[test]
fn an_unknown_file_may_not_stand_at_the_top_level() {
    let found: Vec<_> = strays(".gitignore\nREADME.md\ndocs/new.md\nroots.txt").collect();
    assert_eq!(found, ["roots.txt does not belong at the top level"]);
}
