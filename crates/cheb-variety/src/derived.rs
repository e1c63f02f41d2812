//! Results together with how they were obtained.

use std::fmt;

/// How a figure was obtained. The text is for people, and its wording may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Proved: a theorem, evaluated in exact arithmetic, or a computation with a certificate.
    Theorem(&'static str),
    /// Computed with random choices modulo primes of 60 bits: exact unless a choice was one of the
    /// rare bad ones. Another seed gives an independent check.
    Modular(&'static str),
}

impl Method {
    /// Whether the figure is proved.
    pub fn is_theorem(self) -> bool {
        matches!(self, Self::Theorem(_))
    }

    pub(crate) fn gives<T>(self, value: T) -> Derived<T> {
        Derived { value, method: self }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Theorem(text) | Self::Modular(text)) = self;
        f.write_str(text)
    }
}

/// A figure and the [`Method`] that gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derived<T> {
    value: T,
    method: Method,
}

impl<T> Derived<T> {
    /// The figure.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The figure, without its method.
    pub fn into_value(self) -> T {
        self.value
    }

    /// How it was obtained.
    pub fn method(&self) -> Method {
        self.method
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Derived<U> {
        self.method.gives(change(self.value))
    }
}
