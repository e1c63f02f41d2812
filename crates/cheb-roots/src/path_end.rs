//! What a report says of each path that was tracked.

/// How a path ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PathEnd {
    /// At a simple solution.
    Regular,
    /// At a solution where the Jacobian is singular.
    #[non_exhaustive]
    Singular {
        /// The number of turns around the target after which the path returns to itself.
        winding: usize,
    },
    /// At infinity.
    Diverged,
    /// It could not be followed to an end of its own.
    #[non_exhaustive]
    Lost {
        /// The parameter that was reached, on the way from 1 to 0.
        tau: f64,
    },
}

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl PathEnd {
    /// [`Lost`](Self::Lost) at this parameter.
    pub fn lost(tau: f64) -> Self {
        Self::Lost { tau }
    }

    /// [`Singular`](Self::Singular) with this winding number.
    pub fn singular(winding: usize) -> Self {
        Self::Singular { winding }
    }
}
