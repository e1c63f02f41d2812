//! Reads systems and points from files, whatever their format.

mod arrays;
mod bytes;
#[cfg(test)]
mod fuzz;
mod json;
mod phcpack;
mod points;
mod region;
mod table;

use std::path::{Path, PathBuf};

use chebyshev_varieties::ndarray::{Array2, ArrayD, Axis};
use chebyshev_varieties::poly::Coefficient;
use chebyshev_varieties::{Equations, Problem, System, Template, expr};

pub(crate) use bytes::decode;
pub use bytes::load;
pub use points::read_points;
pub(crate) use region::split_outside_brackets;

use crate::Failure;

/// A problem, with what the output needs to know of how it was given.
#[derive(Clone)]
pub struct Source {
    /// The equations and the box.
    pub problem: Problem,
    /// The columns of `A`, if the system came as matrices.
    pub columns: Option<Vec<Vec<i64>>>,
    /// The variables that an equation sets to a constant, each with its value.
    fixed: Vec<(usize, expr::Interval)>,
    /// How the text was read, where that may come as a surprise.
    pub remarks: Vec<String>,
    /// How many of the least solutions are asked for, if not all.
    pub first: Option<usize>,
}

impl Source {
    /// Why the box holds no solution, if an equation that looks like a parameter's value is the reason.
    pub fn parameter_outside_box(&self) -> Option<String> {
        let (names, intervals) = (self.problem.variables(), self.problem.region()?.intervals());
        let &(j, _) = self.fixed.iter().find(|(j, value)| {
            names.len() > 1 && (value.hi() < intervals[*j][0] || intervals[*j][1] < value.lo())
        })?;
        let (name, [lo, hi]) = (&names[j], intervals[j]);
        Some(format!(
            "an equation sets `{name}` to a value outside its interval {lo:?}:{hi:?}. It is a variable \
             like any other, so write `{name} := …` to make it a constant, or give one interval for each \
             of {}",
            names.join(", ")
        ))
    }
}

const CURVES_HINT: &str = "; `cheb curves` traces one equation in two variables";

/// What an input is to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// At least as many equations as variables.
    System,
    /// One function.
    Function,
    /// One equation in two variables. If it has only `x` or only `y`, they are those two.
    Curve,
}

/// What was read, before its parameters have their last values.
#[derive(Clone)]
pub struct Input {
    /// The text and the parameters.
    template: Template,
    /// The problem, unless the text is the system.
    problem: Option<Problem>,
    columns: Option<Vec<Vec<i64>>>,
    ends: Option<region::Ends>,
    /// What a fault of the system, and one of the box, is said to be in.
    origins: [String; 2],
    wanted: Wanted,
}

impl Input {
    /// A system as text.
    pub fn of_text(template: Template) -> Self {
        Self {
            template,
            problem: None,
            columns: None,
            ends: None,
            origins: Default::default(),
            wanted: Wanted::System,
        }
    }

    /// A system that has no parameters, though its box may.
    pub fn of_problem(problem: Problem) -> Self {
        Self { problem: Some(problem), ..Self::of_text(Template::whole("")) }
    }

    /// The same, in the box with these ends as text. One interval stands for all variables.
    #[must_use]
    pub fn in_box(self, ends: Vec<[String; 2]>) -> Self {
        let [system, _] = self.origins;
        Self { ends: Some(ends), origins: [system, "box: ".into()], ..self }
    }

    /// The same, with its text to be read as this.
    #[must_use]
    pub fn as_wanted(self, wanted: Wanted) -> Self {
        Self { wanted, ..self }
    }

    fn equations(&self, template: &Template) -> Result<Equations, expr::Error> {
        if self.wanted == Wanted::System {
            return template.equations();
        }
        let template = template.clone().single();
        let equations = template.equations()?;
        match equations.variables() {
            [only] if self.wanted == Wanted::Curve && ["x", "y"].contains(&&**only) => {
                template.variables(&["x", "y"]).equations()
            }
            _ => Ok(equations),
        }
    }

    /// Whether a parameter of this name would matter.
    pub fn mentions(&self, name: &str) -> bool {
        let ends = self.ends.iter().flatten().flatten().collect::<Vec<_>>();
        self.template.mentions(name) || Template::new(&ends).mentions(name)
    }

    /// The double nearest to an expression in the constants.
    ///
    /// # Errors
    ///
    /// It is no such expression.
    pub fn constant(&self, text: &str) -> Result<f64, String> {
        let value = expr::constant(text).or_else(|_| Ok(self.template.enclosed_constant(text)?.0));
        value.map_err(|error: expr::Error| error.to_string())
    }

    /// The problem, with further parameters that are each given as a name and a value.
    ///
    /// # Errors
    ///
    /// The equations or the box are refused.
    pub fn source(&self, parameters: &[[&str; 2]]) -> Result<Source, String> {
        let set = |template: Template, [name, value]: &[&str; 2]| template.set(name, value);
        let changed =
            (!parameters.is_empty()).then(|| parameters.iter().fold(self.template.clone(), set));
        let template = changed.as_ref().unwrap_or(&self.template);
        let (mut problem, fixed, remarks) = match &self.problem {
            Some(problem) => (problem.clone(), Vec::new(), Vec::new()),
            None => {
                let equations = self
                    .equations(template)
                    .map_err(|error| format!("{}{error}", self.origins[0]))?;
                let (fixed, mut remarks) = (equations.fixed_variables(), remarks(&equations));
                if self.wanted == Wanted::Function && equations.has_two_sides() {
                    let names = equations.variables().join(", ");
                    remarks
                        .push(format!("the function is the left side less the right, in {names}"));
                }
                (equations.into(), fixed, remarks)
            }
        };
        if let Some(ends) = &self.ends {
            let region = region::from_ends(ends, problem.variables(), template);
            problem =
                problem.in_box(region.map_err(|message| format!("{}{message}", self.origins[1]))?);
        }
        Ok(Source { problem, columns: self.columns.clone(), fixed, remarks, first: None })
    }
}

enum Content {
    Whole(Box<Input>),
    Arrays(Vec<ArrayD<Coefficient>>),
}

/// The readers say what is wrong and where in the file; this says which file.
pub(crate) fn in_file(path: &Path) -> impl Fn(String) -> Failure {
    move |message| Failure::Input(origin(path) + &message)
}

fn origin(path: &Path) -> String {
    match path.to_str() {
        Some("-") => "standard input: ".into(),
        _ => format!("{}: ", path.display()),
    }
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// `parameters` are of the form `NAME=VALUE`.
pub(crate) fn read(
    files: &[PathBuf],
    equations: &[String],
    region: Option<&str>,
    parameters: &[String],
    wanted: Wanted,
) -> Result<Input, Failure> {
    let mut input = match equations {
        [] => read_contents_as(files.iter().map(|path| Ok((&**path, load(path)?))), wanted)?,
        [text] => Input::of_text(Template::whole(text)),
        _ => Input::of_text(Template::new(equations)),
    }
    .as_wanted(wanted);
    if let Some(text) = region {
        input.origins[1] = "--box: ".into();
        input.ends = Some(
            region::ends(text).map_err(|message| Failure::Input(format!("--box: {message}")))?,
        );
    }
    let mut names = Vec::new();
    for text in parameters.iter().flat_map(|list| split_outside_brackets(list, ',')) {
        let fault = |why: &str| Failure::Input(format!("--set: `{text:.40}` {why}"));
        let (name, value) = assignment(text)
            .ok_or_else(|| fault("is not of the form NAME=VALUE, with a decimal point"))?;
        if names.contains(&name) {
            return Err(fault("sets a name for the second time"));
        }
        input.template = input.template.set(name, value);
        names.push(name);
    }
    match names.iter().find(|name| !input.mentions(name)) {
        Some(name) => Err(Failure::Input(format!("--set: the system does not use `{name:.40}`"))),
        None => Ok(input),
    }
}

/// The two sides of `NAME=VALUE`.
pub(crate) fn assignment(text: &str) -> Option<(&str, &str)> {
    text.split_once('=').map(|(name, value)| (name.trim_end_matches(':').trim(), value))
}

fn remarks(equations: &Equations) -> Vec<String> {
    let (count, names) = (equations.count(), equations.variables());
    let unit =
        equations.imaginary_unit().map(|name| format!("`{name}` is read as the imaginary unit"));
    let more = || {
        format!(
            "there are {count} equations in the {} variable(s) {}",
            names.len(),
            names.join(", ")
        )
    };
    unit.into_iter().chain((count > names.len()).then(more)).collect()
}

/// The system in files that are given by their names and contents: one whole system, or arrays.
///
/// # Errors
///
/// There is no file, one could not be loaded, or their contents are no system.
pub fn read_contents<'a>(
    files: impl ExactSizeIterator<Item = Result<(&'a Path, Vec<u8>), Failure>>,
) -> Result<Input, Failure> {
    read_contents_as(files, Wanted::System)
}

/// As [`read_contents`], for a system or one function.
///
/// # Errors
///
/// Those of [`read_contents`].
pub fn read_contents_as<'a>(
    files: impl ExactSizeIterator<Item = Result<(&'a Path, Vec<u8>), Failure>>,
    wanted: Wanted,
) -> Result<Input, Failure> {
    let (count, mut first, mut arrays) = (files.len(), None, Vec::new());
    for file in files {
        let (path, bytes) = file?;
        first = first.or(Some(path));
        let room = arrays::MAX_ENTRIES
            .saturating_sub(arrays.iter().map(|array: &ArrayD<_>| array.len()).sum());
        match content(path, &bytes, room, wanted).map_err(in_file(path))? {
            Content::Whole(input) if count == 1 => {
                return Ok(Input { origins: [0, 1].map(|_| origin(path)), wanted, ..*input });
            }
            Content::Whole(_) => {
                return Err(in_file(path)(
                    "this is a whole system; only coefficient arrays may be given as several files"
                        .into(),
                ));
            }
            Content::Arrays(more) => arrays.extend(more),
        }
    }
    let first = first.ok_or_else(|| Failure::input("no file is given"))?;
    let system =
        if wanted == Wanted::System { system_of(arrays) } else { single_of(&arrays, wanted) };
    let system = system.map_err(in_file(first))?;
    Ok(Input::of_problem(system.into()))
}

fn content(path: &Path, bytes: &[u8], room: usize, wanted: Wanted) -> Result<Content, String> {
    if let Some(arrays) = arrays::read(bytes, room) {
        return arrays.map(Content::Arrays);
    }
    let text = decode(bytes)?;
    if has_extension(path, &["json"]) || text.trim_start().starts_with('{') && text.contains('"') {
        json::read(&text, wanted).map(Box::new).map(Content::Whole)
    } else if has_extension(path, &["csv", "tsv"]) || table::holds_only_numbers(&text) {
        let table = table::read(&text, room)?;
        table.mention_skipped(path);
        Ok(Content::Arrays(vec![table.numbers.mapv(Coefficient::from).into_dyn()]))
    } else {
        Ok(Content::Whole(Box::new(Input::of_text(Template::whole(&text)))))
    }
}

/// The matrix in a `.npy` or CSV file, or `None` for a file of another kind.
pub(crate) fn read_matrix(
    path: &Path,
    bytes: &[u8],
    room: usize,
) -> Option<Result<Array2<f64>, String>> {
    let as_matrix = |arrays: Vec<ArrayD<Coefficient>>| match &arrays[..] {
        [only]
            if only.ndim() <= 2 && only.iter().all(|x| x.is_real() && x.rounded().is_finite()) =>
        {
            let rows = if only.ndim() == 2 { only.shape()[0] } else { 1 };
            Array2::from_shape_vec(
                (rows, only.len() / rows.max(1)),
                only.iter().map(|x| x.rounded().re).collect(),
            )
            .map_err(|error| error.to_string())
        }
        _ => Err("expected one matrix of finite real numbers".into()),
    };
    let from_table = || {
        table::read(&decode(bytes)?, room)
            .inspect(|table| table.mention_skipped(path))
            .map(|table| table.numbers)
    };
    let from_arrays = arrays::read(bytes, room).map(|arrays| as_matrix(arrays?));
    let matrix = from_arrays.or_else(|| has_extension(path, &["csv", "tsv"]).then(from_table))?;
    Some(matrix.and_then(|matrix| match matrix.iter().find(|x| x.abs() >= 2f64.powi(53)) {
        Some(x) => Err(format!("the entry {x:e} may have been rounded; give the matrix as text")),
        None => Ok(matrix),
    }))
}

/// One array for each equation. A single array may also stack them along its first axis.
fn system_of(mut arrays: Vec<ArrayD<Coefficient>>) -> Result<System, String> {
    if let [only] = &arrays[..] {
        if only.shape().contains(&only.len()) {
            arrays = vec![only.flatten().into_owned().into_dyn()];
        } else if only.ndim() > 2 && only.shape()[0] == only.ndim() - 1 {
            arrays = only.axis_iter(Axis(0)).map(|slice| slice.to_owned()).collect();
        }
    }
    let m = arrays.first().map_or(0, ArrayD::ndim).min(arrays.len());
    if let Some(odd) = arrays.iter().find(|array| array.ndim() != m || array.is_empty()) {
        return Err(format!(
            "an array has shape {:?}, but {count} array(s) were given; a system in m variables needs at least m arrays with m \
             axes each, none empty (in a CSV file with one column, write decimals with a point){}",
            odd.shape(),
            if arrays.len() == 1 && odd.ndim() == 2 { CURVES_HINT } else { "" },
            count = arrays.len(),
        ));
    }
    System::from_arrays(&arrays.iter().map(|array| array.view()).collect::<Vec<_>>())
        .map_err(|error| error.to_string())
}

/// The one series. For a function, a single row or column is in one variable.
fn single_of(arrays: &[ArrayD<Coefficient>], wanted: Wanted) -> Result<System, String> {
    let system = match arrays {
        [only] if only.is_empty() => return Err("the array is empty".into()),
        [only] if wanted == Wanted::Function && only.shape().contains(&only.len()) => {
            System::single(only.flatten().view().into_dyn())
        }
        [only] => System::single(only.view()),
        _ => return Err(format!("one array is needed, and there are {}", arrays.len())),
    };
    system.map_err(|error| error.to_string())
}

/// Tells of the first of these numbers that is written as an integer and that no double holds.
fn mention_rounded<T: AsRef<str>>(numbers: impl IntoIterator<Item = T>) {
    let is_rounded = |number: &T| {
        let digits = number.as_ref().trim_start_matches(['+', '-', '−', '0']);
        digits.len() > 15
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && digits.parse::<f64>().is_ok_and(|double| format!("{double:.0}") != digits)
    };
    if let Some(number) = numbers.into_iter().find(is_rounded) {
        crate::failure::say(format_args!(
            "note: the coefficient {:.40} is read as the nearest double; in an equation or an int64 \
             array it would be exact",
            number.as_ref()
        ));
    }
}
