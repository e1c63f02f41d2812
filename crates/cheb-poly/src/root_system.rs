//! Root systems, their Weyl groups and their orbit sums.

mod chebyshev;

use std::collections::BTreeSet;
use std::{fmt, str::FromStr};

use ndarray::Array2;
use num_complex::Complex64;

use crate::Error;
use crate::limits::{MAX_DEGREE, check};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Series {
    A,
    B,
    C,
    D,
    G,
}

/// One of the root systems `A_n` (n ≥ 1), `B_n`, `C_n` (n ≥ 2), `D_n` (n ≥ 3) and `G2`.
///
/// Weights are written in the basis of fundamental weights `ω_1, …, ω_n`, numbered as in Bourbaki,
/// so the dominant weights are those without a negative entry.
///
/// ```
/// let a2: cheb_poly::RootSystem = "A2".parse()?;
/// assert_eq!(a2.weyl_order(), 6);
/// assert_eq!(a2.orbit(&[1, 0])?, [[-1, 1], [0, -1], [1, 0]]);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RootSystem {
    series: Series,
    rank: u8,
}

impl RootSystem {
    /// The largest rank. Up to it the order of the Weyl group fits in 64 bits.
    pub const MAX_RANK: usize = 16;

    /// The largest number of weights in an orbit.
    pub const MAX_ORBIT: usize = 200_000;

    /// The number of simple roots, which is the number of variables.
    pub fn rank(self) -> usize {
        self.rank.into()
    }

    /// The order of the Weyl group `W`.
    pub fn weyl_order(self) -> u64 {
        let factorial: u64 = (1..=u64::from(self.rank)).product();
        match self.series {
            Series::A => factorial * (u64::from(self.rank) + 1),
            Series::B | Series::C => factorial << self.rank,
            Series::D => factorial << (self.rank - 1),
            Series::G => 12,
        }
    }

    /// The generators of `W`, as matrices that act on columns of weight coordinates.
    pub fn simple_reflections(self) -> Vec<Array2<i64>> {
        let shape = (self.rank(), self.rank());
        let reflection = |(i, root): (usize, &Vec<i64>)| {
            Array2::from_shape_fn(shape, |(r, c)| i64::from(r == c) - i64::from(c == i) * root[r])
        };
        self.simple_roots().iter().enumerate().map(reflection).collect()
    }

    /// The distinct images of `weight` under `W`, in lexicographic order.
    ///
    /// # Errors
    ///
    /// A weight whose length is not the rank, an entry past [`MAX_DEGREE`], or an orbit of more
    /// than [`MAX_ORBIT`](Self::MAX_ORBIT) weights.
    pub fn orbit(self, weight: &[i64]) -> Result<Vec<Vec<i64>>, Error> {
        self.check_weight(weight)?;
        let roots = self.simple_roots();
        let top = dominant(&roots, weight.to_vec());
        let size = usize::try_from(self.orbit_size(&top)).unwrap_or(usize::MAX);
        check("the size of the Weyl orbit", size, Self::MAX_ORBIT)?;
        let mut orbit = BTreeSet::from([top.clone()]);
        let mut pending = vec![top];
        while let Some(weight) = pending.pop() {
            for i in (0..self.rank()).filter(|&i| weight[i] > 0) {
                let mut image = weight.clone();
                reflect(&roots, i, &mut image);
                if orbit.insert(image.clone()) {
                    pending.push(image);
                }
            }
        }
        Ok(orbit.into_iter().collect())
    }

    /// The orbit sum `Θ_α(x) = Σ_{B ∈ W} x^{Bα}` at a point of the torus.
    ///
    /// As a Laurent polynomial it has one term for each weight of the [`orbit`](Self::orbit), all
    /// with the coefficient `|W|` divided by the size of the orbit.
    ///
    /// # Errors
    ///
    /// Those of [`orbit`](Self::orbit), and a point whose length is not the rank.
    pub fn orbit_sum(self, alpha: &[i64], x: &[Complex64]) -> Result<Complex64, Error> {
        self.check_length("point", x.len())?;
        let orbit = self.orbit(alpha)?;
        let monomial = |weight: &Vec<i64>| -> Complex64 {
            x.iter().zip(weight).map(|(x, &k)| x.powi(k as i32)).product()
        };
        let stabiliser = self.weyl_order() / orbit.len() as u64;
        Ok(orbit.iter().map(monomial).sum::<Complex64>() * stabiliser as f64)
    }

    /// The rows of the Cartan matrix.
    fn simple_roots(self) -> Vec<Vec<i64>> {
        let n = self.rank();
        let mut roots = vec![vec![0; n]; n];
        for i in 0..n {
            roots[i][i] = 2;
            if i > 0 {
                let parent = if self.series == Series::D && i == n - 1 { i - 2 } else { i - 1 };
                (roots[i][parent], roots[parent][i]) = (-1, -1);
            }
        }
        match self.series {
            Series::B => roots[n - 2][n - 1] = -2,
            Series::C => roots[n - 1][n - 2] = -2,
            Series::G => roots[1][0] = -3,
            Series::A | Series::D => {}
        }
        roots
    }

    /// Macdonald's product of `(h + 1) / h` over the heights `h` of the positive roots that are not
    /// orthogonal to the dominant weight.
    fn orbit_size(self, dominant: &[i64]) -> u64 {
        let (n, roots) = (self.rank(), self.simple_roots());
        let mut pending: Vec<Vec<i64>> =
            (0..n).map(|i| (0..n).map(|j| i64::from(i == j)).collect()).collect();
        let mut positive: BTreeSet<_> = pending.iter().cloned().collect();
        while let Some(root) = pending.pop() {
            for i in 0..n {
                let mut image = root.clone();
                image[i] -= (0..n).map(|j| root[j] * roots[j][i]).sum::<i64>();
                if image[i] > root[i] && positive.insert(image.clone()) {
                    pending.push(image);
                }
            }
        }
        let moved = positive.iter().filter(|root| (0..n).any(|i| root[i] * dominant[i] != 0));
        let heights = moved.map(|root| root.iter().sum::<i64>());
        let size: num_rational::BigRational =
            heights.map(|h| num_rational::BigRational::new((h + 1).into(), h.into())).product();
        size.to_integer().try_into().unwrap_or(u64::MAX)
    }

    fn check_weight(self, weight: &[i64]) -> Result<(), Error> {
        self.check_length("weight", weight.len())?;
        weight.iter().try_for_each(|entry| {
            let size = usize::try_from(entry.unsigned_abs()).unwrap_or(usize::MAX);
            check("the degree", size, MAX_DEGREE)
        })
    }

    pub(crate) fn check_length(self, what: &str, length: usize) -> Result<(), Error> {
        if length == self.rank() {
            return Ok(());
        }
        let rank = self.rank;
        Err(Error::Shape(format!("a {what} for {self} has {rank} coordinate(s), not {length}")))
    }
}

fn reflect(roots: &[Vec<i64>], i: usize, weight: &mut [i64]) {
    let pairing = weight[i];
    for (entry, root) in weight.iter_mut().zip(&roots[i]) {
        *entry -= pairing * root;
    }
}

/// The one weight of the orbit that has no negative entry.
fn dominant(roots: &[Vec<i64>], mut weight: Vec<i64>) -> Vec<i64> {
    while let Some(i) = weight.iter().position(|&entry| entry < 0) {
        reflect(roots, i, &mut weight);
    }
    weight
}

impl fmt::Display for RootSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{}", self.series, self.rank)
    }
}

impl FromStr for RootSystem {
    type Err = Error;

    /// Reads names such as `A2`, `b3` and `D_4`.
    fn from_str(name: &str) -> Result<Self, Error> {
        let unknown = || Error::UnknownBasis(name.into());
        let upper = name.trim().to_ascii_uppercase();
        let (letter, digits) = upper.split_at_checked(1).ok_or_else(unknown)?;
        let digits = digits.strip_prefix('_').unwrap_or(digits);
        let rank: usize = digits.parse().map_err(|_| unknown())?;
        let series = match (letter, rank) {
            ("A", 1..) => Series::A,
            ("B", 2..) => Series::B,
            ("C", 2..) => Series::C,
            ("D", 3..) => Series::D,
            ("G", 2) => Series::G,
            _ => return Err(unknown()),
        };
        check("the rank of the root system", rank, Self::MAX_RANK)?;
        Ok(Self { series, rank: rank as u8 })
    }
}
