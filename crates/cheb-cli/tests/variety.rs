//! `cheb variety`, run as a user would.

use std::process::Command;

use serde_json::{Value, json};

/// The exit status, standard output and standard error.
fn run(family: &str, a: &str, options: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cheb"));
    let output =
        command.args(["variety", "--family", family, "-A", a]).args(options).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn text(family: &str, a: &str, options: &[&str]) -> String {
    let (status, out, error) = run(family, a, options);
    assert_eq!((status, error.as_str()), (0, ""));
    out
}

#[track_caller]
fn report(family: &str, a: &str, options: &[&str]) -> Value {
    serde_json::from_str(&text(family, a, &[options, &["--json"]].concat())).unwrap()
}

#[test]
fn the_running_example_in_each_family() {
    for (family, degree, map_degree, kind) in [
        ("toric", 2, 1, "theorem"),
        ("tensor", 7, 1, "theorem"),
        ("cosine", 3, 2, "theorem"),
        ("A2", 11, 1, "modular"),
    ] {
        let found = report(family, "[[1, 1, 2], [2, 1, 3]]", &["--equations"]);
        assert_eq!(
            [&found["dimension"], &found["degree"], &found["map_degree"]],
            [2, degree, map_degree]
        );
        assert_eq!(found["methods"]["degree"]["kind"], kind);
        assert_eq!(found["methods"]["equations"]["proved"], kind == "theorem");
        assert_eq!(found["equations"].as_array().unwrap().len(), 1);
    }
    let bounds = json!({"newton": 11, "box": 12, "surface": 7, "best": 7, "dense": false});
    assert_eq!(report("tensor", "1 1 2; 2 1 3", &[])["bounds"], bounds);
    assert_eq!(report("toric", "1 2; 1 2", &[]).get("map_degree"), Some(&Value::Null));
}

#[test]
fn singular_loci_are_exact_or_labelled() {
    let exact = &report("cosine", "-1 0 1/2; 0 1 0.5", &["--singular"])["singular_locus"];
    assert_eq!(
        (&exact["superset"], &exact["pieces"][0]["relation"]),
        (&json!(false), &json!("x1 + x2"))
    );
    let plain = text("cosine", "1 0 2 1; 0 1 1 2", &["--singular"]);
    assert!(plain.contains("A superset of the singular locus") && plain.contains("(0, 0, 0, 0)"));
    assert!(text("U", "5 7", &["--singular"]).contains("(-1, 1)  multiplicity 3"));
    assert!(text("tensor", "3 4", &["--singular"]).contains("(cos(pi/4), 1/2)  multiplicity 2"));
}

#[test]
fn curves() {
    let options = ["--hyperplane", "-7/4 5/4 1", "--discriminant", "--inverse"];
    let curve = &report("tensor", "2 3 7", &options)["curve"];
    assert_eq!([&curve["real_intersections"]["distinct"], &curve["real_lower_bound"]], [5, 2]);
    assert!(curve["discriminant"].as_str().unwrap().starts_with("2048*v1^4*v2^5*v3 + "));
    // 2 T_2(x1) x2 - x3 = 2 T_4 T_3 - T_7 = T_1.
    assert_eq!(curve["inverse"], "4*x1^2*x2 - 2*x2 - x3");
}

#[test]
fn equations_for_other_programs() {
    let export = |a, format| text("toric", a, &["--format", format]);
    assert_eq!(export("5 12", "macaulay2"), "R = QQ[x1, x2];\nI = ideal(\n  x1^12 - x2^5);\n");
    assert_eq!(
        export("5 12", "singular"),
        "ring R = 0, (x1, x2), dp;\nideal I =\n  x1^12 - x2^5;\n"
    );
    assert_eq!(
        export("5 12", "latex"),
        "\\[ I = \\langle\n  x_{1}^{12} - x_{2}^{5}\n\\rangle \\]\n"
    );
    assert_eq!(export("1", "m2"), "R = QQ[x1];\nI = ideal(0_R);\n");
}

#[test]
fn a_job_past_the_limits_still_tells_what_is_known() {
    let (status, out, error) = run("tensor", "900001 2 5; 1 700001 4", &["--json"]);
    let found: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((status, &found["dimension"], &found["degree"]), (2, &json!(2), &Value::Null));
    assert!(found["bounds"]["best"].is_u64() && error.contains("past the limit"));
}

#[test]
fn wrong_input_is_named() {
    for (family, a, options, cause) in [
        ("tensor", "1 2; 3", &[][..], "row 2 has length 1"),
        ("tensor", "-1 2", &[], "row 1, column 1 is negative"),
        ("toric", "1 1/2", &[], "not an integer"),
        ("U", "1; 2", &[], "needs 1 row"),
        ("E8", "1", &[], "unknown family"),
        ("cosine", "1 99999999999999999999", &[], "past the limit"),
        ("tensor", "1 2; 3 4", &["--inverse"], "T-curve"),
        ("tensor", "2 3", &["--hyperplane", "1"], "needs 2 number"),
    ] {
        let (status, out, error) = run(family, a, options);
        assert_eq!((status, out.as_str()), (2, ""));
        assert!(error.contains(cause), "{error}");
    }
}
