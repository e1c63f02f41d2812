//! `cheb solve` and `cheb certify`, run as a user would.

mod folder;

use std::fs;
use std::io::Write;
use std::process::Stdio;

use chebyshev_varieties::ndarray::{Array2, ShapeBuilder, array};
use folder::{Folder, npy};
use ndarray_npy::ReadNpyExt;
use serde_json::{Value, json};

#[test]
fn the_json_answer_has_the_documented_fields() {
    let answer = Folder::with(&[]).answer("solve -e -x^2+4 -e y-x --seed 7");
    assert_eq!(
        [&answer["variables"], &answer["status"], &answer["expected"], &answer["seed"]],
        [&json!(["x", "y"]), &json!("certified"), &json!(2), &json!(7)]
    );
    let first = &answer["solutions"][0];
    assert_eq!(
        [&first["re"], &first["im"], &first["real"], &first["multiplicity"]],
        [&json!([-2.0, -2.0]), &json!([0.0, 0.0]), &json!(true), &json!(1)]
    );
    assert!(
        first["certified"] == true
            && first["radius"].as_f64().unwrap() < 1e-10
            && answer["unresolved"] == json!([])
    );

    let cosine =
        Folder::with(&[("s.json", br#"{"basis": "cosine", "A": [[2]], "C": [[2]], "c0": [-1]}"#)])
            .answer("solve s.json");
    assert!(
        cosine["solutions"].as_array().unwrap().iter().all(|u| (u["x"]["re"][0].as_f64().unwrap()
            - 0.5)
            .abs()
            < 1e-15
            && u["v"].is_object())
    );
}

#[test]
fn every_format_gives_the_same_solutions() {
    // 1/2 + 2 T_1(y) - T_1(x) T_2(y) and -1 + 3 T_1(x) + T_1(x) T_1(y).
    let (f, g) = (array![[0.5, 2.0, 0.0], [0.0, 0.0, -1.0]], array![[-1i32, 0], [3, 1]]);
    let mut by_columns = Array2::zeros((2, 3).f());
    by_columns.assign(&f.mapv(|x| x as f32));
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in [("f.npy", npy(&f)), ("g.npy", npy(&g))] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    let text = "1/2 + 2y - x*T(2,y)\r\n3x + x*y = 1";
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let folder = Folder::with(&[
        ("f.npy", &npy(&by_columns)),
        ("g.npy", &npy(&g)),
        ("both.npz", &archive.finish().unwrap().into_inner()),
        ("f.csv", b"0.5,2,0\n0,0,-1\n"),
        ("g.csv", b"-1,0\n3,1"),
        ("sheet.csv", "\u{feff}Table 1;;;\r\n;;;\r\n0,5;2;0;\r\n;;;\r\n0;0;−1;\r\n".as_bytes()),
        ("matlab.txt", b"  -1.0000000e+00   0.0000000e+00\n   3.0000000e+00   1.0000000e+00\n"),
        ("wide.txt", &utf16),
        ("latin.txt", &[b"# caf\xe9\n", text.as_bytes()].concat()),
        ("s.json", br#"{"basis": "tensor", "A": [[0,1,1,1],[1,2,0,1]], "C": [[2,-1,0,0],[0,0,3,1]], "c0": [0.5,-1]}"#),
    ]);
    let expected = folder.answer("solve s.json")["solutions"].clone();
    // The squares cancel, which leaves y = -5/13.
    assert_eq!(expected.as_array().unwrap().len(), 1);
    for files in
        ["f.npy g.npy", "both.npz", "f.csv g.csv", "sheet.csv matlab.txt", "wide.txt", "latin.txt"]
    {
        assert_eq!(folder.answer(&format!("solve {files}"))["solutions"], expected, "{files}");
    }
}

#[test]
fn wrong_input_exits_with_2_and_names_its_cause() {
    for (name, content, cause) in [
        (
            "s.json",
            r#"{"basis": "tensor", "A": [[1]], "C": [[1]], "C0": [1]}"#,
            r#"did you mean "c0"?"#,
        ),
        (
            "s.json",
            "{\"basis\": \"tensor\",\n \"A\": [[1, 2], [1]]}",
            "line 2, column 18: this row has 1 entries",
        ),
        ("s.json", r#"{"basis": "tensor", "A": [[1]], "C": [[NaN]]}"#, "not finite"),
        ("s.json", r#"{"basis": "tensor", "A": [[1], [2]], "C": [[1]]}"#, "not square"),
        ("s.json", r#"{"basis": "tensor", "A": [[1.5]], "C": [[1]]}"#, "exponents are integers"),
        ("s.json", r#"{"equations": ["x"], "equations": ["x - 1"]}"#, "given twice"),
        ("s.json", r#"{"variables": ["=cmd()"], "equations": ["1"]}"#, "is not a name"),
        ("s.csv", "1\n\"1,234\"\n", "line 2, column 1: \"1,234\" could be read in two ways"),
        ("s.csv", "1,,2", "line 1, column 2: \"\" is empty"),
        ("s.csv", "#N/A\n1\n2", "line 1, column 1"),
        ("s.csv", "n/a\n1\n2", "line 1, column 1"),
        ("s.csv", "about 0.5\n1\n2", "a title or a coefficient"),
        ("s.csv", "1\n\"\"\n2", "line 2, column 1: the cell is empty"),
        ("s.txt", "exp(x) - 2", "--box"),
    ] {
        let (status, out, error) =
            Folder::with(&[(name, content.as_bytes())]).run(&format!("solve {name}"));
        assert!(status == 2 && out.is_empty() && error.contains(cause), "{content}: {error}");
    }
    for line in [
        "solve missing.txt",
        "solve -e x --box 1:0",
        "solve -e x --box 0:1,0:1",
        "solve -e x -o out.xls",
        "solve -e x --method subdivision",
    ] {
        assert_eq!(Folder::with(&[]).run(line).0, 2, "{line}");
    }
}

#[test]
fn an_incomplete_run_prints_what_it_found_and_exits_with_3() {
    let (status, out, error) = Folder::with(&[]).run("solve -e x*(y-1) -e x*(x-2)");
    assert!(
        status == 3 && out.contains("2.00000000000000") && error.contains("not finite"),
        "{out}{error}"
    );
}

#[test]
fn saved_solutions_read_back_exactly_and_certify() {
    let folder = Folder::with(&[("s.txt", b"T(3,x) + y^2 = 0.3\nx*y = 2")]);
    let answer = folder.answer("solve s.txt");
    for name in ["out.json", "out.csv", "out.npy"] {
        assert_eq!(folder.run(&format!("solve s.txt -o {name}")).0, 0);
        let certified = folder.answer(&format!("certify s.txt {name}"));
        assert!(
            certified["status"] != "incomplete"
                && certified["given"].as_array().unwrap().len() == 5,
            "{name}"
        );
    }
    let saved = Array2::<chebyshev_varieties::Complex64>::read_npy(
        fs::File::open(folder.0.path().join("out.npy")).unwrap(),
    )
    .unwrap();
    let csv = fs::read_to_string(folder.0.path().join("out.csv")).unwrap();
    let from_csv: f64 = csv.lines().nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    assert!(answer["solutions"][0]["re"][0] == saved[[0, 0]].re && from_csv == saved[[0, 0]].re);
}

#[test]
fn a_failed_run_leaves_files_whole() {
    let folder = Folder::with(&[("old.csv", b"1\n2\n")]);
    assert_eq!(
        [
            folder.run("solve -e sine(x) -o old.csv").0,
            folder.run("solve old.csv -o old.csv").0,
            folder.run("solve -e x -o none/out.csv").0
        ],
        [2, 2, 1]
    );
    assert_eq!(fs::read(folder.0.path().join("old.csv")).unwrap(), b"1\n2\n");
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::with(&[]);
    for line in ["solve -e T(1500,x)", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
    }
}

#[test]
fn pictures_and_matrices_come_from_and_go_to_files() {
    let folder = Folder::with(&[("a.npy", &npy(&array![[5i64, 7]]))]);
    assert_eq!(folder.answer("variety -A a.npy --plot curve.svg")["degree"], 7);
    assert_eq!(folder.run("solve -e sin(x) --box -4:4 --plot graph.png").0, 0);
    assert!(fs::read(folder.0.path().join("curve.svg")).unwrap().starts_with(b"<svg"));
    assert!(fs::read(folder.0.path().join("graph.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_root_just_inside_an_inexact_end_is_found() {
    let answer = Folder::with(&[]).answer("solve -e x=2+1e-30 --box 0:2+1e-25");
    assert_eq!((&answer["solutions"][0]["re"], &answer["undefined"]), (&json!([2.0]), &json!([])));
}

#[test]
fn printed_points_lie_within_their_printed_radii() {
    let folder = Folder::with(&[]);
    for options in ["", " --digits 4", " --digits 15"] {
        let (_, table, _) = folder.run(&format!("solve -e 3*x=1e-300 --box 0:1 -o x.csv{options}"));
        let csv = fs::read_to_string(folder.0.path().join("x.csv")).unwrap();
        for text in [table, csv] {
            let row = text.lines().last().unwrap().trim();
            let cells: Vec<_> = row.split([' ', ',']).collect();
            let [x, radius] = [cells[0], cells[cells.len() - 1]].map(|x| x.parse::<f64>().unwrap());
            assert!((x - 1e-300 / 3.0).abs() <= radius, "{row}");
        }
    }
}

#[test]
fn long_integers_are_exact_in_arrays_and_noted_elsewhere() {
    let folder = Folder::with(&[
        ("signed.npy", &npy(&array![-(1i64 << 60) - 1, 1])),
        ("unsigned.npy", &npy(&array![u64::MAX, 1])),
        ("c.csv", b"1152921504606846977\n1\n"),
        ("s.json", br#"{"basis": "tensor", "A": [[1]], "C": [[1]], "c0": [-1152921504606846977]}"#),
    ]);
    for (file, root) in [("signed", "1152921504606846977.0"), ("unsigned", "-18446744073709551615")]
    {
        let answer = folder.answer(&format!("solve {file}.npy --digits 20"));
        assert_eq!(answer["solutions"][0]["digits"]["re"][0], root);
    }
    for line in ["solve c.csv", "solve s.json"] {
        assert!(folder.run(line).2.contains("1152921504606846977 is read as the nearest double"));
    }
}

#[test]
fn a_parameter_outside_the_box_is_pointed_out() {
    let note =
        |region: &str| Folder::with(&[]).run(&format!("solve -e k=2*pi -e k*x=1 --box {region}")).2;
    assert!(note("0:3").contains("sets `k` to a value outside") && note("0:7").is_empty());
}

#[cfg(unix)]
#[test]
fn links_are_written_through_and_logs_added_to() {
    let folder = Folder::with(&[("log.csv", b"earlier\n")]);
    let path = |name: &str| folder.0.path().join(name);
    for (link, target) in
        [("dangling.csv", "new.csv"), ("stream.csv", "log.csv"), ("loop.csv", "loop.csv")]
    {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    assert_eq!(
        ["dangling", "loop"].map(|name| folder.run(&format!("solve -e x -o {name}.csv")).0),
        [0, 1]
    );
    assert!(
        path("dangling.csv").is_symlink()
            && path("loop.csv").is_symlink()
            && path("new.csv").is_file()
    );
    std::os::unix::fs::symlink("new.csv", path("same.svg")).unwrap();
    assert_eq!(folder.run("solve -e x -o new.csv --plot same.svg").0, 2);
    let log = fs::OpenOptions::new().append(true).open(path("log.csv")).unwrap();
    assert!(folder.command("solve -e x -o stream.csv").stdout(log).status().unwrap().success());
    let log = fs::read_to_string(path("log.csv")).unwrap();
    assert!(log.starts_with("earlier\nx_re,") && log.contains("1 solution"), "{log}");
}

#[test]
fn dimensions_misses_and_readings_are_told() {
    let list = "THE SOLUTIONS :\n1 1\n=====\nsolution 1 :\nt : 1.0 0.0\nm : 1\nthe solution for t :\n x : 0.0E+00 5.0E-01\n== err ==\n";
    let folder = Folder::with(&[
        ("line.phc", format!("1\n2*x - i;\n\n{list}").as_bytes()),
        ("short.ms", b"a, b, c\n0\na*b-c\n"),
    ]);
    assert_eq!(folder.answer("certify line.phc line.phc")["given"], json!([0]));
    let (status, out, _) = folder.run("solve short.ms");
    assert!(status == 3 && out.contains("dimension 2"), "{out}");
    let missed = folder.answer("solve -e 3*x=1 -e x=0.333");
    assert_eq!((&missed["status"], &missed["dimension"]), (&json!("certified"), &json!(-1)));
    assert!((missed["nearest_miss"]["re"][0].as_f64().unwrap() - 0.333).abs() < 0.01);
    assert!(missed["notes"].to_string().contains("nearest miss"));
    assert!(folder.answer("solve -e x^2=2j")["notes"].to_string().contains("imaginary unit"));
    assert!(folder.answer("solve -e x --box -1:1").get("dimension").is_none());
}

#[test]
fn the_table_says_where_real_is_not_proved() {
    let has_note = |line| Folder::with(&[]).run(line).1.contains("1 solution shown as real");
    assert!(has_note("solve -e (x-1)*(x-I)") && !has_note("solve -e x^3-1"));
}

#[test]
fn parameters_come_from_the_text_the_file_or_the_command() {
    let json = br#"{"equations": ["x = L", "L := 1"], "parameters": {"L": 0.1, "R": "2*pi"}, "box": ["-inf", "R"]}"#;
    let folder = Folder::with(&[("s.json", json), ("s.txt", b"L := 2\nx = L")]);
    for (line, root) in
        [("s.txt", 2.0), ("s.txt --set L=3", 3.0), ("s.json", 0.1), ("s.json --set L=-5", -5.0)]
    {
        assert_eq!(
            folder.answer(&format!("solve {line}"))["solutions"][0]["re"],
            json!([root]),
            "{line}"
        );
    }
    for line in ["--set M=1", "--set L", "--set L=1 --set L=2", "--sweep L=0:1:0.1", "--first 2"] {
        assert_eq!(folder.run(&format!("solve s.txt {line}")).0, 2, "{line}");
    }
    let (status, out, _) = folder.run("solve -e sin(x) --box 1:inf --json");
    assert_eq!(
        (status, &serde_json::from_str::<Value>(&out).unwrap()["unresolved"][0][0][1]),
        (3, &json!("inf"))
    );
}

#[test]
fn a_sweep_has_a_line_for_each_value_and_one_file() {
    let folder = Folder::with(&[]);
    let (status, out, _) =
        folder.run("solve -e x^2=1/a --box 0:inf --sweep a=0:4:5 --json -o t.csv --plot t.svg");
    let lines: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((status, lines.len(), &lines[0]["status"]), (3, 5, &json!("incomplete")));
    assert_eq!(
        (&lines[4]["parameters"], &lines[4]["solutions"][0]["re"]),
        (&json!({"a": 4.0}), &json!([0.5]))
    );
    let table = fs::read_to_string(folder.0.path().join("t.csv")).unwrap();
    assert!(
        table.starts_with("a,x_re,x_im,") && table.lines().nth(4).unwrap().starts_with("4.0,0.5,"),
        "{table}"
    );
    assert!(fs::read_to_string(folder.0.path().join("t.svg")).unwrap().contains("real solutions"));
}
