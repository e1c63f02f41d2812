//! The examples are the programs in `src/bin`. This library only runs the code of the README as tests.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
