#![doc = include_str!("../README.md")]

#[allow(missing_docs)]
mod chart;
mod contour;
#[allow(missing_docs)]
mod figure;
mod furniture;
mod lettering;
mod raster;
#[allow(missing_docs)]
mod scene;
mod solutions;
#[allow(missing_docs, clippy::missing_errors_doc)]
mod varieties;

pub use chebyshev_varieties;
pub use figure::Figure;
pub use solutions::solutions;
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

/// The drawing tools behind this workspace's own report. They are no public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::chart::Chart;
    pub use crate::figure::Colour;
    pub use crate::scene::{Scene, View};
    pub use crate::varieties::{plane_curve, polytopes, surface};
}
