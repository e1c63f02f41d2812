//! The quick tasks, run as `cargo xtask` runs them.

use std::process::Command;

#[test]
fn the_quick_tasks_pass_and_say_so() {
    for (task, expected) in [
        (&["layers"][..], "keep to their layers"),
        (&["cosine-seeds", "2"], "129 certified pairs"),
        (&["reproduce-paper", "2"], "0 differ"),
    ] {
        let output = Command::new(env!("CARGO_BIN_EXE_xtask")).args(task).output().unwrap();
        assert!(
            output.status.success() && String::from_utf8(output.stdout).unwrap().contains(expected),
            "{task:?}"
        );
    }
}
