//! Section 6.

use chebyshev_varieties::eigen::MacaulayMatrix;
use chebyshev_varieties::ndarray::{Array1, Array2};
use chebyshev_varieties::poly::num_rational::BigRational;
use chebyshev_varieties::poly::{Coefficient, Random, RootSystem, TSeries};
use chebyshev_varieties::variety::{Polynomial, implicitize, root_bound};
use chebyshev_varieties::{
    Basis, Method, Options, Problem, Region, Status, Support, System, solve,
};
use num_traits::Zero;

use super::curves::random_normal;
use super::items::{Items, list};
use super::spelling::*;
use super::{cosine_example, tensor};
use crate::Outcome;

const DISCRIMINANT: &str = "2048*x^4*y^5 + 2304*x^2*y^7 + 27648*y^9 + 25000*x^8*z + 28125*x^6*y^2*z + 378460*x^4*y^4*z \
    - 26112*x^2*y^6*z - 27648*y^8*z - 481250*x^6*y*z^2 - 5797820*x^4*y^3*z^2 + 3930304*x^2*y^5*z^2 + 119808*y^7*z^2 \
    + 153125*x^6*z^3 + 23852220*x^4*y^2*z^3 - 19302080*x^2*y^4*z^3 + 1480192*y^6*z^3 - 29985060*x^4*y*z^4 \
    + 34354880*x^2*y^3*z^4 - 1229312*y^5*z^4 + 12850152*x^4*z^5 - 77561904*x^2*y^2*z^5 + 1229312*y^4*z^5 \
    + 114556512*x^2*y*z^6 + 22588608*y^3*z^6 - 58353904*x^2*z^7 - 22588608*y^2*z^7 - 52706752*y*z^8 + 52706752*z^9";

pub(super) fn recompute(items: &mut Items) -> Outcome {
    real_roots(items)?;
    eigenvalues(items)?;
    cosines(items)?;
    root_systems(items)
}

/// The points `(v1, v2)` at which `v1 T_2 + v2 T_3 + T_7` has two real double roots `s < t`. Its divided
/// differences vanish there, which rules out `s = t`.
pub(super) fn discriminant_crossings() -> Outcome<Vec<[f64; 2]>> {
    let difference = |k: usize, nodes: &[&str]| -> Outcome<String> {
        // The divided difference of x^n is the sum of all monomials of the right degree in the nodes.
        let mut sums: Vec<Vec<String>> =
            (0..=k).map(|degree| if degree == 0 { vec!["1".into()] } else { Vec::new() }).collect();
        for (node, degree) in
            nodes.iter().flat_map(|node| (1..=k).map(move |degree| (node, degree)))
        {
            let raised: Vec<_> =
                sums[degree - 1].iter().map(|monomial| format!("{monomial}*{node}")).collect();
            sums[degree].extend(raised);
        }
        let monomials =
            TSeries::<f64>::polynomial(k)?.to_monomials().into_iter().skip(nodes.len() - 1);
        Ok(monomials
            .zip(sums)
            .fold("0".into(), |text, (c, sum)| format!("{text} + {c}*({})", sum.join(" + "))))
    };
    let equation = |nodes| {
        Ok(format!(
            "v1*({}) + v2*({}) + {}",
            difference(2, nodes)?,
            difference(3, nodes)?,
            difference(7, nodes)?
        ))
    };
    let equations = [&["s"][..], &["s", "t"], &["s", "s", "t"], &["s", "s", "t", "t"]]
        .map(equation)
        .into_iter()
        .collect::<Outcome<Vec<_>>>()?;
    let report = chebyshev_varieties::complex_roots(
        &equations.iter().map(String::as_str).collect::<Vec<_>>(),
    )?;
    if report.status() == Status::Incomplete {
        return Err("the crossings of the discriminant were not all found".into());
    }
    let real = report.solutions().iter().filter_map(|solution| solution.real_point());
    Ok(real.filter(|x| x[0] < x[1]).map(|x| [x[2], x[3]]).collect())
}

fn real_roots(items: &mut Items) -> Outcome {
    let space = curve("tensor", "2 3 7")?;
    let as_printed = with("x*y", &[polynomial("z")?, polynomial(DISCRIMINANT)?])?;
    items.compare(
        "Section 6.1, the discriminant of [2 3 7]",
        as_printed.primitive_part(),
        space.discriminant()?.reduced(),
    );
    // In the chart v3 = 1 the discriminant is one arc, and each crossing cuts off one more region.
    items.erratum(
        "Section 6.1, chambers in the upper hemisphere",
        5,
        7,
        discriminant_crossings()?.len() + 2,
    );
    let count = |v: &str| -> Outcome<_> { Ok(space.real_intersections(&rationals(v)?)?) };
    let samples = [
        "0 17/4 1",
        "-1 -19/4 1",
        "-7/4 5/4 1",
        "7/4 5/4 1",
        "0 0 1",
        "-207/100 53/50 1",
        "207/100 53/50 1",
    ];
    let counts = samples
        .iter()
        .map(|v| Ok(count(v)?.distinct()))
        .collect::<Outcome<std::collections::BTreeSet<_>>>()?;
    items.compare("Section 6.1, real roots in the chambers", "{3, 5, 7}", list(counts));
    let on_plane = (-20..=20)
        .map(|v1| Ok(count(&format!("{v1} 3 0"))?.distinct() == 3))
        .collect::<Outcome<Vec<_>>>()?;
    items.holds("Section 6.1, three real roots on the plane v3 = 0", &on_plane);
    let pole = count("1 0 0")?;
    items.erratum(
        "Section 6.1, real roots that collide at v = (1, 0, 0)",
        2,
        0,
        2 * (pole.with_multiplicity() - pole.distinct()),
    );

    let (mut random, mut cases) = (Random::new(7), Vec::new());
    for family in ["tensor", "U"].repeat(1500) {
        let row: std::collections::BTreeSet<_> = (0..4).map(|_| 1 + random.below(14)).collect();
        let curve = curve(family, &row.iter().map(usize::to_string).collect::<Vec<_>>().join(" "))?;
        cases.push(
            curve.real_intersections(&random_normal(&mut random, row.len()))?.interior()
                >= curve.real_lower_bound(),
        );
    }
    items.holds("Conjecture 6.1, at least min a_j real points", &cases);
    Ok(())
}

fn eigenvalues(items: &mut Items) -> Outcome {
    let has_corank = |a: &_| {
        let system = random_system(Basis::Tensor, a)?;
        let matrix = MacaulayMatrix::new(&system)?;
        Ok(matrix.numerical_rank() == Some(matrix.view().ncols() - root_bound(&system)?.count()))
    };
    items.holds(
        "Theorem 6.2, the corank of M",
        &tensor::dense_matrices().iter().map(has_corank).collect::<Outcome<Vec<_>>>()?,
    );

    let system = Support::Euclidean(30).random_system(2, 0)?;
    let matrix = MacaulayMatrix::new(&system)?;
    let figures = (matrix.view().dim(), matrix.numerical_rank().unwrap_or(0));
    items.compare("Example 6.4, size and rank of M", list(((1560, 2953), 1557)), list(figures));
    let report = solve(&Problem::from(system).method(Method::Eigen), &Options::default())?;
    let accurate = report.solutions().iter().filter(|solution| solution.residual() < 1e-12);
    items.compare(
        "Example 6.4, roots by eigenvalues, with backward error below 1e-12",
        1396,
        accurate.count(),
    );

    let (mut real, mut inside, square) = (Vec::new(), Vec::new(), Region::cube(2, -1.0, 1.0)?);
    for seed in 0..24 {
        let report =
            solve(&Support::Euclidean(30).random_system(2, seed)?.into(), &Options::default())?;
        let points: Vec<_> =
            report.solutions().iter().filter_map(|solution| solution.real_point()).collect();
        real.push(points.len());
        inside.push(points.iter().filter(|point| square.contains(point)).count());
    }
    items.random("Example 6.4, real roots", 382, &real);
    items.random("Example 6.4, roots in the square", 338, &inside);
    Ok(())
}

/// The system of homotopy (25) at `τ`, as printed: `C_0 τ + C_1 (1 - τ)`, with a random `C_0` and with
/// Example 6.5 for `C_1`.
fn homotopy_at(tau: f64) -> Outcome<System> {
    let (target, mut random) = (crate::systems::cosine_example()?, Random::new(2));
    let mut term = |(a, c): (&[i32], &Coefficient)| {
        (a.iter().map(|&k| k.into()).collect(), random.normal() * tau + c.rounded() * (1.0 - tau))
    };
    let equations = target.equations().iter().map(|f| f.terms().map(&mut term).collect::<Vec<_>>());
    Ok(System::from_terms(Basis::Cosine, equations)?)
}

fn cosines(items: &mut Items) -> Outcome {
    let surface = variety("cosine", "4 4 6 7 9 2; 8 4 1 2 6 7")?;
    let figures = format!(
        "[{}, {}, {}]",
        degree(&surface)?,
        surface.polytope()?.volume()?,
        surface.polytope()?.vertices().len()
    );
    items.compare("Example 6.5, degree, area and vertices", list([129, 129, 8]), figures);
    let report = cosine_example::solved(0)?;
    let [pairs, real_u, real_v] = cosine_example::counts(&report);
    items.compare(
        "Example 6.5, pairs: all, real v, real u, other u",
        list([129, 5, 64, 65]),
        list([pairs, real_v, real_u, pairs - real_u]),
    );
    items.holds(
        "Example 6.5, the pairs match exact resultants to 1e-12",
        &[cosine_example::deviation(&report)? <= 1e-12],
    );
    // Both candidates are tried as start systems, which must have the 129 pairs.
    let is_start = |&shape: &(usize, usize)| {
        let mut random = Random::new(3);
        let c = Array2::from_shape_simple_fn(shape, || random.phase());
        let c0 = Array1::from_shape_simple_fn(shape.0, || random.phase());
        System::new(Basis::Cosine, surface.matrix(), c.view(), c0.view()).is_ok_and(|system| {
            solve(&system.into(), &Options::default())
                .is_ok_and(|start| start.solutions().len() == 129)
        })
    };
    let shapes: Vec<_> =
        [(2, 6), (2, 7)].iter().filter(|shape| is_start(shape)).map(list).collect();
    items.erratum("Example 6.5, the size of C_0", list((2, 7)), list((2, 6)), shapes.join(" or "));

    // The paths must end where the homotopy has the known solutions.
    let is_target = |tau| -> Outcome<bool> {
        Ok(cosine_example::deviation(&solve(&homotopy_at(tau)?.into(), &Options::default())?)?
            <= 1e-12)
    };
    let direction = match [is_target(0.0)?, is_target(1.0)?] {
        [true, false] => "from 1 to 0",
        [false, true] => "from 0 to 1",
        _ => "undecided",
    };
    items.erratum("Section 6.3, direction of τ", "from 0 to 1", "from 1 to 0", direction);
    let threefold = variety("cosine", "1 0 0 2; 0 1 0 3; 0 0 1 0")?;
    let pairs = solve(
        &random_system(Basis::Cosine, &threefold.matrix().to_owned())?.into(),
        &Options::default(),
    )?
    .solutions()
    .len();
    items.erratum(
        "Section 6.3, pairs for the matrix of Example 5.4",
        degree(&threefold)?,
        12,
        pairs,
    );
    Ok(())
}

type Terms = Vec<(Vec<u32>, BigRational)>;

fn over(numerator: &str, denominator: i32) -> Outcome<Terms> {
    let padded = |exponent: &[u32]| (0..2).map(|j| exponent.get(j).copied().unwrap_or(0)).collect();
    Ok(polynomial(numerator)?
        .terms()
        .map(|(exponent, c)| (padded(exponent), BigRational::new(c.clone(), denominator.into())))
        .collect())
}

fn show(mut terms: Terms) -> String {
    terms.sort_by(|a, b| b.0.cmp(&a.0));
    terms
        .iter()
        .map(|(exponent, c)| format!("{c}*t1^{}*t2^{}", exponent[0], exponent[1]))
        .collect::<Vec<_>>()
        .join(" + ")
        .replace("+ -", "- ")
}

fn root_systems(items: &mut Items) -> Outcome {
    let (a2, point, two): (RootSystem, _, _) =
        ("A2".parse()?, rationals("3/7 -11/5")?, BigRational::from_integer(2.into()));
    let t = |a: i64, b: i64| -> Outcome<BigRational> {
        let value = |(exponent, c): (Vec<u32>, BigRational)| {
            c * point[0].pow(exponent[0] as i32) * point[1].pow(exponent[1] as i32)
        };
        Ok(a2.chebyshev_polynomial(&[a, b])?.into_iter().map(value).sum())
    };
    let (x, y, mut cases) = (&point[0] / &two, &point[1] / &two, Vec::new());
    for (a, b) in (1..=6).flat_map(|a| (1..=6).map(move |b| (a, b))) {
        let remainders = [
            t(a + 1, 0)? - &x * t(a, 0)? + &two * t(a - 1, 1)?,
            t(0, b + 1)? - &y * t(0, b)? + &two * t(1, b - 1)?,
            t(a + 1, b)? - &x * t(a, b)? + t(a - 1, b + 1)? + t(a, b - 1)?,
            t(a, b + 1)? - &y * t(a, b)? + t(a + 1, b - 1)? + t(a - 1, b)?,
        ];
        cases.push(remainders.iter().all(Zero::is_zero));
    }
    items.holds("Example 6.6, the recurrences", &cases);
    let is_integral = a2.chebyshev_polynomial(&[1, 1])?.iter().all(|term| term.1.is_integer());
    items.erratum(
        "Section 6.4, coefficients of T_α",
        "integers",
        "rationals",
        if is_integral { "integers" } else { "rationals" },
    );

    let map = [
        over("x*y^2 - 4*x^2 - 4*y", 8)?,
        over("x*y - 12", 4)?,
        over("-9*x^3*y + 4*x^2*y^3 + 96*x^2 + 36*x*y^2 - y^4 - 268*y", 128)?,
    ];
    let computed = |alpha: [i64; 2]| -> Outcome<_> { Ok(show(a2.chebyshev_polynomial(&alpha)?)) };
    items.compare("Example 6.6, T_(1,2)", show(map[0].clone()), computed([1, 2])?);
    items.compare("Example 6.6, T_(1,1)", show(map[1].clone()), computed([1, 1])?);
    let corrected = over("x^2*y^3 - 6*x^3*y - 4*y^4 + 24*x*y^2 + 24*x^2 - 112*y", 32)?;
    items.erratum("Example 6.6, T_(2,3)", show(map[2].clone()), show(corrected), computed([2, 3])?);

    let shown = |f: &Polynomial| {
        let coefficient = |exponent: &[u32]| {
            f.terms().find(|term| term.0 == exponent).map_or("0".into(), |term| term.1.to_string())
        };
        list((
            f.degree(),
            [&[0, 11][..], &[3, 7], &[0, 0, 3], &[0, 2], &[0, 1], &[]].map(coefficient),
        ))
    };
    let as_printed = "(11, [686, 1296, -65536, 4622782052, 2511433848, 600952464])";
    let of_printed_map = implicitize(&map, 0)?.into_value().pop().ok_or("no equation")?;
    items.compare(
        "Example 6.6, degree and printed terms for the printed map",
        as_printed,
        shown(&of_printed_map),
    );
    let name = "Example 6.6, degree and printed terms for the orbit sums";
    items.erratum(
        name,
        as_printed,
        "(11, [1, -9, 64, -21248, -3072, 36864])",
        shown(&equation(&variety("A2", RUNNING)?)?),
    );
    Ok(())
}
