//! Files of format version 1, as release e5da4fe read and saved them. They must never be rewritten.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

fn solutions(folder: &Path, arguments: &[&str]) -> Vec<Value> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cheb"));
    let output = command.current_dir(folder).args(arguments).arg("--json").output().unwrap();
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["status"], "certified", "{arguments:?}");
    report["solutions"].as_array().unwrap().clone()
}

fn are_close(a: &Value, b: &Value) -> bool {
    let parts = |root: &Value| -> Vec<f64> {
        ["re", "im"]
            .iter()
            .flat_map(|part| root[part].as_array().unwrap())
            .flat_map(Value::as_f64)
            .collect()
    };
    a["real"] == b["real"] && parts(a).iter().zip(parts(b)).all(|(x, y)| (x - y).abs() < 1e-12)
}

#[test]
fn saved_systems_and_solutions_open_whole() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format-1");
    for system in ["box.system.json", "cosine.system.json", "phc.system.txt", "tensor.system.json"]
    {
        let name = system.split('.').next().unwrap();
        let saved = std::fs::read(folder.join(format!("{name}.json"))).unwrap();
        let saved: Value = serde_json::from_slice(&saved).unwrap();
        let saved = saved["solutions"].as_array().unwrap();
        let files = ["json", "csv", "npy"].map(|extension| format!("{name}.{extension}"));
        let read = files.iter().map(|file| solutions(&folder, &["certify", system, file]));
        for found in read.chain([solutions(&folder, &["solve", system])]) {
            assert_eq!(found.len(), saved.len(), "{system}");
            assert!(saved.iter().all(|a| found.iter().any(|b| are_close(a, b))), "{system}");
        }
    }
}
