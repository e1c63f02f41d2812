//! The lists of solutions that PHCpack writes, into its output or at the end of its input.

use chebyshev_varieties::Complex64;

/// The line before the coordinates of each solution.
const MARK: &str = "the solution for t";

/// The last list in the text, or `None` if it holds none. Coordinates are matched by name.
pub(super) fn read(
    text: &str,
    variables: &[String],
) -> Option<Result<Vec<Vec<Complex64>>, String>> {
    text.contains(MARK)
        .then(|| last_list(&text.replace("\r\n", "\n").replace('\r', "\n"), variables))
}

fn last_list(text: &str, variables: &[String]) -> Result<Vec<Vec<Complex64>>, String> {
    let (mut lines, mut points) = ((1..).zip(text.lines().map(str::trim)), Vec::new());
    // An output file also lists the solutions of the start system, which may have other variables.
    let mut fault = None;
    while let Some((number, line)) = lines.next() {
        let label = line.strip_prefix("solution").and_then(|rest| rest.split(':').next());
        if label.is_some_and(|label| label.trim() == "1") {
            (points, fault) = (Vec::new(), None);
        } else if line.starts_with(MARK) {
            let block =
                lines.by_ref().take_while(|(_, line)| !line.starts_with("==") && !line.is_empty());
            match point(block, number, variables) {
                Ok(point) => points.push(point),
                Err(message) => fault = fault.or(Some(message)),
            }
        }
    }
    fault.map_or(Ok(points), Err)
}

/// From the lines `name : re im` after line `first`.
fn point<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    first: usize,
    variables: &[String],
) -> Result<Vec<Complex64>, String> {
    let mut point = vec![None; variables.len()];
    for (number, line) in lines {
        let fault = |why: &str| format!("line {number}: {why}");
        let (name, parts) = line.split_once(':').ok_or_else(|| fault("expected `name : re im`"))?;
        let name = name.trim().replace(['[', ']'], "");
        let j = variables.iter().position(|known| *known == name).ok_or_else(|| {
            fault(&format!("`{name:.40}` is not among the variables ({})", variables.join(", ")))
        })?;
        let parts: Vec<_> = parts
            .split_whitespace()
            .map(|x| x.parse().ok().filter(|x: &f64| x.is_finite()))
            .collect();
        let [Some(re), Some(im)] = parts[..] else {
            return Err(fault("expected two finite numbers"));
        };
        if point[j].replace(Complex64::new(re, im)).is_some() {
            return Err(fault("this coordinate is given twice"));
        }
    }
    let missing = |name| format!("line {first}: this solution has no coordinate `{name}`");
    point.into_iter().zip(variables).map(|(x, name)| x.ok_or_else(|| missing(name))).collect()
}

#[test]
fn the_last_list_is_read_by_names() {
    let solution = |number: u32, y: &str| {
        format!(
            "solution {number} : start residual : 1E-15\nt : 1.0 0.0\nm : 1\n{MARK} :\n {y}\n x : 3.0E+00 -1.0E-01\n== err ==\n"
        )
    };
    let (names, y) = (["x", "y"].map(String::from), "y : 2.0E+00 0.0E+00");
    let text = [solution(1, "z : 1.0 1.0"), solution(1, y), solution(2, y)].concat();
    let point = vec![Complex64::new(3.0, -0.1), 2.0.into()];
    assert_eq!(read(&text, &names), Some(Ok(vec![point; 2])));
    for (line, cause) in [("z : 1 1", "not among"), ("y : NaN 1", "finite"), ("x : 1 1", "twice")] {
        assert!(read(&solution(1, line), &names).unwrap().unwrap_err().contains(cause));
    }
}
