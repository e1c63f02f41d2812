//! The names of functions, and the order of variables.

use std::cmp::Ordering;

use cheb_formula::Function;

/// Each function under its printed name first, and then its other spellings.
pub(crate) const FUNCTIONS: [(&str, Function); 18] = [
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("exp", Function::Exp),
    ("log", Function::Log),
    ("sqrt", Function::Sqrt),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
    ("asin", Function::Asin),
    ("acos", Function::Acos),
    ("atan", Function::Atan),
    ("abs", Function::Abs),
    ("ln", Function::Log),
    ("arcsin", Function::Asin),
    ("arccos", Function::Acos),
    ("arctan", Function::Atan),
    ("fabs", Function::Abs),
];

/// What a name before a bracket calls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Callee {
    Function(Function),
    /// With its degree, once that is known.
    Chebyshev {
        second_kind: bool,
        degree: Option<u64>,
    },
}

pub(crate) fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}

/// `T`, `T_3`, `T3`, `chebyshevT` and the like. Without a bracket after them they are variables.
pub(crate) fn chebyshev(name: &str) -> Option<Callee> {
    let lower = name.to_ascii_lowercase();
    let short = lower.strip_prefix("chebyshev").map_or(name.to_owned(), str::to_ascii_uppercase);
    let rest = short.strip_prefix(['T', 'U'])?;
    let digits = rest.strip_prefix('_').unwrap_or(rest);
    if !digits.chars().all(|c| c.is_ascii_digit()) {
        return None;
    }
    let degree = (!digits.is_empty()).then(|| digits.parse().unwrap_or(u64::MAX));
    Some(Callee::Chebyshev { second_kind: short.starts_with('U'), degree })
}

pub(crate) fn is_imaginary_unit(name: &str) -> bool {
    ["i", "j", "I", "im"].contains(&name)
}

pub(crate) fn is_pi(name: &str) -> bool {
    name.eq_ignore_ascii_case("pi")
}

/// Functions that the language lacks, with a way to write each. None is a slip for another name.
const REWRITTEN: [(&str, &str); 25] = [
    ("cot", "cos(x)/sin(x)"),
    ("sec", "1/cos(x)"),
    ("csc", "1/sin(x)"),
    ("coth", "1/tanh(x)"),
    ("sech", "1/cosh(x)"),
    ("csch", "1/sinh(x)"),
    ("sind", "sin(x*pi/180)"),
    ("cosd", "cos(x*pi/180)"),
    ("tand", "tan(x*pi/180)"),
    ("asind", "asin(x)*180/pi"),
    ("acosd", "acos(x)*180/pi"),
    ("atand", "atan(x)*180/pi"),
    ("asinh", "log(x + sqrt(x^2 + 1))"),
    ("acosh", "log(x + sqrt(x^2 - 1))"),
    ("atanh", "log((1 + x)/(1 - x))/2"),
    ("arcsinh", "log(x + sqrt(x^2 + 1))"),
    ("arccosh", "log(x + sqrt(x^2 - 1))"),
    ("arctanh", "log((1 + x)/(1 - x))/2"),
    ("log2", "log(x)/log(2)"),
    ("log10", "log(x)/log(10)"),
    ("log1p", "log(1 + x)"),
    ("exp2", "2^x"),
    ("expm1", "exp(x) - 1"),
    ("sqr", "x^2 or sqrt(x)"),
    ("abs2", "x^2"),
];

/// Other well-known functions whose names are one letter from one of ours.
const LOOKALIKES: [&str; 9] =
    ["min", "sign", "sinc", "cosc", "cis", "atan2", "arctan2", "acot", "expi"];

pub(crate) fn unknown_function(name: &str) -> String {
    let name = shorten(name);
    let lower = name.to_lowercase();
    let bare = lower.rsplit('.').next().unwrap_or_default();
    let is_close =
        |known: &&str| !LOOKALIKES.contains(&bare) && strsim::damerau_levenshtein(known, bare) <= 1;
    let known = || FUNCTIONS.iter().map(|entry| entry.0);
    let hint = if let Some((_, formula)) = REWRITTEN.iter().find(|entry| entry.0 == bare) {
        format!("write {name}(x) as {formula}")
    } else if name.chars().count() < 3 {
        format!("for a product, write `{name}*(…)`")
    } else if let Some(known) = known().find(is_close) {
        format!("did you mean `{known}`?")
    } else {
        let list = known().take_while(|&name| name != "ln").collect::<Vec<_>>().join(" ");
        format!("the functions are T U {list}; for a product, write `{name}*(…)`")
    };
    format!("unknown function `{name}`; {hint}")
}

pub(crate) fn shorten(name: &str) -> String {
    name.chars().take(40).collect()
}

/// Compares runs of digits as numbers, so that `x2` comes before `x10`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn key(name: &str) -> Vec<(usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let number = |run| <[u8]>::iter(run).take_while(|&&digit| digit == b'0').count();
        runs.map(|run| {
            if run[0].is_ascii_digit() {
                (run.len() - number(run), &run[number(run)..])
            } else {
                (usize::MAX, run)
            }
        })
        .collect()
    }
    key(a).cmp(&key(b)).then(a.cmp(b))
}

#[test]
fn only_a_slip_is_corrected() {
    for (name, hint) in [
        ("sqtr", "did you mean `sqrt`?"),
        ("erf", "the functions are"),
        ("sign", "the functions are"),
        ("cot", "cos(x)/sin(x)"),
        ("log2", "log(x)/log(2)"),
        ("a", "`a*(…)`"),
    ] {
        assert!(unknown_function(name).contains(hint), "{}", unknown_function(name));
    }
}
