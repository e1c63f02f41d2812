#![cfg_attr(feature = "floats", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "floats"),
    doc = "Without the feature `floats`, this crate has no stable items."
)]

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod budget;
#[cfg(feature = "floats")]
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod digits;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod exact;
#[cfg(feature = "floats")]
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod interval;
#[cfg(feature = "floats")]
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod linear;
#[cfg(feature = "floats")]
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod number;
#[cfg(feature = "floats")]
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod special;

#[cfg(feature = "floats")]
#[doc(inline)]
pub use {
    interval::Interval,
    number::{Big, Scalar},
};
