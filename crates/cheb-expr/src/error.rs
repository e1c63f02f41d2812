use std::fmt;

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text cannot be read, or could be read in two ways.
    Syntax,
    /// The equations and the variables do not match.
    Shape,
    /// A size is past one of the [`limits`](crate::limits).
    TooLarge,
    /// The equations cannot be put in the form that was asked for.
    Unsupported,
}

/// Why text was refused. It prints with the offending line and a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    equation: Option<usize>,
    place: Option<Box<Place>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    before: String,
    after: String,
}

/// How many characters are shown on each side of a place.
const CONTEXT: usize = 36;

impl Error {
    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line and the column in characters, both counted from 1, if the fault has a place.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }

    /// Which text of a list holds the fault, counted from 1.
    pub fn equation(&self) -> Option<usize> {
        self.equation
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), equation: None, place: None }
    }

    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        // A fault inside a definition has its place there.
        if self.place.is_some() {
            return self;
        }
        let (before, after) = text.split_at(offset);
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let before =
            before.rsplit(['\n', '\r']).next().unwrap_or("").trim_start_matches('\u{feff}');
        let column = before.chars().count() + 1;
        let plain = |c: char| if c.is_control() { ' ' } else { c };
        self.place = Some(Box::new(Place {
            line,
            column,
            before: before.chars().skip(column.saturating_sub(CONTEXT + 1)).map(plain).collect(),
            after: after
                .chars()
                .take_while(|c| !matches!(c, '\n' | '\r'))
                .take(CONTEXT)
                .map(plain)
                .collect(),
        }));
        self
    }

    pub(crate) fn in_equation(self, number: usize) -> Self {
        Self { equation: self.equation.or(Some(number)), ..self }
    }

    /// The same fault, with its place left to the caller and these words before it.
    pub(crate) fn within(self, what: &str) -> Self {
        Self::new(self.kind, format!("{what}: {}", self.message))
    }
}

impl From<cheb_poly::Error> for Error {
    fn from(error: cheb_poly::Error) -> Self {
        let too_large = matches!(error, cheb_poly::Error::TooLarge { .. });
        Self::new(if too_large { ErrorKind::TooLarge } else { ErrorKind::Shape }, error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(place) = &self.place else { return f.write_str(&self.message) };
        let Place { line, column, before, after } = &**place;
        match self.equation {
            Some(number) if *line == 1 => write!(f, "equation {number}")?,
            Some(number) => write!(f, "equation {number}, line {line}")?,
            None => write!(f, "line {line}")?,
        }
        let indent = before.chars().count();
        write!(f, ", column {column}: {}\n  {before}{after}\n  {:indent$}^", self.message, "")
    }
}

impl std::error::Error for Error {}
