//! Matrices of exact numbers, as they are typed, pasted from other programs, or saved.

use std::path::Path;

use chebyshev_varieties::ndarray::Array2;
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::{Failure, input};

/// The longest matrix in text, in bytes, and the longest entry.
const MAX_TEXT: usize = 1 << 20;
const MAX_ENTRY: usize = 100;

/// The matrix that `-A` spells out, or else the one in the file that it names.
///
/// # Errors
///
/// It is neither.
pub fn read(argument: &str) -> Result<Array2<BigRational>, Failure> {
    let path = Path::new(argument);
    let fault = match parse(argument) {
        Ok(matrix) => return Ok(matrix),
        Err(fault) => fault,
    };
    if !(argument == "-"
        || path.exists()
        || input::has_extension(path, &["txt", "csv", "npy", "json", "m2", "tex"]))
    {
        return Err(Failure::Input(format!("in -A, {fault}")));
    }
    let bytes = input::load(path)?;
    let matrix = match input::read_matrix(path, &bytes, MAX_TEXT / 2) {
        Some(numbers) => {
            numbers.map(|numbers| numbers.mapv(|x| number(&x.to_string()).unwrap_or_default()))
        }
        None => input::decode(&bytes).and_then(|text| parse(&text)),
    };
    matrix.map_err(input::in_file(path))
}

/// Takes away what other programs write around the entries, and ends rows alike.
fn bare(text: &str) -> String {
    let is_heading = |line: &&str| line.trim_end().ends_with("}:") && line.contains(['×', '-']);
    let lines = text
        .split(['\n', '\r'])
        .map(|line| line.split(['#', '%']).next().unwrap_or(""))
        .filter(|line| !is_heading(line));
    let mut text = lines
        .collect::<Vec<_>>()
        .join("\n")
        .replace(['−', '–'], "-")
        .replace("\\\\", ";")
        .replace("//", "/");
    if let Some((_, value)) =
        text.split_once('=').filter(|(name, _)| name.trim().chars().all(char::is_alphanumeric))
    {
        text = value.to_owned();
    }
    if let Some(start) = text.find("dtype") {
        text.replace_range(start..text.rfind(')').filter(|&end| end > start).unwrap_or(start), "");
    }
    for kind in ["bmatrix", "pmatrix", "smallmatrix", "matrix"] {
        text = text
            .replace(&format!("\\begin{{{kind}}}"), " ")
            .replace(&format!("\\end{{{kind}}}"), " ");
    }
    let wrappers = [
        "numpy.", "np.", "sympy.", "array", "matrix", "Matrix", "Int64", "Int", "ZZ", "QQ",
        "\\left", "\\right", "$", "&", "|",
    ];
    text = wrappers.iter().fold(text, |text, wrapper| text.replace(wrapper, " "));
    // Inside nested brackets a line end is only where a long row was folded.
    let squeezed: String = text.split_whitespace().collect();
    if ["[[", "{{"].iter().any(|nested| squeezed.contains(nested)) {
        text.replace('\n', " ")
    } else {
        text
    }
}

/// Reads `1 1 2; 2 1 3` and the spellings of LaTeX, Julia, numpy and Macaulay2, as typed or as printed.
///
/// A row ends at a semicolon, a new line or a closing bracket. Entries are integers, fractions such
/// as `-3/2`, or decimals, which are taken exactly.
///
/// # Errors
///
/// The text is no matrix, or is past the limit.
pub fn parse(text: &str) -> Result<Array2<BigRational>, String> {
    if text.len() > MAX_TEXT {
        return Err(format!("the matrix is longer than the limit of {MAX_TEXT} bytes"));
    }
    let text = &bare(text);
    check_brackets(text)?;
    if text.contains(";;") {
        return Err("`;;` separates columns in Julia; write the matrix by rows".into());
    }
    let mut rows: Vec<Vec<BigRational>> = Vec::new();
    for line in text.split([';', '\n', ']', '}', ')']) {
        if line
            .trim_matches(|c: char| c == ',' || c.is_whitespace())
            .split(',')
            .skip(1)
            .any(|cell| cell.trim().is_empty())
        {
            return Err(format!("row {} has an empty entry between two commas", rows.len() + 1));
        }
        let words = line.split(|c: char| c.is_whitespace() || ",[{(".contains(c));
        let entry = |(column, word): (usize, &str)| {
            number(word).ok_or_else(|| {
                let place = format!("row {}, column {}", rows.len() + 1, column + 1);
                let word: String = word.chars().take(MAX_ENTRY).collect();
                format!("`{word}` in {place} is not a number such as 2, -3/2 or 0.5")
            })
        };
        let row = words.filter(|word| !word.is_empty()).enumerate().map(entry);
        let row = row.collect::<Result<Vec<_>, _>>()?;
        match rows.first() {
            _ if row.is_empty() => {}
            Some(first) if first.len() != row.len() => {
                let (place, found, wanted) = (rows.len() + 1, row.len(), first.len());
                return Err(format!(
                    "row {place} has length {found}, but row 1 has length {wanted}"
                ));
            }
            _ => rows.push(row),
        }
    }
    let width = rows.first().ok_or("there are no entries; write them as in '1 1 2; 2 1 3'")?.len();
    Ok(Array2::from_shape_fn((rows.len(), width), |(i, j)| rows[i][j].clone()))
}

fn check_brackets(text: &str) -> Result<(), String> {
    let mut open = Vec::new();
    for c in text.chars() {
        if let Some(kind) = "[{(".find(c) {
            open.push(kind);
        } else if "]})".find(c).is_some_and(|kind| open.pop() != Some(kind)) {
            return Err(format!("the bracket `{c}` has no partner"));
        }
    }
    if open.is_empty() { Ok(()) } else { Err("a bracket is not closed".into()) }
}

fn number(word: &str) -> Option<BigRational> {
    let natural = |digits: &str| -> Option<BigInt> {
        (digits.len() <= 4 * MAX_ENTRY && digits.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| digits.parse().ok())?
    };
    if let Some((mantissa, exponent)) =
        word.split_once(['e', 'E']).filter(|_| word.len() <= MAX_ENTRY)
    {
        return Some(
            number(mantissa)?
                * BigRational::from_integer(10.into()).pow(exponent.parse::<i8>().ok()?.into()),
        );
    }
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    let (numerator, denominator) = match unsigned.split_once('/') {
        Some((above, below)) => (natural(above)?, natural(below).filter(|d| *d != BigInt::ZERO)?),
        None => {
            let (whole, places) = unsigned.split_once('.').unwrap_or((unsigned, ""));
            let scale = BigInt::from(10).pow(places.len().try_into().ok()?);
            (natural(&format!("{whole}{places}"))?, scale)
        }
    };
    Some(BigRational::new(if word.starts_with('-') { -numerator } else { numerator }, denominator))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn spellings_agree() {
        let expected = chebyshev_varieties::ndarray::array![["1", "-1", "3/2"], ["2", "0", "3"]];
        for text in [
            "1 -1 3/2; 2 0 3",
            "[1, -1, 1.5; +2, 0, 3;]",
            "[[1,-1,6/4],[2,0,3]]",
            "{{1, -1, 3/2}, {2, 0, 3.0}}",
            " 1 -1 3/2\n 2 0 3\n",
            "A = [1 −1 3//2; 2 0 3]",
            "2×3 Matrix{Float64}:\r\n 1.0 -1.0 1.5\r\n 2.0 0.0 3.0",
            "np.array([[1, -1, 1.5],\n [2, 0, 3]], dtype=np.float64)",
            "[[ 1.  -1.\n  1.5]\n [ 2.   0.   3. ]]",
            "# saved\n1.0e+00 -1.0e+00 1.5e+00\n2.0e+00 0.0e+00 3.0e+00",
            "matrix{{1,-1,3/2},{2,0,3}}",
            "| 1 -1 3/2 |\n| 2 0 3 |",
            r"\left[\begin{smallmatrix} 1 & -1 & 3/2 \\ 2 & 0 & 3 \end{smallmatrix}\right]",
        ] {
            assert_eq!(
                parse(text).unwrap().map(ToString::to_string),
                expected.map(|x| x.to_string())
            );
        }
    }

    #[test]
    fn faults_are_named_with_their_place() {
        for (text, message) in [
            ("[]", "no entries"),
            ("1 2; 3", "row 2 has length 1"),
            ("1 2; 3 x", "`x` in row 2, column 2"),
            ("1/0", "`1/0` in row 1"),
            ("--1", "`--1`"),
            (".", "`.`"),
            ("1,,2", "empty entry"),
            ("[1 2", "not closed"),
            ("[1 2)", "no partner"),
        ] {
            assert!(parse(text).unwrap_err().contains(message), "{text}");
        }
    }
}
