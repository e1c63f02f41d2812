//! Runs the command among some files.

use std::fs;
use std::process::Command;

use ndarray_npy::WriteNpyExt;
use serde_json::Value;

pub(crate) struct Folder(pub tempfile::TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cheb"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    /// The exit status, standard output and standard error.
    pub(crate) fn run(&self, line: &str) -> (i32, String, String) {
        let output = self.command(line).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    #[track_caller]
    pub(crate) fn answer(&self, line: &str) -> Value {
        let (status, out, error) = self.run(&format!("{line} --json"));
        assert_eq!(status, 0, "{error}");
        serde_json::from_str(&out).unwrap()
    }
}

pub(crate) fn npy(array: &impl WriteNpyExt) -> Vec<u8> {
    let mut bytes = Vec::new();
    array.write_npy(&mut bytes).unwrap();
    bytes
}
