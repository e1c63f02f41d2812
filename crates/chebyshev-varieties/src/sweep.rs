//! Many problems that differ a little from one to the next.

use std::borrow::Cow;

use cheb_poly::System;
use cheb_roots::solver::Run;
use cheb_roots::{Method, Options, Report};
use rayon::prelude::*;

use crate::choice::{after_rounding, complex, is_univariate, series_of};
use crate::{Error, Problem, solve};

/// So many neighbours share their work, and such groups are solved side by side. Tuned.
const GROUP: usize = 16;

/// Solves each problem as [`solve`] does, with the same guarantees, but reuses work between neighbours in the list.
/// There is one result for each problem, in order, and a bad option makes each an error.
///
/// Complex solutions in several variables are tracked from those of the problem before. Formulas in a box are first
/// searched for several problems at once, with their constants as intervals. Where that does not help, a problem
/// is solved by itself.
///
/// ```
/// use chebyshev_varieties::{Options, Problem, Region, Template, sweep};
///
/// let template = Template::whole("1 - x*cot(x) = Bi");
/// let mut problems = Vec::new();
/// for value in ["1/2", "2", "5"] {
///     let equations = template.clone().set("Bi", value).equations()?;
///     problems.push(Problem::from(equations).in_box(Region::new([[0.0, 10.0]])?));
/// }
/// for report in sweep(&problems, &Options::default()) {
///     assert_eq!(report?.solutions().len(), 3);
/// }
/// # Ok::<(), chebyshev_varieties::Error>(())
/// ```
pub fn sweep(problems: &[Problem], options: &Options) -> Vec<Result<Report, Error>> {
    let group = |group: &[Problem]| match group[0].region {
        Some(_) => in_one_box(group, options)
            .unwrap_or_else(|| group.iter().map(|one| solve(one, options)).collect()),
        None => in_turn(group, options),
    };
    Run::start(options, |_| Ok(problems.par_chunks(GROUP).flat_map_iter(group).collect()))
        .unwrap_or_else(|error| vec![Err(error.into()); problems.len()])
}

fn in_one_box(group: &[Problem], options: &Options) -> Option<Vec<Result<Report, Error>>> {
    let is_plain = |one: &Problem| {
        one.region == group[0].region
            && one.first.is_none()
            && one.method.is_none_or(|method| method == Method::Subdivision)
            && series_of(one).is_none()
    };
    group.iter().all(is_plain).then_some(())?;
    let formulas: Vec<_> = group.iter().map(|one| one.formulas().ok()).collect::<Option<_>>()?;
    let family: Vec<_> = formulas.iter().map(|formulas| &**formulas).collect();
    let reports =
        cheb_subdivision::solve_family(&family, group[0].region.as_ref()?, options).ok()?;
    Some(reports.into_iter().map(Ok).collect())
}

fn in_turn(group: &[Problem], options: &Options) -> Vec<Result<Report, Error>> {
    let mut last: Option<(Cow<'_, System>, Report)> = None;
    let mut reports = Vec::new();
    for problem in group {
        let is_tracked = problem.region.is_none()
            && problem.first.is_none()
            && problem.method.is_none_or(|method| method == Method::Homotopy);
        let algebraic = is_tracked.then(|| problem.algebraic().ok()).flatten();
        let Some((system, is_rounded)) = algebraic.filter(|(system, _)| !is_univariate(system))
        else {
            reports.push(solve(problem, options));
            continue;
        };
        let options = &options.clone().rounded(is_rounded);
        let tracked = last.take().and_then(|(near, known)| {
            cheb_homotopy::solve_from(&system, (&near, &known), options).ok()?
        });
        let report = tracked.map_or_else(|| complex(&system, problem.method, options), Ok);
        reports.push(
            report.clone().and_then(|report| after_rounding(report, &system, is_rounded, options)),
        );
        last = report.ok().map(|report| (system, report));
    }
    reports
}
