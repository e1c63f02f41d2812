//! `cheb solve --sweep`.

use std::io::Write;
use std::path::Path;

use chebyshev_varieties::{Options, Status};

use crate::input::{Input, Source, assignment, split_outside_brackets};
use crate::output::{self, Answer, Parameter};
use crate::solve::Common;
use crate::{Failure, progress};

/// The most values of a parameter. A limit.
const MAX_VALUES: usize = 100_000;

/// The most operations that the problems of all values may have together, since they are held at once. A limit.
const MAX_OPERATIONS: usize = 20_000_000;

/// Reads the problem, with a parameter that is given as a name and a value.
type Reader<'a> = dyn Fn(Option<[&str; 2]>) -> Result<Source, String> + 'a;

/// A parameter and its values, each as an exact expression and as the nearest double.
pub(crate) struct Sweep {
    name: String,
    values: Vec<(String, f64)>,
}

impl Sweep {
    pub(crate) fn read(text: &str, input: &Input) -> Result<Self, Failure> {
        let fault = |why: String| Failure::Input(format!("--sweep: {why}"));
        let malformed =
            || fault(format!("`{text:.60}` is not of the form NAME=FROM:TO:COUNT or NAME=A,B,C"));
        let (name, values) = assignment(text).ok_or_else(malformed)?;
        if !input.mentions(name) {
            return Err(fault(format!("the system does not use `{name:.40}`")));
        }
        let exact: Vec<_> = match values.split(':').collect::<Vec<_>>()[..] {
            [list] => split_outside_brackets(list, ',').into_iter().map(String::from).collect(),
            [from, to, count] => {
                [from, to]
                    .into_iter()
                    .try_for_each(|end| input.constant(end).map(drop))
                    .map_err(fault)?;
                let count = count
                    .trim()
                    .parse::<usize>()
                    .ok()
                    .filter(|count| (2..=MAX_VALUES).contains(count));
                let last = count.ok_or_else(|| {
                    fault(format!(
                        "the last figure counts the values, from 2 to {MAX_VALUES}; it is no step"
                    ))
                })? - 1;
                let value = |k: usize| match k {
                    0 => from.to_owned(),
                    _ if k == last => to.to_owned(),
                    _ => format!("({from})*({}/{last}) + ({to})*({k}/{last})", last - k),
                };
                (0..=last).map(value).collect()
            }
            _ => return Err(malformed()),
        };
        let values = exact.into_iter().map(|text| input.constant(&text).map(|value| (text, value)));
        Ok(Self { name: name.into(), values: values.collect::<Result<_, _>>().map_err(fault)? })
    }

    /// A value that is refused is reported in its place, unless all are.
    pub(crate) fn run(
        &self,
        source: &Reader<'_>,
        options: Options,
        common: &Common,
        plot: Option<&Path>,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let sources = self.sources(source)?;
        let problems: Vec<_> =
            sources.iter().flatten().map(|source| source.problem.clone()).collect();
        let (reports, seconds) = progress::watch(options, |options| {
            Ok::<_, Failure>(chebyshev_varieties::sweep(&problems, options))
        })?;
        let (mut reports, mut rows, mut drawn) = (reports.iter(), Vec::new(), Vec::new());
        for (source, (_, value)) in sources.iter().zip(&self.values) {
            let parameter = Parameter { name: &self.name, value: *value };
            let solved = source.as_ref().map_err(Failure::input).and_then(|source| {
                let report = reports
                    .next()
                    .expect("each problem has a report")
                    .as_ref()
                    .map_err(Clone::clone)?;
                let seconds = seconds / problems.len() as f64;
                drawn.push((*value, report));
                Ok(Answer { parameters: vec![parameter], ..Answer::new(source, report, seconds) })
            });
            rows.push(solved.map_err(|failure| (parameter, failure)));
        }
        let answers: Vec<_> = rows.iter().flatten().collect();
        let Some(first) = answers.first() else {
            return Err(rows.into_iter().find_map(Result::err).expect("there is a value").1);
        };
        let variables = first.variables;
        if answers.iter().any(|answer| answer.variables != variables) {
            return Err(Failure::input("--sweep: the variables change with the parameter"));
        }
        let saved = common.output.as_ref().map_or(Ok(()), |path| output::save(&answers, path));
        let printed = if common.json {
            output::json_lines(&rows, out)
        } else {
            output::sweep_table(&rows, seconds, out)
        };
        saved?;
        common.mention_missing_digits(answers.iter().flat_map(|answer| &answer.solutions));
        if let Some(path) = plot {
            output::save_picture(cheb_plot::sweep(&self.name, variables, &drawn), path)?;
        }
        let whole = answers.iter().filter(|answer| answer.status > Status::Incomplete).count();
        match (printed.map_err(Failure::from), rows.len() - whole) {
            (Ok(()) | Err(Failure::ClosedPipe), 0) => Ok(()),
            (Ok(()), _) if common.is_shown() => Err(Failure::ShownIncomplete),
            (Ok(()) | Err(Failure::ClosedPipe), short) => Err(Failure::Incomplete(format!(
                "{short} of the {} values are incomplete or refused",
                rows.len()
            ))),
            (Err(failure), _) => Err(failure),
        }
    }

    fn sources(&self, source: &Reader<'_>) -> Result<Vec<Result<Source, String>>, Failure> {
        let read = |(value, _): &(String, f64)| {
            let source = source(Some([&self.name, value]));
            let size = source
                .iter()
                .flat_map(|source| source.problem.formulas())
                .map(|formulas| formulas.steps().len());
            match size.sum::<usize>() * self.values.len() {
                ..=MAX_OPERATIONS => Ok(source),
                size => Err(Failure::Input(format!(
                    "--sweep: the systems have about {size} operations in all, past the limit of {MAX_OPERATIONS}"
                ))),
            }
        };
        self.values.iter().map(read).collect()
    }
}
