//! What a report claims, as plain data, so that tests can make wrong claims.

use chebyshev_varieties::{Complex64, Note, Report, Solution, Status};

#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub point: Vec<Complex64>,
    pub is_real: bool,
    pub is_realness_proved: bool,
    pub multiplicity: Option<usize>,
    pub radius: Option<f64>,
    pub cluster_radius: Option<f64>,
    pub digits: Option<Vec<[String; 2]>>,
}

impl Claim {
    pub(super) fn of(solution: &Solution) -> Self {
        Self {
            point: solution.point().to_vec(),
            is_real: solution.is_real(),
            is_realness_proved: solution.is_realness_proved(),
            multiplicity: solution.multiplicity(),
            radius: solution.radius(),
            cluster_radius: solution.cluster_radius(),
            digits: solution.digits().map(<[_]>::to_vec),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Claims {
    pub status: Status,
    pub is_complete: bool,
    pub notes: Vec<Note>,
    pub solutions: Vec<Claim>,
    pub unresolved: Vec<Vec<[f64; 2]>>,
    pub undefined: Vec<Vec<[f64; 2]>>,
    /// For `certify`, the solution that each point approximates.
    pub given: Vec<Option<Claim>>,
}

impl Claims {
    pub(super) fn of(report: &Report) -> Self {
        Self {
            status: report.status(),
            is_complete: report.is_complete(),
            notes: report.notes().to_vec(),
            solutions: report.solutions().iter().map(Claim::of).collect(),
            unresolved: report
                .unresolved()
                .iter()
                .map(|cell| cell.iter().map(finite).collect())
                .collect(),
            undefined: report.undefined().to_vec(),
            given: Vec::new(),
        }
    }
}

fn finite(ends: &[f64; 2]) -> [f64; 2] {
    ends.map(|end| end.clamp(f64::MIN, f64::MAX))
}
