//! The names of functions, and the order of variables.

use std::cmp::Ordering;

use cheb_roots::internal::Function;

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

pub(crate) fn is_pi(name: &str) -> bool {
    name.eq_ignore_ascii_case("pi")
}

pub(crate) fn unknown_function(name: &str) -> String {
    let distance = |known: &&str| strsim::damerau_levenshtein(known, &name.to_lowercase());
    let closest = FUNCTIONS
        .iter()
        .map(|entry| entry.0)
        .filter(|_| (3..12).contains(&name.len()))
        .min_by_key(distance);
    let name = shorten(name);
    match closest.filter(|known| distance(known) <= 2) {
        Some(known) => format!("unknown function `{name}`; did you mean `{known}`?"),
        None => format!("unknown function `{name}`; for a product, write `{name}*(…)`"),
    }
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
