//! Roots and extrema of approximations, which are known only up to their estimated errors.

use cheb_poly::{DenseSeries, Interpolant, Region, System, from_unit};
use cheb_roots::solver::Run;
use cheb_roots::{Error, Note, Options, Report};
use ndarray::{ArrayD, ArrayView2};

use crate::functions::{self, ERROR_MARGIN, Sampled, WIDEST_CLUSTER};
use crate::work::Work;
use crate::{ScalarFunction, minimize};

/// Within this distance of a root in `[-1, 1]`, a function must reach this multiple of what counts as zero. Tuned.
const CLIMB: f64 = 4.0 * WIDEST_CLUSTER;
const RISE: f64 = 4.0;

/// The least or the greatest value of an approximation.
#[derive(Clone, Debug, PartialEq)]
pub struct Optimum {
    value: f64,
    error: f64,
    point: Vec<f64>,
}

impl Optimum {
    /// The value at the [point](Self::point).
    pub fn value(&self) -> f64 {
        self.value
    }

    /// An estimate of how far that is from the function's own extremum: the approximation's
    /// [error](Interpolant::error), and what the search left open.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// One point of the box where it is taken.
    pub fn point(&self) -> &[f64] {
        &self.point
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for cheb_poly::Interpolant {}
}

/// What an [`Interpolant`] needs a solver for.
///
/// ```
/// use cheb_subdivision::poly::{InterpolationOptions, interpolate};
/// use cheb_subdivision::{Approximation, Options, Region};
///
/// let region = Region::new([[0.0, 10.0]])?;
/// let f = interpolate(|x| x[0] * x[0].sin(), &region, &InterpolationOptions::default())?;
/// assert_eq!(f.roots(&Options::default())?.solutions().len(), 4);
/// assert!((f.max(&Options::default())?.value() - 7.916_727_371_587_78).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Approximation: sealed::Sealed {
    /// The zeros of a function of one variable, as [`solve_interpolants`] finds them.
    ///
    /// # Errors
    ///
    /// It has several variables, or an option is out of range.
    fn roots(&self, options: &Options) -> Result<Report, Error>;

    /// The least value on the box, faces and corners included.
    ///
    /// # Errors
    ///
    /// An option is out of range, or the run was stopped before it had any point.
    fn min(&self, options: &Options) -> Result<Optimum, Error>;

    /// The greatest value on the box, faces and corners included.
    ///
    /// # Errors
    ///
    /// Those of [`min`](Self::min).
    fn max(&self, options: &Options) -> Result<Optimum, Error>;
}

impl Approximation for Interpolant {
    fn roots(&self, options: &Options) -> Result<Report, Error> {
        solve_interpolants(&[self], options)
    }

    fn min(&self, options: &Options) -> Result<Optimum, Error> {
        lowest(self, 1.0, options)
    }

    fn max(&self, options: &Options) -> Result<Optimum, Error> {
        lowest(self, -1.0, options)
    }
}

/// Where `sign` times the function is least.
fn lowest(f: &Interpolant, sign: f64, options: &Options) -> Result<Optimum, Error> {
    let series = f.series().scaled(&sign);
    let (point, gap) = if series.variables() == 1 {
        let knots = Knots::of(&series, options)?;
        let least = knots.places.iter().zip(&knots.values).min_by(|a, b| a.1.total_cmp(b.1));
        let gap = if knots.doubts.is_empty() { 0.0 } else { f64::INFINITY };
        (least.map(|(&t, _)| vec![t]), gap)
    } else {
        let function = ScalarFunction::from_system(&System::single(series.coefficients())?)?;
        let cube = Region::cube(series.variables(), -1.0, 1.0)?;
        let found = minimize(&function, &cube, &options.clone().frugal())?;
        let valued = found.points().iter().filter_map(|t| Some((series.evaluate(t).ok()?, t)));
        let least = valued.min_by(|a, b| a.0.total_cmp(&b.0));
        (
            least.map(|least| least.1.clone()),
            least.map_or(0.0, |least| (least.0 - found.value().lo()).abs()),
        )
    };
    let point = point
        .ok_or_else(|| Error::Mismatch("the search was stopped before it had a point".into()))?;
    let value = f.series().evaluate(&point)?;
    let point =
        point.iter().zip(f.region().intervals()).map(|(&t, &ends)| from_unit(t, ends)).collect();
    Ok(Optimum { value, error: f.error() + gap, point })
}

/// The common zeros of as many approximations as variables, on their one box.
///
/// A point where the functions cannot be told from zero within their [errors](Interpolant::error) is a root. So
/// one on the boundary is found, and a multiple one is listed once, however rounding has moved or split it. A whole
/// stretch of such points is [unresolved](Report::unresolved). The status is at best numerical.
///
/// # Errors
///
/// The boxes differ, there is another number of functions than variables, or an option is out of range.
pub fn solve_interpolants(functions: &[&Interpolant], options: &Options) -> Result<Report, Error> {
    let fits = |f: &&Interpolant| {
        f.region().variables() == functions.len()
            && f.region().intervals() == functions[0].region().intervals()
    };
    match functions {
        [f] if fits(f) => roots_on_interval(f, options),
        [f, ..] if functions.iter().all(fits) => Run::start(options, |run| {
            functions::solve(&Several(functions), f.region(), &Work::new(run, None)?)
        }),
        _ => Err(Error::Mismatch("roots need as many functions as variables, on one box".into())),
    }
}

struct Several<'a>(&'a [&'a Interpolant]);

impl Sampled for Several<'_> {
    fn on_grid(&self, function: usize, axes: &[Vec<f64>]) -> Option<ArrayD<f64>> {
        self.0[function].evaluate_grid(axes).ok()
    }

    fn at_points(&self, coordinates: &[f64]) -> Option<Vec<f64>> {
        let count = coordinates.len() / self.0.len();
        let points = ArrayView2::from_shape((count, self.0.len()), coordinates).ok()?;
        let values: Vec<_> =
            self.0.iter().map(|f| f.evaluate_many(points).ok()).collect::<Option<_>>()?;
        Some((0..count).flat_map(|k| values.iter().map(move |values| values[k])).collect())
    }

    fn error(&self, function: usize) -> f64 {
        self.0[function].error()
    }
}

/// The zeros of a series in `[-1, 1]`, in order, and the parts that are unresolved. A constant has none.
fn zeros(series: &DenseSeries, options: &Options) -> Result<(Vec<f64>, Vec<[f64; 2]>), Error> {
    if series.coefficients().iter().skip(1).all(|&c| c == 0.0) {
        return Ok(Default::default());
    }
    let (system, interval) = (System::single(series.coefficients())?, Region::cube(1, -1.0, 1.0)?);
    let report = crate::solve(&system, &interval, &options.clone().frugal())?;
    let places = report.solutions().iter().map(|solution| solution.point()[0].re);
    Ok((places.collect(), report.unresolved().iter().map(|cell| cell[0]).collect()))
}

/// The ends of `[-1, 1]` and the points between them where a series turns.
struct Knots {
    places: Vec<f64>,
    values: Vec<f64>,
    /// Where it may turn besides.
    doubts: Vec<[f64; 2]>,
}

impl Knots {
    fn of(series: &DenseSeries, options: &Options) -> Result<Self, Error> {
        let (mut places, doubts) = zeros(&series.derivative(0), options)?;
        places.extend(doubts.iter().flatten().chain(&[-1.0, 1.0]));
        places.sort_by(f64::total_cmp);
        places.dedup();
        let values = series.evaluate_grid(&[&places])?.into_iter().collect();
        Ok(Self { places, values, doubts })
    }
}

/// Between two knots at which the function is clearly not zero, with none such between them, it has one root if
/// its series vanishes or comes within the error of that.
fn roots_on_interval(f: &Interpolant, options: &Options) -> Result<Report, Error> {
    let (Knots { places, values, doubts }, (simple, mut unresolved)) =
        (Knots::of(f.series(), options)?, zeros(f.series(), options)?);
    unresolved.extend(doubts);
    let is_small = |value: f64| value.abs() <= ERROR_MARGIN * f.error();
    let size = values.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
    // Each is a place, and the value there unless it is a zero of the series.
    let knots = places.iter().zip(values).map(|(&t, value)| (t, Some(value)));
    let mut marks: Vec<_> = knots.chain(simple.into_iter().map(|t| (t, None))).collect();
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut found, mut notes) = (Vec::new(), vec![Note::Sampled]);
    for stretch in marks.split(|mark| mark.1.is_some_and(|value| !is_small(value))) {
        let (Some(first), Some(last)) = (stretch.first(), stretch.last()) else { continue };
        let turns: Vec<_> =
            stretch.iter().filter(|mark| mark.1.is_some() && mark.0.abs() < 1.0).collect();
        let end = stretch.iter().find(|mark| mark.0.abs() == 1.0);
        let &(t, value) = end.or(turns.get(turns.len() / 2).copied()).unwrap_or(first);
        // The function is monotone up to the next knots.
        let before = places[..places.partition_point(|&t| t < first.0)].last().unwrap_or(&2.0);
        let after = places.get(places.partition_point(|&t| t <= last.0)).unwrap_or(&-2.0);
        let [lo, hi] = [first.0 - CLIMB, last.0 + CLIMB];
        let is_flat = |t: f64| f.series().evaluate(&[t]).is_ok_and(|value| is_small(value / RISE));
        let is_blurred = lo > *before && is_flat(lo) || hi < *after && is_flat(hi);
        if is_blurred || last.0 - first.0 > 2.0 * WIDEST_CLUSTER {
            unresolved.push(if is_blurred {
                [lo.max(-1.0), hi.min(1.0)]
            } else {
                [first.0, last.0]
            });
        } else {
            notes.extend((!turns.is_empty()).then_some(Note::Singular));
            found.push((t, value.unwrap_or(0.0).abs() / size, turns.is_empty().then_some(1)));
        }
    }
    Run::start(options, |run| {
        let (certifier, ends) = (Work::new(run, None)?.certifier, f.region().intervals()[0]);
        let solution = |(t, residual, multiplicity)| {
            certifier.unproved(&[from_unit(t, ends)], residual, multiplicity, None)
        };
        let boxes = unresolved.iter().map(|part| vec![part.map(|t| from_unit(t, ends))]).collect();
        Ok(certifier.report(
            run,
            found.into_iter().map(solution).collect(),
            notes,
            [boxes, Vec::new()],
        ))
    })
}
