//! `cheb curves`, `cheb minimize` and `cheb maximize`, run as a user would.

mod folder;

use std::fs;

use chebyshev_varieties::ndarray::{Array2, array};
use folder::{Folder, npy};
use ndarray_npy::read_npy;
use serde_json::json;

#[test]
fn every_form_of_one_equation_gives_the_same_circle() {
    let folder = Folder::with(&[
        ("c.txt", b"r := 1/2\nx^2 + y^2 = r"),
        ("c.json", br#"{"basis": "tensor", "A": [[2, 0], [0, 2]], "C": [[1, 1]], "c0": [1]}"#),
        ("c.csv", b"1,0,1\n0,0,0\n1,0,0\n"),
        ("c.npy", &npy(&array![[1.0, 0.0, 1.0], [0.0, 0.0, 0.0], [1.0, 0.0, 0.0]])),
    ]);
    for file in ["c.txt", "c.json", "c.csv", "c.npy"] {
        let answer = folder.answer(&format!("curves {file} --box -1:1"));
        assert_eq!(
            [&answer["status"], &answer["curves"][0]["closed"]],
            [&json!("certified"), &json!(true)]
        );
        let points: Vec<[f64; 2]> =
            serde_json::from_value(answer["curves"][0]["points"].clone()).unwrap();
        assert!(points.iter().all(|[x, y]| (x * x + y * y - 0.5).abs() < 1e-12), "{file}");
        assert_eq!(
            folder.answer(&format!("minimize {file} --box -1:1"))["points"],
            json!([[0.0, 0.0]])
        );
        let (status, _, error) = folder.run(&format!("solve {file} --box -1:1"));
        assert!(status == 2 && error.contains("cheb curves"), "{error}");
    }
}

#[test]
fn answers_are_saved_and_drawn() {
    let folder = Folder::with(&[]);
    let answer = folder.answer("maximize -e a*x^2-x^4 --set a=2 --box -2:2 -o m.csv --plot m.svg");
    assert_eq!([&answer["maximum"][0], &answer["points"]], [&json!(1.0), &json!([[-1.0], [1.0]])]);
    let read = |name: &str| fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert!(read("m.csv").starts_with("x,radius,maximum_lo,maximum_hi\n-1.0,"));
    assert!(read("m.svg").contains("<svg"));
    folder.answer("curves -e x*y=1/4 --box -1:1 -o c.npy --plot c.png");
    let rows: Array2<f64> = read_npy(folder.0.path().join("c.npy")).unwrap();
    assert!(rows.rows().into_iter().all(|row| row[2] == if row[0] < 0.0 { 1.0 } else { 2.0 }));
}

#[test]
fn shortfalls_and_mistakes_have_their_exit_statuses() {
    for (line, status, reason) in [
        ("curves -e x^2=y^2 --box -1:1", 3, "singular"),
        ("minimize -e log(x) --box 0:1", 3, "unbounded"),
        ("minimize -e x^2", 2, "box"),
        ("minimize -e x^2 --box 0:inf", 2, "finite ends"),
        ("curves -e x+y+z --box -1:1", 2, "two variables"),
        ("curves -e x+y -e x-y --box -1:1", 2, "one equation"),
    ] {
        let (found, _, error) = Folder::with(&[]).run(line);
        assert!(found == status && error.contains(reason), "{line}: {found} {error}");
    }
}
