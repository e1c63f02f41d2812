//! The functions of the language, under the names that numpy, scipy, MATLAB and Mathematica give them.

use cheb_arith::special::{Cylinder, Special};
use cheb_formula::Function;

use crate::names::shorten;

/// What a name before a bracket calls.
#[derive(Clone, Debug)]
pub(crate) enum Callee {
    Function(Function),
    /// With its degree, if the name tells that.
    Chebyshev {
        second_kind: bool,
        degree: Option<u64>,
    },
    /// With the name that it is printed by.
    Special(&'static str, Special),
    Bessel(&'static str, Cylinder),
    /// MATLAB's and scipy's, which number the four functions alike.
    Airy,
    /// Of any number of arguments.
    Extreme {
        is_greatest: bool,
    },
    Sum,
    /// A formula in `x`, or in `n` and `x`.
    Formula(&'static str),
    /// The definition with this number.
    Defined(usize),
    /// The variable whose name starts so, and ends with the number in the brackets.
    Indexed(String),
}

/// Each function under its printed name first, and then its other spellings. The first names cannot be those of
/// variables or definitions.
const ELEMENTARY: [(&str, Function); 20] = [
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("exp", Function::Exp),
    ("log ln", Function::Log),
    ("sqrt", Function::Sqrt),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
    ("asin arcsin", Function::Asin),
    ("acos arccos", Function::Acos),
    ("atan arctan", Function::Atan),
    ("abs fabs", Function::Abs),
    ("asinh arcsinh", Function::Asinh),
    ("acosh arccosh", Function::Acosh),
    ("atanh arctanh", Function::Atanh),
    ("cbrt cuberoot", Function::Cbrt),
    ("sign sgn", Function::Sign),
    ("floor", Function::Floor),
    ("round rint around", Function::Round),
];
const RESERVED: usize = 13;

pub(crate) const AIRY: [(&str, Special); 4] = [
    ("airyai", Special::Airy { is_second: false, is_slope: false }),
    ("airyaiprime", Special::Airy { is_second: false, is_slope: true }),
    ("airybi", Special::Airy { is_second: true, is_slope: false }),
    ("airybiprime", Special::Airy { is_second: true, is_slope: true }),
];

const OTHERS: [(&str, Callee); 11] = [
    ("erf", Callee::Special("erf", Special::Erf)),
    ("erfc", Callee::Special("erfc", Special::Erfc)),
    ("rgamma", Callee::Special("rgamma", Special::ReciprocalGamma)),
    ("besselj jv jn", Callee::Bessel("besselj", Cylinder::J)),
    ("bessely yv yn", Callee::Bessel("bessely", Cylinder::Y)),
    ("besseli iv", Callee::Bessel("besseli", Cylinder::I)),
    ("besselk kv kn", Callee::Bessel("besselk", Cylinder::K)),
    ("airy", Callee::Airy),
    ("min minimum fmin", Callee::Extreme { is_greatest: false }),
    ("max maximum fmax", Callee::Extreme { is_greatest: true }),
    ("sum symsum", Callee::Sum),
];

const FORMULAS: [(&str, &str); 30] = [
    ("cot", "cos(x)/sin(x)"),
    ("sec", "1/cos(x)"),
    ("csc", "1/sin(x)"),
    ("coth", "1/tanh(x)"),
    ("sech", "1/cosh(x)"),
    ("csch", "1/sinh(x)"),
    ("sind sindg", "sin(x*pi/180)"),
    ("cosd cosdg", "cos(x*pi/180)"),
    ("tand tandg", "tan(x*pi/180)"),
    ("asind", "asin(x)*180/pi"),
    ("acosd", "acos(x)*180/pi"),
    ("atand", "atan(x)*180/pi"),
    ("log10", "log(x)/log(10)"),
    ("log2", "log(x)/log(2)"),
    ("log1p", "log(1 + x)"),
    ("expm1", "exp(x) - 1"),
    ("ceil ceiling", "-floor(-x)"),
    ("gamma", "1/rgamma(x)"),
    ("j0", "besselj(0, x)"),
    ("j1", "besselj(1, x)"),
    ("y0", "bessely(0, x)"),
    ("y1", "bessely(1, x)"),
    ("i0", "besseli(0, x)"),
    ("i1", "besseli(1, x)"),
    ("k0", "besselk(0, x)"),
    ("k1", "besselk(1, x)"),
    ("jvp", "(besselj(n - 1, x) - besselj(n + 1, x))/2"),
    ("yvp", "(bessely(n - 1, x) - bessely(n + 1, x))/2"),
    ("ivp", "(besseli(n - 1, x) + besseli(n + 1, x))/2"),
    ("kvp", "-(besselk(n - 1, x) + besselk(n + 1, x))/2"),
];

fn is_among(spellings: &str, name: &str) -> bool {
    spellings.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether the name is a function's even without a bracket after it.
pub(crate) fn is_reserved(name: &str) -> bool {
    ELEMENTARY[..RESERVED].iter().any(|entry| is_among(entry.0, name))
}

fn all() -> impl Iterator<Item = (&'static str, Callee)> {
    let elementary =
        ELEMENTARY.into_iter().map(|(names, function)| (names, Callee::Function(function)));
    let airy = AIRY.into_iter().map(|(name, function)| (name, Callee::Special(name, function)));
    let formulas = FORMULAS.into_iter().map(|(names, text)| (names, Callee::Formula(text)));
    elementary.chain(OTHERS).chain(airy).chain(formulas)
}

pub(crate) fn callee(name: &str) -> Option<Callee> {
    chebyshev(name).or_else(|| all().find(|entry| is_among(entry.0, name)).map(|entry| entry.1))
}

pub(crate) fn printed_name(function: Function) -> &'static str {
    let names = ELEMENTARY.iter().find(|entry| entry.1 == function).map(|entry| entry.0);
    names.and_then(|names| names.split(' ').next()).unwrap_or_default()
}

/// `T`, `T_3`, `T3`, `chebyshevT` and the like. Without a bracket after them they are variables.
fn chebyshev(name: &str) -> Option<Callee> {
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

/// Functions that the language lacks, with a way to write each.
const REWRITTEN: [(&str, &str); 9] = [
    ("exp2", "2^x"),
    ("sqr", "x^2 or sqrt(x)"),
    ("abs2", "x^2"),
    ("pow power", "x^y"),
    ("sinc", "sin(x)/x or sin(pi*x)/(pi*x), whichever is meant"),
    ("factorial", "gamma(x + 1)"),
    ("lgamma gammaln loggamma", "log(abs(gamma(x)))"),
    ("heaviside", "(1 + sign(x))/2"),
    ("spherical_jn sphericalbesselj", "sqrt(pi/(2*x))*besselj(n + 1/2, x), for x > 0"),
];

/// Other well-known functions whose names are one letter from one of ours.
const LOOKALIKES: &str = "cosc cis atan2 arctan2 acot asec acsc acoth asech acsch arccot arcsec arccoth expi expn \
    erfi erfcx besselh airye cotd secd cscd sinhc jve yve ive kve i0e i1e k0e k1e mod sun gammap gammaq";

/// `defined` are the names of the functions that the text defines.
pub(crate) fn unknown_function<'a>(name: &str, defined: impl Iterator<Item = &'a str>) -> String {
    let name = shorten(name);
    let lower = name.to_lowercase();
    let is_close = |known: &&str| {
        known.len().min(lower.len()) >= 3
            && !is_among(LOOKALIKES, &lower)
            && strsim::damerau_levenshtein(&known.to_lowercase(), &lower) <= 1
    };
    let mut close: Vec<&str> = defined.filter(is_close).collect();
    close.extend(all().filter_map(|entry| entry.0.split(' ').find(is_close)));
    let hint = match (REWRITTEN.iter().find(|entry| is_among(entry.0, &lower)), &close[..]) {
        (Some((_, formula)), _) => format!("write it as {formula}"),
        (None, [first, ..]) if close.len() == 1 || is_reserved(first) => {
            format!("did you mean `{first}`?")
        }
        (None, [first, second]) => format!("did you mean `{first}` or `{second}`?"),
        _ => format!("define it as `{name}(x) := …`, or for a product write `{name}*(…)`"),
    };
    format!("unknown function `{name}`; {hint}")
}

#[test]
fn only_a_slip_is_corrected() {
    for (name, hint) in [
        ("sqtr", "did you mean `sqrt`?"),
        ("flwo", "did you mean `flow`?"),
        ("erfi", "define it"),
        ("besselh", "define it"),
        ("factorial", "gamma(x + 1)"),
        ("a", "`a*(…)`"),
    ] {
        let message = unknown_function(name, ["flow"].into_iter());
        assert!(message.contains(hint), "{message}");
    }
}
