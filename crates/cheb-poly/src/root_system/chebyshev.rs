//! Generalised Chebyshev polynomials, from the product rule for orbit sums.

use std::collections::{BTreeMap, HashMap};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::{RootSystem, dominant};
use crate::Error;
use crate::limits::check;

/// Operations on words of coefficients; about a second and a few hundred megabytes.
const MAX_WORK: usize = 60_000_000;

/// What storing and finding one term or weight costs, in those operations.
const TERM_COST: usize = 12;

type Terms<C> = Vec<(Vec<u32>, C)>;

impl RootSystem {
    /// The generalised Chebyshev polynomial `T_α`, as `(exponent, coefficient)` pairs of monomials
    /// in `t`, in lexicographic order.
    ///
    /// It is defined by `Θ_α = T_α(Θ_{ω_1}, …, Θ_{ω_n})` for the
    /// [orbit sums](Self::orbit_sum) `Θ`, which are not divided by `|W|`. So `T_0 = |W|`,
    /// `T_{ω_i} = t_i`, and the coefficients are rational: for `A2`, `T_{1,1} = t_1 t_2 / 4 - 3`.
    /// See Section 6.4 of Bel-Afia, Meroni, Telen, "Chebyshev Varieties", arXiv:2401.12140.
    ///
    /// # Errors
    ///
    /// Those of [`orbit`](Self::orbit), a negative entry, or a recurrence of more than 60 million
    /// operations.
    pub fn chebyshev_polynomial(self, alpha: &[i64]) -> Result<Terms<BigRational>, Error> {
        Recurrence::new(self).polynomial(alpha)
    }

    /// The [`chebyshev_polynomial`](Self::chebyshev_polynomial) of each weight, sharing the work.
    ///
    /// # Errors
    ///
    /// As for one weight; the limit on operations is for all of them together.
    pub fn chebyshev_polynomials(
        self,
        alphas: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) -> Result<Vec<Terms<BigRational>>, Error> {
        let mut recurrence = Recurrence::new(self);
        alphas.into_iter().map(|alpha| recurrence.polynomial(alpha.as_ref())).collect()
    }
}

/// Orbit sums as polynomials in `y_i = Σ_{w ∈ Wω_i} x^w`, in which their coefficients are integers.
struct Recurrence {
    system: RootSystem,
    roots: Vec<Vec<i64>>,
    orbit_sizes: Vec<u64>,
    /// Orbits of the fundamental weights, empty until they are needed.
    orbits: Vec<Vec<Vec<i64>>>,
    known: HashMap<Vec<i64>, Terms<BigInt>>,
    work: usize,
}

impl Recurrence {
    fn new(system: RootSystem) -> Self {
        let n = system.rank();
        let constant = vec![(vec![0; n], system.weyl_order().into())];
        Self {
            system,
            roots: system.simple_roots(),
            orbit_sizes: (0..n).map(|i| system.orbit_size(&fundamental(n, i))).collect(),
            orbits: vec![Vec::new(); n],
            known: HashMap::from([(vec![0; n], constant)]),
            work: 0,
        }
    }

    fn polynomial(&mut self, alpha: &[i64]) -> Result<Terms<BigRational>, Error> {
        self.system.check_weight(alpha)?;
        if let Some(&entry) = alpha.iter().find(|&&entry| entry < 0) {
            return Err(Error::NegativeExponent(entry));
        }
        // An explicit stack, since the depth grows with the weight.
        let mut pending = vec![alpha.to_vec()];
        while let Some(weight) = pending.last().cloned() {
            if self.known.contains_key(&weight) {
                pending.pop();
            } else {
                pending.extend(self.step(weight)?);
            }
        }
        self.spend(size(&self.known[alpha]))?;
        let order = self.system.weyl_order();
        let rescale = |(exponent, coefficient): &(Vec<u32>, BigInt)| {
            let powers = self.orbit_sizes.iter().zip(exponent);
            let scale = powers.map(|(size, &k)| BigInt::from(order / size).pow(k)).product();
            (exponent.clone(), BigRational::new(coefficient.clone(), scale))
        };
        Ok(self.known[alpha].iter().map(rescale).collect())
    }

    /// Solves `y_i Θ_μ = Σ_{w ∈ Wω_i} Θ_{μ+w}` for its highest term, `Θ_weight` with
    /// `weight = μ + ω_i`. If lower terms are still unknown, returns those instead.
    fn step(&mut self, weight: Vec<i64>) -> Result<Vec<Vec<i64>>, Error> {
        let n = weight.len();
        let i = (0..n).filter(|&i| weight[i] > 0).min_by_key(|&i| self.orbit_sizes[i]);
        let i = i.expect("the zero weight is known from the start");
        if self.orbits[i].is_empty() {
            self.orbits[i] = self.system.orbit(&fundamental(n, i))?;
        }
        self.spend(self.orbits[i].len() * (TERM_COST + n * n))?;
        let mut mu = weight.clone();
        mu[i] -= 1;
        let mut lower = BTreeMap::<Vec<i64>, u32>::new();
        for w in &self.orbits[i] {
            let sum = mu.iter().zip(w).map(|(a, b)| a + b).collect();
            *lower.entry(dominant(&self.roots, sum)).or_default() += 1;
        }
        let highest = lower.remove(&weight).expect("ω_i is in its own orbit");
        let needed = || lower.keys().chain([&mu]);
        let missing: Vec<_> = needed().filter(|w| !self.known.contains_key(*w)).cloned().collect();
        if !missing.is_empty() {
            return Ok(missing);
        }
        self.spend(needed().map(|w| size(&self.known[w])).sum())?;
        let mut sum = BTreeMap::<Vec<u32>, BigInt>::new();
        for (mut exponent, coefficient) in self.known[&mu].iter().cloned() {
            exponent[i] += 1;
            sum.insert(exponent, coefficient);
        }
        for (w, &count) in &lower {
            for (exponent, coefficient) in &self.known[w] {
                *sum.entry(exponent.clone()).or_default() -= coefficient * count;
            }
        }
        let terms = sum.into_iter().filter(|(_, c)| !c.is_zero()).map(|(e, c)| (e, c / highest));
        self.known.insert(weight, terms.collect());
        Ok(Vec::new())
    }

    fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.work = self.work.saturating_add(work);
        check("the work for the generalised Chebyshev polynomials", self.work, MAX_WORK)
    }
}

fn fundamental(rank: usize, i: usize) -> Vec<i64> {
    (0..rank).map(|j| i64::from(i == j)).collect()
}

fn size(terms: &Terms<BigInt>) -> usize {
    terms.iter().map(|(_, c)| TERM_COST + c.bits() as usize / 64).sum()
}
