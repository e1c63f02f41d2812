//! What the pictures say, and that they are well formed.

use cheb_plot::chebyshev_varieties::ndarray::array;
use cheb_plot::chebyshev_varieties::variety::{Family, Variety};
use cheb_plot::chebyshev_varieties::{Equations, Options, Problem, Region, solve};

fn svg(text: &str, range: Option<[f64; 2]>) -> String {
    let mut problem = Problem::from(Equations::parse(text).unwrap());
    if let Some([lo, hi]) = range {
        problem = problem.clone().in_box(Region::cube(problem.variables().len(), lo, hi).unwrap());
    }
    cheb_plot::solutions(&problem, &solve(&problem, &Options::default()).unwrap())
        .unwrap()
        .to_svg()
        .unwrap()
}

#[test]
fn each_kind_of_problem_gets_its_picture() {
    for (text, range, label) in [
        ("tan(speed_2) = 1", Some([0.0, 7.0]), "f(speed2)"),
        ("x^2 + y^2 = 1\nx = y", None, "real solutions (2)"),
        ("x - y\n2x - 2y", Some([0.0, 1e-200]), "unresolved"),
        ("x^5 = 2", None, "imaginary part"),
        ("x - y\nx - y = 1", None, "0 solutions (certified)"),
        ("x^2 = 1/4\ny = x\nz = y", Some([-1.0, 1.0]), "solutions"),
    ] {
        let svg = svg(text, range);
        assert!(
            svg.contains(&format!("<title>{label}</title>"))
                && !svg.contains("NaN")
                && !svg.contains("<text"),
            "{text}"
        );
    }
}

#[test]
fn the_zero_curve_of_a_circle_is_round() {
    let svg = svg("x^2 + y^2 = 1/4\nx = y", Some([-1.0, 1.0]));
    let data = svg.split("stroke=\"#0072b2\" d=\"").nth(1).unwrap().split('"').next().unwrap();
    let numbers: Vec<f64> =
        data.split(['M', 'L', ' ']).filter_map(|word| word.parse().ok()).collect();
    let ends = |axis: usize| {
        numbers
            .iter()
            .skip(axis)
            .step_by(2)
            .fold((f64::MAX, f64::MIN), |(lo, hi), &x| (lo.min(x), hi.max(x)))
    };
    let [x, y] = [0, 1].map(|axis| (ends(axis).0 + ends(axis).1) / 2.0);
    // The frame is 440 units wide, so the radius is 110.
    assert!(
        numbers.len() > 60
            && numbers
                .chunks(2)
                .all(|point| ((point[0] - x).hypot(point[1] - y) - 110.0).abs() < 0.2)
    );
}

#[test]
fn varieties_are_drawn_or_refused() {
    let sextic = cheb_plot::variety(
        &Variety::new(Family::Cosine, array![[1, 0, 2], [0, 1, 3]].view()).unwrap(),
    )
    .unwrap();
    assert!(
        ["singular curves", "Pcos", "data:image/png"]
            .iter()
            .all(|part| sextic.to_svg().unwrap().contains(part))
    );
    assert!(sextic.to_png().unwrap().starts_with(b"\x89PNG"));
    assert!(
        cheb_plot::variety(&Variety::new(Family::Tensor, array![[3]].view()).unwrap()).is_err()
    );
}
