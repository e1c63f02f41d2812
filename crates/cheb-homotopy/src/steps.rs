//! How the steps along a path are chosen.

use cheb_roots::Error;

use crate::tracker::TrackerOptions;

/// Options for the steps of [`track_with`](crate::track_with). They apply to each attempt at a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepOptions {
    contraction: f64,
    longest: f64,
    max_steps: usize,
}

impl Default for StepOptions {
    fn default() -> Self {
        Self { contraction: TrackerOptions::DEFAULT.aim, longest: 1.0, max_steps: 4000 }
    }
}

impl StepOptions {
    /// The ratio of Newton's second correction to its first that step sizes aim for, above 0 and at most 0.1. The
    /// default is 0.02. A step is rejected at six times that, and a 32nd of it about halves the steps. A path that
    /// fails is tried again with a twentieth.
    #[must_use]
    pub fn contraction(self, contraction: f64) -> Self {
        Self { contraction, ..self }
    }

    /// The longest step in `τ`, from 0.002 to the default of 1. Below `τ = 0.002` steps are taken in `log τ`.
    #[must_use]
    pub fn longest_step(self, longest: f64) -> Self {
        Self { longest, ..self }
    }

    /// The steps, taken or rejected, after which an attempt is given up. The default is 4000.
    #[must_use]
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// The options of the first attempt, and of those after it.
    pub(crate) fn checked(&self) -> Result<[TrackerOptions; 2], Error> {
        let Self { contraction, longest, max_steps } = *self;
        if !(contraction > 0.0
            && contraction <= 0.1
            && (0.002..=1.0).contains(&longest)
            && max_steps > 0)
        {
            return Err(Error::Mismatch(format!(
                "{self:?} is out of range: the contraction is above 0 and at most 0.1, the longest step is from 0.002 to 1, and there is at least one step"
            )));
        }
        let factor = contraction / TrackerOptions::DEFAULT.aim;
        Ok([TrackerOptions::DEFAULT, TrackerOptions::CONSERVATIVE]
            .map(|one| one.adjusted(factor, max_steps, longest)))
    }
}
