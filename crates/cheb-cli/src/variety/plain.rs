//! The report for people.

use std::fmt::Display;
use std::io::{Result, Write};

use chebyshev_varieties::variety::Family;

use super::report::{Bounds, Cosine, CurveFacts, How, Report};
use super::singular::{Point, Singular};

/// Longer lists of columns or vertices are only counted. The JSON output has them all.
const MAX_LISTED: usize = 16;

pub(super) fn write(report: &Report, family: Family, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{}\n", title(report, family))?;
    let dimension = report.dimension.map(|dimension| dimension.to_string());
    let degrees = [&report.degree, &report.map_degree].map(|d| d.as_ref().map(ToString::to_string));
    let [degree, map_degree] = degrees;
    for (name, value) in [("dimension", dimension), ("degree", degree), ("map_degree", map_degree)]
    {
        let text = match value {
            Some(value) => format!("{value:<4} {}", method(report, name)),
            None if name == "map_degree"
                && report.dimension.is_some_and(|d| d < report.matrix.len()) =>
            {
                "none: the fibres are not finite".into()
            }
            None => "not found".into(),
        };
        row(out, &name.replace('_', " "), text)?;
    }
    report.bounds.iter().try_for_each(|bounds| write_bounds(bounds, out))?;
    report.cosine.iter().try_for_each(|cosine| write_cosine(cosine, out))?;
    report.curve.iter().try_for_each(|curve| write_curve(report, curve, out))?;
    for (name, shape) in &report.polytopes {
        let vertices = match shape.vertices.len() {
            ..=MAX_LISTED => format!("vertices {}", join(shape.vertices.iter().map(tuple), " ")),
            count => format!("{count} vertices"),
        };
        row(out, name, format!("m! vol = {}, {vertices}", shape.normalized_volume))?;
    }
    report.omitted.iter().try_for_each(|reason| row(out, "left out", reason))?;
    if let Some(equations) = &report.equations {
        writeln!(out, "\nIdeal {}", method(report, "equations"))?;
        if equations.is_empty() {
            writeln!(out, "  0: the variety is the whole space")?;
        }
        equations.iter().try_for_each(|equation| writeln!(out, "  {equation}"))?;
    }
    if let Some(locus) = &report.singular_locus {
        let heading =
            if locus.superset { "A superset of the singular locus" } else { "Singular locus" };
        writeln!(out, "\n{heading} {}", method(report, "singular_locus"))?;
        write_singular(locus, out)?;
    }
    Ok(())
}

fn title(report: &Report, family: Family) -> String {
    let (m, n) = (report.matrix.len(), report.matrix[0].len());
    let name = match family {
        Family::Toric => "Toric variety".into(),
        Family::Tensor if report.curve.is_some() => "Chebyshev T-curve".into(),
        Family::SecondKind if report.curve.is_some() => "Chebyshev U-curve".into(),
        other => format!("Chebyshev variety ({other})"),
    };
    if n > MAX_LISTED {
        return format!("{name} in C^{n}, for a {m} x {n} matrix A");
    }
    let rows = join(report.matrix.iter().map(|row| join(row, " ")), "; ");
    format!("{name} in C^{n}, for A = [{rows}]")
}

fn method(report: &Report, figure: &str) -> String {
    let text = |how: &How| {
        format!("({}proved: {})", if how.proved { "" } else { "not " }, how.description)
    };
    report.methods.get(figure).map(text).unwrap_or_default()
}

fn write_bounds(bounds: &Bounds, out: &mut dyn Write) -> Result<()> {
    let Bounds { newton, boxes, surface, dense, .. } = bounds;
    let chain = format!("degree <= m! vol(P_C) = {newton} <= m! vol(P_B)/2^m = {boxes}");
    row(out, "upper bounds", format!("{chain} (Proposition 4.4)"))?;
    surface
        .iter()
        .try_for_each(|bound| row(out, "", format!("degree <= {bound} (Theorem 4.8)")))?;
    row(out, "dense", yes_or_no(*dense))
}

fn write_cosine(cosine: &Cosine, out: &mut dyn Write) -> Result<()> {
    let components = format!("({} matroid component(s))", cosine.components.len());
    row(out, "deg pi_1", format!("{:<4} {components}", cosine.projection_degree))?;
    row(out, "lattice index", &cosine.lattice_index)?;
    row(out, "solution pairs", format!("{:<4} (of a generic square system)", cosine.solution_pairs))
}

fn write_curve(report: &Report, curve: &CurveFacts, out: &mut dyn Write) -> Result<()> {
    curve.embedding.iter().try_for_each(|&is| row(out, "embedding", yes_or_no(is)))?;
    row(out, "hyperbolic", yes_or_no(curve.hyperbolic))?;
    let least = curve.real_lower_bound;
    row(out, "real points", format!("at least {least} on every hyperplane through the origin"))?;
    if let Some(counts) = &curve.real_intersections {
        let text = format!(
            "{} on the given one ({} with multiplicity, {} with parameter in (-1, 1)); {} at infinity",
            counts.distinct, counts.with_multiplicity, counts.interior, counts.at_infinity,
        );
        row(out, "", format!("{text} {}", method(report, "real_intersections")))?;
    }
    let inverse =
        curve.inverse.as_ref().map(|p| p.as_deref().unwrap_or("none: the curve is singular"));
    for (name, text) in [("discriminant", curve.discriminant.as_deref()), ("inverse", inverse)] {
        if let Some(text) = text {
            row(out, name, text)?;
            row(out, "", method(report, name))?;
        }
    }
    Ok(())
}

fn write_singular(locus: &Singular, out: &mut dyn Write) -> Result<()> {
    if let Some(ideal) = &locus.ideal {
        writeln!(out, "  the common zeros, if any, of")?;
        return ideal.iter().try_for_each(|polynomial| writeln!(out, "    {polynomial}"));
    }
    if locus.points.is_empty() && locus.pieces.is_empty() {
        return writeln!(out, "  empty: the variety is smooth");
    }
    if !locus.points.is_empty() {
        writeln!(out, "  {} point(s)", locus.points.len())?;
    }
    for point in &locus.points {
        let multiplicity = point.multiplicity.map(|k| format!("  multiplicity {k}"));
        writeln!(out, "    {}{}", coordinates(point), multiplicity.unwrap_or_default())?;
    }
    if !locus.pieces.is_empty() {
        let kind =
            if locus.pieces.iter().all(|piece| piece.dimension == 1) { "curve" } else { "piece" };
        writeln!(out, "  {} {kind}(s)", locus.pieces.len())?;
    }
    for piece in &locus.pieces {
        let relation = piece.relation.as_ref().map(|relation| format!("  on {relation} = 0"));
        writeln!(out, "    {}{}", tuple(&piece.parametrization), relation.unwrap_or_default())?;
    }
    Ok(())
}

fn coordinates(point: &Point) -> String {
    let decimal = |x: f64| format!("{x:.9}").trim_end_matches('0').trim_end_matches('.').to_owned();
    let complex = |(&re, &im): (&f64, &f64)| match (decimal(re), decimal(im.abs())) {
        (re, _) if im == 0.0 => re,
        (re, size) => format!("{re} {} {size}i", if im < 0.0 { '-' } else { '+' }),
    };
    point.exact.as_ref().map_or_else(|| tuple(point.re.iter().zip(&point.im).map(complex)), tuple)
}

fn row(out: &mut dyn Write, label: &str, text: impl Display) -> Result<()> {
    writeln!(out, "  {label:<16}{text}")
}

fn yes_or_no(is: bool) -> &'static str {
    if is { "yes" } else { "no" }
}

fn tuple(entries: impl IntoIterator<Item = impl Display>) -> String {
    format!("({})", join(entries, ", "))
}

pub(super) fn join(entries: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    entries.into_iter().map(|entry| entry.to_string()).collect::<Vec<_>>().join(separator)
}
