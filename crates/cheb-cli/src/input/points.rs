//! Lists of points for `cheb certify`.

use std::path::Path;

use chebyshev_varieties::Complex64;
use chebyshev_varieties::poly::Coefficient;
use serde::Deserialize;

use super::arrays::MAX_ENTRIES;
use super::json::{Nested, describe};
use super::{arrays, decode, in_file, load, phcpack, table};
use crate::Failure;

type Points = Vec<Vec<Complex64>>;

/// The part of our own JSON output that is read back.
#[derive(Deserialize)]
struct Saved {
    variables: Option<Vec<String>>,
    solutions: Vec<SavedPoint>,
}

#[derive(Deserialize)]
struct SavedPoint {
    re: Vec<f64>,
    im: Option<Vec<f64>>,
}

/// The points in a file, with their coordinates in the order of these variables.
///
/// # Errors
///
/// The file cannot be read, or holds no such points.
pub fn read_points(path: &Path, variables: &[String]) -> Result<Points, Failure> {
    parse(&load(path)?, variables).map_err(in_file(path))
}

pub(super) fn parse(bytes: &[u8], variables: &[String]) -> Result<Points, String> {
    if let Some(arrays) = arrays::read(bytes, MAX_ENTRIES) {
        let [array] = &arrays?[..] else { return Err("the archive must hold one array".into()) };
        return rows(array.shape(), array.iter().map(Coefficient::rounded).collect(), variables);
    }
    let text = decode(bytes)?;
    match text.trim_start().chars().next() {
        Some('{') => {
            saved(serde_json::from_str(&text).map_err(|error| describe(&error, &text))?, variables)
        }
        Some('[') => {
            let list: Nested =
                serde_json::from_str(&text).map_err(|error| describe(&error, &text))?;
            let numbers = list
                .complex(2)
                .ok_or("expected a list of points, each a list of numbers or of [re, im] pairs")?;
            rows(&list.shape[..list.shape.len().min(2)], numbers, variables)
        }
        _ => phcpack::read(&text, variables).unwrap_or_else(|| from_table(&text, variables)),
    }
}

fn rows(shape: &[usize], numbers: Vec<Complex64>, variables: &[String]) -> Result<Points, String> {
    let m = variables.len();
    match *shape {
        [_, columns] if columns == m => {}
        [length] if length == m || m == 1 || length == 0 => {}
        [0, _] => {}
        _ => {
            return Err(format!(
                "the points have shape {shape:?}; each row must have one entry for each of {}",
                variables.join(", ")
            ));
        }
    }
    Ok(numbers.chunks(m).map(<[_]>::to_vec).collect())
}

/// Coordinates are matched by name where the names are the system's, and else by order.
fn saved(saved: Saved, variables: &[String]) -> Result<Points, String> {
    let names = saved.variables.unwrap_or_default();
    let by_name: Option<Vec<_>> =
        variables.iter().map(|name| names.iter().position(|known| known == name)).collect();
    let order = by_name
        .filter(|_| names.len() == variables.len())
        .unwrap_or_else(|| (0..variables.len()).collect());
    let point = |(point, number): (SavedPoint, usize)| {
        let im = point.im.unwrap_or_else(|| vec![0.0; variables.len()]);
        if point.re.len() != variables.len() || im.len() != variables.len() {
            return Err(format!("solution {number} does not have {} coordinates", variables.len()));
        }
        Ok(order.iter().map(|&j| Complex64::new(point.re[j], im[j])).collect())
    };
    saved.solutions.into_iter().zip(1..).map(point).collect()
}

/// The column with this heading, or else with it in another case or with spaces for `_`.
fn column(headings: &[String], name: &str) -> Option<usize> {
    let plain = |text: &str| text.to_lowercase().replace(' ', "_");
    let exact = headings.iter().position(|heading| heading == name);
    exact.or_else(|| headings.iter().position(|heading| plain(heading) == plain(name)))
}

/// Columns are found by the headings `x_re` and `x_im`, or `x`. Without them, each is one real coordinate.
fn from_table(text: &str, variables: &[String]) -> Result<Points, String> {
    let (titles, body) = table::split(text, MAX_ENTRIES)?;
    let headings = titles.last().map_or(&[][..], |(_, cells)| cells);
    let find = |suffixes: &[&str]| -> Option<Vec<usize>> {
        let names = variables
            .iter()
            .flat_map(|name| suffixes.iter().map(move |suffix| format!("{name}{suffix}")));
        let columns: Vec<_> = names.map(|name| column(headings, &name)).collect::<Option<_>>()?;
        // Variables such as `x` and `X` must not share a column.
        (1..columns.len()).all(|k| !columns[..k].contains(&columns[k])).then_some(columns)
    };
    if let Some(columns) = find(&["_re", "_im"]) {
        let numbers = table::numbers(body, Some(&columns))?;
        let point =
            |row: Vec<f64>| row.chunks(2).map(|pair| Complex64::new(pair[0], pair[1])).collect();
        return Ok(numbers.rows().into_iter().map(|row| point(row.to_vec())).collect());
    }
    let numbers = table::numbers(body, find(&[""]).as_deref())?;
    rows(numbers.shape(), numbers.iter().map(Complex64::from).collect(), variables)
}

#[test]
fn headings_are_matched_in_any_case() {
    let variables = ["x", "y"].map(String::from);
    for text in ["Y,X\n2,1", "Y Re,Y Im,X Re,X Im,Real\n2,0,1,0,true"] {
        assert_eq!(from_table(text, &variables), Ok(vec![vec![1.0.into(), 2.0.into()]]));
    }
}
