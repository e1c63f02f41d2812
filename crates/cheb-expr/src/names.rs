//! The names of variables and constants, and their order.

use std::cmp::Ordering;

pub(crate) fn is_imaginary_unit(name: &str) -> bool {
    ["i", "j", "I", "im"].contains(&name)
}

pub(crate) fn is_pi(name: &str) -> bool {
    name.eq_ignore_ascii_case("pi")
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
