//! The two JSON forms of a system.

use std::collections::HashSet;
use std::fmt;

use chebyshev_varieties::ndarray::{Array1, Array2};
use chebyshev_varieties::poly::limits::{MAX_TERMS, MAX_VARIABLES};
use chebyshev_varieties::{Basis, Complex64, Problem, System, Template, expr};
use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{CURVES_HINT, Input, Wanted};

const KEYS: [&str; 11] = [
    "basis",
    "A",
    "C",
    "c0",
    "variables",
    "equations",
    "box",
    "parameters",
    "name",
    "description",
    "comment",
];

/// A number, a constant expression in a string, or a list of such. It is kept flat, with its shape.
#[derive(Default)]
pub(super) struct Nested {
    pub shape: Vec<usize>,
    pub numbers: Vec<f64>,
    /// Whether only the shape is wanted, so that any string counts as a number.
    takes_any_string: bool,
}

impl<'de> Deserialize<'de> for Nested {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut nested = Self::default();
        deserializer.deserialize_any(Level { nested: &mut nested, depth: 0 })?;
        Ok(nested)
    }
}

struct Level<'a> {
    nested: &'a mut Nested,
    depth: usize,
}

impl<'de> serde::de::DeserializeSeed<'de> for Level<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Level<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number or a list")
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<(), E> {
        if self.depth != self.nested.shape.len() {
            return Err(E::custom("a number stands where the other entries are lists"));
        }
        if self.nested.numbers.len() >= MAX_TERMS {
            return Err(E::custom(format!("there are more than {MAX_TERMS} numbers")));
        }
        self.nested.numbers.push(value);
        Ok(())
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        if self.nested.takes_any_string {
            return self.visit_f64(0.0);
        }
        self.visit_f64(expr::constant(text).map_err(|_| {
            E::custom("this string is not a finite number, or loses too many digits")
        })?)
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut items: S) -> Result<(), S::Error> {
        const UNKNOWN: usize = usize::MAX;
        if self.depth == self.nested.shape.len() {
            if !self.nested.numbers.is_empty() {
                return Err(S::Error::custom("a list stands where the other entries are numbers"));
            }
            self.nested.shape.push(UNKNOWN);
        }
        let mut count = 0;
        while items
            .next_element_seed(Level { nested: self.nested, depth: self.depth + 1 })?
            .is_some()
        {
            count += 1;
        }
        match std::mem::replace(&mut self.nested.shape[self.depth], count) {
            before if before == UNKNOWN || before == count => Ok(()),
            before => Err(S::Error::custom(format!(
                "this row has {count} entries, but the one before has {before}"
            ))),
        }
    }
}

impl Nested {
    /// The numbers, as complex ones if the lists are one level deeper than `depth` and end in pairs.
    pub(super) fn complex(&self, depth: usize) -> Option<Vec<Complex64>> {
        match self.shape.get(depth..) {
            None | Some([]) => Some(self.numbers.iter().map(Complex64::from).collect()),
            Some([2]) => {
                Some(self.numbers.chunks(2).map(|pair| Complex64::new(pair[0], pair[1])).collect())
            }
            Some(_) => None,
        }
    }

    /// A flat list is one row.
    fn rows_and_columns(&self) -> (usize, usize) {
        match self.shape[..] {
            [] => (1, 1),
            [columns] => (1, columns),
            [rows, columns, ..] => (rows, columns),
        }
    }
}

/// The shape of a box, whose ends are read later.
struct BoxShape(Nested);

impl<'de> Deserialize<'de> for BoxShape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut nested = Nested { takes_any_string: true, ..Nested::default() };
        deserializer.deserialize_any(Level { nested: &mut nested, depth: 0 })?;
        Ok(Self(nested))
    }
}

/// Each name with its value as it is written, so that a decimal stays exact.
#[derive(Default)]
struct Parameters(Vec<[String; 2]>);

impl<'de> Visitor<'de> for Parameters {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object such as {\"L\": 4.2}")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        let mut seen = HashSet::new();
        while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
            let is_scalar =
                value.get().starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '"');
            if !is_scalar || !seen.insert(name.clone()) {
                return Err(M::Error::custom(format!(
                    "the parameter {name:?} needs one number or string"
                )));
            }
            self.0.push([name, leaves(value).map_err(M::Error::custom)?.concat()]);
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Parameters {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

#[derive(Default)]
struct Fields {
    basis: Option<String>,
    a: Option<Nested>,
    c: Option<Nested>,
    c0: Option<Nested>,
    variables: Option<Vec<String>>,
    equations: Option<Vec<String>>,
    region: Option<BoxShape>,
    parameters: Option<Parameters>,
}

impl<'de> Visitor<'de> for Fields {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with \"equations\", or with \"basis\", \"A\" and \"C\"")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        let mut seen = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            if seen.contains(&key) {
                return Err(M::Error::custom(format!("the key {key:?} is given twice")));
            }
            match key.as_str() {
                "basis" => self.basis = map.next_value()?,
                "A" => self.a = map.next_value()?,
                "C" => self.c = map.next_value()?,
                "c0" => self.c0 = map.next_value()?,
                "variables" => self.variables = map.next_value()?,
                "equations" => self.equations = map.next_value()?,
                "parameters" => self.parameters = map.next_value()?,
                "box" => self.region = map.next_value()?,
                _ if KEYS.contains(&&*key) => drop(map.next_value::<IgnoredAny>()?),
                _ => return Err(M::Error::custom(unknown_key(&key))),
            }
            seen.push(key);
        }
        Ok(self)
    }
}

fn unknown_key(key: &str) -> String {
    let key: String = key.chars().take(40).collect();
    let typed = key.trim().to_lowercase();
    let distance = |known: &&str| {
        (
            strsim::damerau_levenshtein(&known.to_lowercase(), &typed),
            known.len().abs_diff(typed.len()),
        )
    };
    let is_close = |known: &&str| {
        distance(known).0 <= 1 + known.len() / 4 || typed.len() > 1 && known.starts_with(&typed[..])
    };
    match KEYS.into_iter().filter(is_close).min_by_key(distance) {
        Some(known) => format!("unknown key {key:?}; did you mean {known:?}?"),
        None => format!("unknown key {key:?}; the keys are {}", KEYS[..8].join(", ")),
    }
}

/// Puts the place first, as in all other messages, and names the usual slips.
pub(super) fn describe(error: &serde_json::Error, text: &str) -> String {
    let (line, message) =
        (text.lines().nth(error.line().saturating_sub(1)).unwrap_or(""), error.to_string());
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let (before, after) = line.split_at(line.floor_char_boundary(error.column().saturating_sub(1)));
    let hint = match after.chars().next() {
        Some('N' | 'I') if error.is_syntax() => "; NaN and Infinity are not finite numbers",
        Some('\'' | '“' | '‘') if error.is_syntax() => "; JSON needs straight double quotes",
        Some('/' | '#') if error.is_syntax() => "; JSON has no comments or fractions",
        _ => "",
    };
    let cause: String = cause.chars().take(200).collect();
    format!("line {}, column {}: {cause}{hint}", error.line(), before.chars().count() + 1)
}

pub(super) fn read(text: &str, wanted: Wanted) -> Result<Input, String> {
    // Each string in a list takes memory however short it is.
    if text.bytes().filter(|&byte| byte == b'"').count() > 400_000 {
        return Err("there are more than 200000 strings".into());
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let fields =
        reader.deserialize_map(Fields::default()).and_then(|fields| reader.end().map(|()| fields));
    let mut fields = fields.map_err(|error| describe(&error, text))?;
    let has_matrices =
        fields.basis.is_some() || fields.a.is_some() || fields.c.is_some() || fields.c0.is_some();
    let mut input = match (fields.equations.take(), &fields.variables) {
        (Some(_), _) if has_matrices => {
            return Err("give either \"equations\" or \"basis\", \"A\" and \"C\", not both".into());
        }
        (Some(equations), Some(variables)) => {
            Input::of_text(Template::new(&equations).variables(variables))
        }
        (Some(equations), None) => Input::of_text(Template::new(&equations)),
        (None, _) if has_matrices => matrices(&fields, wanted)?,
        (None, _) => return Err("give \"equations\", or \"basis\", \"A\" and \"C\"".into()),
    };
    let mut coefficients = [&fields.c, &fields.c0].into_iter().flatten().flat_map(|c| &c.numbers);
    if coefficients.any(|c| c.abs() >= 2f64.powi(53)) {
        let Written { c, c0, .. } = written(text)?;
        let words = [c, c0].into_iter().flatten().flat_map(|c| c.get().split(['[', ']', ',', '"']));
        super::mention_rounded(words.map(str::trim));
    }
    for [name, value] in fields.parameters.iter().flat_map(|parameters| &parameters.0) {
        input.template = input.template.set(name, value);
    }
    if let Some(BoxShape(region)) = fields.region {
        if region.shape.len() > 2 || region.shape.last() != Some(&2) {
            return Err("\"box\" must be a list of [lo, hi] pairs".into());
        }
        let ends = written(text)?.region.map_or(Ok(Vec::new()), leaves);
        input.ends = Some(ends.map_err(|error| error.to_string())?.as_chunks().0.to_vec());
    }
    Ok(input)
}

/// The text of the numbers, whose digits a double may not hold.
#[derive(serde::Deserialize)]
struct Written<'a> {
    #[serde(borrow, rename = "box")]
    region: Option<&'a RawValue>,
    #[serde(borrow, rename = "C")]
    c: Option<&'a RawValue>,
    #[serde(borrow)]
    c0: Option<&'a RawValue>,
}

fn written(text: &str) -> Result<Written<'_>, String> {
    serde_json::from_str(text).map_err(|error| describe(&error, text))
}

/// The numbers and strings of nested lists, in order.
fn leaves(value: &RawValue) -> serde_json::Result<Vec<String>> {
    Ok(match value.get() {
        list if list.starts_with('[') => {
            let items: Vec<&RawValue> = serde_json::from_str(list)?;
            items.into_iter().map(leaves).collect::<Result<Vec<_>, _>>()?.concat()
        }
        string if string.starts_with('"') => vec![serde_json::from_str(string)?],
        number => vec![number.to_owned()],
    })
}

fn matrices(fields: &Fields, wanted: Wanted) -> Result<Input, String> {
    let missing = |key: &str| format!("the key \"{key}\" is missing");
    let basis = fields.basis.as_ref().ok_or_else(|| {
        missing("basis") + "; use \"tensor\" for products of Chebyshev polynomials"
    })?;
    let basis: Basis = basis.parse().map_err(|error| format!("{error}"))?;
    let (a, c) = (
        fields.a.as_ref().ok_or_else(|| missing("A"))?,
        fields.c.as_ref().ok_or_else(|| missing("C"))?,
    );
    let (m, n) = a.rows_and_columns();
    if let Some(index) = a.numbers.iter().position(|entry| entry.fract() != 0.0) {
        return Err(format!(
            "A has {} in row {}, column {}; exponents are integers",
            a.numbers[index],
            index / n + 1,
            index % n + 1
        ));
    }
    let malformed = |key: &str| {
        format!("{key} must hold numbers, or [re, im] pairs, in one row for each equation")
    };
    let exponents =
        Array2::from_shape_vec((m, n), a.numbers.iter().map(|&entry| entry as i64).collect());
    let exponents = exponents.map_err(|_| "A must be a list of rows of integers")?;
    let mut c = c
        .complex(2)
        .and_then(|numbers| Array2::from_shape_vec(c.rows_and_columns(), numbers).ok())
        .ok_or_else(|| malformed("C"))?;
    let c0 = match &fields.c0 {
        Some(c0) if c0.shape.get(1) == Some(&1) => c0.complex(2),
        Some(c0) => c0.complex(1),
        None => Some(vec![Complex64::ZERO; c.nrows()]),
    };
    let mut c0 = c0.ok_or_else(|| malformed("c0"))?;
    if wanted != Wanted::System && c.nrows() == 1 && c0.len() == 1 && m <= MAX_VARIABLES {
        // One equation is followed by others that say 0 = 0.
        c = Array2::from_shape_fn(
            (m, c.ncols()),
            |(i, j)| if i == 0 { c[(0, j)] } else { Complex64::ZERO },
        );
        c0.resize(m, Complex64::ZERO);
    }
    let c0 = Array1::from(c0);
    let system = System::new(basis, exponents.view(), c.view(), c0.view()).map_err(|error| {
        let is_transposed = c.dim() == (n, m) && m != n;
        format!(
            "{error}{}",
            if is_transposed {
                "; A has one exponent in each column, so it may need transposing"
            } else if (c.nrows(), m) == (1, 2) && wanted == Wanted::System {
                CURVES_HINT
            } else {
                ""
            }
        )
    })?;
    let mut problem = Problem::from(system);
    if let Some(names) = &fields.variables {
        problem = problem.renamed(names).map_err(|error| error.to_string())?;
    }
    let columns = (basis == Basis::Cosine)
        .then(|| exponents.columns().into_iter().map(|column| column.to_vec()).collect());
    Ok(Input { columns, ..Input::of_problem(problem) })
}
