//! The answers about one function, its zero curves or an extremum: as a table, as JSON and in files.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use chebyshev_varieties::ndarray::Array2;
use chebyshev_varieties::{Complex64, Curves, Extremum, Status};
use ndarray_npy::WriteNpyExt;
use serde::Serialize;

use super::decimal;
use super::json::End;
use super::table::{Grid, boxes, plural};
use crate::Failure;
use crate::input::{Source, has_extension};

/// An answer as plain data.
#[derive(Clone, Debug)]
pub struct Summary {
    /// The names of the coordinates.
    pub variables: Vec<String>,
    /// How far it can be trusted.
    pub status: Status,
    /// Why it is not certified.
    pub notes: Vec<String>,
    /// How the input was read, where that may come as a surprise.
    pub remarks: Vec<String>,
    /// The time that the search took.
    pub seconds: f64,
    /// What was found.
    pub finding: Finding,
    /// The boxes that hold the rest.
    pub unresolved: Vec<Vec<[f64; 2]>>,
}

/// Curves, or an extremum.
#[derive(Clone, Debug)]
pub enum Finding {
    /// The connected pieces of a zero set.
    Curves(Vec<Piece>),
    /// The least or the greatest value.
    Extremum {
        /// Whether it is the greatest.
        is_maximum: bool,
        /// Its enclosure.
        value: [f64; 2],
        /// Where it is taken.
        points: Vec<Vec<f64>>,
        /// How far from each point that can be.
        radii: Vec<Option<f64>>,
    },
}

/// One connected piece of a zero set.
#[derive(Clone, Debug, Serialize)]
pub struct Piece {
    /// Whether it is a loop.
    pub closed: bool,
    /// Points along it.
    pub points: Vec<[f64; 2]>,
}

#[derive(Default, Serialize)]
struct Document<'a> {
    variables: &'a [String],
    status: String,
    notes: Vec<&'a String>,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    curves: Option<&'a [Piece]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minimum: Option<[End; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    maximum: Option<[End; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points: Option<&'a [Vec<f64>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    radii: Option<&'a [Option<f64>]>,
    unresolved: &'a [Vec<[f64; 2]>],
}

fn word(is_maximum: bool) -> &'static str {
    if is_maximum { "maximum" } else { "minimum" }
}

impl Summary {
    /// Of the curves of this source.
    pub fn of_curves(source: &Source, found: &Curves, seconds: f64) -> Self {
        let pieces = found.curves().iter();
        let pieces = pieces
            .map(|curve| Piece { closed: curve.is_closed(), points: curve.points().to_vec() });
        Self {
            variables: source.problem.variables().to_vec(),
            status: found.status(),
            notes: found.reasons(),
            remarks: source.remarks.clone(),
            seconds,
            finding: Finding::Curves(pieces.collect()),
            unresolved: found.unresolved().to_vec(),
        }
    }

    /// Of an extremum of this source.
    pub fn of_extremum(source: &Source, found: &Extremum, seconds: f64) -> Self {
        Self {
            variables: source.problem.variables().to_vec(),
            status: found.status(),
            notes: found.reasons(),
            remarks: source.remarks.clone(),
            seconds,
            finding: Finding::Extremum {
                is_maximum: found.is_maximum(),
                value: [found.value().lo(), found.value().hi()],
                points: found.points().to_vec(),
                radii: found.radii().to_vec(),
            },
            unresolved: found.unresolved().to_vec(),
        }
    }

    /// One line of JSON.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut document = Document {
            variables: &self.variables,
            status: self.status.to_string(),
            notes: self.notes.iter().chain(&self.remarks).collect(),
            seconds: self.seconds,
            unresolved: &self.unresolved,
            ..Document::default()
        };
        match &self.finding {
            Finding::Curves(pieces) => document.curves = Some(pieces),
            Finding::Extremum { is_maximum, value, points, radii } => {
                *if *is_maximum { &mut document.maximum } else { &mut document.minimum } =
                    Some(value.map(End));
                (document.points, document.radii) = (Some(&points[..]), Some(&radii[..]));
            }
        }
        let mut out = BufWriter::new(out);
        serde_json::to_writer(&mut out, &document)?;
        writeln!(out)?;
        out.flush()
    }

    /// A summary and a table.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let (grid, proved) = match &self.finding {
            Finding::Curves(pieces) => {
                let closed = pieces.iter().filter(|piece| piece.closed).count();
                write!(out, "{} in the box, {closed} closed", plural(pieces.len(), "curve"))?;
                (self.grid_of_pieces(pieces), "these are all the connected pieces")
            }
            Finding::Extremum { is_maximum, value, points, radii } => {
                let (word, value) = (word(*is_maximum), decimal::interval(*value));
                write!(out, "the {word} is in {value}, at {}", plural(points.len(), "point"))?;
                (self.grid_of_points(points, radii), "it is taken nowhere else")
            }
        };
        writeln!(out, " ({:.3} s)", self.seconds)?;
        match self.status {
            Status::Certified => writeln!(out, "certified: it is proved that {proved}"),
            status if self.notes.is_empty() => writeln!(out, "{status}: no proof was asked for"),
            status => writeln!(out, "{status}: {}", self.notes.join("; ")),
        }?;
        self.remarks.iter().try_for_each(|remark| writeln!(out, "note: {remark}"))?;
        if let Some(grid) = grid {
            writeln!(out)?;
            grid.write(out)?;
        }
        boxes("unresolved boxes", &self.unresolved, out)
    }

    fn grid_of_pieces(&self, pieces: &[Piece]) -> Option<Grid> {
        let mut grid = Grid::new(3 + 2 * self.variables.len());
        ["curve", "kind", "points"].into_iter().for_each(|heading| grid.push(heading));
        for name in &self.variables {
            ["least", "greatest"].into_iter().for_each(|end| grid.push(&format!("{end} {name}")));
        }
        for (piece, number) in pieces.iter().zip(1..) {
            grid.push(&format!("{number}"));
            grid.push(if piece.closed { "closed" } else { "open" });
            grid.push(&piece.points.len().to_string());
            for axis in 0..2 {
                let along = || piece.points.iter().map(|point| point[axis]);
                let ends = [
                    along().fold(f64::INFINITY, f64::min),
                    along().fold(f64::NEG_INFINITY, f64::max),
                ];
                // The points are no closer to the true extremes than a few digits of the curve's own size.
                let size = ends[0].abs().max(ends[1].abs()) / (ends[1] - ends[0]);
                let decimals = (2.0 + size.log10().ceil()).clamp(3.0, 16.0).max(0.0) as usize;
                let rounded = |end: f64| format!("{end:.decimals$e}").parse().unwrap_or(end);
                ends.into_iter().for_each(|end| grid.push(&format!("{:?}", rounded(end))));
            }
        }
        (!pieces.is_empty()).then_some(grid)
    }

    fn grid_of_points(&self, points: &[Vec<f64>], radii: &[Option<f64>]) -> Option<Grid> {
        let mut grid = Grid::new(self.variables.len() + 1);
        self.variables.iter().for_each(|name| grid.push(&format!(" {name}")));
        grid.push("radius");
        for (point, radius) in points.iter().zip(radii) {
            for &x in point {
                grid.push(&format!("{}{}", if x < 0.0 { "" } else { " " }, decimal::number(x)));
            }
            let error = decimal::printing_error(
                &point.iter().map(Complex64::from).collect::<Vec<_>>(),
                None,
            );
            grid.push(
                &radius.map_or("-".into(), |radius| decimal::bound(decimal::sum_up(radius, error))),
            );
        }
        (!points.is_empty()).then_some(grid)
    }

    /// Writes CSV or npy if the name says so, and else JSON.
    ///
    /// # Errors
    ///
    /// The file cannot be written.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        super::write_atomically(path, |out| match () {
            () if has_extension(path, &["csv"]) => self.csv(out),
            () if has_extension(path, &["npy"]) => self.npy(out),
            () => self.json(out),
        })
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = self.variables.join(",");
        match &self.finding {
            Finding::Curves(pieces) => {
                writeln!(out, "{names},curve,closed")?;
                for (piece, number) in pieces.iter().zip(1..) {
                    piece.points.iter().try_for_each(|[x, y]| {
                        writeln!(out, "{x:?},{y:?},{number},{}", piece.closed)
                    })?;
                }
            }
            Finding::Extremum { is_maximum, value: [lo, hi], points, radii } => {
                writeln!(out, "{names},radius,{0}_lo,{0}_hi", word(*is_maximum))?;
                for (point, radius) in points.iter().zip(radii) {
                    point.iter().try_for_each(|x| write!(out, "{x:?},"))?;
                    writeln!(
                        out,
                        "{},{lo:?},{hi:?}",
                        radius.map_or(String::new(), |radius| format!("{radius:?}"))
                    )?;
                }
            }
        }
        Ok(())
    }

    /// A row for each point, which on a curve ends with the number of that.
    fn npy(&self, out: &mut dyn Write) -> io::Result<()> {
        let (columns, entries): (_, Vec<f64>) = match &self.finding {
            Finding::Curves(pieces) => {
                let rows = pieces.iter().zip(1..).flat_map(|(piece, number)| {
                    piece.points.iter().flat_map(move |&[x, y]| [x, y, f64::from(number)])
                });
                (3, rows.collect())
            }
            Finding::Extremum { points, .. } => (self.variables.len(), points.concat()),
        };
        let rows = Array2::from_shape_vec((entries.len() / columns, columns), entries)
            .map_err(io::Error::other)?;
        rows.write_npy(out).map_err(io::Error::other)
    }
}
