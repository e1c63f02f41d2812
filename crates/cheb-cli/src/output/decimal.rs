//! Decimals in place of doubles, with radii that still hold for what is printed.

use chebyshev_varieties::Complex64;

use super::Entry;

/// Numbers are padded with zeros to this many significant digits.
const DIGITS: usize = 15;

pub(super) fn significant_digits(text: &str) -> usize {
    let mantissa = text.bytes().take_while(|&byte| byte != b'e');
    mantissa.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count()
}

/// The shortest decimal that reads back as `x`, padded with zeros.
pub(super) fn number(x: f64) -> String {
    let mut text = match x.abs() {
        0.0 => return "0".into(),
        size if (1e-3..1e6).contains(&size) => x.to_string(),
        size if size.is_finite() => format!("{x:e}"),
        _ => return x.to_string(),
    };
    let zeros = DIGITS.saturating_sub(significant_digits(&text));
    if zeros > 0 {
        let point = if text.contains('.') { "" } else { "." };
        text.insert_str(text.find('e').unwrap_or(text.len()), &format!("{point}{:0<zeros$}", ""));
    }
    text
}

/// Two digits that are not below `x`. Rounding to two digits takes off less than 5%.
pub(super) fn bound(x: f64) -> String {
    format!("{:.1e}", if x == 0.0 { x } else { (1.06 * x).next_up() })
}

/// An interval whose decimal ends hold the given one.
pub(super) fn interval([lo, hi]: [f64; 2]) -> String {
    let end = |x: f64, moved: f64| if x.is_infinite() || is_short(x) { x } else { moved };
    format!("[{:?}, {:?}]", end(lo, lo.next_down()), end(hi, hi.next_up()))
}

/// Whether `x` is a decimal of at most 15 digits, so that it is printed exactly. An integer over
/// `2^k` has `k` decimals.
fn is_short(x: f64) -> bool {
    let scaled =
        std::iter::successors(Some((x, x.abs())), |(x, size)| Some((2.0 * x, 10.0 * size)));
    scaled.take(22).take_while(|&(_, size)| size < 9e14).any(|(x, _)| x == x as i64 as f64)
}

pub(super) fn sum_up(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { a + b } else { (a + b).next_up() }
}

/// A bound on the distance from `x` to any decimal that reads back as it.
fn half_unit(x: f64) -> f64 {
    (0.5 * (x.abs().next_up() - x.abs())).max(0f64.next_up())
}

/// A bound on the distance, in any coordinate, from the point to these digits, or else to its
/// [`number`]s.
pub(super) fn printing_error(point: &[Complex64], digits: Option<&[[String; 2]]>) -> f64 {
    let part = |x: f64, text: Option<&String>| match text.map(|text| text.parse::<f64>()) {
        None if is_short(x) => 0.0,
        None => half_unit(x),
        Some(Ok(read)) if read.is_finite() => sum_up((read - x).abs().next_up(), half_unit(read)),
        Some(_) => f64::INFINITY,
    };
    let coordinate = |(j, z): (usize, &Complex64)| {
        let text = |part: usize| digits.map(|digits| &digits[j][part]);
        sum_up(part(z.re, text(0)), part(z.im, text(1)))
    };
    point.iter().enumerate().map(coordinate).fold(0.0, f64::max)
}

/// For each solution, a distance from its printed point within which it lies. There is none where
/// printing widens it and another solution is listed within twice the wider distance.
pub(super) fn radii(
    solutions: &[Entry<'_>],
    error: impl Fn(&Entry<'_>) -> f64,
) -> Vec<Option<f64>> {
    // Points are sorted along a skew direction, on which no distance grows and few points coincide.
    let share = 0.5 / solutions.first().map_or(1, |first| first.point.len()) as f64;
    let shadow = |solution: &Entry<'_>| -> f64 {
        let terms = solution.point.iter().zip(1..);
        terms.map(|(z, j)| (z * Complex64::from_polar(share, f64::from(j))).re).sum()
    };
    let mut order: Vec<_> = solutions.iter().map(shadow).zip(0..solutions.len()).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut radii = vec![None; solutions.len()];
    for (place, &(middle, i)) in order.iter().enumerate() {
        let (point, error) = (solutions[i].point, error(&solutions[i]));
        let Some(radius) = solutions[i].radius.map(|radius| sum_up(radius, error)) else {
            continue;
        };
        let reach = 2.0 * (radius + error);
        let rounding =
            64.0 * f64::EPSILON * point.iter().map(Complex64::l1_norm).fold(0.0, f64::max);
        let is_candidate = |other: &&(f64, usize)| (other.0 - middle).abs() <= reach + rounding;
        let before = order[..place].iter().rev().take_while(is_candidate);
        let is_near = |&(_, k): &(f64, usize)| {
            point.iter().zip(solutions[k].point).all(|(x, y)| (x - y).norm() <= reach)
        };
        let is_crowded =
            before.chain(order[place + 1..].iter().take_while(is_candidate)).any(is_near);
        radii[i] = (error == 0.0 || reach.is_finite() && !is_crowded).then_some(radius);
    }
    radii
}

#[cfg(test)]
mod tests {
    use chebyshev_varieties::poly::Random;
    use num_rational::BigRational;

    use super::*;

    fn exact(text: &str) -> BigRational {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let shift = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
        format!("{whole}{fraction}").parse::<BigRational>().unwrap()
            * BigRational::from_integer(10.into()).pow(shift)
    }

    #[test]
    fn printed_numbers_keep_their_bounds_in_exact_arithmetic() {
        let (mut random, rational) = (Random::new(1), |x| BigRational::from_float(x).unwrap());
        for round in 0..900 {
            let x = match round % 3 {
                0 => f64::from_bits(random.bits() >> (2 + random.below(62))) * random.normal(),
                1 => random.normal() * 10f64.powi(random.below(40) as i32 - 20),
                _ => random.below(4000) as f64 * 2f64.powi(random.below(90) as i32 - 45),
            };
            let rounded = [[format!("{x:.4e}"), "0".to_owned()]];
            for (text, digits) in [(&number(x), None), (&rounded[0][0], Some(&rounded[..]))] {
                let error = rational(printing_error(&[x.into()], digits));
                assert!((-error.clone()..=error).contains(&(exact(text) - rational(x))), "{text}");
            }
            assert_eq!(number(x).parse(), Ok(x));
            assert!(exact(&bound(x.abs())) >= rational(x.abs()));
            let cell = interval([x, x]);
            let (lo, hi) = cell.trim_matches(['[', ']']).split_once(", ").unwrap();
            assert!((exact(lo)..=exact(hi)).contains(&rational(x)), "{cell}");
        }
    }

    #[test]
    fn a_radius_that_would_reach_a_neighbour_is_withheld() {
        let report =
            chebyshev_varieties::real_roots(&["(x-1)*(x-1.0001)*(x-2)"], &[[0.0, 3.0]]).unwrap();
        let solutions: Vec<_> = report.solutions().iter().map(Entry::from).collect();
        assert!(solutions.iter().all(|solution| solution.radius.is_some()));
        let radii = radii(&solutions, |_| 1e-3);
        assert!(radii[..2] == [None, None] && radii[2] > Some(1e-3));
    }
}
