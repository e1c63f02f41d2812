//! Matrices of exact numbers, as they are typed on a command line.

use chebyshev_varieties::ndarray::Array2;
use num_bigint::BigInt;
use num_rational::BigRational;

/// Reads `1 1 2; 2 1 3`, `[1, 1, 2; 2, 1, 3]` or `[[1, 1, 2], [2, 1, 3]]`.
///
/// A row ends at a semicolon, a new line or a closing bracket. Entries are integers, fractions such
/// as `-3/2`, or decimals, which are taken exactly.
pub(crate) fn parse(text: &str) -> Result<Array2<BigRational>, String> {
    check_brackets(text)?;
    let mut rows: Vec<Vec<BigRational>> = Vec::new();
    for line in text.split([';', '\n', ']', '}', ')']) {
        let words = line.split(|c: char| c.is_whitespace() || ",[{(".contains(c));
        let entry = |(column, word): (usize, &str)| {
            number(word).ok_or_else(|| {
                let place = format!("row {}, column {}", rows.len() + 1, column + 1);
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
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
    };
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
            ("[1 2", "not closed"),
            ("[1 2)", "no partner"),
        ] {
            assert!(parse(text).unwrap_err().contains(message), "{text}");
        }
    }
}
