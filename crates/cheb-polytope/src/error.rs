use num_bigint::BigInt;
use num_rational::BigRational;

/// Why a polytope or a normal form could not be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No points were given.
    #[error("a polytope needs at least one point")]
    Empty,
    /// A point or a polytope lies in a space of another dimension than the rest.
    #[error("expected {expected} coordinate(s), but found {found}")]
    #[non_exhaustive]
    Dimension {
        /// The dimension that the other arguments call for.
        expected: usize,
        /// The dimension that was given.
        found: usize,
    },
    /// A negative coordinate where the points must lie in the nonnegative orthant.
    #[error("the coordinate {0} is negative; a down-closure needs nonnegative points")]
    Negative(i64),
    /// A size past one of the [`limits`](crate::limits).
    #[error("{what} is past the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The quantity that is too large.
        what: &'static str,
        /// The largest size allowed.
        limit: u64,
    },
    /// Neither an inequality nor an equation was given, so not even the dimension is known.
    #[error("a polytope needs at least one inequality or equation")]
    Unconstrained,
    /// The inequalities and equations have no real solution.
    #[error("no point satisfies all the constraints")]
    Infeasible,
    /// The solutions of the inequalities and equations hold a half-line.
    #[error("the constraints set no bound in the direction ({})", listed(direction))]
    #[non_exhaustive]
    Unbounded {
        /// A primitive vector whose positive multiples take solutions to solutions.
        direction: Vec<BigInt>,
    },
    /// The inequalities and equations define a polytope with a vertex that is not an integer point.
    #[error("the vertex ({}) is not an integer point", listed(vertex))]
    #[non_exhaustive]
    NotLattice {
        /// One such vertex.
        vertex: Vec<BigRational>,
        /// The least common denominator of all vertices. With every offset multiplied by it, the
        /// constraints define a lattice polytope: the same one, that many times larger.
        dilation: BigInt,
    },
}

fn listed(entries: &[impl ToString]) -> String {
    entries.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}
