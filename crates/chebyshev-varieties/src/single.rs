//! Problems of one equation: its zero curves, and the extrema of its left side.

use cheb_expr::Template;
use cheb_poly::Region;
use cheb_roots::Options;
use cheb_subdivision::{Curves, Extremum, ScalarFunction};

use crate::choice::series_of;
use crate::problem::Form;
use crate::{Error, Problem};

fn function_of(problem: &Problem) -> Result<(ScalarFunction, &Region), Error> {
    let region =
        problem.region().ok_or_else(|| Error::mismatch("a box is needed, such as -1:1"))?;
    let function = match &problem.form {
        Form::System(system) => ScalarFunction::from_system(system)?,
        Form::Text(text) => match text.formulas()?.nonzero_equations()[..] {
            [place] => problem.function(place)?,
            _ => ScalarFunction::from_formulas(text.formulas()?)?,
        },
    };
    Ok((function, region))
}

impl Problem {
    /// One function in text, or one equation, on a box with a `[lo, hi]` for each variable in the natural order of
    /// their names. Other forms are [`Template::single`] and [`System::single`](crate::System::single).
    ///
    /// # Errors
    ///
    /// Those of [`Template::equations`] and [`Region::new`].
    pub fn single(text: &str, bounds: &[[f64; 2]]) -> Result<Self, Error> {
        let equations = Template::whole(text).single().equations()?;
        Ok(Self::from(equations).in_box(Region::new(bounds.iter().copied())?))
    }

    /// The left side of the equation at this place, which must be that of one.
    ///
    /// # Errors
    ///
    /// It is not real.
    #[doc(hidden)]
    pub fn function(&self, place: usize) -> Result<ScalarFunction, Error> {
        let text = match &self.form {
            Form::System(system) => return Ok(ScalarFunction::of_equation(system, None, place)?),
            Form::Text(text) => text,
        };
        // A system drops equations that are zero, and then its places are others.
        Ok(match series_of(self).filter(|system| system.equations().len() == text.count()) {
            Some(system) => ScalarFunction::of_equation(&system, Some(text.formulas()?), place)?,
            None => ScalarFunction::of_formula(text.formulas()?, place),
        })
    }
}

/// The zero set of one equation in two variables, in the problem's box: each connected piece once. See
/// [`subdivision::curves`](cheb_subdivision::curves).
///
/// ```
/// use chebyshev_varieties::{Options, Problem, Status, curves};
///
/// let problem = Problem::single("y^2 = x^3 - x", &[[-2.0, 2.0], [-3.0, 3.0]])?;
/// let found = curves(&problem, &Options::default())?;
/// let loops: Vec<_> = found.curves().iter().map(|curve| curve.is_closed()).collect();
/// assert_eq!((found.status(), loops), (Status::Certified, vec![true, false]));
/// # Ok::<(), chebyshev_varieties::Error>(())
/// ```
///
/// # Errors
///
/// The problem has several equations, not two variables, a coefficient that is not real or no bounded box, or an
/// option is out of range.
pub fn curves(problem: &Problem, options: &Options) -> Result<Curves, Error> {
    let (function, region) = function_of(problem)?;
    Ok(cheb_subdivision::curves(&function, region, options)?)
}

/// The global minimum of one function on the problem's box, with every minimiser. An equation `a = b` stands for
/// `a - b`. See [`subdivision::minimize`](cheb_subdivision::minimize).
///
/// ```
/// use chebyshev_varieties::{Options, Problem, minimize};
///
/// let least = minimize(&Problem::single("x^4 - x^2", &[[-2.0, 2.0]])?, &Options::default())?;
/// assert!(least.value().contains(-0.25) && least.points().len() == 2);
/// # Ok::<(), chebyshev_varieties::Error>(())
/// ```
///
/// # Errors
///
/// The problem has several equations, a coefficient that is not real or no bounded box, the function is defined
/// nowhere in that, or an option is out of range.
pub fn minimize(problem: &Problem, options: &Options) -> Result<Extremum, Error> {
    let (function, region) = function_of(problem)?;
    Ok(cheb_subdivision::minimize(&function, region, options)?)
}

/// As [`minimize`], for the greatest value.
///
/// # Errors
///
/// Those of [`minimize`].
pub fn maximize(problem: &Problem, options: &Options) -> Result<Extremum, Error> {
    let (function, region) = function_of(problem)?;
    Ok(cheb_subdivision::maximize(&function, region, options)?)
}
