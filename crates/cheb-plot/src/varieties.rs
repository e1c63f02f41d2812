//! Pictures of varieties and of their polytopes.

use std::f64::consts::{PI, TAU};

use chebyshev_varieties::ndarray::Array2;
use chebyshev_varieties::polytope::Polytope;
use chebyshev_varieties::variety::{Family, SingularLocus, Variety};

use crate::Error;
use crate::chart::Chart;
use crate::figure::{Colour, Figure};
use crate::furniture::range_of;
use crate::scene::{Scene, View};

const COORDINATES: [&str; 3] = ["$x$_{1}", "$x$_{2}", "$x$_{3}"];
const SURFACE: Colour = Colour(110, 185, 235, 255);

/// Past this entry of the matrix a picture shows nothing but ink.
const MAX_ENTRY: i64 = 1000;

/// Past this entry singular points are too many to mark, or too slow to find.
const MAX_MARKED: i64 = 30;

/// The picture that suits a variety: a curve in the plane or in space, or a shaded surface with its
/// polygons beside it, each with its real singular points. Curves in more than three coordinates are
/// projected. Of any other variety with two or three parameters, the polytope is drawn.
///
/// The real points drawn are those of parameters in `[-1, 1]`, of all real angles, or, for root
/// systems, of parameters up to the order of the Weyl group.
///
/// # Errors
///
/// The variety has none of these shapes, has an exponent above 1000, or is past the limits of
/// `cheb-variety`.
pub fn variety(variety: &Variety) -> Result<Figure, Error> {
    if largest_entry(variety) > MAX_ENTRY {
        return Err(Error::Unsupported(format!(
            "an exponent is above {MAX_ENTRY}, which is too much to draw"
        )));
    }
    match (*variety.dimension()?.value(), variety.matrix().dim()) {
        (1, (_, 2)) => Ok(plane_curve(variety)?.finish()),
        (1, (_, 3..)) => space_curve(variety),
        (2, (2, 3)) => Ok(surface(variety, View::USUAL)?.beside(polytopes(variety)?)),
        (2, (_, 3)) => surface(variety, View::USUAL),
        (_, (2 | 3, _)) => polytopes(variety),
        _ => Err(Error::Unsupported(
            "only curves, surfaces in 3-space and polytopes in 2 or 3 dimensions can be drawn"
                .into(),
        )),
    }
}

fn largest_entry(variety: &Variety) -> i64 {
    variety.matrix().fold(1, |most, entry| most.max(entry.saturating_abs()))
}

fn title(variety: &Variety, noun: &str) -> String {
    let row = |row: chebyshev_varieties::ndarray::ArrayView1<'_, i64>| {
        row.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")
    };
    let matrix = variety
        .matrix()
        .rows()
        .into_iter()
        .map(row)
        .collect::<Vec<_>>()
        .join("; ")
        .replace('-', "−");
    let family = match variety.family() {
        Family::Tensor if variety.matrix().nrows() == 1 => "$T$-".into(),
        Family::SecondKind => "$U$-".into(),
        family => format!("{family} "),
    };
    if matrix.len() > 50 {
        format!("A {family}{noun}")
    } else {
        format!("The {family}{noun} of [{matrix}]")
    }
}

/// The exponents of a toric surface as the graph of a monomial, if it is one. That fills the cube,
/// where other exponents of the same surface reach only slivers of it.
fn as_graph(variety: &Variety) -> Option<Array2<i64>> {
    let a = variety.matrix();
    (variety.family() == Family::Toric && a.dim() == (2, 3)).then_some(())?;
    let minor = |i: usize, j: usize| a[[0, i]] * a[[1, j]] - a[[0, j]] * a[[1, i]];
    [[0, 1, 2], [0, 2, 1], [1, 2, 0]].into_iter().find_map(|[i, j, k]| {
        let power = |part: i64| (part.checked_rem(minor(i, j))? == 0).then(|| part / minor(i, j));
        let mut graph = Array2::zeros((2, 3));
        (graph[[0, i]], graph[[1, j]]) = (1, 1);
        (graph[[0, k]], graph[[1, k]]) = (power(minor(k, j))?, power(minor(i, k))?);
        graph.iter().all(|entry| (0..=MAX_ENTRY).contains(entry)).then_some(graph)
    })
}

/// The variety's points as a function of `dimension` numbers in `[0, 1]`.
fn parametrisation(
    variety: &Variety,
    dimension: usize,
) -> Result<impl Fn(&[f64]) -> Vec<f64>, Error> {
    // With denominators cleared, the angles have period 2π.
    let matrix = as_graph(variety).unwrap_or_else(|| variety.matrix().to_owned());
    let variety = Variety::new(variety.family(), matrix.view())?;
    let (m, n) = variety.matrix().dim();
    let point = move |free: &[usize], shares: &[f64]| {
        let mut parameters = vec![if variety.family() == Family::Cosine { 0.0 } else { 1.0 }; m];
        for (place, (&row, &share)) in free.iter().zip(shares).enumerate() {
            parameters[row] = match variety.family() {
                Family::Cosine => share * if place == 0 { PI } else { TAU },
                Family::RootSystem(roots) => roots.weyl_order() as f64 * (1.5 * share - 0.5),
                _ => (PI * share).cos(),
            };
        }
        variety.evaluate(&parameters).unwrap_or_else(|_| vec![f64::NAN; n])
    };
    // With more parameters than dimensions, those that spread the image most are varied.
    let spread = |free: &Vec<usize>| {
        let [at, along, across] =
            [[0.31, 0.43], [0.3101, 0.43], [0.31, 0.4301]].map(|shares| point(free, &shares));
        let dot =
            |a: &[f64], b: &[f64]| (0..n).map(|j| (a[j] - at[j]) * (b[j] - at[j])).sum::<f64>();
        if dimension == 1 {
            dot(&along, &along)
        } else {
            dot(&along, &along) * dot(&across, &across) - dot(&along, &across).powi(2)
        }
    };
    let choices = (0..m).flat_map(|first| (first..m).map(move |second| vec![first, second]));
    let choices = choices
        .filter(|pair| (pair[0] == pair[1]) == (dimension == 1))
        .map(|pair| pair[..dimension].to_vec());
    let free = choices.max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or_default();
    Ok(move |shares: &[f64]| point(&free, shares))
}

fn curve_points(variety: &Variety) -> Result<Vec<Vec<f64>>, Error> {
    let (point, count) = (parametrisation(variety, 1)?, 2000 + 100 * largest_entry(variety));
    Ok((0..=count).map(|k| point(&[k as f64 / count as f64])).collect())
}

fn singular_locus(variety: &Variety) -> Option<SingularLocus> {
    let is_cheap = largest_entry(variety) <= MAX_MARKED
        && (variety.family() == Family::Cosine || variety.matrix().nrows() == 1);
    is_cheap
        .then(|| variety.singular_locus().ok())?
        .map(|locus| locus.into_value())
        .filter(|locus| !locus.is_superset())
}

fn real_points<const N: usize>(locus: Option<&SingularLocus>) -> Vec<[f64; N]> {
    let points = locus.into_iter().flat_map(SingularLocus::points).map(|point| point.coordinates());
    points
        .filter(|x| x.iter().all(|x| x.im.abs() < 1e-9))
        .map(|x| std::array::from_fn(|j| x[j].re))
        .collect()
}

/// The real part of a curve in the plane.
///
/// # Errors
///
/// Those of [`variety`].
pub fn plane_curve(variety: &Variety) -> Result<Chart, Error> {
    let points: Vec<_> = curve_points(variety)?.iter().map(|x| [x[0], x[1]]).collect();
    let singular = real_points::<2>(singular_locus(variety).as_ref());
    let mut ranges = [0, 1].map(|axis| range_of(points.iter().map(|point| point[axis]), 0.08));
    if variety.family() == Family::SecondKind {
        // U_k reaches k + 1 at the ends, far beyond where the curve crosses itself.
        let inner = &points[points.len() / 12..points.len() - points.len() / 12];
        let reach = inner.iter().chain(&singular).flatten().fold(1.5, |most, x| x.abs().max(most));
        ranges = [[-1.15 * reach, 1.15 * reach]; 2];
    }
    let mut chart = Chart::new(&title(variety, "curve"), ranges, [COORDINATES[0], COORDINATES[1]]);
    chart.cross();
    let fineness = (9.0 / largest_entry(variety) as f32).powf(0.4).min(1.0);
    chart.lines(&[points], Colour::BLUE, 1.8 * fineness, "curve");
    chart.dots(
        &singular,
        Colour::INK,
        3.2 * fineness,
        if singular.is_empty() { "" } else { "singular points" },
    );
    Ok(chart)
}

fn space_curve(variety: &Variety) -> Result<Figure, Error> {
    let points: Vec<_> = curve_points(variety)?.iter().map(|x| [x[0], x[1], x[2]]).collect();
    let ranges = [0, 1, 2].map(|axis| range_of(points.iter().map(|point| point[axis]), 0.0));
    let mut scene = Scene::new(&title(variety, "curve"), ranges, COORDINATES, View::USUAL);
    let shadow: Vec<_> = points
        .iter()
        .map(|&[x, y, _]| [x, y, ranges[2][0] - 0.014 * (ranges[2][1] - ranges[2][0])])
        .collect();
    let radius = 2.4 * (9.0 / largest_entry(variety) as f32).powf(0.5).min(1.0);
    scene.tube(
        &points,
        Colour(20, 140, 215, 255),
        radius,
        if variety.matrix().ncols() > 3 { "curve, projected" } else { "curve" },
    );
    scene.tube(&shadow, Colour(200, 200, 200, 255), 0.8, "its shadow on the floor");
    scene.balls(
        &real_points(singular_locus(variety).as_ref()),
        Colour::RED,
        7.5,
        "singular points",
    );
    Ok(scene.finish())
}

/// The real part of a surface in space.
///
/// # Errors
///
/// Those of [`variety`].
pub fn surface(variety: &Variety, view: View) -> Result<Figure, Error> {
    let (point, side) =
        (parametrisation(variety, 2)?, (240 + 20 * largest_entry(variety) as usize).min(700));
    // Samples stay off the edges and lines of symmetry, where normals vanish.
    let share = |k: usize| (k as f64 + 0.003) / (side as f64 - 0.99);
    let sample = |index: usize| point(&[share(index / side), share(index % side)]);
    let grid: Vec<_> =
        (0..side * side).map(sample).map(|x| ([x[0], x[1], x[2]], SURFACE)).collect();
    let ranges = [0, 1, 2].map(|axis| range_of(grid.iter().map(|sample| sample.0[axis]), 1e-4));
    let mut scene = Scene::new(&title(variety, "surface"), ranges, COORDINATES, view);
    scene.surface(&grid, side);
    scene.mention_surface(SURFACE, "surface");
    let locus = singular_locus(variety);
    for piece in locus.iter().flat_map(SingularLocus::pieces).filter(|piece| piece.dimension() == 1)
    {
        let points = (0..=2000).filter_map(|k| piece.evaluate(&[TAU * f64::from(k) / 2000.0]).ok());
        scene.tube(
            &points.map(|x| [x[0], x[1], x[2]]).collect::<Vec<_>>(),
            Colour::RED,
            2.2,
            "singular curves",
        );
    }
    scene.balls(&real_points(locus.as_ref()), Colour::ORANGE, 5.5, "singular points");
    Ok(scene.finish())
}

fn corners<const N: usize>(polytope: &Polytope) -> Vec<[f64; N]> {
    polytope.vertices().iter().map(|vertex| std::array::from_fn(|j| vertex[j] as f64)).collect()
}

/// For a matrix with two or three rows.
///
/// # Errors
///
/// Those of [`variety`].
pub fn polytopes(variety: &Variety) -> Result<Figure, Error> {
    let (a, own) = (variety.matrix(), variety.polytope()?);
    let name = if variety.family() == Family::Cosine { "$P$_{cos}" } else { "$P$_{$A$}" };
    if a.nrows() == 3 {
        let (vertices, facets) = (corners::<3>(&own), own.facets());
        let ranges =
            [0, 1, 2].map(|axis| range_of(vertices.iter().map(|vertex| vertex[axis]), 0.0));
        let mut scene = Scene::new(
            &title(variety, "polytope"),
            ranges,
            ["$a$_{1}", "$a$_{2}", "$a$_{3}"],
            View::USUAL,
        );
        for (i, j) in (0..vertices.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let shared = facets
                .iter()
                .filter(|facet| facet.vertices().contains(&i) && facet.vertices().contains(&j));
            if shared.count() + 1 >= own.dimension() {
                scene.tube(
                    &[vertices[i], vertices[j]],
                    Colour(20, 140, 215, 255),
                    1.8,
                    &format!("edges of {name}"),
                );
            }
        }
        let columns: Vec<_> =
            a.columns().into_iter().map(|column| [0, 1, 2].map(|j| column[j] as f64)).collect();
        scene.balls(&columns, Colour::RED, 5.0, "columns of $A$");
        return Ok(scene.finish());
    }
    let mut layers = vec![(corners::<2>(&own), Colour::BLUE, name)];
    if variety.family() == Family::Tensor {
        let bounds = variety.tensor_bounds()?;
        layers.push((corners(bounds.newton_polytope()), Colour::GREEN, "$P$_{$C$}"));
        layers.push((corners(&bounds.box_polytope()?), Colour::ORANGE, "$P$_{$B$}"));
    }
    let ranges = [0, 1].map(|axis| {
        range_of(
            layers.iter().flat_map(|layer| &layer.0).flat_map(|x| [x[axis] - 0.6, x[axis] + 0.6]),
            0.01,
        )
    });
    let mut chart = Chart::lattice(
        &title(variety, if layers.len() > 1 { "polygons" } else { "polygon" }),
        ranges,
    );
    layers.iter().rev().for_each(|(vertices, colour, name)| chart.polygon(vertices, *colour, name));
    let columns: Vec<_> =
        a.columns().into_iter().map(|column| [column[0] as f64, column[1] as f64]).collect();
    chart.dots(
        &columns,
        Colour::INK,
        if columns.len() > 100 { 2.0 } else { 3.8 },
        "columns of $A$",
    );
    Ok(chart.finish())
}
