//! The paper's pictures, drawn again.

use std::f64::consts::{PI, TAU};

use cheb_plot::Figure;
use cheb_plot::drawing::{Chart, Colour, Scene, View, plane_curve, polytopes, surface};
use chebyshev_varieties::poly::TSeries;
use chebyshev_varieties::{Options, Problem, Region, Support, real_roots, solve};

use super::applications::discriminant_crossings;
use super::spelling::{RUNNING, variety};
use crate::Outcome;

/// A file name, a caption, and the picture.
pub(super) type Named = (&'static str, &'static str, Figure);

fn in_a_row(figures: impl IntoIterator<Item = Outcome<Figure>>) -> Outcome<Figure> {
    figures.into_iter().reduce(|row, next| Ok(row?.beside(next?))).ok_or("no figures")?
}

pub(super) fn of_section(number: u8) -> Outcome<Vec<Named>> {
    let drawn = |family, a| Ok(cheb_plot::variety(&variety(family, a)?)?);
    let shaded = |family, a, view| Ok(surface(&variety(family, a)?, view)?);
    let sextic = |view| shaded("cosine", "1 0 2; 0 1 3", view);
    Ok(match number {
        1 => {
            let surfaces =
                ["toric", "tensor", "cosine"].map(|family| shaded(family, RUNNING, View::USUAL));
            vec![("three-surfaces", "Three surfaces from one matrix.", in_a_row(surfaces)?)]
        }
        2 => vec![(
            "toric",
            "The toric surface, whose degree is twice the area of its polygon.",
            drawn("toric", RUNNING)?,
        )],
        3 => vec![
            (
                "t-curves",
                "T-curves, met by lines through the origin.",
                in_a_row([with_lines(6, 7), with_lines(7, 13)])?,
            ),
            (
                "u-curves",
                "U-curves, whose singular points need not be nodes.",
                in_a_row([drawn("U", "5 7"), drawn("U", "9 14")])?,
            ),
            (
                "space-curves",
                "A smooth and a singular space curve.",
                in_a_row([drawn("tensor", "2 3 7"), drawn("tensor", "2 3 6")])?,
            ),
        ],
        4 => {
            let supports = [
                ("Total", Support::Total(4)),
                ("Max", Support::Max(4)),
                ("Euclidean", Support::Euclidean(4)),
            ];
            vec![
                ("supports", "Three meanings of degree 4.", in_a_row(supports.map(support))?),
                (
                    "tensor-polygons",
                    "The polygons that bound the degree of the tensor surface.",
                    polytopes(&variety("tensor", RUNNING)?)?.beside(boxes()?),
                ),
            ]
        }
        5 => vec![(
            "sextic",
            "Two views of the sextic with its singular locus.",
            in_a_row([View::USUAL, View(24.0, 30.0)].map(sextic))?,
        )],
        _ => {
            let dense = Problem::from(Support::Euclidean(30).random_system(2, 0)?)
                .in_box(Region::cube(2, -1.0, 1.0)?);
            let cosine =
                Problem::from(crate::systems::cosine_example()?).in_box(Region::cube(2, 0.0, TAU)?);
            let solved = |problem: &Problem| -> Outcome<_> {
                Ok(cheb_plot::solutions(problem, &solve(problem, &Options::default())?)?)
            };
            let octagon = polytopes(&variety("cosine", "4 4 6 7 9 2; 8 4 1 2 6 7")?)?;
            let chambers = [
                sphere("From the front", View(68.0, 24.0)),
                sphere("From above", View(-90.0, 90.0)),
                small_chamber(),
            ];
            vec![
                (
                    "chambers",
                    "The chambers of the discriminant of [2 3 7], and one of the two that the paper misses.",
                    in_a_row(chambers)?,
                ),
                ("degree-30", "Two random curves of Euclidean degree 30.", solved(&dense)?),
                (
                    "cosine-example",
                    "The octagon and the curves of Example 6.5.",
                    octagon.beside(solved(&cosine)?),
                ),
            ]
        }
    })
}

fn with_lines(a: u32, b: u32) -> Outcome<Figure> {
    let mut chart = plane_curve(&variety("tensor", &format!("{a} {b}"))?)?;
    for (slope, colour) in [(0.45, Colour::RED), (-1.7, Colour::GREEN)] {
        chart.lines(&[vec![[-2.0, -2.0 * slope], [2.0, 2.0 * slope]]], colour, 1.2, "");
        let roots = real_roots(&[&format!("T({b},t) = {slope}*T({a},t)")], &[[-1.0, 1.0]])?;
        let point = |t: f64| [a, b].map(|k| (f64::from(k) * t.acos()).cos());
        let points: Vec<_> =
            roots.solutions().iter().map(|root| point(root.point()[0].re)).collect();
        chart.dots(
            &points,
            colour,
            4.0,
            &format!("{} points at slope {slope}", points.len()).replace('-', "−"),
        );
    }
    Ok(chart.finish())
}

fn support((name, support): (&str, Support)) -> Outcome<Figure> {
    let mut chart = Chart::lattice(&format!("{name} degree 4"), [[-0.5, 4.5]; 2]);
    let points: Vec<_> =
        support.exponents(2)?.columns().into_iter().map(|a| [a[0] as f64, a[1] as f64]).collect();
    chart.dots(&points, Colour::BLUE, 9.0, &format!("{} exponents", points.len()));
    Ok(chart.finish())
}

fn boxes() -> Outcome<Figure> {
    let mut chart = Chart::lattice(
        "The boxes $B$_{$j$} and the Newton polygons",
        [[-2.65, 2.65], [-3.67, 3.67]],
    );
    let colours = [Colour::ORANGE, Colour::PURPLE, Colour::GREEN];
    for ((column, colour), j) in
        variety("tensor", RUNNING)?.matrix().columns().into_iter().zip(colours).zip(1..)
    {
        let [a, b] = [column[0] as f64, column[1] as f64];
        chart.polygon(&[[a % 2.0, b % 2.0], [a, b % 2.0], [a, b], [a % 2.0, b]], colour, "");
        chart.dots(&[[a, b], [-a, b], [a, -b], [-a, -b]], colour, 5.0, &format!("$B$_{{{j}}}"));
    }
    Ok(chart.finish())
}

/// Points of the curve `(T_2, T_3, T_7)` with their tangents, at these parameters.
fn space_curve(parameters: impl Iterator<Item = f64>) -> Outcome<Vec<[[f64; 3]; 2]>> {
    let series = [TSeries::<f64>::polynomial(2)?, TSeries::polynomial(3)?, TSeries::polynomial(7)?];
    let slopes = series.each_ref().map(TSeries::derivative);
    Ok(parameters
        .map(|t| [&series, &slopes].map(|all| all.each_ref().map(|f| f.evaluate(t))))
        .collect())
}

/// The normal of the plane through the origin that touches the curve: a point of the discriminant.
fn touching([p, q]: [[f64; 3]; 2]) -> [f64; 3] {
    [0, 1, 2].map(|k| p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3])
}

fn whole_line(count: i32) -> impl Iterator<Item = f64> {
    (1..count).map(move |k| (PI * (f64::from(k) / f64::from(count) - 0.5)).tan())
}

const CHAMBERS: [(usize, Colour); 3] = [
    (3, Colour(235, 120, 90, 255)),
    (5, Colour(110, 185, 235, 255)),
    (7, Colour(250, 215, 90, 255)),
];

fn sphere(title: &str, view: View) -> Outcome<Figure> {
    const SIDE: usize = 520;
    let curve = space_curve(whole_line(700))?;
    let sample = |index: usize| {
        let (height, turn) = (
            PI * (index / SIDE) as f64 / (SIDE - 1) as f64,
            TAU * (index % SIDE) as f64 / (SIDE - 1) as f64,
        );
        let (ring, v3) = (0.999 * height + 0.0015).sin_cos();
        let v = [ring * turn.cos(), ring * turn.sin(), v3];
        let signs: Vec<_> =
            curve.iter().map(|[x, _]| v[0] * x[0] + v[1] * x[1] + v[2] * x[2] > 0.0).collect();
        let roots = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        (
            v,
            CHAMBERS
                .iter()
                .find(|chamber| chamber.0 >= roots)
                .map_or(Colour::GREY, |chamber| chamber.1),
        )
    };
    let mut scene = Scene::new(title, [[-1.0, 1.0]; 3], ["$v$_{1}", "$v$_{2}", "$v$_{3}"], view);
    scene.surface(&(0..SIDE * SIDE).map(sample).collect::<Vec<_>>(), SIDE);
    CHAMBERS
        .iter()
        .for_each(|(roots, colour)| scene.mention_surface(*colour, &format!("{roots} real roots")));
    let unit = |v: [f64; 3], sign: f64| v.map(|part| sign * part / v[0].hypot(v[1]).hypot(v[2]));
    for sign in [1.0, -1.0] {
        let arc: Vec<_> = space_curve(whole_line(20_000))?
            .into_iter()
            .map(|point| unit(touching(point), sign))
            .collect();
        scene.tube(&arc, Colour::INK, 1.1, "discriminant");
    }
    scene.tube(
        &(0..=720)
            .map(|k| f64::from(k) * TAU / 720.0)
            .map(|turn| [turn.cos(), turn.sin(), 0.0])
            .collect::<Vec<_>>(),
        Colour::INK,
        1.1,
        "",
    );
    Ok(scene.finish())
}

fn small_chamber() -> Outcome<Figure> {
    let mut chart = Chart::new(
        "A small chamber, in the chart $v$_{3} = 1",
        [[1.96, 2.16], [0.96, 1.16]],
        ["$v$_{1}", "$v$_{2}"],
    );
    let arc = space_curve(whole_line(60_000))?
        .into_iter()
        .map(touching)
        .map(|v| [v[0] / v[2], v[1] / v[2]]);
    chart.lines(&[arc.collect()], Colour::INK, 1.3, "discriminant");
    chart.dots(&discriminant_crossings()?, Colour::RED, 3.6, "crossings");
    chart.dots(&[[2.07, 1.06]], Colour::BLUE, 3.0, "5 real roots");
    Ok(chart.finish())
}
