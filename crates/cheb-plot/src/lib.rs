#![doc = include_str!("../README.md")]

mod chart;
mod contour;
mod curves;
mod extremum;
mod figure;
mod furniture;
mod lettering;
mod raster;
mod scene;
mod solutions;
mod sweep;
mod varieties;

pub use chebyshev_varieties;
pub use curves::curves;
pub use extremum::extremum;
pub use figure::Figure;
pub use solutions::solutions;
pub use sweep::sweep;
pub use varieties::variety;

/// Why a picture could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no picture for this input. The text says why.
    #[error("{0}")]
    Unsupported(String),
    /// The problem's equations could not be evaluated.
    #[error(transparent)]
    Problem(#[from] chebyshev_varieties::Error),
    /// A figure of the variety could not be computed.
    #[error(transparent)]
    Variety(#[from] chebyshev_varieties::variety::Error),
    /// An image could not be encoded.
    #[error("the picture could not be encoded: {0}")]
    Encoding(String),
}

/// The drawing tools behind the pictures, which this workspace's report of the paper also uses.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod drawing {
    pub use crate::chart::Chart;
    pub use crate::figure::Colour;
    pub use crate::scene::{Scene, View};
    pub use crate::varieties::{plane_curve, polytopes, surface};
}
