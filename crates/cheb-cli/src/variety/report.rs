//! All that was found about a variety. Its fields are those of the JSON output.

use std::collections::BTreeMap;
use std::fmt;

use chebyshev_varieties::polytope::Polytope;
use chebyshev_varieties::variety::{Curve, Derived, Error, Family, Variety};
use num_bigint::BigInt;
use num_rational::BigRational;
use serde::{Serialize, Serializer};

use super::Request;
use super::singular::Singular;

/// The tensor polytopes have up to `2^m` vertices for each column, and soon cost more than the
/// degree.
const QUICK_ROWS: usize = 6;

/// An integer that is a JSON number while it fits 64 bits, and a string of digits beyond.
pub(super) struct Count(pub(super) BigInt);

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(&self.0) {
            Ok(small) => serializer.serialize_u64(small),
            Err(_) => serializer.collect_str(&self.0),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Default, Serialize)]
pub(super) struct Report {
    pub(super) family: String,
    pub(super) matrix: Vec<Vec<i64>>,
    pub(super) dimension: Option<usize>,
    pub(super) degree: Option<Count>,
    pub(super) map_degree: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) equations: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) singular_locus: Option<Singular>,
    pub(super) methods: BTreeMap<&'static str, How>,
    pub(super) polytopes: BTreeMap<&'static str, Shape>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bounds: Option<Bounds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cosine: Option<Cosine>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) curve: Option<CurveFacts>,
    pub(super) seed: u64,
    /// Figures that were asked for and not found, with the reasons.
    pub(super) refused: Vec<String>,
    /// Likewise for extras that nobody asked for, which do not fail the run.
    pub(super) omitted: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct How {
    pub(super) kind: &'static str,
    pub(super) proved: bool,
    pub(super) description: String,
}

#[derive(Serialize)]
pub(super) struct Shape {
    pub(super) vertices: Vec<Vec<i64>>,
    pub(super) normalized_volume: Count,
}

#[derive(Serialize)]
pub(super) struct Bounds {
    pub(super) newton: Count,
    #[serde(rename = "box")]
    pub(super) boxes: Count,
    pub(super) surface: Option<Count>,
    pub(super) best: Count,
    pub(super) dense: bool,
}

#[derive(Serialize)]
pub(super) struct Cosine {
    pub(super) projection_degree: Count,
    pub(super) lattice_index: Count,
    pub(super) components: Vec<Vec<usize>>,
    pub(super) solution_pairs: Count,
}

#[derive(Serialize)]
pub(super) struct CurveFacts {
    pub(super) embedding: Option<bool>,
    pub(super) hyperbolic: bool,
    pub(super) real_lower_bound: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) real_intersections: Option<Intersections>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) discriminant: Option<String>,
    /// Asked for, and then `None` for a singular curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) inverse: Option<Option<String>>,
}

#[derive(Serialize)]
pub(super) struct Intersections {
    pub(super) distinct: usize,
    pub(super) with_multiplicity: usize,
    pub(super) interior: usize,
    pub(super) at_infinity: usize,
}

impl Report {
    pub(super) fn new(variety: &Variety, args: &Request, normal: Option<&[BigRational]>) -> Self {
        let mut report = Self {
            family: variety.family().to_string(),
            matrix: variety.matrix().rows().into_iter().map(|row| row.to_vec()).collect(),
            seed: args.seed,
            ..Self::default()
        };
        report.dimension = report.figure("dimension", variety.dimension());
        report.degree = report.figure("degree", variety.degree()).map(Count);
        if report.degree.is_some()
            && let Some(map_degree) = variety.map_degree().transpose()
        {
            report.map_degree = report.figure("map_degree", map_degree).map(Count);
        }
        let is_slow = variety.family() == Family::Tensor && report.matrix.len() > QUICK_ROWS;
        if is_slow && report.degree.is_some() {
            report.omitted.push(format!("polytopes and bounds: A has more than {QUICK_ROWS} rows"));
        } else if let Err(error) = report.add_polytopes(variety) {
            report.omitted.push(format!("polytopes and bounds: {error}"));
        }
        if args.equations {
            let equations = report.figure("equations", variety.equations());
            report.equations = equations.map(|list| list.iter().map(ToString::to_string).collect());
        }
        if args.singular {
            let locus = report.figure("singular_locus", variety.singular_locus());
            report.singular_locus = locus.as_ref().map(Singular::new);
        }
        report.curve =
            variety.curve().map(|curve| report.curve_facts(&curve, variety.family(), args, normal));
        report
    }

    fn wanted<T>(&mut self, name: &str, result: Result<T, Error>) -> Option<T> {
        let name = name.replace('_', " ");
        result.map_err(|error| self.refused.push(format!("{name} not found: {error}"))).ok()
    }

    fn figure<T>(&mut self, name: &'static str, result: Result<Derived<T>, Error>) -> Option<T> {
        let figure = self.wanted(name, result)?;
        self.explain(name, figure.method().is_theorem(), figure.method());
        Some(figure.into_value())
    }

    fn explain(&mut self, name: &'static str, proved: bool, description: impl ToString) {
        let kind = if proved { "theorem" } else { "modular" };
        self.methods.insert(name, How { kind, proved, description: description.to_string() });
    }

    fn add_polytopes(&mut self, variety: &Variety) -> Result<(), Error> {
        let shape = |polytope: &Polytope, volume: BigInt| Shape {
            vertices: polytope.vertices().to_vec(),
            normalized_volume: Count(volume),
        };
        let name = match variety.family() {
            Family::Toric | Family::Tensor => "P_A",
            Family::Cosine => "P_cos",
            _ => return Ok(()),
        };
        let polytope = variety.polytope()?;
        self.polytopes.insert(name, shape(&polytope, polytope.normalized_volume()?));
        if variety.family() == Family::Cosine {
            let factors = variety.cosine_degree()?;
            let from_one = |columns: &Vec<usize>| columns.iter().map(|j| j + 1).collect();
            self.cosine = Some(Cosine {
                projection_degree: Count(factors.projection_degree()),
                lattice_index: Count(factors.lattice_index().clone()),
                components: factors.components().iter().map(from_one).collect(),
                solution_pairs: Count(factors.solution_pairs()),
            });
        }
        if variety.family() == Family::Tensor {
            let bounds = variety.tensor_bounds()?;
            self.bounds = bounds.best().map(|best| Bounds {
                newton: Count(bounds.newton_volume().clone()),
                boxes: Count(bounds.box_volume().clone()),
                surface: bounds.surface_bound().map(|bound| Count(bound.value().clone())),
                best: Count(best.clone()),
                dense: bounds.is_dense(),
            });
            self.polytopes
                .insert("P_C", shape(bounds.newton_polytope(), bounds.newton_volume().clone()));
            let volume = bounds.box_volume() << self.matrix.len();
            self.polytopes.insert("P_B", shape(&bounds.box_polytope()?, volume));
        }
        Ok(())
    }

    fn curve_facts(
        &mut self,
        curve: &Curve,
        family: Family,
        args: &Request,
        normal: Option<&[BigRational]>,
    ) -> CurveFacts {
        let counts =
            normal.and_then(|v| self.wanted("real intersections", curve.real_intersections(v)));
        let discriminant =
            args.discriminant.then(|| self.wanted("discriminant", curve.discriminant()));
        let inverse = args.inverse.then(|| self.wanted("inverse", curve.inverse()));
        if counts.is_some() {
            self.explain("real_intersections", true, "Sturm sequences over Z");
        }
        if let Some(Some(_)) = discriminant {
            self.explain("discriminant", true, "interpolation past a bound on its coefficients");
        }
        match &inverse {
            Some(Some(Some(inverse))) => {
                self.explain("inverse", inverse.is_proved(), "it gives back the parameter")
            }
            Some(Some(None)) if family == Family::SecondKind => {
                self.explain("inverse", false, "elimination modulo a prime");
            }
            Some(Some(None)) => self.explain("inverse", true, "two primes cover the entries"),
            _ => {}
        }
        CurveFacts {
            // For a U-curve the test is an elimination, which is left to --inverse.
            embedding: (family != Family::SecondKind).then(|| curve.is_embedding().ok()).flatten(),
            hyperbolic: curve.is_hyperbolic(),
            real_lower_bound: curve.real_lower_bound(),
            real_intersections: counts.map(|counts| Intersections {
                distinct: counts.distinct(),
                with_multiplicity: counts.with_multiplicity(),
                interior: counts.interior(),
                at_infinity: counts.at_infinity(),
            }),
            discriminant: discriminant.flatten().map(|d| d.reduced().to_string().replace('x', "v")),
            inverse: inverse.flatten().map(|inverse| {
                inverse.map(|p| match p.denominator() {
                    one if *one == 1.into() => p.numerator().to_string(),
                    denominator => format!("({})/{denominator}", p.numerator()),
                })
            }),
        }
    }
}
