//! What each example prints.

use std::process::Command;

macro_rules! snapshots {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let output = Command::new(env!(concat!("CARGO_BIN_EXE_", stringify!($name)))).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            let printed = String::from_utf8(output.stdout).unwrap();
            insta::with_settings!({ prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(stringify!($name), printed);
            });
        }
    )*};
}

snapshots!(
    arith,
    conditioning,
    expr,
    formula,
    homotopy,
    ideal,
    minimise,
    plot,
    poly,
    polytope,
    quickstart,
    roots,
    series,
    solve,
    subdivision,
    sweep,
    variety
);
