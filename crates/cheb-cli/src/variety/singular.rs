//! A singular locus as it is reported.

use std::collections::BTreeMap;

use chebyshev_varieties::variety::{Angle, CosinePiece, SingularLocus, SingularPoint};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Singular {
    pub(super) superset: bool,
    pub(super) points: Vec<Point>,
    pub(super) pieces: Vec<Piece>,
    pub(super) ideal: Option<Vec<String>>,
    /// For a U-curve, by multiplicity.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) parameter_polynomials: BTreeMap<usize, String>,
}

#[derive(Serialize)]
pub(super) struct Point {
    pub(super) re: Vec<f64>,
    pub(super) im: Vec<f64>,
    pub(super) exact: Option<Vec<String>>,
    pub(super) multiplicity: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct Piece {
    pub(super) dimension: usize,
    pub(super) parametrization: Vec<String>,
    pub(super) relation: Option<String>,
}

impl Singular {
    pub(super) fn new(locus: &SingularLocus) -> Self {
        let mut parameter_polynomials = BTreeMap::new();
        for point in locus.points() {
            if let Some((k, polynomial)) = point.multiplicity().zip(point.parameter_polynomial()) {
                parameter_polynomials
                    .entry(k)
                    .or_insert_with(|| polynomial.to_string().replace("x1", "s"));
            }
        }
        Self {
            superset: locus.is_superset(),
            points: locus.points().iter().map(point).collect(),
            pieces: locus.pieces().iter().map(piece).collect(),
            ideal: locus.ideal().map(|ideal| ideal.iter().map(ToString::to_string).collect()),
            parameter_polynomials,
        }
    }
}

fn point(point: &SingularPoint) -> Point {
    Point {
        re: point.coordinates().iter().map(|z| z.re).collect(),
        im: point.coordinates().iter().map(|z| z.im).collect(),
        exact: point
            .angles()
            .map(|angles| angles.iter().map(|&angle| cosine(angle, &[])).collect()),
        multiplicity: point.multiplicity(),
    }
}

fn piece(piece: &CosinePiece) -> Piece {
    let coordinates = piece.phases().iter().zip(piece.frequencies());
    Piece {
        dimension: piece.dimension(),
        parametrization: coordinates.map(|(&phase, row)| cosine(phase, row)).collect(),
        relation: piece.relation().map(ToString::to_string),
    }
}

/// `cos(phase + frequencies · s)`, as a fraction where it is one.
fn cosine(phase: Angle, frequencies: &[i64]) -> String {
    let mut argument = if phase.numerator() == 0 { String::new() } else { phase.to_string() };
    for (i, &k) in frequencies.iter().enumerate().filter(|(_, k)| **k != 0) {
        let signs = if argument.is_empty() { ["", "-"] } else { [" + ", " - "] };
        let factor = if k.abs() == 1 { String::new() } else { format!("{}*", k.abs()) };
        let index = if frequencies.len() == 1 { String::new() } else { (i + 1).to_string() };
        argument += &format!("{}{factor}s{index}", signs[usize::from(k < 0)]);
    }
    match argument.as_str() {
        "" => "1".into(),
        "pi/3" => "1/2".into(),
        "pi/2" => "0".into(),
        "2*pi/3" => "-1/2".into(),
        "pi" => "-1".into(),
        _ => format!("cos({argument})"),
    }
}
